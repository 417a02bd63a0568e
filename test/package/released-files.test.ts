// What the last release left on its users' disks. fixtures/released/README.md says how each was made.
import { createHash, X509Certificate } from 'node:crypto';
import { readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { decodeBackup, encodeBackup } from '../../core/editing/backup';
import { machine } from '../../core/node/machine';
import { FILE_TIME } from '../../scripts/released/crashes';
import { Folder } from '../support/folder';
import { recorded, releasedWorkspace } from '../support/released';
import { carryOut, PASSPHRASE } from '../support/tasks';

const workspace = releasedWorkspace();
const LEAF = 'www.example.com';
const env = { PASSPHRASE };

/** A day after the files were made, so that none of them has expired. */
const now = new Date(Date.parse(new X509Certificate(workspace.text(`${LEAF}.crt`)).validFrom) + 86_400_000);
const then = { machine: { ...machine(), environment: {}, now: () => now } };
const VERIFY = `verify -attime ${now / 1000 + 60} -x509_strict -CAfile root-ca/ca.crt -untrusted issuing-ca/ca.crt`;

const within = (folder, name) => Object.assign(new Folder(), { path: folder.at(name) });

test("its New CA's folders issue, renew, revoke and make a CRL, and openssl goes on with them", async () => {
  const folder = workspace.copy();
  await carryOut(folder, 'issueCertificate', { names: 'new.example.com' }, then);
  await carryOut(folder, 'renew', { output: 'renewed.crt' }, { ...then, subject: 'new.example.com.crt' });
  await carryOut(folder, 'revoke', {}, { ...then, subject: `${LEAF}.crt` });
  const checked = name => folder.tryOpenssl(`${VERIFY} -crl_check -CRLfile issuing-ca/ca.crl ${name}`);
  expect(checked('-verify_hostname new.example.com renewed.crt').stdout).toBe('renewed.crt: OK\n');
  expect(checked(`${LEAF}.crt`).stderr).toContain('certificate revoked');

  const ca = within(folder, 'issuing-ca');
  ca.openssl(`ca -batch -config openssl.cnf -passin env:PASSPHRASE -in ../${LEAF}.csr`, { env });
  expect(ca.text('index.txt').match(/\n/g)).toHaveLength(4);
});

test('a config that its Edit and Reissue saved still finds its original, and reissues it', async () => {
  const folder = workspace.copy();
  const document = () => ({ path: folder.at('reissue.cnf'), text: folder.text('reissue.cnf') });
  await carryOut(folder, 'reissue', { output: 'again.crt' }, { ...then, document });
  expect(folder.openssl(`${VERIFY} -verify_hostname new.example.com again.crt`)).toBe('again.crt: OK\n');
  const kept = name => folder.openssl(`x509 -in ${name} -noout -subject -issuer -pubkey -ext keyUsage`);
  expect(kept('again.crt')).toBe(kept(`${LEAF}.crt`));
});

test('its hot-exit backup gives back the unsaved edit, and which signature that broke', async () => {
  const backup = await decodeBackup(Buffer.from(recorded('hot-exit.backup')), now);
  const digest = bytes => createHash('sha256').update(bytes).digest('hex');
  const digestOfDer = input =>
    digest(workspace.tryOpenssl('x509 -outform DER', { input }).bytes).toUpperCase();
  const [first, second] = Buffer.from(backup.bytes)
    .toString()
    .split(/(?=-----BEGIN)/);
  expect(first).toBe(workspace.text(`${LEAF}.crt`));
  expect(workspace.openssl('x509 -noout -serial', { input: second })).toBe('serial=1234\n');
  expect(backup.base).toBe(digest(workspace.bytes(`${LEAF}-chain.pem`)));
  expect(backup.broken).toEqual({ [digestOfDer(second)]: digestOfDer(workspace.text('issuing-ca/ca.crt')) });
  expect(await decodeBackup(encodeBackup(backup), now)).toEqual(backup);
});

const JOURNAL = '.index.txt.journal';
const [, , , SERIAL] = workspace.text('issuing-ca/index.txt').split('\t');

/** A journal knows its files by their numbers on the disk, which only a copy of the folder changes. */
function crashed(changes, isCopy) {
  const ca = within(workspace.copy(), 'issuing-ca');
  ca.write({ 'index.txt.lock/': '' });
  for (const name of readdirSync(ca.path)) utimesSync(ca.at(name), FILE_TIME, FILE_TIME);
  const journal = JSON.parse(changes[JOURNAL]);
  for (const step of isCopy ? [] : journal.steps)
    step.stamp = step.stamp.replace(/^\d+/, () => statSync(ca.at(step.path)).ino);
  for (const [name, text] of Object.entries({ ...changes, [JOURNAL]: JSON.stringify(journal) }))
    if (text === null) rmSync(ca.at(name));
    else ca.write({ [name]: text });
  return ca;
}

describe.each(Object.entries(JSON.parse(recorded('crashes.json'))))('killed while %s', (work, crashes) => {
  test.each(['where it was', 'in a copy'])('its folder is recovered %s, whole or not at all', async where => {
    const outcomes = new Set();
    for (const changes of crashes) {
      const ca = crashed(changes, where === 'in a copy');
      const { said } = await ca.engine(`ca -config openssl.cnf -status ${SERIAL}`, { now });
      // The database is renamed first, and from then on the work must be finished.
      const isMade = 'index.txt' in changes;
      outcomes.add(isMade);
      // With no draft left, only digests could tell its work from another program's, and this journal has none.
      const hasDrafts = Object.keys(changes).some(name => name.endsWith('.new'));
      const words = !hasDrafts ? /finished|not known whether/ : isMade ? /been finished/ : /been undone/;
      expect(said, Object.keys(changes).join()).toMatch(words);
      const files = ca.contents();
      expect(Object.keys(files).filter(name => /\.(new|was|journal)$/.test(name))).toEqual([]);
      const statusOf = serial => ca.tryOpenssl(`ca -config openssl.cnf -status ${serial}`).stderr;
      if (!isMade) expect(files).toEqual(within(workspace, 'issuing-ca').contents());
      else if (work === 'revoking') expect(statusOf(SERIAL)).toContain('=Revoked');
      else {
        const serial = ca.openssl('x509 -in second.crt -noout -serial').replace(/.*=|\n/g, '');
        expect(statusOf(serial)).toContain('=Valid');
        expect(files[`newcerts/${serial}.pem`]).toBe(files['second.crt']);
      }
    }
    expect(outcomes.size).toBe(2);
  });
});

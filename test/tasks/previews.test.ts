// Every key that is read from a file is watched, below all that the forms put between it and a command.
import { X509Certificate } from 'node:crypto';
import { beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { Cancelled } from '../../core/base/problem';
import { configOf } from '../../core/editing/texts';
import { openFile } from '../../core/inspect/file';
import { Folder } from '../support/folder';
import { draftOf, PASSPHRASE, perform, sessionIn } from '../support/tasks';

const signed = vi.hoisted(() => []);
/** What the next signatures throw. */
const failures = vi.hoisted(() => []);

vi.mock('../../core/crypto/private-key', async original => {
  const real = await original();
  const watched = signer => ({
    ...signer,
    sign(message) {
      signed.push(message);
      return failures.length > 0 ? Promise.reject(failures.shift()) : signer.sign(message);
    },
  });
  return {
    ...real,
    async readPrivateKey(element) {
      const key = await real.readPrivateKey(element);
      return { ...key, signer: choice => watched(key.signer(choice)) };
    },
  };
});

const base = new Folder();
const hex = bytes => Buffer.from(bytes).toString('hex');
let config;

beforeAll(async () => {
  await perform(base, 'newCa');
  await perform(base, 'issueCertificate', { names: 'www' });
  base.openssl('req -new -key www.key -subj /CN=other -out other.csr');
  const [entry] = (await openFile(base.bytes('www.crt'), { now: new Date(), passphrases: false })).entries;
  config = await configOf(entry, 'www.crt');
});
beforeEach(() => void signed.splice(0));

const SIGN = 'openssl x509 -req -in other.csr -CA root-ca/ca.crt -CAkey root-ca/private/ca.key -out new.crt';
const CASES = [
  ['newCa', {}, undefined, 'issuing-ca/ca.crt'],
  ['issueCertificate', { names: 'new' }, undefined, 'new.crt'],
  ['signRequest', {}, 'other.csr', 'other.crt'],
  ['renew', {}, 'www.crt', 'www-2.crt'],
  ['reissue', { validity: 'now', revoke: 'yes' }, undefined, 'www-new.crt'],
  ['runOpenSsl', { command: `${SIGN}\nopenssl verify -CAfile root-ca/ca.crt new.crt` }, undefined, 'new.crt'],
  ['revoke', {}, 'www.crt', 'root-ca/ca.crl'],
  ['generateCrl', {}, undefined, 'root-ca/ca.crl'],
];

test.each(CASES)(
  '%s asks no key to sign until it is committed, and then signs what it showed',
  async (id, values, subject, made) => {
    const folder = base.copy();
    const session = await sessionIn(folder, id, {
      subject,
      document: () => (id === 'reissue' ? { path: 'the config', text: config } : undefined),
    });
    await draftOf(session, values);
    const draft = await draftOf(session, values);
    expect([draft.refusal, signed]).toEqual([undefined, []]);
    expect(draft.plan.staged.results.map(({ outcome }) => outcome.ok)).not.toContain(false);
    await expect(draft.plan.staged.commit(folder.host())).rejects.toThrow('placeholders');
    expect(JSON.stringify(draft.plan.previews)).toContain('Not signed yet');

    await session.commit(draft);
    expect(signed).toHaveLength(draft.plan.staged.toSign.size);
    const isCrl = made.endsWith('.crl');
    const check = isCrl
      ? `crl -noout -CAfile root-ca/ca.crt -in ${made}`
      : `verify -CAfile root-ca/ca.crt ${made}`;
    const { stdout, stderr } = folder.run('openssl', check);
    expect(stdout + stderr).toMatch(/OK\n$/);
    if (!isCrl)
      expect(hex(new X509Certificate(folder.bytes(made)).raw)).toContain(
        hex(draft.plan.certificates[0].signature.message),
      );
  },
);

test('many are signed as they were planned, once, and not at all after a change that matters', async () => {
  const folder = base.copy();
  await perform(folder, 'issueCertificate', { names: 'mail' });
  const session = await sessionIn(folder, 'renewExpiring');
  const values = { within: '9999', days: '20', revoke: 'yes' };
  const stale = await draftOf(session, values);
  await perform(folder, 'revoke', {}, { subject: 'mail.crt' });
  const before = folder.contents();
  expect((await session.commit(stale)).changed.plan.certificates).toHaveLength(1);
  expect(folder.contents()).toEqual(before);

  await perform(folder, 'issueCertificate', { names: 'ftp' });
  signed.splice(0);
  const draft = await draftOf(session, values);
  expect([draft.plan.staged.kept.plans.size, signed]).toEqual([1, []]);
  await session.commit(draft);
  expect(signed).toHaveLength(3);
  for (const [place, name] of ['www', 'ftp'].entries()) {
    const path = `renewed/${name}.crt`;
    expect(folder.text(path).match(/BEGIN/g)).toHaveLength(1);
    expect(
      folder.openssl(`verify -crl_check -CRLfile root-ca/ca.crl -CAfile root-ca/ca.crt ${path}`),
    ).toMatch(/OK/);
    expect(hex(new X509Certificate(folder.bytes(path)).raw)).toContain(hex(signed[place]));
    expect(hex(signed[place])).toBe(hex(draft.plan.certificates[place].serialElement.bytes));
  }
});

test('many that were cancelled while signing are written whole by the next try', async () => {
  const folder = base.copy();
  await perform(folder, 'issueCertificate', { names: 'mail' });
  const session = await sessionIn(folder, 'renewExpiring');
  const draft = await draftOf(session, { within: '9999', days: '20' });
  const before = folder.contents();
  failures.push(new Cancelled());
  await expect(session.commit(draft)).rejects.toThrow(Cancelled);
  expect(folder.contents()).toEqual(before);

  await session.commit(draft);
  for (const path of ['renewed/www.crt', 'renewed/mail.crt']) {
    expect(folder.text(path).match(/BEGIN/g)).toHaveLength(1);
    expect(folder.openssl(`verify -CAfile root-ca/ca.crt ${path}`)).toMatch(/OK/);
  }
  expect(folder.text('root-ca/index.txt').match(/\n/g)).toHaveLength(4);
});

test('a placeholder passes only for its own key', async () => {
  const folder = base.copy();
  folder.openssl(['req', '-x509', '-new', '-key', 'www.key', '-subj', '/CN=Root CA', '-out', 'twin.crt']);
  const command = `${SIGN}\nopenssl verify -CAfile twin.crt new.crt`;
  const { plan } = await draftOf(await sessionIn(folder, 'runOpenSsl'), { command });
  expect(plan.staged.results.map(({ outcome }) => outcome.ok)).toEqual([true, false]);
});

test('keys and serials stay through the keystrokes, differ from each other, and are new in a second run', async () => {
  const folder = new Folder();
  const session = await sessionIn(folder, 'runOpenSsl');
  const line = name =>
    `openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -passout pass:'${PASSPHRASE}' -subj /CN=a -keyout ${name}.key -out ${name}.crt`;
  const chances = ({ certificates }) =>
    certificates.flatMap(({ serial, publicKey }) => [serial, hex(publicKey.bits)]);
  const first = await session.draft({ command: [line('x'), line('y')].join('\n') });
  const second = await session.draft({ command: [line('a'), line('b')].join('\n') });
  expect(chances(second.plan)).toEqual(chances(first.plan));
  expect(chances((await session.commit(second)).written)).toEqual(chances(first.plan));
  const again = await session.draft({ command: line('c') });
  expect(new Set([...chances(second.plan), ...chances(again.plan)]).size).toBe(6);
});

test('a file that changes after the preview does not change what is signed', async () => {
  const folder = base.copy();
  const session = await sessionIn(folder, 'runOpenSsl');
  const draft = await draftOf(session, { command: SIGN });
  folder.openssl('req -new -key www.key -subj /CN=swapped -out other.csr');
  await session.commit(draft);
  expect(folder.openssl('x509 -in new.crt -noout -subject')).toBe('subject=CN = other\n');
});

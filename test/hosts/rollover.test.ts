// A root's rollover, as real clients and each release of OpenSSL see it.
import { delimiter, dirname } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { machine } from '../../core/node/machine';
import { opensslOf } from '../../scripts/hosts/openssl';
import { Folder } from '../support/folder';
import { runOf, targeting } from '../support/releases';
import { carryOut, PASSPHRASE, perform } from '../support/tasks';
import { REAL_CLIENTS, serve } from './clients/run';

const PLAIN = { encrypt: '' };
const ROOT = { subject: 'root-ca/openssl.cnf' };
const before = new Folder();
const servers = [];
let after;

beforeAll(async () => {
  await carryOut(before, 'newCa', { ...PLAIN, permit: 'example.com' });
  await carryOut(before, 'newCa', PLAIN);
  await carryOut(before, 'issueCertificate', { names: 'old.example.com' });
  after = before.copy();
  await carryOut(after, 'rollOver', PLAIN, ROOT);
  await carryOut(after, 'issueCertificate', { names: 'new.example.com' }, ROOT);
  for (const [host, ending] of [
    ['old.example.com', '-chain.pem'],
    ['new.example.com', '-chain.pem'],
    ['new.example.com', '.crt'],
  ])
    servers.push({
      host,
      ...(await serve({ key: after.text(`${host}.key`), cert: after.text(host + ending) })),
    });
});
afterAll(() => servers.forEach(({ close }) => close()));

test.each(Object.keys(REAL_CLIENTS).filter(id => id !== 'firefox'))(
  '%s accepts old and new with either root, and needs the link for that',
  async id => {
    for (const root of ['ca.crt', 'ca-key1.crt']) {
      const said = await REAL_CLIENTS[id](
        servers.map(server => ({ ...server, root: after.at(`root-ca/${root}`) })),
      );
      expect
        .soft(
          said.map(word => word === 'ok'),
          `${root}: ${said}`,
        )
        .toEqual([true, true, root === 'ca.crt']);
    }
  },
);

test.each([
  ['1.1.1', ''],
  ['4.0', 'yes'],
])('OpenSSL %s runs the logged rollover, and follows its links', async (release, bySerial) => {
  const folder = before.copy();
  vi.stubEnv('PATH', [dirname(opensslOf(release)), process.env.PATH].join(delimiter));
  onTestFinished(() => void vi.unstubAllEnvs());
  const options = { ...ROOT, machine: { ...machine(), environment: targeting(release).env } };
  expect(
    (await perform(folder, 'rollOver', { ...PLAIN, 'by-serial': bySerial }, options)).commands,
  ).not.toMatch(/^pkiw/m);
  await carryOut(folder, 'issueCertificate', { names: 'new.example.com' }, options);
  for (const root of ['ca.crt', 'ca-key1.crt'])
    for (const name of ['old', 'new']) {
      const line = `verify -CAfile root-ca/${root} -untrusted ${name}.example.com-chain.pem ${name}.example.com.crt`;
      const { stdout, stderr } = runOf(release, folder, line);
      expect.soft(stdout, `${line}\n${stderr}`).toContain(': OK');
    }
});

test('OpenSSL 1.1.1 opens a key with 600,000 rounds', async () => {
  const folder = new Folder();
  await carryOut(folder, 'newKey');
  expect(runOf('1.1.1', folder, 'asn1parse -in new.key').stdout).toContain(':0927C0');
  expect(runOf('1.1.1', folder, 'pkey -in new.key -passin env:P', { P: PASSPHRASE }).stdout).toContain(
    'BEGIN PRIVATE',
  );
});

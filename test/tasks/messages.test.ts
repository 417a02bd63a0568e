import { execFile } from 'node:child_process';
import { statSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { pollFile } from '../../client/editors/polling';
import { machine } from '../../core/node/machine';
import { network } from '../../core/node/network';
import { respondFor } from '../../core/operations/ocsp/authority-responder';
import { shellText } from '../../core/tasks/engine/shell-text';
import { signedFiles } from '../support/signed-files';
import { carryOut, draftOf, replay, sessionIn } from '../support/tasks';

const shared = signedFiles();
const draft = async (folder, id, name, values = {}) =>
  draftOf(await sessionIn(folder, id, { subject: name }), values);
const replayIn = (copy, folder, { staged }) =>
  replay(copy, shellText(staged.steps, folder.path, 'posix').replaceAll(folder.path, copy.path));

function factsOf(line, folder = shared) {
  const { objects } = JSON.parse(folder.pkiw(`inspect --json ${line}`).stdout);
  const { signers, status } = objects.find(object => object.signers);
  const facts = signers.map(one => `${one.signer.label}, ${one.content.label}, ${one.trust.label}`);
  return `${status.unconfirmed ? 'grey' : status.level}: ${facts.join('; ')}`;
}

const MAIL = 'for signing mail and files';

test.each([
  ['--ca-file root.crt fw.bin.p7s', `good: alice, Intact, Trusted ${MAIL}`],
  ['fw.bin.p7s', `grey: alice, Intact, Not known to be trusted ${MAIL}`],
  ['--ca-file root.crt --content note.txt fw.bin.p7s', `bad: alice, Changed, Trusted ${MAIL}`],
  ['--ca-file root.crt lost.p7s', `warning: alice, Not checked, Trusted ${MAIL}`],
  ['--ca-file root.crt note.txt.p7s', `grey: alice, Intact as text, Trusted ${MAIL}`],
  ['--ca-file root.crt fw.bin.tsr', 'good: clock, Intact, Trusted for time stamps'],
  ['--ca-file root.crt --content note.txt fw.bin.tsr', 'bad: clock, Changed, Trusted for time stamps'],
])('inspect %s', (line, expected) => expect(factsOf(line)).toBe(expected));

test('each signer is held to the purpose by itself', () => {
  const facts = factsOf('--ca-file root.crt both.p7m');
  expect(facts).toMatch(/^grey/);
  expect(facts).toContain(`alice, Intact, Trusted ${MAIL}`);
  expect(facts).toContain(`web, Intact, Not trusted ${MAIL}`);
  expect(shared.tryOpenssl('cms -verify -inform DER -in both.p7m -CAfile root.crt').status).not.toBe(0);
});

test('openssl accepts what Sign File makes, and what its logged line makes', async () => {
  const [folder, copy] = [shared.copy(), shared.copy()];
  const values = { certificate: folder.at('bob.crt'), output: 'new.p7s' };
  replayIn(copy, folder, await carryOut(folder, 'signFile', values, { subject: 'fw.bin' }));
  for (const made of [folder, copy])
    expect(
      made.tryOpenssl('cms -verify -binary -inform DER -in new.p7s -content fw.bin -CAfile root.crt').status,
    ).toBe(0);
});

test('Verify Signature starts from either file, and fails once the file has changed', async () => {
  const folder = shared.copy();
  for (const name of ['fw.bin', 'fw.bin.p7s']) {
    const { plan } = await draft(folder, 'verifySignature', name);
    expect(plan.answer.status).toMatchObject({ label: 'Valid', detail: expect.stringContaining('alice') });
    replayIn(folder, folder, plan);
  }
  folder.write({ 'fw.bin': 'other' });
  expect((await draft(folder, 'verifySignature', 'fw.bin')).plan.answer.status.label).toBe('Not valid');
});

test('content is saved only from a message that passes', async () => {
  const folder = shared.copy();
  expect((await draft(folder, 'verifySignature', 'both.p7m', { save: 'yes' })).plan.staged.changes).toEqual(
    [],
  );
  await carryOut(folder, 'verifySignature', { save: 'yes' }, { subject: 'inside.p7m' });
  expect(folder.bytes('inside')).toEqual(folder.bytes('fw.bin'));
});

test('each recipient of Encrypt File can decrypt with openssl', async () => {
  const folder = shared.copy();
  const values = { recipient: folder.at('alice.crt'), 'recipient-2': folder.at('bob.crt') };
  replayIn(shared.copy(), folder, await carryOut(folder, 'encryptFile', values, { subject: 'fw.bin' }));
  for (const name of ['alice', 'bob'])
    expect(folder.tryOpenssl(`cms -decrypt -inform DER -in fw.bin.p7m -inkey ${name}.key`).bytes).toEqual(
      folder.bytes('fw.bin'),
    );
});

test('Decrypt File finds the key, and writes the content straight to one private file', async () => {
  const folder = shared.copy();
  const wrong = await draft(folder, 'decryptFile', 'secret.txt.p7m', { key: folder.at('alice.key') });
  expect([wrong.plan.answer.status.label, wrong.plan.staged.changes]).toEqual(['Not decrypted', []]);
  const { staged } = await carryOut(folder, 'decryptFile', {}, { subject: 'secret.txt.p7m' });
  expect(staged.changes).toMatchObject([{ direct: true }]);
  expect(folder.text('secret.txt')).toBe(folder.text('note.txt'));
  expect(statSync(folder.at('secret.txt')).mode & 0o077).toBe(0);
});

test('a change to the signed file is noticed', async () => {
  const folder = shared.copy();
  const changed = vi.fn();
  onTestFinished(pollFile(folder.at('fw.bin'), changed, 10).dispose);
  await expect
    .poll(() => folder.write({ 'fw.bin': String(performance.now()) }) && changed.mock.calls.length)
    .toBeGreaterThan(0);
});

test("a CA's responder waits for the right passphrase, and then answers openssl", async () => {
  const folder = shared.copy();
  folder.openssl('pkey -in root.key -aes256 -passout pass:right -out locked.key');
  const serial = folder.openssl('x509 -in alice.crt -noout -serial').trim().split('=')[1];
  folder.write({ 'index.txt': `V\t491231000000Z\t\t${serial}\tunknown\t/CN=alice\n` });
  const start = (key, passphrase) =>
    respondFor(
      { database: folder.at('index.txt'), certificate: folder.at('root.crt'), key: folder.at(key) },
      { port: 0, passphrase },
      { ...machine(), network, warn: vi.fn() },
    );
  expect([await start('locked.key'), await start('locked.key', 'wrong')]).toEqual(['locked', 'locked']);
  await expect(start('alice.key')).rejects.toThrow(/does not belong/);
  const responder = await start('locked.key', 'right');
  onTestFinished(() => responder.stop());
  const line = `ocsp -issuer root.crt -cert alice.crt -CAfile root.crt -url http://127.0.0.1:${responder.port}`;
  const { stdout, stderr } = await promisify(execFile)('openssl', line.split(' '), { cwd: folder.path });
  expect(stderr + stdout).toMatch(/verify OK[^]*alice.crt: good/);
});

import { execFile } from 'node:child_process';
import { statSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { shell } from '../../client/node/shell';
import { sniff } from '../../core/containers/formats';
import { openFile } from '../../core/inspect/file';
import { machine } from '../../core/node/machine';
import { network } from '../../core/node/network';
import { respondFor } from '../../core/operations/ocsp/authority-responder';
import { shellText } from '../../core/tasks/engine/shell-text';
import { Catalog } from '../../core/workspace/catalog';
import { answerQuery, statusQueryOf } from '../../core/workspace/file-status';
import { findSigners, signersToFind } from '../../core/workspace/signer-certificates';
import { signedFiles, stampSignature } from '../support/signed-files';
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

const signAs = name => `-signer ${name}.crt -inkey ${name}.key`;

test('Verify Signature checks a mail against its own first part', async () => {
  const folder = shared.copy();
  folder.openssl(`cms -sign -text -in note.txt ${signAs('alice')} -out mail.eml`);
  folder.openssl(`cms -sign -binary -in fw.bin ${signAs('alice')} -out binary.eml`);
  const mail = folder.text('mail.eml');
  folder.write({ 'changed.eml': mail.replace('one\r\n', 'ten\r\n') });
  for (const [name, values] of [['mail.eml'], ['binary.eml', { text: '' }]]) {
    const { plan } = await draft(folder, 'verifySignature', name, values);
    expect(plan.answer.status.label).toBe('Valid');
    replayIn(folder, folder, plan);
  }
  expect((await draft(folder, 'verifySignature', 'changed.eml')).plan.answer.status.label).toBe('Not valid');
  await carryOut(folder, 'verifySignature', { save: 'yes', output: 'said' }, { subject: 'mail.eml' });
  expect(folder.bytes('said')).toEqual(folder.tryOpenssl('cms -verify -in mail.eml -CAfile root.crt').bytes);
});

test('a mail with an unsigned part, inside or around, has no part that counts as signed', () => {
  const folder = shared.copy();
  const mail = folder.openssl(`cms -sign -text -in note.txt ${signAs('alice')}`);
  folder.write({ 'two.eml': mail, 'three.eml': mail.replace(/^(--.*)--$/m, '$1\n\nunsigned\n$&') });
  folder.write({
    'around.eml': `Content-Type: multipart/mixed; boundary=b\n\n--b\n\nPay me.\n--b\n${mail}--b--\n`,
  });
  for (const name of ['three.eml', 'around.eml'])
    expect(folder.tryOpenssl(`cms -verify -in ${name} -CAfile root.crt`).status).not.toBe(0);
  const hasContent = name => sniff(folder.bytes(name)).items.map(({ content }) => content !== undefined);
  expect(['two.eml', 'three.eml', 'around.eml'].map(hasContent)).toEqual([[true], [false], [false]]);
});

test('a certificate for documents excuses neither its key usage nor another signer', async () => {
  const folder = shared.copy();
  const labelOf = async signers => {
    folder.openssl(
      `cms -sign -nodetach -in note.txt -outform DER -out d.p7m ${signers.map(signAs).join(' ')}`,
    );
    return (await draft(folder, 'verifySignature', 'd.p7m')).plan.answer.status.label;
  };
  // Signers are sorted by their encoding, so the short serial puts this one first.
  for (const [name, usage] of Object.entries({ clerk: 'nonRepudiation', sealer: 'keyAgreement' }))
    folder.openssl(
      `req -config c -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -keyout ${name}.key -out ${name}.crt -subj /CN=${name} -set_serial ${name.length} -CA root.crt -CAkey root.key -addext extendedKeyUsage=1.3.6.1.5.5.7.3.36 -addext keyUsage=${usage}`,
    );
  expect(await labelOf(['clerk'])).toBe('Valid');
  expect(await labelOf(['clerk', 'web'])).toBe('Not valid');
  expect(await labelOf(['sealer'])).toBe('Not valid');
});

test("Verify Signature finds a signer's certificate that the message lacks, and names only the signer", async () => {
  const folder = shared.copy();
  folder.openssl(`cms -sign -nodetach -nocerts -in note.txt ${signAs('bob')} -outform DER -out bare.p7m`);
  const statusOf = async values =>
    (await draft(folder, 'verifySignature', 'bare.p7m', values)).plan.answer.status;
  const expected = { label: 'Valid', detail: expect.stringContaining('signed by "bob",') };
  expect(await statusOf()).toMatchObject(expected);
  folder.write({ 'two.pem': folder.text('alice.crt') + folder.text('bob.crt') });
  expect(await statusOf({ certificate: folder.at('two.pem') })).toMatchObject(expected);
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
  onTestFinished(shell.pollFile(folder.at('fw.bin'), changed, 10).dispose);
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

test('a certificate that a message lacks is found, and its file is named', async () => {
  const folder = shared.copy();
  const sign = 'cms -sign -binary -nocerts -in fw.bin -outform DER';
  folder.openssl(`${sign} ${signAs('alice')} -out fw.bin.p7s`);
  folder.openssl(`${sign} -nodetach -keyid ${signAs('alice')} ${signAs('bob')} -out two.p7m`);
  const serial = folder.openssl('x509 -noout -serial -in alice.crt').trim().split('=')[1];
  const namesake = '-key web.key -subj /CN=namesake -days 9000 -CA root.crt -CAkey root.key';
  const other = folder.openssl(`req -config c -x509 ${namesake} -set_serial 0x${serial}`);
  const facts = async (name, files) => {
    const [now, workspace, settings] = [new Date(), new Catalog(), new Catalog()];
    await settings.add('root.crt', folder.bytes('root.crt'), now);
    await workspace.add('namesake.crt', Buffer.from(other), now);
    for (const file of files) await workspace.add(file, folder.bytes(file), now);
    const covered = () => ({ name: 'fw.bin', pieces: () => [folder.bytes('fw.bin')] });
    const first = await openFile(folder.bytes(name), { now });
    const signers = findSigners(structuredClone(signersToFind(first.entries)), [workspace]);
    const { entries } = await openFile(folder.bytes(name), { now, covered, signers });
    const surroundings = { workspace, settings, public: new Catalog() };
    const [judged] = await answerQuery(await statusQueryOf(entries, [0]), name, surroundings, {
      now,
      expiryDays: 30,
    });
    return [
      judged.status.level,
      ...judged.message.signers.map(({ signer }) => /"(.*)"/.exec(signer.detail)?.[1]).sort(),
    ];
  };
  expect(await facts('fw.bin.p7s', ['bob.crt', 'alice.crt'])).toEqual(['good', 'alice.crt']);
  expect(await facts('two.p7m', ['bob.crt', 'alice.crt'])).toEqual(['good', 'alice.crt', 'bob.crt']);
  expect(await facts('two.p7m', ['bob.crt'])).toEqual(['warning', 'bob.crt', undefined]);
  expect(factsOf('--ca-file root.crt --with alice.crt fw.bin.p7s', folder)).toBe(
    `good: alice, Intact, Trusted ${MAIL}`,
  );
  for (const name of ['fw.bin.p7s', 'two.p7m']) {
    const { plan } = await draft(folder, 'verifySignature', name);
    expect(plan.answer).toMatchObject({
      status: { label: 'Valid' },
      text: expect.stringMatching(/taken from .*"alice.crt"/),
    });
    replayIn(folder, folder, plan);
  }
});

test("a time stamp on a signature is told of, and the signer is judged at today's date", async () => {
  const folder = stampSignature(shared.copy(), 'inside.p7m', 'stamped.p7m');
  stampSignature(folder, 'inside.p7m', 'misstamped.p7m', 'note.txt');
  const stampIn = line =>
    JSON.parse(folder.pkiw(`inspect --json ${line}`).stdout).objects[0].signers[0].stamp;
  expect(stampIn('--ca-file root.crt stamped.p7m')).toMatchObject({
    level: 'good',
    detail: expect.stringMatching(/by clock. Trusted for time stamps.*today's date/),
  });
  expect(stampIn('stamped.p7m').level).toBe('warning');
  expect(stampIn('--ca-file root.crt misstamped.p7m')).toMatchObject({
    level: 'warning',
    label: 'Not valid',
  });
  const { plan } = await draft(folder, 'verifySignature', 'stamped.p7m');
  expect(plan.answer.text).toMatch(/intact.*by clock.*not checked.\n.*today's date/);
  replayIn(folder, folder, plan);
});

// A task acts on the object that was chosen, wherever that is.
import { rmSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { reissueConfigOf } from '../../core/editing/texts';
import { openFile } from '../../core/inspect/file';
import { machine } from '../../core/node/machine';
import { shellText } from '../../core/tasks/engine/shell-text';
import { objectionsTo } from '../../core/tasks/parts/objections';
import { referenceToRow } from '../../core/tasks/parts/rows';
import { referenceTo } from '../../core/workspace/reference';
import { Folder } from '../support/folder';
import { carryOut, draftOf, PASSPHRASE, perform, replay, sessionIn } from '../support/tasks';

const base = new Folder();
const env = { PASSPHRASE };

beforeAll(async () => {
  await carryOut(base, 'newCa', { encrypt: '' });
  await carryOut(base, 'newCa', { encrypt: '' });
  for (const names of ['one', 'two']) await carryOut(base, 'issueCertificate', { names });
  base.write({ 'both.pem': base.text('one.crt') + base.text('two.crt') });
  base.openssl('crl2pkcs7 -nocrl -certfile both.pem -out both.p7b');
  base.openssl('pkcs12 -export -in two-chain.pem -inkey two.key -passout env:PASSPHRASE -out two.p12', {
    env,
  });
});

const entriesOf = async content =>
  (await openFile(Buffer.from(content), { now: new Date(), passphrases: [PASSPHRASE] })).entries;
const titled = (entries, title) =>
  entries.find(({ heading }) => heading.kind === 'certificate' && heading.title === title);

/** As from a tab that shows `content`. */
async function selecting(folder, title, name, content = folder.bytes(name), more = {}) {
  const entries = await entriesOf(content);
  const origin = { name: name ?? 'example.com:443', file: name && folder.at(name), ...more };
  return { subject: name, reference: await referenceTo(titled(entries, title), entries, origin) };
}

const revoked = folder => folder.text('issuing-ca/index.txt').match(/(?<=^R\t.*CN=).*/gm);
const yaml = folder =>
  `data:\n${['one.crt', 'two.crt', 'two.key'].map(name => `  ${name}: ${btoa(folder.text(name))}\n`).join('')}`;

const PLACES = {
  'second in a bundle': folder => selecting(folder, 'two', 'both.pem'),
  'inside PKCS#7': folder => selecting(folder, 'two', 'both.p7b'),
  'inside an unlocked PKCS#12': folder => selecting(folder, 'two', 'two.p12'),
  'first in an unsaved tab': folder =>
    selecting(folder, 'two', 'both.pem', folder.text('two.crt') + folder.text('one.crt')),
  'in a tab with no file': folder => selecting(folder, 'two', undefined, folder.text('both.pem')),
  'inside YAML'(folder) {
    folder.write({ 'secret.yaml': yaml(folder) });
    return selecting(folder, 'two', 'secret.yaml', undefined, { isEmbedded: true });
  },
};

test.each(Object.keys(PLACES))('a certificate that is %s is the one that is revoked', async place => {
  const folder = base.copy();
  await perform(folder, 'revoke', {}, await PLACES[place](folder));
  expect(revoked(folder)).toEqual(['two']);
});

const keyIn = (folder, line) => folder.openssl(`${line} -passin env:PASSPHRASE`, { env });
const ofCertificate = folder => keyIn(folder, 'x509 -in out -noout -pubkey');
const ofRequest = folder => keyIn(folder, 'req -in out -noout -pubkey');
const ofKey = folder => keyIn(folder, 'pkey -in out -pubout');
const ofPkcs12 = folder =>
  folder.openssl('x509 -noout -pubkey', { input: keyIn(folder, 'pkcs12 -in out -nokeys') });

/** The ending of the files that it takes, what the form is given, and how to get the public key out of what it writes. */
const WRITING = [
  ['renew', '.crt', {}, ofCertificate],
  ['buildChain', '.crt', {}, ofCertificate],
  ['trustSettings', '.crt', {}, ofCertificate],
  ['convert', '.crt', { format: 'PEM' }, ofCertificate],
  ['exportPkcs12', '.crt', {}, ofPkcs12],
  ['requestFromCertificate', '.crt', {}, ofRequest],
  ['signRequest', '.csr', {}, ofCertificate],
  ['convert', '.csr', { format: 'PEM' }, ofRequest],
  ['convert', '.key', {}, ofKey],
  ['changePassphrase', '.key', {}, ofKey],
  [
    'issueCertificate',
    '.key',
    { names: 'x', stem: 'out' },
    folder => keyIn(folder, 'x509 -in out.crt -noout -pubkey'),
  ],
  ['newSelfSigned', '.key', { stem: 'out' }, folder => keyIn(folder, 'x509 -in out.crt -noout -pubkey')],
  [
    'newRequest',
    '.key',
    { names: 'x', stem: 'out' },
    folder => keyIn(folder, 'req -in out.csr -noout -pubkey'),
  ],
];

describe.each([
  ['saved', ['one', 'two']],
  ['unsaved', ['one']],
])('with the second object of a tab selected, %s', (_, onDisk) => {
  async function second(ending) {
    const folder = base.copy();
    const joined = names => names.map(name => folder.text(name + ending)).join('');
    folder.write({ 'pair.pem': joined(onDisk) });
    const entries = await entriesOf(joined(['one', 'two']));
    const reference = await referenceTo(entries[1], entries, {
      name: 'pair.pem',
      file: folder.at('pair.pem'),
    });
    return { folder, options: { subject: 'pair.pem', reference } };
  }

  test.each(WRITING)('%s takes that %s', async (id, ending, values, keyOf) => {
    const { folder, options } = await second(ending);
    await carryOut(folder, id, { output: 'out', ...values }, options);
    expect(keyOf(folder)).toBe(folder.openssl('pkey -in two.key -pubout'));
  });

  test.each([
    ['verify', '.crt', () => ({ name: 'two' }), () => ({ name: 'one' })],
    ['matchKey', '.crt', () => ({}), folder => ({ key: folder.at('one.key') })],
    ['matchKey', '.key', () => ({}), folder => ({ certificate: folder.at('one.crt') })],
  ])('%s answers for that %s', async (id, ending, fitting, other) => {
    const { folder, options } = await second(ending);
    const session = await sessionIn(folder, id, options);
    const levelWith = async values => (await draftOf(session, values(folder))).plan.answer.status.level;
    expect([await levelWith(fitting), await levelWith(other)]).toEqual(['good', 'bad']);
  });

  test('revoke takes it, and Edit and Reissue does', async () => {
    const { folder, options } = await second('.crt');
    const [entry] = await entriesOf(options.reference.object.bytes);
    const text = await reissueConfigOf(entry, 'pair.pem', await entriesOf(folder.bytes('pair.pem')));
    await carryOut(folder, 'reissue', { output: 'out' }, { document: () => ({ path: 'the config', text }) });
    expect(ofCertificate(folder)).toBe(folder.openssl('pkey -in two.key -pubout'));
    await carryOut(folder, 'revoke', {}, options);
    expect(revoked(folder)).toEqual(['two']);
  });
});

test('a damaged certificate is refused, and its neighbour is not taken for it', async () => {
  const folder = base.copy();
  folder.write({ 'both.pem': folder.text('one.crt') + folder.text('two.crt').replace(/\n.{64}\n/, '\n') });
  const entries = await entriesOf(folder.bytes('both.pem'));
  const reference = await referenceTo(entries[1], entries, { name: 'both.pem', file: folder.at('both.pem') });
  const { plan, fields } = await draftOf(
    await sessionIn(folder, 'revoke', { subject: 'both.pem', reference }),
  );
  expect([plan, fields[0].error]).toEqual([undefined, expect.stringContaining('damaged')]);
});

test('the first in a saved file is named by that file in the commands', async () => {
  const folder = base.copy();
  const { commands } = await perform(folder, 'revoke', {}, await selecting(folder, 'one', 'both.pem'));
  expect([commands.includes('-revoke ../both.pem'), revoked(folder)]).toEqual([true, ['one']]);
});

test('what is made from a second certificate has its name, its key and its chain', async () => {
  const folder = base.copy();
  await perform(folder, 'exportPkcs12', {}, await selecting(folder, 'two', 'both.pem'));
  const listed = folder.openssl('pkcs12 -in two-2.p12 -passin env:PASSPHRASE -nokeys', { env });
  expect(listed.match(/(?<=^subject=CN = ).*/gm)).toEqual(['two', 'Issuing CA', 'Root CA']);
});

test('a key and a chain that are only in the same tab are used, and the key is not logged', async () => {
  const folder = new Folder();
  const content = base.text('two.key') + base.text('two-chain.pem');
  const session = await sessionIn(folder, 'exportPkcs12', await selecting(folder, 'two', undefined, content));
  const { written } = await session.commit(await draftOf(session));
  expect(Object.keys(folder.contents())).toEqual(['two.p12']);
  expect(
    folder.openssl('pkcs12 -in two.p12 -passin env:PASSPHRASE -noenc', { env }).match(/(?<=BEGIN )[A-Z ]+/g),
  ).toEqual(['CERTIFICATE', 'CERTIFICATE', 'PRIVATE KEY']);
  expect(shellText(written.staged.steps, folder.path, 'posix')).not.toContain('PRIVATE KEY');
});

test("a PKCS#12 file and a request's challenge password that are in no file are not logged", async () => {
  const folder = base.copy();
  folder.write({
    'asks.cnf':
      '[req]\nprompt=no\ndistinguished_name=n\nattributes=a\n[n]\nCN=x\n[a]\nchallengePassword=hush\n',
  });
  const request = folder.openssl('req -new -config asks.cnf -key two.key');
  for (const [id, content] of [
    ['unpackPkcs12', folder.bytes('two.p12')],
    ['signRequest', request],
  ]) {
    const entries = await entriesOf(content);
    const reference = await referenceTo(entries[0], entries, { name: 'Clipboard', file: undefined });
    const { plan } = await draftOf(await sessionIn(folder, id, { reference }));
    expect(shellText(plan.staged.steps, folder.path, 'posix'), id).not.toContain('BEGIN');
  }
});

test('a picker reaches each object of a file, and its choice follows the object when that moves', async () => {
  const folder = base.copy();
  const choicesIn = async () =>
    (await draftOf(await sessionIn(folder, 'revoke'))).fields.find(({ id }) => id === 'certificate').choices;
  const choices = await choicesIn();
  expect(choices.map(({ label }) => label).filter(label => label.includes('both.'))).toEqual([
    'one · both.p7b',
    'two · both.p7b',
    'one · both.pem',
    'two · both.pem',
  ]);
  const certificate = choices.find(({ label }) => label === 'two · both.pem').value;
  const [without, moved] = [folder.text('one.crt'), folder.text('one-chain.pem') + folder.text('two.crt')];
  folder.write({ 'both.pem': without });
  const { fields } = await draftOf(await sessionIn(folder, 'revoke'), { certificate });
  expect(fields.find(({ id }) => id === 'certificate').error).toContain('no longer in its file');
  folder.write({ 'both.pem': moved });
  await perform(folder, 'revoke', { certificate });
  expect(revoked(folder)).toEqual(['two']);
});

test("a row stands for its own certificate, and is refused when the CA's copy is another", async () => {
  const folder = base.copy();
  const serial = folder.openssl('x509 -in two.crt -noout -serial').trim().slice(7);
  const row = () => referenceToRow(folder.at('issuing-ca/index.txt'), serial, [], machine());
  await perform(folder, 'revoke', {}, { reference: await row() });
  expect(revoked(folder)).toEqual(['two']);
  folder.write({ [`issuing-ca/newcerts/${serial}.pem`]: folder.text('one.crt') });
  await expect(row()).rejects.toThrow(`does not hold the certificate of serial ${serial}`);
});

test('a certificate that is in no readable file is reissued from a config that carries it', async () => {
  const folder = base.copy();
  const text = await reissueConfigOf(titled(await entriesOf(folder.bytes('two.p12')), 'two'), 'two.p12', []);
  rmSync(folder.at('two.crt'));
  const document = () => ({ path: 'the config', text: text.replaceAll('\n', '\r\n') });
  await perform(folder, 'reissue', { validity: 'now', revoke: 'yes' }, { document });
  expect(folder.openssl('x509 -in two-new.crt -noout -pubkey')).toBe(
    folder.openssl('pkey -in two.key -pubout'),
  );
  expect(revoked(folder)).toEqual(['two']);
});

test("a certificate that is re-signed in the viewer gets the forms' checks", async () => {
  const folder = base.copy();
  const objections = async name =>
    objectionsTo((await sessionIn(folder, 'verify')).context, (await entriesOf(folder.bytes(name)))[0].der);
  const revoke = (ca, name, reason) =>
    replay(folder, `cd ${ca}; openssl ca -config openssl.cnf -revoke ../${name} -crl_reason ${reason}`);
  expect([await objections('two.crt'), await objections('root-ca/ca.crt')]).toEqual([[], []]);
  revoke('issuing-ca', 'two.crt', 'keyCompromise');
  expect(await objections('two.crt')).toEqual([expect.stringContaining('has leaked')]);
  revoke('root-ca', 'issuing-ca/ca.crt', 'superseded');
  expect(await objections('one.crt')).toEqual([expect.stringContaining('"Issuing CA" is revoked')]);
});

test('a PKCS#12 file with unsaved edits is unpacked as it is shown', async () => {
  const folder = base.copy();
  folder.openssl('pkcs12 -export -in one.crt -inkey one.key -passout env:PASSPHRASE -out edited.p12', {
    env,
  });
  const entries = await entriesOf(folder.bytes('edited.p12'));
  const reference = await referenceTo(entries[0], entries, { name: 'two.p12', file: folder.at('two.p12') });
  const session = await sessionIn(folder, 'unpackPkcs12', { subject: 'two.p12', reference });
  await session.commit(await draftOf(session, { stem: 'out', encrypt: '' }));
  expect(folder.openssl('x509 -in out.crt')).toBe(folder.text('one.crt'));
  expect(folder.openssl('pkey -in out.key')).toBe(folder.text('one.key'));
});

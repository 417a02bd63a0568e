import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exported, exportFacts } from '../../core/inspect/export';
import { filesIn, VECTORS } from '../support/data';
import { everythingShown, fieldsOf, open } from '../support/inspect';
import { everyKind } from '../support/kinds';

const folder = everyKind();
const LEGACY = '-provider legacy -provider default';
const EXPORT = `pkcs12 -export -in leaf.crt -inkey leaf.key ${LEGACY}`;
const made = line => {
  folder.openssl(`${line} -out made`);
  return folder.bytes('made');
};
const codes = ({ problems }) => problems.map(({ code }) => code);
const pin = fieldsOf((await open(folder.bytes('public.pem'))).objects[0])['SHA-256 pin'];

async function expectToOpen(bytes, passphrase, expectedPin = pin) {
  expect(codes(await open(bytes))).toEqual(['passphrase-needed']);
  expect(codes(await open(bytes, 'wrong'))).toEqual(['wrong-passphrase']);
  const { objects, problems } = await open(bytes, passphrase);
  expect(problems).toEqual([]);
  expect(fieldsOf(objects.find(({ kind }) => kind === 'private-key'))['SHA-256 pin']).toBe(expectedPin);
  return objects;
}

test.each([
  `${EXPORT} -legacy`,
  `${EXPORT} -keypbe PBE-SHA1-RC4-128 -certpbe PBE-SHA1-RC4-40`,
  `${EXPORT} -keypbe PBE-SHA1-2DES -certpbe PBE-SHA1-RC2-128`,
  `${EXPORT} -keypbe PBE-MD5-DES -certpbe des-cbc -macalg sha512`,
  `${EXPORT} -nomac`,
  `${EXPORT} -CSP Provider -LMK -keysig`,
  `pkcs8 -topk8 -in leaf.key -v2 rc2-cbc ${LEGACY}`,
  `pkcs8 -topk8 -in leaf.key -v2 rc2-40-cbc ${LEGACY}`,
  `pkcs8 -topk8 -in leaf.key -v1 PBE-SHA1-RC4-128 ${LEGACY} -outform DER`,
  'pkcs8 -topk8 -in leaf.key -scrypt -scrypt_N 1024',
  'pkey -in leaf.key -traditional -des3',
])('%s', line => expectToOpen(made(`${line} -passout pass:pässwörd✓`), 'pässwörd✓'));

test('a passphrase opens a file as OpenSSL 1.0 encoded it, and with its accents apart', async () => {
  await expectToOpen(made(`${EXPORT} -legacy -passout pass:${Buffer.from('pä').toString('latin1')}`), 'pä');
  await expectToOpen(made(`${EXPORT} -passout pass:${'pä'.normalize('NFD')}`), 'pä');
});

test("Java's and NSS's own files open", async () => {
  const succeed = (program, line) =>
    expect(folder.run(program, line, { env: { LC_ALL: 'C.UTF-8' } })).toMatchObject({ status: 0 });
  const convert = '-importkeystore -srckeystore leaf.p12 -srcstorepass secret -deststorepass secret';
  succeed('keytool', `${convert} -destkeystore java.p12`);
  succeed('keytool', '-genseckey -alias aes -keyalg AES -keysize 128 -keystore java.p12 -storepass secret');
  const { browser } = await open(folder.bytes('java.p12'), 'secret');
  expect(browser.headings('aes', 0, 10).rows).toMatchObject([{ kind: 'unknown', alias: 'aes' }]);
  expect((await expectToOpen(folder.bytes('java.p12'), 'secret')).map(({ kind }) => kind).sort()).toEqual([
    'certificate',
    'certificate',
    'pkcs12',
    'private-key',
    'unknown',
  ]);

  folder.write({ 'nss/': '' });
  succeed('certutil', '-N -d nss --empty-password');
  succeed('pk12util', '-i leaf.p12 -d nss -W secret');
  succeed('pk12util', '-o nss.p12 -d nss -n web -W sécret');
  expect([...folder.bytes('nss.p12').subarray(0, 2)]).toEqual([0x30, 0x80]);
  expect((await open(folder.bytes('nss.p12'), 'sécret')).kinds).toContain('private-key');
});

test.each(['sha256', 'sha512-sha1'])('a file with PBMAC1 by %s opens, and its MAC is checked', async name => {
  const bytes = readFileSync(`fixtures/pbmac1/${name}.p12`);
  folder.write({ 'later.p12': bytes });
  folder.openssl('pkcs12 -in later.p12 -nomacver -passin pass:sécret -noenc -out later.pem');
  const [key] = (await open(made('pkey -in later.pem -pubout'))).objects;
  await expectToOpen(bytes, 'sécret', fieldsOf(key)['SHA-256 pin']);
  const changed = Buffer.from(bytes.toString('latin1').replace('\0w\0e\0b', '\0w\0e\0t'), 'latin1');
  expect(codes(await open(changed, 'sécret'))).toEqual(['wrong-passphrase']);
});

test.each(['-passin pass:', '-passin pass:wrong', '-password pass:wrong'])(
  'pkcs12 %s on a file with the empty passphrase ends as in OpenSSL',
  option => {
    made(`${EXPORT} -passout pass:`);
    const line = `pkcs12 -in made -noout ${option}`;
    expect(folder.pkiw(line).status).toBe(folder.tryOpenssl(line).status);
  },
);

test('the empty passphrase is tried unasked', async () => {
  expect((await open(made(`${EXPORT} -passout pass:`))).kinds).toEqual([
    'pkcs12',
    'certificate',
    'private-key',
  ]);
});

test('each PKCS#12 file of the test vectors opens with its passphrase', async () => {
  for (const path of [
    ...filesIn(`${VECTORS}/pkcs12`),
    ...filesIn(`${VECTORS}/x509/PKITS_data/pkcs12`).slice(0, 10),
  ]) {
    const { kinds, problems } = await open(readFileSync(path), 'password', 'cryptography');
    expect([kinds.length > 1, problems], path).toEqual([true, []]);
  }
});

test.each(['pkcs8 -topk8 -in leaf.key -v2 sm4-cbc', `${EXPORT} -keypbe sm4-cbc`])(
  'an unsupported cipher is not called a wrong passphrase: %s',
  async line => {
    expect((await open(made(`${line} -passout pass:secret`), 'secret')).problems).toMatchObject([
      { code: 'unsupported-encryption', message: expect.stringContaining('SM4') },
    ]);
  },
);

test('a key derivation past the limit is refused before it starts', async () => {
  const bytes = made('pkcs8 -topk8 -in leaf.key -iter 65536 -passout pass:x -outform DER');
  const scrypt = made('pkcs8 -topk8 -in leaf.key -scrypt -passout pass:x -outform DER');
  scrypt.write('02017f02017f', scrypt.indexOf('020108020101', 0, 'hex'), 'hex');
  expect(codes(await open(scrypt, 'x'))).toEqual(['limit-exceeded']);
  expect(codes(await open(bytes, 'x'))).toEqual([]);
});

const privateHex = (name, field) =>
  new RegExp(`${field}:\\n((?: .*\\n)+)`)
    .exec(folder.openssl(`pkey -in ${name} -noout -text`))[1]
    .replace(/[\s:]/g, '')
    .slice(4, 24);
const flat = shown => JSON.stringify(shown).toLowerCase().replace(/[\s:]/g, '');
const derOf = name => made(`pkey -in ${name} -outform DER`);

test.each([
  ['PKCS#8', () => folder.bytes('leaf.key')],
  ['SEC1', () => derOf('leaf.key')],
  ['an opened key', () => folder.bytes('locked.key')],
  ['PKCS#12', () => folder.bytes('leaf.p12')],
  ['PKCS#12 that is not encrypted', () => made(`${EXPORT} -keypbe NONE -certpbe NONE -passout pass:secret`)],
  ['a key that is cut short', () => derOf('leaf.key').subarray(0, 50)],
  ['a key under the wrong label', () => folder.text('leaf.key').replaceAll('PRIVATE KEY', 'CERTIFICATE')],
  [
    'a key inside other data',
    () => Buffer.concat([Buffer.from([0x31, derOf('leaf.key').length]), derOf('leaf.key')]),
  ],
  [
    'a signed key',
    () =>
      folder.write({ 'key.der': derOf('leaf.key') }) &&
      made('cms -sign -binary -nodetach -in key.der -signer leaf.crt -inkey leaf.key -outform DER'),
  ],
  ['PKCS#1', () => folder.bytes('rsa.key'), 'rsa.key', ['privateExponent', 'prime1', 'coefficient']],
])(
  'the private values of %s are in no view until they are revealed',
  async (_, bytes, name = 'leaf.key', fields = ['priv']) => {
    const file = await open(bytes(), 'secret');
    for (const secret of fields.map(field => privateHex(name, field))) {
      expect(
        flat([await everythingShown(file), file.objects, await everythingShown(await open(bytes()))]),
      ).not.toContain(secret);
      expect(flat(await everythingShown(file, true))).toContain(secret);
    }
  },
);

test("so is a request's challenge password", async () => {
  folder.write({
    asking:
      '[req]\nprompt = no\ndistinguished_name = dn\nattributes = more\n[dn]\nCN = a\n[more]\nchallengePassword = hunter2\n',
  });
  const file = await open(folder.openssl('req -new -config asking -key leaf.key'));
  expect(flat(await everythingShown(file))).not.toMatch(/hunter2|68756e74/);
  expect(flat(await everythingShown(file, true))).toContain('hunter2');
});

test.each(['-aes256', '-aes256 -traditional'])(
  'a key that was opened is exported as it was stored: %s',
  async options => {
    const stored = made(`pkey -in leaf.key ${options} -passout pass:secret`);
    const entry = (await open(stored, 'secret')).browser.entry(0);
    expect([Buffer.from(await exported(entry, 'pem')).toString(), exportFacts(entry).isSecret]).toEqual([
      stored.toString(),
      false,
    ]);
  },
);

test('pkiw inspect takes a passphrase, and shows private values only on request', () => {
  const secret = privateHex('leaf.key', 'priv');
  const run = more => folder.pkiw(`inspect leaf.p12 ${more}`);
  expect(run('')).toMatchObject({ status: 0, stderr: expect.stringContaining('--passin') });
  expect(run('--passin pass:wrong')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('passphrase is wrong'),
  });
  expect(
    JSON.parse(run('--passin pass:secret --json').stdout).objects.map(({ kind, parent }) => [kind, parent]),
  ).toEqual([
    ['pkcs12', undefined],
    ['certificate', 0],
    ['certificate', 0],
    ['private-key', 0],
  ]);
  expect(flat(run('--passin pass:secret').stdout)).not.toContain(secret);
  expect(flat(run('--passin pass:secret --reveal').stdout)).toContain(secret);
});

test.each([
  ['leaf.key', 'pkey', 'priv'],
  ['leaf.key', 'pkcs8 -topk8 -nocrypt', 'priv'],
  ['rsa.key', 'rsa -traditional', 'prime1'],
])('with any one of its first bytes changed, %s from %s stays masked', async (name, command, field) => {
  const [bytes, secret] = [made(`${command} -in ${name} -outform DER`), privateHex(name, field)];
  for (let place = 0; place < 7; place++) {
    for (const bit of [1, 2, 0x20, 0x80]) {
      const changed = Buffer.from(bytes);
      changed[place] ^= bit;
      expect(flat(await everythingShown(await open(changed))), `${place} ^ ${bit}`).not.toContain(secret);
    }
  }
});

test('a key that is encrypted the old way opens when its line ends have become spaces', () =>
  expectToOpen(
    made('pkey -in leaf.key -traditional -aes128 -passout pass:secret').toString().replaceAll('\n', ' '),
    'secret',
  ));

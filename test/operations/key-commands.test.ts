import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { agree, refusedByBoth, sameAsOpenSSL } from '../support/compare';
import { Folder } from '../support/folder';

const base = new Folder();
for (const line of [
  'genrsa -out rsa.key 1024',
  'genrsa -primes 3 -traditional -out three.key 1024',
  'genpkey -algorithm RSA-PSS -pkeyopt bits:1024 -out pss.key',
  'genpkey -algorithm ED25519 -out ed.key',
  'dsaparam -genkey -out dsa.key 1024',
  'ecparam -name P-256 -genkey -out ec.key',
  'ecparam -name secp256k1 -genkey -out k1.key',
  'ec -in k1.key -conv_form compressed -out short.key',
  'ecparam -name brainpoolP256r1 -genkey -param_enc explicit -conv_form hybrid -out long.key',
  'ec -in k1.key -conv_form compressed -param_enc explicit -out both.key',
  'ec -in ec.key -no_public -out bare.key',
  'rsa -in rsa.key -RSAPublicKey_out -out pkcs1.pub',
  ...['rsa', 'dsa', 'ec', 'short', 'long', 'both'].map(
    name => `pkey -in ${name}.key -pubout -out ${name}.pub`,
  ),
])
  base.openssl(line);

const FORMS = ['', '-outform DER', '-text', '-text -noout', '-pubout -text', '-pubout -outform DER'];

test.each([
  'rsa -in rsa.key',
  'rsa -in three.key -check -modulus -traditional',
  'rsa -in pss.key -modulus',
  'rsa -in rsa.key -RSAPublicKey_out',
  'rsa -in pss.key -RSAPublicKey_out',
  'rsa -pubin -in rsa.pub -modulus',
  'rsa -RSAPublicKey_in -in pkcs1.pub',
  'dsa -in dsa.key -modulus',
  'dsa -pubin -in dsa.pub -modulus',
  'ec -in ec.key -check',
  'ec -in ec.key -no_public',
  'ec -in long.key -param_out',
  'ec -in rsa.key',
])('%s writes each form as openssl does', async line => {
  for (const form of FORMS) await sameAsOpenSSL(base, `${line} ${form}`.trim());
});

test.each([
  'ec.key',
  'short.key',
  'long.key',
  'both.key',
  'bare.key',
  'both.pub -pubin',
  'ec.pub -pubin',
  'short.pub -pubin',
  'long.pub -pubin',
])('ec and pkey write %s with each form of point and curve', async input => {
  for (const [command, prefix] of [
    ['ec', '-'],
    ['pkey', '-ec_'],
  ])
    for (const form of ['', 'compressed', 'uncompressed', 'hybrid'])
      for (const curve of ['', 'named_curve', 'explicit']) {
        const more = [form && `${prefix}conv_form ${form}`, curve && `${prefix}param_enc ${curve}`];
        await sameAsOpenSSL(base, [`${command} -text -in ${input}`, ...more].filter(Boolean).join(' '));
      }
});

test.each([
  ['rsa', '-aes256', /BEGIN ENCRYPTED PRIVATE/],
  ['rsa', '-des3 -traditional', /BEGIN RSA PRIVATE[^]*DES-EDE3-CBC/],
  ['ec', '-aes128', /BEGIN EC PRIVATE[^]*AES-128-CBC/],
  ['dsa', '-des3', /BEGIN DSA PRIVATE[^]*DES-EDE3-CBC/],
])('%s %s puts a passphrase on a key in place, and takes it off again', async (kind, more, locked) => {
  const folder = base.copy();
  const plain = base.openssl(`${kind} -in ${kind}.key`);
  await folder.pki(`${kind} -in ${kind}.key -out ${kind}.key ${more} -passout pass:secret`);
  expect(folder.text(`${kind}.key`)).toMatch(locked);
  expect(folder.openssl(`${kind} -in ${kind}.key -passin pass:secret`)).toBe(plain);
  await folder.pki(`${kind} -in ${kind}.key -out ${kind}.key -passin pass:secret`);
  expect(folder.text(`${kind}.key`)).toBe(plain);
});

test.each(['rsa -in rsa.key', 'ec -in ec.key', 'dsa -in dsa.key'])(
  'the private numbers that "%s -text" prints are for their owner alone',
  async line => {
    const folder = base.copy();
    await folder.pki(`${line} -text -pubout -out numbers`);
    expect(statSync(folder.at('numbers')).mode & 0o777).toBe(0o600);
  },
);

test.each([
  ['rsa -in ec.key', /is EC P-256, not RSA. "pkiw pkey"/],
  ['dsa -in rsa.key', /is RSA 1024 bits, not DSA/],
  ['ec -in ed.key', /is Ed25519, not EC/],
  ['rsa -pubin -in rsa.pub -check', /for private keys/],
  ['ec -in ec.key -conv_form short', /not a form for points/],
  ['rand 0', /1 or more/],
  ['rand -hex 4 5', /one number of bytes/],
  ['dgst missing', /"missing", does not exist/],
])('%s is refused', (line, message) => refusedByBoth(base, line, message));

test.each(['rsa', 'ec'])('%s -check refuses a key that openssl calls invalid', async kind => {
  const [input, other] = [kind, kind === 'ec' ? 'ec' : 'three'].map(
    name => base.tryOpenssl(`pkey -in ${name}.key -outform DER`).bytes,
  );
  input[kind === 'ec' ? 20 : input.length - 1] ^= 1;
  const line = `${kind} -check -noout`;
  expect(base.tryOpenssl(line, { input }).stderr).toMatch(/not ok|Invalid/);
  expect((await base.engine(line, { input })).refusal.message).toContain('do not agree');
  expect((await base.engine(line, { input: other })).ok).toBe(true);
});

test('a key that was to be encrypted is never written plain, as openssl writes it in DER', async () => {
  const line = 'ec -in ec.key -outform DER';
  expect(base.tryOpenssl(`${line} -aes256 -passout pass:secret`).bytes).toEqual(base.tryOpenssl(line).bytes);
  expect((await base.engine(`${line} -aes256 -passout pass:secret`)).refusal.message).toContain(
    'only as PEM',
  );
});

test.each(['', '-md5', '-sha1 -c', '-sha256 -r', '-sha512-256', '-sha3-384 -binary', '-rmd160 -out sum'])(
  'dgst %s hashes files and standard input as openssl does',
  async more => {
    const folder = base.copy().write({ 'é\nb': 'odd' });
    const words = `dgst ${more}`.trim().split(' ');
    expect(await agree(folder, words, { input: 'Modulus=AB\n' })).toBe(true);
    expect(await agree(folder, [...words, 'rsa.pub', 'é\nb'])).toBe(true);
  },
);

test.each(['16', '-hex 16', '-base64 47', '-base64 48', '-hex -base64 0x80'])(
  'rand %s has the shape that openssl gives it, and differs each time',
  async more => {
    const line = `rand ${more}`;
    const shape = bytes => bytes.toString('latin1').replace(/-/.test(more) ? /[\w+/]/g : /[^]/g, 'x');
    const [one, other] = [await base.engine(line), await base.engine(line)];
    expect(shape(one.bytes)).toBe(shape(base.tryOpenssl(line).bytes));
    expect(one.bytes).not.toEqual(other.bytes);
  },
);

test('rand makes 16 MB, and no more', async () => {
  expect((await base.engine(`rand ${2 ** 24}`)).bytes).toHaveLength(2 ** 24);
  expect((await base.engine(`rand ${2 ** 24 + 1}`)).refusal.message).toContain('16 MB at most');
});

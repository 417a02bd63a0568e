import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { toBigInt } from '../../core/base/bytes';
import { contentOf, encodingOf, itemsOf, readElement } from '../../core/der/cursor';
import * as der from '../../core/der/write';
import { Folder } from './folder';

const partsOf = bytes => itemsOf(readElement(bytes), 'it').map(encodingOf);
const content = bytes => Buffer.from(contentOf(readElement(bytes)));
const numberIn = bytes => toBigInt(content(bytes));
const integerOf = (...parts) => der.element(2, Buffer.concat(parts));
const padded = bytes => integerOf(Buffer.alloc(2), content(bytes));
const negative = bytes => integerOf(content(bytes).subarray(1));
const indefinite = parts => Buffer.concat([Buffer.of(0x30, 0x80), ...parts, Buffer.alloc(2)]);
const plusTwo = bytes => der.integer(numberIn(bytes) + 2n);
const changed = (place, change) => parts => der.sequenceOf(parts.with(place, change(parts[place])));

const RSA = 'genrsa -traditional -out plain.key 1024';
const P256 = 'ecparam -genkey -noout -name P-256 -out plain.key';

/** From the parts of PKCS#1 or SEC1. */
const PRIVATE_FORMS = [
  ['RSA in BER', RSA, indefinite],
  ['RSA with padded numbers', RSA, parts => der.sequence(parts[0], ...parts.slice(1).map(padded))],
  ['RSA with a modulus that reads as negative', RSA, changed(1, negative)],
  ['RSA with a wrong d', RSA, changed(3, plusTwo)],
  ['RSA with a wrong prime', RSA, changed(4, plusTwo)],
  ['RSA with a wrong exponent1', RSA, changed(6, plusTwo)],
  ['RSA with a wrong coefficient', RSA, changed(8, plusTwo)],
  ['RSA with zeros for all but n, e and d', RSA, parts => der.sequenceOf(parts.fill(der.integer(0), 4))],
  ['EC in BER', P256, indefinite],
  ['EC without its point', P256, parts => der.sequenceOf(parts.slice(0, 3))],
  [
    'EC with a padded secret',
    P256,
    changed(1, bytes => der.octetString(Buffer.concat([Buffer.alloc(1), content(bytes)]))),
  ],
];

const rsaBits = change => (algorithm, bits) => [algorithm, change(partsOf(bits))];
const point = mark => (algorithm, bits) => [algorithm, mark(Buffer.from(bits), bits.at(-1) & 1)];

/** From the algorithm and the bits of a public key. The last column is what openssl must say too. */
const PUBLIC_FORMS = [
  ['RSA in BER', RSA, rsaBits(indefinite), 'OK'],
  ['RSA with padded numbers', RSA, rsaBits(parts => der.sequenceOf(parts.map(padded))), 'OK'],
  ['RSA with a modulus that reads as negative', RSA, rsaBits(changed(0, negative)), 'OK'],
  ['RSA with no NULL', RSA, (algorithm, bits) => [der.sequence(partsOf(algorithm)[0]), bits], 'OK'],
  ['RSA with an even exponent', RSA, rsaBits(changed(1, () => der.integer(65536))), 'failure'],
  [
    'RSA with an even modulus',
    RSA,
    rsaBits(changed(0, bytes => der.integer(numberIn(bytes) + 1n))),
    'failure',
  ],
  ['RSA with a tiny modulus', RSA, rsaBits(changed(0, () => der.integer(1_000_003))), 'failure'],
  [
    'RSA for PSS alone, signing otherwise',
    RSA,
    (_, bits) => [der.sequence(der.oid('1.2.840.113549.1.1.10')), bits],
    'failure',
  ],
  ['EC, compressed', P256, point((bits, odd) => bits.fill(2 + odd, 0, 1).subarray(0, 33)), 'OK'],
  ['EC, hybrid', P256, point((bits, odd) => bits.fill(6 + odd, 0, 1)), 'OK'],
  ['EC, hybrid with the wrong mark', P256, point((bits, odd) => bits.fill(7 - odd, 0, 1)), 'failure'],
  ['EC, off its curve', P256, point(bits => bits.fill(1, 1, 9)), 'failure'],
];

const requestIn = (folder, key) => folder.tryOpenssl(`req -new -key ${key} -subj /CN=a -outform DER`).bytes;

/** "OK" or "failure", which a key that does not even load also counts as. */
const opensslSays = (folder, name) =>
  /verify (OK)/.exec(folder.tryOpenssl(`req -in ${name} -noout -verify`).stderr)?.[1] ?? 'failure';

/** Keys that OpenSSL takes and that BoringSSL, left to itself, does not. `pkiw` runs a line in a folder, and gives what it printed. */
export function testOddKeys(pkiw) {
  testOddForms(pkiw);
  testSizes(pkiw);
}

export function testOddForms(pkiw) {
  test.each(PRIVATE_FORMS)('a private key signs: %s', async (_, make, rewrite) => {
    const folder = new Folder();
    folder.openssl(make);
    const plain = Buffer.from(folder.text('plain.key').replace(/-----.*-----/g, ''), 'base64');
    await pkiw(
      folder.write({ 'odd.key': rewrite(partsOf(plain)) }),
      'req -new -key odd.key -subj /CN=a -out a.csr',
    );
    expect(opensslSays(folder, 'a.csr')).toBe('OK');
    expect(folder.openssl('req -in a.csr -noout -pubkey')).toBe(folder.openssl('pkey -in plain.key -pubout'));
  });

  test.each(PUBLIC_FORMS)('a public key verifies as in openssl: %s', async (_, make, rewrite, expected) => {
    const folder = new Folder();
    folder.openssl(make);
    const [body, scheme] = partsOf(requestIn(folder, 'plain.key'));
    const [algorithm, bits] = partsOf(partsOf(body)[2]);
    const [oddAlgorithm, oddBits] = rewrite(algorithm, content(bits).subarray(1));
    const oddBody = der.sequenceOf(partsOf(body).with(2, der.sequence(oddAlgorithm, der.bitString(oddBits))));
    const signature = folder.tryOpenssl('dgst -sha256 -sign plain.key', { input: oddBody }).bytes;
    folder.write({ 'a.csr': der.sequence(oddBody, scheme, der.bitString(signature)) });
    folder.write({
      'a.csr': `-----BEGIN CERTIFICATE REQUEST-----\n${folder.openssl('base64 -in a.csr')}-----END CERTIFICATE REQUEST-----\n`,
    });
    expect(opensslSays(folder, 'a.csr')).toBe(expected);
    expect(await pkiw(folder, 'req -in a.csr -noout -verify')).toContain(`verify ${expected}`);
  });

  test('an RSA key in which nothing agrees is called damaged', async () => {
    const folder = new Folder();
    folder.openssl(RSA);
    const parts = partsOf(folder.tryOpenssl('rsa -in plain.key -traditional -outform DER').bytes);
    folder.write({ 'odd.key': changed(1, plusTwo)(parts) });
    await expect(async () => pkiw(folder, 'req -new -key odd.key -subj /CN=a')).rejects.toThrow(
      'The RSA key is damaged',
    );
  });
}

function testSizes(pkiw) {
  test.each([
    'bits:513',
    'bits:1000',
    'bits:2049',
    'bits:2049 -pkeyopt rsa_keygen_pubexp:17',
    'bits:3000',
    'bits:1024 -pkeyopt rsa_keygen_pubexp:0x1ffffffffffffffffff',
  ])("a new RSA key with %s has the size and exponent of openssl's", async settings => {
    const folder = new Folder();
    const line = `genpkey -algorithm RSA -pkeyopt ${settings} -out`;
    await pkiw(folder, `${line} ours.key`);
    folder.openssl(`${line} theirs.key`);
    const shapeOf = name => folder.openssl(`pkey -in ${name} -noout -text_pub`).replace(/Modulus:[^E]*/, '');
    expect(shapeOf('ours.key')).toBe(shapeOf('theirs.key'));
    expect(folder.openssl('pkey -in ours.key -noout -check')).toBe('Key is valid\n');
  });

  test('an RSA key of over 8192 bits signs and verifies', async () => {
    const folder = new Folder({ 'large.key': readFileSync('fixtures/large-rsa/8448.key') });
    await pkiw(folder, 'req -new -key large.key -subj /CN=a -outform DER -out a.der');
    expect(folder.bytes('a.der')).toEqual(requestIn(folder, 'large.key'));
    expect(await pkiw(folder, 'req -in a.der -noout -verify')).toContain('verify OK');
  });

  test('a signature that is past the limits of OpenSSL is not checked, and not called invalid', async () => {
    const folder = new Folder();
    const key = 'rsa:3080 -pkeyopt rsa_keygen_primes:3 -pkeyopt rsa_keygen_pubexp:0x1ffffffffffffffffff';
    expect(
      await pkiw(folder, `req -new -newkey ${key} -noenc -keyout a.key -subj /CN=a -out a.csr`),
    ).toContain('Its signatures will not verify');
    expect(opensslSays(folder, 'a.csr')).toBe('failure');
    await expect(async () => pkiw(folder, 'req -in a.csr -noout -verify')).rejects.toThrow(
      /cannot be checked: .* exponent of over 64/,
    );
  });
}

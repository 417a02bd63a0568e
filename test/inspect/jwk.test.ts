import {
  createHash,
  createPrivateKey,
  createPublicKey,
  generateKeyPairSync,
  X509Certificate,
} from 'node:crypto';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findEmbedded } from '../../core/inspect/embedded';
import { exported, exportFacts } from '../../core/inspect/export';
import { inKeyForm } from '../../core/inspect/key-forms';
import { Folder } from '../support/folder';
import { everythingShown, fieldsOf, open } from '../support/inspect';

const seed = name => readFileSync(`fixtures/seeds/${name}`, 'utf8');
const KEYS = Object.fromEntries([
  ['RSA', generateKeyPairSync('rsa', { modulusLength: 2048 })],
  ...['P-256', 'P-384', 'P-521', 'secp256k1'].map(namedCurve => [
    namedCurve,
    generateKeyPairSync('ec', { namedCurve }),
  ]),
  ...['ed25519', 'ed448', 'x25519', 'x448'].map(type => [type, generateKeyPairSync(type)]),
]);
const jwkOf = (name, half = 'publicKey') => KEYS[name][half].export({ format: 'jwk' });
const read = value => open(JSON.stringify(value, undefined, 2));
const codes = ({ problems }) => problems.map(({ code }) => code);

const [leaf, issuer] = ['leaf.crt', 'issuer.crt'].map(name => new X509Certificate(seed(name)));
const digest = (name, { raw }) => createHash(name).update(raw).digest('base64url');
const CERTIFIED = {
  ...leaf.publicKey.export({ format: 'jwk' }),
  x5c: [leaf, issuer].map(({ raw }) => raw.toString('base64')),
  x5t: digest('sha1', leaf),
  'x5t#S256': digest('sha256', leaf),
};

async function copied(text, form) {
  const { entries } = (await open(text)).browser.file;
  return JSON.parse(Buffer.from(await inKeyForm(entries[0], form, entries)).toString());
}

test.each(Object.keys(KEYS))('%s: Node reads our JWK, and we read its', async name => {
  const { privateKey, publicKey } = KEYS[name];
  for (const [key, form, type, create] of [
    [privateKey, 'private-jwk', 'pkcs8', createPrivateKey],
    [publicKey, 'jwk', 'spki', createPublicKey],
  ]) {
    const theirs = key.export({ format: 'jwk' });
    const file = await read(theirs);
    expect(file.problems).toEqual([]);
    const pem = Buffer.from(await exported(file.browser.file.entries[0], 'pem'));
    expect(create(pem).export({ format: 'jwk' })).toEqual(theirs);
    const ours = await copied(key.export({ type, format: 'pem' }), form);
    expect(ours).toEqual({ ...theirs, kid: fieldsOf(file.objects[0]).Thumbprint });
    expect(create({ key: ours, format: 'jwk' }).equals(key)).toBe(true);
  }
});

test('the thumbprint is that of RFC 8037 A.3, whatever else the key holds', async () => {
  const key = {
    x: '11qYAYKxCrfVS_7TyWQHOg7hcvPapiMlrwIaaPcHURo',
    use: 'sig',
    kty: 'OKP',
    crv: 'Ed25519',
    kid: 'one',
  };
  expect(fieldsOf((await read(key)).objects[0])).toMatchObject({
    Thumbprint: 'kPrK_qmxVWaYVA9wwBF6Iuo3vVzz7TxHCTwXBygrS4k',
    'Key ID': 'one',
    Use: 'sig',
  });
  expect(await copied(JSON.stringify(key), 'jwk')).toEqual(key);
});

test('an RSA key with only "d" gets its primes back', async () => {
  const { kty, n, e, d, p, q } = jwkOf('RSA', 'privateKey');
  expect(codes(await read({ kty, n, e, d }))).toEqual(['jwk-member']);
  const whole = await copied(JSON.stringify({ kty, n, e, d }), 'private-jwk');
  expect([whole.p, whole.q].sort()).toEqual([p, q].sort());
});

test('a certificate is copied with itself in x5c, and a compressed point is written whole', async () => {
  const { x, y, x5c } = CERTIFIED;
  expect(await copied(seed('leaf.crt'), 'jwk')).toMatchObject({
    x,
    y,
    x5c: x5c.slice(0, 1),
    'x5t#S256': digest('sha256', leaf),
  });
  const compressed = new Folder().openssl('ec -pubout -conv_form compressed', { input: seed('leaf.key') });
  expect(await copied(compressed, 'jwk')).toMatchObject({ x, y });
  await expect(copied(seed('dsa.key'), 'jwk')).rejects.toThrow('JWK has no form');
});

test('each key of a set holds its own certificates, and a command finds them', async () => {
  const keys = [jwkOf('RSA'), CERTIFIED, CERTIFIED];
  const { objects, problems } = await read({ keys });
  expect(problems).toEqual([]);
  expect(objects.map(({ parent }) => parent)).toEqual([undefined, undefined, 1, 1, undefined, 4, 4]);
  const folder = new Folder({ 'jwks.json': JSON.stringify({ keys }) });
  expect((await folder.engine('x509 -in jwks.json')).stdout).toBe(leaf.toString());
});

const P256 = jwkOf('P-256');
const named = (name, kid, use = 'sig') => ({ ...jwkOf(name), kid, use });
const padded = digits =>
  Buffer.concat([Buffer.of(0), Buffer.from(digits, 'base64url')]).toString('base64url');

test.each([
  [{ ...CERTIFIED, ...P256 }, 'key-mismatch', 'for another key'],
  [{ ...CERTIFIED, x5t: digest('sha1', issuer) }, 'wrong-thumbprint', CERTIFIED.x5t],
  [{ ...CERTIFIED, 'x5t#S256': leaf.fingerprint256.replaceAll(':', '') }, 'wrong-thumbprint', 'is hex'],
  [{ ...P256, x5t: 'abc' }, 'wrong-thumbprint', 'not a SHA1 digest'],
  [{ keys: [named('P-256', 'a'), named('RSA', 'b'), named('P-384', 'a')] }, 'repeated-kid', 'wrong key'],
  [{ keys: [named('P-256', 'a'), named('P-384', 'a', 'enc')] }, 'repeated-kid', 'tells them apart'],
  [{ keys: [P256, jwkOf('ed25519', 'privateKey')] }, 'secret-in-key-set', 'private parts'],
  [{ keys: [{ kty: 'oct', k: 'c2VjcmV0' }] }, 'secret-in-key-set', 'private parts'],
  [{ keys: [{ ...jwkOf('RSA'), p: jwkOf('RSA', 'privateKey').p }] }, 'secret-in-key-set', 'private parts'],
  [
    { ...jwkOf('ed25519'), d: jwkOf('x25519', 'privateKey').d },
    'key-mismatch',
    'not that of the private key',
  ],
  [{ ...P256, d: jwkOf('secp256k1', 'privateKey').d }, 'key-mismatch', 'not that of the private key'],
  [{ ...jwkOf('RSA'), n: padded(jwkOf('RSA').n) }, 'jwk-member', 'zero byte'],
  [{ ...P256, x: padded(P256.x) }, 'jwk-member', 'not 32 bytes'],
  [{ ...P256, x: `${P256.x}=` }, 'jwk-member', 'plain base64'],
  [{ ...P256, alg: 'RS256' }, 'jwk-member', 'does not work'],
  [{ ...P256, y: P256.x }, 'malformed-object', 'not on the curve'],
  [{ ...jwkOf('RSA'), d: 'AQAB' }, 'malformed-object', 'do not agree'],
  [{ kty: 'RSA', e: 'AQAB' }, 'malformed-object', 'no "n"'],
  [{ kty: 'RSA', e: 'AQAB', n: '_'.repeat(2800) }, 'malformed-object', '16,384 bits'],
  [{ ...P256, x5c: Array(101).fill('') }, 'malformed-object', 'more than 100'],
])('a fault is named (%#)', async (value, code, message) => {
  expect((await read(value)).problems).toMatchObject([{ code, message: expect.stringContaining(message) }]);
});

test('a command refuses a key whose halves differ', async () => {
  const folder = new Folder({ 'a.jwk': JSON.stringify({ ...P256, d: jwkOf('secp256k1', 'privateKey').d }) });
  expect((await folder.engine('pkey -in a.jwk')).said).toContain('not that of the private key');
});

test('two sets may use one kid', async () => {
  expect(codes(await read([{ keys: [named('P-256', 'a')] }, { keys: [named('P-384', 'a')] }]))).toEqual([]);
});

test('no secret is shown, of a key that is whole, symmetric, unknown or cut short', async () => {
  const { d } = jwkOf('P-256', 'privateKey');
  const hex = Buffer.from(d, 'base64url').toString('hex');
  for (const text of [
    { ...P256, d },
    { kty: 'oct', k: d },
    { kty: 'new', seed: d },
  ].map(key => JSON.stringify(key)))
    for (const file of [await open(text), await open(text.slice(0, -1))]) {
      const shown = JSON.stringify([await everythingShown(file), file.problems]);
      expect(shown).not.toContain(d.slice(-12));
      expect(shown.replaceAll(':', '').toLowerCase()).not.toContain(hex.slice(0, 24));
      expect(file.browser.file.entries.every(entry => exportFacts(entry).isSecret)).toBe(true);
    }
});

test('a set, each key and each certificate get a lens, in JSON with comments too', async () => {
  const set = JSON.stringify({ keys: [{ ...CERTIFIED, kid: 'a' }, named('P-384', 'a')] }, undefined, 2);
  const text = `{ "name": "}{", "auth": ${set.replace('"sig"', '"sig", // ours\n')}, "pem": ${JSON.stringify(seed('root.crt'))} }`;
  expect((await findEmbedded(text, new Date())).map(({ heading }) => heading)).toMatchObject([
    { title: '2 keys', status: { label: 'Repeated kid' } },
    { title: 'EC P-256' },
    { kind: 'certificate' },
    { kind: 'certificate' },
    { title: 'EC P-384' },
    { title: 'Example Root' },
  ]);
});

test('a key is found in any JSON, and any value of a member gives an object or a problem', async () => {
  const members = fc.constantFrom(
    ...Object.keys(CERTIFIED),
    'kid',
    'use',
    'alg',
    'key_ops',
    'd',
    'p',
    'n',
    'e',
  );
  const keys = fc.constantFrom(CERTIFIED, jwkOf('RSA', 'privateKey'), jwkOf('ed25519'));
  const values = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom({ toString: 1 }, 'AA', 'AQ'));
  const property = fc.asyncProperty(keys, members, values, async (key, member, value) => {
    expect((await read({ before: value, key: P256, after: value })).kinds).toEqual(['public-key']);
    const file = await read({ keys: [{ ...key, [member]: value }] });
    expect(file.objects.length + file.problems.length).toBeGreaterThan(0);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { laterNode } from '../../scripts/later-node';
import { filesIn, VECTORS } from '../support/data';
import { cases } from '../support/effort';
import { everythingShown, fieldsOf, open } from '../support/inspect';
import { everyKind } from '../support/kinds';

const folder = everyKind();
const opened = (name, ...passphrases) => open(folder.bytes(name), ...passphrases);
const hash = createHash('sha256').update('Hello\r\n').digest('hex').toUpperCase().match(/../g).join(':');

test.each([
  ['v1.crt', 'certificate', 'Certificate, version 1', { 'General/Version': '1' }],
  ['precert.pem', 'certificate', 'Precertificate', {}],
  ['trusted.pem', 'certificate', 'Root CA certificate', { "OpenSSL's trust settings/Alias": 'mine' }],
  [
    'attribute.der',
    'attribute-certificate',
    'Attribute certificate',
    { Holder: 'operator@example.com', 'Issued by': 'roles.example.com', 'General/Serial number': '2A' },
  ],
  ['leaf.spkac', 'spkac', 'Signature valid', { Challenge: 'hello', Key: 'RSA 2048 bits' }],
  ['issuer.crl', 'crl', 'In date', { Revoked: '1 certificate', 'Issued by': 'CN=Example Issuer' }],
  ['rsa.key', 'private-key', 'RSA 2048 bits', { Format: 'PKCS#1', Encryption: 'None' }],
  ['public.pem', 'public-key', 'EC P-256', {}],
  ['dh.pem', 'parameters', 'Diffie-Hellman 2048 bits', { 'Numbers/Generator': '2' }],
  ['curve.pem', 'parameters', 'EC P-384', {}],
  ['bundle.p7b', 'pkcs7 certificate certificate crl', 'PKCS#7 bundle', { Holds: '2 certificates and 1 CRL' }],
  [
    'signed.p7m',
    'pkcs7 certificate',
    'Signature valid',
    { 'Signed by': 'www.example.com', Content: 'Hello' },
  ],
  [
    'signed.eml',
    'pkcs7 certificate',
    'Signature valid',
    { 'Signer: www.example.com/Signed attributes/messageDigest': hash },
  ],
  [
    'enveloped.p7m',
    'pkcs7',
    'Encrypted message',
    { Cipher: 'aes-256-cbc', 'Recipients/Key agreement': 'Serial 1234 of CN=Example Issuer' },
  ],
  ['netscape.pem', 'netscape-sequence certificate', '1 certificate', {}],
  ['status.orq', 'ocsp-request', 'Serial 1234', { Signed: 'No' }],
  [
    'status.ors',
    'ocsp-response certificate',
    'Key Compromise',
    { Signature: 'Valid', Responder: 'CN=Example Issuer' },
  ],
  ['stamp.tsq', 'timestamp-request', 'sha256', { 'Data hash': hash, Certificate: 'Asked for' }],
  ['stamp.tsr', 'timestamp-response pkcs7 certificate', 'Granted', {}],
  ['other.der', 'unknown', 'ASN.1 SET', { 'Contents/UTF8String': 'anything' }],
  [
    'vendor.crt',
    'certificate',
    'user',
    {
      Names: 'UPN user@corp.example',
      'Extensions/Template name': 'WebServer',
      'Extensions/Template': '1.3.6.1.4.1.311.21.8.1.2, version 100.4',
      'Extensions/CA version': 'V2.1',
      'Extensions/Application policies': 'TLS Web Client Authentication',
      'Extensions/Account SID': 'S-1-5-21-1-2-3-500',
      'Extensions/Qualified certificate statements/EU qualified certificate': 'Yes',
      'Extensions/Qualified certificate statements/Type': 'Website authentication (0.4.0.1862.1.6.3)',
      'Extensions/Subject directory attributes/id-pda-countryOfCitizenship': 'DE',
    },
  ],
])('%s opens as %s, with or without its armour', async (name, kinds, said, fields) => {
  const { objects, problems, browser, ...rest } = await opened(name);
  expect([rest.kinds.join(' '), problems.map(({ message }) => message)]).toEqual([
    kinds,
    name === 'precert.pem' ? [expect.stringContaining('poison')] : [],
  ]);
  const [{ title, description, status }] = objects;
  expect(JSON.stringify([title, description, status])).toContain(said);
  expect(fieldsOf(objects[0])).toMatchObject(fields);
  expect((await open(browser.entry(0).der)).kinds).toEqual(rest.kinds);
});

test("a time stamp shows OpenSSL's time, and its signature is checked", async () => {
  const [, token] = (await opened('stamp.tsr')).objects;
  const time = new Date(
    /Time stamp: (.*)/.exec(folder.openssl('ts -reply -config c -in stamp.tsr -text'))[1],
  );
  expect(token).toMatchObject({
    description: 'Time stamp',
    title: 'Example Clock',
    parent: 0,
    status: { label: 'Signature valid' },
  });
  expect(token.summary.slice(0, 2)).toMatchObject([
    { value: time.toISOString().replace('T', ' ').replace('.000Z', ' UTC'), note: '± 1.5 s' },
    { value: hash },
  ]);
});

test.each([
  ['-md sha512 -keyid', text => text, 'whether its signer'],
  ['-noattr', text => text, 'whether its signer'],
  ['-nodetach -stream', text => text, 'whether its signer'],
  ['-signer rsa.crt -inkey rsa.key -keyopt rsa_padding_mode:pss', text => text, 'whether its signer'],
  ['', text => text.replaceAll('\r\n', '\n'), 'whether its signer'],
  ['', text => text.replace('Hello', 'Hullo'), 'content was changed'],
  ['-noattr', text => text.replace('Hello', 'Hullo'), 'not made with'],
  ['-outform PEM', text => text, 'content is not included'],
  ['-nocerts', text => text, 'certificate is not included'],
])('a message signed with %j (%#)', async (options, change, detail) => {
  folder.openssl('req -config c -x509 -key rsa.key -subj /CN=second -out rsa.crt');
  const { objects } = await open(
    change(folder.openssl(`cms -sign -in message.txt -signer leaf.crt -inkey leaf.key ${options}`)),
  );
  expect(objects[0].status.detail).toContain(detail);
});

test.each([
  ['leaf issuer root', ['Signed by the next', 'Signed by the next', 'Root']],
  ['leaf issuer', ['Signed by the next', 'Issuer not included']],
  ['leaf root issuer', ['Out of order', 'Root', 'Out of order']],
  ['leaf root', ['Issuer missing', 'Root']],
  ['leaf issuer issuer', ['Signed by the next', 'Issuer not included', 'Repeated']],
  ['root v1', [undefined, undefined]],
])('the chain %s', async (names, labels) => {
  const { objects, problems } = await open(
    names
      .split(' ')
      .map(name => folder.text(`${name}.crt`))
      .join(''),
  );
  expect(objects.map(({ link }) => link?.label)).toEqual(labels);
  expect(problems).toHaveLength(labels.filter(label => /order|missing|Repeated/.test(label)).length);
});

test.each(['ml-dsa-65', 'ml-kem-768', 'slh-dsa-sha2-128f', 'slh-dsa-shake-256f'])(
  'keys of %s from a later OpenSSL are named',
  async type => {
    const script = `for (const [half, key] of Object.entries(crypto.generateKeyPairSync('${type}'))) console.log(key.export({ format: 'pem', type: half === 'publicKey' ? 'spki' : 'pkcs8' }))`;
    const { objects } = await open(folder.run(laterNode(), ['-e', script]).stdout);
    expect(objects.map(({ kind, title }) => `${kind} ${title.toLowerCase()}`)).toEqual([
      `public-key ${type}`,
      `private-key ${type}`,
    ]);
  },
);

const KINDS_BY_PLACE = [
  [/\/ocsp\/.*req[^/]*$/, 'ocsp-request'],
  [/\/ocsp\//, 'ocsp-response'],
  [/\.p12$/, 'pkcs12'],
  [/\.eml$|\/pkcs7\//, 'pkcs7'],
  [/\.cp$/, 'certificate-pair'],
  [/\.crl$|\/crl_/, 'crl'],
  [/\/requests\//, 'request'],
  [/\.crt$/, 'certificate'],
];

test('every file of the test vectors opens as its kind, or says where it is broken', async () => {
  const unopened = [];
  let alike = 0;
  for (const path of filesIn(
    VECTORS,
    /\/(x509|pkcs7|pkcs12|asymmetric)\/.*\.(pem|der|crt|crl|cp|p12|p7b|eml|key|pub)$/,
  )) {
    const file = await open(readFileSync(path));
    // PKITS has over a thousand files of a few shapes, so only some of them are shown in every view.
    if (!path.includes('PKITS') || alike++ % 10 < cases(1)) await everythingShown(file);
    const [kind] = file.kinds;
    if (kind && kind !== 'unknown')
      expect.soft(kind, path).toBe(KINDS_BY_PLACE.find(([pattern]) => pattern.test(path))?.[1] ?? kind);
    else unopened.push([basename(path), ...file.problems.map(({ line, offset }) => [line, offset])]);
    if (path.endsWith('.eml') && /Valid/.test(path) && !/Inheritance/.test(path))
      expect.soft(file.objects[0].status.label, path).toBe('Signature valid');
  }
  // A certificate's body alone is shown as ASN.1, and one file has made-up blocks in it.
  expect(unopened).toEqual([
    ['cryptography-scts-tbs-precert.der'],
    ['cryptography.io.with_garbage.pem', [3, 0], [45, 0]],
  ]);
});

test('a root whose two names differ only in case is a root, as it is to openssl', async () => {
  const own = folder.copy();
  own.openssl('req -newkey ed25519 -nodes -keyout twin.key -subj /CN=ROOT -out twin.csr');
  own.openssl(
    'req -x509 -in twin.csr -key twin.key -subj /CN=root -addext basicConstraints=CA:TRUE -out twin.crt',
  );
  expect(own.openssl('x509 -in twin.crt -noout -subject -issuer')).toBe(
    'subject=CN = root\nissuer=CN = ROOT\n',
  );
  expect(own.openssl('verify -CAfile twin.crt twin.crt')).toContain('OK');
  expect((await open(own.bytes('twin.crt'))).objects[0].description).toBe('Root CA certificate');
});

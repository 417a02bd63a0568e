import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Integer } from 'asn1js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText, encodeText } from '../../core/base/text';
import { readElement } from '../../core/der/cursor';
import { readInteger, readOid } from '../../core/der/values';
import { decodeBase64 } from '../../core/der/pem';
import * as write from '../../core/der/write';
import { demoCa, request } from '../support/authority';
import { VECTORS } from '../support/data';
import { fieldsOf, inspectAll, open } from '../support/inspect';

const folder = request(demoCa(), '/CN=a', '-addext subjectAltName=DNS:a,IP:::1');
const pem = folder.text('demoCA/cacert.pem');
const der = folder.tryOpenssl('x509 -in demoCA/cacert.pem -outform DER').bytes;

test.each([
  ['DER', der],
  ['DER with a line end after it', Buffer.concat([der, Buffer.from('\r\n')])],
  ['CRLF', pem.replaceAll('\n', '\r\n')],
  ['CR', pem.replaceAll('\n', '\r')],
  ['a byte-order mark', `\ufeff${pem}`],
  ['UTF-16', Buffer.from(`\ufeff${pem}`, 'utf16le')],
  ['big-endian UTF-16 with no mark', Buffer.from(pem, 'utf16le').swap16()],
  ['indentation', pem.replace(/^/gm, '    ')],
  ['one line', pem.replaceAll('\n', ' ')],
  ['JSON', JSON.stringify({ certificate: pem })],
  ['base64 with no armour', der.toString('base64')],
  ["openssl's text above it", folder.openssl('x509 -in demoCA/cacert.pem -text')],
  ["a chain's numbering above it", `0 s:CN = a\n${pem}`],
  ['JSON from PHP', JSON.stringify(pem).replaceAll('/', '\\/')],
  ['the marks of quoted mail', pem.replace(/^/gm, '> ')],
  ['the marks of a diff', pem.replace(/^/gm, '+')],
  ["a log's prefix", pem.replace(/^/gm, (_, offset) => `web_1 ${offset} | `)],
  ['no-break spaces', pem.replaceAll(' ', '\u00a0')],
  ['no BEGIN line', `Ours:\n${der.toString('base64')}\n-----END CERTIFICATE-----\n`],
  [
    'a Kubernetes secret around it',
    `kind: Secret\ndata:\n  tls.crt: ${Buffer.from(pem).toString('base64')}\ntype: tls\n`,
  ],
  ...['# May\n', '\n', 'Bag Attributes\n', 'ab\n', '#\n'].flatMap(preamble =>
    [/^/, /(?<=^(.{76})+)/g].map(breaks => [
      `a secret around it and ${JSON.stringify(preamble)}`,
      `kind: Secret\ndata:\n  tls.crt: |${btoa(preamble + pem).replace(breaks, '\n    ')}\ntype: tls\n`,
    ]),
  ),
  ...[
    '  "$&\\n"',
    '"$&\\n" \\',
    '  "$&\\n" +',
    '  + "$&\\r\\n"',
    '  L"$&"',
    '// "$&\\n"',
    'text.append("$&\\n");',
    'ca += "$&";',
    "  '$&', // a remark",
  ].map(line => [`each line as ${line}`, `const char *ca =\n${pem.replace(/.+/g, line)};\n`]),
  ['the encoding of a form', new URLSearchParams({ pem }).toString()],
  ['base64 for URLs', der.toString('base64url')],
  ['base64 around its PEM', Buffer.from(pem).toString('base64')],
  ['percent signs', encodeURIComponent(pem)],
  ['hex with colons', der.toString('hex').match(/../g).join(':')],
  ['an old label', pem.replaceAll('CERTIFICATE', 'X509 CERTIFICATE')],
  ["a key's label", pem.replaceAll('CERTIFICATE', 'PRIVATE KEY')],
  ['the wrong label', pem.replaceAll('CERTIFICATE', 'CERTIFICATE REQUEST')],
])('a certificate saved with %s reads like a clean one', async (_, saved) => {
  expect(await inspectAll(saved)).toEqual(await inspectAll(pem));
  expect((await open(saved)).problems).toEqual([]);
});

test.each([
  ['xxd', []],
  ['xxd', ['-p']],
  ['xxd', ['-i', 'cert.der']],
  ['hexdump', ['-C']],
  ['od', ['-Ax', '-tx1']],
])('a certificate dumped by %s %j reads like a clean one', async (program, options) => {
  const { stdout } = folder.write({ 'cert.der': der }).run(program, options, { input: der });
  expect(await inspectAll(stdout)).toEqual(await inspectAll(pem));
});

test('an END and the next BEGIN may share a line, and even their dashes', async () => {
  expect((await open(pem.trim() + pem.trim() + pem.slice(5))).kinds).toHaveLength(3);
});

test('UTF-16 that PowerShell appended to ASCII is read too', async () => {
  expect((await open(Buffer.concat([Buffer.from(pem), Buffer.from(pem, 'utf16le')]))).kinds).toHaveLength(2);
});

test('base64 beside a PEM block is shown too, but is not trusted as a root', async () => {
  const other = readFileSync(`${VECTORS}/x509/cryptography.io.pem`, 'latin1');
  folder.write({ 'secret.yaml': `${other}\ndata:\n  tls.crt: ${Buffer.from(pem).toString('base64')}\n` });
  expect((await open(folder.bytes('secret.yaml'))).kinds).toEqual(['certificate', 'certificate']);
  const line = 'verify -CAfile secret.yaml demoCA/cacert.pem';
  expect([folder.pkiw(line).status, folder.tryOpenssl(line).status]).toEqual([2, 2]);
});

test('a finding in a container names its certificate', () => {
  folder.openssl(`crl2pkcs7 -nocrl -certfile ${VECTORS}/x509/cryptography.io.pem -out old.p7b`);
  expect(folder.pkiw('lint old.p7b').stdout).toMatch(/"www.cryptography.io": .*\[expired\]/);
});

test('a bad block does not hide the others', async () => {
  const lines = pem.split('\n').length - 1;
  const { kinds, problems } = await open(
    pem +
      pem.replace(/\n(.{10})./, '\n$1*') +
      folder.text('leaf.csr') +
      folder.text('leaf.csr').replace(/-----END.*\n/, ''),
  );
  expect(kinds).toEqual(['certificate', 'unknown', 'request', 'request']);
  expect(problems).toMatchObject([
    { line: lines + 1, offset: 7, message: expect.stringContaining('stray "*"') },
    { message: expect.stringContaining('no "-----END CERTIFICATE REQUEST-----" line') },
  ]);
});

test('a certificate that is cut short shows what is left of it, and where it ends', async () => {
  const { objects, problems } = await open(der.subarray(0, 180));
  expect(problems).toMatchObject([
    { severity: 'error', offset: 0, message: expect.stringContaining(`176 bytes of ${der.length - 4}`) },
  ]);
  expect(objects[0].title).toBe('Damaged certificate');
  expect(fieldsOf(objects[0])['What could be read/tbsCertificate/issuer']).toBe(
    'C=AU, ST=Victoria, O=Example, CN=Example CA',
  );
  expect(folder.write({ cut: der.subarray(0, 180) }).pkiw('inspect cut').status).toBe(1);
});

test.each([
  ['', 'is empty'],
  ['0 is a number, and so is 30', 'no PEM block'],
  ['MITRE', 'no PEM block'],
  [Buffer.from('3080'.repeat(100_000), 'hex'), 'nested more than 64 deep'],
  [Buffer.from('3084ffffffff', 'hex'), 'cut short'],
  [Buffer.from('3003020100'.repeat(200_001), 'hex'), 'more than 200,000 objects'],
  ['<!DOCTYPE html>\n<title>404</title>', 'an HTML page'],
  ['version https://git-lfs.github.com/spec/v1\noid sha256:00\n', 'Git LFS pointer'],
  ['PK\x03\x04\0\0Index/Document.iwa', 'Keynote'],
  ['-----BEGIN PGP PUBLIC KEY BLOCK-----\n\nmQENBF==\n=abcd\n-----END PGP PUBLIC KEY BLOCK-----\n', 'PGP'],
  ['PuTTY-User-Key-File-4: ssh-ed25519\n', "a version of PuTTY's format"],
  [
    '---- BEGIN SSH2 ENCRYPTED PRIVATE KEY ----\nP2/56w==\n---- END SSH2 ENCRYPTED PRIVATE KEY ----\n',
    'ssh.com',
  ],
])('what cannot be read is explained (%#)', async (bytes, message) => {
  const { kinds, problems } = await open(bytes);
  expect(kinds.filter(kind => kind !== 'unknown')).toEqual([]);
  expect(problems).toMatchObject([{ message: expect.stringContaining(message) }]);
});

test('any text made of the pieces of PEM, mail and dumps gives objects or problems', async () => {
  const pieces = [
    '-----BEGIN CERTIFICATE-----',
    '-----END CERTIFICATE-----',
    'MIIB',
    '\n',
    '\r\n',
    '"',
    '\\n',
    '# ',
    '=',
    '%2F',
    '0000: ',
    '30 ',
    '82',
    '*',
    '0x',
    'Content-Type: multipart/signed; boundary=b\n\n',
    '--b\n',
    'Content-Type: application/pkcs7-mime\n\n',
    'DEK-Info: a,b',
  ];
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 20 }), async text => {
      const { objects, problems } = await open(text);
      expect(objects.length + problems.length).toBeGreaterThan(0);
    }),
    { seed: 1, numRuns: 3000 },
  );
});

test('long base64 is read whole in lines of any length, and up to any stray character', () => {
  const bytes = createHash('shake256', { outputLength: 150_001 }).digest();
  const digits = bytes.toString('base64');
  fc.assert(
    fc.property(
      fc.constantFrom(64, 76, 61),
      fc.constantFrom('\n', '\r\n', '\n  '),
      fc.nat(digits.length - 5),
      fc.constantFrom('-', '_', '=', '*', '\0', 'é', '\u0141'),
      (width, lineEnd, place, stray) => {
        const decode = text => decodeBase64(text.replace(new RegExp(`.{${width}}`, 'g'), `$&${lineEnd}`));
        const [whole, cut] = [digits, digits.slice(0, place) + stray + digits.slice(place + 1)].map(decode);
        expect([whole.fault, bytes.equals(whole.bytes)]).toEqual([undefined, true]);
        expect(cut.fault).toContain('stray');
        expect(bytes.subarray(0, Math.floor((place * 3) / 4)).equals(cut.bytes)).toBe(true);
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

test('any bytes, read as text, give the same bytes back', () => {
  const bytes = fc.array(
    fc.constantFrom(0x41, 0x80, 0xa9, 0xbb, 0xbf, 0xc3, 0xe2, 0xed, 0xef, 0xf0, 0x9f, 0xff),
    { maxLength: 12 },
  );
  fc.assert(
    fc.property(
      bytes,
      values => void expect([...encodeText(decodeText(Uint8Array.from(values)))]).toEqual(values),
    ),
    { seed: 1, numRuns: 3000 },
  );
});

test('the cursor reads the integers and OIDs that asn1js writes', () => {
  const arcs = fc.array(fc.bigInt(0n, 2n ** 70n), { minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(fc.bigInt(), arcs, (number, tail) => {
      const encoded = Buffer.from(Integer.fromBigInt(number).toBER());
      expect([readInteger(readElement(encoded)), write.integer(number)]).toEqual([number, encoded]);
      expect(readOid(readElement(write.oid(`2.${tail.join('.')}`)))).toBe(`2.${tail.join('.')}`);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

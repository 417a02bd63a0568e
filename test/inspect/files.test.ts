import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText, encodeText } from '../../core/base/text';
import { readElement } from '../../core/der/cursor';
import { sniff } from '../../core/der/sniff';
import { readInteger, readOid } from '../../core/der/values';
import * as write from '../../core/der/write';
import { openFile } from '../../core/inspect/file';
import { demoCa, request } from '../support/authority';
import { VECTORS } from '../support/data';
import { inspectAll } from '../support/inspect';

const folder = request(demoCa(), '/CN=a', '-addext subjectAltName=DNS:a,IP:::1');
const pem = folder.text('demoCA/cacert.pem');
const der = folder.tryOpenssl('x509 -in demoCA/cacert.pem -outform DER').bytes;
const open = bytes => openFile(Buffer.from(bytes), new Date());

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
  ['trust settings', folder.openssl('x509 -in demoCA/cacert.pem -addtrust serverAuth')],
  ['the wrong label', pem.replaceAll('CERTIFICATE', 'CERTIFICATE REQUEST')],
])('a certificate saved with %s reads like a clean one', async (_, saved) => {
  expect(await inspectAll(saved)).toEqual(await inspectAll(pem));
  expect(open(saved).problems).toEqual([]);
});

test('a bad block does not hide the others', () => {
  const lines = pem.split('\n').length - 1;
  const { entries, problems } = open(
    pem + pem.replace(/\n(.{10})./, '\n$1*') + pem.replace(/-----END.*\n/, '') + folder.text('leaf.csr'),
  );
  expect(entries.map(({ heading }) => heading.kind)).toEqual(['certificate', 'request']);
  expect(problems).toMatchObject([
    { line: lines + 1, message: expect.stringContaining('stray "*"') },
    { line: 2 * lines + 1, message: expect.stringContaining('no "-----END CERTIFICATE-----" line') },
  ]);
});

test.each([
  ['', 'is empty'],
  ['<html>404</html>', 'no PEM block'],
  [der.subarray(0, 100), `cut short: it has 96 bytes of ${der.length - 4}`],
  [Buffer.from('3080'.repeat(100_000), 'hex'), 'nested more than 64 deep'],
  [Buffer.from('3084ffffffff', 'hex'), 'cut short'],
])('what cannot be read is explained (%#)', (bytes, message) => {
  expect(open(bytes)).toMatchObject({
    entries: [],
    problems: [{ severity: 'error', message: expect.stringContaining(message) }],
  });
});

test.each([
  ['private-key', 'pkey -in leaf.key'],
  ['private-key', 'pkey -in leaf.key -outform DER'],
  ['private-key', 'pkcs8 -topk8 -in leaf.key -passout pass:x -outform DER'],
  ['public-key', 'pkey -in leaf.key -pubout -outform DER'],
  ['crl', `crl -in ${VECTORS}/x509/custom/crl_all_reasons.pem -outform DER`],
  ['pkcs7', 'crl2pkcs7 -nocrl -certfile demoCA/cacert.pem -outform DER'],
  ['pkcs12', 'pkcs12 -export -nokeys -in demoCA/cacert.pem -passout pass:x'],
])('a %s is named, and none of it is shown', async (kind, command) => {
  const { entries } = open(folder.tryOpenssl(command).bytes);
  expect(await entries[0].inspect()).toMatchObject({ kind, summary: [], sections: [] });
  expect(entries[0].pem).toBeUndefined();
});

test('a mutated certificate or request gives objects or problems, and no unseen character', async () => {
  const files = [
    'custom/all_supported_names.pem',
    'badssl-sct.pem',
    'custom/cdp_all_reasons.pem',
    'custom/nc_permitted_excluded_2.pem',
    'custom/cp_user_notice_with_notice_reference.pem',
    'custom/rsa_pss_cert.pem',
  ];
  const seeds = [folder.bytes('leaf.csr'), ...files.map(name => readFileSync(`${VECTORS}/x509/${name}`))].map(
    bytes => sniff(bytes).items[0].der,
  );
  const edits = fc.array(fc.tuple(fc.nat(4000), fc.nat(255)), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...seeds), edits, async (seed, changes) => {
      const bytes = Buffer.from(seed);
      for (const [place, value] of changes) bytes[place % bytes.length] = value;
      const { entries, problems } = open(bytes);
      expect(entries.length + problems.length).toBeGreaterThan(0);
      expect(JSON.stringify([await inspectAll(bytes), problems])).not.toMatch(
        /\\u[0-9a-f]{4}|\p{Cc}|\p{Cf}/u,
      );
    }),
    { seed: 1, numRuns: 4000 },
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
      expect(readInteger(readElement(write.integer(number)))).toBe(number);
      expect(readOid(readElement(write.oid(`2.${tail.join('.')}`)))).toBe(`2.${tail.join('.')}`);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

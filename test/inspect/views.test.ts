import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cases } from '../support/effort';
import { findEmbedded } from '../../core/inspect/embedded';
import { longCrl, serialAt } from '../../scripts/long-crl';
import { VECTORS } from '../support/data';
import { everythingShown, open } from '../support/inspect';
import { everyKind } from '../support/kinds';

const folder = everyKind();
const browse = async name => (await open(folder.bytes(name))).browser;

test.each(['leaf.crt', 'issuer.crl', 'bundle.p7b', 'leaf.csr'])(
  'the tree of %s has each value that asn1parse lists, at its place',
  async name => {
    const browser = await browse(name);
    const listed = [
      ...folder.openssl(`asn1parse -in ${name}`).matchAll(/^ *(\d+):d=(\d+) +hl=(\d+) l= *(\d+)/gm),
    ].map(match => match.slice(1).join(' '));
    const closed = browser.tree(0, false, '', '').filter(({ open }) => open === false);
    const rows = browser.tree(0, false, closed.map(({ id }) => id).join(' '), '');
    expect(
      rows.map(({ start, depth, contentStart, end }) =>
        [start, depth, contentStart - start, end - contentStart].join(' '),
      ),
    ).toEqual(expect.arrayContaining(listed));
  },
);

test.each([
  ['leaf.crt', 'www.example.com', -1, 'Certificate tbsCertificate extensions Extension extnValue dNSName'],
  [
    'leaf.crt',
    'Example Issuer',
    0,
    'Certificate tbsCertificate issuer RelativeDistinguishedName AttributeTypeAndValue value',
  ],
  [
    'issuer.crl',
    '\x12\x34',
    0,
    'CertificateList tbsCertList revokedCertificates RevokedCertificate userCertificate',
  ],
  ['signed.p7m', 'Hello', 0, 'ContentInfo content SignedData encapContentInfo eContent'],
  [
    'status.ors',
    '\x02\x02\x12\x34',
    0,
    'OCSPResponse responseBytes ResponseBytes response BasicOCSPResponse tbsResponseData responses SingleResponse certID serialNumber',
  ],
])("a byte of %s leads to its field, under the standard's names", async (name, text, which, path) => {
  const browser = await browse(name);
  const bytes = Buffer.from(browser.entry(0).der);
  const ids = browser.pathTo(0, false, which < 0 ? bytes.lastIndexOf(text) : bytes.indexOf(text));
  const rows = browser.tree(0, false, ids.join(' '), '').filter(({ id }) => ids.includes(id));
  expect(
    rows
      .map(row => row.name)
      .filter(Boolean)
      .join(' '),
  ).toBe(path);
});

test.each([
  'leaf.crt',
  'trusted.pem',
  'leaf.csr',
  'issuer.crl',
  'public.pem',
  'rsa.key',
  'curve.pem',
  'bundle.p7b',
])('the text of %s is what its command prints', async name => {
  const { command, lines } = (await browse(name)).text(0, false);
  expect(`${lines.join('\n')}\n`).toBe(folder.openssl(`${command.replace('openssl ', '')} -in ${name}`));
});

test("a CRL's entries are those that OpenSSL lists, and are found by serial, date or reason", async () => {
  const path = `${VECTORS}/x509/custom/crl_all_reasons.pem`;
  const { browser } = await open(readFileSync(path));
  const listed = [...folder.openssl(`crl -in ${path} -noout -text`).matchAll(/Serial Number: (\w+)/g)].map(
    ([, serial]) => serial,
  );
  const serials = text => browser.revoked(0, text, 0, 100).rows.map(({ serial }) => serial);
  expect(serials('')).toEqual(listed);
  expect(serials('2015-01')).toEqual(listed);
  expect(serials('2016-01')).toEqual([]);
  expect(serials('0x0b')).toEqual(['0B']);
  expect(browser.revoked(0, 'key compromise', 0, 100).rows.map(({ reason }) => reason)).toEqual([
    'Key Compromise',
    'Key Compromise',
  ]);
});

test('any part of a serial finds just the entries that have it', async () => {
  const serials = Array.from({ length: 3000 }, (_, place) => serialAt(place));
  const { browser } = await open(longCrl(serials.length));
  fc.assert(
    fc.property(
      fc.constantFrom(...serials),
      fc.nat(31),
      fc.integer({ min: 1, max: 32 }),
      (serial, start, length) => {
        const part = serial.slice(start, start + length);
        const expected = serials.filter(other => other.includes(part));
        const { total, rows } = browser.revoked(0, part.toLowerCase(), 0, 5);
        expect([total, rows.map(row => row.serial)]).toEqual([expected.length, expected.slice(0, 5)]);
      },
    ),
    { seed: 1, numRuns: 200 },
  );
  expect(browser.revoked(0, BigInt(`0x${serials[7]}`).toString(), 0, 5).rows).toMatchObject([
    { serial: serials[7] },
  ]);
  const last = Buffer.from(browser.entry(0).der).indexOf(serials.at(-1), 0, 'hex');
  const ids = browser.pathTo(0, false, last);
  expect(browser.tree(0, false, ids.join(' '), '').find(({ id }) => id === ids.at(-1))).toMatchObject({
    name: 'userCertificate',
    contentStart: last,
  });
});

test('pkiw inspect gives the first page of a long CRL, or what --find matches', () => {
  folder.write({ 'long.crl': longCrl(1000) });
  const run = more => JSON.parse(folder.pkiw(`inspect --json long.crl ${more}`).stdout).objects;
  expect(run('')[0].revoked).toMatchObject({ total: 1000, rows: { length: 100 } });
  expect(run(`--find ${serialAt(999)}`)[0].revoked).toEqual({
    total: 1,
    rows: [{ serial: serialAt(999), date: '2025-01-01 00:00:00 UTC', reason: 'Key Compromise' }],
  });
  expect(run('--find DEADBEEF00')).toEqual([]);
});

const pem = folder.text('leaf.crt');
const base64 = text => Buffer.from(text).toString('base64');

test.each([
  ['YAML', `tls:\n  certificate: |\n${pem.replace(/^/gm, '    ')}\n  other: 1\n`],
  ['JSON', JSON.stringify({ a: 1, certificate: pem })],
  ['a Kubernetes secret', `data:\n  tls.crt: ${base64(pem)}\n  name: ${base64('x')}\ntype: tls\n`],
  [
    'Java',
    `String pem = ${pem
      .trim()
      .split('\n')
      .map(line => `"${line}\\n"`)
      .join(' +\n    ')};`,
  ],
  ['a comment', `# Ours:\n${pem.replace(/^/gm, '# ')}\n`],
  ['OpenVPN', `client\n<cert>\n${pem}</cert>\n`],
  ['JWKS', JSON.stringify({ x5c: [pem.replace(/-----.*|\n/g, '')] })],
  ['SAML', `<X509Certificate>${pem.replace(/-----.*\n/g, '')}</X509Certificate>`],
])('a certificate is found in %s', async (_, text) => {
  expect(await findEmbedded(text, new Date())).toMatchObject([{ heading: { title: 'www.example.com' } }]);
});

test('code that only puts PEM together gets no lens', async () => {
  expect(
    await findEmbedded(
      'return "-----BEGIN CERTIFICATE-----\\n" + body + "\\n-----END CERTIFICATE-----";',
      new Date(),
    ),
  ).toEqual([]);
});

test('a mutated object of any kind gives objects or problems, and no unseen character in any view', async () => {
  const own =
    'leaf.csr vendor.crt attribute.der leaf.spkac issuer.crl leaf.key rsa.key public.pem dh.pem curve.pem signed.p7m enveloped.p7m netscape.pem status.orq status.ors stamp.tsq stamp.tsr'
      .split(' ')
      .map(folder.bytes);
  const vectors = [
    'custom/all_supported_names.pem',
    'badssl-sct.pem',
    'custom/cdp_all_reasons.pem',
    'custom/nc_permitted_excluded_2.pem',
    'custom/cp_user_notice_with_notice_reference.pem',
    'custom/rsa_pss_cert.pem',
    'custom/crl_all_reasons.pem',
    '../pkcs12/no-password.p12',
  ].map(name => readFileSync(`${VECTORS}/x509/${name}`));
  const seeds = await Promise.all(
    [...own, ...vectors].map(async bytes => (await open(bytes)).browser.entry(0).der),
  );
  const edits = fc.array(fc.tuple(fc.nat(4000), fc.nat(255)), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...seeds), edits, fc.nat(20_000), async (seed, changes, length) => {
      const bytes = Buffer.from(seed.subarray(0, length + 1));
      for (const [place, value] of changes) bytes[place % bytes.length] = value;
      const file = await open(bytes);
      expect(file.objects.length + file.problems.length).toBeGreaterThan(0);
      expect(JSON.stringify([await everythingShown(file, true), file.problems])).not.toMatch(
        /\\u[0-9a-f]{4}|\p{Cc}|\p{Cf}/u,
      );
    }),
    { seed: 1, numRuns: cases(1000), endOnFailure: true },
  );
});

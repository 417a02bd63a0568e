import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FORMATS, sniff } from '../../core/containers/formats';
import { ALL_SUFFIXES, hasSuffix, stemOf } from '../../core/containers/formats/suffixes';
import { withSuffixes } from '../../scripts/manifest';
import { Folder } from '../support/folder';
import { open } from '../support/inspect';

const manifest = readFileSync('package.json', 'utf8');

test('package.json has the suffixes of the table of formats, as "npm run docs" writes them', () => {
  expect(manifest).toBe(withSuffixes(manifest));
  expect(withSuffixes(manifest.replaceAll(/[|,]pfx/g, ''))).toBe(manifest);
  const { extensions } = JSON.parse(manifest).contributes.languages.find(({ id }) => id === 'pem');
  expect(Object.keys(FORMATS.pem.suffixes).map(suffix => `.${suffix}`)).toEqual(
    expect.arrayContaining(extensions),
  );
});

test('each suffix belongs to one format, and is safe in a glob and in a pattern', () => {
  expect([...new Set(ALL_SUFFIXES)]).toEqual(ALL_SUFFIXES);
  expect(ALL_SUFFIXES.filter(suffix => !/^[a-z\d-]+$/.test(suffix))).toEqual([]);
});

test.each([
  ['certs/www.example.com.cert.pem', 'www.example.com', true],
  ['C:\\pki\\SERVER.PFX', 'SERVER', true],
  ['site.ca-bundle', 'site', true],
  ['api.tst.crt', 'api.tst', true],
  ['.key', '.key', true],
  ['site.key.txt', 'site', false],
  ['ca.pem/notes', 'notes', false],
  ['pem', 'pem', false],
])('%s has the stem %s', (path, stem, isOurs) => {
  expect([stemOf(path), hasSuffix(path, ALL_SUFFIXES)]).toEqual([stem, isOurs]);
});

const folder = new Folder();
for (const name of ['one', 'two']) {
  folder.openssl(`req -x509 -newkey ed25519 -noenc -keyout ${name}.key -subj /CN=${name} -out ${name}.crt`);
  folder.openssl(`x509 -in ${name}.crt -outform DER -out ${name}.der`);
}
folder.openssl(
  'pkcs12 -export -in one.crt -inkey one.key -certfile two.crt -name mine -passout pass:secret -out both.p12',
);

test.each(Object.keys(FORMATS).filter(name => FORMATS[name].write))(
  '%s reads the two objects that it wrote',
  name => {
    const ders = [folder.bytes('one.der'), folder.bytes('two.der')];
    const { format, items } = sniff(FORMATS[name].write(ders.map(der => ({ label: 'CERTIFICATE', der }))));
    expect([format, ...items.map(({ der }) => Buffer.from(der))]).toEqual([name, ...ders]);
  },
);

test('a store gives the viewer and a command the same objects, under the same name', async () => {
  const { browser, objects } = await open(folder.bytes('both.p12'), 'secret');
  expect(objects.map(({ title }) => title)).toEqual([
    '2 certificates and 1 private key',
    'one',
    'two',
    'Ed25519',
  ]);
  expect(browser.headings('', 0, 9).rows.map(({ alias }) => alias)).toEqual([
    undefined,
    'mine',
    undefined,
    'mine',
  ]);
  const line = 'x509 -in both.p12 -passin pass:secret -noout -subject -alias';
  expect(await folder.pki(line)).toBe(folder.openssl(line));
});

test('a store that is cut short is called damaged by lint, with no passphrase', () => {
  folder.write({ 'cut.p12': folder.bytes('both.p12').subarray(0, 400) });
  expect(folder.tryOpenssl('pkcs12 -in cut.p12 -passin pass:secret -noout').status).toBe(1);
  expect(folder.pkiw('lint cut.p12')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('[malformed-object]'),
  });
  expect(folder.pkiw('lint --ignore passphrase-needed both.p12')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^.*: info: .*\[incompatible-encryption\]\n$/),
  });
});

import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { configure, demoCa, ORGANIZATION, request, sign, signWithBoth } from '../support/authority';

const base = demoCa();
const ROW = `V\t300101000000Z\t\t0A\tunknown\t/CN=old\n`;

const subject = name => folder => request(folder, name);
const config = lines => folder => configure(folder, lines);
const file = (name, content) => folder => folder.write({ [name]: content });
const without = name => folder => rmSync(folder.at(name), { recursive: true });

function tamper(folder) {
  const der = folder.tryOpenssl('req -in leaf.csr -outform DER').bytes;
  folder.write({ 'leaf.csr': Buffer.from(der.toString('latin1').replace('www', 'xxx'), 'latin1') });
}

function printableRequest(folder) {
  folder.write({ 'old.cnf': '[req]\nstring_mask = nombstr\ndistinguished_name = req\n' });
  request(folder, `${ORGANIZATION}/CN=a`, '-config old.cnf');
}

/** The line that a refusal points to. */
function lineOf({ location }) {
  const { source, start } = location ?? { source: { text: '' }, start: 0 };
  return source.text
    .slice(source.text.lastIndexOf('\n', start - 1) + 1)
    .split('\n')[0]
    .replace(/\s+/g, ' ');
}

test.each([
  [
    'a field that does not match',
    subject('/C=AU/ST=Victoria/O=Other/CN=a'),
    /organizationName is "Other".*"Example"/,
    'organizationName = match',
  ],
  ['a missing field', subject(ORGANIZATION), /no commonName/, 'commonName = supplied'],
  [
    'a match that fails on string type',
    printableRequest,
    /PrintableString and the CA a UTF8String/,
    'stateOrProvinceName = match',
  ],
  ['a match that the CA lacks', config('[policy_match]\nL = match'), /CA's name has none/, 'L = match'],
  ['an altered request', tamper, /signature of the request "leaf.csr" is not valid/, ''],
  [
    'a certificate for a request',
    folder => folder.write({ 'leaf.csr': folder.text('demoCA/cacert.pem') }),
    /holds a certificate\./,
    '',
  ],
  [
    'a request that is cut short',
    folder => folder.write({ 'leaf.csr': folder.text('leaf.csr').slice(0, 200) }),
    /cut short/,
    '',
  ],
  [
    'a misspelt extension',
    config('[usr_cert]\nkeyUsage = digitalSignatur'),
    /"digitalSignature"/,
    'keyUsage = digitalSignatur',
  ],
  [
    'an unknown extension',
    config('[usr_cert]\ncolour = blue'),
    /"colour" is not an extension/,
    'colour = blue',
  ],
  ['a missing profile', config('x509_extensions = gone'), /no section "gone"/, 'x509_extensions = gone'],
  ['an unset variable', config('x = $ENV::NOT_SET'), /NOT_SET is not set/, 'x = $ENV::NOT_SET'],
  ['a missing key', config('[ca]\ndefault_ca = bare\n[bare]'), /has no database/, '[bare]'],
  [
    "another certificate's key",
    config('private_key = leaf.key'),
    /does not belong/,
    'private_key = leaf.key',
  ],
  ['no key file', without('demoCA/private'), /cakey.pem", does not exist/, 'private_key ='],
  ['no database', without('demoCA/index.txt'), /create it as an empty file/, 'database ='],
  ['no serial file', without('demoCA/serial'), /such as "01"/, 'serial ='],
  ['no newcerts', without('demoCA/newcerts'), /Create it/, 'new_certs_dir ='],
  ['an odd serial', file('demoCA/serial', '1\n'), /Write "01"/, '1'],
  ['an empty serial file', file('demoCA/serial', ''), /has no number/, ''],
  [
    'a serial that is taken',
    folder => folder.write({ 'demoCA/index.txt': ROW, 'demoCA/serial': '0A\n' }),
    /Set the file to "0B"/,
    '0A',
  ],
  [
    'a second certificate for a subject',
    file('demoCA/index.txt', ROW.replace('/CN=old', `${ORGANIZATION}/CN=www.example.com`)),
    /already a valid.*0A/,
    '0A',
  ],
  ['a database of one newline', file('demoCA/index.txt', '\n'), /blank line/, ''],
  [
    'an odd serial in a row',
    file('demoCA/index.txt', ROW + ROW.replace('0A', 'B').replace('old', 'b')),
    /Write "0B"/,
    ' B ',
  ],
  ['spaces for tabs', file('demoCA/index.txt', ROW.replaceAll('\t', ' ')), /1 field, not 6/, '0A'],
  ['a serial listed twice', file('demoCA/index.txt', ROW + ROW.replace('old', 'b')), /twice/, 'CN=b'],
  ['a revoked row with no date', file('demoCA/index.txt', ROW.replace('V', 'R')), /revocation/, '0A'],
])('%s is refused, as by OpenSSL, and no file changes', async (_, spoil, message, line) => {
  const folder = base.copy();
  spoil(folder);
  const { ours, opensslError, refusal } = await signWithBoth(folder);
  expect(opensslError).toBeDefined();
  expect(refusal?.message).toMatch(message);
  expect(lineOf(refusal)).toContain(line);
  expect(ours.contents()).toEqual(folder.contents());
});

test.each(['demoCA/index.txt', 'demoCA/private/cakey.pem'])(
  'the certificate cannot be written over %s',
  async path => {
    const folder = base.copy();
    expect((await sign(folder, `-out ${path}`)).message).toContain('Choose another output file');
    expect(folder.contents()).toEqual(base.contents());
  },
);

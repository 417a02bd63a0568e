import { expect, test } from 'vitest';
import { ignoreFix } from '../../core/language/diagnose';
import { SNIPPETS, withoutPlaceholders } from '../../core/language/features/snippets';
import { fixesFor } from '../../core/language/fixes';
import { applyEdits, openText } from '../support/configs';
import { Folder } from '../support/folder';

const folder = new Folder({
  'index.txt': '',
  serial: '01\n',
  'ca.pem': '',
  'ca.key': '',
  'new/': '',
  'part.cnf': '',
});

const V3 = '[req]\nx509_extensions = v3\n[v3]\n';
const NAMES = `${V3}subjectAltName = @names\n[names]\n`;
const FIXED = '[req]\nprompt = no\ndistinguished_name = dn\n[dn]\n';
const ASKED = '[req]\ndistinguished_name = dn\n[dn]\n';
const CA = `[ca]
default_ca = mine
[loose]
CN = supplied
[mine]
database = index.txt
serial = serial
certificate = ca.pem
private_key = ca.key
new_certs_dir = new
policy = loose
default_md = sha256
default_days = 30
`;

// «…» marks what is underlined. The last column is a part of the file after the first fix, which must leave it clean.
test.each([
  [`${V3}subjectAltName = «192.0.2.1»`, 'error invalid-value', 'IP:', '= IP:192.0.2.1'],
  [`${V3}subjectAltName = DNS:a, «b.example»`, 'error invalid-value', 'DNS:', 'DNS:a, DNS:b.example'],
  [
    `${V3}crlDistributionPoints = «http://a.example/a.crl»`,
    'error invalid-value',
    'URL',
    '= URI:http://a.example/a.crl',
  ],
  [
    `${V3}authorityInfoAccess = OCSP;«http://a.example»`,
    'error invalid-value',
    'URL',
    'OCSP;URI:http://a.example',
  ],
  [`${NAMES}«http» = //a.example`, 'error invalid-value', 'not a kind of name'],
  [
    `${V3}extendedKeyUsage = «clientAuth  codeSigning»`,
    'error unknown-oid',
    'Commas',
    '= clientAuth, codeSigning',
  ],
  [
    `${V3}keyUsage = nonRepudiation, «digitalSignature keyAgreement»`,
    'error invalid-value',
    'Commas',
    'digitalSignature, keyAgreement',
  ],
  [`${V3}basicConstraints = «critical CA»:FALSE`, 'error invalid-value', 'Commas', 'critical, CA:FALSE'],
  [`${V3}keyUsage = «digital signature»`, 'error invalid-value', 'not a key usage', '= digitalSignature'],
  [`${V3}subjectAltName = IP:«localhost»`, 'error invalid-value', 'DNS', '= DNS:localhost'],
  [`${NAMES}DNS.1 = a\nIP.1 = «localhost»`, 'error invalid-value', 'DNS', 'DNS.2 = localhost'],
  [`${NAMES}DNS.1 = a\nIP.1 =«»`, 'error invalid-value', 'IP address'],
  [`${V3}subjectAltName = DNS:«10.0.0.1»`, 'warning wrong-name-type', 'IP', '= IP:10.0.0.1'],
  [`${NAMES}DNS.1 = «::1»`, 'warning wrong-name-type', 'IP', 'IP.1 = ::1'],
  [`${NAMES}DNS.1 = «https://a.example»`, 'warning wrong-name-type', 'scheme', 'DNS.1 = a.example'],
  [`${NAMES}DNS.1 = «a.example, b.example»`, 'warning wrong-name-type', 'one DNS name'],
  [`${NAMES}DNS.1 = a\n«DNS.1» = b`, 'warning duplicate-key', 'first value is lost', 'DNS.2 = b'],
  [`${FIXED}OU = a\n«OU» = b`, 'warning duplicate-key', 'lost', '1.OU = b'],
  [`${NAMES}«1.DNS» = a`, 'error invalid-value', 'comes last', 'DNS.1 = a'],
  [`${FIXED}«OU.1» = a`, 'error invalid-value', 'comes first', '1.OU = a'],
  [`${ASKED}«OU.1» = Unit name`, 'warning unknown-key', 'comes first', '1.OU ='],
  [
    `${V3}subjectAltName = URI:https://a.example/p«#me»`,
    'warning comment-in-value',
    'cuts',
    '"URI:https://a.example/p#me"',
  ],
  ['dir = «C:\\ca\\new»', 'warning backslash-in-value', 'escape', 'C:/ca/new'],
  [`${FIXED}C = «USA»`, 'error invalid-value', 'exactly 2', 'C = US'],
  [`${FIXED}C = «Germany»`, 'error invalid-value', 'exactly 2', 'C = DE'],
  [`${FIXED}CN = «${'x'.repeat(65)}»`, 'error invalid-value', '64'],
  [`${ASKED}C = Country\nC_default = «USA»`, 'warning invalid-value', 'exactly 2'],
  [`${ASKED}C = «DE»\nCN = a.example`, 'warning prompt-labels', 'labels', 'prompt = no'],
  [`${FIXED}CN = a\n«CN_max» = 64`, 'error prompt-labels', 'prompt = no'],
  [`${FIXED}O = «Müller»`, 'warning garbled-name', 'MÃ¼ller', 'utf8 = yes'],
  [
    `${V3}subjectAltName = «\${ENV::SAN}»`,
    'warning unset-environment-variable',
    'whole file',
    'SAN = DNS:localhost\n[req]',
  ],
  [`${CA}«default_crl_dsys» = 7`, 'warning unknown-key', '"default_crl_days"', 'default_crl_days = 7'],
  [`${CA}«default_dsys» = 7`, 'warning unknown-key', '"default_days"'],
  [`${V3}keyUsage = «digitalSignatur»`, 'error invalid-value', '"digitalSignature"', '= digitalSignature'],
  ['[req]\nx509_extensions = «v3_cq»\n[v3_ca]', 'error missing-section', '"v3_ca"', '= v3_ca'],
  ['[req]\nx509_extensions = «web»', 'error missing-section', 'Add', '\n[web]\n'],
  ['[«REQ»]\ndistinguished_name = dn\n[dn]', 'warning missing-section', 'only under [req]', '[req]'],
  [
    'openssl_conf = a\n[a]\nproviders = p\n[«p»]\nlegacy = old\n[old]\nactivate = 1',
    'warning missing-key',
    'default one',
    'default = default_provider',
  ],
  ['[«s»]\na = INTEGER:1', 'warning missing-key', '-genconf', 'asn1 = SEQUENCE:s\n[s]'],
  ['[«req»]\n[dn]\nCN = Common Name', 'warning missing-key', 'distinguished_name'],
  [`${ASKED}CN = Common Name\nCN_max = «x64»`, 'warning misread-value', 'as 0'],
  ['[web]\n«subjectAltNme» = DNS:a', 'warning unknown-extension', '"subjectAltName"', 'subjectAltName ='],
  ['oid_section = o\n[o]\n«organizationIdentifier» = 2.5.4.97', 'error unknown-oid', 'already has'],
  [`${FIXED}OU = «a\\temp»`, 'warning backslash-in-value', 'escape', 'a\\\\temp'],
  [`${FIXED}«E» = a@example.com`, 'error unknown-oid', 'emailAddress', 'emailAddress = a@'],
  [`${NAMES}«DNS1» = a`, 'error invalid-value', 'dot', 'DNS.1 = a'],
  [`${V3}keyUsage = «Critical», cRLSign`, 'error invalid-value', 'lower case', '= critical, cRLSign'],
  [`${V3}authorityKeyIdentifier = «keyid:alway»`, 'warning misread-value', 'keyid:always', '= keyid:always'],
  [
    'openssl_conf = a\n[a]\nssl_conf = s\n[s]\nsystem_default = t\n[t]\nMinProtocol = «TLS1.2»',
    'warning misread-value',
    'TLSv1.2',
    '= TLSv1.2',
  ],
  ['[req]\nprompt = «No»', 'warning misread-value', 'exact word'],
  ['.include «part.cnf»', 'warning relative-include', 'working directory', folder.at('part.cnf')],
  [
    `${FIXED.replace('[dn]', 'utf8 = yes\n[dn]')}O = «“Acme”»`,
    'warning typographic-character',
    'Curly',
    'O = "Acme"',
  ],
  ['«a\u00a0= 1»', 'error missing-equals', 'U+00A0', 'a = 1'],
  ['a = «1\u00a0»', 'warning typographic-character', 'no-break', 'a = 1 '],
  ['«; a note»', 'error missing-equals', '"#"', '# a note'],
  ['«[req»', 'error invalid-section-header', '"]"', '[req]'],
  ["O = Bob«'s»", 'warning unclosed-quote', "\\'", "Bob\\'s"],
  ['home = .\na = «$hone»/x', 'error undefined-variable', '"home"', 'a = $home/x'],
  [
    `${V3}basicConstraints = CA:TRUE\nkeyUsage = «cRLSign»`,
    'warning ca-key-usage',
    'refuse',
    'cRLSign, keyCertSign',
  ],
  [`${V3}basicConstraints = «CA:TRUE»`, 'info ca-key-usage', 'strict', 'keyUsage = critical, keyCertSign'],
  [`${V3}basicConstraints = «CA:FALSE, pathlen:0»`, 'warning leaf-constraints', 'only for a CA'],
  [
    `${V3}extendedKeyUsage = «serverAuth»`,
    'warning missing-alt-name',
    'common name',
    'subjectAltName = DNS:',
  ],
  ['[req]\ndefault_md = «md5»', 'warning weak-digest', 'forged', '= sha256'],
  ['[req]\ndefault_md = «sha257»', 'error invalid-value', 'sha256', '= sha256'],
  ['[req]\ndefault_bits = «1024»', 'warning weak-key', '2048', '= 2048'],
  [`${CA}copy_extensions = «copyall»`, 'warning copy-all-extensions', 'itself a CA', '= copy'],
  [
    CA.replace('[mine]\ndatabase = index.txt', '[«mine»]'),
    'error missing-key',
    'database',
    'database = index.txt',
  ],
  [
    CA.replace('[mine]', '[«mine»]').replace('default_days = 30\n', ''),
    'warning missing-key',
    'default_days',
    '= 365',
  ],
  [CA.replace('ca.key', '«gone.key»'), 'warning missing-file', 'private_key names "gone.key"'],
  [CA.replace('ca.key', '«new»'), 'warning missing-file', 'is not a file'],
  ['asn1 = SEQUENCE:s\n[s]\na = «INTEGR»:1', 'error invalid-value', '"INTEGER"', 'a = INTEGER:1'],
  [
    'openssl_conf = a\n[a]\nssl_conf = s\n[s]\nsystem_default = t\n[t]\n«MinProtocl» = TLSv1.2',
    'warning unknown-key',
    '"MinProtocol"',
    'MinProtocol =',
  ],
])('%j', async (marked, expected, said, mended) => {
  const text = marked.replace(/[«»]/g, '');
  const document = await openText(text, folder, { release: '3.0' });
  const { diagnostics } = document;
  expect(diagnostics.map(({ severity, code }) => `${severity} ${code}`)).toEqual([expected]);
  const [{ location, message }] = diagnostics;
  expect([location.start, location.end]).toEqual([marked.indexOf('«'), marked.indexOf('»') - 1]);
  expect(message).toContain(said);
  if (mended === undefined) return;
  const fixed = applyEdits(text, (await fixesFor(document, diagnostics[0]))[0]?.edits ?? []);
  expect(fixed).toContain(mended);
  expect(
    (await openText(fixed, folder, { release: '3.0' })).diagnostics.map(({ message }) => message),
  ).toEqual([]);
});

test.each([
  ['a whole CA', CA],
  ['a key that is only a variable', `${CA}base = .\ncrl = $base/crl.pem`],
  ['a comment after a space', `${V3}subjectAltName = DNS:a #me`],
  ['prompts', `${ASKED}C = Country Name\nC_default = DE\nCN = Common Name`],
  [
    'a server profile of a CA that copies names',
    `${CA}copy_extensions = copy\nx509_extensions = web\n[web]\nextendedKeyUsage = serverAuth`,
  ],
  ['a rule that is off for a line', '[req]\ndefault_md = md5 # pki-ignore: weak-digest'],
  [
    'rules that are off for the file',
    '# pki-ignore-file: weak-key, weak-digest\n[req]\ndefault_bits = 1024\ndefault_md = md5',
  ],
])('%s is fine', async (_, text) => {
  expect((await openText(text, folder)).diagnostics).toEqual([]);
});

test('the fix that turns a rule off does so for one line', async () => {
  const text = '[req]\ndefault_md = md5\n[other]\nprompt = yes\ndefault_bits = 2048\ndefault_md = md5\n';
  const { tree, diagnostics } = await openText(text);
  expect(diagnostics).toHaveLength(2);
  expect((await openText(applyEdits(text, ignoreFix(tree, diagnostics[0]).edits))).diagnostics).toHaveLength(
    1,
  );
});

test.each(SNIPPETS)('the snippet for a $label is clean, and OpenSSL signs with it', async ({ body }) => {
  const text = withoutPlaceholders(body);
  expect((await openText(text)).diagnostics).toEqual([]);
  const section = /^\[(\w+)\]/.exec(text)[1];
  const line = `req -x509 -newkey ed25519 -noenc -keyout k -subj /CN=a -config c -extensions ${section} -text`;
  expect(new Folder({ c: `[req]\ndistinguished_name = req\n${text}` }).openssl(line)).toContain(
    'Basic Constraints: critical',
  );
});

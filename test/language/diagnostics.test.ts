import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DIAGNOSTIC_CODES } from '../../core/base/problem';
import { libcryptoReads, loadConfigFile, openText } from '../support/configs';
import { realConfigs } from '../support/data';
import { Folder } from '../support/folder';

/** «…» marks what is underlined. */
async function check(marked, expected, hint = '', files = {}) {
  const text = marked.replace(/[«»]/g, '');
  const { diagnostics: all } = await openText(text, new Folder({ ...files, 'openssl.cnf': text }));
  // These files have only the line that the case is about.
  const diagnostics = all.filter(
    ({ code }) => !['missing-key', 'missing-file', 'relative-include', 'release-dependent'].includes(code),
  );
  expect(diagnostics.map(({ severity, code }) => `${severity} ${code}`)).toEqual([expected]);
  const [{ location, message }] = diagnostics;
  expect([location.start, location.end]).toEqual([marked.indexOf('«'), marked.indexOf('»') - 1]);
  expect(message).toContain(hint);
}

const V3 = '[req]\nx509_extensions = v3\n[v3]\n';

test.each([
  ['«default_bits 2048»', 'error missing-equals', 'no "="'],
  ['«; a comment»', 'error missing-equals', 'Start a comment with "#"'],
  ['«CN: example»', 'error missing-equals', 'not ":"'],
  ['«common name = x»', 'error missing-equals', 'cannot hold a space'],
  ['«a\u00a0= 1»', 'error missing-equals', 'U+00A0'],
  ['«[req»\nprompt = no', 'error invalid-section-header', 'Add "]"'],
  ['[a«:b]»', 'error invalid-section-header', '":"'],
  ['[a] «b = 1»', 'warning ignored-text', 'line of its own'],
  ["O = Bob«'s»", 'warning unclosed-quote', "\\'"],
  ['# C:\\\n«a = 1»', 'warning continued-comment', 'backslash'],
  ['.pragma «dollarid»', 'error invalid-pragma', 'name:value'],
  ['.pragma abspath:«yes»', 'error invalid-pragma', 'on, off'],
  ['.pragma «dolarid»:on', 'warning unknown-pragma', '"dollarid"'],
  ['a = 1«\0»', 'error file-encoding', 'NUL'],
  ['a = 1«\r»b = 2', 'warning file-encoding', 'one line'],
  ['«{% if x %}»', 'warning template-placeholder', 'template'],
  ['a = 1\nb = «${a»', 'error unclosed-variable', '"}"'],
  ['dir = .\nb = «$dri»/x', 'error undefined-variable', '"dri" is not set'],
  ['home = .\nb = x\\\n«$hone»', 'error undefined-variable', 'Did you mean "home"?'],
  ['[a]\nx = 1\n[b]\ny = «$x»', 'error undefined-variable', '${a::x}'],
  ['password = 5«$»', 'error undefined-variable', '\\$'],
  [`${V3}subjectAltName = «\${ENV::SAN}»`, 'warning unset-environment-variable', '"SAN = …"'],
  [`a = ${'x'.repeat(40000)}\nb = $a«$a»`, 'error value-too-long', '65,535'],
  ['.include «other.cnf»', 'warning include-not-read', 'working directory'],
  ['.include «/dev/zero»', 'warning include-not-read', 'device'],
  ['.pragma abspath:on\n.include «a.cnf»', 'error include-not-absolute', 'whole path'],
  ['.include «openssl.cnf»', 'error include-cycle', 'itself'],
  ['[req]\nx509_extensions = «v3_cq»\n[v3_ca]', 'error missing-section', 'Did you mean "v3_ca"?'],
  ['[ca]\ndefault_ca = «mine»', 'error missing-section', '"mine"'],
  ['[unreferenced]\ndatabase = x\npolicy = «loose»', 'error missing-section', '"loose"'],
  ['distinguished_name = «dn»\n[req]', 'error missing-section', '"dn"'],
  ['oid_section = «oids»', 'error missing-section', '"oids"'],
  ['openssl_conf = a\n[a]\nproviders = b\n[b]\nfips = «c»', 'warning missing-section', '"c"'],
  ['config_diagnostics = 1\nopenssl_conf = «a»', 'error missing-section', '"a"'],
  [`${V3}subjectAltName = @«names»`, 'error missing-section', '"names"'],
  [`${V3}subjectAltName = @n\n[n]\ndirName = «dn»`, 'error missing-section', '"dn"'],
  [
    `${V3}certificatePolicies = @p\n[p]\npolicyIdentifier = 1.2.3\nuserNotice = @«n»`,
    'error missing-section',
    '"n"',
  ],
  [`${V3}1.2.3 = ASN1:SEQUENCE:«s»`, 'error missing-section', '"s"'],
  [`${V3}keyUsage = critical, «digitalSignatur», cRLSign`, 'error invalid-value', '"digitalSignature"'],
  [`u = keyEnc\n${V3}keyUsage = cRLSign, «$u»`, 'error invalid-value', '"keyEnc"'],
  ['subjectAltName = «192.0.2.1»', 'error invalid-value', '"IP:192.0.2.1"'],
  [`${V3}subjectAltName = @n\n[n]\n«1.DNS» = a`, 'error invalid-value', '"DNS.1"'],
  [`${V3}extendedKeyUsage = «serverauth»`, 'error unknown-oid', '"serverAuth"'],
  [`${V3}«keyusage» = cRLSign`, 'error unknown-extension', '"keyUsage"'],

  [
    '[ca]\ndefault_ca = c\n[c]\npolicy = p\n[p]\nCN = «needed»',
    'error invalid-value',
    'match, supplied or optional',
  ],
  [`${V3}1.2.3 = ASN1:SEQUENCE:s\n[s]\na = SEQUENCE:«s»`, 'error invalid-value', 'refer to itself'],
])('%j', (marked, expected, hint) => check(marked, expected, hint));

test.each([
  ['a variable beside extensions that nothing refers to', 'host = a\nsubjectAltName = DNS:$host'],
  [
    'a section that an include supplies',
    '.pragma includedir:$folder\n.include more.cnf\n[req]\nreq_extensions = more',
  ],
  ['a purpose from the oid_section', `oid_section = o\n${V3}extendedKeyUsage = mine\n[o]\nmine = 1.2.3`],
  ['a default that the environment is meant to replace', `SAN =\n${V3}subjectAltName = $ENV::SAN`],
  ['a placeholder in a value', `${V3}keyUsage = {{ usage }}`],
])('%s is fine', async (_, text) => {
  const folder = new Folder({ 'more.cnf': '[more]\nkeyUsage = cRLSign\n' });
  expect(
    (await openText(text.replace('$folder', folder.path), folder, { release: '3.0' })).diagnostics,
  ).toEqual([]);
});

test('what a missing include might have supplied is only a warning', async () => {
  const { diagnostics } = await openText('.include gone.cnf\na = $b\n[req]\nreq_extensions = v3\n');
  expect(diagnostics.map(({ severity }) => severity)).toEqual(['warning', 'warning', 'warning']);
});

test('no part of a passphrase is repeated in a message', async () => {
  const { diagnostics } = await openText('input_password = a$hunter\noutput_password = ${hunter');
  expect(diagnostics.map(({ message }) => message.includes('hunter'))).toEqual([false, false]);
});

test('includes that multiply are cut off', async () => {
  const level = number => [`${number}.cnf`, `.include ${number + 1}.cnf\n`.repeat(10)];
  const folder = new Folder({ ...Object.fromEntries([0, 1, 2, 3, 4, 5, 6, 7].map(level)), '8.cnf': '' });
  const { diagnostics } = await openText('.include 0.cnf', folder);
  expect(diagnostics.filter(({ severity }) => severity === 'error').map(({ code }) => code)).toEqual([
    'limit-exceeded',
  ]);
});

test('sequences that multiply are cut off', async () => {
  const level = number => `[s${number}]\na = SEQUENCE:s${number + 1}\nb = SEQUENCE:s${number + 1}\n`;
  const sections = Array.from({ length: 40 }, (_, number) => level(number)).join('');
  await check(`${V3}1.2.3 = ASN1:«SEQUENCE:s0»\n${sections}[s40]\n`, 'error limit-exceeded', '20,000');
});

test('a real config that libcrypto loads has no error in its syntax, and one that it refuses has a diagnostic', async () => {
  const [folder, paths] = [new Folder(), realConfigs()];
  for (const [index, loaded] of libcryptoReads(folder, paths).entries()) {
    const { diagnostics } = await loadConfigFile(paths[index], folder.host());
    if (loaded) expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
    else expect(diagnostics).not.toEqual([]);
  }
});

test('the docs have a heading for each code, and no other', () => {
  const headings = [...readFileSync('docs/diagnostics.md', 'utf8').matchAll(/^### (.*)/gm)].map(
    ([, code]) => code,
  );
  expect(headings).toEqual([...DIAGNOSTIC_CODES]);
});

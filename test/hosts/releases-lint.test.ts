// Each real release is given every key and value of the language's tables, and must refuse just what lint says it does.
import { describe, expect, test } from 'vitest';
import { RELEASES } from '../../core/base/release';
import { oidsIn } from '../../core/der/release-oids';
import { ASN1_MODIFIERS, ASN1_TYPES } from '../../core/language/schema/asn1-words';
import { KEYS } from '../../core/language/schema/keys';
import { ATTRIBUTE_FIELDS, NAME_FIELDS } from '../../core/language/schema/name-fields';
import { TLS_LISTS } from '../../core/language/schema/tls-words';
import { readCertificate } from '../../core/x509/certificate';
import { extensionKeys } from '../../core/x509/extension-syntax';
import { openText } from '../support/configs';
import { extensionsOf, releaseFolder, runOf, targeting } from '../support/releases';

const REFUSING = ['unknown-key', 'misread-value', 'invalid-value', 'unknown-oid', 'unknown-extension'];

/** OpenSSL passes over these, which is what lint's warning says. */
const UNREAD = ['ca preserve', 'algorithms default_properties 1.1.1'];

async function lintRefuses(text, folder, release, isUnread = false) {
  const { diagnostics } = await openText(text, folder, { release });
  return diagnostics.some(
    ({ severity, code }) =>
      severity === 'error' || (severity === 'warning' && !isUnread && REFUSING.includes(code)),
  );
}

/** What follows a word that needs more after it. */
const ENDINGS = [
  [/^(permitted|excluded);IP:$/, '10.0.0.0/255.0.0.0'],
  [/IP:$/, '10.0.0.1'],
  [/dirName:$|relativename:$/, 'dir'],
  [/otherName:$/, '1.2.3;UTF8:a'],
  [/RID:$/, '1.2.3'],
  [/^fullname:$/, 'URI:http://a.example/'],
  [/URI:$/, 'http://a.example/'],
  [/email:$/, 'a@a.example'],
  [/^onlysomereasons:$/, 'keyCompromise'],
  [/^(only|indirect)/, 'TRUE'],
  [/^IPv4:$/, '10.0.0.0/8'],
  [/^IPv6:$/, '2001:db8::/32'],
  [/^IPv4-SAFI:$/, '1:10.0.0.0/8'],
  [/^IPv6-SAFI:$/, '1:2001:db8::/32'],
  [/^language:$/, 'id-ppl-anyLanguage'],
  [/[:;]$/, '1'],
];
const whole = word => word + (/[:;]$/.test(word) ? ENDINGS.find(([pattern]) => pattern.test(word))[1] : '');

const SAMPLES = {
  policyMappings: ['1.2.3:1.2.4'],
  SXNetID: ['1:a'],
  acceptableCertPolicies: ['1.2.3'],
  acceptablePrivPolicies: ['1.2.3'],
  certificatePolicies: ['@policy'],
  crlDistributionPoints: ['point'],
  aAissuingDistributionPoint: ['point', 'scope', 'URI:http://a.example/, URI:http://b.example/'],
  authorityKeyIdentifier: ['keyid:foo', 'keyid, keyid', 'keyid, issuer'],
  subjectAltName: ['IP:10.0.0.01', 'otherName:1.2.3;utf8:a', 'RID:noAssertion'],
  keyUsage: ['Content Commitment'],
};
const SECTIONS = `[dir]\nCN = a
[policy]\npolicyIdentifier = 1.2.3\nCPS.1 = http://a.example/\nuserNotice.1 = @notice
[scope]\nindirectCRL = TRUE\ncontainsUserAttributeCerts = FALSE\ncontainsAACerts = TRUE\ncontainsSOAPublicKeyCerts = no
[notice]\nexplicitText = a\norganization = a\nnoticeNumbers = 1
[point]\nfullname = URI:http://a.example/\nCRLissuer = DNS:a.example
reasons = ${KEYS['distribution-point'].reasons.values.map(({ text }) => text).join(', ')}\n`;

const EXTENSION_LINES = extensionKeys().flatMap(({ key, syntax }) => {
  const values = [...syntax.terms.map(({ text }) => whole(text)), ...(SAMPLES[key] ?? [])];
  return (values.length > 0 ? values : ['01']).map(value => `${key} = ${value}`);
});

const ASN1_VALUES = {
  BOOLEAN: 'TRUE',
  OID: '1.2.3',
  UTCTIME: '200101000000Z',
  GENERALIZEDTIME: '20200101000000Z',
  SEQUENCE: 's',
  SET: 's',
};
const GENCONF_VALUES = [
  ...ASN1_TYPES.map(({ text }) => text + (text.endsWith(':') ? (ASN1_VALUES[text.slice(0, -1)] ?? '1') : '')),
  ...ASN1_MODIFIERS.map(({ text }) => `${text}${text.endsWith(':') ? '1,' : ''}BITSTRING:01`),
  'utf8string:a',
  'UTCTIME:2001010000Z',
];

const LIBRARY = 'config_diagnostics = 1\nopenssl_conf = init\n';
const REQ = '[req]\nprompt = no\ndistinguished_name = dn\n[dn]\nCN = a\n[empty]\n[some]\nnsComment = a\n';
const CA = `[ca]\ndefault_ca = one\n[one]\ndir = .\ncertificate = $dir/ca.crt\nprivate_key = ca.key\ndatabase = index.txt
serial = serial\nnew_certs_dir = .\npolicy = policy\ndefault_days = 1\ndefault_crl_days = 1\ndefault_md = sha256\nunique_subject = no
crlnumber = serial\n[policy]\nCN = supplied\n[empty]\n`;
const TSA = `[tsa]\ndefault_tsa = one\n[one]\ndir = .\nserial = $dir/tsa.srl\nsigner_cert = tsa.crt\nsigner_key = a.key\ncerts = ca.crt
signer_digest = sha256\ndefault_policy = 1.2.3\ndigests = sha256\n`;
const REQUEST = 'req -new -key a.key -config ./a.cnf';
const ISSUE = 'ca -batch -config ./a.cnf -in a.csr -out a.crt';
// The folder of the socket is missing, so the server ends as soon as it has read its settings.
const SERVE = 's_server -nocert -no-CAfile -no-CApath -ssl_config mine -unix missing/socket';

/** For each role: a config that works and ends in a section of that role, and a command that reads it. */
const SETTINGS = {
  'top-level': [`${REQ}[default]\n`, REQUEST],
  req: [`${REQ}[req]\n`, REQUEST],
  'ca-choice': [`${CA}[ca]\n`, ISSUE],
  ca: [`${CA}[one]\n`, ISSUE],
  'tsa-choice': [`${TSA}[tsa]\n`, 'ts -reply -config ./a.cnf -queryfile a.tsq -out a.tsr'],
  tsa: [TSA, 'ts -reply -config ./a.cnf -queryfile a.tsq -out a.tsr'],
  modules: [`${LIBRARY}${REQ}[list]\nmine = tls\n[tls]\nMinProtocol = None\n[init]\n`, REQUEST],
  provider: [
    `${LIBRARY}${REQ}[init]\nproviders = list\n[list]\ndefault = first\nbase = own\n[first]\nactivate = 1\n[own]\nactivate = 1\n`,
    REQUEST,
  ],
  algorithms: [`${LIBRARY}${REQ}[init]\nalg_section = own\n[own]\n`, REQUEST],
  random: [`${LIBRARY}${REQ}[init]\nrandom = own\n[own]\ndigest = SHA256\n`, REQUEST],
  tls: [`${LIBRARY}[init]\nssl_conf = list\n[list]\nmine = own\n[own]\n`, SERVE],
};

const VALUES = {
  oid_file: 'index.txt',
  asn1: 'NULL',
  ssl_conf: 'list',
  stbl_section: 'empty',
  default_startdate: '20200101000000Z',
  default_enddate: '20400101000000Z',
  other_policies: '1.2.4',
  ess_cert_id_alg: 'sha256',
  crypto_device: 'builtin',
  identity: 'base',
  default_policy: '1.2.3',
  req_extensions: 'some',
  Certificate: 'both.pem',
  random_provider: 'default',
  digest: 'SHA256',
  properties: 'provider=default',
  seed_properties: 'provider=default',
  default_properties: 'provider=default',
  fips_mode: 'no',
  digests: 'sha256, sha384, sha512',
  unique_subject: 'no',
  PrivateKey: 'a.key',
  DHParameters: 'dh.pem',
  ServerInfoFile: 'info.pem',
};
/** Values at the edges of the rules, besides those of the tables. */
const EDGES = {
  default_md: ['default', 'SHA2-256', 'sha3-256', 'sha512-256'],
  activate: ['yes', 'Yes'],
  MinProtocol: ['TLSv1.0', 'tlsv1.2'],
  Options: ['-sessionticket', 'Bugs KTLS'],
  VerifyMode: ['-Peer'],
  Groups: ['p-256', 'P-256:P-256', 'P-256:?none', '*X25519/P-256', 'X25519,P-256', 'P-256:none'],
  SignatureAlgorithms: ['RSA+sha256', 'Ed25519', 'ed25519:?none', 'ed25519:none'],
  Ciphersuites: ['tls_aes_128_gcm_sha256', 'none'],
  CipherString: [
    'high',
    'TLS_RSA_WITH_AES_256_CBC_SHA',
    '@SECLEVEL=0',
    'HIGH:@SECLEVEL=9',
    'HIGH:!aNULL:!EXPORT:@STRENGTH',
  ],
};

function valuesOf(base, key, { values, path, refers, absent }) {
  const isInBase = new RegExp(`^${key} =`, 'm').test(base) && (path ?? refers);
  if (isInBase || key === 'openssl_conf') return [undefined];
  if (VALUES[key]) return [VALUES[key]];
  // These two share their tables with Groups and SignatureAlgorithms.
  const listed = values
    ?.slice(0, /^(Curves|ClientSig)/.test(key) ? 1 : undefined)
    .map(({ text }) => whole(text));
  const other = refers
    ? 'empty'
    : path === 'folder' || key.endsWith('Store')
      ? '.'
      : path === 'file'
        ? 'ca.crt'
        : undefined;
  return [...(listed ?? [other ?? (path ? 'out' : (absent ?? '1'))]), ...(EDGES[key] ?? [])];
}

describe.each(RELEASES)('OpenSSL %s', release => {
  const folder = releaseFolder();
  const openssl = (line, text) =>
    runOf(release, folder.write({ 'a.cnf': text }), line, { OPENSSL_CONF: 'a.cnf' });

  test('has the same extensions, and they come out the same', async () => {
    const line =
      'x509 -req -in a.csr -CA ca.crt -CAkey ca.key -set_serial 1 -extfile e.cnf -extensions e -outform DER';
    for (const written of EXTENSION_LINES) {
      const text = `[req]\nx509_extensions = e\n[e]\n${written}\n${SECTIONS}`;
      const theirs = runOf(release, folder.write({ 'e.cnf': text }), line);
      const { diagnostics } = await openText(text, folder, { release });
      expect
        .soft(
          diagnostics.some(({ severity }) => severity === 'error'),
          written,
        )
        .toBe(theirs.status !== 0);
      if (theirs.status !== 0) continue;
      const ours = await folder.engine(line, targeting(release));
      expect
        .soft(ours.ok && extensionsOf(readCertificate(ours.bytes)), written)
        .toEqual(extensionsOf(readCertificate(theirs.bytes)));
    }
  });

  test('has the same names for OIDs', async () => {
    const names = new Set(RELEASES.flatMap(other => oidsIn(other).names()));
    const known = new Set(oidsIn(release).names());
    const text = `asn1 = SEQUENCE:s\n[s]\n${[...known].map((name, place) => `n${place} = "OID:${name}"\n`).join('')}`;
    const line = 'asn1parse -genconf e.cnf -noout -out /dev/stdout';
    expect(runOf(release, folder.write({ 'e.cnf': text }), line.replace('/dev/stdout', 'e.der')).stderr).toBe(
      '',
    );
    expect((await folder.engine(line, targeting(release))).bytes.equals(folder.bytes('e.der'))).toBe(true);
    expect(await lintRefuses(text, folder, release)).toBe(false);
    // An entry's long name comes and goes with its short one.
    const others = [...names].filter(
      name => !known.has(name) && RELEASES.some(other => oidsIn(other).findShort(name)),
    );
    for (const name of others) {
      expect.soft(runOf(release, folder, ['asn1parse', '-genstr', `OID:${name}`]).status, name).toBe(1);
      expect.soft(await lintRefuses(`asn1 = OID:${name}`, folder, release), name).toBe(true);
    }
  });

  test('has the same ASN.1 types and fields of names', async () => {
    for (const value of GENCONF_VALUES) {
      const text = `asn1 = ${value}\n[s]\na = NULL\n`;
      const { status } = openssl('asn1parse -genconf a.cnf -noout', text);
      expect.soft(await lintRefuses(text, folder, release), value).toBe(status !== 0);
    }
    const lines = fields =>
      Object.keys(fields)
        .map(field => `${field} = US\n`)
        .join('');
    const text = `${REQ}[req]\nattributes = at\n[at]\n${lines(ATTRIBUTE_FIELDS)}[dn]\n${lines(NAME_FIELDS)}`;
    expect([openssl(REQUEST, text).status, await lintRefuses(text, folder, release)]).toEqual([0, false]);
  });

  test.each(Object.keys(SETTINGS))('has the same keys and values for %s', async role => {
    const [base, line] = SETTINGS[role];
    for (const [key, entry] of Object.entries(KEYS[role])) {
      // No library of a provider is at hand.
      for (const value of key === 'module' ? [] : valuesOf(base, key, entry)) {
        const text = value === undefined ? base : `${base}${key} = ${value}\n`;
        const { status, stderr } = openssl(
          value === 'Peer' ? line.replace('s_server -nocert', 's_client') : line,
          text,
        );
        const refuses = line === SERVE ? stderr.includes('rror using configuration') : status !== 0;
        const isUnread = UNREAD.includes(`${role} ${key}`) || UNREAD.includes(`${role} ${key} ${release}`);
        expect
          .soft(await lintRefuses(text, folder, release, isUnread), `${key} = ${value}\n${stderr}`)
          .toBe(refuses);
      }
    }
  });
});

test('every cipher and class of ciphers selects something in some release', () => {
  const folder = releaseFolder();
  const selects = word =>
    RELEASES.some(release =>
      runOf(release, folder, `ciphers -ciphersuites '' ${word}:@SECLEVEL=0`).stdout.trim(),
    );
  // This class is empty in every current build.
  expect(TLS_LISTS.CipherString.words.map(({ text }) => text).filter(word => !selects(word))).toEqual([
    'LOW',
  ]);
});

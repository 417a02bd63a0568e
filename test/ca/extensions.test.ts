import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadConfigFile } from '../support/configs';
import { cases } from '../support/effort';
import { analyse } from '../../core/language/analyse';
import { extensionKeys } from '../../core/x509/extension-syntax';
import { demoCa, signWithBoth } from '../support/authority';
import { realConfigs } from '../support/data';

const base = demoCa();

/** Both issue the same files, or both refuse. Gives whether they issued. */
async function agree(text, section = 'default') {
  const folder = base.copy().write({ 'e.cnf': text });
  const { theirs, ours, opensslError, refusal } = await signWithBoth(
    folder,
    ['-extfile e.cnf -extensions', `'${section}'`].join(' '),
  );
  const about = `${section} in ${String(text).slice(0, 400)}\nopenssl: ${opensslError}\nengine: ${refusal}`;
  expect(Boolean(refusal), about).toBe(Boolean(opensslError));
  if (!refusal) expect(ours.contents(), about).toEqual(theirs.contents());
  return !refusal;
}

const NAME = '\n[dn]\nC = US\n1.OU = a, b\n+CN = é\n2.OU = c\nemailAddress = a@b\n';

test.each([
  'basicConstraints = critical, CA:true, pathlen:0x10',
  'basicConstraints = CA:n, pathlen:-1',
  'basicConstraints = @s\n[s]\nCA = yes\npathlen = 300',
  'keyUsage = decipherOnly, Digital Signature, cRLSign:ignored',
  'extendedKeyUsage = serverAuth, TLS Web Client Authentication, 2.999.1, x:1.2.3, 2.25.329800735698586629295641978511506172918',
  'subjectAltName = DNS:*.a.example, IP:192.0.2.1, IP:::, IP:2001:db8::1.2.3.4, email:a@b, URI:http://a/?b:c, RID:1.2.3, DNS.x:é',
  `subjectAltName = dirName:dn, otherName:msUPN;UTF8:u@a, otherName:1.2.3;INT:5, otherName:1.2.4;IA5:x${NAME}`,
  'subjectAltName = critical,@s\n[s]\nDNS.1 = a, b\nDNS.2 =\nIP = 1.2.3.4\nDNS.1 = c',
  'subjectAltName = email:copy',
  'issuerAltName = issuer:copy',
  'subjectKeyIdentifier = 0A:0b0C',
  'subjectKeyIdentifier = none\nauthorityKeyIdentifier = none',
  'authorityKeyIdentifier = keyid:always, issuer:always\nsubjectKeyIdentifier = hash',
  'authorityKeyIdentifier = issuer',
  'nsComment = "Made by: a, b # é"',
  'nsComment =',
  'nsCertType = client, email, objCA\nnsBaseUrl = a\nnsCaRevocationUrl = b\nnsSslServerName = c',
  'authorityInfoAccess = OCSP;URI:http://a, caIssuers;URI:http://b\nsubjectInfoAccess = @s\n[s]\ncaRepository;URI.0 = c\nad_timestamping;DNS = d',
  `crlDistributionPoints = URI:a, p, q\nfreshestCRL = @s\n[s]\nURI.0 = a\nURI.1 = b\n[p]\nfullname = URI:b, URI:c\nreasons = keyCompromise, AACompromise\nCRLissuer = dirName:dn\n[q]\nrelativename = r\n[r]\nCN = x\n+O = y${NAME}`,
  'issuingDistributionPoint = critical, @s\n[s]\nfullname = URI:a\nonlyCA = TRUE\nonlyuser = no\nindirectCRL = y\nonlysomereasons = superseded',
  'certificatePolicies = anyPolicy, @p, ia5org, @p\n[p]\npolicyIdentifier = 1.2.3\nCPS.1 = http://a\nuserNotice.1 = @n\nuserNotice.2 = @m\n[n]\nexplicitText = UTF8:é\norganization = o\nnoticeNumbers = 1, 2\n[m]\nexplicitText = a: b',
  'policyMappings = 1.2.3:1.2.4\npolicyConstraints = inhibitPolicyMapping:1, requireExplicitPolicy:0\ninhibitAnyPolicy = 2',
  `nameConstraints = excluded;IP:0.0.0.0/0.0.0.0, permitted;DNS:.a, excluded;IP:::/ffff::, permitted;dirName:dn, permitted;email:b${NAME}`,
  'tlsfeature = status_request, STATUS_REQUEST_V2, 9\nnoCheck = yes\nct_precert_poison = critical,NULL',
  '1.2.3 = critical, DER: 01:02:ff\nkeyUsage = DER:0101',
  'keyUsage = cRLSign\nnsComment = x\n2.5.29.15 = DER:03020780',
  '1.2.3 = ASN1:SEQUENCE:s\n[s]\na = BOOL:TRUE\nb = NULL\nc = int:-129\nd = ENUM:0x80\ne = OID:CN\nf = UTC:500101000000Z\ng = GENTIME:20500101000000.5Z\nh = SET:t\ni = SEQ\n[t]\na = UTF8:b, c\nb = INT:2\nc = INT:1',
  '1.2.3 = ASN1:SEQUENCE:s\n[s]\na = FORMAT:HEX,OCT:0a0b\nb = FORMAT:BITLIST,BITSTRING:1,9\nc = BITSTR:ab\nd = FORMAT:UTF8,BMP:é漢\ne = UNIV:a\nf = UTF8:é\ng = T61:é\nh = VISIBLE:é\ni = NUMERIC:1 2\nj = OCT',
  'proxyCertInfo = critical, language:id-ppl-anyLanguage, pathlen:3, policy:text:a, policy:hex:42:43, policy:file:demoCA/serial',
  'proxyCertInfo = @s\n[s]\nlanguage = id-ppl-inheritAll',
  'sbgp-ipAddrBlock = IPv6:3000::1-3000::5, IPv4:11.0.0.0/8, IPv4:10.0.0.0/8, IPv4:12.0.0.0 - 12.0.2.255, IPv4:13.0.0.1, IPv6:::/128, IPv4-SAFI:1:inherit, IPv6-SAFI:77:1::/17',
  'sbgp-ipAddrBlock = IPv4:0.0.0.0/0, IPv6:inherit\nsbgp-autonomousSysNum = AS:9, AS:2-5, AS:1, RDI:inherit',
  'SXNetID = 1:abc, 20:d\nsubjectSignTool = é\nissuerSignTool = signTool:a, cATool:b, signToolCert:c, cAToolCert:d',
  '1.2.3 = ASN1:EXP:0,EXP:40A,IMP:1P,OCTWRAP,BITWRAP,SEQWRAP,SETWRAP,IMP:2,SEQUENCE',
])('%j gives the bytes and the text that OpenSSL gives', async text => {
  expect(await agree(text)).toBe(true);
});

test.each([
  'basicConstraints = CA:True',
  'basicConstraints = CA:TRUE, critical',
  'basicConstraints = critical , CA:TRUE',
  'basicConstraints = CA',
  'keyUsage =',
  'keyUsage = cRLSign,',
  'keyUsage = cRLSign keyCertSign',
  'extendedKeyUsage = 1.40.1',
  'subjectAltName = dns:a',
  'subjectAltName = DNS:',
  'subjectAltName = IP:1.2.3.256',
  'subjectAltName = IP:1::2::3',
  'subjectAltName = IP:10.0.0.0/8',
  'subjectAltName = @s\n[s]',
  'subjectAltName = dirName:s\n[s]\nC = USA',
  'subjectAltName = otherName:1.2.3',
  'subjectKeyIdentifier = abc',
  'authorityKeyIdentifier = keyId',
  'authorityInfoAccess = URI:a',
  'certificatePolicies = @s\n[s]\nCPS = a',
  'nameConstraints = permitted;IP:10.0.0.0/8',
  'tlsfeature = 65536',
  'proxyCertInfo = language:id-ppl-anyLanguage, policy:foo',
  'proxyCertInfo = pathlen:1',
  'sbgp-ipAddrBlock = IPv4:10.0.0.0/8, IPv4:10.1.0.0/16',
  'sbgp-autonomousSysNum = AS:inherit, AS:1',
  '1.2.3 = text',
  '1.2.3 = DER:',
  '1.2.3 = ASN1:PRINTABLE:a@b',
  '1.2.3 = ASN1:IMP:1,EXP:2,NULL',
  '1.2.3 = ASN1:FORMAT:HEX,INT:1',
  '1.2.3 = ASN1:UTC:501301000000Z',
])('%j is refused by both', async text => {
  expect(await agree(text)).toBe(false);
});

test('every word that completion offers is one that OpenSSL takes', async () => {
  const FILLERS = [
    [/IP(v4)?:$/, '192.0.2.1'],
    [/IPv6:$/, '::1'],
    [/dirName:$|relativename:$/, 'dn'],
    [/otherName:$/, '1.2.3;NULL'],
    [/RID:$/, '1.2.3'],
    [/fullname:$/, 'URI:a'],
    [/reasons:$/, 'superseded'],
    [/(only\w+|CRL):$/, 'TRUE'],
    [/:$/, '1'],
  ];
  // test/hosts gives the other releases their own words.
  const isKnown = ({ releases }) => !releases || releases.includes('3.0');
  for (const { key, syntax } of extensionKeys().filter(isKnown)) {
    for (const { text } of syntax.terms.filter(isKnown)) {
      const filler = text.includes(';IP')
        ? '10.0.0.0/255.0.0.0'
        : (FILLERS.find(([pattern]) => pattern.test(text))?.[1] ?? '');
      expect(await agree(`${key} = ${text}${filler}\n[dn]\nCN = a\n`), `${key} = ${text}`).toBe(true);
    }
  }
});

test('generated values', async () => {
  const scraps = [
    'DNS:',
    'IP:',
    'RID:',
    'CA:',
    'pathlen:',
    'keyid',
    'issuer',
    'TRUE',
    'cRLSign',
    'critical,',
    '1.2',
    '.3',
    '::',
    '1',
    '0x',
    'f',
    ...',,: .-@',
  ];
  const keys = fc.constantFrom(
    'subjectAltName',
    'basicConstraints',
    'keyUsage',
    'extendedKeyUsage',
    'authorityKeyIdentifier',
    'subjectKeyIdentifier',
    'inhibitAnyPolicy',
  );
  const address = fc.string({
    unit: fc.constantFrom('1', '01', '255', 'ffff', '1.2.3.4', '1:2:3:', '.', ':', '::', ' ', '+'),
    minLength: 1,
    maxLength: 5,
  });
  const line = fc.oneof(
    fc
      .tuple(keys, fc.string({ unit: fc.constantFrom(...scraps), minLength: 1, maxLength: 3 }))
      .map(pair => pair.join(' = ')),
    address.map(text => `subjectAltName = IP:${text}`),
  );
  let issued = 0;
  for (const text of fc.sample(line, { seed: 1, numRuns: cases(300) })) issued += Number(await agree(text));
  expect(issued).toBeGreaterThan(12);
});

test('the extension sections of real configs', async () => {
  let issued = 0;
  for (const path of realConfigs()) {
    const { uses } = analyse(await loadConfigFile(path, base.host()));
    const text = readFileSync(path);
    for (const [name, roles] of uses) {
      if (roles.some(({ role }) => role === 'extensions')) issued += Number(await agree(text, name));
    }
  }
  expect(issued).toBeGreaterThan(realConfigs().length);
});

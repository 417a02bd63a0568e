// Chains with one flaw each. A flaw changes the extensions of a sound certificate, where null leaves one out.
import { HOST } from './make';

const NO_IDS = { subjectKeyIdentifier: 'none', authorityKeyIdentifier: 'none' };
const replacing = (place, from, to) => [place, String(from.source ?? from), to];
const hex = text => Buffer.from(text, 'latin1').toString('hex');
const key = kind => ({ key: kind });

/** Those that any certificate of a chain can have. */
const ANYWHERE = {
  expired: { days: [-90, -2] },
  'not yet valid': { days: [2, 90] },
  'a life of 30 years': { days: [-2, 11_000] },
  'version 1': { options: '-x509v1' },
  'no key identifiers': NO_IDS,
  'no authorityKeyIdentifier': { authorityKeyIdentifier: 'none' },
  'no subjectKeyIdentifier': { subjectKeyIdentifier: 'none' },
  'an authorityKeyIdentifier with only a serial': { authorityKeyIdentifier: 'issuer:always' },
  'a wrong authorityKeyIdentifier': { authorityKeyIdentifier: 'DER:3006800401020304' },
  'a critical authorityKeyIdentifier': { authorityKeyIdentifier: 'critical,keyid:always' },
  'a critical subjectKeyIdentifier': { subjectKeyIdentifier: 'critical,hash' },
  'no basicConstraints': { basicConstraints: null },
  'no keyUsage': { keyUsage: null },
  'an empty keyUsage': { keyUsage: 'DER:030100' },
  'only clientAuth': { extendedKeyUsage: 'clientAuth' },
  'only codeSigning': { extendedKeyUsage: 'codeSigning' },
  'only anyExtendedKeyUsage': { extendedKeyUsage: 'anyExtendedKeyUsage' },
  'only nsSGC': { extendedKeyUsage: 'nsSGC' },
  'a critical serverAuth': { extendedKeyUsage: 'critical,serverAuth,clientAuth' },
  'serverAuth and OCSPSigning': { extendedKeyUsage: 'serverAuth,OCSPSigning' },
  'an empty extendedKeyUsage': { extendedKeyUsage: 'DER:3000' },
  'nsCertType for mail': { nsCertType: 'email,emailCA' },
  'a critical nsCertType': { nsCertType: 'critical,server,sslCA' },
  'an unknown critical extension': { '1.2.3.4': 'critical,DER:0500' },
  'a critical nsComment': { nsComment: 'critical,hello' },
  'a critical authorityInfoAccess': { authorityInfoAccess: 'critical,caIssuers;URI:ldap://ca.example.test/' },
  'critical crlDistributionPoints': { crlDistributionPoints: 'critical,URI:ldap://ca.example.test/' },
  'a critical issuerAltName': { issuerAltName: 'critical,DNS:ca.example.test' },
  'critical certificatePolicies': { certificatePolicies: 'critical,1.2.3.4' },
  'a policy twice': { certificatePolicies: '1.2.3.4,1.2.3.4' },
  'a required policy': { policyConstraints: 'critical,requireExplicitPolicy:0' },
  'critical policyConstraints': { policyConstraints: 'critical,inhibitPolicyMapping:0' },
  'a critical inhibitAnyPolicy': { inhibitAnyPolicy: 'critical,0' },
  'critical policyMappings': { policyMappings: 'critical,1.2.3.4:1.2.3.5' },
  'must-staple': { tlsfeature: 'status_request' },
  'a precertificate poison': { ct_precert_poison: 'critical,NULL' },
  'a malformed subjectAltName': { subjectAltName: 'DER:0500' },
  'an empty subjectAltName': { subjectAltName: 'DER:3000' },
  'malformed certificatePolicies': { certificatePolicies: 'DER:0500' },
  'malformed crlDistributionPoints': { crlDistributionPoints: 'DER:0500' },
  'a malformed keyUsage': { keyUsage: 'DER:0500' },
  'keyUsage twice': {
    '2.5.29.14': null,
    '2.5.29.99': 'DER:03020186',
    edit: replacing(7, '0603551d63', '0603551d0f'),
  },
  'an unknown extension twice': {
    '1.2.3.4': 'DER:0500',
    '1.2.3.5': 'DER:0500',
    edit: replacing(7, '06032a0305', '06032a0304'),
  },
  'a negative serial': { options: '-set_serial -77' },
  'a serial of zero': { options: '-set_serial 0' },
  'a serial of 24 bytes': { options: `-set_serial 0x${'12'.repeat(24)}` },
  'an empty subject': { subject: '/' },
  'no common name': { subject: '/O=Test %' },
  'a wrong signature': { forged: true },
  'two signature algorithms': { edit: replacing(2, /02$/, '03') },
  'extensions in version 2': { edit: replacing(0, /02$/, '01') },
  'a GeneralizedTime before 2050': { edit: replacing(4, /^301e170d/, `3020180f${hex('20')}`) },
  'critical written as FALSE': { nsComment: 'critical,a', edit: replacing(7, '010d0101ff', '010d010100') },
  'TRUE written as 01': { edit: replacing(7, '1d0f0101ff', '1d0f010101') },
  'a long length': { edit: replacing(4, /^301e/, '30811e') },
  'a padded keyUsage': { keyUsage: 'critical,DER:0303008600' },
  'a unique identifier': { edit: replacing(7, /^/, '82020001') },
  'RSA 512': key('RSA:512'),
  'RSA 1024': key('RSA:1024'),
  'RSA 1536': key('RSA:1536'),
  'RSA 2048': key('RSA:2048'),
  'RSA 2052': key('RSA:2052'),
  'an RSA exponent of 3': key('RSA:2048:rsa_keygen_pubexp=3'),
  'an RSA-PSS key': key('RSA-PSS:2048'),
  DSA: key('DSA'),
  'P-192': key('EC:P-192'),
  'P-224': key('EC:P-224'),
  'P-384': key('EC:P-384'),
  'P-521': key('EC:P-521'),
  secp256k1: key('EC:secp256k1'),
  brainpoolP256r1: key('EC:brainpoolP256r1'),
  'an explicit curve': key('EC:P-256:ec_param_enc=explicit'),
  Ed25519: key('ED25519'),
  'ECDSA with SHA-1': { options: '-sha1' },
  'ECDSA with SHA-224': { options: '-sha224' },
  'ECDSA with SHA-384': { options: '-sha384' },
  'ECDSA with SHA-512': { options: '-sha512' },
  'ECDSA with SHA-3': { options: '-sha3-256' },
};

const PSS = '-sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen';
const RSA_SIGNATURES = {
  MD5: '-md5',
  'SHA-1': '-sha1',
  'SHA-224': '-sha224',
  'SHA-512': '-sha512',
  'SHA-3': '-sha3-256',
  PSS: `${PSS}:digest`,
  'PSS and the longest salt': `${PSS}:max`,
};

const OF_SERVERS = {
  'no flaw': {},
  'a time without seconds': { edit: replacing(4, /^301e170d(.{20}).{4}/, '301c170b$1') },
  'no subjectAltName': { subjectAltName: null },
  'only an e-mail name': { subjectAltName: 'email:a@example.test' },
  'only a URI name': { subjectAltName: `URI:https://${HOST}/` },
  'only an IP name': { subjectAltName: 'IP:192.0.2.1' },
  'the host only as common name': { subjectAltName: 'DNS:other.example.test' },
  'a critical subjectAltName': { subjectAltName: `critical,DNS:${HOST}` },
  'a critical subjectAltName and no subject': { subject: '/', subjectAltName: `critical,DNS:${HOST}` },
  ...Object.fromEntries(
    [
      ...[
        '*.example.test',
        'w*.example.test',
        '*w.example.test',
        'w*w.example.test',
        '*.*.test',
        'www.*.test',
      ],
      ...['*.test', '*', `${HOST}.`, `${HOST}:443`, 'WWW.Example.Test'],
    ].map(name => [`the name ${name}`, { subjectAltName: `DNS:${name}` }]),
  ),
  ...Object.fromEntries(
    [
      'DNS:a_b.example.test',
      'DNS:a b',
      'DNS:https://a.test',
      'DNS:192.0.2.1',
      'DNS:a.test.',
      'DNS:é.test',
      'DNS:*.test',
      'email:nobody',
      'URI:a b',
      'URI:a.test',
    ].map(name => [`${name} before the host`, { subjectAltName: `${name},DNS:${HOST}` }]),
  ),
  'an address of 5 bytes': { subjectAltName: `DER:301987050102030405${`8210${hex(HOST)}`}` },
  'a wildcard common name': { subject: '/CN=*.example.test', subjectAltName: null },
  'CA:TRUE': { basicConstraints: 'critical,CA:TRUE' },
  'what req -x509 writes': { basicConstraints: 'critical,CA:TRUE', keyUsage: null, extendedKeyUsage: null },
  'CA:TRUE and keyCertSign': {
    basicConstraints: 'critical,CA:TRUE',
    keyUsage: 'critical,digitalSignature,keyCertSign',
  },
  'CA:FALSE written out': { basicConstraints: 'DER:3003010100' },
  'a pathlen': { basicConstraints: 'CA:FALSE,pathlen:0' },
  keyCertSign: { keyUsage: 'critical,digitalSignature,keyCertSign' },
  'only keyCertSign': { keyUsage: 'critical,keyCertSign' },
  'only keyAgreement': { keyUsage: 'critical,keyAgreement' },
  'only keyEncipherment': { keyUsage: 'critical,keyEncipherment' },
  'only nonRepudiation': { keyUsage: 'critical,nonRepudiation' },
  'keyEncipherment for EC': { keyUsage: 'digitalSignature,keyEncipherment' },
  'RSA and only digitalSignature': { key: 'RSA:2048', keyUsage: 'critical,digitalSignature' },
  'CA:TRUE and no keyUsage': { basicConstraints: 'critical,CA:TRUE', keyUsage: null },
  'CA:TRUE, RSA and no extendedKeyUsage': {
    key: 'RSA:2048',
    basicConstraints: 'critical,CA:TRUE',
    extendedKeyUsage: null,
  },
  'RSA and only keyEncipherment': { key: 'RSA:2048', keyUsage: 'critical,keyEncipherment' },
  'RSA and only dataEncipherment': { key: 'RSA:2048', keyUsage: 'critical,dataEncipherment' },
  'no extendedKeyUsage': { extendedKeyUsage: null },
  'name constraints': { nameConstraints: 'critical,permitted;DNS:other.test' },
};

/** The edit leaves the issuer as it was, so these cannot be self-signed. */
const OF_SUBJECTS = {
  'an underscore in a PrintableString': { subject: '/C=US', edit: replacing(5, hex('US'), hex('U_')) },
  'a country of three letters': { subject: '/L=USA', edit: replacing(5, '5504070c', '55040613') },
  'a BMPString': { subject: '/L=abcd', edit: replacing(5, '0c0461626364', '1e0400610062') },
  'a T61String': { edit: replacing(5, `0c04${hex('Test')}`, `1404${hex('Tést')}`) },
};

const constrained = value => ({ nameConstraints: `critical,${value}` });
const OF_CAS = {
  'CA:FALSE': { basicConstraints: 'critical,CA:FALSE' },
  'basicConstraints that is not critical': { basicConstraints: 'CA:TRUE' },
  'neither basicConstraints nor keyUsage': { basicConstraints: null, keyUsage: null },
  'no keyCertSign': { keyUsage: 'critical,digitalSignature,cRLSign' },
  'keyUsage that is not critical': { keyUsage: 'keyCertSign' },
  'a pathlen of 0': { basicConstraints: 'critical,CA:TRUE,pathlen:0' },
  'the host permitted': constrained('permitted;DNS:example.test'),
  'the host permitted with a dot': constrained('permitted;DNS:.example.test'),
  'the host not permitted': constrained('permitted;DNS:other.test'),
  'the host not permitted, not critically': { nameConstraints: 'permitted;DNS:other.test' },
  'the host excluded': constrained('excluded;DNS:example.test'),
  'all addresses excluded': constrained('excluded;IP:0.0.0.0/0.0.0.0'),
  'a mask with a gap': constrained('permitted;IP:10.0.0.0/255.0.255.0'),
  'mail constrained': constrained('permitted;email:example.test'),
  'the subject permitted': { ...constrained('permitted;dirName:d'), sections: '[d]\nO = Test' },
  'the subject not permitted': { ...constrained('permitted;dirName:d'), sections: '[d]\nO = Other' },
};

const RSA = key('RSA:2048');
const RETYPED = { edit: replacing(3, `0c04${hex('Test')}`, `1304${hex('Test')}`) };
const CAPITALS = { edit: replacing(3, hex('Test'), hex('TEST')) };
const WILDCARD = { subjectAltName: 'DNS:*.example.test' };
const WITH_MAIL = { subject: `/CN=${HOST}/emailAddress=a@other.test` };
const ADDRESS = '127.0.0.1';
const PLACES = {
  'the server': flaw => ({ leaf: flaw }),
  'a self-signed server': flaw => ({ levels: 'leaf', leaf: flaw }),
  'the intermediate': flaw => ({ ca: flaw }),
  'the root': flaw => ({ root: flaw }),
};

const placed = (flaws, ...places) =>
  places.flatMap(place =>
    Object.entries(flaws).map(([name, flaw]) => [`${place} with ${name}`, PLACES[place](flaw)]),
  );

export const CHAINS = Object.fromEntries([
  ...placed(ANYWHERE, ...Object.keys(PLACES)),
  ...placed(OF_SERVERS, 'the server', 'a self-signed server'),
  ...placed(OF_SUBJECTS, 'the server'),
  ...placed(OF_CAS, 'the intermediate', 'the root'),
  ...placed({ 'ML-DSA': key('ML-DSA-65'), Ed448: key('ED448') }, 'the intermediate', 'the root'),
  ...Object.entries(RSA_SIGNATURES).flatMap(([name, options]) => [
    [`the server signed by RSA with ${name}`, { ca: RSA, leaf: { options } }],
    [`a self-signed server signed by RSA with ${name}`, { levels: 'leaf', leaf: { ...RSA, options } }],
    [`the intermediate signed by RSA with ${name}`, { root: RSA, ca: { options } }],
    [`the root signed by RSA with ${name}`, { root: { ...RSA, options } }],
  ]),
  ...Object.entries({
    'no intermediate': { levels: 'root leaf' },
    'a missing intermediate': { ca: { subject: '/CN=Never sent' }, send: 'leaf' },
    'the root sent too': { send: 'leaf ca root' },
    'the root sent before the intermediate': { ca: { subject: '/CN=Sent late' }, send: 'leaf root ca' },
    'the intermediate sent twice': { send: 'leaf ca ca' },
    'the server sent twice': { send: 'leaf leaf ca' },
    'a stranger sent between': { ca: { subject: '/CN=After a stranger' }, send: 'leaf other ca' },
    'an expired stranger sent last': { other: ANYWHERE.expired, send: 'leaf ca other' },
    'two intermediates': { levels: 'root upper ca leaf' },
    'two intermediates out of order': {
      levels: 'root upper ca leaf',
      upper: { subject: '/CN=Sent early' },
      send: 'leaf upper ca',
    },
    'an intermediate under a pathlen of 0': { levels: 'root upper ca leaf', upper: OF_CAS['a pathlen of 0'] },
    'a root with SHA-1 sent too': { root: { options: '-sha1' }, send: 'leaf ca root' },
    'a root with a negative serial sent too': { root: ANYWHERE['a negative serial'], send: 'leaf ca root' },
    'a root of version 1 sent too': { root: ANYWHERE['version 1'], send: 'leaf ca root' },
    "the server with its CA's name": { leaf: { subject: 'issuer' } },
    "the server with its CA's name and no key identifiers": {
      levels: 'root leaf',
      root: { subject: '/CN=Twin' },
      leaf: { subject: 'issuer', ...NO_IDS },
    },
    'P-384 signing with SHA-384': { ca: key('EC:P-384'), leaf: { options: '-sha384' } },
    'P-384 signing with SHA-512': { ca: key('EC:P-384'), leaf: { options: '-sha512' } },
    'P-521 signing with SHA-512': { ca: key('EC:P-521'), leaf: { options: '-sha512' } },
    'a second name not permitted': {
      ca: OF_CAS['the host permitted'],
      leaf: { subjectAltName: `DNS:${HOST},DNS:other.test` },
    },
    'an address not permitted': {
      ca: OF_CAS['all addresses excluded'],
      leaf: { subjectAltName: `DNS:${HOST},IP:192.0.2.1` },
    },
    'a common name not permitted': { ca: OF_CAS['the host permitted'], leaf: { subject: '/CN=other.test' } },
    'a common name not permitted, and no subjectAltName': {
      ca: OF_CAS['the host not permitted'],
      leaf: { subjectAltName: null },
    },
    'a wildcard for a name of three labels': {
      host: 'a.b.example.test',
      leaf: { subjectAltName: 'DNS:*.example.test' },
    },
    'an authorityKeyIdentifier with a key and a serial': {
      leaf: { authorityKeyIdentifier: 'keyid:always,issuer:always' },
    },
    'a policy that is required and given': {
      ca: { ...ANYWHERE['a required policy'], certificatePolicies: '1.2.3.4' },
      leaf: { certificatePolicies: '1.2.3.4' },
    },
    'policyConstraints that are not critical': { ca: { policyConstraints: 'requireExplicitPolicy:0' } },
    'an authorityKeyIdentifier with an earlier serial': {
      ca: { options: '-set_serial 0x123456' },
      leaf: {
        authorityKeyIdentifier: 'keyid:always,issuer:always',
        edit: replacing(7, '8203123456', '8203123455'),
      },
    },
    'a CA whose authorityKeyIdentifier has an earlier serial': {
      root: { options: '-set_serial 0x123456' },
      ca: {
        authorityKeyIdentifier: 'keyid:always,issuer:always',
        edit: replacing(7, '8203123456', '8203123455'),
      },
    },
    'subjects constrained, not critically': {
      ca: { ...OF_CAS['the subject permitted'], nameConstraints: 'permitted;dirName:d' },
    },
    'an expired intermediate sent in place of its renewal': {
      ca: { subject: '/CN=Renewed unseen' },
      earlier: ANYWHERE.expired,
      send: 'leaf earlier',
    },
    'an expired intermediate sent before its renewal': {
      ca: { subject: '/CN=Renewed late' },
      earlier: ANYWHERE.expired,
      send: 'leaf earlier ca',
    },
    'an expired intermediate sent after its renewal': {
      ca: { subject: '/CN=Renewed early' },
      earlier: ANYWHERE.expired,
      send: 'leaf ca earlier',
    },
    'an issuer in another type of string': { leaf: RETYPED },
    'an issuer in capitals': { leaf: CAPITALS },
    'a root named in another type of string': { ca: RETYPED },
    'a root named in capitals by the server': { levels: 'root leaf', leaf: CAPITALS },
    'a wildcard over an excluded host': { ca: constrained('excluded;DNS:a.example.test'), leaf: WILDCARD },
    'a wildcard over a host that the root excludes': {
      root: constrained('excluded;DNS:a.example.test'),
      leaf: WILDCARD,
    },
    'a wildcard above an excluded host': { ca: constrained('excluded;DNS:a.b.example.test'), leaf: WILDCARD },
    'mail in the subject not permitted': { ca: OF_CAS['mail constrained'], leaf: WITH_MAIL },
    'mail in the subject not permitted by the root': { root: OF_CAS['mail constrained'], leaf: WITH_MAIL },
    'the host as the first of two common names': {
      leaf: { subject: `/CN=${HOST}/CN=other.test`, subjectAltName: null },
    },
    'the host as the last of two common names': {
      leaf: { subject: `/CN=other.test/CN=${HOST}`, subjectAltName: null },
    },
    'six intermediates': { levels: 'root a b c d e ca leaf' },
    'seven intermediates': { levels: 'root a b c d e f ca leaf' },
    'eight intermediates': { levels: 'root a b c d e f g ca leaf' },
    'another host': { host: 'other.example.test' },
    'a host with an underscore': {
      host: 'a_b.example.test',
      leaf: { subjectAltName: 'DNS:a_b.example.test' },
    },
    'an underscore under a wildcard': {
      host: 'a_b.example.test',
      leaf: { subjectAltName: 'DNS:*.example.test' },
    },
    'a host of one label': { host: 'intranet', leaf: { subjectAltName: 'DNS:intranet' } },
    'a wildcard over one label': { host: 'www.test', leaf: { subjectAltName: 'DNS:*.test' } },
    'a wildcard for its own domain': { host: 'example.test', leaf: { subjectAltName: 'DNS:*.example.test' } },
    'an address': { host: ADDRESS, leaf: { subjectAltName: `IP:${ADDRESS}` } },
    'an address as a DNS name': { host: ADDRESS, leaf: { subjectAltName: `DNS:${ADDRESS}` } },
    'an address as the common name': {
      host: ADDRESS,
      leaf: { subject: `/CN=${ADDRESS}`, subjectAltName: null },
    },
    'an address as the common name beside a DNS name': { host: ADDRESS, leaf: { subject: `/CN=${ADDRESS}` } },
  }),
]);

const everyday = (place, flaws) => flaws.split('; ').map(flaw => `${place} with ${flaw}`);

/** The flaws that people meet. All the others take minutes. */
export const EVERYDAY = [
  ...everyday(
    'the server',
    'no flaw; expired; not yet valid; a life of 30 years; version 1; no key identifiers; no subjectAltName; only an IP name; the host only as common name; the name *.example.test; the name w*.example.test; CA:TRUE; what req -x509 writes; keyCertSign; only clientAuth; only anyExtendedKeyUsage; no extendedKeyUsage; RSA and only keyEncipherment; RSA and only digitalSignature; nsCertType for mail; an unknown critical extension; critical certificatePolicies; a negative serial; a serial of zero; an empty subject; a wrong signature; RSA 1024; RSA 2048; an RSA-PSS key; P-521; secp256k1; an explicit curve; Ed25519; ECDSA with SHA-1',
  ),
  ...everyday('a self-signed server', 'no flaw; expired; what req -x509 writes; no subjectAltName'),
  ...everyday(
    'the intermediate',
    'expired; CA:FALSE; no keyUsage; no keyCertSign; basicConstraints that is not critical; only clientAuth; RSA 1024; Ed25519; the host permitted; the host not permitted; the subject permitted',
  ),
  ...everyday(
    'the root',
    'expired; version 1; no keyUsage; no basicConstraints; a pathlen of 0; the host not permitted; ECDSA with SHA-1; a negative serial',
  ),
  'the server signed by RSA with MD5',
  'the server signed by RSA with SHA-1',
  'the server signed by RSA with PSS',
  'a missing intermediate',
  'an expired intermediate sent in place of its renewal',
  'an expired intermediate sent before its renewal',
  'an issuer in another type of string',
  'a wildcard over an excluded host',
  'the root sent too',
  'two intermediates out of order',
  'an intermediate under a pathlen of 0',
  "the server with its CA's name and no key identifiers",
  'an authorityKeyIdentifier with an earlier serial',
  'another host',
  'a host with an underscore',
  'a wildcard for its own domain',
  'an address',
  'an address as a DNS name',
  'an address as the common name',
];

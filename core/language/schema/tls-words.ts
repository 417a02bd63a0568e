import { isSince, type Release, RELEASES, type Releases, since, until } from '../../base/release';
import { remembered } from '../../base/remembered';
import { type Term, terms } from '../../x509/term';
import { CIPHER_SUITES } from './cipher-table';

// The words of the lists in a section of TLS settings.

const alike = (words: string, help: string, releases?: Releases): Term[] =>
  words.split(/\s+/).map(text => ({ text, help, releases }));

const OPTIONS = [
  ...terms({
    ServerPreference: "The server's order of ciphers decides.",
    PrioritizeChaCha: 'Prefer ChaCha20 when the client does.',
    NoRenegotiation: 'Refuse to renegotiate.',
    UnsafeLegacyRenegotiation: 'Allow renegotiation of the old, unsafe kind.',
    NoResumptionOnRenegotiation: 'A renegotiation always starts a new session.',
    SessionTicket: 'Issue session tickets. This is on until a "-" turns it off.',
    AllowNoDHEKEX: 'Let TLS 1.3 resume a session with no new key exchange.',
    AntiReplay: 'Guard early data against replay.',
    Bugs: "Work around other programs' known faults.",
    Compression: 'Compress records, which can leak secrets.',
    EmptyFragments: 'Send empty records, against an attack on CBC in TLS 1.0.',
    EncryptThenMac: 'Offer encrypt-then-MAC for CBC.',
    MiddleboxCompat: 'Make TLS 1.3 look like TLS 1.2 on the wire.',
  }),
  ...alike('DHSingle ECDHSingle', 'It does nothing: each handshake has a new key anyway.'),
  ...terms(
    {
      UnsafeLegacyServerConnect: 'Connect to servers that lack secure renegotiation.',
      ClientRenegotiation: 'Let a client start a renegotiation.',
      ExtendedMasterSecret: 'Bind the master secret to the whole handshake.',
      CANames: 'Send the names of the accepted CAs.',
      KTLS: 'Let the kernel encrypt.',
    },
    since('3.0'),
  ),
  ...terms(
    {
      IgnoreUnexpectedEOF: 'Take a closed connection for a proper shutdown.',
      PreferNoDHEKEX: 'Prefer to resume with no new key exchange.',
      StrictCertCheck: "Check our own chain against all of the peer's demands.",
      TxCertificateCompression: 'Send compressed certificates.',
      RxCertificateCompression: 'Accept compressed certificates.',
      KTLSTxZerocopySendfile: 'Let the kernel send files without copying them.',
    },
    since('3.5'),
  ),
  ...terms({ LegacyECPointFormats: 'Offer compressed points as well.' }, since('4.0')),
];

const VERSIONS = terms({
  'TLSv1.2': 'The oldest that is still safe.',
  'TLSv1.3': 'The newest.',
  'TLSv1.1': 'Deprecated.',
  TLSv1: 'TLS 1.0. Deprecated.',
  'DTLSv1.2': 'For datagrams.',
  DTLSv1: 'For datagrams. Deprecated.',
});

const GROUPS = [
  ...alike('X25519 X448', 'A Montgomery curve.'),
  ...alike('P-256 P-384 P-521 prime256v1 secp384r1 secp521r1', 'A NIST curve.'),
  ...alike('brainpoolP256r1 brainpoolP384r1 brainpoolP512r1', 'A Brainpool curve, for TLS 1.2.'),
  ...alike('x25519 x448 secp256r1', "TLS's own name for the curve.", since('3.0')),
  ...alike('ffdhe2048 ffdhe3072 ffdhe4096 ffdhe6144 ffdhe8192', 'A finite field.', since('3.0')),
  ...alike(
    'X25519MLKEM768 SecP256r1MLKEM768 SecP384r1MLKEM1024',
    'A curve together with ML-KEM.',
    since('3.5'),
  ),
  ...alike('MLKEM512 MLKEM768 MLKEM1024', 'ML-KEM alone.', since('3.5')),
  ...alike(
    'brainpoolP256r1tls13 brainpoolP384r1tls13 brainpoolP512r1tls13',
    'A Brainpool curve, for TLS 1.3.',
    since('3.5'),
  ),
  ...alike('DEFAULT DEFAULT_SUITE_B', 'A built-in list.', since('3.5')),
  ...alike('curveSM2 SM2 curveSM2MLKEM768', "China's curve.", since('4.0')),
  ...alike('secp192r1', 'An old curve.', ['3.0', '3.5']),
  ...alike(
    `P-192 P-224 B-163 B-233 B-283 B-409 B-571 K-163 K-233 K-283 K-409 K-571 prime192v1 secp160k1 secp160r1 secp160r2
    secp192k1 secp224k1 secp224r1 secp256k1 sect163k1 sect163r1 sect163r2 sect193r1 sect193r2 sect233k1 sect233r1
    sect239k1 sect283k1 sect283r1 sect409k1 sect409r1 sect571k1 sect571r1`,
    'An old curve.',
    until('3.5'),
  ),
];

const withSizes = (starts: string, sizes: string) =>
  starts
    .split(' ')
    .flatMap(start => sizes.split(' ').map(size => start + size))
    .join(' ');

const SIGNATURES = [
  ...alike('ecdsa_secp256r1_sha256 ecdsa_secp384r1_sha384 ecdsa_secp521r1_sha512', 'ECDSA.'),
  ...alike('ed25519 ed448', 'EdDSA.'),
  ...alike(withSizes('rsa_pss_rsae_sha rsa_pss_pss_sha RSA-PSS+SHA PSS+SHA', '256 384 512'), 'RSA-PSS.'),
  ...alike(withSizes('rsa_pkcs1_sha RSA+SHA', '256 384 512 224 1'), 'RSA with PKCS#1 padding.'),
  ...alike(withSizes('ECDSA+SHA', '256 384 512 224 1'), 'ECDSA.'),
  ...alike(withSizes('DSA+SHA', '256 384 512 224 1'), 'DSA.'),
  ...alike('mldsa44 mldsa65 mldsa87', 'ML-DSA.', since('3.5')),
  ...alike(withSizes('dsa_sha', '256 384 512 224 1'), 'DSA.', since('3.5')),
  ...alike(
    `ecdsa_sha1 ecdsa_sha224 ecdsa_brainpoolP256r1_sha256 ecdsa_brainpoolP384r1_sha384 ecdsa_brainpoolP512r1_sha512
    ecdsa_brainpoolP256r1tls13_sha256 ecdsa_brainpoolP384r1tls13_sha384 ecdsa_brainpoolP512r1tls13_sha512`,
    'ECDSA.',
    since('3.5'),
  ),
  ...alike('sm2sig_sm3 SM2', "China's signature.", since('4.0')),
];

const SUITES = [
  ...alike('TLS_AES_256_GCM_SHA384 TLS_CHACHA20_POLY1305_SHA256 TLS_AES_128_GCM_SHA256', 'On by default.'),
  ...alike('TLS_AES_128_CCM_SHA256 TLS_AES_128_CCM_8_SHA256', 'For small devices.'),
  ...alike('TLS_SHA256_SHA256 TLS_SHA384_SHA384', 'It does not encrypt.', since('3.5')),
  ...alike('TLS_SM4_GCM_SM3 TLS_SM4_CCM_SM3', "China's cipher.", since('4.0')),
];

const CIPHER_CLASSES = `DEFAULT COMPLEMENTOFDEFAULT ALL COMPLEMENTOFALL HIGH MEDIUM LOW FIPS SSLv3 TLSv1 TLSv1.0 TLSv1.2
  NULL eNULL aNULL RSA kRSA aRSA DH DHE EDH kDHE kEDH ADH ECDH ECDHE EECDH kECDHE kEECDH AECDH DSS aDSS ECDSA aECDSA
  PSK kPSK aPSK kRSAPSK kECDHEPSK kDHEPSK SRP kSRP aSRP AES AES128 AES256 AESGCM AESCCM AESCCM8 ARIA ARIA128 ARIA256 ARIAGCM
  CAMELLIA CAMELLIA128 CAMELLIA256 CHACHA20 CBC MD5 SHA SHA1 SHA256 SHA384 SUITEB128 SUITEB128ONLY SUITEB128C2 SUITEB192`;

export interface TlsList {
  /** One item, as in "a group". */
  readonly what: string;
  readonly words: readonly Term[];
  /** What stands between two items. A single word has none. */
  readonly separator?: ',' | ':';
  /** The first release in which case does not matter. */
  readonly anyCase?: Release;
  /** What may stand before a word. */
  readonly signs?: RegExp;
}

const BOUND: TlsList = {
  what: 'a version',
  words: [...VERSIONS, ...terms({ None: 'No limit.' }), ...terms({ SSLv3: 'Broken.' }, until('3.5'))],
};
const GROUP_LIST: TlsList = { what: 'a group', words: GROUPS, separator: ':', anyCase: '3.5' };
const SIGNATURE_LIST: TlsList = {
  what: 'a signature algorithm',
  words: SIGNATURES,
  separator: ':',
  anyCase: '3.5',
};
const SWITCHES = { separator: ',', anyCase: '1.1.1', signs: /^[+-]/ } as const;

export const TLS_LISTS = {
  MinProtocol: BOUND,
  MaxProtocol: BOUND,
  Protocol: {
    ...SWITCHES,
    what: 'a version',
    words: [...VERSIONS, ...terms({ ALL: 'Every version.' }), ...alike('SSLv3 SSLv2', 'Broken.')],
  },
  Options: { ...SWITCHES, what: 'an option', words: OPTIONS },
  VerifyMode: {
    what: 'a mode',
    separator: ',',
    anyCase: '1.1.1',
    words: terms({
      Peer: 'A client checks the server.',
      Request: 'A server asks for one.',
      Require: 'A server insists on one.',
      Once: 'Only at the first handshake.',
      RequestPostHandshake: 'A server asks for one after a TLS 1.3 handshake.',
      RequirePostHandshake: 'A server insists on one after a TLS 1.3 handshake.',
    }),
  },
  Groups: GROUP_LIST,
  Curves: GROUP_LIST,
  ECDHParameters: {
    what: 'a curve',
    anyCase: '3.5',
    words: [
      ...terms({ Automatic: 'Any that both sides have.', automatic: 'Any that both sides have.' }),
      ...GROUPS.map(term => (/^X(25519|448)$/.test(term.text) ? { ...term, releases: since('3.0') } : term)),
    ],
  },
  SignatureAlgorithms: SIGNATURE_LIST,
  ClientSignatureAlgorithms: SIGNATURE_LIST,
  Ciphersuites: { what: 'a cipher suite of TLS 1.3', words: SUITES, separator: ':', anyCase: '4.0' },
  CipherString: {
    what: 'a cipher or a class of ciphers',
    separator: ':',
    anyCase: '4.0',
    words: [
      ...alike(CIPHER_CLASSES, 'A class of ciphers.'),
      ...alike(CIPHER_SUITES.trim(), 'A cipher suite.'),
    ],
  },
} as const satisfies Record<string, TlsList>;

export const tlsList = (key = ''): TlsList | undefined =>
  (TLS_LISTS as Readonly<Record<string, TlsList>>)[key];

/** The releases that take `word`, as it is spelt. */
export function releasesTaking(list: TlsList, word: string): Releases {
  const lookUp = lookUps.get(list) ?? remembered(other => findReleases(list, other));
  lookUps.set(list, lookUp);
  return lookUp(word);
}

const lookUps = new Map<TlsList, (word: string) => Releases>();

function findReleases({ words, anyCase }: TlsList, word: string): Releases {
  const lower = word.toLowerCase();
  const matches = words.filter(({ text }) => text.length === word.length && text.toLowerCase() === lower);
  return RELEASES.filter(release =>
    matches.some(
      ({ text, releases = RELEASES }) =>
        releases.includes(release) && (text === word || (anyCase !== undefined && isSince(release, anyCase))),
    ),
  );
}

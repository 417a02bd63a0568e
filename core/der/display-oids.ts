import { type NamedOid, type OidNames, standardOids } from './oids';

// Names that OpenSSL 3.0 lacks. They are only for showing: a config cannot use them, and OpenSSL's text has none.

const series = (arc: string, first: number, names: readonly string[]): NamedOid[] =>
  names.flatMap((name, index) =>
    name ? [{ oid: `${arc}.${String(first + index)}`, short: name, long: name }] : [],
  );

const SLH_DSA = ['SHA2', 'SHAKE'].flatMap(hash =>
  ['128s', '128f', '192s', '192f', '256s', '256f'].map(size => `SLH-DSA-${hash}-${size}`),
);
const NIST = '2.16.840.1.101.3.4';
const MICROSOFT = '1.3.6.1.4.1.311';

const NAMES = [
  // FIPS 203, 204 and 205, as NIST registered them.
  ...series(`${NIST}.4`, 1, ['ML-KEM-512', 'ML-KEM-768', 'ML-KEM-1024']),
  ...series(`${NIST}.3`, 20, [
    ...SLH_DSA,
    'HashML-DSA-44',
    'HashML-DSA-65',
    'HashML-DSA-87',
    ...SLH_DSA.map(name => `Hash${name}`),
  ]),
  // RFC 9708 and RFC 9802.
  ...series('1.2.840.113549.1.9.16.3', 17, ['HSS/LMS']),
  ...series('1.3.6.1.5.5.7.6', 34, ['XMSS', 'XMSS^MT']),
  // draft-ietf-lamps-pq-composite-sigs
  ...series('1.3.6.1.5.5.7.6', 37, [
    ...['RSA-2048 PSS', 'RSA-2048', 'Ed25519', 'P-256'].map(other => `ML-DSA-44 + ${other}`),
    ...[
      'RSA-3072 PSS',
      'RSA-3072',
      'RSA-4096 PSS',
      'RSA-4096',
      'P-256',
      'P-384',
      'brainpoolP256r1',
      'Ed25519',
    ].map(other => `ML-DSA-65 + ${other}`),
    ...['P-384', 'brainpoolP384r1', 'Ed448', 'RSA-3072 PSS', 'RSA-4096 PSS', 'P-521'].map(
      other => `ML-DSA-87 + ${other}`,
    ),
  ]),
  // ETSI EN 319 412-5 and RFC 3739.
  ...series('0.4.0.1862.1', 1, [
    'EU qualified certificate',
    'Limit on transactions',
    'Years of retention',
    'Key in a qualified device',
    'Disclosure statements',
    'Type',
    'Legislation',
  ]),
  ...series('0.4.0.1862.1.6', 1, ['Electronic signature', 'Electronic seal', 'Website authentication']),
  ...series('0.4.0.194121.1', 1, ['Natural person', 'Legal person']),
  ...series('0.4.0.19495', 2, ['Payment services (PSD2)']),
  ...series('1.3.6.1.5.5.7.11', 1, ['QC syntax v1', 'QC syntax v2']),
  // CA/Browser Forum
  ...series('2.23.140.1', 1, ['Extended validation', '', 'Extended validation for code']),
  ...series('2.23.140.1.2', 1, ['Domain validated', 'Organization validated', 'Individual validated']),
  ...series(`${MICROSOFT}.10.3`, 12, ['Microsoft Document Signing', 'Microsoft Lifetime Signing']),
  ...series(`${MICROSOFT}.20.2`, 1, ['Microsoft Enrollment Agent']),
  ...series(`${MICROSOFT}.21`, 20, ['Microsoft Client Information']),
  ...series(`${MICROSOFT}.13.2`, 1, [
    'Microsoft Enrollment Value',
    'Microsoft Key Provider',
    'Microsoft OS Version',
  ]),
  ...series(`${MICROSOFT}.2.1`, 4, ['Authenticode data']),
  ...series('1.3.6.1.4.1.11129.2.4', 4, ['Precertificate signing']),
  ...series('2.16.840.1.113894.746875.1', 1, ['Java trusted key usage']),
];

let names: OidNames | undefined;

export function displayOids(): OidNames {
  return (names ??= standardOids().with(NAMES));
}

/** "serverAuth (1.3.6.1.5.5.7.3.1)", or the numbers alone. */
export function describeOid(oid: string): string {
  const entry = displayOids().entry(oid);
  return entry ? `${entry.long} (${oid})` : oid;
}

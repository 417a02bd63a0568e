import { remembered } from '../base/remembered';
import { letters, nearestOf } from '../base/wording';

/** What other programs, the RFCs and everyday speech call the things that OpenSSL has its own words for. */
const OTHER_NAMES: readonly (readonly [openssl: readonly string[], others: string])[] = [
  [['emailAddress', 'email'], 'e email mail emailaddress rfc822 rfc822name'],
  [['C', 'countryName'], 'country countrycode'],
  [['ST', 'stateOrProvinceName'], 's state province statename provincename stateorprovince'],
  [['L', 'localityName'], 'city town locality location cityname'],
  [['O', 'organizationName'], 'org organization organisation company companyname'],
  [
    ['OU', 'organizationalUnitName'],
    'unit orgunit department organizationunit organizationalunit organisationalunit',
  ],
  [['CN', 'commonName'], 'fqdn host hostname'],
  [['postalCode'], 'zip zipcode postcode'],
  [['DNS'], 'dnsname domain fqdn host hostname'],
  [['IP'], 'ipaddr ipaddress ipv4 ipv6'],
  [['URI'], 'url uniformresourceidentifier'],
  [['RID'], 'registeredid'],
  [['subjectAltName'], 'san sans altname altnames'],
  [['extendedKeyUsage'], 'eku enhancedkeyusage'],
  [['subjectKeyIdentifier'], 'ski skid subjectkeyid'],
  [['authorityKeyIdentifier'], 'aki akid authoritykeyid'],
  [['authorityInfoAccess'], 'aia'],
  [['crlDistributionPoints'], 'cdp crldp'],
  [['keyCertSign'], 'certsign certificatesign certificatesigning'],
  [['nonRepudiation'], 'contentcommitment'],
  [['emailProtection'], 'smime secureemail'],
  [['pathlen'], 'pathlenconstraint pathlength maxpathlen'],
  [['CA'], 'isca'],
  [['TRUE'], 'yes y t on 1'],
  [['FALSE'], 'no n f off 0'],
  [['supplied'], 'required mandatory'],
  [['hash'], 'keyid sha1'],
  [['keyid'], 'hash'],
  [['status_request'], 'muststaple ocspmuststaple'],
  [['copy'], 'yes true on 1'],
  [['none'], 'no false off 0'],
  [['sha256'], 'sha sha2 sha2256'],
  [['sha3-256'], 'sha3'],
  [['TLSv1'], 'tlsv10 tls10 tls1 10 1'],
  [['TLSv1.1'], '11'],
  [['TLSv1.2'], '12'],
  [['TLSv1.3'], '13'],
  [['CipherString'], 'ciphers cipherlist sslciphers sslciphersuite'],
  [['UnsafeLegacyServerConnect'], 'legacyserverconnect ssloplegacyserverconnect'],
  [['UnsafeLegacyRenegotiation'], 'legacyrenegotiation sslopallowunsafelegacyrenegotiation'],
  [['X25519'], 'curve25519'],
  [['UTF8String'], 'string text'],
  [['OID'], 'objectidentifier'],
];

const ownNamesFor = remembered(plain =>
  OTHER_NAMES.filter(([, others]) => others.split(' ').includes(plain)).flatMap(([own]) => own),
);

/**
 * The `known` words that the author of `word` most likely meant: by its meaning, then by its spelling, then as the start
 * of one. A `rare` word is taken only where it is nearer than any known one.
 */
export function meantBy(word: string, known: readonly string[], rare: readonly string[] = []): string[] {
  const plain = letters(word);
  const all = [...known, ...rare].filter(other => other !== word);
  const usual = (found: string[]) =>
    found.some(other => known.includes(other)) ? found.filter(other => known.includes(other)) : found;
  const named = ownNamesFor(plain);
  const ways = [
    () => known.filter(other => other !== word && letters(other) === plain),
    () => usual(named.filter(other => all.includes(other))).slice(0, 1),
    () => usual(nearestOf(word, all)),
    () => known.filter(other => plain.length > 1 && other !== word && letters(other).startsWith(plain)),
    () => known.filter(other => other.length === 3 && word === other.charAt(0) + other.charAt(2)),
  ];
  for (const way of ways) {
    const found = way();
    if (found.length > 0) return [...new Set(found)].slice(0, 3);
  }
  return [];
}

import { standardOids } from '../../der/oids';
import { Tag } from '../../der/tags';
import type { ExtensionType } from '../../x509/extensions/type';
import { certificatePolicies } from '../../x509/extensions/certificate-policies';
import { crlDistributionPoints } from '../../x509/extensions/crl-distribution-points';
import { keyUsage } from '../../x509/extensions/key-usage';
import { precertificatePoison } from '../../x509/extensions/markers';
import { subjectAltName } from '../../x509/extensions/subject-alt-name';
import { attributeText } from '../../x509/name';
import { anyName } from '../lint/alt-names';
import { isMalformed } from '../purposes';
import {
  anywhere,
  type ClientRule,
  flaw,
  inPath,
  type Link,
  lintRule,
  ofCa,
  ofServer,
  pathFault,
  type ClientsByPlace,
} from './rule';

const NOT_MINDED = {};

/** Who refuses each extension when it is critical. */
const CRITICAL: Readonly<Record<string, ClientsByPlace>> = {
  basicConstraints: NOT_MINDED,
  keyUsage: NOT_MINDED,
  extendedKeyUsage: NOT_MINDED,
  subjectAltName: NOT_MINDED,
  nameConstraints: NOT_MINDED,
  authorityKeyIdentifier: inPath('all -nss -gnutls'),
  subjectKeyIdentifier: inPath('all -nss -gnutls'),
  authorityInfoAccess: inPath('chromium libssl go java rustls'),
  crlDistributionPoints: inPath('chromium firefox nss java'),
  issuerAltName: inPath('all -gnutls'),
  certificatePolicies: inPath('nss rustls'),
  inhibitAnyPolicy: inPath('nss rustls'),
  policyConstraints: inPath('nss gnutls rustls'),
  policyMappings: inPath('firefox nss gnutls rustls'),
  nsCertType: inPath('chromium gnutls go java rustls', 'chromium firefox gnutls go java rustls'),
  nsComment: inPath('all -nss'),
};

const critical = (fits: (name: string) => boolean) =>
  flaw(
    'critical-extension',
    'An extension that not every client knows is critical',
    'Issue it without "critical," on that one',
    ({ certificate }) =>
      certificate.extensions
        .filter(extension => extension.critical)
        .map(({ oid }) => standardOids().short(oid))
        .find(fits),
  );

const isBroken = ({ target }: Link, type: ExtensionType) =>
  target.extension(type) !== undefined && target.value(type) === undefined;

const malformed = (type: ExtensionType) =>
  flaw(
    'bad-extension',
    'An extension cannot be decoded',
    'Reissue it',
    link => isBroken(link, type) && standardOids().short(type.oid),
  );

/** curl takes a trusted certificate as it is, even one that OpenSSL cannot decode. */
const unreadable = (server: string, ca: string): ClientsByPlace => ({
  server,
  selfSigned: `${server} -curl`,
  ...ofCa(ca),
});

const MALFORMED: readonly (readonly [ExtensionType, ClientsByPlace])[] = [
  [subjectAltName, unreadable('all -nss -java', 'all -nss -java -firefox')],
  [keyUsage, unreadable('chromium firefox libssl go', 'chromium firefox libssl gnutls go')],
  [crlDistributionPoints, unreadable('libssl go rustls', 'libssl go rustls')],
  [certificatePolicies, anywhere('chromium go')],
];

/** What OpenSSL refuses, and no other row accounts for. */
const isOtherwiseMalformed = (link: Link) =>
  isMalformed(link.certificate) &&
  !MALFORMED.some(([type]) => isBroken(link, type)) &&
  link.target.value(keyUsage)?.length !== 0 &&
  !lintRule('duplicate-extension')(link);

/** Go lets "*" and "&" pass. */
const hasBadPrintable = ({ certificate: { subject } }: Link) =>
  subject.rdns
    .flat()
    .some(
      one => one.value.tag === Tag.printableString && /[^ A-Za-z\d'()+,./:=?*&-]/.test(attributeText(one)),
    );

const precertificate = flaw(
  'precertificate',
  'It is a precertificate, made only for Certificate Transparency logs',
  'Use the final certificate that the CA issued',
  ({ target }) => target.extension(precertificatePoison)?.critical,
);

export const STRUCTURE_RULES: readonly ClientRule[] = [
  ...Object.entries(CRITICAL).map(([name, byPlace]): ClientRule => [
    critical(other => other === name),
    byPlace,
  ]),
  [critical(name => !(name in CRITICAL) && name !== 'ct_precert_poison'), inPath('all')],
  [precertificate, inPath('all')],
  ...MALFORMED.map(([type, byPlace]): ClientRule => [malformed(type), byPlace]),
  [
    flaw('bad-extension', 'An extension is malformed', 'Reissue it', isOtherwiseMalformed),
    anywhere('all? libssl'),
  ],
  [
    lintRule('duplicate-extension', ({ certificate }) => isMalformed(certificate)),
    unreadable('all -nss', 'all -nss'),
  ],
  [
    lintRule('duplicate-extension', ({ certificate }) => !isMalformed(certificate)),
    anywhere('chromium gnutls go java'),
  ],
  [lintRule('duplicate-policy'), anywhere('chromium go')],
  [
    lintRule('empty-extension', (_, name) => name === 'subjectAltName'),
    { ...anywhere('chromium python'), selfSigned: 'chromium' },
  ],
  [
    flaw('dns-name-syntax', 'A DNS name is not ASCII', 'Write it with xn--', ({ target }) =>
      anyName('DNS', text => /\P{ASCII}/u.test(text))(target),
    ),
    ofServer('chromium go'),
  ],
  [lintRule('address-length'), ofServer('chromium go')],
  [lintRule('serial-not-positive', ({ certificate }) => certificate.serial < 0n), anywhere('go')],
  [
    lintRule('algorithm-mismatch'),
    { ...anywhere('all'), selfSigned: 'gnutls go java rustls', root: 'gnutls go java python rustls' },
  ],
  [
    lintRule('wrong-version'),
    {
      ...anywhere('chromium gnutls go java python rustls'),
      selfSigned: 'chromium gnutls go java rustls',
      root: 'chromium gnutls java python rustls',
    },
  ],
  [lintRule('unique-identifier'), anywhere('rustls')],
  [
    lintRule('empty-issuer'),
    {
      ...anywhere('firefox java python'),
      server: 'firefox java python curl',
      selfSigned: 'firefox java curl',
    },
  ],
  [lintRule('empty-subject'), { server: 'chromium java python', selfSigned: 'chromium' }],
  [lintRule('time-form'), { ...ofServer('chromium firefox libssl rustls'), ...ofCa('all?') }],
  [lintRule('der-length'), anywhere('chromium firefox nss go rustls')],
  [lintRule('der-boolean'), anywhere('chromium firefox go rustls')],
  [lintRule('der-default', (_, part) => part !== 'CA:FALSE'), anywhere('chromium')],
  [lintRule('der-integer'), anywhere('all?')],
  [lintRule('der-split-string'), anywhere('all?')],
  [lintRule('der-unused-bits'), anywhere('all?')],
  [lintRule('string-characters', hasBadPrintable), anywhere('chromium go')],
  [lintRule('string-characters', (_, part) => part.includes('UTF8')), anywhere('all?')],
  [pathFault('looks-self-signed'), { server: 'libssl nss' }],
];

import { sameBytes } from '../base/bytes';
import type { Location } from '../base/location';
import type { Warning } from '../base/problem';
import { wayOut } from '../base/ways-out';
import { count, firstFew, listOf, quote, visible } from '../base/wording';
import { describeKey, isSmallKey, type PublicKey } from '../crypto/public-key';
import { contentOf } from '../der/cursor';
import type { OidNames } from '../der/oids';
import { formatDate } from '../der/time';
import type { CertificateBody } from '../x509/certificate';
import type { Extension } from '../x509/extension';
import { saysCa } from '../x509/extensions/basic-constraints';
import { nameConstraints } from '../x509/extensions/name-constraints';
import { proxyCertInfo } from '../x509/extensions/proxy-cert-info';
import { subjectAltName } from '../x509/extensions/subject-alt-name';
import { findValue } from '../x509/extensions/type';
import { generalNameField } from '../x509/general-name';
import { AttributeOid, attributeText, garbledIn } from '../x509/name';
import { isSameName } from '../x509/name-hash';
import type { Request } from '../x509/request';
import type { Authority } from './authority';

const MOST_NAMES_LISTED = 8;

export interface Issuance {
  /** Absent when no config describes the CA. */
  readonly authority?: Authority;
  /** Undefined for a certificate that is its own issuer. */
  readonly issuer: CertificateBody | undefined;
  readonly request: Pick<Request, 'subject' | 'extensions'>;
  readonly certificate: CertificateBody;
  readonly oids: OidNames;
}

/** A message, and the key of the CA's section that it is about. */
type Caution = readonly [key: string, message: string, isObjection?: true];

/** The harm that OpenSSL would do here without a word. */
export function cautionsFor(issuance: Issuance): Warning[] {
  const { authority, certificate } = issuance;
  const cautions = [
    droppedNames,
    droppedFields,
    droppedExtensions,
    garbledNames,
    grantedAuthority,
    unfitIssuer,
    namesake,
    lifetime,
  ].flatMap(check => check(issuance));
  const located = ([key, message, isObjection]: Caution) => ({
    ...at(authority?.get(key)?.location ?? authority?.section.header, message),
    ...(isObjection && { isObjection }),
  });
  return [...cautions.map(located), ...weakKey(certificate.publicKey)];
}

function at(location: Location | undefined, message: string): Warning {
  return { message, ...(location && { location }) };
}

export function weakKey(key: PublicKey): Warning[] {
  return isSmallKey(key)
    ? [
        {
          message: `The key, ${describeKey(key)}, is too small for current verifiers. Use RSA of 2048 bits or P-256.`,
        },
      ]
    : [];
}

/** Keys that do not do what they appear to. */
export function idleKeys(authority: Authority): Warning[] {
  const preserve =
    authority.section.name === 'ca' ? undefined : authority.section.settings.get('preserve')?.value;
  const random = authority.get('rand_serial');
  const days = authority.get('default_days');
  return [
    ...(preserve && /^y/i.test(preserve.text)
      ? [
          at(
            preserve.location,
            'OpenSSL reads "preserve" only under [ca], so this line does nothing. Move it there.',
          ),
        ]
      : []),
    ...(days && /^\d+\D/.test(days.text)
      ? [
          at(
            days.location,
            `OpenSSL reads ${quote(days.text)} as ${count(parseInt(days.text), 'day')}. Write only the number of days.`,
          ),
        ]
      : []),
    ...(random && /^[nf0]/i.test(random.text)
      ? [
          at(
            random.location,
            'Any value of rand_serial turns random serials on. Remove the line to count instead.',
          ),
        ]
      : []),
  ];
}

function namesIn(extensions: readonly Extension[]): string[] {
  return (findValue(extensions, subjectAltName) ?? [])
    .map(generalNameField)
    .map(({ label, value }) => `${label}:${visible(value)}`);
}

function droppedNames({ request, certificate, authority }: Issuance): Caution[] {
  const kept = new Set(namesIn(certificate.extensions));
  const lost = namesIn(request.extensions).filter(name => !kept.has(name));
  if (lost.length === 0) return [];
  const fix =
    kept.size > 0
      ? 'The subjectAltName of the extension section takes their place.'
      : wayOut(authority ? 'copyNamesInConfig' : 'copyNames');
  return [
    [
      'copy_extensions',
      `The request asks for ${firstFew(lost, MOST_NAMES_LISTED)}, which the certificate will not have. ${fix}`,
    ],
  ];
}

function droppedFields({ request, certificate, authority, oids }: Issuance): Caution[] {
  const moved = new Set(namesIn(certificate.extensions));
  const kept = new Set(certificate.subject.rdns.flat().map(({ oid }) => oid));
  const lost = request.subject.rdns
    .flat()
    .filter(attribute => !kept.has(attribute.oid) && !moved.has(`Email:${attributeText(attribute)}`));
  if (lost.length === 0 || !authority) return [];
  const email = lost.some(({ oid }) => oid === AttributeOid.email)
    ? ', and an e-mail address only without "email_in_dn = no"'
    : '';
  const fields = listOf(
    lost.map(attribute => `${oids.long(attribute.oid)} ${quote(attributeText(attribute))}`),
    'and',
  );
  return [['policy', `The subject loses ${fields}. A field is kept only if the policy lists it${email}.`]];
}

const isAmong = (extensions: readonly Extension[], wanted: Extension) =>
  extensions.some(
    ({ oid, value }) => oid === wanted.oid && sameBytes(contentOf(value), contentOf(wanted.value)),
  );

function droppedExtensions({ request, certificate, oids }: Issuance): Caution[] {
  const lost = request.extensions.filter(
    extension => extension.oid !== subjectAltName.oid && !isAmong(certificate.extensions, extension),
  );
  if (lost.length === 0) return [];
  const names = listOf(
    lost.map(({ oid }) => oids.short(oid)),
    'and',
  );
  return [
    [
      'x509_extensions',
      `The requested ${names} will be left out or replaced. Check the certificate's extensions.`,
    ],
  ];
}

function garbledNames({ certificate }: Issuance): Caution[] {
  const [garbled] = (findValue(certificate.extensions, subjectAltName) ?? []).flatMap(
    name => (name.type === 'dirName' && garbledIn(name.name)) || [],
  );
  if (!garbled) return [];
  return [
    [
      'x509_extensions',
      `A dirName will read ${quote(attributeText(garbled))}, because there each byte is taken for a character, even with utf8. Keep to ASCII, or give the extension as ASN1:.`,
    ],
  ];
}

function grantedAuthority({ request, certificate, issuer }: Issuance): Caution[] {
  const copied = certificate.extensions.filter(extension => isAmong(request.extensions, extension));
  if (!issuer || !saysCa(copied)) return [];
  return [
    [
      'copy_extensions',
      `The request asks for CA:TRUE and gets it, so its holder can issue certificates for any name${findValue(certificate.extensions, nameConstraints) ? ' within its constraints' : ''}. Go on only if you mean to make a CA.`,
    ],
  ];
}

function unfitIssuer({ issuer, certificate }: Issuance): Caution[] {
  // RFC 3820 3.1: a user's own certificate issues a proxy.
  if (findValue(certificate.extensions, proxyCertInfo)) return [];
  if (!issuer || issuer.version < 3n || saysCa(issuer.extensions)) return [];
  return [
    [
      'certificate',
      "The CA's own certificate lacks CA:TRUE, so verifiers will refuse what it signs. Reissue it as a CA.",
      true,
    ],
  ];
}

function namesake({ issuer, certificate: { subject, extensions } }: Issuance): Caution[] {
  if (!issuer || !isSameName(subject, issuer.subject) || saysCa(extensions)) return [];
  return [
    [
      'policy',
      "The subject is the same as the CA's, so verifiers may take the certificate for self-signed and refuse it. Give it another common name.",
    ],
  ];
}

function lifetime({ issuer, certificate }: Issuance): Caution[] {
  const start = certificate.notBefore.date;
  const end = certificate.notAfter.date;
  const limit = issuer?.notAfter.date;
  if (start && end && end < start)
    return [
      [
        'default_enddate',
        'The certificate ends before it starts, so it will never be valid. Check the dates.',
        true,
      ],
    ];
  if (!start || !end || !limit || limit >= end) return [];
  if (limit < start)
    return [
      [
        'certificate',
        `The CA's certificate expired on ${formatDate(limit)}, so this one will not verify. Renew the CA.`,
        true,
      ],
    ];
  return [
    [
      'default_days',
      `The certificate outlives its CA, and will stop verifying on ${formatDate(limit)}. Shorten it, or renew the CA before then.`,
    ],
  ];
}

import { sameBytes } from '../base/bytes';
import type { Warning } from '../base/problem';
import { listOf, quote, visible } from '../base/wording';
import type { Digest } from '../crypto/digests';
import { contentOf } from '../der/cursor';
import type { OidNames } from '../der/oids';
import { formatDate } from '../der/time';
import type { CertificateBody } from '../x509/certificate';
import type { Extension } from '../x509/extension';
import { basicConstraints } from '../x509/extensions/basic-constraints';
import { subjectAltName } from '../x509/extensions/subject-alt-name';
import { findValue } from '../x509/extensions/type';
import { generalNameField } from '../x509/general-name';
import { AttributeOid, attributesOf, attributeText } from '../x509/name';
import type { Request } from '../x509/request';
import type { Authority } from './authority';

const SMALLEST_SAFE_RSA = 1n << 2047n;
const MOST_NAMES_LISTED = 8;

export interface Issuance {
  readonly authority: Authority;
  readonly issuer: CertificateBody;
  readonly request: Request;
  readonly certificate: CertificateBody;
  /** Undefined for a key whose digest is built in. */
  readonly digest: Digest | undefined;
  readonly oids: OidNames;
}

/** The harm that OpenSSL would do here without a word. */
export function cautionsFor(issuance: Issuance): Warning[] {
  return [
    droppedNames,
    droppedFields,
    droppedExtensions,
    grantedAuthority,
    unfitIssuer,
    lifetime,
    weakness,
    idleKeys,
  ].flatMap(check => check(issuance));
}

function at(authority: Authority, key: string, message: string): Warning[] {
  const location = authority.get(key)?.location ?? authority.section.header;
  return [{ message, ...(location && { location }) }];
}

function namesIn(extensions: readonly Extension[]): string[] {
  return (findValue(extensions, subjectAltName) ?? [])
    .map(generalNameField)
    .map(({ label, value }) => `${label}:${visible(value)}`);
}

function droppedNames({ request, certificate, authority }: Issuance): Warning[] {
  const kept = new Set(namesIn(certificate.extensions));
  const lost = namesIn(request.extensions).filter(name => !kept.has(name));
  if (lost.length === 0) return [];
  const shown =
    lost.length > MOST_NAMES_LISTED
      ? [...lost.slice(0, MOST_NAMES_LISTED), `${String(lost.length - MOST_NAMES_LISTED)} more`]
      : lost;
  const fix =
    kept.size > 0
      ? "The profile's own subjectAltName takes their place."
      : 'To keep requested names, set "copy_extensions = copy" in the CA\'s section.';
  return at(
    authority,
    'copy_extensions',
    `The request asks for ${listOf(shown, 'and')}, which the certificate will not have. ${fix}`,
  );
}

function droppedFields({ request, certificate, authority, oids }: Issuance): Warning[] {
  const lost = request.subject.rdns
    .flat()
    .filter(({ oid }) => attributesOf(certificate.subject, oid).length === 0);
  if (lost.length === 0) return [];
  const email = lost.some(({ oid }) => oid === AttributeOid.email);
  const fields = listOf(
    lost.map(attribute => `${oids.long(attribute.oid)} ${quote(attributeText(attribute))}`),
    'and',
  );
  return at(
    authority,
    'policy',
    `The subject loses ${fields}. A field is kept only if the policy lists it${email ? ', and an e-mail address only without "email_in_dn = no"' : ''}.`,
  );
}

function droppedExtensions({ request, certificate, authority, oids }: Issuance): Warning[] {
  const granted = (wanted: Extension) =>
    certificate.extensions.some(
      ({ oid, value }) => oid === wanted.oid && sameBytes(contentOf(value), contentOf(wanted.value)),
    );
  const lost = request.extensions.filter(
    extension => extension.oid !== subjectAltName.oid && !granted(extension),
  );
  if (lost.length === 0) return [];
  const names = listOf(
    lost.map(({ oid }) => oids.short(oid)),
    'and',
  );
  return at(
    authority,
    'x509_extensions',
    `The requested ${names} will be left out, or replaced by the profile's. Check the extensions.`,
  );
}

function grantedAuthority({ request, certificate, authority }: Issuance): Warning[] {
  const copied = certificate.extensions.filter(({ value }) =>
    request.extensions.some(requested => sameBytes(contentOf(requested.value), contentOf(value))),
  );
  if (!findValue(copied, basicConstraints)?.ca) return [];
  return at(
    authority,
    'copy_extensions',
    'The request asks for CA:TRUE and gets it, so its holder can issue certificates for any name. Sign only if you mean to make a CA.',
  );
}

function unfitIssuer({ issuer, authority }: Issuance): Warning[] {
  if (issuer.version < 3n || findValue(issuer.extensions, basicConstraints)?.ca) return [];
  return at(
    authority,
    'certificate',
    "The CA's own certificate lacks CA:TRUE, so verifiers will refuse what it signs. Reissue it as a CA.",
  );
}

function lifetime({ issuer, certificate, authority }: Issuance): Warning[] {
  const [start, end, limit] = [certificate.notBefore.date, certificate.notAfter.date, issuer.notAfter.date];
  if (!start || !end || !limit) return [];
  if (end < start)
    return at(
      authority,
      'default_enddate',
      'The certificate ends before it starts, so it will never be valid. Check the dates.',
    );
  if (limit < start)
    return at(
      authority,
      'certificate',
      `The CA's certificate expired on ${formatDate(limit)}, so this one will not verify. Renew the CA.`,
    );
  if (limit < end)
    return at(
      authority,
      'default_days',
      `The certificate outlives its CA, and will stop verifying on ${formatDate(limit)}. Shorten it, or renew the CA before then.`,
    );
  return [];
}

function weakness({ digest, certificate, authority }: Issuance): Warning[] {
  const { details } = certificate.publicKey;
  return [
    ...(digest?.broken
      ? at(
          authority,
          'default_md',
          `Signatures with ${digest.name} are refused by current verifiers. Use sha256.`,
        )
      : []),
    ...(details.type === 'rsa' && details.modulus < SMALLEST_SAFE_RSA
      ? [
          {
            message:
              "The request's RSA key is under 2048 bits, which current verifiers refuse. Ask for a new key.",
          },
        ]
      : []),
  ];
}

/** Keys that do not do what they appear to. */
function idleKeys({ authority }: Issuance): Warning[] {
  const misplaced =
    authority.section.name !== 'ca' &&
    /^y/i.test(authority.section.settings.get('preserve')?.value.text ?? '');
  const negated = /^[nf0]/i.test(authority.get('rand_serial')?.text ?? '');
  return [
    ...(misplaced
      ? at(
          authority,
          'preserve',
          'OpenSSL reads "preserve" only under [ca], so this line does nothing. Move it there.',
        )
      : []),
    ...(negated
      ? at(
          authority,
          'rand_serial',
          'Any value of rand_serial turns random serials on. Remove the line to count instead.',
        )
      : []),
  ];
}

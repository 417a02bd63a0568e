import { sameBytes } from '../base/bytes';
import type { CertificateBody } from '../x509/certificate';
import { subjectAltName } from '../x509/extensions/subject-alt-name';
import { findValue } from '../x509/extensions/type';
import { parseIpAddress } from '../x509/ip-address';
import { AttributeOid, attributesOf, attributeText } from '../x509/name';

// Whether a certificate is for a name, as OpenSSL's defaults have it (RFC 6125 6.4).

const lower = (text: string) => text.replace(/[A-Z]/g, letter => letter.toLowerCase());

/** The alternative names of one kind; or, when there are none, those of the subject. */
function candidates(
  { extensions, subject }: CertificateBody,
  type: 'DNS' | 'email',
  fallback: string,
): string[] {
  const names = (findValue(extensions, subjectAltName) ?? []).flatMap(name =>
    name.type === type ? [name.text] : [],
  );
  return names.length > 0 ? names : attributesOf(subject, fallback).map(attributeText);
}

/** One star, at the start or the end of the first of at least three labels. */
const WILDCARD =
  /^(?!xn--)(?:([a-z0-9][a-z0-9-]*)\*|\*((?:[a-z0-9-]*[a-z0-9])?))((?:\.[a-z0-9](?:[a-z0-9-]*[a-z0-9])?){2,})$/;

function matchesPattern(pattern: string, host: string): boolean {
  // A host that starts with a dot asks for any name under that domain.
  if (host.length > 1 && host.startsWith('.')) return pattern.endsWith(host);
  const [, before = '', after = '', domain] = WILDCARD.exec(pattern) ?? [];
  if (domain === undefined) return pattern === host;
  const whole = before + after === '';
  const middle = host.slice(before.length, host.length - after.length - domain.length);
  return (
    host.length >= pattern.length - 1 &&
    host.startsWith(before) &&
    host.endsWith(after + domain) &&
    (whole ? middle !== '' : !host.startsWith('xn--')) &&
    /^(\*|[a-z0-9-]*)$/.test(middle)
  );
}

export function matchesHost(certificate: CertificateBody, host: string): boolean {
  return candidates(certificate, 'DNS', AttributeOid.commonName).some(pattern =>
    matchesPattern(lower(pattern), lower(host)),
  );
}

/** Case matters before the "@" (RFC 5280 7.5). */
export function matchesEmail(certificate: CertificateBody, address: string): boolean {
  const folded = (text: string) => text.replace(/@[^@]*$/, lower);
  return candidates(certificate, 'email', AttributeOid.email).some(
    candidate => folded(candidate) === folded(address),
  );
}

export function matchesAddress({ extensions }: CertificateBody, address: Uint8Array): boolean {
  return (findValue(extensions, subjectAltName) ?? []).some(
    name => name.type === 'IP' && sameBytes(name.address, address),
  );
}

/** `name` is a host or an IP address. */
export function matchesServer(certificate: CertificateBody, name: string): boolean {
  const address = parseIpAddress(name);
  return address ? matchesAddress(certificate, address) : matchesHost(certificate, name);
}

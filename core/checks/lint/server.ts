import { count, quote } from '../../base/wording';
import { describeKey, KeyOid, type PublicKey } from '../../crypto/public-key';
import { DAY } from '../../der/time';
import type { CertificateBody } from '../../x509/certificate';
import { basicConstraints } from '../../x509/extensions/basic-constraints';
import { keyUsage } from '../../x509/extensions/key-usage';
import { matchesServer } from '../identity';
import { Usage } from '../purposes';
import { advice, type Rules, should, type LintTarget } from './rule';
import { hostInSubject } from './target';

// What makes a TLS client refuse a server, whoever its CA is.

const APPLE = "Apple's requirements for trusted certificates";

export const namesHost = ({ altNames }: LintTarget) =>
  altNames.some(({ type }) => type === 'DNS' || type === 'IP');

/** A real CA may have a host's name too, but then its usages or its pathlen show that it was made to issue. */
export function isMeantToServe(target: LintTarget): boolean {
  const { subject, purposes, value } = target;
  const usages = value(keyUsage) ?? [];
  if (namesHost(target))
    return !usages.includes(Usage.crls) || (target.seemsRoot && purposes?.includes('serverAuth') === true);
  return (
    hostInSubject(subject) !== undefined &&
    !usages.includes(Usage.certificates) &&
    value(basicConstraints)?.pathLength === undefined
  );
}

export const daysOf = ({ notBefore, notAfter }: CertificateBody) =>
  (Number(notAfter.date) - Number(notBefore.date)) / DAY;

export function isBrowserKey({ algorithm, details }: PublicKey): boolean {
  return (
    algorithm.oid === KeyOid.rsa ||
    (details.type === 'ec' && ['P-256', 'P-384'].includes(details.curve.nist ?? ''))
  );
}

export const SERVER_RULES = {
  'server-without-names': should(
    'RFC 9525 2',
    'It is for a server but lists no host in subjectAltName, and clients no longer read the common name',
    'Add "subjectAltName = DNS:…"',
    target => target.isServer && !namesHost(target),
  ),
  'common-name-not-listed': should(
    'RFC 9525 2',
    'The common name is not among the alternative names, so clients will refuse that host',
    'Add it to subjectAltName',
    target => {
      const { certificate, isServer, subject } = target;
      const host = isServer && namesHost(target) ? hostInSubject(subject) : undefined;
      if (!certificate || host === undefined) return false;
      return !matchesServer(certificate, host) && quote(host);
    },
  ),
  'server-is-ca': should(
    'RFC 5280 4.2.1.9',
    'It names a host but is a CA, which Firefox and rustls refuse from a server',
    'Issue it with "basicConstraints = CA:FALSE"',
    target => target.isCa && isMeantToServe(target),
  ),
  'no-server-auth': should(
    'RFC 5280 4.2.1.12',
    'It names a host, but its extendedKeyUsage has neither serverAuth nor clientAuth',
    'Add serverAuth',
    target =>
      !target.isCa &&
      namesHost(target) &&
      target.purposes?.every(purpose => purpose !== 'serverAuth' && purpose !== 'clientAuth'),
  ),
  'server-cannot-sign': should(
    'RFC 8446 4.4.2.2',
    "The server's keyUsage lacks digitalSignature, which TLS 1.3 needs",
    'Add it',
    ({ isServer, value }) => isServer && value(keyUsage)?.includes(Usage.sign) === false,
  ),
  'server-without-purposes': advice(
    APPLE,
    'The server has no extendedKeyUsage, which macOS and iOS require',
    'Add "extendedKeyUsage = serverAuth"',
    ({ certificate, isServer, purposes }) => certificate && isServer && !purposes,
  ),
  'server-life': advice(
    APPLE,
    'The server certificate lasts over 825 days, which macOS and iOS refuse even from a private CA',
    'Issue it for fewer days',
    ({ certificate, isServer }) =>
      certificate && isServer && daysOf(certificate) > 825 && count(Math.ceil(daysOf(certificate)), 'day'),
  ),
  'server-key-type': advice(
    'RFC 8446 9.1',
    'Not every browser can use this kind of key',
    'For a web site, use P-256, P-384 or RSA',
    ({ isServer, publicKey }) => isServer && publicKey && !isBrowserKey(publicKey) && describeKey(publicKey),
  ),
} satisfies Rules;

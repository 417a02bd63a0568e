import { contentOf } from '../../der/cursor';
import { standardOids } from '../../der/oids';
import { readString } from '../../der/strings';
import { Tag } from '../../der/tags';
import { type Extension, isEmptyExtension } from '../../x509/extension';
import { extensionType } from '../../x509/extensions';
import { authorityKeyIdentifier } from '../../x509/extensions/authority-key-identifier';
import { certificatePolicies } from '../../x509/extensions/certificate-policies';
import { crlDistributionPoints } from '../../x509/extensions/crl-distribution-points';
import { brokenNetworkIn, nameConstraints } from '../../x509/extensions/name-constraints';
import { policyMappings } from '../../x509/extensions/policy-mappings';
import { subjectKeyIdentifier } from '../../x509/extensions/subject-key-identifier';
import { must, type Rules, should, type LintTarget } from './rule';

const ANY_POLICY = '2.5.29.32.0';
const nameOf = ({ oid }: Extension) => standardOids().short(oid);

/** Finds the first of the extensions with these names for which `isWrong` holds. */
function among(names: string, isWrong: (extension: Extension, target: LintTarget) => boolean) {
  const wanted = new Set(names.split(' '));
  return (target: LintTarget) =>
    target.extensions
      .filter(extension => wanted.has(nameOf(extension)) && isWrong(extension, target))
      .map(nameOf)[0];
}

export function firstRepeated<Item>(items: readonly Item[]): Item | undefined {
  const seen = new Set<Item>();
  return items.find(item => seen.size === seen.add(item).size);
}

export const EXTENSION_RULES = {
  'duplicate-extension': must('RFC 5280 4.2', 'An extension is there twice', 'Keep one', ({ extensions }) =>
    firstRepeated(extensions.map(nameOf)),
  ),
  'empty-extension': must(
    'RFC 5280 4.2.1',
    'An extension that must list something is empty',
    'Fill it, or leave it out',
    target =>
      among(
        'subjectAltName issuerAltName extendedKeyUsage certificatePolicies policyMappings policyConstraints nameConstraints crlDistributionPoints freshestCRL authorityInfoAccess subjectInfoAccess issuingDistributionPoint',
        isEmptyExtension,
      )(target) ??
      among('keyUsage', ({ value }) =>
        contentOf(value)
          .subarray(3)
          .every(byte => byte === 0),
      )(target),
  ),
  'must-be-critical': must(
    'RFC 5280 4.2.1.10, 4.2.1.11, 4.2.1.14, 5.2.4',
    'A constraint is not critical, so a verifier may ignore it',
    'Start its value with "critical,"',
    among(
      'nameConstraints policyConstraints inhibitAnyPolicy deltaCRL',
      ({ critical }, { request }) => !critical && !request,
    ),
  ),
  'must-not-be-critical': must(
    'RFC 5280 4.2.1, 4.2.2, 5.2',
    'A purely informational extension is critical',
    'Remove "critical," from it',
    among(
      'authorityKeyIdentifier subjectKeyIdentifier authorityInfoAccess subjectInfoAccess freshestCRL subjectDirectoryAttributes crlNumber',
      ({ critical }) => critical,
    ),
  ),
  'needlessly-critical': should(
    'RFC 5280 4.2.1.6, 4.2.1.7, 4.2.1.13',
    'A list of names or addresses is critical',
    'Remove "critical," from it',
    among(
      'subjectAltName issuerAltName crlDistributionPoints',
      (extension, { subject }) =>
        extension.critical && (nameOf(extension) !== 'subjectAltName' || subject?.rdns.length !== 0),
    ),
  ),
  'unknown-critical': should(
    'RFC 5280 4.2',
    'An extension that is not widely known is critical, so most verifiers will refuse the certificate or CRL',
    'Remove "critical," unless all that read it know the extension',
    ({ extensions }) =>
      extensions.filter(({ oid, critical }) => critical && !extensionType(oid)).map(nameOf)[0],
  ),
  'no-authority-key-id': must(
    'RFC 5280 4.2.1.1',
    "It has no identifier of its issuer's key",
    'Add "authorityKeyIdentifier = keyid"',
    ({ certificate, seemsRoot, value }) =>
      certificate?.version === 3n && !seemsRoot && !value(authorityKeyIdentifier)?.keyId,
  ),
  'ca-without-key-id': must(
    'RFC 5280 4.2.1.2',
    'The CA has no subjectKeyIdentifier',
    'Add "subjectKeyIdentifier = hash"',
    ({ certificate, isCa, extension }) => certificate && isCa && !extension(subjectKeyIdentifier),
  ),
  'leaf-name-constraints': must(
    'RFC 5280 4.2.1.10',
    'It has name constraints but is not a CA',
    'Remove them',
    ({ certificate, isCa, extension }) => certificate && !isCa && extension(nameConstraints) !== undefined,
  ),
  'name-constraint-range': must(
    'RFC 5280 4.2.1.10',
    'A name constraint has a minimum or a maximum',
    'Remove it',
    ({ value }) => value(nameConstraints)?.some(({ hasRange }) => hasRange),
  ),
  'name-constraint-mask': must(
    'RFC 5280 4.2.1.10',
    'An IP constraint has no mask, or one with a gap in its ones, for which Chromium and Go refuse the CA',
    'Write a network as in CIDR, such as 192.0.2.0/255.255.255.0',
    ({ value }) => brokenNetworkIn(value(nameConstraints)),
  ),
  'duplicate-policy': must('RFC 5280 4.2.1.4', 'A policy is listed twice', 'Keep one', ({ value }) =>
    firstRepeated(value(certificatePolicies)?.map(({ oid }) => oid) ?? []),
  ),
  'any-policy-mapped': must(
    'RFC 5280 4.2.1.5',
    'A mapping leads to or from anyPolicy',
    'Map one named policy to another',
    ({ value }) => value(policyMappings)?.flat().includes(ANY_POLICY),
  ),
  'notice-text': must(
    'RFC 5280 4.2.1.4, RFC 6818 3',
    "A policy's notice is an IA5String, or is over 200 characters",
    'Write a shorter one, as explicitText = "UTF8:…"',
    ({ value }) =>
      value(certificatePolicies)
        ?.flatMap(({ qualifiers }) => qualifiers)
        .some(
          ({ notice }) =>
            notice?.text &&
            (notice.text.tag === Tag.ia5String || Array.from(readString(notice.text) ?? '').length > 200),
        ),
  ),
  'empty-distribution-point': must(
    'RFC 5280 4.2.1.13',
    'A CRL distribution point has neither a name nor an issuer',
    'Give it a fullname',
    ({ value }) => value(crlDistributionPoints)?.some(({ name, issuer }) => !name && !issuer),
  ),
} satisfies Rules;

import { sameBytes } from '../../base/bytes';
import { encodingOf } from '../../der/cursor';
import type { Certificate } from '../../x509/certificate';
import type { Crl } from '../../x509/crl';
import { saysCa } from '../../x509/extensions/basic-constraints';
import { crlDistributionPoints } from '../../x509/extensions/crl-distribution-points';
import type { PointName } from '../../x509/extensions/distribution-point';
import { issuingDistributionPoint } from '../../x509/extensions/issuing-distribution-point';
import { findValue } from '../../x509/extensions/type';
import type { GeneralName } from '../../x509/general-name';
import { makeName, type Name } from '../../x509/name';
import { isSameName } from '../../x509/name-hash';

// Which CRLs speak for a certificate, and about which reasons (RFC 5280 6.3.3 b and d).

export const ALL_REASONS = [1, 2, 3, 4, 5, 6, 7, 8];

export const directoryNames = (names: readonly GeneralName[] = []) =>
  names.flatMap(name => (name.type === 'dirName' ? [name.name] : []));

/** The names under which its CRLs may be issued. */
export function crlIssuersOf({ issuer, extensions }: Certificate): Name[] {
  return [
    issuer,
    ...(findValue(extensions, crlDistributionPoints) ?? []).flatMap(point => directoryNames(point.issuer)),
  ];
}

function isSameGeneralName(one: GeneralName, other: GeneralName): boolean {
  return one.type === 'dirName' && other.type === 'dirName'
    ? isSameName(one.name, other.name)
    : sameBytes(encodingOf(one.element), encodingOf(other.element));
}

const asGeneralName = (name: Name): GeneralName => ({ element: name.element, type: 'dirName', name });

function spelledOut(name: PointName, crlIssuer: Name): readonly GeneralName[] {
  return 'full' in name ? name.full : [asGeneralName(makeName([...crlIssuer.rdns, name.relative]))];
}

/** Empty when the CRL is not about the certificate. */
export function reasonsCovered(crl: Crl, certificate: Certificate, extended: boolean): number[] {
  const scope = findValue(crl.extensions, issuingDistributionPoint);
  const isCa = saysCa(certificate.extensions);
  const isUnreadable = !scope && crl.extensions.some(({ oid }) => oid === issuingDistributionPoint.oid);
  if (
    isUnreadable ||
    (scope && (scope.attributes.length > 0 || (isCa ? scope.onlyUsers : scope.onlyAuthorities)))
  )
    return [];
  if (!extended && (scope?.indirect === true || scope?.reasons)) return [];
  // A CRL that no point names is taken to be at one that has the issuer's name.
  const unnamed = {
    name: { full: [asGeneralName(certificate.issuer)] },
    reasons: undefined,
    issuer: undefined,
  };
  const reasons = [...(findValue(certificate.extensions, crlDistributionPoints) ?? []), unnamed].flatMap(
    point => {
      const isByIssuer = point.issuer
        ? scope?.indirect === true && directoryNames(point.issuer).some(name => isSameName(name, crl.issuer))
        : isSameName(crl.issuer, certificate.issuer);
      const own = point.name ? spelledOut(point.name, crl.issuer) : (point.issuer ?? []);
      const isAtPoint =
        !scope?.name ||
        spelledOut(scope.name, crl.issuer).some(name => own.some(other => isSameGeneralName(name, other)));
      return isByIssuer && isAtPoint ? (point.reasons ?? ALL_REASONS) : [];
    },
  );
  return ALL_REASONS.filter(reason => reasons.includes(reason) && (scope?.reasons?.includes(reason) ?? true));
}

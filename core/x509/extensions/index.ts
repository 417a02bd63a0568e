import { asIdentifiers } from './as-identifiers';
import { authorityKeyIdentifier } from './authority-key-identifier';
import { basicConstraints } from './basic-constraints';
import { certificatePolicies } from './certificate-policies';
import { crlDistributionPoints, freshestCrl } from './crl-distribution-points';
import { certificateIssuer, holdInstruction, invalidityDate, reasonCode } from './crl-entry';
import { crlNumber, deltaCrlIndicator } from './crl-numbers';
import { acceptableResponses, extendedKeyUsage } from './extended-key-usage';
import { authorityInfoAccess, subjectInfoAccess } from './information-access';
import { inhibitAnyPolicy } from './inhibit-any-policy';
import { ipAddressBlocks } from './ip-address-blocks';
import { issuerAltName } from './issuer-alt-name';
import { issuingDistributionPoint } from './issuing-distribution-point';
import { keyUsage } from './key-usage';
import { ocspNoCheck, precertificatePoison } from './markers';
import { microsoftExtensions } from './microsoft';
import { nameConstraints } from './name-constraints';
import { netscapeExtensions } from './netscape';
import { policyConstraints } from './policy-constraints';
import { policyMappings } from './policy-mappings';
import { privateKeyUsagePeriod } from './private-key-usage-period';
import { privilegeExtensions } from './privileges';
import { proxyCertInfo } from './proxy-cert-info';
import { qualifiedStatements } from './qualified-statements';
import { ocspTimestamps, signedCertificateTimestamps } from './signed-certificate-timestamps';
import { issuerSignTool, subjectSignTool } from './signing-tools';
import { strongExtranet } from './strong-extranet';
import { subjectAltName } from './subject-alt-name';
import { subjectDirectoryAttributes } from './subject-directory-attributes';
import { subjectKeyIdentifier } from './subject-key-identifier';
import { tlsFeature } from './tls-feature';
import type { ExtensionType } from './type';

/** Completion offers them in this order. */
export const EXTENSION_TYPES: readonly ExtensionType[] = [
  basicConstraints,
  keyUsage,
  extendedKeyUsage,
  subjectAltName,
  subjectKeyIdentifier,
  authorityKeyIdentifier,
  authorityInfoAccess,
  crlDistributionPoints,
  certificatePolicies,
  nameConstraints,
  issuerAltName,
  subjectInfoAccess,
  freshestCrl,
  issuingDistributionPoint,
  policyConstraints,
  policyMappings,
  inhibitAnyPolicy,
  tlsFeature,
  ocspNoCheck,
  precertificatePoison,
  signedCertificateTimestamps,
  privateKeyUsagePeriod,
  proxyCertInfo,
  ipAddressBlocks,
  asIdentifiers,
  ...netscapeExtensions,
  subjectSignTool,
  issuerSignTool,
  strongExtranet,
  ...privilegeExtensions,
  subjectDirectoryAttributes,
  qualifiedStatements,
  ...microsoftExtensions,
  ocspTimestamps,
  acceptableResponses,
  crlNumber,
  deltaCrlIndicator,
  reasonCode,
  invalidityDate,
  holdInstruction,
  certificateIssuer,
];

export function extensionType(oid: string | undefined): ExtensionType | undefined {
  return EXTENSION_TYPES.find(type => type.oid === oid);
}

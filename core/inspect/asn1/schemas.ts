import { standardOids } from '../../der/oids';
import { type Piece, piecesIn } from '../../der/lenient';
import { Tag, TagClass } from '../../der/tags';
import { attempt } from '../../base/problem';
import { readOid } from '../../der/values';

// The field names of the standards' structures. A member is `name`, then `?tag` if it is optional, then `:Type`.
// A tag is a context number or a key of TAGS. `*Type` is a list of that type, `>Type` is a wrapper around one, and `@`
// is the type that the OID before it stands for.

const SIGNED = 'signatureAlgorithm:Algorithm signatureValue';
const OCSP_SEAL = 'signatureAlgorithm:Algorithm signature certs?0:>*Certificate';
const ATTRIBUTE = 'type values:*@';

const SCHEMAS: Readonly<Record<string, string>> = {
  Algorithm: 'algorithm parameters:@',
  Name: '*RelativeDistinguishedName',
  RelativeDistinguishedName: '*AttributeTypeAndValue',
  AttributeTypeAndValue: 'type value',
  Attribute: ATTRIBUTE,
  Extension: 'extnID critical?boolean extnValue:>@',
  Validity: 'notBefore notAfter',
  SubjectPublicKeyInfo: 'algorithm:Algorithm subjectPublicKey:>@',

  // RFC 5280, RFC 2986, RFC 5755
  Certificate: `tbsCertificate:TBSCertificate ${SIGNED}`,
  TBSCertificate:
    'version?0 serialNumber signature:Algorithm issuer:Name validity:Validity subject:Name subjectPublicKeyInfo:SubjectPublicKeyInfo issuerUniqueID?1 subjectUniqueID?2 extensions?3:>*Extension',
  CertificateList: `tbsCertList:TBSCertList ${SIGNED}`,
  TBSCertList:
    'version?integer signature:Algorithm issuer:Name thisUpdate nextUpdate?time revokedCertificates?sequence:*RevokedCertificate crlExtensions?0:>*Extension',
  RevokedCertificate: 'userCertificate revocationDate crlEntryExtensions:*Extension',
  CertificationRequest: `certificationRequestInfo:CertificationRequestInfo ${SIGNED}`,
  CertificationRequestInfo: 'version subject:Name subjectPKInfo:SubjectPublicKeyInfo attributes:*Attribute',
  AttributeCertificate: `acinfo:AttributeCertificateInfo ${SIGNED}`,
  AttributeCertificateInfo:
    'version holder:Holder issuer signature:Algorithm serialNumber attrCertValidityPeriod:Validity attributes:*Attribute issuerUniqueID?bits extensions:*Extension',
  Holder: 'baseCertificateID?0 entityName?1:*GeneralName objectDigestInfo?2',
  CertificatePair: 'issuedToThisCA?0:>Certificate issuedByThisCA?1:>Certificate',
  SignedPublicKeyAndChallenge: `publicKeyAndChallenge:PublicKeyAndChallenge ${SIGNED}`,
  PublicKeyAndChallenge: 'spki:SubjectPublicKeyInfo challenge',
  BasicConstraints: 'cA?boolean pathLenConstraint',
  AuthorityKeyIdentifier: 'keyIdentifier?0 authorityCertIssuer?1:*GeneralName authorityCertSerialNumber?2',
  AccessDescription: 'accessMethod accessLocation:GeneralName',
  DistributionPoint: 'distributionPoint?0:DistributionPointName reasons?1 cRLIssuer?2:*GeneralName',
  DistributionPointName: 'fullName?0:*GeneralName nameRelativeToCRLIssuer?1',
  IssuingDistributionPoint:
    'distributionPoint?0:DistributionPointName onlyContainsUserCerts?1 onlyContainsCACerts?2 onlySomeReasons?3 indirectCRL?4 onlyContainsAttributeCerts?5',
  PolicyInformation: 'policyIdentifier policyQualifiers:*PolicyQualifierInfo',
  PolicyQualifierInfo: 'policyQualifierId qualifier',
  PolicyMapping: 'issuerDomainPolicy subjectDomainPolicy',
  PolicyConstraints: 'requireExplicitPolicy?0 inhibitPolicyMapping?1',
  NameConstraints: 'permittedSubtrees?0:*GeneralSubtree excludedSubtrees?1:*GeneralSubtree',
  GeneralSubtree: 'base:GeneralName minimum?0 maximum?1',

  // RFC 5958, RFC 8017, RFC 5915, RFC 3279, RFC 8018
  PrivateKeyInfo:
    'version privateKeyAlgorithm:Algorithm privateKey:>@Private attributes?0:*Attribute publicKey?1',
  EncryptedPrivateKeyInfo: 'encryptionAlgorithm:Algorithm encryptedData',
  RSAPublicKey: 'modulus publicExponent',
  RSAPrivateKey:
    'version modulus publicExponent privateExponent prime1 prime2 exponent1 exponent2 coefficient otherPrimeInfos',
  ECPrivateKey: 'version privateKey parameters?0 publicKey?1',
  DSAPrivateKey: 'version p q g y x',
  DSAParameters: 'p q g',
  DHParameters: 'prime base privateValueLength',
  X942Parameters: 'p g q j?integer validationParms',
  ECParameters: 'version fieldID curve base order cofactor',
  PBEParameters: 'salt iterations',
  PBES2Parameters: 'keyDerivationFunc:Algorithm encryptionScheme:Algorithm',
  PBKDF2Parameters: 'salt iterationCount keyLength?integer prf:Algorithm',
  PSSParameters: 'hashAlgorithm?0:>Algorithm maskGenAlgorithm?1:>Algorithm saltLength?2 trailerField?3',

  // RFC 5652, RFC 7292
  ContentInfo: 'contentType content:>@',
  SignedData:
    'version digestAlgorithms:*Algorithm encapContentInfo:EncapsulatedContentInfo certificates?0:*Certificate crls?1:*CertificateList signerInfos:*SignerInfo',
  EncapsulatedContentInfo: 'eContentType eContent:>>@',
  SignerInfo:
    'version sid:IssuerAndSerialNumber digestAlgorithm:Algorithm signedAttrs?0:*Attribute signatureAlgorithm:Algorithm signature unsignedAttrs?1:*Attribute',
  IssuerAndSerialNumber: 'issuer:Name serialNumber',
  EnvelopedData:
    'version originatorInfo?0 recipientInfos:*RecipientInfo encryptedContentInfo:EncryptedContentInfo',
  RecipientInfo:
    'version rid?sequence:IssuerAndSerialNumber keyEncryptionAlgorithm?sequence:Algorithm encryptedKey?octets',
  EncryptedData: 'version encryptedContentInfo:EncryptedContentInfo',
  EncryptedContentInfo: 'contentType contentEncryptionAlgorithm:Algorithm encryptedContent',
  PFX: 'version authSafe:AuthenticatedSafe macData:MacData',
  AuthenticatedSafe: 'contentType content:>>*ContentInfo',
  MacData: 'mac:DigestInfo macSalt iterations',
  DigestInfo: 'digestAlgorithm:Algorithm digest',

  // RFC 6960, RFC 3161
  OCSPRequest: 'tbsRequest:TBSRequest optionalSignature:>Signature',
  TBSRequest: 'version?0 requestorName?1:>GeneralName requestList:*Request requestExtensions?2:>*Extension',
  Signature: OCSP_SEAL,
  Request: 'reqCert:CertID singleRequestExtensions:>*Extension',
  CertID: 'hashAlgorithm:Algorithm issuerNameHash issuerKeyHash serialNumber',
  OCSPResponse: 'responseStatus responseBytes:>ResponseBytes',
  ResponseBytes: 'responseType response:>@',
  BasicOCSPResponse: `tbsResponseData:ResponseData ${OCSP_SEAL}`,
  ResponseData:
    'version?0 byName?1:>Name byKey?2 producedAt responses:*SingleResponse responseExtensions?1:>*Extension',
  SingleResponse: 'certID:CertID certStatus thisUpdate nextUpdate?0 singleExtensions?1:>*Extension',
  TimeStampReq:
    'version messageImprint:MessageImprint reqPolicy?oid nonce?integer certReq?boolean extensions:*Extension',
  MessageImprint: 'hashAlgorithm:Algorithm hashedMessage',
  TimeStampResp: 'status:PKIStatusInfo timeStampToken:ContentInfo',
  PKIStatusInfo: 'status statusString?sequence failInfo',
  TSTInfo:
    'version policy messageImprint:MessageImprint serialNumber genTime accuracy?sequence ordering?boolean nonce?integer tsa?0:>GeneralName extensions:*Extension',
};

/** By OpenSSL's short name for the OID. */
const TYPES_BY_OID: Readonly<Record<string, string>> = {
  basicConstraints: 'BasicConstraints',
  authorityKeyIdentifier: 'AuthorityKeyIdentifier',
  subjectAltName: '*GeneralName',
  issuerAltName: '*GeneralName',
  certificateIssuer: '*GeneralName',
  extendedKeyUsage: '*KeyPurposeId',
  authorityInfoAccess: '*AccessDescription',
  subjectInfoAccess: '*AccessDescription',
  crlDistributionPoints: '*DistributionPoint',
  freshestCRL: '*DistributionPoint',
  issuingDistributionPoint: 'IssuingDistributionPoint',
  certificatePolicies: '*PolicyInformation',
  policyMappings: '*PolicyMapping',
  policyConstraints: 'PolicyConstraints',
  nameConstraints: 'NameConstraints',
  subjectDirectoryAttributes: '*Attribute',
  extReq: '*Extension',
  PBES2: 'PBES2Parameters',
  PBKDF2: 'PBKDF2Parameters',
  'PBE-SHA1-3DES': 'PBEParameters',
  'PBE-SHA1-RC2-40': 'PBEParameters',
  'RSASSA-PSS': 'PSSParameters',
  'pkcs7-signedData': 'SignedData',
  'pkcs7-envelopedData': 'EnvelopedData',
  'pkcs7-encryptedData': 'EncryptedData',
  'id-smime-ct-TSTInfo': 'TSTInfo',
  'id-smime-aa-timeStampToken': 'ContentInfo',
  nsCertSequence: '*Certificate',
  basicOCSPResponse: 'BasicOCSPResponse',
  rsaEncryption: 'RSAPublicKey',
  rsaEncryptionPrivate: 'RSAPrivateKey',
  'id-ecPublicKeyPrivate': 'ECPrivateKey',
};

const TAGS: Readonly<Record<string, readonly number[]>> = {
  boolean: [Tag.boolean],
  integer: [Tag.integer],
  bits: [Tag.bitString],
  octets: [Tag.octetString],
  oid: [Tag.oid],
  sequence: [Tag.sequence],
  time: [Tag.utcTime, Tag.generalizedTime],
};

const GENERAL_NAMES =
  'otherName rfc822Name dNSName x400Address directoryName ediPartyName uniformResourceIdentifier iPAddress registeredID'.split(
    ' ',
  );

export interface Naming {
  readonly name: string;
  readonly type: string;
}

const UNNAMED = { name: '', type: '' };

/** How the values inside one of `type` are named. `first` holds the first of them; a list's items all have one naming. */
export function namingIn(type: string, first: readonly Piece[]): (piece: Piece, place: number) => Naming {
  const schema = Object.hasOwn(SCHEMAS, type) ? (SCHEMAS[type] ?? '') : type;
  if (/^[*>]/.test(schema)) {
    const inner = schema.slice(1);
    return piece => chosen({ name: /^[*>]/.test(inner) ? '' : inner, type: inner }, piece);
  }
  if (schema === type) return () => UNNAMED;
  const members = schema.split(' ').map(member => /^(\w+)(?:\?(\w+))?(?::(.*))?/.exec(member) ?? []);
  let oid = '';
  const namings = first.map(piece => {
    const isAbsent = ([, , tag]: readonly (string | undefined)[] = []) =>
      tag !== undefined &&
      !(
        TAGS[tag]?.includes(piece.tag) ??
        ((piece.tag & 0xc0) === TagClass.context && piece.number === Number(tag))
      );
    while (isAbsent(members[0])) members.shift();
    const [, name = '', , inner = ''] = members.shift() ?? [];
    const resolved = inner.replace(
      /@(\w*)/,
      (_, variant: string) =>
        (Object.hasOwn(TYPES_BY_OID, oid + variant) ? TYPES_BY_OID[oid + variant] : '') ?? '',
    );
    const named = attempt(() => readOid(inner === 'Algorithm' ? (piecesIn(piece, 1)[0] ?? piece) : piece));
    if (typeof named === 'string') oid = standardOids().short(named);
    return chosen({ name, type: resolved }, piece);
  });
  return (_, place) => namings[place] ?? UNNAMED;
}

/** A GeneralName is a choice, which its tag makes. */
function chosen(naming: Naming, { number }: Piece): Naming {
  if (naming.type !== 'GeneralName') return naming;
  return {
    name: GENERAL_NAMES[number] ?? '',
    type: number === 4 ? '>Name' : [1, 2, 6].includes(number) ? 'text' : '',
  };
}

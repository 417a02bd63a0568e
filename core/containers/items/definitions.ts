// The standards' structures, under the names that OpenSSL prints for them and for their fields.
//
// A field is its name, "?" if it is optional, and a type as ASN.1 writes it. Tags are implicit unless marked. A SEQUENCE
// has commas between its fields and a CHOICE has bars. A definition of one field is that field alone. "@Name" is the
// field that OPEN_FIELDS gives for the OID before it.

const EXTENSIONS = 'SEQUENCE OF X509_EXTENSION';
const ATTRIBUTES = 'SET OF X509_ATTRIBUTE';
const SIGNED = 'sig_alg X509_ALGOR, signature BIT_STRING';
const OCSP_SEAL = 'signatureAlgorithm X509_ALGOR, signature BIT_STRING, certs? [0] EXPLICIT SEQUENCE OF X509';
const PKCS7_SIGNERS = 'crl? [1] SET OF X509_CRL, signer_info SET OF PKCS7_SIGNER_INFO';

/** The ones that `-item` takes. */
export const STRUCTURES: Readonly<Record<string, string>> = {
  ASN1_SEQUENCE_ANY: 'ASN1_SEQUENCE_ANY SEQUENCE OF ANY',
  ASN1_SET_ANY: 'ASN1_SET_ANY SET OF ANY',

  // RFC 5280 4.1 and 5.1, RFC 2986
  X509: `cert_info X509_CINF, ${SIGNED}`,
  X509_CINF: `version? [0] EXPLICIT INTEGER, serialNumber INTEGER, signature X509_ALGOR, issuer X509_NAME,
    validity X509_VAL, subject X509_NAME, key X509_PUBKEY, issuerUID? [1] BIT_STRING, subjectUID? [2] BIT_STRING,
    extensions? [3] EXPLICIT ${EXTENSIONS}`,
  X509_CRL: `crl X509_CRL_INFO, ${SIGNED}`,
  X509_CRL_INFO: `version? INTEGER, sig_alg X509_ALGOR, issuer X509_NAME, lastUpdate TIME, nextUpdate? TIME,
    revoked? SEQUENCE OF X509_REVOKED, extensions? [0] EXPLICIT ${EXTENSIONS}`,
  X509_REVOKED: `serialNumber INTEGER, revocationDate TIME, extensions? ${EXTENSIONS}`,
  X509_REQ: `req_info X509_REQ_INFO, ${SIGNED}`,
  X509_REQ_INFO: `version INTEGER, subject X509_NAME, pubkey X509_PUBKEY, attributes? [0] ${ATTRIBUTES}`,
  X509_ALGOR: 'algorithm OBJECT, parameter? ANY',
  X509_ALGORS: 'algorithms SEQUENCE OF X509_ALGOR',
  X509_ATTRIBUTE: 'object OBJECT, set SET OF ANY',
  X509_EXTENSION: 'object OBJECT, critical? BOOLEAN, value OCTET_STRING',
  X509_EXTENSIONS: `Extension ${EXTENSIONS}`,
  X509_NAME_ENTRY: 'object OBJECT, value PRINTABLE',
  X509_PUBKEY: 'algor X509_ALGOR, public_key BIT_STRING',
  X509_VAL: 'notBefore TIME, notAfter TIME',

  // OpenSSL's trust settings, and Netscape's forms
  X509_CERT_AUX: `trust? SEQUENCE OF OBJECT, reject? [0] SEQUENCE OF OBJECT, alias? UTF8STRING, keyid? OCTET_STRING,
    other? [1] SEQUENCE OF X509_ALGOR`,
  NETSCAPE_CERT_SEQUENCE: 'type OBJECT, certs? [0] EXPLICIT SEQUENCE OF X509',
  NETSCAPE_SPKI: 'spkac NETSCAPE_SPKAC, sig_algor X509_ALGOR, signature BIT_STRING',
  NETSCAPE_SPKAC: 'pubkey X509_PUBKEY, challenge IA5STRING',

  // RFC 5280 4.2 and 5.2
  GENERAL_NAMES: 'GeneralNames SEQUENCE OF GENERAL_NAME',
  GENERAL_NAME: `d.otherName [0] OTHERNAME | d.rfc822Name [1] IA5STRING | d.dNSName [2] IA5STRING
    | d.x400Address [3] SEQUENCE | d.directoryName [4] EXPLICIT X509_NAME | d.ediPartyName [5] EDIPARTYNAME
    | d.uniformResourceIdentifier [6] IA5STRING | d.iPAddress [7] OCTET_STRING | d.registeredID [8] OBJECT`,
  OTHERNAME: 'type_id OBJECT, value [0] EXPLICIT ANY',
  EDIPARTYNAME: 'nameAssigner? [0] EXPLICIT DIRECTORYSTRING, partyName [1] EXPLICIT DIRECTORYSTRING',
  AUTHORITY_KEYID: 'keyid? [0] OCTET_STRING, issuer? [1] SEQUENCE OF GENERAL_NAME, serial? [2] INTEGER',
  AUTHORITY_INFO_ACCESS: 'GeneralNames SEQUENCE OF ACCESS_DESCRIPTION',
  ACCESS_DESCRIPTION: 'method OBJECT, location GENERAL_NAME',
  BASIC_CONSTRAINTS: 'ca? FBOOLEAN, pathlen? INTEGER',
  EXTENDED_KEY_USAGE: 'EXTENDED_KEY_USAGE SEQUENCE OF OBJECT',
  PKEY_USAGE_PERIOD: 'notBefore? [0] GENERALIZEDTIME, notAfter? [1] GENERALIZEDTIME',
  NAME_CONSTRAINTS:
    'permittedSubtrees? [0] SEQUENCE OF GENERAL_SUBTREE, excludedSubtrees? [1] SEQUENCE OF GENERAL_SUBTREE',
  GENERAL_SUBTREE: 'base GENERAL_NAME, minimum? [0] INTEGER, maximum? [1] INTEGER',
  CERTIFICATEPOLICIES: 'CERTIFICATEPOLICIES SEQUENCE OF POLICYINFO',
  POLICYINFO: 'policyid OBJECT, qualifiers? SEQUENCE OF POLICYQUALINFO',
  POLICYQUALINFO: 'pqualid OBJECT, @Qualifier',
  USERNOTICE: 'noticeref? NOTICEREF, exptext? DISPLAYTEXT',
  NOTICEREF: 'organization DISPLAYTEXT, noticenos SEQUENCE OF INTEGER',
  POLICY_CONSTRAINTS: 'requireExplicitPolicy? [0] INTEGER, inhibitPolicyMapping? [1] INTEGER',
  POLICY_MAPPINGS: 'POLICY_MAPPINGS SEQUENCE OF POLICY_MAPPING',
  POLICY_MAPPING: 'issuerDomainPolicy OBJECT, subjectDomainPolicy OBJECT',
  CRL_DIST_POINTS: 'CRLDistributionPoints SEQUENCE OF DIST_POINT',
  DIST_POINT:
    'distpoint? [0] EXPLICIT DIST_POINT_NAME, reasons? [1] BIT_STRING, CRLissuer? [2] SEQUENCE OF GENERAL_NAME',
  DIST_POINT_NAME:
    'name.fullname [0] SEQUENCE OF GENERAL_NAME | name.relativename [1] SET OF X509_NAME_ENTRY',
  ISSUING_DIST_POINT: `distpoint? [0] EXPLICIT DIST_POINT_NAME, onlyuser? [1] FBOOLEAN, onlyCA? [2] FBOOLEAN,
    onlysomereasons? [3] BIT_STRING, indirectCRL? [4] FBOOLEAN, onlyattr? [5] FBOOLEAN`,

  // RFC 3779, RFC 3820, RFC 9215, and Thawte's Strong Extranet
  IPAddressFamily: 'addressFamily OCTET_STRING, ipAddressChoice IPAddressChoice',
  IPAddressChoice: 'u.inherit NULL | u.addressesOrRanges SEQUENCE OF IPAddressOrRange',
  IPAddressOrRange: 'u.addressPrefix BIT_STRING | u.addressRange IPAddressRange',
  IPAddressRange: 'min BIT_STRING, max BIT_STRING',
  ASIdentifiers: 'asnum? [0] EXPLICIT ASIdentifierChoice, rdi? [1] EXPLICIT ASIdentifierChoice',
  ASIdentifierChoice: 'u.inherit NULL | u.asIdsOrRanges SEQUENCE OF ASIdOrRange',
  ASIdOrRange: 'u.id INTEGER | u.range ASRange',
  ASRange: 'min INTEGER, max INTEGER',
  PROXY_CERT_INFO_EXTENSION: 'pcPathLengthConstraint? INTEGER, proxyPolicy PROXY_POLICY',
  PROXY_POLICY: 'policyLanguage OBJECT, policy? OCTET_STRING',
  ISSUER_SIGN_TOOL: 'signTool UTF8STRING, cATool UTF8STRING, signToolCert UTF8STRING, cAToolCert UTF8STRING',
  SXNET: 'version INTEGER, ids SEQUENCE OF SXNETID',
  SXNETID: 'zone INTEGER, user OCTET_STRING',

  // RFC 8017, RFC 3279, PKCS#3, RFC 5208, RFC 8018, RFC 7914
  RSAPublicKey: 'n BIGNUM, e BIGNUM',
  RSAPrivateKey: `version INT32, n BIGNUM, e BIGNUM, d BIGNUM, p BIGNUM, q BIGNUM, dmp1 BIGNUM, dmq1 BIGNUM,
    iqmp BIGNUM, prime_infos? SEQUENCE OF OtherPrimeInfo`,
  RSA_PSS_PARAMS: `hashAlgorithm? [0] EXPLICIT X509_ALGOR, maskGenAlgorithm? [1] EXPLICIT X509_ALGOR,
    saltLength? [2] EXPLICIT INTEGER, trailerField? [3] EXPLICIT INTEGER`,
  RSA_OAEP_PARAMS:
    'hashFunc? [0] EXPLICIT X509_ALGOR, maskGenFunc? [1] EXPLICIT X509_ALGOR, pSourceFunc? [2] EXPLICIT X509_ALGOR',
  ECPKPARAMETERS: 'value.named_curve OBJECT | value.parameters ECPARAMETERS | value.implicitlyCA NULL',
  ECPARAMETERS:
    'version INT32, fieldID FieldID, curve Curve, base OCTET_STRING, order INTEGER, cofactor? INTEGER',
  DHparams: 'params.p BIGNUM, params.g BIGNUM, length? ZINT32',
  PKCS8_PRIV_KEY_INFO: `version INTEGER, pkeyalg X509_ALGOR, pkey OCTET_STRING, attributes? [0] ${ATTRIBUTES}`,
  X509_SIG: 'algor X509_ALGOR, digest OCTET_STRING',
  PBEPARAM: 'salt OCTET_STRING, iter INTEGER',
  PBE2PARAM: 'keyfunc X509_ALGOR, encryption X509_ALGOR',
  PBKDF2PARAM: 'salt ANY, iter INTEGER, keylength? INTEGER, prf? X509_ALGOR',
  SCRYPT_PARAMS:
    'salt OCTET_STRING, costParameter INTEGER, blockSize INTEGER, parallelizationParameter INTEGER, keyLength? INTEGER',

  // RFC 2315
  PKCS7: 'type OBJECT, @Pkcs7Content',
  PKCS7_SIGNED: `version INTEGER, md_algs SET OF X509_ALGOR, contents PKCS7, cert? [0] SET OF X509, ${PKCS7_SIGNERS}`,
  PKCS7_ENVELOPE: 'version INTEGER, recipientinfo SET OF PKCS7_RECIP_INFO, enc_data PKCS7_ENC_CONTENT',
  PKCS7_SIGN_ENVELOPE: `version INTEGER, recipientinfo SET OF PKCS7_RECIP_INFO, md_algs SET OF X509_ALGOR,
    enc_data PKCS7_ENC_CONTENT, cert? [0] SET OF X509, ${PKCS7_SIGNERS}`,
  PKCS7_DIGEST: 'version INTEGER, md X509_ALGOR, contents PKCS7, digest OCTET_STRING',
  PKCS7_ENCRYPT: 'version INTEGER, enc_data PKCS7_ENC_CONTENT',
  PKCS7_ENC_CONTENT: 'content_type OBJECT, algorithm X509_ALGOR, enc_data? [0] OCTET_STRING',
  PKCS7_SIGNER_INFO: `version INTEGER, issuer_and_serial PKCS7_ISSUER_AND_SERIAL, digest_alg X509_ALGOR,
    auth_attr? [0] ${ATTRIBUTES}, digest_enc_alg X509_ALGOR, enc_digest OCTET_STRING, unauth_attr? [1] ${ATTRIBUTES}`,
  PKCS7_RECIP_INFO:
    'version INTEGER, issuer_and_serial PKCS7_ISSUER_AND_SERIAL, key_enc_algor X509_ALGOR, enc_key OCTET_STRING',
  PKCS7_ISSUER_AND_SERIAL: 'issuer X509_NAME, serial INTEGER',
  PKCS7_ATTR_SIGN: `PKCS7_ATTRIBUTES ${ATTRIBUTES}`,
  PKCS7_ATTR_VERIFY: `PKCS7_ATTRIBUTES ${ATTRIBUTES}`,

  // RFC 5652, RFC 2634 2.7
  CMS_ContentInfo: 'contentType OBJECT, @CmsContent',
  CMS_ReceiptRequest:
    'signedContentIdentifier OCTET_STRING, receiptsFrom ReceiptsFrom, receiptsTo SEQUENCE OF GENERAL_NAMES',

  // RFC 7292
  PKCS12: 'version INTEGER, authsafes PKCS7, mac? PKCS12_MAC_DATA',
  PKCS12_MAC_DATA: 'dinfo X509_SIG, salt OCTET_STRING, iter? INTEGER',
  PKCS12_AUTHSAFES: 'PKCS12_AUTHSAFES SEQUENCE OF PKCS7',
  PKCS12_SAFEBAGS: 'PKCS12_SAFEBAGS SEQUENCE OF PKCS12_SAFEBAG',
  PKCS12_SAFEBAG: `type OBJECT, @SafeBagValue, attrib? ${ATTRIBUTES}`,
  PKCS12_BAGS: 'type OBJECT, @BagValue',

  // RFC 6960
  OCSP_REQUEST: 'tbsRequest OCSP_REQINFO, optionalSignature? [0] EXPLICIT OCSP_SIGNATURE',
  OCSP_REQINFO: `version? [0] EXPLICIT INTEGER, requestorName? [1] EXPLICIT GENERAL_NAME,
    requestList SEQUENCE OF OCSP_ONEREQ, requestExtensions? [2] EXPLICIT ${EXTENSIONS}`,
  OCSP_ONEREQ: `reqCert OCSP_CERTID, singleRequestExtensions? [0] EXPLICIT ${EXTENSIONS}`,
  OCSP_CERTID:
    'hashAlgorithm X509_ALGOR, issuerNameHash OCTET_STRING, issuerKeyHash OCTET_STRING, serialNumber INTEGER',
  OCSP_SIGNATURE: OCSP_SEAL,
  OCSP_RESPONSE: 'responseStatus ENUMERATED, responseBytes? [0] EXPLICIT OCSP_RESPBYTES',
  OCSP_RESPBYTES: 'responseType OBJECT, response OCTET_STRING',
  OCSP_BASICRESP: `tbsResponseData OCSP_RESPDATA, ${OCSP_SEAL}`,
  OCSP_RESPDATA: `version? [0] EXPLICIT INTEGER, responderId OCSP_RESPID, producedAt GENERALIZEDTIME,
    responses SEQUENCE OF OCSP_SINGLERESP, responseExtensions? [1] EXPLICIT ${EXTENSIONS}`,
  OCSP_RESPID: 'value.byName [1] EXPLICIT X509_NAME | value.byKey [2] EXPLICIT OCTET_STRING',
  OCSP_SINGLERESP: `certId OCSP_CERTID, certStatus OCSP_CERTSTATUS, thisUpdate GENERALIZEDTIME,
    nextUpdate? [0] EXPLICIT GENERALIZEDTIME, singleExtensions? [1] EXPLICIT ${EXTENSIONS}`,
  OCSP_CERTSTATUS: 'value.good [0] NULL | value.revoked [1] OCSP_REVOKEDINFO | value.unknown [2] NULL',
  OCSP_REVOKEDINFO: 'revocationTime GENERALIZEDTIME, revocationReason? [0] EXPLICIT ENUMERATED',
  OCSP_CRLID:
    'crlUrl? [0] EXPLICIT IA5STRING, crlNum? [1] EXPLICIT INTEGER, crlTime? [2] EXPLICIT GENERALIZEDTIME',
  OCSP_SERVICELOC: 'issuer X509_NAME, locator? SEQUENCE OF ACCESS_DESCRIPTION',
};

const BY_NAME = 'd.issuerAndSerialNumber IssuerAndSerialNumber';
const BY_KEY = 'd.subjectKeyIdentifier [0] OCTET_STRING';
const CARRIED = 'certificates? [0] SET OF CertificateChoices, crls? [1] SET OF RevocationInfoChoice';
const RECIPIENTS = 'version INT32, originatorInfo? [0] OriginatorInfo, recipientInfos SET OF RecipientInfo';
const WRAPPED_KEY = 'keyEncryptionAlgorithm X509_ALGOR, encryptedKey OCTET_STRING';
const KEY_DETAILS = 'date? GENERALIZEDTIME, other? OtherKeyAttribute';
// OpenSSL 3.0 takes these attributes for algorithms, and gives both structures the tags of RFC 5652 9.1.
const MAC = 'authAttrs? [2] SET OF X509_ALGOR, mac OCTET_STRING, unauthAttrs? [3] SET OF X509_ALGOR';

/** Those that stand only inside others. Their names are never printed, and are the RFCs'. */
export const PARTS: Readonly<Record<string, string>> = {
  // RFC 8017 A.1.2, RFC 3279 2.3.5
  OtherPrimeInfo: 'r BIGNUM, d BIGNUM, t BIGNUM',
  FieldID: 'fieldType OBJECT, @FieldParameters',
  CharacteristicTwo: 'm INT32, type OBJECT, @BasisParameters',
  Pentanomial: 'k1 INT32, k2 INT32, k3 INT32',
  Curve: 'a OCTET_STRING, b OCTET_STRING, seed? BIT_STRING',

  // RFC 5652, RFC 5083, RFC 3274, RFC 2634
  SignedData: `version INT32, digestAlgorithms SET OF X509_ALGOR, encapContentInfo EncapsulatedContentInfo, ${CARRIED},
    signerInfos SET OF SignerInfo`,
  EnvelopedData: `${RECIPIENTS}, encryptedContentInfo EncryptedContentInfo, unprotectedAttrs? [1] ${ATTRIBUTES}`,
  DigestedData:
    'version INT32, digestAlgorithm X509_ALGOR, encapContentInfo EncapsulatedContentInfo, digest OCTET_STRING',
  EncryptedData: `version INT32, encryptedContentInfo EncryptedContentInfo, unprotectedAttrs? [1] ${ATTRIBUTES}`,
  AuthEnvelopedData: `${RECIPIENTS}, authEncryptedContentInfo EncryptedContentInfo, ${MAC}`,
  AuthenticatedData: `${RECIPIENTS}, macAlgorithm X509_ALGOR, digestAlgorithm [1] X509_ALGOR,
    encapContentInfo EncapsulatedContentInfo, ${MAC}`,
  CompressedData: 'version INT32, compressionAlgorithm X509_ALGOR, encapContentInfo EncapsulatedContentInfo',
  EncapsulatedContentInfo: 'eContentType OBJECT, eContent? [0] EXPLICIT OCTET_STRING',
  EncryptedContentInfo:
    'contentType OBJECT, contentEncryptionAlgorithm X509_ALGOR, encryptedContent? [0] OCTET_STRING',
  OriginatorInfo: CARRIED,
  CertificateChoices: `d.certificate X509 | d.extendedCertificate [0] SEQUENCE | d.v1AttrCert [1] SEQUENCE
    | d.v2AttrCert [2] SEQUENCE | d.other [3] OtherCertificateFormat`,
  OtherCertificateFormat: 'otherCertFormat OBJECT, otherCert? ANY',
  RevocationInfoChoice: 'd.crl X509_CRL | d.other [1] OtherRevocationInfoFormat',
  OtherRevocationInfoFormat: 'otherRevInfoFormat OBJECT, otherRevInfo? ANY',
  SignerInfo: `version INT32, sid SignerIdentifier, digestAlgorithm X509_ALGOR, signedAttrs? [0] ${ATTRIBUTES},
    signatureAlgorithm X509_ALGOR, signature OCTET_STRING, unsignedAttrs? [1] ${ATTRIBUTES}`,
  SignerIdentifier: `${BY_NAME} | ${BY_KEY}`,
  IssuerAndSerialNumber: 'issuer X509_NAME, serialNumber INTEGER',
  RecipientInfo: `d.ktri KeyTransRecipientInfo | d.kari [1] KeyAgreeRecipientInfo | d.kekri [2] KEKRecipientInfo
    | d.pwri [3] PasswordRecipientInfo | d.ori [4] OtherRecipientInfo`,
  KeyTransRecipientInfo: `version INT32, rid SignerIdentifier, ${WRAPPED_KEY}`,
  KeyAgreeRecipientInfo: `version INT32, originator [0] EXPLICIT OriginatorIdentifierOrKey, ukm? [1] EXPLICIT OCTET_STRING,
    keyEncryptionAlgorithm X509_ALGOR, recipientEncryptedKeys SEQUENCE OF RecipientEncryptedKey`,
  OriginatorIdentifierOrKey: `${BY_NAME} | ${BY_KEY} | d.originatorKey [1] OriginatorPublicKey`,
  OriginatorPublicKey: 'algorithm X509_ALGOR, publicKey BIT_STRING',
  RecipientEncryptedKey: 'rid KeyAgreeRecipientIdentifier, encryptedKey OCTET_STRING',
  KeyAgreeRecipientIdentifier: `${BY_NAME} | d.rKeyId [0] RecipientKeyIdentifier`,
  RecipientKeyIdentifier: `subjectKeyIdentifier OCTET_STRING, ${KEY_DETAILS}`,
  KEKRecipientInfo: `version INT32, kekid KEKIdentifier, ${WRAPPED_KEY}`,
  KEKIdentifier: `keyIdentifier OCTET_STRING, ${KEY_DETAILS}`,
  OtherKeyAttribute: 'keyAttrId OBJECT, keyAttr? ANY',
  PasswordRecipientInfo: `version INT32, keyDerivationAlgorithm? [0] X509_ALGOR, ${WRAPPED_KEY}`,
  OtherRecipientInfo: 'oriType OBJECT, oriValue? ANY',
  ReceiptsFrom: 'd.allOrFirstTier [0] INT32 | d.receiptList [1] SEQUENCE OF GENERAL_NAMES',
};

/** By the short name of the OID, or "other". */
export const OPEN_FIELDS: Readonly<Record<string, Readonly<Record<string, string> & { other: string }>>> = {
  Qualifier: {
    'id-qt-cps': 'd.cpsuri IA5STRING',
    'id-qt-unotice': 'd.usernotice USERNOTICE',
    other: 'd.other ANY',
  },
  FieldParameters: {
    'prime-field': 'p.prime INTEGER',
    'characteristic-two-field': 'p.char_two CharacteristicTwo',
    other: 'p.other ANY',
  },
  BasisParameters: {
    onBasis: 'p.onBasis NULL',
    tpBasis: 'p.tpBasis INTEGER',
    ppBasis: 'p.ppBasis Pentanomial',
    other: 'p.other ANY',
  },
  Pkcs7Content: {
    'pkcs7-data': 'd.data? [0] EXPLICIT OCTET_STRING',
    'pkcs7-signedData': 'd.sign? [0] EXPLICIT PKCS7_SIGNED',
    'pkcs7-envelopedData': 'd.enveloped? [0] EXPLICIT PKCS7_ENVELOPE',
    'pkcs7-signedAndEnvelopedData': 'd.signed_and_enveloped? [0] EXPLICIT PKCS7_SIGN_ENVELOPE',
    'pkcs7-digestData': 'd.digest? [0] EXPLICIT PKCS7_DIGEST',
    'pkcs7-encryptedData': 'd.encrypted? [0] EXPLICIT PKCS7_ENCRYPT',
    other: 'd.other? [0] EXPLICIT ANY',
  },
  CmsContent: {
    'pkcs7-data': 'd.data [0] EXPLICIT OCTET_STRING',
    'pkcs7-signedData': 'd.signedData [0] EXPLICIT SignedData',
    'pkcs7-envelopedData': 'd.envelopedData [0] EXPLICIT EnvelopedData',
    'pkcs7-digestData': 'd.digestedData [0] EXPLICIT DigestedData',
    'pkcs7-encryptedData': 'd.encryptedData [0] EXPLICIT EncryptedData',
    'id-smime-ct-authEnvelopedData': 'd.authEnvelopedData [0] EXPLICIT AuthEnvelopedData',
    'id-smime-ct-authData': 'd.authenticatedData [0] EXPLICIT AuthenticatedData',
    'id-smime-ct-compressedData': 'd.compressedData [0] EXPLICIT CompressedData',
    other: 'd.other [0] EXPLICIT ANY',
  },
  SafeBagValue: {
    keyBag: 'value.keybag [0] EXPLICIT PKCS8_PRIV_KEY_INFO',
    pkcs8ShroudedKeyBag: 'value.shkeybag [0] EXPLICIT X509_SIG',
    safeContentsBag: 'value.safes [0] EXPLICIT SEQUENCE OF PKCS12_SAFEBAG',
    certBag: 'value.bag [0] EXPLICIT PKCS12_BAGS',
    crlBag: 'value.bag [0] EXPLICIT PKCS12_BAGS',
    secretBag: 'value.bag [0] EXPLICIT PKCS12_BAGS',
    other: 'value.other [0] EXPLICIT ANY',
  },
  BagValue: {
    x509Certificate: 'value.x509cert [0] EXPLICIT OCTET_STRING',
    x509Crl: 'value.x509crl [0] EXPLICIT OCTET_STRING',
    sdsiCertificate: 'value.sdsicert [0] EXPLICIT IA5STRING',
    other: 'value.other [0] EXPLICIT ANY',
  },
};

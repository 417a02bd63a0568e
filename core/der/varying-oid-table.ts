// Made by scripts/release-tables.ts. The rows of the table of OIDs that only some releases have, but for LATER_OIDS.
import type { Releases } from '../base/release';

export const VARYING_OID_TABLE: readonly (readonly [Releases, string])[] = [
  [
    ['1.1.1', '3.0'],
    `
1.3.6.1.5.5.7.1.4|ac-auditEntity
`,
  ],
  [
    ['1.1.1'],
    `
1.2.643.7.1.1.5.1.1|id-tc26-cipher-gostr3412-2015-magma-ctracpkm
1.2.643.7.1.1.5.1.2|id-tc26-cipher-gostr3412-2015-magma-ctracpkm-omac
1.2.643.7.1.1.5.2.1|id-tc26-cipher-gostr3412-2015-kuznyechik-ctracpkm
1.2.643.7.1.1.5.2.2|id-tc26-cipher-gostr3412-2015-kuznyechik-ctracpkm-omac
1.2.643.7.1.1.7.1.1|id-tc26-wrap-gostr3412-2015-magma-kexp15
1.2.643.7.1.1.7.2.1|id-tc26-wrap-gostr3412-2015-kuznyechik-kexp15
`,
  ],
  [
    ['3.0', '3.5', '4.0'],
    `
1.2.643.7.1.1.5.1.1|magma-ctr-acpkm
1.2.643.7.1.1.5.1.2|magma-ctr-acpkm-omac
1.2.643.7.1.1.5.2.1|kuznyechik-ctr-acpkm
1.2.643.7.1.1.5.2.2|kuznyechik-ctr-acpkm-omac
1.2.643.7.1.1.7.1.1|magma-kexp15
1.2.643.7.1.1.7.2.1|kuznyechik-kexp15
1.0.9797.3.4|GMAC|gmac
2.16.840.1.101.3.4.2.19|KMAC128|kmac128
2.16.840.1.101.3.4.2.20|KMAC256|kmac256
1.3.6.1.4.1.1722.12.2.1|BLAKE2BMAC|blake2bmac
1.3.6.1.4.1.1722.12.2.2|BLAKE2SMAC|blake2smac
1.2.156.10197.1.501|SM2-SM3|SM2-with-SM3
1.3.6.1.5.5.7.8.9|id-on-SmtpUTF8Mailbox|Smtp UTF8 Mailbox
1.3.6.1.5.5.7.8.5|id-on-xmppAddr|XmppAddr
1.3.6.1.5.5.7.8.7|id-on-dnsSRV|SRVName
1.3.6.1.5.5.7.8.8|id-on-NAIRealm|NAIRealm
1.3.6.1.5.5.7.3.29|cmcArchive|CMC Archive Server
1.3.6.1.5.5.7.3.30|id-kp-bgpsec-router|BGPsec Router
1.3.6.1.5.5.7.3.31|id-kp-BrandIndicatorforMessageIdentification|Brand Indicator for Message Identification
1.3.6.1.5.5.7.3.32|cmKGA|Certificate Management Key Generation Authority
1.3.6.1.5.5.7.4.17|id-it-caCerts
1.3.6.1.5.5.7.4.18|id-it-rootCaKeyUpdate
1.3.6.1.5.5.7.4.19|id-it-certReqTemplate
1.2.643.100.5|OGRNIP
1.2.643.100.113|classSignTool|Class of Signing Tool
1.2.643.100.113.1|classSignToolKC1|Class of Signing Tool KC1
1.2.643.100.113.2|classSignToolKC2|Class of Signing Tool KC2
1.2.643.100.113.3|classSignToolKC3|Class of Signing Tool KC3
1.2.643.100.113.4|classSignToolKB1|Class of Signing Tool KB1
1.2.643.100.113.5|classSignToolKB2|Class of Signing Tool KB2
1.2.643.100.113.6|classSignToolKA1|Class of Signing Tool KA1
1.2.840.113549.1.9.16.1.24|id-ct-routeOriginAuthz
1.2.840.113549.1.9.16.1.26|id-ct-rpkiManifest
1.2.840.113549.1.9.16.1.35|id-ct-rpkiGhostbusters
1.2.840.113549.1.9.16.1.36|id-ct-resourceTaggedAttest
1.3.6.1.5.5.7.14|id-cp
1.3.6.1.5.5.7.1.28|sbgp-ipAddrBlockv2
1.3.6.1.5.5.7.1.29|sbgp-autonomousSysNumv2
1.3.6.1.5.5.7.14.2|ipAddr-asNumber
1.3.6.1.5.5.7.14.3|ipAddr-asNumberv2
1.3.6.1.5.5.7.48.10|rpkiManifest|RPKI Manifest
1.3.6.1.5.5.7.48.11|signedObject|Signed Object
1.3.6.1.5.5.7.48.13|rpkiNotify|RPKI Notify
1.2.840.113549.1.9.16.1.47|id-ct-geofeedCSVwithCRLF
1.2.840.113549.1.9.16.1.48|id-ct-signedChecklist
`,
  ],
  [
    ['3.5', '4.0'],
    `
1.3.6.1.5.5.7.1.4|ac-auditIdentity|X509v3 Audit Identity
1.2.156.10197.1.104.8|SM4-GCM|sm4-gcm
1.2.156.10197.1.104.9|SM4-CCM|sm4-ccm
1.2.840.113549.1.9.16.1.49|id-ct-ASPA
1.3.6.1.5.5.7.0.50|id-mod-cmp2000-02
1.3.6.1.5.5.7.0.99|id-mod-cmp2021-88
1.3.6.1.5.5.7.0.100|id-mod-cmp2021-02
1.3.6.1.5.5.7.4.20|id-it-rootCaCert
1.3.6.1.5.5.7.4.21|id-it-certProfile
1.3.6.1.5.5.7.4.22|id-it-crlStatusList
1.3.6.1.5.5.7.4.23|id-it-crls
1.3.6.1.5.5.7.5.1.7|id-regCtrl-altCertTemplate
1.3.6.1.5.5.7.5.1.11|id-regCtrl-algId
1.3.6.1.5.5.7.5.1.12|id-regCtrl-rsaKeyLen
1.2.840.113549.1.9.16.2.44|id-aa-ets-attrCertificateRefs
1.2.840.113549.1.9.16.2.45|id-aa-ets-attrRevocationRefs
1.2.840.113549.1.9.52|id-aa-CMSAlgorithmProtection
0.4|itu-t-identified-organization
0.4.0|etsi
0.4.0.1733|electronic-signature-standard
0.4.0.1733.2|ess-attributes
0.4.0.1733.2.1|id-aa-ets-mimeType
0.4.0.1733.2.2|id-aa-ets-longTermValidation
0.4.0.1733.2.3|id-aa-ets-SignaturePolicyDocument
0.4.0.1733.2.4|id-aa-ets-archiveTimestampV3
0.4.0.1733.2.5|id-aa-ATSHashIndex
0.4.0.19122|cades
0.4.0.19122.1|cades-attributes
0.4.0.19122.1.1|id-aa-ets-signerAttrV2
0.4.0.19122.1.3|id-aa-ets-sigPolicyStore
0.4.0.19122.1.4|id-aa-ATSHashIndex-v2
0.4.0.19122.1.5|id-aa-ATSHashIndex-v3
0.4.0.19122.1.6|signedAssertion
1.2.840.113549.1.9.16.2.48|id-aa-ets-archiveTimestampV2
1.2.156.10197.1.401.3.1|hmacWithSM3
2.16.840.1.113894|oracle-organization|Oracle organization
2.16.840.1.113894.746875.1.1|oracle-jdk-trustedkeyusage|Trusted key usage (Oracle)
1.2.840.113549.1.9.16.1.50|id-ct-signedTAL
1.2.156.10197.1.104.10|SM4-XTS|sm4-xts
1.3.6.1.4.1.311.25.2.1|ms-ntds-obj-sid|Microsoft NTDS AD objectSid
1.3.6.1.4.1.311.25.2|ms-ntds-sec-ext|Microsoft NTDS CA Extension
1.3.6.1.4.1.311.21.7|ms-cert-templ|Microsoft certificate template
1.3.6.1.4.1.311.21.10|ms-app-policies|Microsoft Application Policies Extension
2.5.29.38|authorityAttributeIdentifier|X509v3 Authority Attribute Identifier
2.5.29.39|roleSpecCertIdentifier|X509v3 Role Specification Certificate Identifier
2.5.29.41|basicAttConstraints|X509v3 Basic Attribute Certificate Constraints
2.5.29.42|delegatedNameConstraints|X509v3 Delegated Name Constraints
2.5.29.43|timeSpecification|X509v3 Time Specification
2.5.29.48|attributeDescriptor|X509v3 Attribute Descriptor
2.5.29.49|userNotice|X509v3 User Notice
2.5.29.50|sOAIdentifier|X509v3 Source of Authority Identifier
2.5.29.52|acceptableCertPolicies|X509v3 Acceptable Certification Policies
2.5.29.57|acceptablePrivPolicies|X509v3 Acceptable Privilege Policies
2.5.29.61|indirectIssuer|X509v3 Indirect Issuer
2.5.29.62|noAssertion|X509v3 No Assertion
2.5.29.63|aAissuingDistributionPoint|X509v3 Attribute Authority Issuing Distribution Point
2.5.29.64|issuedOnBehalfOf|X509v3 Issued On Behalf Of
2.5.29.65|singleUse|X509v3 Single Use
2.5.29.66|groupAC|X509v3 Group Attribute Certificate
2.5.29.67|allowedAttributeAssignments|X509v3 Allowed Attribute Assignments
2.5.29.68|attributeMappings|X509v3 Attribute Mappings
2.5.29.69|holderNameConstraints|X509v3 Holder Name Constraints
2.5.29.70|authorizationValidation|X509v3 Authorization Validation
2.5.29.71|protRestrict|X509v3 Protocol Restriction
2.5.29.72|subjectAltPublicKeyInfo|X509v3 Subject Alternative Public Key Info
2.5.29.73|altSignatureAlgorithm|X509v3 Alternative Signature Algorithm
2.5.29.74|altSignatureValue|X509v3 Alternative Signature Value
2.5.29.75|associatedInformation|X509v3 Associated Information
1.2.840.113549.1.9.16.1.51|id-ct-rpkiSignedPrefixList
1.3.6.1.5.5.7.8.4|id-on-hardwareModuleName|Hardware Module Name
1.3.6.1.4.1.45605.1|id-kp-wisun-fan-device|Wi-SUN Alliance Field Area Network (FAN)
2.23.133|tcg|Trusted Computing Group
2.23.133.1|tcg-tcpaSpecVersion
2.23.133.2|tcg-attribute|Trusted Computing Group Attributes
2.23.133.3|tcg-protocol|Trusted Computing Group Protocols
2.23.133.4|tcg-algorithm|Trusted Computing Group Algorithms
2.23.133.5|tcg-platformClass|Trusted Computing Group Platform Classes
2.23.133.6|tcg-ce|Trusted Computing Group Certificate Extensions
2.23.133.8|tcg-kp|Trusted Computing Group Key Purposes
2.23.133.11|tcg-ca|Trusted Computing Group Certificate Policies
2.23.133.17|tcg-address|Trusted Computing Group Address Formats
2.23.133.18|tcg-registry|Trusted Computing Group Registry
2.23.133.19|tcg-traits|Trusted Computing Group Traits
2.23.133.5.1|tcg-common|Trusted Computing Group Common
2.23.133.5.1.1|tcg-at-platformManufacturerStr|TCG Platform Manufacturer String
2.23.133.5.1.2|tcg-at-platformManufacturerId|TCG Platform Manufacturer ID
2.23.133.5.1.3|tcg-at-platformConfigUri|TCG Platform Configuration URI
2.23.133.5.1.4|tcg-at-platformModel|TCG Platform Model
2.23.133.5.1.5|tcg-at-platformVersion|TCG Platform Version
2.23.133.5.1.6|tcg-at-platformSerial|TCG Platform Serial Number
2.23.133.5.1.7|tcg-at-platformConfiguration|TCG Platform Configuration
2.23.133.5.1.8|tcg-at-platformIdentifier|TCG Platform Identifier
2.23.133.2.1|tcg-at-tpmManufacturer|TPM Manufacturer
2.23.133.2.2|tcg-at-tpmModel|TPM Model
2.23.133.2.3|tcg-at-tpmVersion|TPM Version
2.23.133.2.10|tcg-at-securityQualities|Security Qualities
2.23.133.2.11|tcg-at-tpmProtectionProfile|TPM Protection Profile
2.23.133.2.12|tcg-at-tpmSecurityTarget|TPM Security Target
2.23.133.2.13|tcg-at-tbbProtectionProfile|TBB Protection Profile
2.23.133.2.14|tcg-at-tbbSecurityTarget|TBB Security Target
2.23.133.2.15|tcg-at-tpmIdLabel|TPM ID Label
2.23.133.2.16|tcg-at-tpmSpecification|TPM Specification
2.23.133.2.17|tcg-at-tcgPlatformSpecification|TPM Platform Specification
2.23.133.2.18|tcg-at-tpmSecurityAssertions|TPM Security Assertions
2.23.133.2.19|tcg-at-tbbSecurityAssertions|TBB Security Assertions
2.23.133.2.23|tcg-at-tcgCredentialSpecification|TCG Credential Specification
2.23.133.2.25|tcg-at-tcgCredentialType|TCG Credential Type
2.23.133.2.26|tcg-at-previousPlatformCertificates|TCG Previous Platform Certificates
2.23.133.2.27|tcg-at-tbbSecurityAssertions-v3|TCG TBB Security Assertions V3
2.23.133.2.28|tcg-at-cryptographicAnchors|TCG Cryptographic Anchors
2.23.133.5.1.7.1|tcg-at-platformConfiguration-v1|Platform Configuration Version 1
2.23.133.5.1.7.2|tcg-at-platformConfiguration-v2|Platform Configuration Version 2
2.23.133.5.1.7.3|tcg-at-platformConfiguration-v3|Platform Configuration Version 3
2.23.133.5.1.7.4|tcg-at-platformConfigUri-v3|Platform Configuration URI Version 3
2.23.133.4.1|tcg-algorithm-null|TCG NULL Algorithm
2.23.133.8.1|tcg-kp-EKCertificate|Endorsement Key Certificate
2.23.133.8.2|tcg-kp-PlatformAttributeCertificate|Platform Attribute Certificate
2.23.133.8.3|tcg-kp-AIKCertificate|Attestation Identity Key Certificate
2.23.133.8.4|tcg-kp-PlatformKeyCertificate|Platform Key Certificate
2.23.133.8.5|tcg-kp-DeltaPlatformAttributeCertificate|Delta Platform Attribute Certificate
2.23.133.8.6|tcg-kp-DeltaPlatformKeyCertificate|Delta Platform Key Certificate
2.23.133.8.7|tcg-kp-AdditionalPlatformAttributeCertificate|Additional Platform Attribute Certificate
2.23.133.8.8|tcg-kp-AdditionalPlatformKeyCertificate|Additional Platform Key Certificate
2.23.133.6.2|tcg-ce-relevantCredentials|Relevant Credentials
2.23.133.6.3|tcg-ce-relevantManifests|Relevant Manifests
2.23.133.6.4|tcg-ce-virtualPlatformAttestationService|Virtual Platform Attestation Service
2.23.133.6.5|tcg-ce-migrationControllerAttestationService|Migration Controller Attestation Service
2.23.133.6.6|tcg-ce-migrationControllerRegistrationService|Migration Controller Registration Service
2.23.133.6.7|tcg-ce-virtualPlatformBackupService|Virtual Platform Backup Service
2.23.133.3.1|tcg-prt-tpmIdProtocol|TCG TPM Protocol
2.23.133.17.1|tcg-address-ethernetmac|Ethernet MAC Address
2.23.133.17.2|tcg-address-wlanmac|WLAN MAC Address
2.23.133.17.3|tcg-address-bluetoothmac|Bluetooth MAC Address
2.23.133.18.3|tcg-registry-componentClass|TCG Component Class
2.23.133.18.3.1|tcg-registry-componentClass-tcg|Trusted Computed Group Registry
2.23.133.18.3.2|tcg-registry-componentClass-ietf|Internet Engineering Task Force Registry
2.23.133.18.3.3|tcg-registry-componentClass-dmtf|Distributed Management Task Force Registry
2.23.133.18.3.4|tcg-registry-componentClass-pcie|PCIE Component Class
2.23.133.18.3.5|tcg-registry-componentClass-disk|Disk Component Class
2.23.133.11.4|tcg-cap-verifiedPlatformCertificate|TCG Verified Platform Certificate CA Policy
2.23.133.19.1|tcg-tr-ID|TCG Trait Identifiers
2.23.133.19.2|tcg-tr-category|TCG Trait Categories
2.23.133.19.3|tcg-tr-registry|TCG Trait Registries
2.23.133.19.1.1|tcg-tr-ID-Boolean|Boolean Trait
2.23.133.19.1.2|tcg-tr-ID-CertificateIdentifier|Certificate Identifier Trait
2.23.133.19.1.3|tcg-tr-ID-CommonCriteria|Common Criteria Trait
2.23.133.19.1.4|tcg-tr-ID-componentClass|Component Class Trait
2.23.133.19.1.5|tcg-tr-ID-componentIdentifierV11|Component Identifier V1.1 Trait
2.23.133.19.1.6|tcg-tr-ID-FIPSLevel|FIPS Level Trait
2.23.133.19.1.7|tcg-tr-ID-ISO9000Level|ISO 9000 Level Trait
2.23.133.19.1.8|tcg-tr-ID-networkMAC|Network MAC Trait
2.23.133.19.1.9|tcg-tr-ID-OID|Object Identifier Trait
2.23.133.19.1.10|tcg-tr-ID-PEN|Private Enterprise Number Trait
2.23.133.19.1.11|tcg-tr-ID-platformFirmwareCapabilities|Platform Firmware Capabilities Trait
2.23.133.19.1.12|tcg-tr-ID-platformFirmwareSignatureVerification|Platform Firmware Signature Verification Trait
2.23.133.19.1.13|tcg-tr-ID-platformFirmwareUpdateCompliance|Platform Firmware Update Compliance Trait
2.23.133.19.1.14|tcg-tr-ID-platformHardwareCapabilities|Platform Hardware Capabilities Trait
2.23.133.19.1.15|tcg-tr-ID-RTM|Root of Trust for Measurement Trait
2.23.133.19.1.16|tcg-tr-ID-status|Attribute Status Trait
2.23.133.19.1.17|tcg-tr-ID-URI|Uniform Resource Identifier Trait
2.23.133.19.1.18|tcg-tr-ID-UTF8String|UTF8String Trait
2.23.133.19.1.19|tcg-tr-ID-IA5String|IA5String Trait
2.23.133.19.1.20|tcg-tr-ID-PEMCertString|PEM-Encoded Certificate String Trait
2.23.133.19.1.21|tcg-tr-ID-PublicKey|Public Key Trait
2.23.133.19.2.1|tcg-tr-cat-platformManufacturer|Platform Manufacturer Trait Category
2.23.133.19.2.2|tcg-tr-cat-platformModel|Platform Model Trait Category
2.23.133.19.2.3|tcg-tr-cat-platformVersion|Platform Version Trait Category
2.23.133.19.2.4|tcg-tr-cat-platformSerial|Platform Serial Trait Category
2.23.133.19.2.5|tcg-tr-cat-platformManufacturerIdentifier|Platform Manufacturer Identifier Trait Category
2.23.133.19.2.6|tcg-tr-cat-platformOwnership|Platform Ownership Trait Category
2.23.133.19.2.7|tcg-tr-cat-componentClass|Component Class Trait Category
2.23.133.19.2.8|tcg-tr-cat-componentManufacturer|Component Manufacturer Trait Category
2.23.133.19.2.9|tcg-tr-cat-componentModel|Component Model Trait Category
2.23.133.19.2.10|tcg-tr-cat-componentSerial|Component Serial Trait Category
2.23.133.19.2.11|tcg-tr-cat-componentStatus|Component Status Trait Category
2.23.133.19.2.12|tcg-tr-cat-componentLocation|Component Location Trait Category
2.23.133.19.2.13|tcg-tr-cat-componentRevision|Component Revision Trait Category
2.23.133.19.2.14|tcg-tr-cat-componentFieldReplaceable|Component Field Replaceable Trait Category
2.23.133.19.2.15|tcg-tr-cat-EKCertificate|EK Certificate Trait Category
2.23.133.19.2.16|tcg-tr-cat-IAKCertificate|IAK Certificate Trait Category
2.23.133.19.2.17|tcg-tr-cat-IDevIDCertificate|IDevID Certificate Trait Category
2.23.133.19.2.18|tcg-tr-cat-DICECertificate|DICE Certificate Trait Category
2.23.133.19.2.19|tcg-tr-cat-SPDMCertificate|SPDM Certificate Trait Category
2.23.133.19.2.20|tcg-tr-cat-PEMCertificate|PEM Certificate Trait Category
2.23.133.19.2.21|tcg-tr-cat-PlatformCertificate|Platform Certificate Trait Category
2.23.133.19.2.22|tcg-tr-cat-DeltaPlatformCertificate|Delta Platform Certificate Trait Category
2.23.133.19.2.23|tcg-tr-cat-RebasePlatformCertificate|Rebase Platform Certificate Trait Category
2.23.133.19.2.24|tcg-tr-cat-genericCertificate|Generic Certificate Trait Category
2.23.133.19.2.25|tcg-tr-cat-CommonCriteria|Common Criteria Trait Category
2.23.133.19.2.26|tcg-tr-cat-componentIdentifierV11|Component Identifier V1.1 Trait Category
2.23.133.19.2.27|tcg-tr-cat-FIPSLevel|FIPS Level Trait Category
2.23.133.19.2.28|tcg-tr-cat-ISO9000|ISO 9000 Trait Category
2.23.133.19.2.29|tcg-tr-cat-networkMAC|Network MAC Trait Category
2.23.133.19.2.30|tcg-tr-cat-attestationProtocol|Attestation Protocol Trait Category
2.23.133.19.2.31|tcg-tr-cat-PEN|Private Enterprise Number Trait Category
2.23.133.19.2.32|tcg-tr-cat-platformFirmwareCapabilities|Platform Firmware Capabilities Trait Category
2.23.133.19.2.33|tcg-tr-cat-platformHardwareCapabilities|Platform Hardware Capabilities Trait Category
2.23.133.19.2.34|tcg-tr-cat-platformFirmwareSignatureVerification|Platform Firmware Signature Verification Trait Category
2.23.133.19.2.35|tcg-tr-cat-platformFirmwareUpdateCompliance|Platform Firmware Update Compliance Trait Category
2.23.133.19.2.36|tcg-tr-cat-RTM|Root of Trust of Measurement Trait Category
2.23.133.19.2.37|tcg-tr-cat-PublicKey|Public Key Trait Category
2.16.840.1.101.3.4.3.32|id-hash-ml-dsa-44-with-sha512|HASH-ML-DSA-44-WITH-SHA512
2.16.840.1.101.3.4.3.33|id-hash-ml-dsa-65-with-sha512|HASH-ML-DSA-65-WITH-SHA512
2.16.840.1.101.3.4.3.34|id-hash-ml-dsa-87-with-sha512|HASH-ML-DSA-87-WITH-SHA512
2.16.840.1.101.3.4.3.35|id-hash-slh-dsa-sha2-128s-with-sha256|SLH-DSA-SHA2-128s-WITH-SHA256
2.16.840.1.101.3.4.3.36|id-hash-slh-dsa-sha2-128f-with-sha256|SLH-DSA-SHA2-128f-WITH-SHA256
2.16.840.1.101.3.4.3.37|id-hash-slh-dsa-sha2-192s-with-sha512|SLH-DSA-SHA2-192s-WITH-SHA512
2.16.840.1.101.3.4.3.38|id-hash-slh-dsa-sha2-192f-with-sha512|SLH-DSA-SHA2-192f-WITH-SHA512
2.16.840.1.101.3.4.3.39|id-hash-slh-dsa-sha2-256s-with-sha512|SLH-DSA-SHA2-256s-WITH-SHA512
2.16.840.1.101.3.4.3.40|id-hash-slh-dsa-sha2-256f-with-sha512|SLH-DSA-SHA2-256f-WITH-SHA512
2.16.840.1.101.3.4.3.41|id-hash-slh-dsa-shake-128s-with-shake128|SLH-DSA-SHAKE-128s-WITH-SHAKE128
2.16.840.1.101.3.4.3.42|id-hash-slh-dsa-shake-128f-with-shake128|SLH-DSA-SHAKE-128f-WITH-SHAKE128
2.16.840.1.101.3.4.3.43|id-hash-slh-dsa-shake-192s-with-shake256|SLH-DSA-SHAKE-192s-WITH-SHAKE256
2.16.840.1.101.3.4.3.44|id-hash-slh-dsa-shake-192f-with-shake256|SLH-DSA-SHAKE-192f-WITH-SHAKE256
2.16.840.1.101.3.4.3.45|id-hash-slh-dsa-shake-256s-with-shake256|SLH-DSA-SHAKE-256s-WITH-SHAKE256
2.16.840.1.101.3.4.3.46|id-hash-slh-dsa-shake-256f-with-shake256|SLH-DSA-SHAKE-256f-WITH-SHAKE256
`,
  ],
  [
    ['4.0'],
    `
1.2.840.113549.1.9.16.3.28|id-alg-hkdf-with-sha256|HKDF-SHA256
1.2.840.113549.1.9.16.3.29|id-alg-hkdf-with-sha384|HKDF-SHA384
1.2.840.113549.1.9.16.3.30|id-alg-hkdf-with-sha512|HKDF-SHA512
1.2.840.113549.1.9.16.13|id-smime-ori
1.2.840.113549.1.9.16.13.3|id-smime-ori-kem
1.2.840.113549.1.9.16.3.17|id-alg-hss-lms-hashsig
`,
  ],
];

import { wayOut } from '../../base/ways-out';
// OpenSSL's numbers and words for what can be wrong with a path, which scripts match on, and then the rule and the way out.

const REISSUE = 'It must be reissued';

const TABLE = {
  'not-checked': [
    1,
    'unspecified certificate verification error',
    'could not be checked in full, so it is not known to be valid',
    'Check it with another program',
  ],
  'search-limit': [
    1,
    'unspecified certificate verification error',
    'has so many possible chains that the search was given up',
    'Give only the CA certificates that it needs',
  ],
  'no-root': [
    2,
    'unable to get issuer certificate',
    'is trusted but is not a root, and its issuer is missing',
    wayOut('partialChain'),
  ],
  'no-crl': [
    3,
    'unable to get certificate CRL',
    'is covered by no CRL that was given, so its revocation was not checked',
    "Give its issuer's CRL",
  ],
  signature: [
    7,
    'certificate signature failure',
    "was not signed with its issuer's key (RFC 5280 6.1.3)",
    'It was changed, or it is from another CA of the same name',
  ],
  'crl-signature': [
    8,
    'CRL signature failure',
    'has a CRL whose signature is wrong (RFC 5280 6.3.3)',
    'Get a new copy of the CRL',
  ],
  'not-yet-valid': [9, 'certificate is not yet valid', 'is not valid yet', 'Wait, or check the clock'],
  expired: [10, 'certificate has expired', 'has expired', 'Renew it'],
  'crl-not-yet-valid': [11, 'CRL is not yet valid', 'has a CRL from the future', 'Check the clocks'],
  'crl-expired': [12, 'CRL has expired', 'has only a CRL that is out of date', 'Get the current one'],
  'bad-start': [
    13,
    "format error in certificate's notBefore field",
    'has a start that is no date in the form of RFC 5280 4.1.2.5',
    REISSUE,
  ],
  'bad-end': [
    14,
    "format error in certificate's notAfter field",
    'has an end that is no date in the form of RFC 5280 4.1.2.5',
    REISSUE,
  ],
  'self-signed': [
    18,
    'self-signed certificate',
    'is its own issuer, and is not trusted',
    'Trust it, or have a CA issue it',
  ],
  'looks-self-signed': [
    18,
    'self-signed certificate',
    "has the same name as its CA and does not identify the CA's key, so OpenSSL takes it for self-signed",
    'Reissue it with another subject',
  ],
  'untrusted-root': [
    19,
    'self-signed certificate in certificate chain',
    'is the root of the chain, and is not trusted',
    'If you know it to be right, add it to the trusted roots',
  ],
  'no-issuer': [
    20,
    'unable to get local issuer certificate',
    'has an issuer that was not found',
    'Add that certificate to the chain; if it is a root, trust it',
  ],
  'too-long': [
    22,
    'certificate chain too long',
    'is deeper in the chain than is allowed',
    'Raise -verify_depth',
  ],
  revoked: [23, 'certificate revoked', 'is listed in a CRL', 'Get a new certificate'],
  'path-length': [
    25,
    'path length constraint exceeded',
    'has more CAs under it than its pathlen allows (RFC 5280 4.2.1.9)',
    'Issue from a CA higher up, or reissue it with a larger pathlen',
  ],
  purpose: [
    26,
    'unsuitable certificate purpose',
    'has key usages that do not allow this purpose (RFC 5280 4.2.1.12)',
    'Issue it with the keyUsage and extendedKeyUsage that the purpose needs',
  ],
  rejected: [
    28,
    'certificate rejected',
    'is rejected for this purpose by trust settings, which hold for its name and key',
    `Use another CA, or ${wayOut('trustSettings')}`,
  ],
  'no-cert-sign': [
    32,
    'key usage does not include certificate signing',
    'lacks keyCertSign (RFC 5280 6.1.4)',
    REISSUE,
  ],
  'critical-extension': [
    34,
    'unhandled critical extension',
    'has a critical extension that is not understood (RFC 5280 4.2)',
    wayOut('ignoreCritical'),
  ],
  'no-crl-sign': [
    35,
    'key usage does not include CRL signing',
    'has a CRL whose signer lacks cRLSign (RFC 5280 6.3.3)',
    "Reissue the CA's certificate with it",
  ],
  'crl-critical-extension': [
    36,
    'unhandled critical CRL extension',
    'has a CRL with a critical extension that is not understood (RFC 5280 5.2)',
    'Get a CRL without it',
  ],
  'proxy-from-ca': [
    37,
    'invalid non-CA certificate (has CA markings)',
    'is a CA, and so cannot issue a proxy certificate (RFC 3820 3.1)',
    "Issue the proxy from a user's certificate",
  ],
  'proxy-path-length': [
    38,
    'proxy path length constraint exceeded',
    'has more proxies under it than it allows, counting those that they may still issue (RFC 3820 3.8)',
    'Issue from one higher up',
  ],
  'proxy-no-sign': [
    39,
    'key usage does not include digital signature',
    'lacks digitalSignature, and so cannot issue a proxy certificate (RFC 3820 3.1)',
    REISSUE,
  ],
  proxy: [
    40,
    'proxy certificates not allowed, please set the appropriate flag',
    'is a proxy certificate',
    wayOut('allowProxy'),
  ],
  'bad-extension': [
    41,
    'invalid or inconsistent certificate extension',
    'has an extension that is malformed or is there twice (RFC 5280 4.2)',
    REISSUE,
  ],
  'bad-policy': [
    42,
    'invalid or inconsistent certificate policy extension',
    'has a policy extension that is malformed, or maps anyPolicy (RFC 5280 6.1.4)',
    REISSUE,
  ],
  'no-policy': [
    43,
    'no explicit policy',
    'has no acceptable policy that its whole chain allows, and one is required (RFC 5280 6.1.5)',
    wayOut('checkPolicies'),
  ],
  'crl-scope': [
    44,
    'different CRL scope',
    "is outside the scope of its issuer's CRLs (RFC 5280 6.3.3)",
    wayOut('extendedCrl'),
  ],
  'not-permitted': [
    47,
    'permitted subtree violation',
    'has a name that a CA above it may not issue (RFC 5280 4.2.1.10)',
    'Leave the name out, or use another CA',
  ],
  excluded: [
    48,
    'excluded subtree violation',
    'has a name that is excluded for a CA above it (RFC 5280 4.2.1.10)',
    'Leave the name out, or use another CA',
  ],
  'constraint-range': [
    49,
    'name constraints minimum and maximum not supported',
    'is under a name constraint with a minimum or a maximum, so its names were not checked',
    "Reissue the CA's certificate without them",
  ],
  'constraint-type': [
    51,
    'unsupported name constraint type',
    'has a name of a kind that is constrained but cannot be checked',
    'Leave the name out',
  ],
  'name-syntax': [
    53,
    'unsupported or invalid name syntax',
    'has a malformed name, which cannot be checked against the name constraints',
    REISSUE,
  ],
  'crl-path': [
    54,
    'CRL path validation error',
    'has a CRL whose signer is not valid under the same root (RFC 5280 6.3.3)',
    "Give the signer's chain and its CRLs",
  ],
  host: [
    62,
    'hostname mismatch',
    'is not for that host (RFC 6125 6)',
    'Issue it with the name in its subjectAltName',
  ],
  email: [
    63,
    'email address mismatch',
    'is not for that e-mail address',
    'Issue it with the address in its subjectAltName',
  ],
  address: [
    64,
    'IP address mismatch',
    'is not for that IP address',
    'Issue it with the address as an IP in its subjectAltName',
  ],
  'weak-key': [
    66,
    'EE certificate key too weak',
    'has too small a key for this security level',
    'Make a larger one',
  ],
  'weak-ca-key': [
    67,
    'CA certificate key too weak',
    'has too small a key for this security level',
    'Use a CA with a larger one',
  ],
  'weak-digest': [
    68,
    'CA signature digest algorithm too weak',
    'is signed with too weak a digest for this security level',
    'Issue it with SHA-256 or better',
  ],
  'proxy-name': [
    72,
    'proxy subject name violation',
    "is a proxy whose subject is not its issuer's with one CN more (RFC 3820 3.4)",
    REISSUE,
  ],
  'two-algorithms': [
    78,
    'cert info signature and signature algorithm mismatch',
    'names two different signature algorithms (RFC 5280 4.1.1.2)',
    REISSUE,
  ],
  'not-ca': [
    79,
    'invalid CA certificate',
    'issued a certificate, but is not a CA (RFC 5280 6.1.4)',
    'Reissue it with CA:TRUE and keyCertSign',
  ],
  'leaf-path-length': [
    80,
    'Path length invalid for non-CA cert',
    'has a pathlen but is not a CA (RFC 5280 4.2.1.9)',
    REISSUE,
  ],
  'idle-path-length': [
    81,
    'Path length given without key usage keyCertSign',
    'has a pathlen but lacks keyCertSign (RFC 5280 4.2.1.9)',
    REISSUE,
  ],
  'leaf-cert-sign': [
    82,
    'Key usage keyCertSign invalid for non-CA cert',
    'has keyCertSign but is not a CA (RFC 5280 4.2.1.3)',
    REISSUE,
  ],
  'empty-issuer': [83, 'Issuer name empty', 'has an empty issuer (RFC 5280 4.1.2.4)', REISSUE],
  'empty-subject': [84, 'Subject name empty', 'has an empty subject (RFC 5280 4.1.2.6)', REISSUE],
  'no-authority-key-id': [
    85,
    'Missing Authority Key Identifier',
    'has no authorityKeyIdentifier (RFC 5280 4.2.1.1)',
    REISSUE,
  ],
  'no-subject-key-id': [
    86,
    'Missing Subject Key Identifier',
    'is a CA with no subjectKeyIdentifier (RFC 5280 4.2.1.2)',
    REISSUE,
  ],
  'empty-alt-name': [
    87,
    'Empty Subject Alternative Name extension',
    'has an empty subjectAltName (RFC 5280 4.2.1.6)',
    REISSUE,
  ],
  'alt-name-not-critical': [
    88,
    'Subject empty and Subject Alt Name extension not critical',
    'has no subject, and a subjectAltName that is not critical (RFC 5280 4.2.1.6)',
    REISSUE,
  ],
  'constraints-not-critical': [
    89,
    'Basic Constraints of CA cert not marked critical',
    'is a CA whose basicConstraints is not critical (RFC 5280 4.2.1.9)',
    REISSUE,
  ],
  'authority-key-id-critical': [
    90,
    'Authority Key Identifier marked critical',
    'has a critical authorityKeyIdentifier (RFC 5280 4.2.1.1)',
    REISSUE,
  ],
  'subject-key-id-critical': [
    91,
    'Subject Key Identifier marked critical',
    'has a critical subjectKeyIdentifier (RFC 5280 4.2.1.2)',
    REISSUE,
  ],
  'no-key-usage': [
    92,
    'CA cert does not include key usage extension',
    'is a CA with no keyUsage (RFC 5280 4.2.1.3)',
    REISSUE,
  ],
  'old-version': [
    93,
    'Using cert extension requires at least X509v3',
    'has extensions but is not version 3 (RFC 5280 4.1.2.1)',
    REISSUE,
  ],
  'explicit-curve': [
    94,
    'Certificate public key has explicit ECC parameters',
    'spells out its curve instead of naming it (RFC 5480 2.1.1)',
    'Make the key with a named curve',
  ],
} as const;

export type FaultKind = keyof typeof TABLE;

export interface Fault {
  readonly kind: FaultKind;
  /** Which certificate of the path, from 0 for the leaf. */
  readonly depth: number;
  /** The name, date or extension in question. */
  readonly detail?: string;
}

export const FAULT_KINDS = Object.keys(TABLE) as FaultKind[];

export function opensslError(kind: FaultKind): { number: number; text: string } {
  const [number, text] = TABLE[kind];
  return { number, text };
}

/** `rule` is a sentence less its subject, and `way` the way out. Neither has a full stop. */
export function describeFault({ kind, detail }: Fault): { rule: string; way: string } {
  const [, , rule, way] = TABLE[kind];
  return { rule: detail ? `${rule}: ${detail}` : rule, way };
}

/** `who` is the subject of the sentence. */
export function explainFault(fault: Fault, who: string): string {
  const { rule, way } = describeFault(fault);
  return `${who} ${rule}. ${way}.`;
}

interface UsualProfile {
  readonly title: string;
  readonly help: string;
  readonly lines: string;
}

/** OpenSSL 1.1.1 and 4.0 add neither unasked, and strict verifiers insist on both. */
const identifiers = (authority: string) => `subjectKeyIdentifier   = hash
authorityKeyIdentifier = ${authority}
`;

export const ISSUED = identifiers('keyid, issuer');
export const SELF_SIGNED = identifiers('keyid:always');

/** A profile's lines for a certificate that is its own issuer, whose name and serial they must not repeat. */
export const selfSigned = (lines: string) => lines.replace(ISSUED, SELF_SIGNED);

const leaf = (purpose: string) => `basicConstraints       = critical, CA:FALSE
keyUsage               = critical, digitalSignature
extendedKeyUsage       = ${purpose}
${ISSUED}`;

/** The extensions that most certificates need, by the name of their section. Each suits every kind of key. */
export const PROFILES = {
  server: { title: 'server', help: 'A TLS server.', lines: leaf('serverAuth') },
  client: { title: 'client', help: 'A TLS client.', lines: leaf('clientAuth') },
  code_signing: { title: 'code signing', help: 'A signer of programs.', lines: leaf('codeSigning') },
  email: {
    title: 'e-mail',
    help: 'Signed and encrypted mail. It has no keyUsage, since the one for encryption depends on the kind of key.',
    lines: `basicConstraints       = critical, CA:FALSE\nextendedKeyUsage       = emailProtection\n${ISSUED}`,
  },
  ocsp: {
    title: 'OCSP',
    help: 'An OCSP responder.',
    lines: `${leaf('critical, OCSPSigning')}noCheck                = ignored\n`,
  },
  issuing_ca: {
    title: 'CA',
    help: 'A CA that issues only to end entities.',
    lines: `basicConstraints       = critical, CA:TRUE, pathlen:0\nkeyUsage               = critical, keyCertSign, cRLSign\n${ISSUED}`,
  },
} as const satisfies Record<string, UsualProfile>;

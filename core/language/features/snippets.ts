/** Whole sections of extensions. `${1:text}` is a place to fill in, as LSP writes it. */
export const SNIPPETS: readonly { readonly label: string; readonly help: string; readonly body: string }[] = [
  {
    label: 'server section',
    help: 'The extensions of a TLS server, with its names.',
    body: `[\${1:server}]
basicConstraints = critical, CA:FALSE
keyUsage         = critical, digitalSignature, keyEncipherment
extendedKeyUsage = serverAuth
subjectAltName   = @\${1:server}_names

[\${1:server}_names]
DNS.1 = \${2:www.example.com}
`,
  },
  {
    label: 'client section',
    help: 'The extensions of a TLS client.',
    body: `[\${1:client}]
basicConstraints = critical, CA:FALSE
keyUsage         = critical, digitalSignature
extendedKeyUsage = clientAuth
`,
  },
  {
    label: 'CA section',
    help: 'The extensions of a CA that issues only to end entities.',
    body: `[\${1:issuing_ca}]
basicConstraints       = critical, CA:TRUE, pathlen:\${2:0}
keyUsage               = critical, keyCertSign, cRLSign
subjectKeyIdentifier   = hash
authorityKeyIdentifier = keyid:always
`,
  },
  {
    label: 'code signing section',
    help: 'The extensions of a certificate that signs programs.',
    body: `[\${1:code_signing}]
basicConstraints = critical, CA:FALSE
keyUsage         = critical, digitalSignature
extendedKeyUsage = codeSigning
`,
  },
  {
    label: 'OCSP section',
    help: 'The extensions of an OCSP responder.',
    body: `[\${1:ocsp}]
basicConstraints = critical, CA:FALSE
keyUsage         = critical, digitalSignature
extendedKeyUsage = critical, OCSPSigning
noCheck          = ignored
`,
  },
];

/** For an editor that has no snippets. */
export function withoutPlaceholders(body: string): string {
  return body.replace(/\$\{\d+:([^}]*)\}/g, '$1');
}

// Command lines whose output is the same on any day. They run in fixtures/released/workspace.
import { createHash } from 'node:crypto';

const LEAF = 'www.example.com';

/** Each switch of a command is tried after its line. */
const READING: Readonly<Record<string, string>> = {
  x509: `-in ${LEAF}.crt`,
  req: `-in ${LEAF}.csr`,
  pkey: `-in ${LEAF}.key`,
  ec: `-in ${LEAF}.key`,
  asn1parse: `-in ${LEAF}.crt`,
  ecparam: '-name prime256v1',
  crl2pkcs7: `-nocrl -certfile ${LEAF}-chain.pem`,
};

/** They make something new, or ask for a passphrase. */
const UNREPEATABLE = /^(-CIPHER|-DIGEST|-genkey|-new|-x509|-x509v1|-precert|-newhdr)$/;

const verifying = (time: number) =>
  `verify -attime ${String(time)} -CAfile root-ca/ca.crt -untrusted issuing-ca/ca.crt`;

export function linesFor(flags: readonly string[], validAt: number): string[] {
  const switches = flags.flatMap(line => {
    const [command = '', flag = '', value] = line.split(' ');
    if (value !== undefined || UNREPEATABLE.test(flag)) return [];
    if (command === 'verify') return `${verifying(validAt)} ${flag} ${LEAF}.crt`;
    if (command === 'dgst') return `dgst ${flag} ${LEAF}.crt`;
    const reading = READING[command];
    return reading === undefined ? [] : `${command} ${reading} ${flag}`;
  });
  return [
    ...switches,
    `x509 -in ${LEAF}.crt -outform DER`,
    `x509 -in ${LEAF}.crt -noout -subject -issuer -nameopt RFC2253 -ext subjectAltName,keyUsage`,
    `x509 -in ${LEAF}.crt -noout -dates -dateopt iso_8601 -fingerprint -sha512`,
    `x509 -in ${LEAF}.crt -noout -checkhost ${LEAF}`,
    `pkcs8 -topk8 -nocrypt -in ${LEAF}.key -outform DER`,
    `sha384 ${LEAF}.crt`,
    `${verifying(validAt)} -purpose sslclient ${LEAF}.crt`,
    `${verifying(validAt)} -verify_hostname other.example.com ${LEAF}.crt`,
    `${verifying(0)} ${LEAF}.crt`,
    'conf issuing-ca/openssl.cnf',
  ];
}

/** Standard error is for people, and its words may change. */
export function outcomeOf(isOk: boolean, output: Uint8Array): string {
  return `${isOk ? 'passes' : 'fails '} ${createHash('sha256').update(output).digest('hex').slice(0, 12)}`;
}

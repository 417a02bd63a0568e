import { bitLength, numberToHex, toHex } from '../../base/bytes';
import { attempt, Refusal } from '../../base/problem';
import { OCSP_OUTCOMES } from '../../checks/ocsp';
import { readOcspResponse } from '../../containers/ocsp';
import type { PublicKey } from '../../crypto/public-key';
import { readElement } from '../../der/cursor';
import type { OidNames } from '../../der/oids';
import type { Attempt, Handshake } from '../../tls/model';
import { type Certificate, pemOf } from '../../x509/certificate';
import { type Name, readName } from '../../x509/name';
import { timeText } from '../../x509/text/forms';
import type { Verified } from './verifying';

// The lines of s_client that people and scripts look for. Text has one character for each byte.

interface Shown {
  readonly attempt: Attempt;
  readonly sent: readonly Certificate[];
  readonly verified: Verified;
  readonly oids: OidNames;
  readonly nameOf: (name: Name) => string;
}

const TEMPORARY_KEYS: Readonly<Record<string, string>> = {
  X25519: 'X25519, 253 bits',
  X448: 'X448, 448 bits',
  'P-256': 'ECDH, prime256v1, 256 bits',
  'P-384': 'ECDH, secp384r1, 384 bits',
  'P-521': 'ECDH, secp521r1, 521 bits',
};

function temporaryKey({ keyExchange }: Handshake): string[] {
  if (!keyExchange) return [];
  const { name, dhBits = /^ffdhe(\d+)/.exec(name)?.[1] } = keyExchange;
  const key = dhBits === undefined ? TEMPORARY_KEYS[name] : `DH, ${String(dhBits)} bits`;
  return [key === undefined ? `Negotiated TLS1.3 group: ${name}` : `Server Temp Key: ${key}`];
}

function bitsOf({ details, bits }: PublicKey): number {
  if (details.type === 'rsa') return bitLength(details.modulus);
  if (details.type === 'dsa') return bitLength(details.group?.p ?? 0n);
  return details.type === 'ec' && details.curve.numbers
    ? bitLength(details.curve.numbers.order)
    : 8 * bits.length;
}

function chainLines({ sent, oids, nameOf }: Shown, withPem: boolean): string[] {
  const [own] = sent;
  if (!own) return ['---', 'no peer certificate available'];
  const each = sent.flatMap((certificate, place) => {
    const { subject, issuer, publicKey, algorithm, notBefore, notAfter } = certificate;
    return [
      `${String(place).padStart(2)} s:${nameOf(subject)}`,
      `   i:${nameOf(issuer)}`,
      `   a:PKEY: ${oids.short(publicKey.algorithm.oid)}, ${String(bitsOf(publicKey))} (bit); sigalg: ${oids.short(algorithm.oid)}`,
      `   v:NotBefore: ${timeText(notBefore)}; NotAfter: ${timeText(notAfter)}`,
      ...(withPem ? [pemOf(certificate).trimEnd()] : []),
    ];
  });
  return [
    ...['---', 'Certificate chain', ...each, '---', 'Server certificate'],
    ...(withPem ? [] : [pemOf(own).trimEnd()]),
    `subject=${nameOf(own.subject)}`,
    `issuer=${nameOf(own.issuer)}`,
  ];
}

export function stapleLines({ attempt, oids, nameOf }: Shown): string[] {
  const { stapled, isSealed } = attempt.handshake;
  if (!stapled) return [`OCSP response: ${isSealed ? 'not given by this runtime' : 'no response sent'}`];
  const response = tryRead(() => readOcspResponse(stapled));
  if (!response) return ['OCSP response: response parse error'];
  const { status, basic } = response;
  const responder =
    basic && (basic.responder instanceof Uint8Array ? toHex(basic.responder) : nameOf(basic.responder));
  const answers = (basic?.answers ?? []).flatMap(({ id, status: state, revoked, thisUpdate, nextUpdate }) => [
    'Certificate ID:',
    `  Hash Algorithm: ${oids.long(id.digest.oid)}`,
    `  Issuer Name Hash: ${toHex(id.nameHash)}`,
    `  Issuer Key Hash: ${toHex(id.keyHash)}`,
    `  Serial Number: ${numberToHex(id.serial)}`,
    `Cert Status: ${state}`,
    ...(revoked ? [`Revocation Time: ${timeText(revoked.time)}`] : []),
    `This Update: ${timeText(thisUpdate)}`,
    ...(nextUpdate ? [`Next Update: ${timeText(nextUpdate)}`] : []),
  ]);
  const data = [
    `OCSP Response Status: ${OCSP_OUTCOMES[status]?.toLowerCase() ?? ''} (0x${status.toString(16)})`,
    ...(basic
      ? [
          'Response Type: Basic OCSP Response',
          `Responder Id: ${responder ?? ''}`,
          `Produced At: ${timeText(basic.producedAt)}`,
          'Responses:',
        ]
      : []),
    ...answers,
  ];
  const rule = '='.repeat(38);
  return ['OCSP response: ', rule, 'OCSP Response Data:', ...data.map(line => `    ${line}`), rule];
}

function tryRead<T>(read: () => T): T | undefined {
  const value = attempt(read);
  return value instanceof Refusal ? undefined : value;
}

function verification({ errors }: Verified): string {
  const last = errors.at(-1);
  return last ? `Verification error: ${last.text}` : 'Verification: OK';
}

export function sessionLines(shown: Shown, withPem: boolean): string[] {
  const { attempt: made, sent, verified, nameOf } = shown;
  const {
    protocol = '(NONE)',
    cipher = '(NONE)',
    alpn,
    authorities = [],
    hasSafeRenegotiation,
  } = made.handshake;
  const names = authorities.flatMap(der => tryRead(() => nameOf(readName(readElement(der)))) ?? []);
  const { number = 0, text = 'ok' } = verified.errors.at(-1) ?? {};
  const [own] = sent;
  return [
    ...chainLines(shown, withPem),
    '---',
    ...(names.length > 0
      ? ['Acceptable client certificate CA names', ...names]
      : ['No client certificate CA names sent']),
    ...temporaryKey(made.handshake),
    // OpenSSL says "OK" when there was nothing to verify.
    ...(own ? ['---', verification(verified)] : []),
    '---',
    `New, ${protocol}, Cipher is ${cipher}`,
    ...(own ? [`Server public key is ${String(bitsOf(own.publicKey))} bit`] : []),
    `Secure Renegotiation IS${hasSafeRenegotiation ? '' : ' NOT'} supported`,
    alpn === undefined ? 'No ALPN negotiated' : `ALPN protocol: ${alpn}`,
    ...(own
      ? [
          'SSL-Session:',
          `    Protocol  : ${protocol}`,
          `    Cipher    : ${cipher}`,
          `    Verify return code: ${String(number)} (${text})`,
        ]
      : []),
    '---',
  ];
}

export function briefLines({ attempt: { handshake }, sent: [own], verified, nameOf }: Shown): string[] {
  return [
    'CONNECTION ESTABLISHED',
    `Protocol version: ${handshake.protocol ?? ''}`,
    `Ciphersuite: ${handshake.cipher ?? ''}`,
    own ? `Peer certificate: ${nameOf(own.subject)}` : 'No peer certificate',
    verification(verified),
    ...temporaryKey(handshake),
  ];
}

/** What goes to standard error: each error, and then each certificate from the top down. */
export function depthLines({ verified: { path, errors }, nameOf }: Shown, onlyErrors: boolean): string[] {
  const at = (depth: number) => `depth=${String(depth)} ${path[depth] ? nameOf(path[depth].subject) : ''}`;
  const passed = onlyErrors ? [] : ['verify return:1'];
  return [
    ...errors.flatMap(({ depth, number, text }) => [
      at(depth),
      `verify error:num=${String(number)}:${text}`,
      ...passed,
    ]),
    ...(onlyErrors ? [] : [...path.keys()].reverse().flatMap(depth => [at(depth), ...passed])),
  ];
}

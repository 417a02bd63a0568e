import { fromBase64, toBase64Url, toBigInt } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { encodeText } from '../../base/text';
import { quote } from '../../base/wording';
import { sha256 } from '../../crypto/digests';
import { gcd } from '../../crypto/keys/rsa-arithmetic';
import * as der from '../../der/write';
import {
  boundedNumber,
  ecParts,
  ecSecret,
  fixedParts,
  type KeyParts,
  rsaParts,
  rsaSecret,
} from '../key-numbers';

export type Jwk = Readonly<Record<string, unknown>>;

export const JWK_CURVES = ['P-256', 'P-384', 'P-521', 'secp256k1'];
export const OKP_CURVES = ['Ed25519', 'Ed448', 'X25519', 'X448'];
export const AKP_ALGORITHMS = ['ML-DSA-44', 'ML-DSA-65', 'ML-DSA-87'];

function textIn(jwk: Jwk, name: string): string {
  const value = jwk[name];
  if (typeof value !== 'string')
    throw new Refusal(value === undefined ? `It has no "${name}".` : `Its "${name}" is not a string.`);
  return value;
}

/** Either alphabet is read, with or without padding. */
export function decodeDigits(value: unknown): Uint8Array | undefined {
  return typeof value === 'string' && /^[\w+/-]+={0,2}$/.test(value)
    ? fromBase64(value.replaceAll('-', '+').replaceAll('_', '/'))
    : undefined;
}

export function bytesIn(jwk: Jwk, name: string): Uint8Array {
  const bytes = decodeDigits(textIn(jwk, name));
  if (!bytes) throw new Refusal(`Its "${name}" is not base64url.`);
  return bytes;
}

const numberIn = (jwk: Jwk, name: string) => boundedNumber(bytesIn(jwk, name));

function squareRoot(value: bigint): bigint {
  let root = 1n << BigInt(value.toString(16).length * 2);
  for (let next = (root + value / root) >> 1n; next < root && next > 0n; next = (root + value / root) >> 1n)
    root = next;
  return root;
}

/** NIST SP 800-56B C.2, for a key that has only "d", as RFC 7518 6.3.2 allows. Wrong numbers give primes that do not fit. */
function primesOf(n: bigint, e: bigint, d: bigint): { p: bigint; q: bigint } {
  const multiple = (d * e - 1n) * gcd(n - 1n, d * e - 1n);
  const times = multiple / n;
  const sum = d === 0n ? 0n : (n - (multiple - times * n)) / (times + 1n) + 1n;
  const gap = sum * sum > 4n * n ? squareRoot(sum * sum - 4n * n) : 0n;
  return { p: (sum + gap) / 2n, q: (sum - gap) / 2n };
}

interface JwkKey {
  readonly parts: KeyParts;
  /** What PKCS#8 wraps. */
  readonly secret: Uint8Array | undefined;
}

function rsa(jwk: Jwk): JwkKey {
  const n = numberIn(jwk, 'n');
  const e = numberIn(jwk, 'e');
  const parts = rsaParts(n, e);
  if (jwk.d === undefined) return { parts, secret: undefined };
  if (jwk.oth !== undefined)
    throw new Refusal('It has more than two primes ("oth"), which is not supported.');
  const d = numberIn(jwk, 'd');
  const primes = jwk.p === undefined ? primesOf(n, e, d) : { p: numberIn(jwk, 'p'), q: numberIn(jwk, 'q') };
  return { parts, secret: rsaSecret({ n, e, d, ...primes }) };
}

/** RFC 7518 6, RFC 8037 2 and RFC 9964. Undefined for a type or a curve that is not known. */
export function keyOfJwk(jwk: Jwk): JwkKey | undefined {
  const { kty } = jwk;
  if (kty === 'RSA') return rsa(jwk);
  if (kty !== 'EC' && kty !== 'OKP' && kty !== 'AKP') return undefined;
  const name = textIn(jwk, kty === 'AKP' ? 'alg' : 'crv');
  if (!{ EC: JWK_CURVES, OKP: OKP_CURVES, AKP: AKP_ALGORITHMS }[kty].includes(name)) return undefined;
  const member = kty === 'AKP' ? 'priv' : 'd';
  const secret = jwk[member] === undefined ? undefined : bytesIn(jwk, member);
  if (kty === 'EC') {
    const parts = ecParts(name, numberIn(jwk, 'x'), numberIn(jwk, 'y'));
    return { parts, secret: secret && ecSecret(parts, toBigInt(secret)) };
  }
  const wrapped = secret && der.octetString(secret);
  return kty === 'OKP'
    ? { parts: fixedParts(name, bytesIn(jwk, 'x')), secret: wrapped }
    : { parts: fixedParts(name, bytesIn(jwk, 'pub')), secret: wrapped && der.implicit(0, wrapped) };
}

/** In the order of the alphabet, which is that of a thumbprint. */
const REQUIRED = new Map([
  ['RSA', ['e', 'kty', 'n']],
  ['EC', ['crv', 'kty', 'x', 'y']],
  ['OKP', ['crv', 'kty', 'x']],
  ['AKP', ['alg', 'kty', 'pub']],
]);

/** RFC 7638, of the members as they are written. */
export function thumbprintOf(jwk: Jwk): string {
  const kty = textIn(jwk, 'kty');
  const members = REQUIRED.get(kty);
  if (!members) throw new Refusal(`A key of the type ${quote(kty)} has no thumbprint here.`);
  return toBase64Url(sha256.hash(encodeText(JSON.stringify(jwk, members))));
}

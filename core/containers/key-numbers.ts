import { bitLength, concat, fromBigInt, toBigInt } from '../base/bytes';
import { Refusal } from '../base/problem';
import { type Curve, curveNamed, encodeCurve } from '../crypto/curves';
import { FIXED_SCHEMES } from '../crypto/fixed-schemes';
import { encodeDsaGroup } from '../crypto/keys/dsa';
import { ecPublicKey } from '../crypto/keys/ec';
import type { PrivateKey } from '../crypto/keys/key';
import { plainRsaAlgorithm } from '../crypto/keys/rsa';
import { MAX_RSA_BITS } from '../crypto/keys/rsa-arithmetic';
import type { RsaNumbers } from '../crypto/platform';
import { type DsaGroup, KeyOid, type PublicKey } from '../crypto/public-key';
import * as der from '../der/write';

// Between DER and the bare numbers that JWK, OpenSSH and PuTTY keep. Each function refuses numbers that are no key.

/** A public key, in the two parts of a SubjectPublicKeyInfo. */
export interface KeyParts {
  readonly algorithm: Uint8Array;
  readonly bits: Uint8Array;
}

export const spkiOf = ({ algorithm, bits }: KeyParts) => der.sequence(algorithm, der.bitString(bits));

export const pkcs8Of = ({ algorithm }: KeyParts, secret: Uint8Array) =>
  der.sequence(der.integer(0), algorithm, der.octetString(secret));

/** The size of the longest number that is read. */
export function boundedNumber(bytes: Uint8Array): bigint {
  if (bytes.length > MAX_RSA_BITS / 8 + 1)
    throw new Refusal('One of its numbers has more than 16,384 bits, which is the limit.');
  return toBigInt(bytes);
}

export function rsaParts(n: bigint, e: bigint): KeyParts {
  if (n === 0n || e === 0n) throw new Refusal('Its modulus or its exponent is zero.');
  return { algorithm: plainRsaAlgorithm(), bits: der.sequence(der.integer(n), der.integer(e)) };
}

/** RFC 8017 A.1.2. The three numbers that only speed up signing are worked out anew. */
export function rsaSecret({ n, e, d, p, q }: Pick<RsaNumbers, 'n' | 'e' | 'd' | 'p' | 'q'>): Uint8Array {
  const isSound = p > 2n && q > 2n && p * q === n && [p, q].every(prime => (e * d) % (prime - 1n) === 1n);
  if (!isSound) throw new Refusal('Its private numbers do not agree with its public key.');
  return der.sequenceOf([0n, n, e, d, p, q, d % (p - 1n), d % (q - 1n), inverse(q, p)].map(der.integer));
}

function inverse(value: bigint, modulus: bigint): bigint {
  let [rest, next, factor, nextFactor] = [modulus, value % modulus, 0n, 1n];
  while (next !== 0n) {
    const times = rest / next;
    [rest, next, factor, nextFactor] = [next, rest - times * next, nextFactor, factor - times * nextFactor];
  }
  return (factor + modulus) % modulus;
}

export function dsaParts(group: DsaGroup, y: bigint): KeyParts {
  return { algorithm: der.sequence(der.oid(KeyOid.dsa), encodeDsaGroup(group)), bits: der.integer(y) };
}

const coordinateLength = ({ bits }: Curve) => Math.ceil(bits / 8);

export function ecParts(curveName: string, x: bigint, y: bigint): KeyParts {
  const curve = curveNamed(curveName);
  const { p = 0n, a = 0n, b = 0n } = curve?.numbers ?? {};
  if (!curve || x >= p || y >= p || (x ** 3n + a * x + b - y * y) % p !== 0n)
    throw new Refusal(`Its point is not on the curve ${curveName}.`);
  const coordinates = [x, y].map(value => fromBigInt(value, coordinateLength(curve)));
  return {
    algorithm: der.sequence(der.oid(KeyOid.ec), encodeCurve(curve)),
    bits: concat([Uint8Array.of(4), ...coordinates]),
  };
}

/** RFC 5915 3 */
export function ecSecret({ bits }: KeyParts, value: bigint): Uint8Array {
  const secret = der.octetString(fromBigInt(value, bits.length >> 1));
  return der.sequence(der.integer(1), secret, der.explicit(1, der.bitString(bits)));
}

/** The bytes in a public key, by the scheme's name. */
const FIXED_LENGTHS: ReadonlyMap<string, number> = new Map([
  ['Ed25519', 32],
  ['Ed448', 57],
  ['X25519', 32],
  ['X448', 56],
  ['ML-DSA-44', 1312],
  ['ML-DSA-65', 1952],
  ['ML-DSA-87', 2592],
]);

export function fixedParts(name: string, bits: Uint8Array): KeyParts {
  const scheme = FIXED_SCHEMES.find(known => known.name === name);
  if (!scheme || bits.length !== FIXED_LENGTHS.get(name))
    throw new Refusal(`Its ${name} key has the wrong length.`);
  return { algorithm: der.sequence(der.oid(scheme.oid)), bits };
}

export const isPrivate = (key: PublicKey | PrivateKey): key is PrivateKey => 'pkcs8' in key;
export const publicHalf = (key: PublicKey | PrivateKey) => (isPrivate(key) ? key.publicKey : key);

/** By the name that OpenSSL prints for it. */
export function secretBytes({ secrets }: PrivateKey, name: string): Uint8Array {
  if (secrets.some(([other]) => other === 'prime3'))
    throw new Refusal('This RSA key has more than two primes, which only PKCS#1 and PKCS#8 hold. Use PEM.');
  const value = secrets.find(([other]) => other === name)?.[1];
  if (value === undefined)
    throw new Refusal(`This key has lost its ${name}, which the format is made of. Use PEM.`);
  return typeof value === 'bigint' ? fromBigInt(value, Math.ceil(bitLength(value) / 8)) : value;
}

export async function uncompressedPoint(curve: Curve, point: Uint8Array): Promise<Uint8Array> {
  return point[0] === 4 ? point : (await ecPublicKey(curve, point, 'uncompressed')).bits;
}

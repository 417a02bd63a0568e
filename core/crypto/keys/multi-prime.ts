import { generatePrime } from 'node:crypto';
import { bitLength, fromBigInt, toBigInt } from '../../base/bytes';
import * as der from '../../der/write';
import { modular, type Random } from './key';

// RSA with more than two primes (RFC 8017 3.2). Electron can neither make nor load such a key.

const productOf = (numbers: readonly bigint[]) => numbers.reduce((product, number) => product * number, 1n);
const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? a : gcd(b, a % b));

/** OpenSSL's limits, which keep each prime too large to be found by itself. */
export const mostPrimes = (bits: number) => 2 + [1024, 4096, 8192].filter(size => bits >= size).length;

async function primeFor(exponent: bigint, bits: number): Promise<bigint> {
  const prime = await new Promise<bigint>((resolve, reject) => {
    generatePrime(bits, { bigint: true }, (error, found) => (error ? reject(error) : resolve(found)));
  });
  return gcd(prime - 1n, exponent) === 1n ? prime : primeFor(exponent, bits);
}

/** As PKCS#1. The exponent is odd. */
export async function generateMultiPrime(bits: number, e: bigint, count: number): Promise<Uint8Array> {
  const { invert } = await modular();
  const sizes = Array.from({ length: count }, (_, place) => Math.floor((bits + place) / count));
  let primes: bigint[] = [];
  while (bitLength(productOf(primes)) !== bits)
    primes = await Promise.all(sizes.map(size => primeFor(e, size)));
  const [p = 0n, q = 0n, ...others] = primes;
  const d = invert(e, productOf(primes.map(prime => prime - 1n)));
  const more = others.map((prime, place) =>
    der.sequenceOf(
      [prime, d % (prime - 1n), invert(productOf(primes.slice(0, place + 2)), prime)].map(der.integer),
    ),
  );
  const numbers = [1n, productOf(primes), e, d, p, q, d % (p - 1n), d % (q - 1n), invert(q, p)];
  return der.sequence(...numbers.map(der.integer), der.sequenceOf(more));
}

/** RFC 8017 5.2.1, blinded. It throws if the numbers do not agree. */
export async function signBlock(
  { n, e, d }: Readonly<Record<'n' | 'e' | 'd', bigint>>,
  block: Uint8Array,
  random: Random,
): Promise<Uint8Array> {
  const { invert, pow } = await modular();
  const [message, blind] = [toBigInt(block), toBigInt(random(block.length)) % n];
  const signature = (pow((message * pow(blind, e, n)) % n, d, n) * invert(blind, n)) % n;
  if (pow(signature, e, n) !== message) throw new RangeError('The signature does not verify.');
  return fromBigInt(signature, block.length);
}

// WebCrypto neither tests nor makes a prime.
import { bitLength, toBigInt } from '../base/bytes';
import { letTimersRun } from '../base/pace';

const SMALL_PRIMES = Array.from({ length: 2000 }, (_, number) => number)
  .filter(number => {
    for (let factor = 2; factor * factor <= number; factor++) if (number % factor === 0) return false;
    return number > 1;
  })
  .map(BigInt);

/** As OpenSSL has. Each lets a number that was made to deceive it pass once in four times at most. */
const ROUNDS = 64;

function randomBits(bits: number): bigint {
  return BigInt.asUintN(bits, toBigInt(crypto.getRandomValues(new Uint8Array(Math.ceil(bits / 8)))));
}

/** Four bits at a time. */
function power(base: bigint, exponent: bigint, modulus: bigint): bigint {
  const table = [1n];
  for (let last = 1n; table.length < 16;) table.push((last = (last * base) % modulus));
  let result = 1n;
  for (const digit of exponent.toString(16)) {
    for (let bit = 0; bit < 4; bit++) result = (result * result) % modulus;
    result = (result * (table[parseInt(digit, 16)] ?? 1n)) % modulus;
  }
  return result;
}

/** A round of Miller and Rabin's test: FIPS 186-5 B.3.1. */
function passesRound(number: bigint): boolean {
  let [odd, twos] = [number - 1n, 0];
  for (; odd % 2n === 0n; twos++) odd /= 2n;
  let value = power((randomBits(bitLength(number) + 64) % (number - 3n)) + 2n, odd, number);
  if (value === 1n) return true;
  for (; twos > 0; twos--, value = (value * value) % number) if (value === number - 1n) return true;
  return false;
}

/** The same group is tested for each signature that it makes or checks. */
const proven = new Set<bigint>();
const MOST_PROVEN = 100;

export function isPrime(number: bigint, rounds = ROUNDS): boolean {
  if (number < 2n) return false;
  if (proven.has(number)) return true;
  const factor = SMALL_PRIMES.find(prime => number % prime === 0n);
  if (factor !== undefined) return factor === number;
  for (let round = 0; round < rounds; round++) if (!passesRound(number)) return false;
  if (proven.size === MOST_PROVEN) proven.clear();
  if (rounds === ROUNDS) proven.add(number);
  return true;
}

/** With its top two bits set, so that the product of two has the sum of their sizes. */
export async function randomPrime(bits: number): Promise<bigint> {
  for (;;) {
    const candidate = randomBits(bits) | (3n << BigInt(bits - 2)) | 1n;
    if (isPrime(candidate)) return candidate;
    await letTimersRun();
  }
}

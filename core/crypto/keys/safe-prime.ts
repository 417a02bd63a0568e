// A safe prime is p = 2q + 1 with q prime too. Nearly all the time goes into testing candidates, so a sieve first strikes
// out those where p or q has a small factor. At 2048 bits that leaves about 2,300 to test, a third of what the
// platform's own search tests, and unlike that one this can report its progress and be stopped.
import { platform } from '#crypto';
import { toBigInt } from '../../base/bytes';
import { letTimersRun } from '../../base/pace';
import type { Random } from './key';

/** Each generator is a square modulo a prime that is one less than a multiple of its step, and so has the order q. */
const STEPS = { 2: 24, 3: 12, 5: 60 } as const;
export type Generator = keyof typeof STEPS;

const WINDOW = 2 ** 20;
/** The platform tests them on other threads. */
const AT_ONCE = 16;
const PRIMES_AT_A_STRETCH = 2 ** 16;

/** The dearer a test is, the more sieving pays. */
const sieveLimit = (bits: number) => Math.min(2 ** 26, Math.round(2 ** 24 * (bits / 2048) ** 3));

function* oddPrimesBelow(limit: number): Iterable<number> {
  const isComposite = new Uint8Array(limit >> 1);
  for (let number = 3; number < limit - 1; number += 2) {
    if (isComposite[number >> 1]) continue;
    yield number;
    for (let multiple = number * number; multiple < limit; multiple += 2 * number)
      isComposite[multiple >> 1] = 1;
  }
}

/** The k below `prime` for which `remainder` + k × `step` is a multiple of it. */
function stepsToMultiple(remainder: number, step: number, prime: number): number {
  let distance = (prime - remainder) % prime;
  while (distance % step !== 0) distance += prime;
  return distance / step;
}

/** Marks each k for which p = `start` + k × `step`, or its q, has a small factor. */
async function sieve(start: bigint, step: number, limit: number): Promise<Uint8Array> {
  const struck = new Uint8Array(WINDOW);
  let count = 0;
  for (const prime of oddPrimesBelow(limit)) {
    if (++count % PRIMES_AT_A_STRETCH === 0) await letTimersRun();
    if (step % prime === 0) continue;
    const remainder = Number(start % BigInt(prime));
    // The prime divides q exactly when it divides p - 1.
    for (const rest of [remainder, (remainder + prime - 1) % prime])
      for (let k = stepsToMultiple(rest, step, prime); k < WINDOW; k += prime) struck[k] = 1;
  }
  return struck;
}

async function* batches(bits: number, step: number, random: Random): AsyncIterator<bigint[], never> {
  const stride = BigInt(step);
  for (;;) {
    const drawn = BigInt.asUintN(bits, toBigInt(random(Math.ceil(bits / 8)))) | (3n << BigInt(bits - 2));
    const start = drawn - (drawn % stride) - 1n - stride * BigInt(WINDOW);
    const struck = await sieve(start, step, sieveLimit(bits));
    let batch: bigint[] = [];
    for (let k = struck.indexOf(0); k >= 0; k = struck.indexOf(0, k + 1)) {
      if (batch.push(start + stride * BigInt(k)) < AT_ONCE) continue;
      yield batch;
      batch = [];
    }
  }
}

async function isSafe(p: bigint): Promise<boolean> {
  const q = p / 2n;
  return (
    (await platform.mayBePrime(q)) &&
    (await platform.mayBePrime(p)) &&
    platform.isPrime(q) &&
    platform.isPrime(p)
  );
}

/**
 * Gives the function that runs the search. Its `progress` may throw to stop it, and a later call goes on from there.
 * Every call gives the same prime.
 */
export function safePrimeSearch(bits: number, generator: Generator, random: Random) {
  const candidates = batches(bits, STEPS[generator], random);
  // Mertens' theorem gives the chance that a number without small factors is prime.
  const usual = ((bits * Math.LN2) / (1.781 * Math.log(sieveLimit(bits)))) ** 2;
  const about = (Math.ceil(usual / 100) * 100).toLocaleString('en-US');
  let tried = 0;
  let found: bigint | undefined;
  return async (progress: (text: string) => void): Promise<bigint> => {
    while (found === undefined) {
      progress(
        `Looking for a prime of ${String(bits)} bits: ${tried.toLocaleString('en-US')} tried, where about ${about} is usual`,
      );
      const { value: batch } = await candidates.next();
      const verdicts = await Promise.all(batch.map(isSafe));
      tried += batch.length;
      found ??= batch[verdicts.indexOf(true)];
    }
    return found;
  };
}

// The hash of a hash, many times over. A call into the platform costs ten times what one block's hash does, so
// SHA-1 and SHA-2 are written out here as one loop of WebAssembly. Clauses are those of FIPS 180-4.
import type { PlatformDigest } from './platform';
import { arithmeticOf, type Code, compileLoop, get, type Loop, set, type WordBits } from './wasm';

/** Hashes a digest `rounds` times. */
type HashChain = (digest: Uint8Array, rounds: number) => Uint8Array;

const range = (length: number, first = 0) => Array.from({ length }, (_, place) => first + place);

/** The local of a word of the schedule. Only the last 16 are kept, and the first are the digest that is being hashed. */
const scheduled = (step: number) => 1 + (step % 16);
const word = (step: number) => get(scheduled(step));
const FIRST_VARIABLE = 17;

/** The largest whole number whose power is at most `value`, by Newton's method. */
function root(value: bigint, degree: bigint): bigint {
  for (let guess = BigInt(Math.ceil(Number(value) ** (1 / Number(degree)) * 1.000001)); ;) {
    const next = ((degree - 1n) * guess + value / guess ** (degree - 1n)) / degree;
    if (next >= guess) return guess;
    guess = next;
  }
}

const PRIMES = range(408, 2).filter(n => range(19, 2).every(factor => factor >= n || n % factor !== 0));

/** SHA-2's constants are the first bits after the point in the roots of primes (4.2.2, 5.3). */
const fractions = (primes: readonly number[], degree: bigint, bits: number) =>
  primes.map(prime => root(BigInt(prime) << (degree * BigInt(bits)), degree));

/**
 * One block, which is a digest of `words` words and its padding (5.1). The variables are not moved along after a
 * step: `step` is told which local has each part in it.
 */
function chainOf(
  bits: WordBits,
  words: number,
  initial: readonly (number | bigint)[],
  steps: number,
  step: (number: number, variable: (part: number) => number) => Code,
): Loop {
  const { add, constant } = arithmeticOf(bits);
  const padding = (place: number) =>
    place === words ? 1n << BigInt(bits - 1) : place === 15 ? words * bits : 0;
  const body = [
    range(16 - words, words).map(place => set(scheduled(place), constant(padding(place)))),
    initial.map((value, part) => set(FIRST_VARIABLE + part, constant(value))),
    range(steps).map(number =>
      step(number, part => FIRST_VARIABLE + ((part + steps - number) % initial.length)),
    ),
    initial
      .slice(0, words)
      .map((value, part) => set(scheduled(part), add(get(FIRST_VARIABLE + part), constant(value)))),
  ];
  return { bits, words, locals: 16 + initial.length, body };
}

/** 4.1 */
function functionsOf(bits: WordBits) {
  const { and, xor } = arithmeticOf(bits);
  return {
    choose: (x: Code, y: Code, z: Code) => xor(z, and(x, xor(y, z))),
    majority: (x: Code, y: Code, z: Code) => xor(y, and(xor(x, y), xor(y, z))),
  };
}

/** 6.1.2 */
function sha1(): Loop {
  const { add, constant, rotate, xor } = arithmeticOf(32);
  const { choose, majority } = functionsOf(32);
  const constants = [0x5a827999, 0x6ed9eba1, 0x8f1bbcdc, 0xca62c1d6];
  return chainOf(32, 5, [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0], 80, (t, variable) => {
    const value = (part: number) => get(variable(part));
    const stage = Math.floor(t / 20);
    const mixed = (stage === 0 ? choose : stage === 2 ? majority : xor)(value(1), value(2), value(3));
    return [
      t < 16 ? [] : set(scheduled(t), rotate(xor(word(t), word(t - 14), word(t - 8), word(t - 3)), 31)),
      set(variable(4), add(value(4), constant(constants[stage] ?? 0), word(t), mixed, rotate(value(0), 27))),
      set(variable(1), rotate(value(1), 2)),
    ];
  });
}

/** 4.1.2 and 4.1.3. The last amount of each small sigma is a shift. */
const SIGMAS = {
  32: { big0: [2, 13, 22], big1: [6, 11, 25], small0: [7, 18, 3], small1: [17, 19, 10] },
  64: { big0: [28, 34, 39], big1: [14, 18, 41], small0: [1, 8, 7], small1: [19, 61, 6] },
} as const;

/** 6.2.2 and 6.4.2 */
function sha2(bits: WordBits, words: number): Loop {
  const { add, constant, rotate, shift, xor } = arithmeticOf(bits);
  const { choose, majority } = functionsOf(bits);
  const { big0, big1, small0, small1 } = SIGMAS[bits];
  const sigma = (x: Code, amounts: readonly [number, number, number], last = rotate) =>
    xor(rotate(x, amounts[0]), rotate(x, amounts[1]), last(x, amounts[2]));
  const constants = fractions(PRIMES.slice(0, bits === 32 ? 64 : 80), 3n, bits);
  const initial =
    words === 8 ? fractions(PRIMES.slice(0, 8), 2n, bits) : fractions(PRIMES.slice(8, 16), 2n, 64);
  const next = (t: number) =>
    add(word(t), sigma(word(t - 15), small0, shift), word(t - 7), sigma(word(t - 2), small1, shift));
  return chainOf(bits, words, initial, constants.length, (t, variable) => {
    const value = (part: number) => get(variable(part));
    const chosen = choose(value(4), value(5), value(6));
    return [
      t < 16 ? [] : set(scheduled(t), next(t)),
      set(variable(7), add(value(7), constant(constants[t] ?? 0), word(t), chosen, sigma(value(4), big1))),
      set(variable(3), add(value(3), value(7))),
      set(variable(7), add(value(7), majority(value(0), value(1), value(2)), sigma(value(0), big0))),
    ];
  });
}

const LOOPS: Readonly<Partial<Record<PlatformDigest, () => Loop>>> = {
  sha1,
  sha224: () => sha2(32, 7),
  sha256: () => sha2(32, 8),
  sha384: () => sha2(64, 6),
  sha512: () => sha2(64, 8),
};

async function compile(loop: Loop): Promise<HashChain | undefined> {
  const run = await compileLoop(loop);
  const size = loop.bits / 8;
  return (
    run &&
    ((digest, rounds) => {
      const view = new DataView(new Uint8Array(digest).buffer);
      const words = range(loop.words).map(at =>
        size === 4 ? view.getInt32(4 * at) : view.getBigInt64(8 * at),
      );
      for (const [at, value] of run(rounds, ...words).entries()) {
        if (typeof value === 'number') view.setInt32(4 * at, value);
        else view.setBigInt64(8 * at, value);
      }
      return new Uint8Array(view.buffer);
    })
  );
}

const chains = new Map<PlatformDigest, Promise<HashChain | undefined>>();

/** Undefined for a digest that has no loop here, and where the runtime cannot run one. */
export async function hashChainOf(name: PlatformDigest): Promise<HashChain | undefined> {
  const loop = LOOPS[name];
  if (loop && !chains.has(name)) chains.set(name, compile(loop()));
  return chains.get(name);
}

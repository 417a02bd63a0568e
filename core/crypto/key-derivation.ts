import { concat, fromBigInt, toBigInt } from '../base/bytes';
import type { Person } from '../base/host';
import { pacer } from '../base/pace';
import { strayBytesAsLatin1 } from '../base/text';
import type { Digest } from './digests';

// The derivations that came before PBKDF2, which no runtime offers.

const ROUNDS_AT_A_STRETCH = 4096;
/** Fewer are done before the loop of `hash-chain.ts` has been compiled. */
const FEWEST_ROUNDS_COMPILED = 10_000;

/** GnuTLS asks for 600,000 rounds, which can take seconds, so other work goes on meanwhile. */
async function iterate(
  digest: Digest,
  input: Uint8Array,
  rounds: number,
  progress: Person['progress'] = () => undefined,
): Promise<Uint8Array> {
  const pace = pacer({ progress }, 'Deriving a key from the passphrase');
  const chain =
    digest.native && rounds >= FEWEST_ROUNDS_COMPILED
      ? await (await import('./hash-chain')).hashChainOf(digest.native)
      : undefined;
  let result = digest.hash(input);
  for (let done = 1; done < rounds; done += ROUNDS_AT_A_STRETCH) {
    const stretch = Math.min(ROUNDS_AT_A_STRETCH, rounds - done);
    if (chain) result = chain(result, stretch);
    else for (let round = 0; round < stretch; round++) result = digest.hash(result);
    await pace(done + stretch, rounds);
  }
  return result;
}

/** PBKDF1 (RFC 8018 5.1), carried on to any length as OpenSSL does for the keys of PEM files. */
export async function pbkdf1(
  digest: Digest,
  secret: Uint8Array,
  salt: Uint8Array,
  rounds: number,
  length: number,
): Promise<Uint8Array> {
  let output: Uint8Array = new Uint8Array();
  for (let block = output; output.length < length; output = concat([output, block])) {
    block = await iterate(digest, concat([block, secret, salt]), rounds);
  }
  return output.subarray(0, length);
}

/** RFC 7292 B.2. `purpose` is 1 for a key, 2 for an IV and 3 for a MAC's key. With no passphrase at all, not even its closing NUL counts. */
export async function pkcs12Derive(
  digest: Digest,
  purpose: 1 | 2 | 3,
  passphrase: string | undefined,
  salt: Uint8Array,
  rounds: number,
  length: number,
  progress?: Person['progress'],
): Promise<Uint8Array> {
  const size = digest.blockLength;
  const blocksOf = (bytes: Uint8Array) =>
    Array.from({ length: Math.ceil(bytes.length / size) }, (_, block) =>
      Uint8Array.from({ length: size }, (_, at) => bytes[(block * size + at) % bytes.length] ?? 0),
    );
  const text = passphrase === undefined ? '' : `${strayBytesAsLatin1(passphrase)}\0`;
  // UTF-16, big-endian.
  const units = Uint8Array.from(
    { length: text.length * 2 },
    (_, at) => text.charCodeAt(at >> 1) >> (at % 2 === 0 ? 8 : 0),
  );
  let blocks: Uint8Array[] = [...blocksOf(salt), ...blocksOf(units)];
  let output: Uint8Array = new Uint8Array();
  while (output.length < length) {
    const hash = await iterate(
      digest,
      concat([new Uint8Array(size).fill(purpose), ...blocks]),
      rounds,
      progress,
    );
    const step = toBigInt(concat(blocksOf(hash))) + 1n;
    blocks = blocks.map(block => fromBigInt(BigInt.asUintN(size * 8, toBigInt(block) + step), size));
    output = concat([output, hash]);
  }
  return output.subarray(0, length);
}

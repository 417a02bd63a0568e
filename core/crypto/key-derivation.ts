import { concat, fromBigInt, toBigInt } from '../base/bytes';
import { type Digest, sha1 } from './digests';

// The derivations that came before PBKDF2, which no runtime offers.

function iterate(digest: Digest, input: Uint8Array, rounds: number): Uint8Array {
  let result = input;
  for (let round = 0; round < rounds; round++) result = digest.hash(result);
  return result;
}

/** PBKDF1 (RFC 8018 5.1), carried on to any length as OpenSSL does for the keys of PEM files. */
export function pbkdf1(
  digest: Digest,
  secret: Uint8Array,
  salt: Uint8Array,
  rounds: number,
  length: number,
): Uint8Array {
  let output: Uint8Array = new Uint8Array();
  for (let block = output; output.length < length; output = concat([output, block])) {
    block = iterate(digest, concat([block, secret, salt]), rounds);
  }
  return output.subarray(0, length);
}

const SHA1_BLOCK = 64;

/** RFC 7292 B.2 with SHA-1. `purpose` is 1 for a key and 2 for an IV. */
export function pkcs12Derive(
  purpose: 1 | 2,
  passphrase: string,
  salt: Uint8Array,
  rounds: number,
  length: number,
): Uint8Array {
  const blocksOf = (bytes: Uint8Array) =>
    Array.from({ length: Math.ceil(bytes.length / SHA1_BLOCK) }, (_, block) =>
      Uint8Array.from(
        { length: SHA1_BLOCK },
        (_, at) => bytes[(block * SHA1_BLOCK + at) % bytes.length] ?? 0,
      ),
    );
  const units = Buffer.from(`${passphrase}\0`, 'utf16le').swap16();
  let blocks: Uint8Array[] = [...blocksOf(salt), ...blocksOf(units)];
  let output: Uint8Array = new Uint8Array();
  while (output.length < length) {
    const hash = iterate(sha1, concat([new Uint8Array(SHA1_BLOCK).fill(purpose), ...blocks]), rounds);
    const step = toBigInt(concat(blocksOf(hash))) + 1n;
    blocks = blocks.map(block =>
      fromBigInt(BigInt.asUintN(SHA1_BLOCK * 8, toBigInt(block) + step), SHA1_BLOCK),
    );
    output = concat([output, hash]);
  }
  return output.subarray(0, length);
}

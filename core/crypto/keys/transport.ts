// RSA encryption (RFC 8017 7). The padding is ours, as runtimes refuse PKCS#1 v1.5 and know few digests.
import { bitLength, concat, fromBigInt, sameBytes, toBigInt } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { type Digest, digestLength } from '../digests';
import { ifPlatformCan } from '../platform';
import { describeKey, KeyOid, type PublicKey } from '../public-key';
import type { PrivateKey, Random } from './key';
import { openBlock, platformSigner, type RsaSecret, signBlock } from './rsa-arithmetic';
import { mask } from './rsa-padding';
import { limitPassedBy } from './rsa-verify';

export interface Oaep {
  readonly digest: Digest;
  readonly maskDigest: Digest;
  readonly label?: Uint8Array | undefined;
}

function numbersOf(key: PublicKey) {
  const { details, algorithm } = key;
  if (details.type !== 'rsa' || algorithm.oid !== KeyOid.rsa)
    throw new Refusal(
      `A key of the kind ${describeKey(key)} cannot encrypt or decrypt in this way. Use a plain RSA key.`,
    );
  const numbers = { n: details.modulus, e: details.exponent };
  const limit = limitPassedBy(numbers);
  if (limit !== undefined) throw new Refusal(`The key cannot be used: ${limit}. Use another.`);
  return { ...numbers, length: Math.ceil(bitLength(numbers.n) / 8) };
}

const masked = (bytes: Uint8Array, seed: Uint8Array, digest: Digest) => {
  const stream = fromBigInt(mask(digest, seed, bytes.length), bytes.length);
  return Uint8Array.from(bytes, (byte, place) => byte ^ (stream[place] ?? 0));
};

const labelHash = ({ digest, label }: Oaep) => digest.hash(label ?? new Uint8Array());

function oaepBlock(message: Uint8Array, room: number, oaep: Oaep, random: Random): Uint8Array {
  const seed = random(digestLength(oaep.digest));
  const body = masked(
    concat([labelHash(oaep), new Uint8Array(room), Uint8Array.of(1), message]),
    seed,
    oaep.maskDigest,
  );
  return concat([Uint8Array.of(0), masked(seed, body, oaep.maskDigest), body]);
}

function pkcs1Block(message: Uint8Array, room: number, random: Random): Uint8Array {
  let padding: Uint8Array = new Uint8Array();
  while (padding.length < room + 8) padding = concat([padding, random(room + 16).filter(byte => byte !== 0)]);
  return concat([Uint8Array.of(0, 2), padding.subarray(0, room + 8), Uint8Array.of(0), message]);
}

/** With no `oaep`, by PKCS#1 v1.5. */
export function rsaEncrypt(
  key: PublicKey,
  message: Uint8Array,
  oaep: Oaep | undefined,
  random: Random,
): Promise<Uint8Array> {
  const numbers = numbersOf(key);
  const room = numbers.length - message.length - (oaep ? 2 * digestLength(oaep.digest) + 2 : 11);
  if (room < 0)
    throw new Refusal(
      `The RSA key is too small to encrypt ${String(message.length)} bytes with this padding. Use a larger key, or less data.`,
    );
  return openBlock(
    numbers,
    toBigInt(oaep ? oaepBlock(message, room, oaep, random) : pkcs1Block(message, room, random)),
  );
}

function secretOf({ secrets }: PrivateKey, n: bigint, e: bigint): RsaSecret {
  const named = (pattern: RegExp) =>
    secrets.flatMap(([name, value]) => (pattern.test(name) && typeof value === 'bigint' ? [value] : []));
  const [d = 0n, p = 0n, q = 0n, dp = 0n, dq = 0n, qInverse = 0n] = named(/./);
  return { n, e, d, p, q, dp, dq, qInverse, primes: named(/^prime/) };
}

/** The secret operation, with no padding. Undefined for a number that the key is too small for. */
export async function rsaSecretBlock(
  key: PrivateKey,
  encrypted: Uint8Array,
  random: Random,
): Promise<Uint8Array | undefined> {
  const { n, e, length } = numbersOf(key.publicKey);
  if (encrypted.length > length || toBigInt(encrypted) >= n) return undefined;
  const input = fromBigInt(toBigInt(encrypted), length);
  const secret = secretOf(key, n, e);
  const loaded = await platformSigner(secret);
  // To decrypt is the same arithmetic as to sign (5.1.2, 5.2.1).
  return (await ifPlatformCan(() => loaded?.signBlock(input))) ?? (await signBlock(secret, input, random));
}

/** The public operation, with no padding. Undefined for a number that the key is too small for. */
export async function rsaPublicBlock(key: PublicKey, block: Uint8Array): Promise<Uint8Array | undefined> {
  const numbers = numbersOf(key);
  const value = toBigInt(block);
  return block.length > numbers.length || value >= numbers.n ? undefined : openBlock(numbers, value);
}

/** Undefined for every kind of failure alike. Whoever asks must not tell them apart either (RFC 3218 2.3). */
export async function rsaDecrypt(
  key: PrivateKey,
  encrypted: Uint8Array,
  oaep: Oaep | undefined,
  random: Random,
): Promise<Uint8Array | undefined> {
  const block = await rsaSecretBlock(key, encrypted, random);
  if (!block) return undefined;
  const { length } = block;
  if (!oaep) {
    const end = block.indexOf(0, 2);
    return block[0] === 0 && block[1] === 2 && end >= 10 ? block.subarray(end + 1) : undefined;
  }
  const size = digestLength(oaep.digest);
  if (length < 2 * size + 2) return undefined;
  const hidden = block.subarray(size + 1);
  const body = masked(hidden, masked(block.subarray(1, size + 1), hidden, oaep.maskDigest), oaep.maskDigest);
  const mark = body.findIndex((byte, place) => place >= size && byte !== 0);
  const checks = [block[0] === 0, sameBytes(body.subarray(0, size), labelHash(oaep)), body[mark] === 1];
  return checks.includes(false) ? undefined : body.subarray(mark + 1);
}

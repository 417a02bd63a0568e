// The ways to encrypt one key with another. Unwrapping gives undefined for every failure alike.
import { aeskw } from '@noble/ciphers/aes.js';
import { concat, sameBytes } from '../../base/bytes';
import { type Cipher, type CipherKey, cipherNamed } from '../../crypto/ciphers';
import { sha1 } from '../../crypto/digests';
import type { Random } from '../../crypto/keys/key';
import * as der from '../../der/write';

export interface KeyWrap {
  /** OpenSSL's option for it. */
  readonly name: string;
  readonly oid: string;
  readonly algorithm: Uint8Array;
  readonly keyLength: number;
  wrap(kek: Uint8Array, key: Uint8Array, random: Random): Promise<Uint8Array>;
  unwrap(kek: Uint8Array, wrapped: Uint8Array): Promise<Uint8Array | undefined>;
}

/** RFC 3394, and RFC 3565 2.3.2 */
function aesWrap(bits: number, arc: number): KeyWrap {
  const oid = `2.16.840.1.101.3.4.1.${String(arc)}`;
  return {
    name: `aes${String(bits)}-wrap`,
    oid,
    algorithm: der.sequence(der.oid(oid)),
    keyLength: bits / 8,
    wrap: (kek, key) => Promise.resolve(aeskw(kek).encrypt(key)),
    // The library throws where the check fails.
    unwrap: (kek, wrapped) =>
      Promise.resolve()
        .then(() => aeskw(kek).decrypt(wrapped))
        .catch(() => undefined),
  };
}

/** RFC 3217 3 */
function tripleDesWrap(): KeyWrap {
  const oid = '1.2.840.113549.1.9.16.3.6';
  const { run } = cipherNamed('DES-EDE3-CBC');
  const outerIv = Uint8Array.of(0x4a, 0xdd, 0xa2, 0x2c, 0x79, 0xe8, 0x21, 0x05);
  const checksum = (key: Uint8Array) => sha1.hash(key).subarray(0, 8);
  return {
    name: 'des3-wrap',
    oid,
    algorithm: der.sequence(der.oid(oid), der.nothing()),
    keyLength: 24,
    async wrap(kek, key, random) {
      const iv = random(8);
      const inner = await run(true, { key: kek, iv }, concat([key, checksum(key)]));
      return run(true, { key: kek, iv: outerIv }, concat([iv, inner]).reverse());
    },
    async unwrap(kek, wrapped) {
      if (wrapped.length < 24 || wrapped.length % 8 !== 0) return undefined;
      const inner = (await run(false, { key: kek, iv: outerIv }, wrapped)).reverse();
      const plain = await run(false, { key: kek, iv: inner.subarray(0, 8) }, inner.subarray(8));
      const key = plain.subarray(0, -8);
      return sameBytes(checksum(key), plain.subarray(-8)) ? key : undefined;
    },
  };
}

export const KEY_WRAPS: readonly KeyWrap[] = [
  aesWrap(128, 5),
  aesWrap(192, 25),
  aesWrap(256, 45),
  tripleDesWrap(),
];

export const PASSWORD_WRAP = '1.2.840.113549.1.9.16.3.9';

/** RFC 3211 2.3.1 */
export async function wrapForPassword(
  { run, blockLength }: Cipher,
  kek: CipherKey,
  key: Uint8Array,
  random: Random,
): Promise<Uint8Array> {
  const block = random(Math.max(2, Math.ceil((key.length + 4) / blockLength)) * blockLength);
  const head = concat([Uint8Array.of(key.length), key.subarray(0, 3).map(byte => ~byte), key]);
  const once = await run(true, kek, concat([head, block.subarray(head.length)]));
  return run(true, { ...kek, iv: once.subarray(-blockLength) }, once);
}

/** RFC 3211 2.3.2 */
export async function unwrapForPassword(
  { run, blockLength }: Cipher,
  kek: CipherKey,
  wrapped: Uint8Array,
): Promise<Uint8Array | undefined> {
  if (kek.iv.length !== blockLength || wrapped.length < 2 * blockLength || wrapped.length % blockLength !== 0)
    return undefined;
  const last = await run(
    false,
    { ...kek, iv: wrapped.subarray(-2 * blockLength, -blockLength) },
    wrapped.subarray(-blockLength),
  );
  const plain = await run(false, kek, await run(false, { ...kek, iv: last }, wrapped));
  const length = plain[0] ?? 0;
  const isChecked = sameBytes(
    plain.subarray(1, 4),
    plain.subarray(4, 7).map(byte => ~byte),
  );
  return isChecked && length + 4 <= plain.length ? plain.subarray(4, 4 + length) : undefined;
}

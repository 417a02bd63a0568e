// A form's preview runs its commands with placeholders for signatures. A later command may verify what an earlier one
// signed, as `ca` does with a request, so `verify` takes a placeholder for the key and the message that it was made for.
import { concat, sameBytes } from '../base/bytes';
import { readElement } from '../der/cursor';
import { digestLength, sha256 } from './digests';
import type { Random } from './keys/key';
import { type PublicKey, readPublicKey } from './public-key';
import { isSameKey } from './same-key';

const MARK_BYTES = 32;

/** Random, and never written anywhere, so that no file can hold a placeholder. A thread that makes none knows none. */
let mark: Uint8Array | undefined;

/** `key` is a SubjectPublicKeyInfo. */
export function makePlaceholder(key: Uint8Array, message: Uint8Array, random: Random): Uint8Array {
  mark ??= random(MARK_BYTES);
  return concat([mark, sha256.hash(message), key]);
}

export function isPlaceholder(value: Uint8Array): boolean {
  return mark !== undefined && sameBytes(value.subarray(0, MARK_BYTES), mark);
}

export function placeholderFits(value: Uint8Array, key: PublicKey, message: Uint8Array): boolean {
  const keyStart = MARK_BYTES + digestLength(sha256);
  return (
    sameBytes(value.subarray(MARK_BYTES, keyStart), sha256.hash(message)) &&
    isSameKey(readPublicKey(readElement(value.subarray(keyStart))), key)
  );
}

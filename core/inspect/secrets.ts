import { sameBytes } from '../base/bytes';
import type { Span } from '../base/location';
import { isPlainKey } from '../der/kinds';
import { isConstructed, type Piece, piecesIn, readPiece } from '../der/lenient';
import { Tag } from '../der/tags';
import { oid } from '../der/write';

const CHALLENGE_PASSWORD = oid('1.2.840.113549.1.9.7');
const MOST_VALUES_SEARCHED = 20_000;
/** Each costs an exception, and a file may be nothing else. */
const MOST_DAMAGED_VALUES = 500;

export function contentSpan({ contentStart, contentEnd }: Piece): Span {
  return { start: contentStart, end: contentEnd };
}

export function everything(bytes: Uint8Array): Span[] {
  return [{ start: 0, end: bytes.length }];
}

/** The private numbers of a plain key, in any of its four forms. */
export function secretsOfKey(key: Piece): Span[] {
  const parts = piecesIn(key, 12);
  if (key.fault || parts.some(({ fault }) => fault)) return [contentSpan(key)];
  const [, second] = parts;
  const [from, to] =
    second?.tag === Tag.octetString
      ? [1, 2]
      : second?.tag === Tag.sequence
        ? [2, 3]
        : [parts.length === 6 ? 5 : 3, 12];
  return parts.slice(from, to).map(contentSpan);
}

/** The plain keys and challenge passwords anywhere in data of another kind. */
export function secretsWithin(bytes: Uint8Array): Span[] {
  const secrets: Span[] = [];
  const queue = [readPiece(bytes)];
  let damaged = 0;
  for (const piece of queue) {
    if (piece.fault && ++damaged > MOST_DAMAGED_VALUES) continue;
    const isString = piece.tag === Tag.octetString || piece.tag === Tag.bitString;
    const inner = piece.contentStart + Number(piece.tag === Tag.bitString);
    if (isPlainKey(piece)) secrets.push(...secretsOfKey(piece));
    else if (isChallenge(piece))
      secrets.push({ start: piece.contentStart + CHALLENGE_PASSWORD.length, end: piece.contentEnd });
    else if (isConstructed(piece))
      queue.push(...piecesIn(piece, Math.min(1000, MOST_VALUES_SEARCHED - queue.length)));
    else if (isString && bytes[inner] === Tag.sequence && queue.length < MOST_VALUES_SEARCHED)
      queue.push(readPiece(bytes, inner, piece.contentEnd));
  }
  return secrets;
}

function isChallenge({ bytes, contentStart, contentEnd, tag }: Piece): boolean {
  const end = contentStart + CHALLENGE_PASSWORD.length;
  return (
    tag === Tag.sequence &&
    end < contentEnd &&
    sameBytes(bytes.subarray(contentStart, end), CHALLENGE_PASSWORD)
  );
}

/** The starts of a key after its outer header, with -1 for any byte: PKCS#1 or DSA, SEC1, and PKCS#8 with RSA or EC, or EdDSA. */
const KEY_STARTS = [
  ...[0x41, 0x81, 0x82].map(length => [2, 1, 0, 2, length]),
  ...[0x18, 0x1c, 0x20, 0x30, 0x42].map(length => [2, 1, 1, 4, length]),
  [2, 1, 0, 0x30, -1, 6, -1, 0x2a, 0x86, 0x48],
  [2, 1, 0, 0x30, 5, 6, 3, 0x2b, 0x65],
  [2, 1, 0, 0x30, 11, 6, 9, 0x60, 0x86],
];

/** Whether it starts as a plain key does, but for one byte at most. A damaged key is as secret as a whole one. */
export function resemblesKey(bytes: Uint8Array): boolean {
  const differences = (start: readonly number[], at: number) =>
    start.filter((byte, place) => byte >= 0 && bytes[at + place] !== byte).length;
  return [2, 3, 4, 5].some(header => KEY_STARTS.some(start => differences(start, header) <= 1));
}

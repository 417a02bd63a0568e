import { sameBytes } from '../base/bytes';
import type { Span } from '../base/location';
import { isPlainKey } from '../der/kinds';
import { isConstructed, type Piece, piecesIn, readPiece } from '../der/lenient';
import { Tag } from '../der/tags';
import { oid } from '../der/write';

const CHALLENGE_PASSWORD = oid('1.2.840.113549.1.9.7');
const MOST_VALUES_SEARCHED = 20_000;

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
  for (const piece of queue) {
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

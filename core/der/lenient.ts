import { attempt, Refusal } from '../base/problem';
import { type Element, Malformed, readElement, readHeader } from './cursor';

// Reading that goes on where `cursor.ts` refuses, for telling what a damaged file was and for showing it.

export interface Piece extends Element {
  /** It is cut short or is no value at all, and takes up all that was left. */
  readonly fault?: Malformed;
}

/** The tag of a piece that has not even a header. */
export const NO_TAG = -1;

export function readPiece(bytes: Uint8Array, start = 0, limit = bytes.length): Piece {
  try {
    return readElement(bytes, start, limit);
  } catch (fault) {
    if (!(fault instanceof Malformed)) throw fault;
    const header = attempt(() => readHeader(bytes, start, limit));
    const { tag, number, contentStart } =
      header instanceof Refusal ? { tag: NO_TAG, number: 0, contentStart: start } : header;
    return { bytes, tag, number, start, contentStart, contentEnd: limit, end: limit, fault };
  }
}

export function isConstructed({ tag }: Piece): boolean {
  return tag !== NO_TAG && (tag & 0x20) !== 0;
}

/** The first `most` values inside a constructed piece. */
export function piecesIn(parent: Piece, most: number): Piece[] {
  const pieces: Piece[] = [];
  for (
    let offset = parent.contentStart;
    isConstructed(parent) && offset < parent.contentEnd && pieces.length < most;
  ) {
    const piece = readPiece(parent.bytes, offset, parent.contentEnd);
    pieces.push(piece);
    offset = piece.end;
  }
  return pieces;
}

/** Where each value inside a constructed piece starts. It makes no object for a value, as there may be millions. */
export function offsetsIn({ bytes, contentStart, contentEnd }: Piece): Uint32Array {
  // Room for a CRL's entries, which are the usual case.
  let offsets = new Uint32Array(16 + Math.floor((contentEnd - contentStart) / 32));
  let total = 0;
  for (let offset = contentStart; offset < contentEnd;) {
    if (total === offsets.length) {
      const larger = new Uint32Array(total * 2);
      larger.set(offsets);
      offsets = larger;
    }
    offsets[total++] = offset;
    const length = bytes[offset + 1] ?? 0x80;
    const isPlain = length < 0x80 && ((bytes[offset] ?? 0) & 0x1f) !== 0x1f;
    offset = isPlain ? offset + 2 + length : readPiece(bytes, offset, contentEnd).end;
  }
  return offsets.subarray(0, total);
}

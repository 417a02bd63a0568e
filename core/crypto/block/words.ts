import { fromBigInt, toBigInt } from '../../base/bytes';

/** A cipher of 128-bit blocks under one key, each block a number. */
export interface BlockCipher {
  readonly encrypt: (block: bigint) => bigint;
  readonly decrypt: (block: bigint) => bigint;
}

export function rotateLeft(word: bigint, places: number, width = 128): bigint {
  return BigInt.asUintN(width, (word << BigInt(places)) | (word >> BigInt(width - places)));
}

export const rotateByte = (byte: number, places: number) =>
  ((byte << places) | (byte >> (8 - places))) & 0xff;

/** Puts each of the word's `length` bytes through a box, taking the boxes in turn. */
export function substitute(word: bigint, length: number, boxes: readonly Uint8Array[]): bigint {
  return toBigInt(fromBigInt(word, length).map((byte, place) => boxes[place % boxes.length]?.[byte] ?? 0));
}

/** Each row makes a byte: the XOR of the bytes at the places that its hex digits name, from 0 at the left. */
export function mixer(rows: string): (word: bigint) => bigint {
  const sources = rows.split(' ').map(row => Array.from(row, digit => parseInt(digit, 16)));
  return word => {
    const bytes = fromBigInt(word, sources.length);
    return toBigInt(
      Uint8Array.from(sources, places => places.reduce((sum, place) => sum ^ (bytes[place] ?? 0), 0)),
    );
  };
}

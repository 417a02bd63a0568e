// Puts a CRL's entries in the order of their serials. Each gets a number that sorts as its serial's length and first bits
// do. Those numbers are sorted by counting, so that few entries are ever compared.
import { allocate } from '../base/bytes';
import { readElement, readHeader } from '../der/cursor';
import { wordsOf } from './row-scanner';

/** A rank has 5 bits of the length, and the 27 of the serial that follow its sign. */
const LONGEST_RANKED = 30;
const BITS_AT_A_PASS = 11;
const DIGITS = 1 << BITS_AT_A_PASS;

function serialAt(bytes: Uint8Array, start: number): number {
  return (bytes[start + 1] ?? 0) < 0x80 ? start + 2 : readHeader(bytes, start, bytes.length).contentStart;
}

function endOf(bytes: Uint8Array, start: number): number {
  const length = bytes[start + 1] ?? 0;
  return length < 0x80 ? start + 2 + length : readElement(bytes, start).end;
}

const isNegative = (bytes: Uint8Array, at: number) =>
  (bytes[at + 1] ?? 0) < 0x80 && (bytes[at + 2] ?? 0) >= 0x80;

/** A serial's length comes first in its encoding, so its bytes sort as the number does, unless it is negative. */
function compare(bytes: Uint8Array, one: number, other: number): number {
  let a = serialAt(bytes, one);
  let b = serialAt(bytes, other);
  const sign = isNegative(bytes, a) ? -1 : 1;
  if (isNegative(bytes, a) !== isNegative(bytes, b)) return sign;
  if (bytes[a + 1] !== bytes[b + 1]) return ((bytes[a + 1] ?? 0) - (bytes[b + 1] ?? 0)) * sign;
  for (const end = endOf(bytes, one); bytes[a] === bytes[b] && a < end; a++) b++;
  return (bytes[a] ?? 0) - (bytes[b] ?? 0);
}

function isInOrder(bytes: Uint8Array, starts: Int32Array): boolean {
  for (let place = 1; place < starts.length; place++)
    if (compare(bytes, starts[place - 1] ?? 0, starts[place] ?? 0) >= 0) return false;
  return true;
}

/** Pairs of a rank and a start. */
function ranked(bytes: Uint8Array, starts: Int32Array): Int32Array {
  const words = wordsOf(bytes);
  const pairs = new Int32Array(2 * starts.length);
  for (let place = 0; place < starts.length; place++) {
    const start = starts[place] ?? 0;
    const at = serialAt(bytes, start);
    const length = bytes[at + 1] ?? 0;
    const rank = length > LONGEST_RANKED ? -1 : (length << 27) | (words.getInt32(at + 2) >>> 4);
    pairs[2 * place] = isNegative(bytes, at) ? 0 : rank;
    pairs[2 * place + 1] = start;
  }
  return pairs;
}

/** Where the first pair with each digit goes. */
function placesOfDigits(pairs: Int32Array, shift: number): Int32Array {
  const places = new Int32Array(DIGITS + 1);
  for (let at = 0; at < pairs.length; at += 2) {
    const next = (((pairs[at] ?? 0) >>> shift) & (DIGITS - 1)) + 1;
    places[next] = (places[next] ?? 0) + 2;
  }
  for (let digit = 1; digit < DIGITS; digit++)
    places[digit] = (places[digit] ?? 0) + (places[digit - 1] ?? 0);
  return places;
}

function deal(pairs: Int32Array, into: Int32Array, shift: number, places: Int32Array): void {
  for (let at = 0; at < pairs.length; at += 2) {
    const rank = pairs[at] ?? 0;
    const digit = (rank >>> shift) & (DIGITS - 1);
    const to = places[digit] ?? 0;
    places[digit] = to + 2;
    into[to] = rank;
    into[to + 1] = pairs[at + 1] ?? 0;
  }
}

/** Among pairs of one rank. There are seldom more than two. */
function breakTies(bytes: Uint8Array, pairs: Int32Array): void {
  for (let from = 0, to = 2; from < pairs.length; from = to, to += 2) {
    while (to < pairs.length && pairs[to] === pairs[from]) to += 2;
    if (to - from > 4) sortTies(bytes, pairs.subarray(from, to));
    else if (to - from === 4) {
      const first = pairs[from + 1] ?? 0;
      const second = pairs[from + 3] ?? 0;
      if (compare(bytes, first, second) < 0) continue;
      pairs[from + 1] = second;
      pairs[from + 3] = first;
    }
  }
}

function sortTies(bytes: Uint8Array, pairs: Int32Array): void {
  const starts: number[] = [];
  for (let at = 1; at < pairs.length; at += 2) starts.push(pairs[at] ?? 0);
  starts.sort((a, b) => compare(bytes, a, b)).forEach((start, place) => (pairs[2 * place + 1] = start));
}

/** The ranks give way to the entries' ends. By itself, this loop waits for many parts of the memory at once. */
function findEnds(bytes: Uint8Array, pairs: Int32Array): void {
  for (let at = 0; at < pairs.length; at += 2) pairs[at] = endOf(bytes, pairs[at + 1] ?? 0);
}

function copyEntries(from: DataView, pairs: Int32Array, into: DataView, size: number): number {
  let to = size;
  for (let place = 0; place < pairs.length; place += 2) {
    const last = (pairs[place] ?? 0) - 4;
    let at = pairs[place + 1] ?? 0;
    for (; at < last; at += 4, to += 4) into.setInt32(to, from.getInt32(at, true), true);
    to += last - at + 4;
    into.setInt32(to - 4, from.getInt32(last, true), true);
  }
  return to;
}

/** `bytes` are entries one after the other, and `starts` says where each begins. */
export function sortedEntries(bytes: Uint8Array, starts: Int32Array): Uint8Array {
  if (isInOrder(bytes, starts)) return bytes;
  let pairs = ranked(bytes, starts);
  let spare: Int32Array = new Int32Array(pairs.length);
  for (let shift = 0; shift < 32; shift += BITS_AT_A_PASS) {
    deal(pairs, spare, shift, placesOfDigits(pairs, shift));
    [pairs, spare] = [spare, pairs];
  }
  breakTies(bytes, pairs);
  const output = allocate(bytes.length);
  const from = wordsOf(bytes);
  const into = wordsOf(output);
  // So few at a time that they are still in the processor's cache when they are copied.
  for (let at = 0, size = 0; at < pairs.length; at += 1024) {
    const some = pairs.subarray(at, at + 1024);
    findEnds(bytes, some);
    size = copyEntries(from, some, into, size);
  }
  return output;
}

import { allocate, bitLength, compareBytes, concat, fromBigInt, fromLatin1 } from '../base/bytes';
import { contentOf, readElement } from './cursor';
import { CONSTRUCTED, constructedTag, primitiveTag, Tag } from './tags';
import { certificateTime } from './time';

// Values are built from the inside out as bytes, so a name or key that was read goes in untouched.

/** Absent optional values are written as `undefined` or `false`. */
type Part = Uint8Array | undefined | false;

const present = (parts: readonly Part[]) => parts.filter(part => part instanceof Uint8Array);

/** `tag` is an identifier octet; `number` replaces its tag number, and may be over 30. */
export function element(tag: number, content: Uint8Array, number = tag & 0x1f): Uint8Array {
  return joined(header(tag, content.length, number), [content], content.length);
}

function joined(head: readonly number[], parts: readonly Uint8Array[], size: number): Uint8Array {
  const bytes = allocate(head.length + size);
  let at = 0;
  for (const byte of head) bytes[at++] = byte;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

const sizeOf = (parts: readonly Uint8Array[]) => parts.reduce((sum, { length }) => sum + length, 0);

function header(tag: number, size: number, number = tag & 0x1f): number[] {
  if (number < 0x1f && size < 0x80) return [(tag & 0xe0) | number, size];
  const identifier =
    number < 0x1f
      ? [(tag & 0xe0) | number]
      : [
          tag | 0x1f,
          ...digitsOf(number, 128).map((digit, index, all) =>
            index < all.length - 1 ? digit | 0x80 : digit,
          ),
        ];
  const length = digitsOf(size, 256);
  return size < 0x80 ? identifier.concat(length) : identifier.concat(0x80 | length.length, length);
}

function digitsOf(value: number, base: number): number[] {
  return value < base ? [value] : [...digitsOf(Math.floor(value / base), base), value % base];
}

export function sequence(...parts: readonly Part[]): Uint8Array {
  return sequenceOf(present(parts));
}

export function sequenceOf(items: readonly Uint8Array[]): Uint8Array {
  const size = sizeOf(items);
  return joined(header(Tag.sequence, size), items, size);
}

/** A SEQUENCE that is not yet joined, so that long content is copied once, into the value around it. */
export function sequenceParts(items: readonly Uint8Array[]): Uint8Array[] {
  return [Uint8Array.from(header(Tag.sequence, sizeOf(items))), ...items];
}

/** X.690 11.6: in the order of their encodings. */
export function setOf(items: readonly Uint8Array[]): Uint8Array {
  return element(Tag.set, concat(items.toSorted(compareBytes)));
}

export function explicit(number: number, value: Uint8Array): Uint8Array {
  return element(constructedTag(number), value);
}

export function implicit(number: number, value: Uint8Array): Uint8Array {
  const inner = readElement(value);
  return element(primitiveTag(number) | (inner.tag & CONSTRUCTED), contentOf(inner));
}

export function boolean(value: boolean): Uint8Array {
  return element(Tag.boolean, Uint8Array.of(value ? 0xff : 0));
}

export function nothing(): Uint8Array {
  return element(Tag.null, new Uint8Array());
}

export function integer(value: bigint | number): Uint8Array {
  const number = BigInt(value);
  // Two's complement, in the fewest bytes that leave room for the sign.
  const length = (bitLength(number < 0n ? ~number : number) >> 3) + 1;
  return element(Tag.integer, fromBigInt(BigInt.asUintN(length * 8, number), length));
}

const encodedOids = new Map<string, Uint8Array>();
const MOST_OIDS_KEPT = 1000;

/** X.690 8.19: the first two arcs share one number, and each number is written in base 128. */
function encodeOid(dotted: string): Uint8Array {
  const [first = 0n, second = 0n, ...rest] = dotted.split('.').map(BigInt);
  const content = [40n * first + second, ...rest].flatMap(arc => {
    const digits = [Number(arc & 0x7fn)];
    for (let left = arc >> 7n; left > 0n; left >>= 7n) digits.unshift(Number(left & 0x7fn) | 0x80);
    return digits;
  });
  return Uint8Array.from([...header(Tag.oid, content.length), ...content]);
}

export function oid(dotted: string): Uint8Array {
  const bytes = encodedOids.get(dotted) ?? encodeOid(dotted);
  if (encodedOids.size < MOST_OIDS_KEPT) encodedOids.set(dotted, bytes);
  return bytes;
}

export function octetString(content: Uint8Array): Uint8Array {
  return element(Tag.octetString, content);
}

export function bitString(content: Uint8Array, unusedBits = 0): Uint8Array {
  return element(Tag.bitString, concat([Uint8Array.of(unusedBits), content]));
}

/** X.690 11.2.2: a list of named bits ends at the last one that is set. */
export function namedBits(bits: readonly number[]): Uint8Array {
  const length = bits.reduce((most, bit) => Math.max(most, bit + 1), 0);
  const bytes = new Uint8Array(Math.ceil(length / 8));
  for (const bit of bits) bytes[bit >> 3] = (bytes[bit >> 3] ?? 0) | (0x80 >> (bit & 7));
  return bitString(bytes, bytes.length * 8 - length);
}

export function time(date: Date): Uint8Array {
  const { tag, text } = certificateTime(date);
  return element(tag, fromLatin1(text));
}

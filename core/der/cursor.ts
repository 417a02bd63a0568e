import type { Span } from '../base/location';
import { Refusal } from '../base/problem';
import { count } from '../base/wording';
import { CONSTRUCTED, Tag, tagName } from './tags';

export const MAX_DEPTH = 64;

/** One BER value, as offsets into the bytes that it was read from. Nothing is copied. */
export interface Element extends Span {
  readonly bytes: Uint8Array;
  /** The first identifier octet: class, constructed bit, and a tag number below 31. */
  readonly tag: number;
  readonly number: number;
  readonly contentStart: number;
  readonly contentEnd: number;
}

/** The bytes are not what their structure calls for. */
export class Malformed extends Refusal {
  constructor(
    readonly offset: number,
    readonly reason: string,
  ) {
    super(`At byte ${String(offset)}, ${reason}.`, undefined, 'malformed-object');
  }
}

/** It may be sound, but is past a limit of ours. */
export class NestedTooDeep extends Malformed {}

interface Header {
  readonly tag: number;
  readonly number: number;
  readonly contentStart: number;
  /** Undefined for BER's indefinite form. */
  readonly length: number | undefined;
}

export function readHeader(bytes: Uint8Array, start: number, limit: number): Header {
  let offset = start;
  const nextByte = (): number => {
    const byte = offset < limit ? bytes[offset++] : undefined;
    if (byte === undefined) throw new Malformed(start, 'the data ends where a value should start');
    return byte;
  };

  const tag = nextByte();
  let number = tag & 0x1f;
  if (number === 0x1f) {
    number = 0;
    for (let more = true; more;) {
      const byte = nextByte();
      number = number * 128 + (byte & 0x7f);
      if (number > 0x7fffffff) throw new Malformed(start, 'a tag number is too large');
      more = byte >= 0x80;
    }
  }

  let length = nextByte();
  if (length === 0x80) {
    if (!(tag & CONSTRUCTED)) throw new Malformed(start, 'a primitive value has no length');
    return { tag, number, contentStart: offset, length: undefined };
  }
  if (length > 0x80) {
    const octets = length & 0x7f;
    length = 0;
    for (let index = 0; index < octets; index++) length = length * 256 + nextByte();
    if (length > Number.MAX_SAFE_INTEGER) throw new Malformed(start, 'a length is larger than any file');
  }
  return { tag, number, contentStart: offset, length };
}

export function readElement(bytes: Uint8Array, start = 0, limit = bytes.length, depth = 0): Element {
  // Most values have a small tag and a short length.
  const first = bytes[start] ?? 0x1f;
  const size = bytes[start + 1] ?? 0x80;
  if (size < 0x80 && (first & 0x1f) !== 0x1f && start + 2 + size <= limit) {
    const end = start + 2 + size;
    return { bytes, tag: first, number: first & 0x1f, start, contentStart: start + 2, contentEnd: end, end };
  }
  const { tag, number, contentStart, length } = readHeader(bytes, start, limit);
  if (length !== undefined) {
    const end = contentStart + length;
    if (end > limit) {
      const left = count(limit - contentStart, 'byte');
      throw new Malformed(
        start,
        `the ${tagName(tag, number)} is cut short: it has ${left} of ${String(length)}`,
      );
    }
    return { bytes, tag, number, start, contentStart, contentEnd: end, end };
  }
  if (depth >= MAX_DEPTH)
    throw new NestedTooDeep(start, `values are nested more than ${String(MAX_DEPTH)} deep`);
  let offset = contentStart;
  while (offset + 2 > limit || bytes[offset] !== 0 || bytes[offset + 1] !== 0) {
    offset = readElement(bytes, offset, limit, depth + 1).end;
  }
  return { bytes, tag, number, start, contentStart, contentEnd: offset, end: offset + 2 };
}

export function contentOf(element: Element): Uint8Array {
  return element.bytes.subarray(element.contentStart, element.contentEnd);
}

/** The element with its header, exactly as it was read. */
export function encodingOf(element: Element): Uint8Array {
  return element.bytes.subarray(element.start, element.end);
}

export function rangeOf({ start, end }: Span): Span {
  return { start, end };
}

export function expectTag(element: Element, tag: number, what: string): Element {
  if (element.tag === tag) return element;
  const form =
    element.tag & CONSTRUCTED ? 'marked as holding other values' : 'not marked as holding other values';
  const found = element.tag === (tag ^ CONSTRUCTED) ? form : tagName(element.tag, element.number);
  throw new Malformed(element.start, `${what} should be ${tagName(tag)}, but is ${found}`);
}

/** The one value inside an explicit tag or a wrapping OCTET STRING, or a BIT STRING with `skip` 1. */
export function unwrap(wrapper: Element, skip = 0): Element {
  const inner = readElement(wrapper.bytes, wrapper.contentStart + skip, wrapper.contentEnd);
  if (inner.end < wrapper.contentEnd) throw new Malformed(inner.end, 'more data follows a complete value');
  return inner;
}

/** Steps through the values inside a constructed element. `what` names each for error messages. */
export class Cursor {
  private offset: number;

  constructor(private readonly parent: Element) {
    this.offset = parent.contentStart;
  }

  get done(): boolean {
    return this.offset >= this.parent.contentEnd;
  }

  any(what: string): Element {
    if (this.done) throw new Malformed(this.offset, `${what} is missing`);
    const element = readElement(this.parent.bytes, this.offset, this.parent.contentEnd);
    this.offset = element.end;
    return element;
  }

  next(tag: number, what: string): Element {
    return expectTag(this.any(what), tag, what);
  }

  /** The next value if there is one, and it has `tag` when that is given. */
  optional(tag?: number): Element | undefined {
    const matches = !this.done && (tag === undefined || this.parent.bytes[this.offset] === tag);
    return matches ? this.any('a value') : undefined;
  }

  finish(what: string): void {
    if (!this.done) throw new Malformed(this.offset, `${what} holds a value that does not belong in it`);
  }
}

export function childrenOf(parent: Element): Element[] {
  const cursor = new Cursor(parent);
  const children: Element[] = [];
  while (!cursor.done) children.push(cursor.any('a value'));
  return children;
}

/** Reads all of a SEQUENCE with `read`. */
export function readSequence<T>(element: Element, what: string, read: (cursor: Cursor) => T): T {
  const cursor = new Cursor(expectTag(element, Tag.sequence, what));
  const result = read(cursor);
  cursor.finish(what);
  return result;
}

/** The items of a SEQUENCE OF. */
export function itemsOf(element: Element, what: string): Element[] {
  return childrenOf(expectTag(element, Tag.sequence, what));
}

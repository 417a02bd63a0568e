import { concat, isAscii, toLatin1 } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { count } from '../../base/wording';
import { Malformed } from '../../der/cursor';

// The numbers and strings of java.io.DataInput and DataOutput.

const LONGEST_STRING = 0xffff;

/** It copies nothing, and compares each length with what is left before it goes by it. */
export class DataReader {
  offset = 0;

  constructor(private readonly data: Uint8Array) {}

  get left(): number {
    return this.data.length - this.offset;
  }

  bytes(length: number, what: string): Uint8Array {
    if (length > this.left)
      throw new Malformed(
        this.offset,
        `${what} needs ${count(length, 'byte')}, but the file ends after ${String(this.left)}`,
      );
    return this.data.subarray(this.offset, (this.offset += length));
  }

  /** Unsigned and big-endian. */
  number(size: 1 | 2 | 4 | 8, what: string): number {
    return this.bytes(size, what).reduce((sum, byte) => sum * 256 + byte, 0);
  }

  /** What `step` went over. */
  spanOf(step: () => void): Uint8Array {
    const start = this.offset;
    step();
    return this.data.subarray(start, this.offset);
  }

  /** Modified UTF-8, which encodes each UTF-16 unit by itself. */
  string(what: string): string {
    const start = this.offset;
    const bytes = this.bytes(this.number(2, what), what);
    if (isAscii(bytes)) return toLatin1(bytes);
    let text = '';
    for (let at = 0; at < bytes.length;) {
      const first = bytes[at] ?? 0;
      const size = first < 0x80 ? 1 : first >> 5 === 0b110 ? 2 : first >> 4 === 0b1110 ? 3 : 0;
      const rest = bytes.subarray(at + 1, at + size);
      if (rest.length !== size - 1 || rest.some(byte => byte >> 6 !== 0b10))
        throw new Malformed(start, `${what} is not text as Java writes it`);
      text += String.fromCharCode(
        rest.reduce((unit, byte) => (unit << 6) | (byte & 0x3f), first & (0xff >> size)),
      );
      at += size;
    }
    return text;
  }
}

export const encodeInt = (value: number) => Uint8Array.of(value >> 24, value >> 16, value >> 8, value);

export function encodeString(text: string): Uint8Array {
  const bytes = text.split('').flatMap(character => {
    const unit = character.charCodeAt(0);
    const low = 0x80 | (unit & 0x3f);
    if (unit > 0 && unit < 0x80) return [unit];
    return unit < 0x800 ? [0xc0 | (unit >> 6), low] : [0xe0 | (unit >> 12), 0x80 | ((unit >> 6) & 0x3f), low];
  });
  if (bytes.length > LONGEST_STRING)
    throw new Refusal(
      `Java takes an alias of at most ${count(LONGEST_STRING, 'byte')}. Choose a shorter one.`,
    );
  return concat([encodeInt(bytes.length).subarray(2), Uint8Array.from(bytes)]);
}

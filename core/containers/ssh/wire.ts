import { concat, fromBigInt, toBigInt } from '../../base/bytes';
import { decodeText, encodeText } from '../../base/text';
import { contentOf, Malformed, readElement } from '../../der/cursor';
import * as der from '../../der/write';
import { boundedNumber } from '../key-numbers';

/** Reads the data types of RFC 4251 5. Nothing is copied, and no length is believed past the end. */
export class Wire {
  offset = 0;

  constructor(readonly bytes: Uint8Array) {}

  get done(): boolean {
    return this.offset === this.bytes.length;
  }

  take(length: number, what: string): Uint8Array {
    if (length > this.bytes.length - this.offset)
      throw new Malformed(this.offset, `the data ends in the middle of ${what}`);
    return this.bytes.subarray(this.offset, (this.offset += length));
  }

  uint32(what: string): number {
    return this.take(4, what).reduce((sum, byte) => sum * 256 + byte, 0);
  }

  uint64(what: string): bigint {
    return toBigInt(this.take(8, what));
  }

  string(what: string): Uint8Array {
    return this.take(this.uint32(what), what);
  }

  text(what: string): string {
    return decodeText(this.string(what));
  }

  number(what: string): bigint {
    const start = this.offset;
    const bytes = this.string(what);
    if ((bytes[0] ?? 0) >= 0x80) throw new Malformed(start, `${what} is negative`);
    return boundedNumber(bytes);
  }

  rest(): Uint8Array {
    return this.take(this.bytes.length - this.offset, 'the rest');
  }

  end(what: string): void {
    if (!this.done) throw new Malformed(this.offset, `more data follows ${what}`);
  }
}

export const uint32 = (value: number) => fromBigInt(BigInt(value), 4);

/** Each value with its length before it. A bigint is an mpint. */
export function strings(...values: readonly (Uint8Array | string | bigint)[]): Uint8Array {
  return concat(
    values.flatMap(value => {
      const bytes =
        typeof value === 'string' ? encodeText(value) : typeof value === 'bigint' ? mpint(value) : value;
      return [uint32(bytes.length), bytes];
    }),
  );
}

const mpint = (value: bigint) =>
  value === 0n ? new Uint8Array() : contentOf(readElement(der.integer(value)));

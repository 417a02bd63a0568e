import { fromLatin1 } from '../base/bytes';
import { REASON_CODES } from './revocation';

// Nearly every row is written by OpenSSL or by us, in one form. This checks that form on the bytes, with no string and no
// object for a row. It only ever says "surely good": any other row goes to `readRow`.
//
// It takes four bytes at a time, as a little-endian word. Adding 0x80 - N to an ASCII byte sets its top bit if the byte
// is N or more, and carries nothing into the next, so one sum compares all four.

const TAB = 0x09;
const NEWLINE = 0x0a;
const RETURN = 0x0d;
const COMMA = 0x2c;
const BACKSLASH = 0x5c;
const ZERO = 0x30;
const LETTER_Z = 0x5a;
export const VALID = 0x56;
export const REVOKED = 0x52;
const EXPIRED = 0x45;
const TOP_BITS = 0x80808080 | 0;
/** Digits have this bit already, and it makes a letter small. */
const SMALL = 0x20202020;
const SHORTEST_MONTHS = Uint8Array.of(0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31);

export const wordsOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

const REASONS = Object.entries(REASON_CODES).map(([name, code]) => {
  const words = wordsOf(fromLatin1(`,${name}\t`));
  return { words, first: words.getInt32(0, true), length: words.byteLength, code };
});

const digitsIn = (word: number) => (word + 0x50505050) & ~(word + 0x46464646) & ~word;
const smallHexLettersIn = (word: number) => (word + 0x1f1f1f1f) & ~(word + 0x19191919) & ~word;
const isHex = (word: number) => ((digitsIn(word) | smallHexLettersIn(word | SMALL)) & TOP_BITS) === TOP_BITS;
/** Whether a byte is a CR or less. */
const hasControl = (word: number) => ((word - 0x0e0e0e0e) & ~word & TOP_BITS) !== 0;
/** Four digits as two numbers, in the first byte and the third. */
const pairsOf = (word: number) => Math.imul(word & 0x0f0f0f0f, 10) + ((word >>> 8) & 0x0f0f0f);

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1 | 0);
  return product ^ (product >>> 15);
}

/** Each character is one byte. */
export function hashSubject(text: string): number {
  const bytes = fromLatin1(text);
  const words = wordsOf(bytes);
  let hash = 1;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) hash = mix(hash, words.getInt32(at, true));
  return bytes.subarray(at).reduce(mix, hash);
}

export function hashSerial(hex: string): number {
  return hashSubject(hex.replace(/^0+/, '').toLowerCase());
}

/** After `scan` gives true, its fields describe that row. */
export class RowScanner {
  /** Where the date of revocation starts. */
  revokedAt = 0;
  /** -1 for none. */
  reason = -1;
  serialAt = 0;
  serialEnd = 0;
  serialHash = 0;
  subjectHash = 0;
  /** At its line end. */
  end = 0;
  readonly words: DataView;
  /** Where the last whole word starts. */
  private readonly last: number;

  constructor(private readonly bytes: Uint8Array) {
    this.words = wordsOf(bytes);
    this.last = bytes.length - 4;
  }

  /** With `wholly` false, the row is known to be good and is read only up to its serial. */
  scan(start: number, wholly: boolean): boolean {
    const { bytes } = this;
    const status = bytes[start];
    if ((status !== VALID && status !== REVOKED && status !== EXPIRED) || bytes[start + 1] !== TAB)
      return false;
    let at = this.pastTime(start + 2, bytes[start + 14] !== LETTER_Z);
    if (at < 0 || bytes[at++] !== TAB) return false;
    if (status === REVOKED) at = this.pastRevocation(at);
    if (at < 0 || bytes[at++] !== TAB || !this.readSerial(at)) return false;
    if (!wholly) return true;

    at = this.serialEnd;
    for (let byte = bytes[++at] ?? NEWLINE; byte !== TAB; byte = bytes[++at] ?? NEWLINE)
      if (byte <= RETURN || byte === BACKSLASH) return false;
    return this.readSubject(at + 1);
  }

  private readSerial(start: number): boolean {
    const { bytes, words, last } = this;
    let at = start;
    while (bytes[at] === ZERO) at++;
    let hash = 1;
    for (; at <= last; at += 4) {
      const word = words.getInt32(at, true);
      if (!isHex(word)) break;
      hash = mix(hash, word | SMALL);
    }
    for (let byte = bytes[at] ?? 0; byte !== TAB; byte = bytes[++at] ?? 0) {
      if (!isHex(byte | 0x30303000)) return false;
      hash = mix(hash, byte | 0x20);
    }
    this.serialAt = start;
    this.serialEnd = at;
    this.serialHash = hash;
    return at > start && ((at - start) & 1) === 0;
  }

  private readSubject(start: number): boolean {
    const { bytes, words, last } = this;
    let at = start;
    let hash = 1;
    for (; at <= last; at += 4) {
      const word = words.getInt32(at, true);
      if (hasControl(word)) break;
      hash = mix(hash, word);
    }
    for (let byte = bytes[at] ?? NEWLINE; byte !== NEWLINE; byte = bytes[++at] ?? NEWLINE) {
      if (byte > RETURN) hash = mix(hash, byte);
      else if (byte !== RETURN || bytes[at + 1] !== NEWLINE) return false;
    }
    this.subjectHash = hash;
    this.end = at;
    return true;
  }

  private pastTime(start: number, hasCentury: boolean): number {
    const { words } = this;
    const at = hasCentury ? start + 2 : start;
    if (this.bytes[at + 12] !== LETTER_Z) return -1;
    const yearMonth = words.getInt32(at, true);
    const dayHour = words.getInt32(at + 4, true);
    const minuteSecond = words.getInt32(at + 8, true);
    const digits =
      digitsIn(words.getInt32(start, true)) &
      digitsIn(yearMonth) &
      digitsIn(dayHour) &
      digitsIn(minuteSecond);
    if ((digits & TOP_BITS) !== TOP_BITS) return -1;
    const middle = pairsOf(dayHour);
    const end = pairsOf(minuteSecond);
    const day = middle & 0xff;
    const isDate = day >= 1 && day <= (SHORTEST_MONTHS[(pairsOf(yearMonth) >> 16) & 0xff] ?? 0);
    const isTime = ((middle >> 16) & 0xff) < 24 && (end & 0xff) < 60 && ((end >> 16) & 0xff) < 60;
    return isDate && isTime ? at + 13 : -1;
  }

  private pastRevocation(start: number): number {
    const { words, last } = this;
    const at = this.pastTime(start, false);
    this.revokedAt = start;
    this.reason = -1;
    if (at < 0 || at > last || this.bytes[at] !== COMMA) return at;
    const first = words.getInt32(at, true);
    for (const reason of REASONS) {
      // From the end, since the first word is known to agree.
      let left = reason.length - 4;
      if (reason.first !== first || at + left > last) continue;
      while (left > 0 && words.getInt32(at + left, true) === reason.words.getInt32(left, true)) left -= 4;
      this.reason = reason.code;
      if (left <= 0) return at + reason.length - 1;
    }
    return -1;
  }
}

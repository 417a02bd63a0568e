// `#bytes` in a browser. Each function gives what its twin in `node/bytes.ts` does, for bad input too.

type Encoding = 'latin1' | 'utf8' | 'utf16le' | 'hex' | 'base64';

const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const HEX = '0123456789abcdef';
const NO_DIGIT = 255;
const EQUALS = 61;
/** Fewer than a function may have arguments. */
const UNITS_AT_ONCE = 8192;

const encoder = new TextEncoder();
const lenient = new TextDecoder('utf-8', { ignoreBOM: true });
const strict = new TextDecoder('utf-8', { ignoreBOM: true, fatal: true });

function valuesOf(...alphabets: string[]): Uint8Array {
  const values = new Uint8Array(256).fill(NO_DIGIT);
  for (const digits of alphabets)
    for (let value = 0; value < digits.length; value++) values[digits.charCodeAt(value)] = value;
  return values;
}

const BASE64_VALUES = valuesOf(BASE64, BASE64.replace('+/', '-_'));
const HEX_VALUES = valuesOf(HEX, HEX.toUpperCase());

export function isAscii(bytes: Uint8Array): boolean {
  let all = 0;
  for (let at = 0; at < bytes.length && all < 128; at++) all |= bytes[at] ?? 0;
  return all < 128;
}

export function isUtf8(bytes: Uint8Array): boolean {
  try {
    strict.decode(bytes);
    return true;
  } catch {
    return false;
  }
}

export const quickView = (bytes: Uint8Array): Uint8Array => bytes;

export const allocate = (length: number): Uint8Array => new Uint8Array(length);

export function concat(parts: readonly Uint8Array[], length?: number): Uint8Array {
  const whole = new Uint8Array(length ?? parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    const fitting = part.length > whole.length - at ? part.subarray(0, whole.length - at) : part;
    whole.set(fitting, at);
    at += fitting.length;
  }
  return whole;
}

export function compareBytes(a: Uint8Array, b: Uint8Array): number {
  const shared = Math.min(a.length, b.length);
  for (let at = 0; at < shared; at++) if (a[at] !== b[at]) return (a[at] ?? 0) < (b[at] ?? 0) ? -1 : 1;
  return Math.sign(a.length - b.length);
}

export function indexOfBytes(bytes: Uint8Array, wanted: Uint8Array | number, from = 0): number {
  if (typeof wanted === 'number') return bytes.indexOf(wanted, from);
  const [first] = wanted;
  if (first === undefined) return Math.min(from, bytes.length);
  for (let at = bytes.indexOf(first, from); at >= 0; at = bytes.indexOf(first, at + 1)) {
    let matched = 1;
    while (matched < wanted.length && bytes[at + matched] === wanted[matched]) matched++;
    if (matched === wanted.length) return at;
  }
  return -1;
}

/** The decoders that browsers have would change some of these: their Latin-1 is Windows-1252. */
function fromUnits(units: Uint8Array | Uint16Array): string {
  let text = '';
  for (let at = 0; at < units.length; at += UNITS_AT_ONCE)
    text += Reflect.apply(String.fromCharCode, undefined, units.subarray(at, at + UNITS_AT_ONCE)) as string;
  return text;
}

const latin1Of = (bytes: Uint8Array) =>
  bytes.length > 256 && isAscii(bytes) ? lenient.decode(bytes) : fromUnits(bytes);

function hexOf(bytes: Uint8Array): string {
  const digits = new Uint8Array(2 * bytes.length);
  for (let at = 0; at < digits.length; at++)
    digits[at] = HEX.charCodeAt(((bytes[at >> 1] ?? 0) >> (at % 2 ? 0 : 4)) & 15);
  return latin1Of(digits);
}

const WRITERS: Readonly<Record<Encoding, (bytes: Uint8Array) => string>> = {
  latin1: latin1Of,
  utf8: bytes => lenient.decode(bytes),
  utf16le: bytes => fromUnits(new Uint16Array(new Uint8Array(bytes).buffer, 0, bytes.length >> 1)),
  hex: hexOf,
  base64: bytes => btoa(latin1Of(bytes)),
};

export function toText(bytes: Uint8Array, encoding: Encoding, start = 0, end = bytes.length): string {
  return WRITERS[encoding](bytes.subarray(Math.max(start, 0), Math.max(end, 0)));
}

function unitsOf<Units extends Uint8Array | Uint16Array>(text: string, units: Units): Units {
  for (let at = 0; at < text.length; at++) units[at] = text.charCodeAt(at);
  return units;
}

function readHex(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length >> 1);
  for (let at = 0; at < bytes.length; at++) {
    const high = HEX_VALUES[text.charCodeAt(2 * at) & 255] ?? NO_DIGIT;
    const low = HEX_VALUES[text.charCodeAt(2 * at + 1) & 255] ?? NO_DIGIT;
    if (high === NO_DIGIT || low === NO_DIGIT) return bytes.subarray(0, at);
    bytes[at] = (high << 4) | low;
  }
  return bytes;
}

function readBase64(text: string): Uint8Array {
  const bytes = new Uint8Array(Math.floor((text.length * 3) / 4));
  let [length, held, bits] = [0, 0, 0];
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at) & 255;
    if (unit === EQUALS) break;
    const value = BASE64_VALUES[unit] ?? NO_DIGIT;
    if (value === NO_DIGIT) continue;
    held = (held << 6) | value;
    if ((bits += 6) >= 8) bytes[length++] = held >> (bits -= 8);
  }
  return bytes.subarray(0, length);
}

const READERS: Readonly<Record<Encoding, (text: string) => Uint8Array>> = {
  latin1: text => unitsOf(text, new Uint8Array(text.length)),
  utf8: text => encoder.encode(text),
  utf16le: text => new Uint8Array(unitsOf(text, new Uint16Array(text.length)).buffer),
  hex: readHex,
  base64: readBase64,
};

export const fromText = (text: string, encoding: Encoding): Uint8Array => READERS[encoding](text);

export function writeText(target: Uint8Array, at: number, text: string, encoding: Encoding): number {
  if (encoding === 'utf8') return encoder.encodeInto(text, target.subarray(at)).written;
  const bytes = fromText(text, encoding).subarray(0, target.length - at);
  target.set(bytes, at);
  return bytes.length;
}

export const utf8Length = (text: string): number => encoder.encode(text).length;

import { allocate, compareBytes, fromText, toText } from '#bytes';

export {
  allocate,
  compareBytes,
  concat,
  fromText,
  indexOfBytes,
  isAscii,
  isUtf8,
  quickView,
  toText,
  utf8Length,
  writeText,
} from '#bytes';

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return compareBytes(a, b) === 0;
}

const HEX_DIGITS = '0123456789ABCDEF';

/** Upper-case hex, with `separator` between bytes. */
export function toHex(bytes: Uint8Array, separator: '' | ':' | ' ' = ''): string {
  if (!separator || bytes.length === 0) return toText(bytes, 'hex').toUpperCase();
  const text = allocate(3 * bytes.length).fill(separator.charCodeAt(0));
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] ?? 0;
    text[3 * at] = HEX_DIGITS.charCodeAt(byte >> 4);
    text[3 * at + 1] = HEX_DIGITS.charCodeAt(byte & 15);
  }
  return toText(text, 'latin1', 0, text.length - 1);
}

/** Pairs of hex digits, with or without colons between them. */
export function fromHex(text: string): Uint8Array | undefined {
  const groups = text.split(':');
  const valid = text.length > 1 && groups.every(group => group.length % 2 === 0 && !/[^0-9a-f]/i.test(group));
  return valid ? fromText(groups.join(''), 'hex') : undefined;
}

export function toBase64(bytes: Uint8Array): string {
  return toText(bytes, 'base64');
}

export function fromBase64(text: string): Uint8Array {
  return fromText(text, 'base64');
}

/** One character for each byte. */
export function toLatin1(bytes: Uint8Array): string {
  return toText(bytes, 'latin1');
}

export function fromLatin1(text: string): Uint8Array {
  return fromText(text, 'latin1');
}

/** As a BMPString holds it. */
export function toUtf16be(text: string): Uint8Array {
  return Uint8Array.from(
    { length: 2 * text.length },
    (_, at) => text.charCodeAt(at >> 1) >> (at % 2 ? 0 : 8),
  );
}

/** The bytes as an unsigned big-endian number. */
export function toBigInt(bytes: Uint8Array): bigint {
  return BigInt(`0x0${toText(bytes, 'hex')}`);
}

/** The magnitude of `value`, big-endian, in at least `length` bytes. */
export function fromBigInt(value: bigint, length = 1): Uint8Array {
  const digits = (value < 0n ? -value : value).toString(16);
  return fromText(digits.padStart(Math.max(length * 2, digits.length + (digits.length % 2)), '0'), 'hex');
}

export function bitLength(value: bigint): number {
  if (value <= 0n) return value === 0n ? 0 : value.toString(2).length;
  const digits = value.toString(16);
  return 4 * (digits.length - 1) + 32 - Math.clz32(parseInt(digits.charAt(0), 16));
}

/** An even number of upper-case hex digits: how OpenSSL writes serial numbers. */
export function numberToHex(value: bigint): string {
  const digits = (value < 0n ? -value : value).toString(16).toUpperCase();
  return (value < 0n ? '-' : '') + (digits.length % 2 === 0 ? digits : `0${digits}`);
}

/** With no padding, as in a JSON Web Key. */
export const toBase64Url = (bytes: Uint8Array) =>
  toBase64(bytes).replaceAll('+', '-').replaceAll('/', '_').replace(/=+$/, '');

import { concat, fromLatin1, fromText, isAscii, isUtf8, toLatin1, utf8Length } from './bytes';

// OpenSSL reads text as bytes. A byte that is not UTF-8 is kept as a lone surrogate (U+DC80 to U+DCFF), so
// that a Latin-1 file turns back into exactly the bytes that it held.
const STRAY_BASE = 0xdc00;
const STRAY_BYTES = /([\udc80-\udcff]+)/u;
const UTF8_SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

export function decodeText(bytes: Uint8Array): string {
  if (isAscii(bytes)) return toLatin1(bytes);
  if (isUtf8(bytes)) return utf8.decode(bytes);
  return toLatin1(bytes).replace(UTF8_SEQUENCE, sequence => {
    const candidate = fromLatin1(sequence);
    if (isUtf8(candidate)) return utf8.decode(candidate);
    return String.fromCharCode(...Array.from(candidate, byte => STRAY_BASE + byte));
  });
}

export function encodeText(text: string): Uint8Array {
  return concat(text.split(STRAY_BYTES).map((part, index) => fromText(part, index % 2 ? 'latin1' : 'utf8')));
}

export function byteLength(text: string): number {
  return STRAY_BYTES.test(text) ? encodeText(text).length : utf8Length(text);
}

/** Where the first byte that is not UTF-8 stands, or -1. */
export function findStrayByte(text: string): number {
  return text.search(STRAY_BYTES);
}

/** Reads the bytes that are not UTF-8 as Latin-1, as OpenSSL does. */
export function strayBytesAsLatin1(text: string): string {
  return text.replace(/[\udc80-\udcff]/gu, stray => String.fromCharCode(stray.charCodeAt(0) - STRAY_BASE));
}

/** The text of a UTF-16 file, known by its byte-order mark or by the zeros between ASCII letters. */
export function decodeUtf16(bytes: Uint8Array): string | undefined {
  const [first, second] = bytes;
  const head = bytes.subarray(0, 16);
  const asciiAt = (parity: number) =>
    head.length >= 8 && head.every((byte, index) => (index % 2 === parity) === (byte !== 0));
  if ((first === 0xff && second === 0xfe) || asciiAt(0)) return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || asciiAt(1)) return new TextDecoder('utf-16be').decode(bytes);
  return undefined;
}

/** RFC 3986 2.1. Each escape becomes one character, which stands for a byte. */
export function percentDecoded(text: string): string {
  return text.replace(/%([\da-f]{2})/gi, (_, digits: string) => String.fromCharCode(parseInt(digits, 16)));
}

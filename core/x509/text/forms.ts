import { bitLength, fromBigInt, numberToHex, toHex, toLatin1 } from '../../base/bytes';
import type { Release } from '../../base/release';
import { contentOf } from '../../der/cursor';
import type { Time } from '../../der/time';

// The small shapes that OpenSSL's printed text is made of. Like all of that text, each character is one byte.

export function chunks(bytes: Uint8Array, size: number): Uint8Array[] {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, row) =>
    bytes.subarray(row * size, (row + 1) * size),
  );
}

/** Rows of `ab:cd:…`, each on a line of its own. */
export function hexRows(bytes: Uint8Array, indent: number, perRow: number): string {
  const digits = toHex(bytes, ':').toLowerCase();
  const rows: string[] = [];
  for (let at = 0; at < digits.length; at += 3 * perRow) rows.push(digits.slice(at, at + 3 * perRow));
  return indented(indent, rows) || '\n';
}

export function indented(indent: number, lines: readonly string[]): string {
  return lines.map(line => `${' '.repeat(indent)}${line}\n`).join('');
}

/** A label, with rows of hex below it. */
export function bytesText(label: string, bytes: Uint8Array, indent: number, release?: Release): string {
  return indented(indent, [`${label}:`]) + hexRows(bytes, indent + 4, release === '4.0' ? 16 : 15);
}

/** A labelled number: on the label's line when it fits 64 bits, and in rows below it otherwise. */
export function numberRows(label: string, value: bigint, indent: number, release?: Release): string {
  const head = ' '.repeat(indent) + label;
  if (value === 0n) return `${head} 0\n`;
  if (bitLength(value) <= 64) return `${head} ${String(value)} (0x${value.toString(16)})\n`;
  // Earlier releases put a zero before a high first bit, as DER does.
  if (release === '4.0') return `${head}\n${hexRows(fromBigInt(value), indent + 4, 16)}`;
  return `${head}\n${hexRows(fromBigInt(value, (bitLength(value) >> 3) + 1), indent + 4, 15)}`;
}

/** Decimal, or hex from 128 bits on. */
export function integerText(value: bigint): string {
  const magnitude = value < 0n ? -value : value;
  return bitLength(magnitude) < 128 ? String(value) : numberToHex(value).replace(/^-?/, '$&0x');
}

/** With a dot for each byte that is not printable ASCII or a line end. */
export function dotted(bytes: Uint8Array): string {
  return toLatin1(bytes).replace(/[^ -~\r\n]/g, '.');
}

/** "Jan  2 03:04:05 2031 GMT" */
export function dateText(date: Date, fraction = ''): string {
  const [, day = '', month = '', year = '', clock = ''] = date.toUTCString().split(' ');
  return `${month} ${day.replace(/^0/, ' ')} ${clock}${fraction} ${String(Number(year))} GMT`;
}

export function timeText({ date, element }: Time, iso = false): string {
  if (!date) return 'Bad time value';
  const [fraction = ''] = /\.\d+/.exec(toLatin1(contentOf(element))) ?? [];
  return iso ? `${date.toISOString().slice(0, 19).replace('T', ' ')}${fraction}Z` : dateText(date, fraction);
}

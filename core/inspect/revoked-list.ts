import { concat, fromLatin1, indexOfBytes, numberToHex, quickView, toText } from '../base/bytes';
import { attempt, Refusal } from '../base/problem';
import { visible } from '../base/wording';
import { type Element, readElement, readHeader } from '../der/cursor';
import { offsetsIn } from '../der/lenient';
import { Tag } from '../der/tags';
import { formatTime } from '../der/time';
import * as der from '../der/write';
import { type CrlEntry, readCrlEntry } from '../x509/crl';
import { REASON_TITLES, reasonCode } from '../x509/extensions/crl-entry';
import { findValue } from '../x509/extensions/type';
import { describeFields } from './describe';
import { extensionsSection } from './fields';
import type { Page, RevokedRow } from './model';

/** The entries whose serials have these hex digits, from any half of a byte on, and those with unusual headers. */
function placesWithDigits(bytes: Uint8Array, offsets: Uint32Array, text: string): number[] {
  const digits = Uint8Array.from(text, digit => parseInt(digit, 16));
  const places: number[] = [];
  for (let place = 0; place < offsets.length; place++) {
    const start = offsets[place] ?? 0;
    const size = bytes[start + 1] ?? 0;
    const serial = start + 2 + (size < 0x80 ? 0 : size - 0x80);
    const length = bytes[serial + 1] ?? 0;
    let isFound = bytes[start] !== Tag.sequence || bytes[serial] !== Tag.integer || length >= 0x80;
    const last = 2 * (serial + 2 + length) - digits.length;
    for (let first = 2 * (serial + 2); first <= last && !isFound; first++) {
      let at = first;
      while (at - first < digits.length && digitAt(bytes, at) === digits[at - first]) at++;
      isFound = at - first === digits.length;
    }
    if (isFound || digits.length === 0) places.push(place);
  }
  return places;
}

const digitAt = (bytes: Uint8Array, at: number) => ((bytes[at >>> 1] ?? 0) >> (at & 1 ? 0 : 4)) & 15;

/** A CRL's entries, kept as offsets and decoded a page at a time. */
export class RevokedList {
  private readonly offsets: Uint32Array;
  private readonly bytes: Uint8Array;
  private found: { readonly text: string; readonly places: Uint32Array } | undefined;

  constructor(private readonly list: Element | undefined) {
    this.offsets = list ? offsetsIn(list) : new Uint32Array();
    this.bytes = quickView(list?.bytes.subarray(0, list.contentEnd) ?? new Uint8Array());
  }

  get size(): number {
    return this.offsets.length;
  }

  entry(place: number): CrlEntry | Refusal {
    return attempt(() => readCrlEntry(readElement(this.bytes, this.offsets[place], this.list?.contentEnd)));
  }

  /** `text` is a part of a serial in hex, a whole serial in decimal, a date from its year on, or a part of a reason. */
  page(text: string, start: number, length: number): Page<RevokedRow> {
    if (text.trim() !== '' && this.found?.text !== text)
      this.found = { text, places: this.search(text.trim()) };
    const places = text.trim() === '' ? undefined : this.found?.places;
    const total = places?.length ?? this.size;
    const rows = Array.from({ length: Math.max(0, Math.min(length, total - start)) }, (_, row) =>
      this.row(places?.[start + row] ?? start + row),
    );
    return { total, rows };
  }

  private row(place: number): RevokedRow {
    const entry = this.entry(place);
    if (entry instanceof Refusal) return { serial: '', date: '', reason: `Damaged. ${entry.message}` };
    const others = extensionsSection(
      '',
      entry.extensions.filter(({ oid }) => oid !== reasonCode.oid),
    )[0]?.children;
    return {
      serial: numberToHex(entry.serial),
      date: visible(formatTime(entry.date)),
      reason: findValue(entry.extensions, reasonCode) ?? '',
      ...(others && { more: visible(describeFields(others, '').trim().replace(/\s+/g, ' ')) }),
    };
  }

  /** Looks for bytes first, and decodes only the entries that have them. */
  private search(text: string): Uint32Array {
    const marks = new Uint8Array(this.size);
    const mark = (candidates: Iterable<number>, fits: (start: number) => boolean) => {
      for (const place of candidates)
        if (!marks[place] && attempt(() => fits(this.offsets[place] ?? 0)) === true) marks[place] = 1;
    };
    const hex = text.replace(/^0x|[\s:]/gi, '').toLowerCase();
    const markSerial = (digits: string, fits: (serial: string) => boolean) =>
      mark(placesWithDigits(this.bytes, this.offsets, digits), start => fits(this.serialAt(start).hex));
    if (/^[0-9a-f]+$/.test(hex))
      markSerial(hex.replace(/^0+/, ''), serial => serial.padStart(hex.length, '0').includes(hex));
    if (/^\d{3,60}$/.test(text)) {
      const digits = BigInt(text).toString(16);
      markSerial(digits, serial => serial.replace(/^0+/, '') === digits);
    }
    if (/^\d{4}-[\d :-]*$/.test(text)) {
      const digits = text.replace(/\D/g, '');
      mark(this.placesWith(fromLatin1(digits.slice(2))), start => {
        const { end } = this.serialAt(start);
        const date = toText(this.bytes, 'latin1', end + 2, end + 17);
        return date.startsWith(this.bytes[end + 1] === 13 ? digits.slice(2) : digits);
      });
    }
    const plain = (words: string) => words.toLowerCase().replace(/\s/g, '');
    for (const [code, title] of REASON_TITLES.entries()) {
      const needle = concat([der.oid(reasonCode.oid), Uint8Array.of(4, 3, 10, 1, code)]);
      if (/[g-z]/i.test(hex) && plain(title).includes(plain(text))) mark(this.placesWith(needle), () => true);
    }
    const places: number[] = [];
    for (let place = marks.indexOf(1); place >= 0; place = marks.indexOf(1, place + 1)) places.push(place);
    return Uint32Array.from(places);
  }

  private serialAt(start: number): { hex: string; end: number } {
    const { contentStart, length = 0 } = readHeader(
      this.bytes,
      readHeader(this.bytes, start, this.bytes.length).contentStart,
      this.bytes.length,
    );
    return {
      hex: toText(this.bytes, 'hex', contentStart, contentStart + length),
      end: contentStart + length,
    };
  }

  private *placesWith(needle: Uint8Array): Iterable<number> {
    for (let place = 0; place < this.size; place++) {
      const hit = indexOfBytes(this.bytes, needle, this.offsets[place]);
      if (hit < 0) return;
      while ((this.offsets[place + 1] ?? Infinity) <= hit) place++;
      yield place;
    }
  }
}

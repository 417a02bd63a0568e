import { fromLatin1, toLatin1 } from '../base/bytes';
import { decodeText, encodeText } from '../base/text';
import { visible } from '../base/wording';
import { isHold } from '../ca/revocation';
import { standardOids } from '../der/oids';
import { DAY, formatDate, parseAnyTime } from '../der/time';
import type { Page } from './model';

export const STATES = ['valid', 'expiring', 'expired', 'revoked', 'damaged'] as const;
export type State = (typeof STATES)[number];

export interface DatabaseTableRow {
  readonly line: number;
  readonly state: State;
  readonly serial: string;
  readonly subject: string;
  /** Its common name, or else its subject. */
  readonly title: string;
  readonly expires: string;
  /** When and why. */
  readonly revoked: string;
  /** It is revoked in a way that can be undone. */
  readonly isOnHold: boolean;
}

const MOST_ROWS = 500;
/** More than one plan takes, so that a longer selection is refused and not cut short. */
const MOST_SELECTED = 20_000;
const ROW = /([VRES])[^\t\n]*\t(\d{12}|\d{14})Z\t[^\t\n]*\t-?[\dA-Fa-f]+\t[^\t\n]*\t(?![^\t\n]*\t)/y;
/** Each column's place among a line's fields. */
const FIELDS: Readonly<Record<string, number>> = { revoked: 2, serial: 3, subject: 5 };

const digitsOf = (time: number) => Number(new Date(time).toISOString().slice(0, 19).replace(/\D/g, ''));

/** From the subject as a row has it. */
export function namesOfRow(written: string): Pick<DatabaseTableRow, 'subject' | 'title'> {
  const unescaped = written
    .slice(0, 2000)
    .replace(/\r$/, '')
    .replace(/\\x([\dA-F]{2})/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  const subject = visible(decodeText(fromLatin1(unescaped)));
  return {
    subject,
    title: /.*\/CN=((?:\\.|[^/])+)/.exec(subject)?.[1]?.replace(/\\([/+])/g, '$1') ?? subject,
  };
}

/** A CA's index.txt as a table. It keeps a few numbers for each row, and makes only the rows that are asked for. */
export class DatabaseTable {
  private readonly text: string;
  private readonly starts: number[] = [];
  private readonly lines: number[] = [];
  private readonly states: number[] = [];
  /** As YYYYMMDDHHMMSS. */
  private readonly ends: number[] = [];
  private readonly orders = new Map<string, Uint32Array>();
  private selection: { readonly key: string; readonly rows: Uint32Array } | undefined;
  private lowered: string | undefined;

  constructor(bytes: Uint8Array, now: Date, expiryDays: number) {
    const text = (this.text = `${toLatin1(bytes).replaceAll('\xef\xbb\xbf', '')}\n`);
    const present = digitsOf(Number(now));
    const soon = digitsOf(Number(now) + Math.min(expiryDays, 36_500) * DAY);
    for (let [start, line] = [0, 1]; start < text.length; start = text.indexOf('\n', start) + 1, line++) {
      if ('#\r\n'.includes(text.charAt(start))) continue;
      ROW.lastIndex = start;
      const [, status, digits = ''] = ROW.exec(text) ?? [];
      const end = Number(digits) + (digits.length === 12 ? (digits < '5' ? 20e12 : 19e12) : 0);
      const state =
        status === undefined
          ? 'damaged'
          : status === 'R' || status === 'S'
            ? 'revoked'
            : status === 'E' || end < present
              ? 'expired'
              : end < soon
                ? 'expiring'
                : 'valid';
      this.starts.push(start);
      this.lines.push(line);
      this.ends.push(end);
      this.states.push(STATES.indexOf(state));
    }
  }

  counts(): Record<State, number> {
    const totals = STATES.map((_, place) =>
      this.states.reduce((sum, state) => sum + Number(state === place), 0),
    );
    return Object.fromEntries(STATES.map((state, place) => [state, totals[place]])) as Record<State, number>;
  }

  /** `state` may be empty for all. `order` is a column, after a minus for the other way; or empty for the file's own. */
  page(find: string, state: string, order: string, start: number, length: number): Page<DatabaseTableRow> {
    const rows = this.listed(find, state, order);
    return {
      total: rows.length,
      rows: Array.from(rows.subarray(start, start + Math.min(length, MOST_ROWS)), row => this.row(row)),
    };
  }

  /** Those of some rows of `page`. A damaged row has none. */
  serials(find: string, state: string, order: string, start: number, length: number): string[] {
    const rows = this.listed(find, state, order).subarray(start, start + Math.min(length, MOST_SELECTED));
    return Array.from(rows, row => this.field(row, 3)).filter(Boolean);
  }

  /** Where `page` has the row with a serial, or -1. Of several, as damaged rows have none, that on `line` is taken. */
  placeOf(find: string, state: string, order: string, serial: string, line: number): number {
    const rows = this.listed(find, state, order);
    const fits = (row: number) => this.field(row, 3) === serial;
    const unmoved = rows.findIndex(row => this.lines[row] === line && fits(row));
    return unmoved >= 0 || serial === '' ? unmoved : rows.findIndex(fits);
  }

  /** The rows in date that share their subject, where one of them is expiring. They are in the order of their ends. */
  namesakesOfExpiring(): { index: number; serial: string; subject: string }[] {
    const expiring = STATES.indexOf('expiring');
    const valid = STATES.indexOf('valid');
    const subjectOf = (row: number) => this.field(row, 5).replace(/\r$/, '');
    const bySubject = new Map<string, number[]>();
    for (const [row, state] of this.states.entries())
      if (state === expiring) bySubject.set(subjectOf(row), []);
    if (bySubject.size === 0) return [];
    for (const [row, state] of this.states.entries())
      if (state === expiring || state === valid) bySubject.get(subjectOf(row))?.push(row);
    return [...bySubject.values()]
      .flatMap(rows => (rows.length > 1 ? rows : []))
      .sort((a, b) => (this.ends[a] ?? 0) - (this.ends[b] ?? 0) || a - b)
      .map(index => ({ index, serial: this.field(index, 3), subject: subjectOf(index) }));
  }

  /** For a row of `namesakesOfExpiring` that needs no renewal. */
  countAsValid(index: number): void {
    this.states[index] = STATES.indexOf('valid');
    this.orders.delete('state');
    this.selection = undefined;
  }

  /** Those of these serials, in upper-case hex, that it has as revoked. */
  revokedAmong(serials: readonly string[]): string[] {
    const bare = (serial: string) => serial.replace(/^0+/, '').toUpperCase();
    const wanted = new Set(serials.map(bare));
    const revoked = STATES.indexOf('revoked');
    if (wanted.size === 0) return [];
    const found = new Set(
      this.states.flatMap((state, row) => {
        const serial = state === revoked && bare(this.field(row, 3));
        return serial !== false && wanted.has(serial) ? serial : [];
      }),
    );
    return serials.filter(serial => found.has(bare(serial)));
  }

  private listed(find: string, state: string, order: string): Uint32Array {
    const key = JSON.stringify([find, state, order]);
    if (this.selection?.key !== key) {
      const isFound = this.finder(find);
      const wanted = STATES.findIndex(other => other === state);
      const rows = this.sorted(order.replace('-', '')).filter(
        row => (wanted < 0 || this.states[row] === wanted) && isFound(row),
      );
      this.selection = { key, rows: order.startsWith('-') ? rows.reverse() : rows };
    }
    return this.selection.rows;
  }

  private field(row: number, place: number): string {
    const { text } = this;
    let start = this.starts[row] ?? 0;
    const end = text.indexOf('\n', start);
    if (STATES[this.states[row] ?? 0] === 'damaged')
      return place === FIELDS.subject ? text.slice(start, end) : '';
    for (let skipped = 0; skipped < place; skipped++) start = text.indexOf('\t', start) + 1;
    return text.slice(start, place === FIELDS.subject ? end : text.indexOf('\t', start));
  }

  private sorted(column: string): Uint32Array {
    const known = this.orders.get(column);
    if (known) return known;
    const rows = Uint32Array.from(this.starts.keys());
    const place = Object.hasOwn(FIELDS, column) ? FIELDS[column] : undefined;
    const textOf = (row: number, field: number) =>
      column === 'serial' ? this.field(row, field).toUpperCase().padStart(42, '0') : this.field(row, field);
    const keys =
      place === undefined
        ? { expires: this.ends, state: this.states }[column]
        : this.starts.map((_, row) => textOf(row, place));
    if (Array.isArray(keys))
      rows.sort((a, b) => (keys[a] === keys[b] ? a - b : (keys[a] ?? 0) < (keys[b] ?? 0) ? -1 : 1));
    this.orders.set(column, rows);
    return rows;
  }

  /** By any text in the line, or by a date as it is shown. */
  private finder(find: string): (row: number) => boolean {
    if (find === '') return () => true;
    const escaped = toLatin1(encodeText(find)).replace(
      /[^ -~]/g,
      byte => `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`,
    );
    const isDate = /^\d{4}-\d\d(-\d\d)?$/.test(find);
    const wanted = (
      /^([\da-f]{2}:)+[\da-f]{2}$/i.test(find) ? find.replaceAll(':', '') : escaped
    ).toLowerCase();
    const text = (this.lowered ??= this.text.toLowerCase());
    return row => {
      const start = this.starts[row] ?? 0;
      return (
        (isDate && String(this.ends[row]).startsWith(find.replaceAll('-', ''))) ||
        text.slice(start, text.indexOf('\n', start)).includes(wanted)
      );
    };
  }

  private row(row: number): DatabaseTableRow {
    const dateOf = (written: string) => {
      const date = parseAnyTime(written);
      return date ? formatDate(date).slice(0, 16) : '';
    };
    const [revoked = '', reason = ''] = this.field(row, 2).split(',');
    return {
      line: this.lines[row] ?? 0,
      state: STATES[this.states[row] ?? 0] ?? 'damaged',
      serial: this.field(row, 3),
      ...namesOfRow(this.field(row, 5)),
      expires: dateOf(this.field(row, 1)),
      revoked: visible(`${dateOf(revoked)} ${reason.slice(0, 40)}`.trim()),
      isOnHold: isHold(this.field(row, 2), standardOids()),
    };
  }
}

import { fromLatin1, indexOfBytes, numberToHex, quickView, toText } from '../base/bytes';
import type { Person } from '../base/host';
import type { Location, Source } from '../base/location';
import { pacer } from '../base/pace';
import { Refusal } from '../base/problem';
import { decodeUtf16 } from '../base/text';
import { quote } from '../base/wording';
import type { OidNames } from '../der/oids';
import { parseAnyTime } from '../der/time';
import { HashIndex } from './hash-index';
import type { HashTable } from './hash-table';
import { readRow, type Row, serialKey, writeRow } from './row';
import { hashSerial, hashSubject, RowScanner, VALID } from './row-scanner';

const ROWS_AT_A_STRETCH = 20_000;
const BYTE_ORDER_MARK = '\xef\xbb\xbf';
const RETURN = 0x0d;

/** A line that `openssl ca` would refuse the database for. */
export interface Damage {
  readonly message: string;
  readonly line: string;
  readonly locate: () => Location;
  /** The row, if the fault is only that it clashes with another. */
  readonly row?: Row;
}

/** A row, with where it is kept: its offset in the file, or past the end for one that was added. */
export interface StoredRow extends Row {
  readonly key: number;
}

interface Stretch {
  /** Where the line after it starts. */
  readonly next: number;
  readonly damage?: Damage;
}

interface DatabaseOptions extends Pick<Person, 'progress'> {
  readonly uniqueSubject: boolean;
  readonly oids: OidNames;
  /** Without it, the first damage is refused. */
  readonly onDamage?: (damage: Damage) => void;
}

/** `index.txt`, kept as its bytes. A row becomes an object only when it is asked for. */
export class Database {
  readonly bytes: Uint8Array;
  /** Where each good row starts. */
  starts: Int32Array = new Int32Array();
  /** Where each byte-order mark is. Files that were put together may have several. */
  readonly marks: number[] = [];
  private readonly bySerial: HashIndex;
  private readonly validBySubject: HashIndex;
  /** The rows that were changed or added. */
  private readonly edits = new Map<number, StoredRow>();
  /** Rows whose serial an earlier row has. */
  private readonly repeated = new Set<number>();
  private added = 0;
  private source: Source | undefined;

  private constructor(
    readonly path: string,
    bytes: Uint8Array,
    readonly options: DatabaseOptions,
  ) {
    this.bytes = quickView(bytes);
    const rows = bytes.length / 48;
    this.bySerial = new HashIndex(rows);
    this.validBySubject = new HashIndex(options.uniqueSubject ? rows : 0);
  }

  /** Checks every row, as `openssl ca` does. */
  static async read(path: string, bytes: Uint8Array, options: DatabaseOptions): Promise<Database> {
    const database = new Database(path, bytes, options);
    if (decodeUtf16(bytes) !== undefined) {
      database.report({
        message:
          'The database is saved as UTF-16, which OpenSSL cannot read. Save it as UTF-8, or as an empty file.',
        line: '',
        locate: () => database.locate(0),
      });
      return database;
    }
    const pace = pacer(options, 'Reading the database');
    for (let start = 0; start < bytes.length;) {
      const { next, damage } = database.load(start);
      start = next;
      const pause = () => pace(Math.min(next, bytes.length), bytes.length);
      // Damage is reported in the order of the file.
      if (damage || next >= bytes.length) await database.reportClashes(pause);
      if (damage) database.report(damage);
      await pause();
    }
    const { repeated, bySerial } = database;
    database.starts =
      repeated.size > 0 ? bySerial.numbers.filter(key => !repeated.has(key)) : bySerial.numbers;
    return database;
  }

  get changed(): boolean {
    return this.edits.size > 0;
  }

  /** The last line has no line end. OpenSSL would drop it without a word. */
  get unterminated(): boolean {
    const { bytes, marks } = this;
    return (
      bytes.length > 0 && bytes.at(-1) !== 0x0a && marks.at(-1) !== bytes.length - BYTE_ORDER_MARK.length
    );
  }

  /** The keys of all rows, in their order. */
  get keys(): Int32Array {
    const { starts, added, bytes } = this;
    if (added === 0) return starts;
    const keys = new Int32Array(starts.length + added);
    keys.set(starts);
    for (let place = 0; place < added; place++) keys[starts.length + place] = bytes.length + place;
    return keys;
  }

  isEdited(key: number): boolean {
    return this.edits.has(key);
  }

  row(key: number): StoredRow {
    const edited = this.edits.get(key);
    if (edited) return edited;
    const [status = '', expires = '', revoked = '', serial = '', file = '', subject = ''] =
      this.lineAt(key).split(/(?<!\\)\t/);
    return { status, expires, revoked, serial, file, subject, key, locate: () => this.locate(key) };
  }

  *rows(): Iterable<StoredRow> {
    for (const key of this.keys) yield this.row(key);
  }

  withSerial(hex: string): StoredRow | undefined {
    const key = this.bySerial.find(
      hashSerial(hex),
      other => serialKey(this.row(other).serial) === serialKey(hex),
    );
    return key < 0 ? undefined : this.row(key);
  }

  /** The valid certificate that forbids another for this subject. */
  rivalOf(subject: string): StoredRow | undefined {
    const isRival = ({ status, subject: other }: Row) => status.startsWith('V') && other === subject;
    const key = this.validBySubject.find(hashSubject(subject), other => isRival(this.row(other)));
    return key < 0 ? undefined : this.row(key);
  }

  add(serial: bigint, expires: string, subject: string): StoredRow {
    // This is as it stands in a certificate, which may come from anywhere.
    if (!parseAnyTime(expires))
      throw new Refusal(
        `The certificate ends at ${quote(expires)}, which is not a date. It cannot go into the database.`,
      );
    const row = {
      status: 'V',
      expires,
      revoked: '',
      serial: numberToHex(serial),
      file: 'unknown',
      subject,
      key: this.bytes.length + this.added++,
    };
    this.bySerial.add(hashSerial(row.serial), row.key);
    this.setStatus(row, 'V');
    return row;
  }

  setStatus(row: StoredRow, status: 'V' | 'R' | 'E', revoked = ''): void {
    this.edits.set(row.key, { ...row, status, revoked });
    if (status === 'V' && this.options.uniqueSubject)
      this.validBySubject.add(hashSubject(row.subject), row.key);
  }

  /** The lines that were not changed keep their bytes, and long runs are not even copied. Byte-order marks are left out. */
  toParts(): Uint8Array[] {
    const { bytes } = this;
    const parts: Uint8Array[] = [];
    let from = 0;
    let text = '';
    const keepUpTo = (end: number) => {
      const isLong = end - from > 4096;
      if (isLong || text.length > 65536) parts.push(fromLatin1(text));
      if (isLong || text.length > 65536) text = '';
      if (isLong) parts.push(bytes.subarray(from, end));
      else text += toText(bytes, 'latin1', from, end);
      if (end === bytes.length && from < end && this.unterminated) text += '\n';
      from = end;
    };
    for (const key of [...this.marks, ...this.edits.keys()].sort((a, b) => a - b)) {
      keepUpTo(Math.min(key, bytes.length));
      if (!this.edits.has(key)) {
        from += BYTE_ORDER_MARK.length;
        continue;
      }
      const line = writeRow(this.row(key));
      text += this.endsInReturn(key) ? `${line.slice(0, -1)}\r\n` : line;
      from = Math.min(this.endOf(key) + 1, bytes.length);
    }
    keepUpTo(bytes.length);
    return [...parts, fromLatin1(text)];
  }

  /** Takes in a stretch of lines, which ends at the first that is damaged. */
  private load(from: number): Stretch {
    const { bytes, bySerial, validBySubject } = this;
    const scanner = new RowScanner(bytes);
    const { uniqueSubject } = this.options;
    let start = from;
    for (let count = 0; count < ROWS_AT_A_STRETCH && start < bytes.length; count++) {
      if (!scanner.scan(start, true)) {
        const line = this.loadUnusual(start);
        if (line.damage) return line;
        start = line.next;
        continue;
      }
      bySerial.add(scanner.serialHash, start);
      if (uniqueSubject && bytes[start] === VALID) validBySubject.add(scanner.subjectHash, start);
      start = scanner.end + 1;
    }
    return { next: start };
  }

  private loadUnusual(start: number): Stretch {
    const line = this.lineAt(start);
    if (line.startsWith(BYTE_ORDER_MARK)) {
      this.marks.push(start);
      return { next: start + BYTE_ORDER_MARK.length };
    }
    const row = /\r./s.test(line)
      ? 'Lines of the database end in a bare CR, so OpenSSL reads them as one. Save it with LF line ends.'
      : line.startsWith('#')
        ? undefined
        : readRow(line, this.options.oids);
    const next = this.endOf(start) + 1;
    if (typeof row === 'string')
      return { next, damage: { message: row, line, locate: () => this.locate(start) } };
    if (typeof row === 'object') {
      this.bySerial.add(hashSerial(row.serial), start);
      if (this.options.uniqueSubject && row.status.startsWith('V'))
        this.validBySubject.add(hashSubject(row.subject), start);
    }
    return { next };
  }

  /** Among the rows that were taken in since the last call. */
  private async reportClashes(pause: () => Promise<void>): Promise<void> {
    const serials = this.bySerial.newRepeats();
    const subjects = this.validBySubject.newRepeats();
    for (const key of Int32Array.from(new Set([...serials.numbers, ...subjects.numbers])).sort()) {
      this.reportClash(key, serials.table, subjects.table);
      await pause();
    }
  }

  /** If the row has the serial of an earlier one, or the subject. */
  private reportClash(key: number, bySerial: HashTable, validBySubject: HashTable): void {
    const row = this.row(key);
    const clash = (message: string) => {
      this.report({ message, line: this.lineAt(key), locate: () => this.locate(key), row });
    };
    const isEarlier = (fits: (other: Row) => boolean) => (other: number) =>
      other < key && fits(this.row(other));
    if (
      bySerial.find(
        hashSerial(row.serial),
        isEarlier(({ serial }) => serialKey(serial) === serialKey(row.serial)),
      ) >= 0
    ) {
      clash(`The database lists serial ${row.serial} twice. Remove the row that is wrong.`);
      this.repeated.add(key);
      return;
    }
    const rival = row.status.startsWith('V')
      ? validBySubject.find(
          hashSubject(row.subject),
          isEarlier(({ subject }) => subject === row.subject),
        )
      : -1;
    // OpenSSL lets in a pair that a CR or a byte-order mark hides from it, and one of the two must then be revocable.
    const isHidden = () =>
      this.endsInReturn(key) !== this.endsInReturn(rival) ||
      this.marks.some(mark => [key, rival].includes(mark + BYTE_ORDER_MARK.length));
    if (rival >= 0 && (this.options.onDamage !== undefined || !isHidden())) {
      clash(
        `The database has two valid certificates for ${quote(row.subject)}. Revoke one, or set "unique_subject = no" in the .attr file beside the database.`,
      );
    }
  }

  private report(damage: Damage): void {
    if (!this.options.onDamage) throw new Refusal(damage.message, damage.locate());
    this.options.onDamage(damage);
  }

  private endOf(start: number): number {
    const newline = indexOfBytes(this.bytes, 0x0a, start);
    return newline < 0 ? this.bytes.length : newline;
  }

  private endsInReturn(start: number): boolean {
    return start < this.bytes.length && this.bytes[this.endOf(start) - 1] === RETURN;
  }

  /** Without its line end. */
  private lineAt(start: number): string {
    let end = this.endOf(start);
    while (end > start && this.bytes[end - 1] === RETURN) end--;
    return toText(this.bytes, 'latin1', start, end);
  }

  locate(start: number): Location {
    this.source ??= { path: this.path, text: toText(this.bytes, 'latin1') };
    return { source: this.source, start, end: this.endOf(start) };
  }
}

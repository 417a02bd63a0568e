import { allocate, concat } from '../base/bytes';
import { pacer } from '../base/pace';
import type { Database } from './database';
import { sortedEntries } from './entry-order';
import { NumberList } from './number-list';
import { encodeCrlEntry, parseRevocation } from './revocation';
import { serialOf } from './row';
import { REVOKED, RowScanner, wordsOf } from './row-scanner';

const ROWS_AT_A_STRETCH = 20_000;
/** An entry with a serial up to this long has a header of two bytes. */
const LONGEST_QUICK_SERIAL = 64;
const DATE = '700101000000Z';

const ZERO = 0x30;

/** What follows the date in an entry that has a reason. Its last byte is the reason's code. */
const TAIL = wordsOf(
  encodeCrlEntry(1n, { date: DATE, reason: 0 }).subarray(encodeCrlEntry(1n, { date: DATE }).length),
);
const TAIL_LENGTH = TAIL.byteLength;

/** The value of each of up to four hex digits, in its own byte. Only a letter has the bit 0x40. */
const nibblesOf = (digits: number) => (digits & 0x0f0f0f0f) + ((digits >>> 6) & 0x01010101) * 9;

interface CrlEntries {
  /** All entries, one after the other, in the order of their serials. */
  readonly bytes: Uint8Array;
  readonly hasReasons: boolean;
}

/** The entries for a database's revoked rows. The usual rows go from their text straight to DER. */
export async function encodeCrlEntries(database: Database): Promise<CrlEntries> {
  const writer = new EntryWriter(database);
  const pace = pacer(database.options, 'Listing the revoked');
  const { keys } = database;
  for (let place = 0; place < keys.length; place += ROWS_AT_A_STRETCH) {
    writer.addAll(keys.subarray(place, place + ROWS_AT_A_STRETCH));
    await pace(place, keys.length);
  }
  const bytes = sortedEntries(writer.output.subarray(0, writer.size), writer.starts.numbers);
  return { bytes, hasReasons: writer.hasReasons };
}

class EntryWriter {
  output: Uint8Array;
  size = 0;
  readonly starts: NumberList;
  hasReasons = false;
  private words: DataView;
  private readonly scanner: RowScanner;

  constructor(private readonly database: Database) {
    this.output = allocate(database.bytes.length + 4096);
    this.words = wordsOf(this.output);
    this.starts = new NumberList(database.starts.length);
    this.scanner = new RowScanner(database.bytes);
  }

  addAll(keys: Int32Array): void {
    for (let place = 0; place < keys.length; place++) this.add(keys[place] ?? 0);
  }

  private add(key: number): void {
    const { database, scanner } = this;
    const isEdited = database.changed && database.isEdited(key);
    if (!isEdited && database.bytes[key] !== REVOKED) return;
    if (
      !isEdited &&
      scanner.scan(key, false) &&
      scanner.serialEnd - scanner.serialAt <= 2 * LONGEST_QUICK_SERIAL
    )
      this.addScanned();
    else this.addAny(key);
  }

  private reserve(length: number): void {
    if (this.size + length <= this.output.length) return;
    this.output = concat([this.output.subarray(0, this.size)], 2 * (this.size + length));
    this.words = wordsOf(this.output);
  }

  private addAny(key: number): void {
    const row = this.database.row(key);
    const revocation = row.status.startsWith('R')
      ? parseRevocation(row.revoked, this.database.options.oids)
      : undefined;
    if (!revocation) return;
    const entry = encodeCrlEntry(serialOf(row), revocation);
    this.reserve(entry.length);
    this.output.set(entry, this.size);
    this.starts.push(this.size);
    this.size += entry.length;
    this.hasReasons ||= revocation.reason !== undefined;
  }

  private addScanned(): void {
    this.reserve(128);
    const { output, words, size: start } = this;
    const { words: row, serialEnd, revokedAt, reason } = this.scanner;
    let digit = this.scanner.serialAt;
    while (digit + 2 < serialEnd && row.getUint16(digit) === ZERO * 0x101) digit += 2;
    let at = start + 4;
    // A zero goes before a first digit of 8 or more. Writing it in any case spares a branch that random serials would miss.
    output[at] = 0;
    at += nibblesOf(row.getUint8(digit)) >> 3;
    for (; digit < serialEnd; digit += 4, at += 2) {
      const nibbles = nibblesOf(row.getInt32(digit));
      const pairs = nibbles | (nibbles >>> 4);
      words.setUint16(at, ((pairs >>> 8) & 0xff00) | (pairs & 0xff));
    }
    if (digit > serialEnd) at--;
    output[start + 2] = 0x02;
    output[start + 3] = at - start - 4;
    output[at++] = 0x17;
    output[at++] = DATE.length;
    for (let place = 0; place < DATE.length; place += 4)
      words.setInt32(at + place, row.getInt32(revokedAt + place));
    at += DATE.length;
    if (reason >= 0) {
      for (let place = 0; place + 4 <= TAIL_LENGTH; place += 4)
        words.setInt32(at + place, TAIL.getInt32(place));
      at += TAIL_LENGTH;
      words.setUint16(at - 2, TAIL.getUint16(TAIL_LENGTH - 2) | reason);
      this.hasReasons = true;
    }
    output[start] = 0x30;
    output[start + 1] = at - start - 2;
    this.starts.push(start);
    this.size = at;
  }
}

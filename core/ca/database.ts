import { fromLatin1, numberToHex, toLatin1 } from '../base/bytes';
import type { Location } from '../base/location';
import { Refusal } from '../base/problem';
import { decodeUtf16 } from '../base/text';
import { count, quote } from '../base/wording';
import type { OidNames } from '../der/oids';
import { parseAnyTime } from '../der/time';
import { parseRevocation } from './revocation';

/** One line of `index.txt`. Each character is one byte. */
export interface Row {
  /** V for valid, R for revoked, E for expired. */
  status: string;
  readonly expires: string;
  revoked: string;
  readonly serial: string;
  readonly file: string;
  readonly subject: string;
  /** Absent for a row that is not yet in the file. */
  readonly location?: Location;
}

const serialKey = (hex: string) => hex.replace(/^0+/, '').toUpperCase();

export function serialOf({ serial }: Row): bigint {
  return serial.startsWith('-') ? -BigInt(`0x${serial.slice(1)}`) : BigInt(`0x${serial}`);
}

export class Database {
  changed = false;
  /** The last line has no line end. OpenSSL would drop it without a word. */
  readonly unterminated: boolean;
  readonly rows: Row[] = [];
  private readonly lines: (Row | string)[] = [];
  private readonly bySerial = new Map<string, Row>();
  private readonly validBySubject = new Map<string, Row>();

  /** Reads and checks every row, as `openssl ca` does. */
  constructor(
    path: string,
    bytes: Uint8Array,
    readonly uniqueSubject: boolean,
    oids: OidNames,
  ) {
    const source = { path, text: toLatin1(bytes) };
    const { text } = source;
    if (decodeUtf16(bytes) !== undefined) {
      throw new Refusal(
        'The database is saved as UTF-16, which OpenSSL cannot read. Save it as UTF-8, or as an empty file.',
        { source, start: 0, end: 0 },
      );
    }
    this.unterminated = text !== '' && !text.endsWith('\n');
    for (let start = 0; start < text.length;) {
      const newline = text.indexOf('\n', start);
      const location = { source, start, end: newline < 0 ? text.length : newline };
      const line = text.slice(start, location.end);
      start = location.end + 1;
      if (line.startsWith('#')) this.lines.push(line);
      else this.load(readRow(line, location, oids));
    }
  }

  private load(row: Row): void {
    if (this.withSerial(row.serial))
      throw new Refusal(
        `The database lists serial ${row.serial} twice. Remove the row that is wrong.`,
        row.location,
      );
    if (row.status.startsWith('V') && this.rivalOf(row.subject)) {
      const fix = 'Revoke one, or set "unique_subject = no" in the .attr file beside the database.';
      throw new Refusal(
        `The database has two valid certificates for ${quote(row.subject)}. ${fix}`,
        row.location,
      );
    }
    this.index(row);
  }

  private index(row: Row): void {
    this.lines.push(row);
    this.rows.push(row);
    this.bySerial.set(serialKey(row.serial), row);
    if (this.uniqueSubject && row.status.startsWith('V')) this.validBySubject.set(row.subject, row);
  }

  withSerial(hex: string): Row | undefined {
    return this.bySerial.get(serialKey(hex));
  }

  /** The valid certificate that forbids another for this subject. */
  rivalOf(subject: string): Row | undefined {
    return this.validBySubject.get(subject);
  }

  add(serial: bigint, expires: string, subject: string): Row {
    const row = { status: 'V', expires, revoked: '', serial: numberToHex(serial), file: 'unknown', subject };
    this.index(row);
    this.changed = true;
    return row;
  }

  /** Marks a row as expired, or as revoked when `revocation` is given. */
  retire(row: Row, revocation = ''): void {
    if (this.validBySubject.get(row.subject) === row) this.validBySubject.delete(row.subject);
    [row.status, row.revoked] = [revocation ? 'R' : 'E', revocation];
    this.changed = true;
  }

  /** The lines that were not changed keep their bytes. */
  toBytes(): Uint8Array {
    const write = ({ status, expires, revoked, serial, file, subject }: Row) =>
      [status, expires, revoked, serial, file, subject].join('\t');
    return fromLatin1(this.lines.map(line => `${typeof line === 'string' ? line : write(line)}\n`).join(''));
  }
}

function readRow(line: string, location: Location, oids: OidNames): Row {
  const damaged = (message: string) => new Refusal(message, location);
  if (line.replace(/^\xef\xbb\xbf/, '').trim() === '') {
    throw damaged(
      'The database has a blank line, which OpenSSL refuses. Remove it; a new database is a file of 0 bytes.',
    );
  }
  const fields = line.split(/(?<!\\)\t/);
  const [status = '', expires = '', revoked = '', serial = '', file = '', subject = ''] = fields;
  if (fields.length !== 6)
    throw damaged(
      `This row of the database has ${count(fields.length, 'field')}, not 6. Part them with one tab each.`,
    );
  if (!parseAnyTime(expires))
    throw damaged(`This row's expiry, ${quote(expires)}, is not a date. Write YYMMDDHHMMSSZ.`);
  if (status.startsWith('R') ? !parseRevocation(revoked, oids) : revoked !== '') {
    throw damaged(
      `This row's status, ${quote(status)}, does not go with its revocation, ${quote(revoked)}. Only an R row has one, as YYMMDDHHMMSSZ[,reason].`,
    );
  }
  if (!/^-?[0-9a-f]+$/i.test(serial))
    throw damaged(`This row's serial, ${quote(serial)}, is not hex. Correct it.`);
  if (serial.replace('-', '').length % 2)
    throw damaged(`This row's serial, ${quote(serial)}, has an odd number of digits. Write "0${serial}".`);
  return { status, expires, revoked, serial, file, subject, location };
}

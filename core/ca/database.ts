import { concat, fromLatin1, numberToHex, toLatin1 } from '../base/bytes';
import type { Location } from '../base/location';
import { Refusal } from '../base/problem';
import { decodeUtf16 } from '../base/text';
import { count, quote } from '../base/wording';
import { certificateTime, parseAnyTime } from '../der/time';

/** One line of `index.txt`. Each character is one byte. */
export interface Row {
  /** V for valid, R for revoked, E for expired. */
  readonly status: string;
  readonly expires: string;
  readonly revoked: string;
  readonly serial: string;
  readonly file: string;
  readonly subject: string;
  readonly location: Location;
}

export interface Database {
  readonly bytes: Uint8Array;
  readonly bySerial: ReadonlyMap<string, Row>;
  /** Of the valid rows, the first for each subject. */
  readonly bySubject: ReadonlyMap<string, Row>;
  /** The last row has no line end. OpenSSL would drop it without a word. */
  readonly unterminated: boolean;
}

const REASONS =
  /^(unspecified|keyCompromise|CACompromise|affiliationChanged|superseded|cessationOfOperation|certificateHold|removeFromCRL|(holdInstruction|keyTime|CAkeyTime),.+?)(,.*)?$/i;

export function serialKey(hex: string): string {
  return hex.replace(/^0+/, '').toUpperCase();
}

/** Reads and checks every row, as `openssl ca` does before it signs. */
export function readDatabase(path: string, bytes: Uint8Array, uniqueSubject: boolean): Database {
  const source = { path, text: toLatin1(bytes) };
  const { text } = source;
  if (decodeUtf16(bytes) !== undefined) {
    const location = { source, start: 0, end: 0 };
    throw new Refusal(
      'The database is saved as UTF-16, which OpenSSL cannot read. Save it as UTF-8, or as an empty file.',
      location,
    );
  }
  const bySerial = new Map<string, Row>();
  const bySubject = new Map<string, Row>();
  for (let start = 0; start < text.length;) {
    const newline = text.indexOf('\n', start);
    const location = { source, start, end: newline < 0 ? text.length : newline };
    start = location.end + 1;
    if (text[location.start] === '#') continue;

    const row = readRow(location);
    const key = serialKey(row.serial);
    if (bySerial.has(key)) {
      throw new Refusal(
        `The database lists serial ${row.serial} twice. Remove the row that is wrong.`,
        location,
      );
    }
    bySerial.set(key, row);
    if (!row.status.startsWith('V')) continue;
    if (!bySubject.has(row.subject)) bySubject.set(row.subject, row);
    else if (uniqueSubject) {
      const fix = 'Revoke one, or set "unique_subject = no" in the .attr file beside the database.';
      throw new Refusal(
        `The database has two valid certificates for ${quote(row.subject)}. ${fix}`,
        location,
      );
    }
  }
  const lastLine = text.slice(text.lastIndexOf('\n') + 1);
  return { bytes, bySerial, bySubject, unterminated: lastLine !== '' };
}

function readRow(location: Location): Row {
  const line = location.source.text.slice(location.start, location.end);
  const damaged = (message: string) => new Refusal(message, location);
  if (line.replace(/^\xef\xbb\xbf/, '').trim() === '') {
    throw damaged(
      'The database has a blank line, which OpenSSL refuses. Remove it; a new database is a file of 0 bytes.',
    );
  }
  const fields = line.split(/(?<!\\)\t/);
  const [status = '', expires = '', revoked = '', serial = '', file = '', subject = ''] = fields;
  if (fields.length !== 6) {
    throw damaged(
      `This row of the database has ${count(fields.length, 'field')}, not 6. Part them with one tab each.`,
    );
  }
  if (!parseAnyTime(expires))
    throw damaged(`This row's expiry, ${quote(expires)}, is not a date. Write YYMMDDHHMMSSZ.`);
  if (status.startsWith('R') ? !isRevocation(revoked) : revoked !== '') {
    throw damaged(
      `This row's status, ${quote(status)}, does not go with its revocation, ${quote(revoked)}. Only an R row has one, as YYMMDDHHMMSSZ[,reason].`,
    );
  }
  if (!/^-?[0-9a-f]+$/i.test(serial))
    throw damaged(`This row's serial, ${quote(serial)}, is not hex. Correct it.`);
  if (serial.replace('-', '').length % 2) {
    throw damaged(`This row's serial, ${quote(serial)}, has an odd number of digits. Write "0${serial}".`);
  }
  return { status, expires, revoked, serial, file, subject, location };
}

function isRevocation(field: string): boolean {
  const [date = '', ...reason] = field.split(',');
  return (
    date.length <= 17 &&
    parseAnyTime(date) !== undefined &&
    (reason.length === 0 || REASONS.test(reason.join(',')))
  );
}

/** The database with a row for a new certificate. The rows that it had keep their bytes. */
export function withRow(
  { bytes, unterminated }: Database,
  serial: bigint,
  expires: Date,
  subject: string,
): Uint8Array {
  const row = ['V', certificateTime(expires).text, '', numberToHex(serial), 'unknown', subject].join('\t');
  return concat([bytes, fromLatin1(`${unterminated ? '\n' : ''}${row}\n`)]);
}

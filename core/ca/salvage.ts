import { numberToHex, toLatin1 } from '../base/bytes';
import { contentOf } from '../der/cursor';
import type { OidNames } from '../der/oids';
import { certificateTime, parseAnyTime } from '../der/time';
import type { Certificate } from '../x509/certificate';
import { type Crl, entriesOf } from '../x509/crl';
import { slashForm } from '../x509/name';
import { isHold, parseRevocation, revocationField } from './revocation';
import { readRow, type Row, serialKey } from './row';

const NO_END = '99991231235959Z';

interface Remains {
  /** The database, and then the copies of it that OpenSSL or we left, as text. */
  readonly databases: readonly string[];
  readonly certificates: readonly Pick<Certificate, 'serial' | 'subject' | 'notAfter'>[];
  readonly crl: Crl | undefined;
  readonly oids: OidNames;
  readonly now: Date;
}

interface Salvage {
  readonly rows: readonly Row[];
  /** What could not be known, or was decided. */
  readonly doubts: readonly string[];
  /** How many rows that are not revoked come from elsewhere than the database itself. */
  readonly unsure: number;
}

const isRevoked = (row: Row | undefined) => row?.status.startsWith('R') === true;

/** Puts a database together from all that is left. What any source has as revoked stays revoked. */
export function salvage({ databases, certificates, crl, oids, now }: Remains): Salvage {
  const rows = new Map<string, Row>();
  const doubts: string[] = [];
  const revocations: Pick<Row, 'serial' | 'revoked'>[] = [];
  let own = new Set<string>();

  for (const [place, text] of databases.entries()) {
    for (const [number, line] of text.split('\n').entries()) {
      if (line.startsWith('#') || line.trim() === '') continue;
      const row = mended(line, oids);
      const known = row && rows.get(serialKey(row.serial));
      if (row && !known) rows.set(serialKey(row.serial), row);
      // A hold that the database has lifted since its backup was made is no revocation.
      if (row && known && isRevoked(row) && (place === 0 || !isHold(row.revoked, oids)))
        revocations.push(row);
      if (row && known && place === 0 && known.subject !== row.subject)
        doubts.push(`Serial ${row.serial} is listed for two subjects. Only one row can stay.`);
      if (row) continue;
      const revocation = revocationIn(line, oids, now);
      if (revocation) revocations.push(revocation);
      if (place === 0)
        doubts.push(
          `Line ${String(number + 1)} cannot be read, and ${revocation ? `is taken for a revocation of serial ${revocation.serial}` : 'is dropped'}.`,
        );
    }
    if (place === 0) own = new Set(rows.keys());
  }

  for (const certificate of certificates) {
    const serial = numberToHex(certificate.serial);
    const known = rows.get(serialKey(serial));
    const facts = {
      expires: toLatin1(contentOf(certificate.notAfter.element)),
      subject: slashForm(certificate.subject, oids) || serial,
    };
    if (parseAnyTime(facts.expires))
      rows.set(serialKey(serial), { status: 'V', revoked: '', serial, file: 'unknown', ...known, ...facts });
  }
  for (const entry of crl ? entriesOf(crl) : [])
    revocations.push({ serial: numberToHex(entry.serial), revoked: revocationField(entry, now) });

  for (const { serial, revoked } of revocations) {
    const known = rows.get(serialKey(serial));
    if (known && isRevoked(known) && (!isHold(known.revoked, oids) || isHold(revoked, oids))) continue;
    if (!known)
      doubts.push(
        `Serial ${serial} is revoked, but its certificate is gone, so its subject and its end are not known.`,
      );
    if (own.has(serialKey(serial)) && isHold(revoked, oids))
      doubts.push(
        `Serial ${serial} is on hold in the CRL, but not in the database. If it was released, release it again.`,
      );
    rows.set(serialKey(serial), {
      expires: NO_END,
      serial,
      file: 'unknown',
      subject: `/description=unknown certificate ${serial}`,
      ...known,
      status: 'R',
      revoked,
    });
  }

  const entries = [...rows].map(([key, row]) => {
    const isOver = !own.has(key) && row.status === 'V' && (parseAnyTime(row.expires) ?? now) < now;
    return { row: isOver ? { ...row, status: 'E' } : row, key };
  });
  if (rows.size > own.size) entries.sort((a, b) => a.key.length - b.key.length || (a.key < b.key ? -1 : 1));
  return {
    rows: entries.map(({ row }) => row),
    doubts,
    unsure: entries.filter(({ key, row }) => !own.has(key) && !isRevoked(row)).length,
  };
}

/** A row as it is, or as it was before an editor turned its tabs into spaces or a hand dropped a zero. */
function mended(line: string, oids: OidNames): Row | undefined {
  const [, status = '', expires, revoked, serial = '', file, subject] =
    /^([VRE])\s+(\d{12,14}Z)\s+(?:(\d{12}Z\S*)\s+)?([0-9a-f]+)\s+(\S+)\s+(\/.*)/i.exec(
      line.replace(/^\xef\xbb\xbf/, ''),
    ) ?? [];
  const tidy = [
    revoked ? 'R' : status.toUpperCase(),
    expires,
    revoked,
    serial.length % 2 ? `0${serial}` : serial,
    file,
    subject,
  ].join('\t');
  return [tidy, line.replace(/^\xef\xbb\xbf|\r$/g, '')]
    .map(text => readRow(text, oids))
    .find((row): row is Row => typeof row === 'object' && /^[VRES]$/.test(row.status));
}

/** The serial of a line that was revoked, whatever else is wrong with it. */
function revocationIn(line: string, oids: OidNames, now: Date): Pick<Row, 'serial' | 'revoked'> | undefined {
  const words = line.replace(/\s\/.*/s, '').split(/\s+/);
  const dates = words.filter(word => /^\d{12,14}Z/.test(word));
  const serial = words.slice(2).findLast(word => /^[0-9a-f]+$/i.test(word));
  if (serial === undefined || (!line.startsWith('R') && dates.length < 2)) return undefined;
  const written = words.slice(2).find(word => /^\d{12}Z/.test(word)) ?? '';
  const revoked =
    [written, written.slice(0, 13)].find(field => parseRevocation(field, oids)) ?? certificateTime(now).text;
  return { serial: (serial.length % 2 ? `0${serial}` : serial).toUpperCase(), revoked };
}

import { numberToHex } from '../../base/bytes';
import { pacer } from '../../base/pace';
import { Refusal } from '../../base/problem';
import { wayOut } from '../../base/ways-out';
import { quote, suggestOneOf, visible } from '../../base/wording';
import type { Database, StoredRow } from '../../ca/database';
import { checkUnused, type Folder } from '../../ca/folder';
import { factsOf } from '../../ca/identify';
import { isHold, REASON_CODES } from '../../ca/revocation';
import { VALID } from '../../ca/row-scanner';
import { isSameCertificate } from '../../checks/path/links';
import { Excerpt } from '../../conf/excerpt';
import { parseOid } from '../../conf/items';
import type { OidNames } from '../../der/oids';
import { Tag } from '../../der/tags';
import { certificateTime, parseAnyTime, parseTime } from '../../der/time';
import type { CaRun } from './options';
import { rowOf } from './own-row';
import type { Signatory } from './signatory';

// What `ca` does to rows that it does not issue.

const STATUSES: Readonly<Record<string, string>> = { V: 'Valid', R: 'Revoked', E: 'Expired', S: 'Suspended' };

export function reportStatus(run: CaRun, { database }: Folder, serial: Excerpt): void {
  const row = database.withSerial(serial.text.replace(/^0x|:/gi, ''));
  // easy-rsa looks for the words "not present in db" to learn that a serial is free.
  if (!row)
    throw new Refusal(
      `Serial ${quote(serial.text)} is not present in db ${quote(database.path)}. Check that it is this CA's, and in hex as "pkiw x509 -serial" prints it.`,
    );
  // OpenSSL exits with 1 whatever the answer is.
  run.ok = false;
  const letter = row.status.charAt(0);
  run.host.tell(`${row.serial.toUpperCase()}=${STATUSES[letter] ?? 'Unknown'} (${visible(letter)})\n`);
}

export async function markExpired(run: CaRun, { database }: Folder): Promise<void> {
  const now = run.host.now();
  const pace = pacer(run.host, 'Looking for what has expired');
  const { starts } = database;
  for (const [place, key] of starts.entries()) {
    if (place % 10_000 === 0) await pace(place, starts.length);
    const row = database.bytes[key] === VALID && database.row(key);
    if (!row || (parseAnyTime(row.expires) ?? now) >= now) continue;
    database.setStatus(row, 'E');
    run.report(`${row.serial}=Expired\n`);
  }
}

export function revokeRow(
  run: CaRun,
  database: Database,
  row: StoredRow,
  usualReason: readonly string[] = [],
): void {
  const reason = reasonFields(run, database.options.oids);
  database.setStatus(
    row,
    'R',
    [certificateTime(run.host.now()).text, ...(reason.length > 0 ? reason : usualReason)].join(','),
  );
  run.report(`Revoking serial ${row.serial}. Issue a CRL to publish that.\n`);
}

/** -release */
export async function releaseFromHold(run: CaRun, path: Excerpt, signatory: Signatory): Promise<void> {
  const { database } = signatory.folder;
  const { oids } = signatory.encoding;
  const certificate = await run.file(path, 'The certificate').certificate();
  const serial = numberToHex(certificate.serial);
  const row = await rowOf(run, path, certificate, signatory);
  if (!row) throw new Refusal(`${quote(path.text)} is not in the database. Check that it is from this CA.`);
  if (!isHold(row.revoked, oids)) {
    throw new Refusal(
      `Serial ${serial} is not on hold. ${row.revoked ? 'Any other revocation is final: sign a new request.' : 'There is nothing to do.'}`,
      row.locate?.(),
    );
  }
  const next = run.options.get('revoke');
  const isRevokedNext =
    next && isSameCertificate(await run.file(next, 'The certificate').certificate(), certificate);
  if (!isRevokedNext) requireNoRival(database, row);
  database.setStatus(row, 'V');
  if (!isRevokedNext) run.report(`Releasing serial ${serial}. Issue a CRL to publish that.\n`);
}

/** -release_serial and -revoke_serial, which need no certificate. */
export function changeBySerial(run: CaRun, database: Database): void {
  const rowWith = ({ text }: Excerpt) => {
    const row = /^(0x)?[\da-f:]+$/i.test(text) && database.withSerial(text.replace(/^0x|:/gi, ''));
    if (row) return { row, isHeld: isHold(row.revoked, database.options.oids) };
    throw new Refusal(`The database has no serial ${quote(text)}. Check that it is this CA's, and in hex.`);
  };
  for (const serial of run.options.all('release_serial')) {
    const { row, isHeld } = rowWith(serial);
    if (!isHeld) throw new Refusal(`Serial ${row.serial} is not on hold. Leave it out.`, row.locate?.());
    requireNoRival(database, row);
    database.setStatus(row, 'V');
    run.report(`Releasing serial ${row.serial}. Issue a CRL to publish that.\n`);
  }
  for (const serial of run.options.all('revoke_serial')) {
    const { row, isHeld } = rowWith(serial);
    if (row.status.startsWith('R') && !isHeld)
      throw new Refusal(`Serial ${row.serial} is already revoked. Leave it out.`, row.locate?.());
    revokeRow(run, database, row);
  }
}

function requireNoRival(database: Database, row: StoredRow): void {
  const rival = database.rivalOf(row.subject);
  if (rival)
    throw new Refusal(
      `Serial ${rival.serial} has since been issued for the same subject. Revoke that first, or set "unique_subject = no".`,
      rival.locate?.(),
    );
}

/** What follows the date in a revoked row. */
function reasonFields({ options }: CaRun, oids: OidNames): string[] {
  const option = options.last('crl_reason', 'crl_hold', 'crl_compromise', 'crl_CA_compromise');
  const value = option && options.get(option);
  if (!option || !value) return [];
  if (option === 'crl_reason') {
    const reasons = Object.keys(REASON_CODES);
    const reason = reasons.find(word => word.toLowerCase() === value.text.toLowerCase());
    if (!reason)
      throw new Refusal(
        `${quote(value.text)} is not a reason that the database can hold. ${suggestOneOf(value.text, reasons)}`,
      );
    return [reason];
  }
  if (option === 'crl_hold') {
    parseOid(value, oids);
    return ['holdInstruction', value.text];
  }
  if (!parseTime(value.text, Tag.generalizedTime))
    throw new Refusal(`-${option} takes a time as YYYYMMDDHHMMSSZ, not ${quote(value.text)}. Give one.`);
  return [option === 'crl_compromise' ? 'keyTime' : 'CAkeyTime', value.text];
}

/** -revoke and -valid. A certificate that the database lacks is added first. */
export async function recordCertificate(run: CaRun, signatory: Signatory): Promise<void> {
  const { folder, encoding } = signatory;
  const action = run.options.last('revoke', 'valid') ?? 'revoke';
  const path = run.options.get(action) ?? new Excerpt('-');
  const certificate = await run.file(path, 'The certificate').certificate();
  const { serial, expires, subject } = factsOf(certificate, encoding.oids);
  let row = await rowOf(run, path, certificate, signatory);
  if (!row) {
    checkUnused(folder, certificate.serial, subject);
    row = folder.database.add(certificate.serial, expires, subject);
    run.report(`Adding serial ${serial} for ${subject}\n`);
  } else if (action === 'valid' || row.status.startsWith('R')) {
    const isHeld = action === 'revoke' && isHold(row.revoked, encoding.oids);
    throw new Refusal(
      `Serial ${serial} is already ${action === 'valid' ? 'in the database' : 'revoked'}. ${isHeld ? `It is on hold: ${wayOut('revokeHeld')}` : 'There is nothing to do.'}`,
      row.locate?.(),
    );
  }
  if (action === 'revoke') revokeRow(run, folder.database, row);
}

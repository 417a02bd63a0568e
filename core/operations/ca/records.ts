import { numberToHex, toLatin1 } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { quote, suggestOneOf, visible } from '../../base/wording';
import { checkUnused, type Folder } from '../../ca/folder';
import { REASON_CODES } from '../../ca/revocation';
import { Excerpt } from '../../conf/excerpt';
import { parseOid } from '../../conf/items';
import { contentOf } from '../../der/cursor';
import type { OidNames } from '../../der/oids';
import { Tag } from '../../der/tags';
import { certificateTime, parseAnyTime, parseTime } from '../../der/time';
import { describeName, slashForm } from '../../x509/name';
import { isSameName } from '../../x509/name-hash';
import type { CaRun } from './options';
import type { Signatory } from './signatory';

// What `ca` does to rows that it does not issue.

const STATUSES: Readonly<Record<string, string>> = { V: 'Valid', R: 'Revoked', E: 'Expired', S: 'Suspended' };

export function reportStatus(run: CaRun, { database }: Folder, serial: Excerpt): void {
  const row = database.withSerial(serial.text.replace(/^0x|:/gi, ''));
  if (!row)
    throw new Refusal(
      `The database has no serial ${quote(serial.text)}. Give it in hex, as "pkiw x509 -serial" prints it.`,
    );
  // OpenSSL exits with 1 whatever the answer is.
  run.ok = false;
  const letter = row.status.charAt(0);
  run.host.tell(`${row.serial.toUpperCase()}=${STATUSES[letter] ?? 'Unknown'} (${visible(letter)})\n`);
}

export function markExpired(run: CaRun, { database }: Folder): void {
  const now = run.host.now();
  for (const row of database.rows) {
    if (!row.status.startsWith('V') || (parseAnyTime(row.expires) ?? now) >= now) continue;
    database.retire(row);
    run.host.tell(`${row.serial}=Expired\n`);
  }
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
export async function recordCertificate(
  run: CaRun,
  { folder, encoding: { oids }, certificate: issuer }: Signatory,
): Promise<void> {
  const action = run.options.last('revoke', 'valid') ?? 'revoke';
  const path = run.options.get(action) ?? new Excerpt('-');
  const certificate = await run.file(path, 'The certificate').certificate();
  const serial = numberToHex(certificate.serial);
  const subject = slashForm(certificate.subject, oids) || serial;
  if (issuer && !isSameName(certificate.issuer, issuer.subject)) {
    run.warn(
      `${quote(path.text)} was issued by ${quote(describeName(certificate.issuer))}, not by this CA. Its row will stand for this CA's own serial ${serial}.`,
    );
  }

  let row = folder.database.withSerial(serial);
  if (!row) {
    checkUnused(folder, certificate.serial, subject);
    row = folder.database.add(certificate.serial, toLatin1(contentOf(certificate.notAfter.element)), subject);
    run.host.tell(`Adding serial ${serial} for ${subject}\n`);
  } else if (row.subject.replace(/\r$/, '') !== subject) {
    throw new Refusal(
      `The database has serial ${serial} for ${quote(row.subject)}, but this certificate is for ${quote(subject)}. Check that it is from this CA.`,
      row.location,
    );
  } else if (action === 'valid' || row.status.startsWith('R')) {
    throw new Refusal(
      `Serial ${serial} is already ${action === 'valid' ? 'in the database' : 'revoked'}. There is nothing to do.`,
      row.location,
    );
  }
  if (action === 'valid') return;
  folder.database.retire(row, [certificateTime(run.host.now()).text, ...reasonFields(run, oids)].join(','));
  run.host.tell(`Revoking serial ${serial}. Issue a CRL to publish that.\n`);
}

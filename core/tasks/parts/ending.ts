import { count } from '../../base/wording';
import { DAY, formatDay } from '../../der/time';
import type { Status } from '../../inspect/model';
import { daysOf } from '../../x509/certificate';
import type { AuthorityFacts } from '../overview';

/** A new root takes months to reach every client. */
const LONGEST_NOTICE = 180;

/** A warning that a CA's end is about to cut short what it issues: its usual certificates, or the CAs `below` it. */
export function endingOf(
  {
    known: { certificate, authority },
    below,
    hasSignedCas,
  }: Pick<AuthorityFacts, 'known' | 'below' | 'hasSignedCas'>,
  now: Date,
): Status | undefined {
  const end = certificate?.notAfter.date;
  if (!end) return undefined;
  const usual = parseInt(authority.get('default_days')?.text ?? '') || 0;
  // An offline root's intermediates are elsewhere, and are taken to last half as long as it does.
  const away = hasSignedCas && below.length === 0 ? Math.floor((daysOf(certificate) ?? 0) / 2) : 0;
  const days = Math.max(
    usual,
    ...below.map(({ known }) => (known.certificate && daysOf(known.certificate)) ?? 0),
    away,
  );
  const from = new Date(Number(end) - days * DAY);
  const left = (Number(from) - Number(now)) / DAY;
  if (end < now) return { level: 'bad', label: 'Renew this CA', detail: `it ended on ${formatDay(end)}` };
  if (left > Math.min(LONGEST_NOTICE, Math.max(30, days / 2))) return undefined;
  const what = `${days > usual ? 'an intermediate' : 'a certificate'} of ${count(days, 'day')}`;
  return {
    level: 'warning',
    label: left > 0 ? `Renew by ${formatDay(from)}` : 'Renew this CA',
    detail: `${left > 0 ? 'after that, ' : ''}${what} would be cut short by its end on ${formatDay(end)}`,
  };
}

import { DAY, formatDate, formatTime } from '../../der/time';
import { type LintTarget, type Rules, should } from './rule';

const secondOf = (now: Date) => Math.floor(Number(now) / 1000) * 1000;
const startOf = ({ certificate, period }: LintTarget) => certificate?.notBefore.date ?? period?.start;
const endOf = ({ certificate, period }: LintTarget) => certificate?.notAfter.date ?? period?.end;

export const DATE_RULES = {
  expired: should('RFC 5280 4.1.2.5', 'It has expired', 'Renew it', (target, { now }) => {
    const end = endOf(target);
    return end && Number(end) < secondOf(now) && formatDate(end);
  }),
  expiring: should('RFC 5280 4.1.2.5', 'It expires soon', 'Renew it', (target, { now, expiryDays }) => {
    const end = endOf(target);
    const left = Number(end) - secondOf(now);
    return end && left >= 0 && left < expiryDays * DAY && formatDate(end);
  }),
  'not-yet-valid': should(
    'RFC 5280 4.1.2.5',
    'It is not valid yet',
    'Wait, or check the clock',
    (target, { now }) => {
      const start = startOf(target);
      return start && start > now && `it starts on ${formatDate(start)}`;
    },
  ),
  'crl-overdue': should(
    'RFC 5280 6.3.3',
    'The next CRL is overdue, so verifiers refuse every certificate that this one covers',
    'Issue a new one',
    ({ crl }, { now }) =>
      crl?.nextUpdate && Number(crl.nextUpdate.date) < Number(now) && formatTime(crl.nextUpdate),
  ),
} satisfies Rules;

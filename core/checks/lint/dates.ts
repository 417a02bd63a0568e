import { DAY, formatTime } from '../../der/time';
import { type Rules, should } from './rule';

const secondOf = (now: Date) => Math.floor(Number(now) / 1000) * 1000;

export const DATE_RULES = {
  expired: should(
    'RFC 5280 4.1.2.5',
    'It has expired',
    'Renew it',
    ({ certificate }, { now }) =>
      certificate && Number(certificate.notAfter.date) < secondOf(now) && formatTime(certificate.notAfter),
  ),
  expiring: should(
    'RFC 5280 4.1.2.5',
    'It expires soon',
    'Renew it',
    ({ certificate }, { now, expiryDays }) => {
      const left = Number(certificate?.notAfter.date) - secondOf(now);
      return certificate && left >= 0 && left < expiryDays * DAY && formatTime(certificate.notAfter);
    },
  ),
  'not-yet-valid': should(
    'RFC 5280 4.1.2.5',
    'It is not valid yet',
    'Wait, or check the clock',
    ({ certificate }, { now }) =>
      certificate &&
      Number(certificate.notBefore.date) > Number(now) &&
      `it starts on ${formatTime(certificate.notBefore)}`,
  ),
  'crl-overdue': should(
    'RFC 5280 6.3.3',
    'The next CRL is overdue, so verifiers refuse all that this one covers',
    'Issue a new one',
    ({ crl }, { now }) =>
      crl?.nextUpdate && Number(crl.nextUpdate.date) < Number(now) && formatTime(crl.nextUpdate),
  ),
} satisfies Rules;

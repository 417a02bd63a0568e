import { count } from '../base/wording';
import { DAY, type Time } from '../der/time';
import type { InspectedObject, Status } from './model';

const YEAR = 365.25 * DAY;

/** `from` is the shortest time that the unit is used for. Certificates that last a year or less are told in days. */
const UNITS = [
  { size: YEAR, from: 2 * YEAR, name: 'year' },
  { size: YEAR / 12, from: 400 * DAY, name: 'month' },
  { size: DAY, from: 2 * DAY, name: 'day' },
  { size: 3_600_000, from: 7_200_000, name: 'hour' },
  { size: 60_000, from: 60_000, name: 'minute' },
];

function describeDuration(milliseconds: number): string {
  const unit = UNITS.find(({ from }) => milliseconds >= from);
  return unit ? count(Math.round(milliseconds / unit.size), unit.name) : 'less than a minute';
}

/** "in 4 days" or "2 years ago", from milliseconds. */
export function describeEnd(end: number, now: Date): string {
  const left = end - Number(now);
  if (!Number.isFinite(left)) return left > 0 ? 'never' : '';
  return left < 0 ? `${describeDuration(-left)} ago` : `in ${describeDuration(left)}`;
}

type Validity = 'unreadable' | 'never' | 'expired' | 'early' | 'in-date';

/** Dates alone do not make an object good. */
const inDate = (detail: string): Status => ({ level: 'good', unconfirmed: true, label: 'In date', detail });

const wholeSecond = (now: Date) => Math.floor(now.getTime() / 1000) * 1000;

/** Says only whether `now` is within the dates (RFC 5280 4.1.2.5: both ends count), nothing about trust. */
export function validityOf(start: Date | undefined, end: Date | undefined, now: Date): Validity {
  if (!start || !end) return 'unreadable';
  if (end < start) return 'never';
  if (end.getTime() < wholeSecond(now)) return 'expired';
  return start.getTime() > wholeSecond(now) ? 'early' : 'in-date';
}

export function validityStatus(
  start: Date | undefined,
  end: Date | undefined,
  now: Date,
  expiryDays = 30,
): Status {
  const ahead = Number(start) - wholeSecond(now);
  const left = Number(end) - wholeSecond(now);
  switch (validityOf(start, end, now)) {
    case 'unreadable':
      return { level: 'bad', label: 'Invalid dates', detail: 'its validity cannot be read' };
    case 'never':
      return { level: 'bad', label: 'Never valid', detail: 'it ends before it starts' };
    case 'expired':
      return { level: 'bad', label: 'Expired', detail: `${describeDuration(-left)} ago` };
    case 'early':
      return { level: 'warning', label: 'Not yet valid', detail: `starts in ${describeDuration(ahead)}` };
    case 'in-date': {
      const detail = `expires in ${describeDuration(left)}`;
      return left < expiryDays * DAY ? { level: 'warning', label: 'In date', detail } : inDate(detail);
    }
  }
}

/** For what is issued again and again: a CRL, or an answer from OCSP. */
export function freshnessStatus(issued: Date | undefined, next: Date | undefined, now: Date): Status {
  if (!issued) return { level: 'bad', label: 'Invalid dates', detail: 'its time of issue cannot be read' };
  const age = now.getTime() - issued.getTime();
  const left = (next?.getTime() ?? NaN) - now.getTime();
  if (age < 0)
    return { level: 'warning', label: 'Not yet valid', detail: `starts in ${describeDuration(-age)}` };
  if (!next)
    return {
      level: 'warning',
      label: 'Of unknown life',
      detail: `issued ${describeDuration(age)} ago, with no next update`,
    };
  return left < 0
    ? { level: 'bad', label: 'Out of date', detail: `the next was due ${describeDuration(-left)} ago` }
    : inDate(`the next is due in ${describeDuration(left)}`);
}

export function periodOf({ date: start }: Time, end: Time | undefined): Pick<InspectedObject, 'period'> {
  return start && end?.date ? { period: { start: start.toISOString(), end: end.date.toISOString() } } : {};
}

import { toText } from '../base/bytes';
import { type Element, Malformed } from './cursor';
import { Tag, tagName } from './tags';

export interface Time {
  readonly element: Element;
  /** Undefined when the text is no date. */
  readonly date: Date | undefined;
}

export const DAY = 86_400_000;

// BER's forms, of which RFC 5280 allows only whole seconds and "Z". SSLeay wrote the others.
const UTC_TIME = /^(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)?(Z|[+-]\d{4})$/;
const GENERALIZED_TIME = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(?:(\d\d)(?:\.\d+)?)?(Z|[+-]\d{4})$/;

/** RFC 5280's form of a UTCTime, on a day that every month has. */
const USUAL_TIME = /^\d\d(0[1-9]|1[0-2])(0[1-9]|1\d|2[0-8])([01]\d|2[0-3])[0-5]\d[0-5]\dZ$/;

function usualTime(text: string): Date {
  const pair = (at: number) => 10 * (text.charCodeAt(at) - 48) + text.charCodeAt(at + 1) - 48;
  const year = pair(0) + (pair(0) < 50 ? 2000 : 1900);
  return new Date(Date.UTC(year, pair(2) - 1, pair(4), pair(6), pair(8), pair(10)));
}

export function parseTime(text: string, tag: number): Date | undefined {
  if (tag === Tag.utcTime && USUAL_TIME.test(text)) return usualTime(text);
  const match = (tag === Tag.utcTime ? UTC_TIME : GENERALIZED_TIME).exec(text);
  if (!match) return undefined;
  const [, year = '', month = '', day = '', hour = '', minute = '', second = '00', zone = 'Z'] = match;
  // RFC 5280 4.1.2.5.1: two-digit years run from 1950 to 2049.
  const century = year.length === 4 ? '' : Number(year) < 50 ? '20' : '19';
  const date = new Date(`${century}${year}-${month}-${day}T${hour}:${minute}:${second}.000Z`);
  // February 30 and 24:00 are read as a later day.
  if (date.getUTCDate() !== Number(day)) return undefined;
  if (zone === 'Z') return date;
  const hours = Number(zone.slice(1, 3));
  const minutes = Number(zone.slice(3));
  if (hours > 12 || minutes > 59) return undefined;
  return new Date(date.getTime() - (zone.startsWith('-') ? -1 : 1) * (hours * 60 + minutes) * 60_000);
}

/** A time as OpenSSL's options and database hold it, with a year of two or four digits. */
export function parseAnyTime(text: string): Date | undefined {
  return parseTime(text, Tag.utcTime) ?? parseTime(text, Tag.generalizedTime);
}

const textOf = ({ bytes, contentStart, contentEnd }: Element) =>
  toText(bytes, 'latin1', contentStart, contentEnd);

export function readTime(element: Element, tag = element.tag): Time {
  if (tag !== Tag.utcTime && tag !== Tag.generalizedTime) {
    throw new Malformed(
      element.start,
      `a time should stand here, not ${tagName(element.tag, element.number)}`,
    );
  }
  return { element, date: parseTime(textOf(element), tag) };
}

/** "20310405060708Z" */
export const generalizedTimeText = (date: Date) => `${date.toISOString().slice(0, 19).replace(/\D/g, '')}Z`;

/** RFC 5280 4.1.2.5: UTCTime through 2049, GeneralizedTime after. */
export function certificateTime(date: Date): { tag: number; text: string } {
  const digits = generalizedTimeText(date);
  const year = date.getUTCFullYear();
  return year >= 1950 && year < 2050
    ? { tag: Tag.utcTime, text: digits.slice(2) }
    : { tag: Tag.generalizedTime, text: digits };
}

/** "2031-04-05 06:07:08 UTC" */
export function formatDate(date: Date): string {
  return date
    .toISOString()
    .replace('T', ' ')
    .replace(/\.\d+Z$/, ' UTC');
}

/** "2031-04-05", in UTC. Empty for no date. */
export const formatDay = (date: Date | undefined) => date?.toISOString().replace(/T.*/, '') ?? '';

/** The date, or the text as it stands when it is none. */
export function formatTime({ date, element }: Time): string {
  return date ? formatDate(date) : `${textOf(element)} (not a valid time)`;
}

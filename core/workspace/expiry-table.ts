// The overview's table: its rows by the page, found, sorted and grouped, each with its place on the time line.
import { groupBy } from '../base/group';
import { count } from '../base/wording';
import { DAY, formatDay } from '../der/time';
import type { Page } from '../inspect/model';
import { describeEnd } from '../inspect/validity';
import { byEnd, type Expiring, isDue } from './expiry';

const MOST_LISTED = 50;

/** Days from now, and how far along the time line that is. The near future gets most of the room. */
const STOPS = [
  { days: -365, at: 0, label: '' },
  { days: 0, at: 0.1, label: 'Today' },
  { days: 7, at: 0.27, label: '7 d' },
  { days: 30, at: 0.44, label: '30 d' },
  { days: 90, at: 0.61, label: '90 d' },
  { days: 365, at: 0.78, label: '1 y' },
  { days: 3652, at: 1, label: '' },
];

export type Period = 'expired' | 'soon' | 'year' | 'later';

export interface ExpirySummary {
  readonly total: number;
  readonly issuers: number;
  readonly periods: readonly { readonly period: Period; readonly label: string; readonly total: number }[];
  readonly ticks: readonly { readonly at: number; readonly label: string }[];
}

export interface Mark {
  /** From 0 to 1. */
  readonly at: number;
  readonly period: Period;
}

export interface IssuerRow {
  readonly issuer: string;
  readonly total: number;
  readonly marks: readonly Mark[];
}

/** Its lists are cut short. */
export interface CertificateRow extends Expiring {
  readonly mark: Mark;
  readonly date: string;
  /** "in 4 days" */
  readonly when: string;
  readonly totalPlaces: number;
  readonly totalUses: number;
}

export interface ExpiryView {
  readonly find: string;
  /** Empty for all. */
  readonly period: string;
  /** A key of `ORDERS`, after a "-" for the other way round. */
  readonly order: string;
  /** The issuers whose certificates are hidden. Undefined for a table with no groups. */
  readonly folded: readonly string[] | undefined;
}

/** It takes milliseconds to make, which every thread would otherwise pay as it starts. */
let collator: Intl.Collator | undefined;
const byText = (text: (one: Expiring) => string | undefined) => (a: Expiring, b: Expiring) =>
  Number(text(a) === undefined) - Number(text(b) === undefined) ||
  (collator ??= new Intl.Collator('en', { numeric: true })).compare(text(a) ?? '', text(b) ?? '');

const ORDERS = new Map([
  ['end', byEnd],
  ['title', byText(({ title }) => title)],
  ['issuer', byText(({ issuer }) => issuer)],
  ['use', byText(({ uses: [use] }) => use && `${use.program} ${use.config}`)],
  ['file', byText(({ places }) => places[0]?.file)],
]);

export const dateOf = (end: number) => (Number.isFinite(end) ? formatDay(new Date(end)) : 'no date');

export class ExpiryTable {
  private last: { readonly key: string; readonly rows: readonly (Expiring | IssuerRow)[] } | undefined;

  /** `all` has the soonest first. `nameOf` gives a file as it is shown. */
  constructor(
    private readonly all: readonly Expiring[],
    private readonly now: Date,
    private readonly expiryDays: number,
    private readonly nameOf: (file: string) => string,
  ) {}

  summary(): ExpirySummary {
    const groups = groupBy(this.all, one => this.markOf(one).period);
    const labels = [
      ['expired', 'Expired'],
      ['soon', `Within ${count(this.expiryDays, 'day')}`],
      ['year', 'Within a year'],
      ['later', 'Later'],
    ] as const;
    return {
      total: this.all.length,
      issuers: new Set(this.all.map(({ issuer }) => issuer)).size,
      periods: labels.map(([period, label]) => ({ period, label, total: groups.get(period)?.length ?? 0 })),
      ticks: STOPS.flatMap(({ at, label }) => (label ? { at, label } : [])),
    };
  }

  page(view: ExpiryView, start: number, length: number): Page<IssuerRow | CertificateRow> {
    const key = JSON.stringify(view);
    if (this.last?.key !== key) this.last = { key, rows: this.rowsFor(view) };
    const { rows } = this.last;
    return {
      total: rows.length,
      rows: rows
        .slice(start, start + Math.min(length, 500))
        .map(row => ('marks' in row ? row : this.rowOf(row))),
    };
  }

  private rowsFor({ find, period, order, folded }: ExpiryView): (Expiring | IssuerRow)[] {
    const words = find.toLowerCase().split(/\s+/).filter(Boolean);
    const compare = ORDERS.get(order.replace('-', '')) ?? byEnd;
    const sign = order.startsWith('-') ? -1 : 1;
    const rows = this.all
      .filter(one => (!period || this.markOf(one).period === period) && this.mentions(one, words))
      .sort((a, b) => sign * compare(a, b));
    if (!folded) return rows;
    return [...groupBy(rows, ({ issuer }) => issuer)].flatMap(([issuer, group]) => {
      const marks = new Map(
        group.map(one => this.markOf(one)).map(mark => [mark.period + mark.at.toFixed(2), mark]),
      );
      return [
        { issuer, total: group.length, marks: [...marks.values()] },
        ...(folded.includes(issuer) ? [] : group),
      ];
    });
  }

  private mentions(
    { title, issuer, serial, end, places, uses }: Expiring,
    words: readonly string[],
  ): boolean {
    if (words.length === 0) return true;
    const files = places.map(({ file }) => this.nameOf(file));
    const users = uses.flatMap(({ program, config, names }) => [program, this.nameOf(config), ...names]);
    const text = [title, issuer, serial, dateOf(end), ...files, ...users].join('\n').toLowerCase();
    return words.every(word => text.includes(word));
  }

  private rowOf(one: Expiring): CertificateRow {
    const { end, places, uses } = one;
    return {
      ...one,
      mark: this.markOf(one),
      date: dateOf(end),
      when: describeEnd(end, this.now),
      places: places.slice(0, MOST_LISTED),
      uses: uses.slice(0, MOST_LISTED),
      totalPlaces: places.length,
      totalUses: uses.length,
    };
  }

  private markOf(one: Expiring): Mark {
    const { now, expiryDays } = this;
    const days = (one.end - Number(now)) / DAY;
    const next = STOPS.findIndex(stop => !(stop.days < days));
    const [from, to] = [STOPS[next - 1], STOPS[next]];
    const at =
      from && to ? from.at + ((to.at - from.at) * (days - from.days)) / (to.days - from.days) : (to?.at ?? 1);
    const period = isDue(one, now, 0)
      ? 'expired'
      : isDue(one, now, expiryDays)
        ? 'soon'
        : days < 366
          ? 'year'
          : 'later';
    return { at, period };
  }
}

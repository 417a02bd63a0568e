// The certificate that each row of a list asks for.
import { attempt, Refusal } from '../../base/problem';
import { count, quote } from '../../base/wording';
import { standardOids } from '../../der/oids';
import { checkAttribute, readNames, subjectWord, type TypedName } from '../parts/names';
import type { Listed } from './columns';

const MOST_FAULTS_NAMED = 10;
const ATTRIBUTES = ['C', 'ST', 'L', 'O', 'OU'] as const;

export interface Holder {
  readonly number: number;
  readonly name: string;
  readonly subject: string;
  readonly names: readonly TypedName[];
  readonly days: string | undefined;
  readonly passphrase: string | undefined;
}

interface Rules {
  /** A server's name must be among its alternative names. */
  readonly isServer: boolean;
  /** The CA's policy wants an e-mail address in the subject. */
  readonly needsEmail: boolean;
}

const namesIn = (cells: readonly string[] = []) =>
  cells.flatMap(cell => readNames(cell.replace(/[;|]/g, ',')));

function emailsIn(cells: readonly string[] = []): TypedName[] {
  return cells.flatMap(cell => {
    const words = (/<([^<>]+)>$/.exec(cell)?.[1] ?? cell)
      .replace(/^mailto:/i, '')
      .split(/[\s,;]+/)
      .filter(Boolean);
    if (words.every(word => /^[!-?A-~]+@[\w-]+(\.[\w-]+)*$/.test(word)))
      return words.map(value => ({ type: 'email', value }));
    throw new Refusal(`${quote(cell)} is not an e-mail address.`);
  });
}

/** Whether most of the list is servers, as far as it shows. */
export function namesHosts(rows: readonly Listed[]): boolean {
  const isHost = (name: string) => /^[^\s@]+[.:][^@]+$|^localhost$/.test(name);
  const hosts = rows.filter(
    ({ values: { CN = [], host, names = [], email } }) => host ?? (!email && [...CN, ...names].some(isHost)),
  );
  return 2 * hosts.length >= rows.length;
}

/** A spreadsheet may write 1,095, 1.095 or 1.095E+03, and 365.00 or 365,00. */
function daysIn(written: string): string {
  const days = written
    .normalize('NFKC')
    .replace(/^\d\.\d+E\+\d+$/i, number => String(Number(number)))
    .replace(/ ?days?$/i, '')
    .replace(/[.,]0{1,2}$/, '')
    .replace(/^(\d{1,2})[,. '’](?=\d{3}$)/, '$1');
  if (/^[1-9]\d*$/.test(days) && Number(days) <= 36_500) return days;
  throw new Refusal(`${quote(written)} is not a number of days from 1 to 36500.`);
}

function holderOf({ number, values, fault }: Listed, { isServer, needsEmail }: Rules): Holder {
  if (fault !== undefined) throw new Refusal(fault);
  const error = Object.values(values)
    .flat()
    .find(value => /^#(N\/A|DIV\/0!|REF!|NAME\?|VALUE!)$/.test(value));
  if (error !== undefined) throw new Refusal(`It has the spreadsheet's error ${error}.`);
  const others = [...namesIn(values.host), ...namesIn(values.names), ...emailsIn(values.email)];
  const personal = [...(values.first ?? []), ...(values.last ?? [])].join(' ');
  const name = values.CN?.[0] ?? (personal || undefined) ?? values.user?.[0] ?? others[0]?.value;
  if (name === undefined || !/[\p{L}\p{N}]/u.test(name)) throw new Refusal('It has no name.');
  if (/[\p{Cc}\ufffd]/u.test(name))
    throw new Refusal(`${quote(name)} has a character that cannot be read. Save the list as UTF-8.`);
  const read = /[\s,]/.test(name) ? [] : attempt(() => readNames(name));
  const own = read instanceof Refusal ? [] : read.filter(({ type }) => isServer || type === 'email');
  const names = [
    ...new Map([...own, ...others].map(one => [`${one.type}:${one.value.toLowerCase()}`, one])).values(),
  ];
  if (isServer && !names.some(({ type }) => type === 'DNS' || type === 'IP'))
    throw new Refusal(`${quote(name)} is no host name or IP address, which a server's profile needs.`);
  const email = needsEmail ? names.find(({ type }) => type === 'email') : undefined;
  const parts = [
    ...ATTRIBUTES.flatMap(type =>
      (values[type] ?? []).map(value => [type, type === 'C' ? value.toUpperCase() : value] as const),
    ),
    ['CN', name] as const,
    ...(email ? [['emailAddress', email.value] as const] : []),
  ];
  for (const [type, value] of parts) checkAttribute(standardOids().find(type) ?? type, value);
  const [days] = values.days?.map(daysIn) ?? [];
  return { number, name, subject: subjectWord(parts), names, days, passphrase: values.passphrase?.[0] };
}

/** Refuses the whole list if any row is bad, and names those. */
export function holdersOf(rows: readonly Listed[], rules: Rules): Holder[] {
  const hasPassphrases = rows.some(({ values }) => values.passphrase);
  const seen = new Map<string, number>();
  const faults: string[] = [];
  const holders = rows.flatMap(row => {
    const holder = attempt(() => {
      const made = holderOf(row, rules);
      const id = JSON.stringify([made.subject, made.names]).toLowerCase();
      if (seen.has(id)) throw new Refusal(`It repeats row ${String(seen.get(id))}, ${quote(made.name)}.`);
      seen.set(id, row.number);
      if (hasPassphrases && made.passphrase === undefined)
        throw new Refusal('It has no passphrase, though other rows have.');
      return made;
    });
    if (!(holder instanceof Refusal)) return holder;
    faults.push(`Row ${String(row.number)}: ${holder.message}`);
    return [];
  });
  if (faults.length === 0) return holders;
  const more = faults.length - MOST_FAULTS_NAMED;
  throw new Refusal(
    `${faults.slice(0, MOST_FAULTS_NAMED).join(' ')} ${more > 0 ? `And so on, for ${count(more, 'more row')}. ` : ''}Nothing is issued until the list is corrected.`,
  );
}

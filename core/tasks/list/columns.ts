// What each column of a list holds, going by its header.
import { Refusal } from '../../base/problem';
import { letters, quote } from '../../base/wording';
import { bareText, type CellRow, rowsOf, SEPARATORS } from './cells';

/** Each with its headers, less case, spaces and punctuation. */
const HEADERS = {
  CN: 'name commonname cn fullname displayname',
  first: 'firstname givenname',
  last: 'lastname surname familyname',
  user: 'user username login account device devicename',
  host: 'host hostname server servername fqdn domain domainname',
  names:
    'names san sans altname altnames alternativenames subjectaltname subjectaltnames subjectalternativename subjectalternativenames dns dnsname dnsnames hosts aliases ip ips ipaddress ipaddresses uri',
  email: 'email emails mail emailaddress mailaddress',
  OU: 'ou department unit organizationalunit organisationalunit organizationalunitname',
  O: 'o org organization organisation organizationname company',
  L: 'l city locality localityname',
  ST: 'st state province stateorprovince stateorprovincename',
  C: 'c country countryname countrycode',
  days: 'days validity validitydays daysofvalidity lifetime',
  passphrase: 'passphrase password',
};

type Column = keyof typeof HEADERS;

const COLUMNS = new Map(
  (Object.keys(HEADERS) as Column[]).flatMap(column =>
    HEADERS[column].split(' ').map(word => [word, column] as const),
  ),
);

/** A list needs one of these. */
const NAMING: readonly (Column | undefined)[] = ['CN', 'first', 'last', 'user', 'host', 'names', 'email'];
const REPEATABLE: readonly Column[] = ['names', 'email', 'OU'];
const MOST_ROWS_ABOVE = 30;

/** "Common name (CN)" and "SAN 2" are known too. */
function columnOf(header: string): Column | undefined {
  if (header.length > 60 || /@|\w\.\w/.test(header)) return undefined;
  const bare = letters(header.replace(/[([].*$/s, ''));
  const numbered = /[\s_-]\d+$|^(san|dns|ip)\d+$/i.test(header) && COLUMNS.get(bare.replace(/\d+$/, ''));
  return COLUMNS.get(bare) ?? REPEATABLE.find(column => column === numbered);
}

/** How much a row looks like a header. A host called "mail" or "server" is none, further down a plain list. */
function scoreOf({ cells }: CellRow, isFirst: boolean): number {
  const columns = cells.map(columnOf);
  const known = columns.filter(Boolean).length;
  if (!columns.some(column => NAMING.includes(column)) || cells.some(cell => /\w@\w/.test(cell))) return 0;
  if (known > 1) return known;
  if (cells.some(cell => /^[\w-]+(\.[\w-]+)+$/.test(cell))) return 0;
  const isNoHost = cells.some(cell => /name|^cn$|e-?mail/i.test(cell) && columnOf(cell));
  return Number(isNoHost || isFirst || cells.filter(Boolean).length > 1);
}

export interface Listed {
  readonly number: number;
  readonly values: Partial<Record<Column, string[]>>;
  readonly fault?: string;
}

interface List {
  readonly rows: readonly Listed[];
  /** On what was passed over. */
  readonly remarks: readonly string[];
}

function findHeader(text: string) {
  const candidates = SEPARATORS.flatMap(separator =>
    rowsOf(text, [separator], MOST_ROWS_ABOVE).map((row, place) => ({
      separator,
      row,
      score: scoreOf(row, place === 0),
    })),
  );
  const [best] = candidates.sort(
    (a, b) => b.score - a.score || a.row.number - b.row.number || b.row.cells.length - a.row.cells.length,
  );
  return best?.score ? best : undefined;
}

/** Excel keeps ="007" as text, and web pages leave spaces that cannot be seen. */
const cleaned = (cell: string) =>
  cell
    .replace(/^="(.*)"$/s, '$1')
    .replace(/[\u200b\u200e\u200f\u2060\u00ad]/g, '')
    .replace(/\s+/g, ' ')
    .trim()
    .normalize();

/** Or the fence around a list that was copied from Markdown. */
const isComment = ({ cells }: CellRow) => /^(#(\s|$)|```\w*$)/.test(cells[0] ?? '');

function withNoHeader(text: string): List {
  const rows = rowsOf(text, SEPARATORS)
    .filter(row => !isComment(row))
    .map(({ number, cells }): Listed => {
      const [name = '', ...names] = cells.map(cleaned).filter(Boolean);
      const stray = names.find(word => !/[.@:]|^localhost$/.test(word));
      const fault =
        stray !== undefined &&
        `${quote(stray)} is not a full host name or an address. If the list has columns, give it a header such as "name,email,department".`;
      return {
        number,
        values: name === '' ? {} : { CN: [name], ...(names.length > 0 && { names }) },
        ...(fault && { fault }),
      };
    });
  return { rows, remarks: [] };
}

/** A spreadsheet saves every row with as many cells as the header has. */
function faultOf(cells: readonly string[], heads: readonly string[], separator: string): string | undefined {
  if (cells.slice(heads.length).some(cell => cleaned(cell) !== ''))
    return `It has more cells than the header. Put a value with ${quote(separator)} in it between quotation marks.`;
  const [first = '', ...rest] = cells.map(cleaned).filter(Boolean);
  if (/^(grand |sub)?totals?\b:?( ?[\d(].*)?$/i.test(first) && rest.every(cell => !/\p{L}/u.test(cell)))
    return 'It looks like a total, and not like a certificate. Remove it.';
  if (cells.length === 1 && heads.filter(Boolean).length > 1 && /[,;\t|:] ?|( \S+){4}/.test(first))
    return `It is not cut into cells with ${quote(separator)}, as the header is. Correct it, or remove it.`;
  return undefined;
}

export function readList(written: string): List {
  const text = bareText(written);
  const header = findHeader(text);
  if (!header) return withNoHeader(text);
  const heads = header.row.cells.map(cleaned);
  const columns = heads.map(columnOf);
  const twice = columns.findIndex(
    (column, place) => column && !REPEATABLE.includes(column) && columns.indexOf(column) < place,
  );
  if (twice >= 0)
    throw new Refusal(
      `The columns ${quote(heads[columns.indexOf(columns[twice])] ?? '')} and ${quote(heads[twice] ?? '')} stand for the same. Remove or rename one.`,
    );
  const isHeader = ({ cells }: CellRow) => cells.map(cleaned).join() === heads.join();
  const all = rowsOf(text, [header.separator]);
  const below = all.filter(row => row.number > header.row.number && !isHeader(row) && !isComment(row));
  const rows = below.map(({ number, cells }): Listed => {
    const values: Listed['values'] = {};
    for (const [place, cell] of cells.entries()) {
      const column = columns[place];
      const value = column === 'passphrase' ? cell : cleaned(cell);
      if (column && value !== '') (values[column] ??= []).push(value);
    }
    const fault = faultOf(cells, heads, header.separator);
    return { number, values, ...(fault !== undefined && { fault }) };
  });
  const hasTitle = all.some(({ number }) => number < header.row.number);
  const unknown = heads.filter((head, place) => head !== '' && !columns[place]);
  return {
    rows,
    remarks: [
      ...(hasTitle
        ? [`Row ${String(header.row.number)} is taken for the header, so what stands above it is not used.`]
        : []),
      ...(unknown.length > 0
        ? [`These columns are not known, and are not used: ${unknown.map(quote).join(', ')}.`]
        : []),
    ],
  };
}

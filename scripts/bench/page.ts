// Puts a suite's rows into docs/performance.md. Each table there stands between two comments that name it.
import { type Row, type Table, TABLES } from './report';

const block = (name: string) => new RegExp(`(?<=<!-- ${name} -->\\n)[^]*?(?=<!-- end -->)`);

function textOf(page: string, name: string): string {
  const [text] = block(name).exec(page) ?? [];
  if (text === undefined) throw new Error(`The page has no <!-- ${name} --> followed by <!-- end -->.`);
  return text.trim();
}

function withText(page: string, name: string, text: string): string {
  textOf(page, name);
  return page.replace(block(name), () => `\n${text}\n\n`);
}

/** The sentence that says where the page's figures were measured. */
export const machineOf = (page: string) => textOf(page, 'machine');

export const withMachine = (page: string, sentence: string) => withText(page, 'machine', sentence);

function cellsIn(page: string, table: Table): string[][] {
  const lines = textOf(page, table).split('\n').slice(2);
  return lines.map(line =>
    line
      .split('|')
      .slice(1, -1)
      .map(cell => cell.trim()),
  );
}

/** The rows of the other suites stay, in the order of `suites`. */
export function withRows(
  page: string,
  suites: readonly string[],
  suite: string,
  rows: readonly Row[],
): string {
  return (Object.keys(TABLES) as Table[]).reduce((text, table) => {
    const kept = cellsIn(text, table);
    const body = suites.flatMap(name =>
      name === suite
        ? rows.filter(row => row.table === table).map(row => [...row.cells, name])
        : kept.filter(cells => cells.at(-1) === name),
    );
    const lines = [TABLES[table], TABLES[table].map(() => '---'), ...body].map(
      cells => `| ${cells.join(' | ')} |`,
    );
    return withText(text, table, body.length > 0 ? lines.join('\n') : 'There are none.');
  }, page);
}

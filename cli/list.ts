import { resolve } from 'node:path';
import { toLatin1 } from '../core/base/bytes';
import { Refusal } from '../core/base/problem';
import { count, listOf, quote, suggestOneOf, visible } from '../core/base/wording';
import { MAX_DATABASE_BYTES } from '../core/ca/transaction';
import { parseAnyTime } from '../core/der/time';
import { DatabaseTable, type DatabaseTableRow, STATES } from '../core/inspect/database-table';
import { machine } from '../core/node/machine';
import { fileOf } from '../core/tasks/parts/authorities';
import { type Command, parseFlags, printProblem, shownPath, showedHelp, wholeNumber } from './command';
import { jsonPieces } from './json';
import { printPieces } from './output';
import { ProjectFiles } from './verbs/context';

export const USAGE = `Usage: pkiw list --ca FOLDER [OPTION...]

Lists the certificates in a CA's database. The status is 1 if a row is damaged.

  --ca FOLDER     The CA's folder or its config.
  --state CHOICE  Only the rows of one state: ${listOf(STATES, 'or')}.
  --days N        How soon a certificate must end to be "expiring", 30 by default.
  --find TEXT     Only the rows that have this in their subject or serial.
  --json          Print JSON.
`;

const FLAGS = {
  ca: { type: 'string' },
  state: { type: 'string' },
  days: { type: 'string' },
  find: { type: 'string' },
  json: { type: 'boolean' },
} as const;

function* rowsOf(table: DatabaseTable, find: string, state: string): Iterable<DatabaseTableRow> {
  for (let start = 0; ;) {
    const { rows } = table.page(find, state, '', start, Infinity);
    if (rows.length === 0) return;
    yield* rows;
    start += rows.length;
  }
}

/** The table has its times to the minute, so these come from the lines themselves. */
function* asJson(rows: Iterable<DatabaseTableRow>, bytes: Uint8Array): Iterable<object> {
  const lines = toLatin1(bytes).split('\n');
  for (const { line, state, serial, title, subject, isOnHold } of rows) {
    const [, expires = '', revocation = ''] = lines[line - 1]?.split('\t') ?? [];
    const [revoked = '', reason] = revocation.split(',');
    const [notAfter, revokedAt] = [expires, revoked].map(time => parseAnyTime(time)?.toISOString());
    yield {
      serial,
      title,
      subject,
      state,
      notAfter,
      revokedAt,
      reason,
      ...(revokedAt && { isOnHold }),
      line,
    };
  }
}

function* asText(rows: Iterable<DatabaseTableRow>): Iterable<string> {
  for (const { state, expires, serial, title, revoked, isOnHold } of rows) {
    const words = [
      (isOnHold ? 'on hold' : state).padEnd(8),
      expires.slice(0, 10).padEnd(10),
      visible(serial),
    ];
    yield `${[...words, title].join('  ')}${revoked && `  (${revoked})`}\n`;
  }
}

export const run: Command = async words => {
  if (showedHelp(words, USAGE)) return 0;
  const { values, positionals } = parseFlags('list', words, FLAGS);
  const { ca, state = '', find = '' } = values;
  if (ca === undefined || positionals.length > 0)
    throw new Refusal('Name one CA. Write "pkiw list --ca FOLDER".');
  if (values.state !== undefined && !STATES.some(known => known === state))
    throw new Refusal(`--state cannot be ${quote(state)}. ${suggestOneOf(state, STATES)}`);
  const host = machine();
  const projectFiles = await ProjectFiles.of(host);
  const days = wholeNumber('--days', values.days) ?? projectFiles.context().lint.expiryDays;
  const path = fileOf(await projectFiles.authorityAt(resolve(ca), ca), 'database');
  const bytes = path === undefined ? undefined : await host.files.read(path, MAX_DATABASE_BYTES);
  if (!bytes) throw new Refusal(`The database of ${quote(ca)} is missing. Run "pkiw check-ca" on it.`);
  const table = new DatabaseTable(bytes, host.now(), days);
  const rows = rowsOf(table, find, state);
  await printPieces(values.json ? jsonPieces({ certificates: asJson(rows, bytes) }) : asText(rows));
  const { damaged } = table.counts();
  if (damaged > 0)
    printProblem('error', {
      message: `${quote(shownPath(path ?? ''))} has ${count(damaged, 'damaged row')}. Run "pkiw check-ca" on that CA.`,
    });
  return Number(damaged > 0);
};

import { asRefusal, Refusal } from '../core/base/problem';
import { quote, visible } from '../core/base/wording';
import { MAX_OBJECT_FILE_BYTES } from '../core/base/host';
import { type ClientReport, describeClients } from '../core/checks/clients/report';
import { type Finding, withoutDates } from '../core/checks/lint';
import { USUAL_LINT } from '../core/checks/lint/rule';
import { coveredFile } from '../core/inspect/covered';
import { coveredPath } from '../core/inspect/covered-name';
import { describeFindings, describeObject, describeRevoked, mentions } from '../core/inspect/describe';
import { inspectEntry } from '../core/inspect/entry';
import { findingsOf } from '../core/inspect/findings';
import { type OpenedFile, openFile, problemsOf, unopened } from '../core/inspect/file';
import { lineOf } from '../core/inspect/list';
import type { InspectedObject, Page, RevokedRow } from '../core/inspect/model';
import { machine } from '../core/node/machine';
import type { Surroundings } from '../core/workspace/file-status';
import type { Judgement } from '../core/workspace/status';
import { type Command, parseFlags, readArgument, showedHelp } from './command';
import { jsonPieces } from './json';
import { printPieces, write } from './output';
import { readPassphrases } from './passphrases';
import { personAtTerminal } from './person';
import { judgeFor, SURROUNDING_FLAGS, surroundingsOf } from './surroundings';

export const USAGE = `Usage: pkiw inspect [--json | --list] [--passin SOURCE]... [--find TEXT] [--reveal]
                    [--ca-file FILE]... [--with FILE]... [--system-roots] [--content FILE] FILE...

Shows what PKI files hold. The exit status is 1 if nothing could be read of one of them.

  --json           Print {objects, problems}.
  --list           Print one line for each object, and judge nothing.
  --passin SOURCE  A passphrase, as pass:TEXT, env:NAME, file:PATH, fd:NUMBER or stdin. Repeat it for a key that has its own.
  --find TEXT      Show only the objects, and the entries of a CRL, that have TEXT. Case and colons do not matter.
  --reveal         Show private values too.
  --content FILE   What a detached signature or a time stamp is for. By default, fw.bin for fw.bin.p7s.
  --ca-file FILE   Trust these roots, besides the public ones.
  --with FILE      Look for issuers and CRLs in this file too.
  --system-roots   Also trust the roots of this system's own store. It needs Node 22.15 or later.
`;

const FIRST_PAGE = 100;
const MOST_MATCHES = 10_000;

export const run: Command = async words => {
  if (showedHelp(words, USAGE)) return 0;
  const { values, positionals: files } = parseFlags('inspect', words, {
    json: { type: 'boolean' },
    list: { type: 'boolean' },
    passin: { type: 'string', multiple: true },
    find: { type: 'string' },
    reveal: { type: 'boolean' },
    content: { type: 'string' },
    ...SURROUNDING_FLAGS,
  });
  if (files.length === 0) throw new Refusal('There is no file to show. Write "pkiw inspect FILE...".');
  if (values.list && (values.json || values.find !== undefined))
    throw new Refusal('--list does not go with --json or --find. Leave one of them out.');
  const passphrases = await readPassphrases(values.passin);
  const surroundings = await surroundingsOf(values);
  if (values.content !== undefined && !(await coveredFile(machine().files, values.content)))
    throw new Refusal(`${quote(values.content)} is not a file. Give --content the file that was signed.`);
  const isSeveral = files.length > 1;
  const all: [file: string, opened: OpenedFile][] = [];
  for (const file of files) {
    const opened = await open(file, passphrases, values.content ?? coveredPath(file), surroundings);
    if (isSeveral) surroundings.workspace.addOpened(file, opened);
    all.push([file, opened]);
  }
  async function* objectsOf(file: string, opened: OpenedFile) {
    const judge = await judgeFor(opened, file, surroundings, USUAL_LINT.expiryDays, true);
    yield* shownObjects(opened, judge, values.find, values.reveal);
  }
  // With several files, each object and problem names its own, and `parent` counts through them all.
  async function* allObjects() {
    let total = 0;
    for (const [file, opened] of all) {
      const first = total;
      for await (const object of objectsOf(file, opened)) {
        const { parent } = object;
        total++;
        yield isSeveral
          ? { file, ...object, ...(parent !== undefined && { parent: first + parent }) }
          : object;
      }
    }
  }
  function* allProblems() {
    for (const [file, opened] of all)
      for (const problem of problemsOf(opened)) yield isSeveral ? { file, ...problem } : problem;
  }
  if (values.json) {
    await printPieces(jsonPieces({ objects: allObjects(), problems: allProblems() }));
  } else {
    for (const [place, [file, opened]] of all.entries()) {
      if (isSeveral && !(await write(`${place > 0 ? '\n' : ''}==> ${visible(file)} <==\n`))) break;
      const pieces = values.list
        ? opened.entries.map(lineOf)
        : textPieces(objectsOf(file, opened), opened.entries.length > 0 ? file : undefined);
      if (!(await printPieces(pieces))) break;
      printProblems(file, opened);
    }
  }
  return all.every(([, opened]) => wasRead(opened, passphrases.length > 0)) ? 0 : 1;
};

function printProblems(file: string, opened: OpenedFile): void {
  for (const { line, severity, code, message } of problemsOf(opened)) {
    const way = code === 'passphrase-needed' ? ' Use --passin.' : '';
    process.stderr.write(
      `${visible(file)}${line ? `:${String(line)}` : ''}: ${severity}: ${message}${way}\n`,
    );
  }
}

/** A store that the passphrase does not open has failed, whatever can be read of it without one. */
function wasRead({ entries }: OpenedFile, hasPassphrase: boolean): boolean {
  return entries.some(
    ({ parent, state }) =>
      parent === undefined && (state === undefined || (state === 'locked' && !hasPassphrase)),
  );
}

type ShownObject = InspectedObject & {
  revoked?: Page<RevokedRow>;
  findings: Finding[];
  clients?: ClientReport;
};

async function* shownObjects(
  { entries }: OpenedFile,
  judge: (index: number) => Promise<Judgement | undefined>,
  find: string | undefined,
  reveal: boolean | undefined,
): AsyncIterable<ShownObject> {
  const places = new Map<number | undefined, number>();
  for (const [index, entry] of entries.entries()) {
    const { parent, ...object } = await inspectEntry(entry, reveal);
    const revoked = entry.revoked?.().page(find ?? '', 0, find === undefined ? FIRST_PAGE : MOST_MATCHES);
    if (find !== undefined && !revoked?.total && !mentions(object, find)) continue;
    const holder = places.get(parent);
    places.set(index, places.size);
    const judged = await judge(index);
    yield {
      ...object,
      ...(judged && { status: judged.status }),
      ...(judged?.message && { signers: judged.message.signers }),
      ...(judged?.clients && { clients: judged.clients }),
      ...(holder !== undefined && { parent: holder }),
      ...(revoked && { revoked }),
      findings: await findingsOf(entry, withoutDates(USUAL_LINT), new Date()),
    };
  }
}

/** `searched` is the file, if it has any object that could have been found. */
async function* textPieces(
  objects: AsyncIterable<ShownObject>,
  searched: string | undefined,
): AsyncIterable<string> {
  let rule = '';
  for await (const object of objects) {
    yield (
      rule +
      describeObject(object) +
      describeFindings(object.findings) +
      (object.clients ? `\n${describeClients(object.clients)}` : '') +
      (object.revoked?.total ? describeRevoked(object.revoked) : '')
    );
    rule = `\n${'-'.repeat(72)}\n\n`;
  }
  if (!rule && searched !== undefined)
    process.stderr.write(`Nothing in ${visible(searched)} holds that text.\n`);
}

async function open(
  file: string,
  passphrases: readonly string[],
  content: string | undefined,
  { workspace, settings }: Surroundings,
): Promise<OpenedFile> {
  const host = { ...machine(), ...personAtTerminal() };
  const bytes = await readArgument(file, MAX_OBJECT_FILE_BYTES).catch(asRefusal);
  if (bytes instanceof Refusal) return unopened(bytes);
  const covered = () => coveredFile(host.files, content);
  const options = { now: host.now(), name: file, covered };
  const openWith = async (tried: readonly string[]): Promise<OpenedFile> => {
    const first = await openFile(bytes, { ...options, passphrases: tried });
    if (!first.entries.some(({ absentSigners }) => absentSigners?.length)) return first;
    const { findSigners, signersToFind } = await import('../core/workspace/signer-certificates');
    const signers = findSigners(signersToFind(first.entries), [workspace, settings]);
    return openFile(bytes, { ...options, passphrases: tried, signers });
  };
  const opened = await openWith(passphrases);
  if (
    passphrases.length > 0 ||
    !opened.entries.some(({ state }) => state === 'locked') ||
    !process.stdin.isTTY
  )
    return opened;
  const typed = await host.passphrase({ path: file, failures: 0 });
  // As in keytool, no answer shows what can be read without one.
  const isDeclined = typed === '' && opened.entries.some(({ state }) => !state);
  return isDeclined ? opened : openWith([typed]);
}

import { groupBy } from '../core/base/group';
import { Refusal } from '../core/base/problem';
import { count, firstFew, visible } from '../core/base/wording';
import { storeOf } from '../core/containers/formats';
import { DAY } from '../core/der/time';
import { isEmbedding } from '../core/inspect/embedded-file';
import type { Status } from '../core/inspect/model';
import { describeEnd } from '../core/inspect/validity';
import { readFound } from '../core/node/folder-walk';
import { type Expiring, expiringIn, isDue } from '../core/workspace/expiry';
import { statusInUse } from '../core/workspace/expiry-status';
import { dateOf } from '../core/workspace/expiry-table';
import { largestIndexed, openForChecks, unreadFinding } from '../core/workspace/file-findings';
import { mayBeServerConfig } from '../core/workspace/servers/names';
import { readLintSettings } from '../core/workspace/settings';
import { statusAt } from '../core/workspace/status';
import { type Command, parseFlags, shownPath, showedHelp, wholeNumber } from './command';
import type { Target } from './gather';
import { jsonPieces } from './json';
import { printPieces } from './output';
import { readPassphrases } from './passphrases';
import type { Project } from './project';
import { checkServersIn } from './servers';
import { SURROUNDING_FLAGS } from './surroundings';
import { openWorkspace, type Workspace } from './workspace';

export const USAGE = `Usage: pkiw expiry [--days N] [--json] [--passin SOURCE]... [--ca-file FILE]... [--with FILE]... PATH...

Lists the certificates of files and folders by issuer, the soonest to expire first, with what uses each.
The exit status is 1 if any has expired or will within the days.

  --days N         The default is pki.expiryWarningDays in .vscode/settings.json, or else 30.
  --json           Print {certificates, unchecked}.
  --passin SOURCE  A passphrase to try on locked files, as pass:TEXT, env:NAME, file:PATH, fd:NUMBER or stdin.
  --ca-file FILE   Trust these roots, besides the public ones.
  --with FILE      Look for issuers and CRLs in this file too, without listing it.
  --system-roots   Also trust the roots of this system's own store. It needs Node 22.15 or later.
`;

const MOST_SHOWN = 5;

interface Unchecked {
  readonly file: string;
  readonly severity: string;
  readonly message: string;
}

/** Puts what the passphrases open into the catalog, and gives what could not be read. */
async function openAll(
  workspace: Workspace,
  passphrases: readonly string[],
  now: Date,
): Promise<Unchecked[]> {
  const { catalog, targets, unlisted } = workspace;
  const unchecked: Unchecked[] = [];
  const note = ({ name }: Target, { severity, message }: Omit<Unchecked, 'file'>) =>
    unchecked.push({ file: name, severity, message });
  const withStores = new Set(
    [...catalog.contents()].flatMap(([file, objects]) =>
      objects.some(({ kind }) => storeOf(kind)) ? file : [],
    ),
  );
  for (const [folder, why] of unlisted) note(folder, unreadFinding(folder.path, why, false));
  for (const target of targets) {
    const { path, isNamed } = target;
    const bytes = await workspace.read(target);
    if (bytes instanceof Refusal) note(target, unreadFinding(path, bytes, isNamed));
    if (!bytes || bytes instanceof Refusal || !(isNamed || withStores.has(path))) continue;
    const { unlocked } = await openForChecks(path, bytes, { now, passphrases, isNamed });
    catalog.addOpened(path, unlocked);
    const isShut = unlocked.entries.some(
      ({ heading, state, holds }) => state && storeOf(heading.kind) && !holds?.length,
    );
    const fault = unlocked.problems.find(({ severity }) => severity === 'error');
    const isOther = isEmbedding(path) || mayBeServerConfig(path) || workspace.namedServers.has(target);
    if (isShut)
      note(target, {
        severity: isNamed && passphrases.length > 0 ? 'error' : 'warning',
        message:
          'Not checked: it stayed locked, so its certificates are not listed. Give its passphrase with --passin.',
      });
    else if (isNamed && !isOther && fault && unlocked.entries.every(({ state }) => state))
      note(target, fault);
  }
  return unchecked;
}

interface Judged extends Expiring {
  readonly isDue: boolean;
  readonly isWaived: boolean;
  readonly status: Status | undefined;
}

async function judged(
  workspace: Workspace,
  given: number | undefined,
  passphrases: readonly string[],
  now: Date,
): Promise<Judged[]> {
  const { catalog } = workspace;
  const targets = new Map<string, Omit<Target, 'isNamed'>>(
    workspace.targets.map(target => [target.path, target]),
  );
  const settingsIn = ({ get }: Project) => ({
    ...readLintSettings(get),
    ...(given !== undefined && { expiryDays: given }),
  });
  const served = await checkServersIn(workspace, settingsIn, passphrases);
  const uses = served.uses.filter(({ role }) => role !== 'key' && role !== 'crl');
  // What a server uses is listed wherever it is, even if git ignores it.
  for (const { file: path, project } of uses) {
    if (!targets.has(path)) targets.set(path, { path, name: shownPath(path), project });
    const bytes =
      catalog.only(path).list(['certificate']).length === 0 && (await readFound(path, largestIndexed(path)));
    if (bytes instanceof Uint8Array) await catalog.add(path, bytes, now);
  }
  const all: Judged[] = [];
  for (const one of expiringIn(catalog, uses, file => targets.has(file))) {
    const homes = one.places.flatMap(({ file }) => targets.get(file) ?? []);
    const [place] = one.places;
    const project = homes[0]?.project;
    if (!place || !project) continue;
    const { expiryDays } = settingsIn(project);
    const catalogs = { ...(await workspace.surroundingsIn(project)), file: catalog.only(place.file) };
    const code = isDue(one, now, 0) ? 'expired' : 'expiring';
    const isSoon = isDue(one, now, expiryDays);
    all.push({
      ...one,
      places: one.places.map(at => ({ ...at, file: targets.get(at.file)?.name ?? at.file })),
      isDue: isSoon,
      isWaived: isSoon && homes.every(home => home.project.waived(home.path)(code)),
      status: statusInUse(one, (await statusAt(place, catalogs, { now, expiryDays }))?.status),
    });
  }
  return all;
}

const located = (file: string, line: number | undefined) => visible(file) + (line ? `:${String(line)}` : '');

const some = (items: readonly string[]) => firstFew(items, MOST_SHOWN);

function* asText(all: readonly Judged[], now: Date): Iterable<string> {
  for (const [issuer, group] of groupBy(all, one => one.issuer)) {
    yield `${issuer}\n`;
    for (const { title, end, isDue: isSoon, isWaived, status, places, uses } of group) {
      const notes = [status?.label, isWaived && 'waived'].filter(note => note && note !== 'In date');
      const when = describeEnd(end, now).padEnd(15);
      yield `${isSoon && !isWaived ? '!' : ' '} ${dateOf(end)}  ${when} ${title}${notes.length > 0 ? `  (${notes.join(', ')})` : ''}\n`;
      yield `      in ${some([...new Set(places.map(({ file, line }) => located(file, line)))])}\n`;
      const users = uses.map(
        ({ program, config, line }) => `${program} at ${located(shownPath(config), line)}`,
      );
      if (users.length > 0) yield `      used by ${some(users)}\n`;
    }
    yield '\n';
  }
}

const asJson = ({ id, title, issuer, serial, isCa, end, places, uses, ...rest }: Judged, now: Date) => ({
  title,
  issuer,
  serial,
  ...(/^[\da-f]+$/.test(id) && { sha256: id }),
  isCa,
  notAfter: Number.isFinite(end) ? new Date(end).toISOString() : null,
  daysLeft: Math.floor((end - Number(now)) / DAY),
  ...rest,
  files: places,
  usedBy: uses.map(({ program, config, line, names }) => ({ program, file: shownPath(config), line, names })),
});

export const run: Command = async words => {
  if (showedHelp(words, USAGE)) return 0;
  const { values, positionals } = parseFlags('expiry', words, {
    days: { type: 'string' },
    json: { type: 'boolean' },
    passin: { type: 'string', multiple: true },
    ...SURROUNDING_FLAGS,
  });
  const days = wholeNumber('--days', values.days);
  if (positionals.length === 0)
    throw new Refusal(
      'There is nothing to list. Write "pkiw expiry PATH...", or "pkiw expiry ." for this folder.',
    );
  const passphrases = await readPassphrases(values.passin);
  const now = new Date();
  const workspace = await openWorkspace(positionals, values);
  const unchecked = await openAll(workspace, passphrases, now);
  const all = await judged(workspace, days, passphrases, now);
  const due = all.filter(one => one.isDue && !one.isWaived);
  if (values.json) {
    await printPieces(jsonPieces({ certificates: all.map(one => asJson(one, now)), unchecked }));
  } else {
    const expired = due.filter(one => isDue(one, now, 0)).length;
    const span = count(days ?? readLintSettings(name => workspace.projects[0]?.get(name)).expiryDays, 'day');
    await printPieces([
      ...asText(all, now),
      `${count(all.length, 'certificate')}: ${String(expired)} expired, ${String(due.length - expired)} to expire within ${span}.\n`,
    ]);
  }
  for (const { file, severity, message } of unchecked)
    process.stderr.write(`${visible(file)}: ${severity}: ${message}\n`);
  return due.length > 0 || unchecked.some(({ severity }) => severity === 'error') ? 1 : 0;
};

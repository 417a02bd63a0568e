// The entry of the bundle that keeps the index of the workspace's PKI files. Loading it starts the index.
import * as vscode from 'vscode';
import { shell } from '#shell';
import { groupBy } from '../core/base/group';
import { letTimersRun } from '../core/base/pace';
import type { ObjectKind } from '../core/der/kinds';
import { mayEmbed } from '../core/inspect/embedded-names';
import type { Status } from '../core/inspect/model';
import type { Attempt } from '../core/tls/model';
import type { Place } from '../core/workspace/catalog';
import type { ExpiryView } from '../core/workspace/expiry-table';
import type { StatusQuery } from '../core/workspace/file-status';
import type { IndexQuery, OwnPlace } from '../core/workspace/relations';
import type { SignerId } from '../core/workspace/signer-certificates';
import { FileProblems } from './file-problems';
import { pathOf, uriOf } from './locations';
import { showFailure } from './notifications';
import { ServerChecks } from './servers/checking';
import { showServerChecks } from './servers/showing';
import { lintSettings, trustedRoots, trustsSystemRoots } from './settings';
import { WorkerThread } from './worker/thread';
import {
  EMBEDDING_FILES,
  findFiles,
  KNOWN_NAME,
  MOST_FILES,
  namedInputs,
  PKI_FILES,
  SUFFIXES,
} from './workspace-files';

/** A name with no suffix may be a folder's, and a folder that is moved gives no word of its files. */
const MAY_MATTER = new RegExp(`(\\.(${SUFFIXES.join('|')})|/[^./]+)$`, 'i');
const BATCH = 500;
/** Of YAML, JSON and the like that are on no disk, as each may be a request to a server. */
const MOST_FETCHED = 1000;
const HOUR = 3_600_000;

const thread = new WorkerThread();
const changes = new vscode.EventEmitter<void>();
const known = new Map<string, vscode.Uri>();
const problems = new FileProblems(thread, uri => known.has(uri.toString()));
let stale = new Set<string>();
let needsSearch = true;
let isCutShort = false;
let usesSystemRoots = false;
let timer: ReturnType<typeof setTimeout> | undefined;
let work = Promise.resolve();

export const onDidChange = changes.event;

async function search(toRead: Set<string>): Promise<boolean> {
  // Each has its own limit, so that no number of JSON files crowds out a certificate.
  const lists = await Promise.all([PKI_FILES, EMBEDDING_FILES].map(findFiles));
  const [own = [], embedding = []] = lists;
  let fetched = 0;
  const uris = [...own, ...embedding.filter(({ scheme }) => scheme === 'file' || ++fetched <= MOST_FETCHED)];
  const found = new Set<string>();
  isCutShort = fetched > MOST_FETCHED || lists.some(({ length }) => length >= MOST_FILES);
  for (const [place, uri] of uris.entries()) {
    if (place % BATCH === 0) await letTimersRun();
    found.add(uri.toString());
    if (known.size < known.set(uri.toString(), uri).size) toRead.add(uri.toString());
  }
  const gone = [...known].filter(([file]) => !found.has(file));
  for (const [file] of gone) known.delete(file);
  problems.check(gone.map(([, uri]) => uri).filter(uri => problems.shows(uri)));
  return thread.run(
    'forget',
    gone.map(([file]) => file),
  );
}

async function update(): Promise<void> {
  const toRead = stale;
  const searches = needsSearch;
  [stale, needsSearch] = [new Set(), false];
  const { isTrusted, workspaceFolders = [] } = vscode.workspace;
  if (searches)
    await thread.run('confine', isTrusted ? undefined : workspaceFolders.map(({ uri }) => pathOf(uri)));
  if (usesSystemRoots !== trustsSystemRoots())
    await thread.run('trustSystemRoots', (usesSystemRoots = !usesSystemRoots));
  const hasLost = searches && (await search(toRead));
  const read = [...toRead].flatMap(file => known.get(file) ?? []);
  const notable = new Set<string>();
  for (let start = 0; start < read.length; start += BATCH)
    for (const file of await thread.run('index', await namedInputs(read.slice(start, start + BATCH))))
      notable.add(file);
  const uris = read.filter(uri => notable.has(uri.toString()) || problems.shows(uri));
  if (hasLost || uris.length > 0) {
    changes.fire();
    servers.renew();
  }
  // A certificate's status changes with its issuers and their CRLs.
  const affected = hasLost || uris.length > 0 ? await thread.run('affected') : [];
  problems.check([...new Set([...uris, ...affected.flatMap(file => known.get(file) ?? [])])]);
}

/** Resolves once every change that is known of has been taken in. */
function settled(): Promise<void> {
  clearTimeout(timer);
  return (work = work.then(update).catch(showFailure));
}

/** Takes in files that have just been written, ahead of the watcher. */
export function note(...uris: vscode.Uri[]): void {
  for (const uri of uris.filter(
    ({ path }) => MAY_MATTER.test(path) || KNOWN_NAME.test(path) || mayEmbed(path),
  )) {
    stale.add(uri.toString());
    needsSearch ||= !known.has(uri.toString());
    clearTimeout(timer);
    timer = setTimeout(() => void settled(), 300);
  }
}

/** For when files must have been made, as a watcher can miss those in a folder that is itself new. */
export function searchAgain(): void {
  needsSearch = true;
}

function renew(): void {
  [stale, needsSearch] = [new Set(known.keys()), true];
  servers.startOver();
  void settled();
}

export async function listings(...kinds: ObjectKind[]) {
  await settled();
  return thread.run('listings', kinds);
}

/** Those inside YAML, JSON and the like too. */
export async function allListings(...kinds: ObjectKind[]) {
  await settled();
  return thread.run('listings', kinds, true);
}

export async function withSubject(name: Uint8Array) {
  await settled();
  return thread.run('withSubject', name);
}

/** Which of some CAs, given as DER, issued each other and what is at `places`. */
export async function hierarchy(certificates: readonly (Uint8Array | undefined)[], places: readonly Place[]) {
  await settled();
  return thread.run('hierarchy', certificates, places);
}

async function basisFor(file: string) {
  const uri = file ? vscode.Uri.parse(file) : undefined;
  return { roots: await namedInputs(trustedRoots(uri)), expiryDays: lintSettings(uri).expiryDays };
}

/** An object's status and chain, and the files that go with it. `sentFor` is the host that its file was fetched for. */
export async function surroundings(query: StatusQuery, keys: IndexQuery, own: OwnPlace, sentFor?: string) {
  await settled();
  const basis = { ...(await basisFor(own.file)), sentFor };
  return { ...(await thread.run('surroundings', query, keys, own, basis)), isCutShort };
}

export async function trustReport(query: IndexQuery, own: Place) {
  await settled();
  return thread.run('trustReport', query, own, (await basisFor(own.file)).roots);
}

export async function findSigners(ids: readonly SignerId[]) {
  await settled();
  return thread.run('findSigners', ids);
}

export async function statuses(query: StatusQuery, file: string, sentFor?: string) {
  await settled();
  return thread.run('statuses', query, file, { ...(await basisFor(file)), sentFor });
}

/** A connection belongs to no file, so it goes by the settings of the first folder. */
const firstFolder = () => vscode.workspace.workspaceFolders?.[0]?.uri.toString() ?? '';

export async function connectionReport(attempt: Attempt) {
  await settled();
  return thread.run('connectionReport', attempt, await basisFor(firstFolder()));
}

export async function clientChoices(authorities: readonly Uint8Array[]) {
  await settled();
  return thread.run('clientChoices', authorities, (await basisFor(firstFolder())).roots);
}

/** Undefined for a place where no certificate or CRL is indexed. */
export async function statusesAt(places: readonly Place[]) {
  await settled();
  const found = new Map<Place, Status | undefined>();
  const folderOf = ({ file }: Place) => vscode.workspace.getWorkspaceFolder(vscode.Uri.parse(file))?.index;
  for (const group of groupBy(places, folderOf).values()) {
    const answers = await thread.run('statusesAt', group, await basisFor(group[0]?.file ?? ''));
    for (const [number, place] of group.entries()) found.set(place, answers[number]);
  }
  return places.map(place => found.get(place));
}

/** What server configs were last seen to use. It does not wait, and `onDidChange` tells when there is more. */
export const serverUses = () => [...servers.last.uses.values()].flat();

export async function currentServerUses() {
  await settled();
  await servers.current();
  return serverUses();
}

/** Takes stock for the overview, whose rows `expiryRows` then gives. */
export async function openExpiry() {
  const uses = (await currentServerUses()).filter(({ role }) => role !== 'key');
  const folders = vscode.workspace.workspaceFolders ?? [];
  const summary = await thread.run(
    'openExpiry',
    uses.map(use => ({ ...use, config: uriOf(use.config).toString(), file: uriOf(use.file).toString() })),
    lintSettings(folders[0]?.uri).expiryDays,
    folders.map(({ uri }) => uri.toString()),
  );
  return { ...summary, isCutShort };
}

export const expiryRows = (view: ExpiryView, start: number, length: number) =>
  thread.run('expiryRows', view, start, length);

async function checkKeys(): Promise<void> {
  const files = new Set((await allListings('private-key')).map(({ file }) => file));
  problems.check([...files].flatMap(file => known.get(file) ?? []));
}

const watcher = vscode.workspace.createFileSystemWatcher('**/*');
const servers = new ServerChecks(thread, () => settled().then(() => known.values()), watcher);
let knownUses = '[]';
showServerChecks(servers);
servers.onDidChange(() => {
  const uses = serverUses().map(({ config, line, file, names, status }) => [
    config,
    line,
    file,
    names,
    status?.label,
  ]);
  if (knownUses !== (knownUses = JSON.stringify(uses))) changes.fire();
});
watcher.onDidCreate(uri => note(uri));
watcher.onDidChange(uri => {
  if (known.has(uri.toString())) note(uri);
});
watcher.onDidDelete(uri => {
  needsSearch = true;
  note(uri);
});
// Whether a private key is exposed changes with what git ignores.
for (const event of [watcher.onDidCreate, watcher.onDidChange, watcher.onDidDelete])
  event(({ path }) => {
    if (path.endsWith('/.gitignore')) checkKeys().catch(showFailure);
  });
vscode.workspace.onDidChangeWorkspaceFolders(renew);
vscode.workspace.onDidGrantWorkspaceTrust(renew);
vscode.workspace.onDidChangeConfiguration(event => {
  if (['pki', 'files.exclude', 'search.exclude'].some(name => event.affectsConfiguration(name))) renew();
});
// Certificates expire while a window stays open.
shell.repeat(renew, 6 * HOUR);
void settled();

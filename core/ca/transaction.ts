import { dirname } from 'node:path';
import { toHex } from '../base/bytes';
import { type Lock, type Machine, MEGABYTE, type Person } from '../base/host';
import { inBatches, letTimersRun } from '../base/pace';
import { asRefusal, Refusal } from '../base/problem';
import { listOf, quote } from '../base/wording';
import {
  discardDrafts,
  discardKept,
  draftPath,
  encodeJournal,
  flushFolders,
  type Journal,
  journalPath,
  keptPath,
  recover,
  type Step,
} from './journal';

export const MAX_DATABASE_BYTES = 500 * MEGABYTE;

/** A file as it was when a plan was made. */
export interface Snapshot {
  readonly path: string;
  /** Undefined when it did not exist. */
  readonly before: Uint8Array | undefined;
}

export interface Change extends Snapshot {
  /** In parts, so that a long file need not be copied to be changed. */
  readonly after: readonly Uint8Array[];
  /** Keep what it held in `path.old`, as OpenSSL does. */
  readonly backup?: boolean;
  /** Only its owner may read it. */
  readonly secret?: boolean;
  /** The changes after it must never be made without it. */
  readonly essential?: boolean;
}

/** The file to lock, and the files that must still be as the plan found them. */
interface Guard {
  readonly path: string;
  readonly inputs: readonly Snapshot[];
}

/** Something else wrote to a file between plan and commit. Planning again takes that in. */
export class StalePlan extends Refusal {
  constructor(path: string) {
    super(`${quote(path)} changed after this was planned, so nothing was written. Try again.`);
  }
}

export async function snapshot(path: string, { files }: Machine): Promise<Snapshot> {
  const kind = await files.kind(path);
  if (kind === 'folder') throw new Refusal(`Cannot write ${quote(path)}: it is a folder. Name a file.`);
  return { path, before: kind === 'stream' ? undefined : await files.read(path, MAX_DATABASE_BYTES) };
}

export async function isUnsettled(lockedPath: string, { files }: Machine): Promise<boolean> {
  return (
    (await files.kind(dirname(lockedPath))) === 'folder' &&
    (await files.kind(journalPath(await files.realPath(lockedPath)))) !== undefined
  );
}

/** Before the files are read: waits for a transaction that is under way, or deals with one that was interrupted. */
export async function settle(lockedPath: string, host: Machine & Pick<Person, 'warn'>): Promise<void> {
  if (!(await isUnsettled(lockedPath, host))) return;
  const lock = await host.files.lock(lockedPath);
  try {
    const outcome = await recover(await host.files.realPath(lockedPath), host.files);
    if (outcome)
      host.warn({
        message: `An earlier change to ${quote(lockedPath)} was interrupted. It has now been ${outcome}.`,
      });
  } finally {
    await lock.release();
  }
}

/** A CA's records are always replaced, as OpenSSL replaces them. */
async function wayOf(change: Change, host: Machine): Promise<'replace' | 'overwrite' | 'send'> {
  const { path, secret, backup, essential } = change;
  const kind = await host.files.kind(path);
  if (kind === 'stream') return 'send';
  if (kind !== 'file' || backup || essential || (await host.files.isReplaceable(path, secret)))
    return 'replace';
  await requireUnchanged(change, host);
  return 'overwrite';
}

/**
 * Makes all of the changes or none, in the order given. With a guard, that holds even across a crash. What cannot be
 * replaced, such as a pipe, is written to afterwards.
 */
export async function commit(
  changes: readonly Change[],
  guard: Guard | undefined,
  host: Machine,
): Promise<void> {
  const { files } = host;
  const ways = await inBatches(changes, change => wayOf(change, host));
  const lock = guard && (await files.lock(guard.path));
  try {
    const locked = guard && (await files.realPath(guard.path));
    if (locked) await recover(locked, files);
    const changed = new Set(changes.map(({ path }) => path));
    const writes = await writesFor(
      changes.filter((_, place) => ways[place] === 'replace'),
      host,
    );
    await inBatches(guard?.inputs.filter(({ path }) => !changed.has(path)) ?? [], input =>
      requireUnchanged(input, host),
    );
    await replaceAll(
      writes,
      locked && lock && writes.length > 1 ? { path: journalPath(locked), lock } : undefined,
      host,
    );
  } finally {
    await lock?.release();
  }
  for (const [place, { path, after, secret }] of changes.entries()) {
    if (ways[place] === 'overwrite') await files.overwrite(path, after, secret);
    else if (ways[place] === 'send') for (const part of after) await files.send(path, part);
  }
}

interface Write extends Step {
  /** Makes the draft at `path`. */
  readonly draft: (path: string) => Promise<void>;
}

async function requireUnchanged({ path, before }: Snapshot, { files }: Machine): Promise<void> {
  const kind = await files.kind(path);
  if (kind !== 'stream' && !(before ? await files.holds(path, before) : kind === undefined))
    throw new StalePlan(path);
}

/** Backups come last, as nothing rests on them. */
async function writesFor(changes: readonly Change[], host: Machine): Promise<Write[]> {
  const { files } = host;
  const pairs = await inBatches(changes, async (change): Promise<Write[]> => {
    const { after, secret, essential = false } = change;
    const path = await files.realPath(change.path);
    const stamp = await files.stamp(path);
    await requireUnchanged(change, host);
    const write = {
      path,
      stamp,
      essential,
      draft: (draft: string) => files.create(draft, after, path, secret),
    };
    if (!change.backup || !change.before) return [write];
    const old = `${change.path}.old`;
    return [
      write,
      {
        path: old,
        stamp: await files.stamp(old),
        essential: false,
        draft: draft => files.duplicate(path, draft),
      },
    ];
  });
  const writes = [0, 1].flatMap(place => pairs.flatMap(pair => pair[place] ?? []));
  const seen = new Set<string>();
  const twice = writes.find(({ path }) => seen.size === seen.add(path).size);
  if (twice)
    throw new Refusal(
      `Two different things would be written to ${quote(twice.path)}. Choose another output file.`,
    );
  return writes;
}

async function replaceAll(
  writes: readonly Write[],
  log: { path: string; lock: Lock } | undefined,
  host: Machine,
): Promise<void> {
  const { files } = host;
  const journal = { suffix: toHex(host.random(6)).toLowerCase(), steps: writes };
  const [pivot, rest] = [writes.slice(0, 1), writes.slice(1)];
  const draft = (write: Write) => write.draft(draftPath(journal, write));
  const existing = writes.filter(({ stamp }) => stamp !== '');
  let moved = 0;
  try {
    if (log) await files.create(log.path, [encodeJournal(log.path, journal)], pivot[0]?.path ?? log.path);
    if (log) await files.flush(dirname(log.path));
    for (const group of [pivot, rest]) {
      await inBatches(group, draft);
      if (log) await flushFolders(group, files);
    }
    if (writes.length > 1)
      await inBatches(existing, write => files.duplicate(write.path, keptPath(journal, write)));
    // Writing a long database takes a while, in which `openssl`, which takes no lock, may have been at work.
    for (const { path, stamp } of writes.filter(({ essential }) => essential))
      if ((await files.stamp(path)) !== stamp) throw new StalePlan(path);
    for (const write of writes) {
      log?.lock.confirm();
      await files.rename(draftPath(journal, write), write.path);
      if (++moved % 32 === 0) await letTimersRun();
      if (write.essential && rest.length > 0) await flushFolders([write], files);
    }
    // A lone file cannot be taken back, so a folder that cannot be flushed is then no failure.
    await flushFolders(writes, files).catch((error: unknown) =>
      rest.length > 0 ? Promise.reject(asRefusal(error)) : undefined,
    );
  } catch (error) {
    const failure = asRefusal(error);
    // Whoever has the lock now deals with the journal.
    log?.lock.confirm();
    const left = await undo(journal, moved, log?.path, host);
    if (failure instanceof StalePlan) throw failure;
    throw new Refusal(
      `${failure.message} ${left ? `The changes to ${left} could not be undone.${log ? ' Run "pkiw ca -check".' : ''}` : 'No file was changed.'}`,
    );
  }
  await tidy(journal, log?.path, host);
}

/** Gives the files that stay changed. It stops at a failure, and what is left is then a state that a crash could leave. */
async function undo(
  journal: Journal,
  moved: number,
  log: string | undefined,
  host: Machine,
): Promise<string> {
  const { files } = host;
  const changed = journal.steps.slice(0, moved);
  try {
    await discardDrafts(journal, journal.steps.slice(moved), files);
    for (let step = changed.at(-1); step; step = changed.at(-1)) {
      await (step.stamp === '' ? files.remove(step.path) : files.rename(keptPath(journal, step), step.path));
      changed.pop();
    }
    await tidy(journal, log, host);
  } catch (error) {
    asRefusal(error);
  }
  return listOf(
    changed.slice(0, 10).map(({ path }) => quote(path)),
    'and',
  );
}

/** What cannot be removed now is removed by the next run. */
async function tidy(journal: Journal, log: string | undefined, { files }: Machine): Promise<void> {
  await discardKept(journal, files)
    .then(() => (log === undefined ? undefined : files.remove(log)))
    .catch(asRefusal);
}

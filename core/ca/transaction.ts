import { type Lock, type Machine, MEGABYTE, type Person } from '../base/host';
import { inBatches } from '../base/pace';
import { dirname } from '../base/paths';
import { asRefusal, Refusal, type Warning } from '../base/problem';
import { quote } from '../base/wording';
import { digestOf, journalPath } from './journal';
import { recover } from './recovery';
import { namesOf, PartlyDone, replaceAll, StalePlan, type Write } from './replace';

export { PartlyDone, StalePlan };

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
  /** It goes straight into its file, as decrypted content does, so that no draft of it can be left behind. */
  readonly direct?: boolean;
  /** One object in the file takes another's place, and a key that goes is kept in another file. */
  readonly isExchange?: boolean;
  /** The changes after it must never be made without it. */
  readonly essential?: boolean;
}

/** The file to lock, and the files that must still be as the plan found them. */
interface Guard {
  readonly path: string;
  readonly inputs: readonly Snapshot[];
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
export async function settle(
  lockedPath: string,
  host: Machine & Pick<Person, 'warn' | 'waiting'>,
): Promise<void> {
  if (!(await isUnsettled(lockedPath, host))) return;
  const lock = await host.files.lock(lockedPath, host.waiting);
  try {
    const outcome = await recover(lock, host.files);
    if (outcome) host.warn(outcome);
  } finally {
    await lock.release();
  }
}

/** A CA's records are always replaced, as OpenSSL replaces them. */
async function wayOf(change: Change, host: Machine): Promise<'replace' | 'overwrite' | 'create' | 'send'> {
  const { path, secret, backup, essential } = change;
  const kind = await host.files.kind(path);
  if (kind === 'stream') return 'send';
  if (change.direct) {
    await requireUnchanged(change, host);
    return kind ? 'overwrite' : 'create';
  }
  if (kind !== 'file' || backup || essential || (await host.files.isReplaceable(path, secret)))
    return 'replace';
  await requireUnchanged(change, host);
  return 'overwrite';
}

/**
 * Makes all of the changes or none, in the order given. With a guard, that holds even across a crash. What cannot be
 * replaced, such as a pipe, is written to afterwards. It gives what the user should know of how that went.
 */
export async function commit(
  changes: readonly Change[],
  guard: Guard | undefined,
  host: Machine & Partial<Pick<Person, 'waiting'>>,
): Promise<Warning[]> {
  const { files } = host;
  const ways = await inBatches(changes, change => wayOf(change, host));
  const replaced = changes.filter((_, place) => ways[place] === 'replace');
  await requireDistinct(
    changes.filter((_, place) => ways[place] !== 'send'),
    host,
  );
  const lock = guard && (await files.lock(guard.path, host.waiting));
  const warnings = await replaceUnder(lock, replaced, guard?.inputs ?? [], host).finally(() =>
    lock?.release(),
  );
  try {
    for (const [place, { path, after, secret }] of changes.entries()) {
      if (ways[place] === 'send') for (const part of after) await files.send(path, part);
      const warning =
        ways[place] === 'create'
          ? await files.create(await files.realPath(path), after, path, secret)
          : ways[place] === 'overwrite' && (await files.overwrite(path, after, secret));
      if (warning) warnings.push(warning);
    }
  } catch (error) {
    if (replaced.length === 0) throw error;
    throw new PartlyDone(`${asRefusal(error).message} The rest is done, and is in ${namesOf(replaced)}.`);
  }
  return warnings;
}

async function replaceUnder(
  lock: Lock | undefined,
  changes: readonly Change[],
  inputs: readonly Snapshot[],
  host: Machine,
): Promise<Warning[]> {
  const recovered = lock && (await recover(lock, host.files));
  const changed = new Set(changes.map(({ path }) => path));
  const writes = await writesFor(changes, host);
  await inBatches(
    inputs.filter(({ path }) => !changed.has(path)),
    input => requireUnchanged(input, host),
  );
  return [...(recovered ? [recovered] : []), ...(await replaceAll(writes, lock, host))];
}

/** Two of a CA's records may be one file under two names, as each gets a new file. */
async function requireDistinct(changes: readonly Change[], { files }: Machine): Promise<void> {
  const targets = changes.flatMap(({ path, backup, before, essential }) => [
    { path, isRecord: backup === true || essential === true },
    ...(backup && before ? [{ path: `${path}.old`, isRecord: true }] : []),
  ]);
  if (targets.length < 2) return;
  const seen = new Map<string, (typeof targets)[number]>();
  for (const target of targets) {
    const identity = await files.identity(target.path);
    const other = seen.get(identity);
    const areApart = async (path: string) =>
      target.isRecord && (await files.realPath(path)) !== (await files.realPath(target.path));
    if (other && !(other.isRecord && (await areApart(other.path))))
      throw new Refusal(
        `Two different things would be written to ${quote(target.path)}. Choose another output file.`,
      );
    seen.set(identity, target);
  }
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
    const { before, after, secret, essential = false } = change;
    const path = await files.realPath(change.path);
    const stamp = await files.stamp(path);
    await requireUnchanged(change, host);
    const write: Write = {
      path,
      stamp,
      essential,
      // The journal is no place for what could confirm a guess at a secret.
      ...(!secret && { before: before && digestOf([before]), after: digestOf(after) }),
      draft: (draft, disk) => disk.create(draft, after, path, secret),
    };
    if (!change.backup || !before) return [write];
    const old = `${change.path}.old`;
    const backup: Write = {
      path: old,
      stamp: await files.stamp(old),
      essential: false,
      draft: (draft, disk) => disk.duplicate(path, draft).then(() => undefined),
    };
    return [write, backup];
  });
  return [0, 1].flatMap(place => pairs.flatMap(pair => pair[place] ?? []));
}

import { basename, dirname, join } from 'node:path';
import { sameBytes, toHex } from '../base/bytes';
import { type Machine, MEGABYTE } from '../base/host';
import { asRefusal, Refusal } from '../base/problem';
import { listOf, quote } from '../base/wording';

export const MAX_DATABASE_BYTES = 256 * MEGABYTE;

/** A file as it was when a plan was made. */
export interface Snapshot {
  readonly path: string;
  /** Undefined when it did not exist. */
  readonly before: Uint8Array | undefined;
}

export interface Change extends Snapshot {
  readonly after: Uint8Array;
  /** Keep what it held in `path.old`, as OpenSSL does. */
  readonly backup?: boolean;
  /** Only its owner may read it. */
  readonly secret?: boolean;
}

/** The file to lock, and the files that must still be as the plan found them. */
export interface Guard {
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
  return {
    path,
    before: kind === 'stream' ? undefined : await files.read(path, MAX_DATABASE_BYTES),
  };
}

/**
 * Makes all of the changes or none. Each is written in full beside its target before any is moved into place, and
 * they are moved in the order given, so that a crash leaves each file whole and the earlier changes made.
 */
export async function commit(
  changes: readonly Change[],
  guard: Guard | undefined,
  host: Machine,
): Promise<void> {
  const { files } = host;
  const unlock = guard && (await files.lock(guard.path));
  const streams: Change[] = [];
  try {
    const changed = new Set(changes.map(({ path }) => path));
    for (const input of guard?.inputs ?? [])
      if (!changed.has(input.path)) await requireUnchanged(input, host);
    const writes: Write[] = [];
    for (const change of changes) {
      if ((await files.kind(change.path)) === 'stream') streams.push(change);
      else writes.push(...(await writesFor(change, host)));
    }
    const seen = new Set<string>();
    const twice = writes.find(({ path }) => seen.size === seen.add(path).size);
    if (twice)
      throw new Refusal(
        `Two different things would be written to ${quote(twice.path)}. Choose another output file.`,
      );
    await replaceAll(writes, host);
  } finally {
    await unlock?.();
  }
  for (const { path, after } of streams) await files.send(path, after);
}

interface Write extends Change {
  /** The file whose permissions it takes. */
  readonly like: string;
}

async function requireUnchanged({ path, before }: Snapshot, host: Machine): Promise<void> {
  if ((await host.files.kind(path)) === 'stream') return;
  const now = await host.files.read(path, MAX_DATABASE_BYTES);
  if (now && before ? !sameBytes(now, before) : now !== before) throw new StalePlan(path);
}

async function writesFor(change: Change, host: Machine): Promise<Write[]> {
  await requireUnchanged(change, host);
  const { before } = change;
  const path = await host.files.realPath(change.path);
  const write = { ...change, path, like: path };
  if (!change.backup || !before) return [write];
  return [{ ...(await snapshot(`${change.path}.old`, host)), after: before, like: path }, write];
}

async function replaceAll(writes: readonly Write[], host: Machine): Promise<void> {
  const { files } = host;
  const suffix = toHex(host.random(6)).toLowerCase();
  const draftOf = ({ path }: Write) => join(dirname(path), `.${basename(path)}.${suffix}.new`);
  const moved: Write[] = [];
  try {
    for (const write of writes) await files.create(draftOf(write), write.after, write.like, write.secret);
    for (const write of writes) {
      await files.rename(draftOf(write), write.path);
      moved.push(write);
    }
  } catch (error) {
    for (const write of writes.slice(moved.length)) await files.remove(draftOf(write)).catch(asRefusal);
    // Undone last first, and no further than the first failure: what stays is then a state that a crash could leave.
    for (let write = moved.at(-1); write; write = moved.at(-1)) {
      if ((await restore(write, draftOf(write), host).catch(asRefusal)) instanceof Refusal) break;
      moved.pop();
    }
    const left = listOf(
      moved.map(({ path }) => quote(path)),
      'and',
    );
    throw new Refusal(
      `${asRefusal(error).message} ${left ? `The changes to ${left} could not be undone.` : 'No file was changed.'}`,
    );
  }
}

async function restore(
  { path, before, like, secret }: Write,
  draft: string,
  { files }: Machine,
): Promise<void> {
  if (!before) return files.remove(path);
  await files.create(draft, before, like, secret);
  return files.rename(draft, path);
}

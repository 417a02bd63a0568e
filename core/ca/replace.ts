// Puts a transaction's files in place, as `journal.ts` lays out.
import { toHex } from '../base/bytes';
import type { Lock, Machine, WritableFiles } from '../base/host';
import { inBatches, letTimersRun } from '../base/pace';
import { dirname, isWindows } from '../base/paths';
import { asRefusal, Refusal, type Warning } from '../base/problem';
import { wayOut } from '../base/ways-out';
import { listOf, quote } from '../base/wording';
import { lostLock, underLock } from './held-lock';
import {
  discardDrafts,
  discardKept,
  draftPath,
  encodeJournal,
  flushFolders,
  type Journal,
  journalPath,
  keptPath,
  type Step,
} from './journal';

const MOST_NAMED = 10;

/**
 * Files that are flushed together share the writing of their folder. Each is open meanwhile, and macOS may allow only 256.
 * On Windows each may start a program for its access list.
 */
const DRAFTS_AT_ONCE = isWindows ? 32 : 128;

/** Something else wrote to a file between plan and commit. Planning again takes that in. */
export class StalePlan extends Refusal {
  constructor(path: string) {
    super(`${quote(path)} changed after this was planned, so nothing was written. Try again.`);
  }
}

/** It failed after the point from which its files stay written, so it must not simply be repeated. */
export class PartlyDone extends Refusal {}

export interface Write extends Step {
  /** Makes the draft at `path`. */
  readonly draft: (path: string, files: WritableFiles) => Promise<Warning | undefined>;
}

interface Transaction extends Journal {
  readonly steps: readonly Write[];
  /** Where the journal is kept. There is none without a lock. */
  readonly log: string | undefined;
  readonly files: WritableFiles;
}

export function namesOf(files: readonly { readonly path: string }[]): string {
  const names = files.slice(0, MOST_NAMED).map(({ path }) => quote(path));
  return listOf(files.length > MOST_NAMED ? [...names, 'more'] : names, 'and');
}

/** All that comes before the first rename. */
async function prepare(transaction: Transaction): Promise<Warning[]> {
  const { steps, log, files } = transaction;
  if (log) {
    await files.create(log, [encodeJournal(log, transaction)], steps[0]?.path ?? log);
    await files.flush(dirname(log));
  }
  const warnings: (Warning | undefined)[] = [];
  for (const group of [steps.slice(0, 1), steps.slice(1)]) {
    warnings.push(
      ...(await inBatches(group, write => write.draft(draftPath(transaction, write), files), DRAFTS_AT_ONCE)),
    );
    if (log) await flushFolders(group, files);
  }
  const existing = steps.length > 1 ? steps.filter(({ stamp }) => stamp !== '') : [];
  await inBatches(existing, write => files.duplicate(write.path, keptPath(transaction, write)));
  // Writing a long database takes a while, in which `openssl`, which takes no lock, may have been at work.
  for (const { path, stamp } of steps.filter(({ essential }) => essential))
    if ((await files.stamp(path)) !== stamp) throw new StalePlan(path);
  return warnings.filter(warning => warning !== undefined);
}

export async function replaceAll(
  steps: readonly Write[],
  lock: Lock | undefined,
  host: Machine,
): Promise<Warning[]> {
  if (steps.length === 0) return [];
  const files = lock ? underLock(host.files, lock) : host.files;
  const suffix = toHex(host.random(6)).toLowerCase();
  const transaction = { suffix, steps, files, log: lock && journalPath(lock.path) };
  // A lone file cannot be taken back, so a folder that cannot be flushed is then no failure.
  const flush = (flushed: readonly Step[]) =>
    flushFolders(flushed, files).catch((error: unknown) =>
      steps.length > 1 ? Promise.reject(asRefusal(error)) : undefined,
    );
  let moved = 0;
  try {
    const warnings = await prepare(transaction);
    for (const write of steps) {
      await files.rename(draftPath(transaction, write), write.path);
      if (++moved % 32 === 0) await letTimersRun();
      if (write.essential && steps.length > 1) await flush([write]);
    }
    await flush(steps);
    await tidy(transaction);
    return warnings;
  } catch (error) {
    const failure = asRefusal(error);
    // Whoever has the lock now deals with the journal.
    if (lock && !lock.isHeld())
      throw moved === 0
        ? lostLock(lock, 'It changed no file. Try again.')
        : new PartlyDone(lostLock(lock, 'That run finishes this work, so do not repeat it.').message);
    const left = await undo(transaction, moved);
    if (failure instanceof StalePlan) throw failure;
    const advice = lock ? ` ${wayOut('check')}.` : '';
    throw new Refusal(
      `${failure.message} ${left.length > 0 ? `The changes to ${namesOf(left)} could not be undone.${advice}` : 'No file was changed.'}`,
    );
  }
}

/** Gives the files that stay changed. It stops at a failure, and what is left is then a state that a crash could leave. */
async function undo(transaction: Transaction, moved: number): Promise<Step[]> {
  const { steps, files } = transaction;
  const changed = steps.slice(0, moved);
  try {
    await discardDrafts(transaction, steps.slice(moved), files);
    for (let step = changed.at(-1); step; step = changed.at(-1)) {
      await (step.stamp === ''
        ? files.remove(step.path)
        : files.rename(keptPath(transaction, step), step.path));
      changed.pop();
    }
    await tidy(transaction);
  } catch (error) {
    asRefusal(error);
  }
  return changed;
}

/** What cannot be removed now is removed by the next run. */
async function tidy(transaction: Transaction): Promise<void> {
  const { log, files } = transaction;
  await discardKept(transaction, files)
    .then(() => (log === undefined ? undefined : files.remove(log)))
    .catch(asRefusal);
}

// How the index's thread reaches the disk.
import { readFileSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { isWithin } from '../../core/base/paths';
import type { Refusal } from '../../core/base/problem';
import { disk } from '../../core/node/disk';
import { succeeds, tooLarge } from '../../core/node/file-errors';
import { realPath } from '../../core/node/file-names';
import { Git } from '../../core/workspace/git';
import type { Input } from './input';

let bounds: readonly string[] | undefined;

/** In Restricted Mode, no link of the workspace is followed out of `folders`. */
export function confine(folders: readonly string[] | undefined): void {
  bounds = folders?.filter(folder => succeeds(() => realPath(folder))).map(folder => realPath(folder));
}

function mayRead(path: string): boolean {
  try {
    return !bounds || bounds.some(folder => isWithin(folder, realPath(path)));
  } catch {
    return false;
  }
}

/** A thread of its own may block, which for many small files is several times as fast. `isFound` is false for what the user named. */
export function contentOf(input: Input, limit: number, isFound: boolean): Uint8Array | Refusal | undefined {
  if (!('path' in input)) return 'bytes' in input ? input.bytes : undefined;
  try {
    const facts = isFound && !mayRead(input.path) ? undefined : statSync(input.path);
    if (!facts?.isFile()) return undefined;
    return facts.size > limit ? tooLarge(input.path, limit) : readFileSync(input.path);
  } catch {
    return undefined;
  }
}

/** Gives the test of whether git would take a file of a workspace folder, given as a URI. */
export function exposureIn(folder: string | undefined): (file: string) => Promise<boolean> {
  if (folder === undefined) return () => Promise.resolve(false);
  const files = { ...disk, kind: async (path: string) => (mayRead(path) ? disk.kind(path) : undefined) };
  const git = new Git({ files, environment: process.env }, folder, bounds !== undefined);
  return async file => file.startsWith('file:') && git.wouldTake(fileURLToPath(file));
}

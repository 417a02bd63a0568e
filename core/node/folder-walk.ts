// Many small files are listed and read several times as fast when the thread may block.
import {
  closeSync,
  constants,
  type Dirent,
  fstatSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
} from 'node:fs';
import { join, sep } from 'node:path';
import { asRefusal, Refusal } from '../base/problem';
import { tooLarge } from '../base/too-large';
import type { Git } from '../workspace/git';
import { explained, isAbsent } from './file-errors';
import { statOf } from './file-names';

/** Of files and folders together. */
export const MOST_WALKED = 500_000;

export interface Walk {
  /** Every file that was seen and is not excluded, the ignored ones too. */
  readonly all: readonly string[];
  /** Those that are wanted, and are neither ignored nor excluded, in the order of their names. */
  readonly wanted: readonly string[];
  /** Those that git ignores, which were not entered. */
  readonly ignoredFolders: readonly string[];
  readonly unlisted: readonly (readonly [folder: string, why: Refusal])[];
  /** How many files and folders were looked at. */
  readonly seen: number;
  readonly isCutShort: boolean;
}

interface WalkRules {
  readonly git?: Git;
  readonly isWanted: (path: string) => boolean;
  readonly isExcluded: (path: string, isFolder: boolean) => boolean;
  readonly most?: number;
}

const byName = (a: Dirent, b: Dirent) => (a.name < b.name ? -1 : 1);

/** As git does, it follows no link to a folder, so none can lead round in a circle or out to the whole disk. */
export async function walkFolder(
  top: string,
  { git, isWanted, isExcluded, most = MOST_WALKED }: WalkRules,
): Promise<Walk> {
  const all: string[] = [];
  const wanted: string[] = [];
  const ignoredFolders: string[] = [];
  const unlisted: [string, Refusal][] = [];
  let seen = 0;

  async function visit(folder: string): Promise<void> {
    const entries = await explained('list', folder, () => readdirSync(folder, { withFileTypes: true })).catch(
      asRefusal,
    );
    if (entries instanceof Refusal) {
      unlisted.push([folder, entries]);
      return;
    }
    git?.noteFolder(folder, wantedName => entries.some(({ name }) => name === wantedName));
    const prefix = join(folder, sep);
    for (const entry of entries.sort(byName)) {
      if (++seen > most) return;
      const path = prefix + entry.name;
      if (entry.isDirectory()) {
        if (entry.name === '.git' || isExcluded(path, true)) continue;
        if (await git?.ignores(path, true)) ignoredFolders.push(path);
        else await visit(path);
      } else if (entry.isFile() || (entry.isSymbolicLink() && statOf(path)?.isFile())) {
        const isCandidate = isWanted(path);
        if (isCandidate && isExcluded(path, false)) continue;
        all.push(path);
        if (isCandidate && !(await git?.ignores(path))) wanted.push(path);
      }
    }
  }

  await visit(top);
  return { all, wanted, ignoredFolders, unlisted, seen, isCutShort: seen > most };
}

const head = Buffer.allocUnsafeSlow(1 << 16);

function readAtOnce(path: string, limit: number): Uint8Array {
  // Opening would otherwise wait for ever, if a pipe has taken the file's place.
  const file = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const size = readSync(file, head, 0, head.length, 0);
    if (size < head.length) return Buffer.from(head.subarray(0, size));
    if (fstatSync(file).size > limit) throw tooLarge(path, limit);
    return readFileSync(file);
  } finally {
    closeSync(file);
  }
}

/** For a plain file that a walk has found. One that has gone since is empty. */
export async function readFound(path: string, limit: number): Promise<Uint8Array | Refusal> {
  try {
    return readAtOnce(path, limit);
  } catch (error) {
    if (isAbsent(error)) return new Uint8Array();
    return explained<never>('read', path, () => Promise.reject(error as Error)).catch(asRefusal);
  }
}

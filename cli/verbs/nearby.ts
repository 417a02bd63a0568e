// The files that stand for a form's workspace. Anyone may run a verb in a huge folder, so the search has limits.
import { type Dirent, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isSamePath } from '../../core/base/paths';
import { statOf } from '../../core/node/file-names';

const MOST_SEEN = 20_000;
const DEEPEST = 5;
/** A CA's copies of what it has issued, which come last and have a limit of their own. */
const ARCHIVES = ['newcerts', 'certs_by_serial'];
const MOST_COPIES = 5_000;

export interface Start {
  readonly folder: string;
  /** How many levels of folders below it are entered. */
  readonly depth?: number;
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    // What cannot be listed is someone else's.
    return [];
  }
}

/** Level by level, so that a limit costs the farthest files. Of the `home` folder and of a disk's top, only their own files count. */
export function filesNear(
  starts: readonly Start[],
  home: string | undefined,
  isExcluded: (folder: string) => boolean,
): string[] {
  const isTop = (folder: string) => isSamePath(folder, home) || dirname(folder) === folder;
  const queue = starts.map(({ folder, depth = DEEPEST }) => ({ folder, depth: isTop(folder) ? 0 : depth }));
  const depths = new Map<string, number>();
  const files = new Set<string>();
  const archives = new Set<string>();
  let seen = 0;
  for (const { folder, depth } of queue) {
    if (seen > MOST_SEEN) break;
    if ((depths.get(folder) ?? -1) >= depth) continue;
    depths.set(folder, depth);
    if (ARCHIVES.includes(basename(folder))) {
      archives.add(folder);
      continue;
    }
    for (const entry of entriesOf(folder).slice(0, MOST_SEEN)) {
      const path = join(folder, entry.name);
      seen++;
      if (entry.isFile() || (entry.isSymbolicLink() && statOf(path)?.isFile())) files.add(path);
      else if (entry.isDirectory() && depth > 0 && !entry.name.startsWith('.') && !isExcluded(path))
        queue.push({ folder: path, depth: isTop(path) ? 0 : depth - 1 });
    }
  }
  const copies = [...archives].flatMap(folder =>
    entriesOf(folder).flatMap(entry => (entry.isFile() ? join(folder, entry.name) : [])),
  );
  return [...files, ...copies.slice(0, MOST_COPIES)];
}

import { type Machine, readIfFile } from '../base/host';
import { basename, dirname, join } from '../base/paths';
import type { Claim } from './claims';
import { MAX_DATABASE_BYTES } from './transaction';

/** The database, or another state of it. */
export interface Copy {
  readonly path: string;
  readonly kind: Exclude<Claim['kind'], 'crl'>;
  readonly bytes: Uint8Array;
}

/** By what follows the database's name, and the most trusted first. OpenSSL leaves `.new` when it is killed. */
const ENDINGS: readonly (readonly [RegExp, Copy['kind']])[] = [
  [/^\.new$/, 'backup'],
  [/^\.old$/, 'previous'],
  [/^\.overwritten-\d+$/, 'overwritten'],
  [/^(~|\.(backup|bak|orig|save)([-._]?\d+)*)$/i, 'backup'],
];

export async function readCopies(database: string, { files }: Machine): Promise<Copy[]> {
  const folder = dirname(database);
  const stem = basename(database);
  const names = (await files.kind(folder)) === 'folder' ? await files.list(folder) : [];
  const endings = names
    .filter(name => name.startsWith(stem))
    .map(name => name.slice(stem.length))
    .sort((a, b) => b.length - a.length || (a < b ? 1 : -1));
  const copies: Copy[] = [];
  for (const [pattern, kind] of ENDINGS) {
    for (const ending of endings.filter(other => pattern.test(other))) {
      const path = join(folder, stem + ending);
      const bytes = await readIfFile(files, path, MAX_DATABASE_BYTES);
      if (bytes) copies.push({ path, kind, bytes });
    }
  }
  return copies;
}

/** Unlike `.old`, such a file is not replaced by the next change. */
export async function freeCopyPath(
  database: string,
  word: 'backup' | 'overwritten',
  { files }: Machine,
): Promise<string> {
  for (let number = 1; ; number++) {
    const path = `${database}.${word}-${String(number)}`;
    if (!(await files.kind(path))) return path;
  }
}

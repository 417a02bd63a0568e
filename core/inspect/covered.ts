import type { WritableFiles } from '../base/host';
import { basename } from '../base/paths';
import type { Pieces } from '../crypto/digests';

/** The file that a detached signature or a time stamp is checked against. */
export interface Covered {
  readonly name: string;
  readonly pieces: () => Pieces;
}

/** Undefined unless it is a plain file, since a pipe could be read only once, or never end. */
export async function coveredFile(
  files: WritableFiles,
  path: string | undefined,
): Promise<Covered | undefined> {
  if (path === undefined || (await files.kind(path)) !== 'file') return undefined;
  return { name: basename(path), pieces: () => files.pieces(path) };
}

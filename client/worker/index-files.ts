// How the index's thread reaches the workspace's files.
import { URI } from 'vscode-uri';
import { hasDisk, readPlainFile, realPathOf } from '#local';
import { isWithin } from '../../core/base/paths';
import type { Refusal } from '../../core/base/problem';
import { isVirtual, virtualPath } from '../../core/base/virtual-paths';
import { Git } from '../../core/workspace/git';
import type { Input } from './input';
import { files, machine } from './parent';

let bounds: readonly string[] | undefined;

/** In Restricted Mode, no link of the workspace is followed out of `folders`. */
export function confine(folders: readonly string[] | undefined): void {
  bounds = folders?.flatMap(folder => realPathOf(folder) ?? []);
}

function mayRead(path: string): boolean {
  if (!bounds || isVirtual(path)) return true;
  const real = realPathOf(path);
  return real !== undefined && bounds.some(folder => isWithin(folder, real));
}

/** The index knows a file by its URI. */
export function pathOfIndexed(file: string): string {
  if (!/^[\w+.-]+:\//.test(file)) return file;
  const uri = URI.parse(file);
  return hasDisk && uri.scheme === 'file' ? uri.fsPath : virtualPath(uri);
}

/** `isFound` is false for what the user named. */
export function contentOf(input: Input, limit: number, isFound: boolean): Uint8Array | Refusal | undefined {
  if (!('path' in input)) return 'bytes' in input ? input.bytes : undefined;
  return isFound && !mayRead(input.path) ? undefined : readPlainFile(input.path, limit);
}

/** Gives the test of whether git would take a file of a workspace folder, given as a URI. */
export function exposureIn(folder: string | undefined): (file: string) => Promise<boolean> {
  if (folder === undefined) return () => Promise.resolve(false);
  const permitted = {
    ...files,
    kind: async (path: string) => (mayRead(path) ? files.kind(path).catch(() => undefined) : undefined),
  };
  const isConfined = bounds !== undefined || isVirtual(folder);
  const git = new Git({ files: permitted, environment: machine().environment }, folder, isConfined);
  return file => git.wouldTake(pathOfIndexed(file));
}

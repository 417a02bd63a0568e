import { Refusal } from '../base/problem';
import { quote } from '../base/wording';

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: 'permission is denied. Check who owns it and its folder',
  EPERM: 'it is not permitted. Close any program that has it open, and check who owns it',
  EBUSY: 'another program has it open. Close it there, and try again',
  EISDIR: 'it is a folder. Name a file',
  ENOENT: 'its folder does not exist. Create the folder',
  ENOTDIR: 'a part of its path is not a folder. Correct the path',
  ELOOP: 'its links lead round in a circle. Remove one',
  ENOSPC: 'the disk is full. Free some space',
  EDQUOT: 'the disk quota is used up. Free some space',
  EFBIG: 'it would be larger than this disk or "ulimit -f" allows. Use another disk, or raise that limit',
  EMFILE: 'this program may open no more files. Raise its limit, as with "ulimit -n"',
  EROFS: 'the file system is read-only. Use a copy on a writable one',
  ERR_UNC_HOST_NOT_ALLOWED:
    'VS Code blocks that file server. Add its name to the setting security.allowedUNCHosts',
};

const PATIENCE_MILLISECONDS = 5000;

export const codeOf = (error: unknown) =>
  error instanceof Error && 'code' in error ? String(error.code) : '';

export const isAbsent = (error: unknown) => ['ENOENT', 'ENOTDIR'].includes(codeOf(error));

export const sleep = (milliseconds: number) => new Promise(resolve => setTimeout(resolve, milliseconds));

export function cannot(verb: string, path: string, cause: string): Refusal {
  return new Refusal(`Cannot ${verb} ${quote(path)}: ${cause}.`, undefined, 'unreadable-file');
}

/** Turns what the system says of `step` into a refusal. */
export async function explained<T>(verb: string, path: string, step: () => T | Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw cannot(verb, path, CAUSES[codeOf(error)] ?? `the system says ${codeOf(error) || String(error)}`);
  }
}

export function succeeds(step: () => void): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}

/**
 * On Windows and its shares, a reader, an indexer or a virus scanner that holds a file makes others fail. Most let go
 * at once, so `step` is tried for a few seconds while it fails with one of `codes`.
 */
export async function patiently<T>(step: () => T | Promise<T>, codes = ['EBUSY']): Promise<T> {
  for (let waited = 0, pause = 10; ; waited += pause, pause = Math.min(2 * pause, 200)) {
    try {
      return await step();
    } catch (error) {
      if (!codes.includes(codeOf(error)) || waited >= PATIENCE_MILLISECONDS) throw error;
    }
    await sleep(pause);
  }
}

// Small operations are synchronous: a trip to the thread pool costs several times what they do. Flushes and long files are not.
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { MEGABYTE } from '../base/host';
import { allEnded } from '../base/pace';
import { isWindows } from '../base/paths';
import type { Warning } from '../base/problem';
import { quote } from '../base/wording';
import { cannot, codeOf, patiently, succeeds } from './file-errors';
import { isMountPoint, realPath, requireUsableName, statOf } from './file-names';

/** libuv's flag for a file that no other program may have open. */
const EXCLUSIVE_ON_WINDOWS = 0x10000000;

/** Which of them says that a file is held depends on the system, and on how the holder opened it. */
const HELD = ['EBUSY', 'EPERM', 'EACCES'];

const FLUSHED_AT_ONCE = 16 * MEGABYTE;

const accessLists = () => import('./windows-acl');

function unprotected(path: string): Warning {
  return {
    message: `${quote(path)} holds a secret, but its permissions could not be set, so other users of this machine may read it. Keep it encrypted, or move it to a disk that has permissions.`,
  };
}

/** The disk takes each piece while the next is written, so that little is left for the last flush. */
async function writeLong(file: number, bytes: Uint8Array): Promise<void> {
  for (let start = 0; start < bytes.length; start += FLUSHED_AT_ONCE) {
    await allEnded([
      promisify(fs.writeFile)(file, bytes.subarray(start, start + FLUSHED_AT_ONCE)),
      ...(start > 0 ? [promisify(fs.fdatasync)(file)] : []),
    ]);
  }
}

async function writeFlushed(file: number, parts: readonly Uint8Array[]): Promise<void> {
  for (const part of parts) {
    if (part.length <= MEGABYTE) fs.writeFileSync(file, part);
    else await writeLong(file, part);
  }
  // Files that are made together are all written first, since a flush holds up the making of the next.
  await Promise.resolve();
  await promisify(fs.fsync)(file);
}

async function closing<T>(file: number, use: (file: number) => Promise<T>): Promise<T> {
  try {
    return await use(file);
  } finally {
    fs.closeSync(file);
  }
}

/** The new files that are open. */
const inHand = new Set<Promise<unknown>>();

/** Many are made at once. When the system lets no more be open, the rest wait for those that are. */
async function inTurn<T>(open: () => number, use: (file: number) => Promise<T>): Promise<T> {
  let file: number | undefined;
  while (file === undefined) {
    try {
      file = open();
    } catch (error) {
      if (!['EMFILE', 'ENFILE'].includes(codeOf(error)) || inHand.size === 0) throw error;
      await Promise.allSettled(inHand);
    }
  }
  const work: Promise<T> = closing(file, use).finally(() => inHand.delete(work));
  inHand.add(work);
  return work;
}

/** FAT and some shares have no modes, and either refuse one or pass over it. */
function makePrivate(file: number): boolean {
  succeeds(() => fs.fchmodSync(file, 0o600));
  return isWindows || (fs.fstatSync(file).mode & 0o077) === 0;
}

export function createFlushed(
  path: string,
  parts: readonly Uint8Array[],
  like: string,
  secret: boolean,
): Promise<Warning | undefined> {
  const old = statOf(like);
  if (isWindows) return createOnWindows(path, parts, like, { secret, replaces: old !== undefined });
  const open = () => fs.openSync(path, 'wx', secret ? 0o600 : old?.mode);
  return inTurn(open, async file => {
    // Only root can give a file away, but others can keep its group.
    if (old && !succeeds(() => fs.fchownSync(file, old.uid, old.gid)))
      succeeds(() => fs.fchownSync(file, -1, old.gid));
    if (old && !secret) succeeds(() => fs.fchmodSync(file, old.mode));
    const isExposed = secret && !makePrivate(file);
    await writeFlushed(file, parts);
    return isExposed ? unprotected(like) : undefined;
  });
}

/** A mode means nothing there. The file gets its access list while it is empty, and is filled only when nobody has it open from before. */
async function createOnWindows(
  path: string,
  parts: readonly Uint8Array[],
  like: string,
  { secret, replaces }: { secret: boolean; replaces: boolean },
): Promise<Warning | undefined> {
  if (!replaces) requireUsableName(like);
  fs.closeSync(fs.openSync(path, 'wx'));
  const copied = replaces ? await (await accessLists()).copyAccess(like, path) : 'inherited';
  const isExposed = secret && copied !== 'copied' && !(await (await accessLists()).restrictAccess(path));
  const flags = fs.constants.O_WRONLY | (secret ? EXCLUSIVE_ON_WINDOWS : 0);
  await closing(await patiently(() => fs.openSync(path, flags)), file => writeFlushed(file, parts));
  if (isExposed) return unprotected(like);
  return copied === 'failed'
    ? { message: `${quote(like)} had permissions of its own, which could not be kept. Set them again.` }
    : undefined;
}

export async function overwrite(
  path: string,
  parts: readonly Uint8Array[],
  secret: boolean,
): Promise<Warning | undefined> {
  return closing(await patiently(() => fs.openSync(path, 'r+')), async file => {
    const isExposed = secret && !makePrivate(file);
    await writeFlushed(file, parts);
    fs.ftruncateSync(
      file,
      parts.reduce((size, { length }) => size + length, 0),
    );
    return isExposed ? unprotected(path) : undefined;
  });
}

export function isReplaceable(path: string, secret: boolean): boolean {
  const isWritable = (target: string) => succeeds(() => fs.accessSync(target, fs.constants.W_OK));
  if (!isWritable(path))
    throw cannot(
      'write',
      path,
      'it is read-only. Choose another file, or make it writable if it is to be replaced',
    );
  const { nlink, uid } = fs.statSync(path);
  const user = process.geteuid?.() ?? 0;
  // A key must not go into a file whose permissions are another's to set.
  if (user !== 0 && uid !== user) return secret;
  return nlink <= 1 && isWritable(dirname(realPath(path)));
}

export async function rename(from: string, to: string): Promise<void> {
  const hasMoved = await patiently(() => {
    try {
      fs.renameSync(from, to);
      return true;
    } catch (error) {
      // A file that is mounted by itself cannot be replaced. Nor can it have a second name, so its undo copy is a real one.
      if (codeOf(error) === 'EBUSY' && isMountPoint(to)) return false;
      throw error;
    }
  }, HELD);
  if (hasMoved) return;
  await overwrite(to, [fs.readFileSync(from)], (fs.statSync(from).mode & 0o777) === 0o600);
  fs.rmSync(from);
}

export function remove(path: string): Promise<void> {
  return patiently(() => fs.rmSync(path, { force: true }), isWindows ? HELD : undefined);
}

export async function makeFolder(path: string, secret: boolean): Promise<boolean> {
  if (!statOf(path)) requireUsableName(path);
  const isNew =
    (await fs.promises.mkdir(path, { recursive: true, mode: secret ? 0o700 : 0o777 })) !== undefined;
  // If this fails, so will the same for the key inside it, which says so.
  if (isNew && secret && isWindows) await (await accessLists()).restrictAccess(path, { isFolder: true });
  return isNew;
}

/** Windows and some network file systems cannot do this, and need not. */
export async function flush(folder: string): Promise<void> {
  const handle = await fs.promises.open(folder).catch(() => undefined);
  try {
    await handle?.sync();
  } catch (error) {
    if (!['EINVAL', 'ENOTSUP', 'EPERM', 'EBADF', 'EISDIR'].includes(codeOf(error))) throw error;
  } finally {
    await handle?.close();
  }
}

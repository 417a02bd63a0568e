import * as sync from 'node:fs';
import * as fs from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { concat } from '../base/bytes';
import { MEGABYTE, type WritableFiles } from '../base/host';
import { Refusal } from '../base/problem';
import { quote } from '../base/wording';
import { acquire } from './lock';

// Small operations are synchronous: a trip to the thread pool costs several times what they do. Flushes and long files are not.

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: 'permission is denied. Check who owns it and its folder',
  EPERM: 'it is not permitted. Check who owns it, and whether another program has it open',
  EISDIR: 'it is a folder. Name a file',
  ENOENT: 'its folder does not exist. Create the folder',
  ENOTDIR: 'a part of its path is not a folder. Correct the path',
  ELOOP: 'its links lead round in a circle. Remove one',
  ENOSPC: 'the disk is full. Free some space',
  EDQUOT: 'the disk quota is used up. Free some space',
  EROFS: 'the file system is read-only. Use a copy on a writable one',
  ELOCKED: 'another PKI Workbench is using it. Try again when that is done',
};

const MOST_LINKS = 40;

const codeOf = (error: unknown) => (error instanceof Error && 'code' in error ? String(error.code) : '');
const isAbsent = (error: unknown) => ['ENOENT', 'ENOTDIR'].includes(codeOf(error));

async function explained<T>(verb: string, path: string, step: () => T | Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const cause = CAUSES[codeOf(error)] ?? `the system says ${codeOf(error) || String(error)}`;
    throw new Refusal(`Cannot ${verb} ${quote(path)}: ${cause}.`, undefined, 'unreadable-file');
  }
}

export function tooLarge(path: string, limit: number): Refusal {
  const message = `${quote(path)} is larger than ${String(limit / MEGABYTE)} MB, the limit for this kind of file. Check that it is the right one, or split it.`;
  return new Refusal(message, undefined, 'limit-exceeded');
}

async function readLimited(path: string, limit: number): Promise<Uint8Array | undefined> {
  const stats = sync.statSync(path, { throwIfNoEntry: false });
  if (!stats) return undefined;
  if (stats.size > limit) throw tooLarge(path, limit);
  // In one call, where fs.readFile makes one for each 512 KB.
  if (stats.isFile() && stats.size > MEGABYTE) return readWhole(path, stats.size);
  return stats.isFile() ? sync.readFileSync(path) : readStream(sync.createReadStream(path), path, limit);
}

async function readWhole(path: string, size: number): Promise<Uint8Array> {
  const file = await fs.open(path);
  try {
    // A byte to spare shows whether the file has grown since it was measured.
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafeSlow(size + 1), 0, size + 1, 0);
    return bytesRead === size ? buffer.subarray(0, size) : await file.readFile();
  } finally {
    await file.close();
  }
}

async function readStream(stream: AsyncIterable<Buffer>, name: string, limit: number): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    if ((size += chunk.length) > limit) throw tooLarge(name, limit);
    chunks.push(chunk);
  }
  return concat(chunks);
}

async function createFlushed(
  path: string,
  parts: readonly Uint8Array[],
  like: string,
  secret: boolean,
): Promise<void> {
  const old = statOf(like);
  const mode = secret ? 0o600 : old?.mode;
  const file = sync.openSync(path, 'wx', mode);
  try {
    // Only root can give a file away, but others can keep its group.
    if (old && !succeeds(() => sync.fchownSync(file, old.uid, old.gid)))
      succeeds(() => sync.fchownSync(file, -1, old.gid));
    if (mode !== undefined) sync.fchmodSync(file, mode);
    await writeFlushed(file, parts);
  } finally {
    sync.closeSync(file);
  }
}

async function writeFlushed(file: number, parts: readonly Uint8Array[]): Promise<void> {
  for (const part of parts) {
    if (part.length <= MEGABYTE) sync.writeFileSync(file, part);
    else await promisify(sync.writeFile)(file, part);
  }
  await promisify(sync.fsync)(file);
}

async function overwrite(path: string, parts: readonly Uint8Array[], secret: boolean): Promise<void> {
  const file = sync.openSync(path, 'r+');
  try {
    if (secret) sync.fchmodSync(file, 0o600);
    await writeFlushed(file, parts);
    sync.ftruncateSync(
      file,
      parts.reduce((size, { length }) => size + length, 0),
    );
  } finally {
    sync.closeSync(file);
  }
}

function isReplaceable(path: string, secret: boolean): boolean {
  const isWritable = (target: string) => succeeds(() => sync.accessSync(target, sync.constants.W_OK));
  if (!isWritable(path))
    throw new Refusal(
      `Cannot write ${quote(path)}: it is read-only. Choose another file, or make it writable if it is to be replaced.`,
      undefined,
      'unreadable-file',
    );
  const [{ nlink, uid }, user = 0] = [sync.statSync(path), process.geteuid?.()];
  // A key must not go into a file whose permissions are another's to set.
  if (user !== 0 && uid !== user) return secret;
  return nlink === 1 && isWritable(dirname(sync.realpathSync.native(path)));
}

function succeeds(step: () => void): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}

/** A link may lead to a file that is not there yet. */
function realPath(path: string, links = 0): string {
  if (statOf(path) || links > MOST_LINKS) return sync.realpathSync.native(path);
  const folder = sync.realpathSync.native(dirname(path));
  return sync.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()
    ? realPath(resolve(folder, sync.readlinkSync(path)), links + 1)
    : join(folder, basename(path));
}

async function rename(from: string, to: string): Promise<void> {
  try {
    sync.renameSync(from, to);
  } catch (error) {
    // A file that is mounted by itself, as into a container, cannot be replaced.
    if (codeOf(error) !== 'EBUSY') throw error;
    await overwrite(to, [sync.readFileSync(from)], (sync.statSync(from).mode & 0o777) === 0o600);
    sync.rmSync(from);
  }
}

function statOf(path: string): sync.Stats | undefined {
  try {
    return sync.statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** A piece at a time, so that a long file is not in memory twice. */
async function holds(path: string, bytes: Uint8Array): Promise<boolean> {
  if (statOf(path)?.size !== bytes.length) return false;
  if (bytes.length <= MEGABYTE) return sync.readFileSync(path).equals(bytes);
  const file = await fs.open(path);
  const piece = Buffer.allocUnsafe(Math.min(bytes.length, 4 * MEGABYTE));
  try {
    for (let done = 0; done < bytes.length;) {
      const { bytesRead } = await file.read(piece, 0, piece.length, done);
      if (bytesRead === 0 || !piece.subarray(0, bytesRead).equals(bytes.subarray(done, (done += bytesRead))))
        return false;
    }
    return true;
  } finally {
    await file.close();
  }
}

/** Windows and some network file systems cannot do this, and need not. */
async function flush(folder: string): Promise<void> {
  const handle = await fs.open(folder).catch(() => undefined);
  try {
    await handle?.sync();
  } catch (error) {
    if (!['EINVAL', 'ENOTSUP', 'EPERM', 'EBADF', 'EISDIR'].includes(codeOf(error))) throw error;
  } finally {
    await handle?.close();
  }
}

export const disk: WritableFiles = {
  read: (path, limit) =>
    explained('read', path, () =>
      readLimited(path, limit).catch((error: unknown) =>
        isAbsent(error) ? undefined : Promise.reject(error as Error),
      ),
    ),
  kind(path) {
    // These may lead to a plain file, which a shell has open and which must not be replaced.
    if (/^\/dev\/(fd\/|std)/.test(path)) return Promise.resolve('stream');
    const stats = statOf(path);
    return Promise.resolve(stats && (stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'stream'));
  },
  list: folder =>
    explained('list', folder, async () => {
      // `readdir` sorts the names; `opendir` does not.
      const names: string[] = [];
      for await (const { name } of await fs.opendir(folder)) names.push(name);
      return names;
    }),
  realPath: path => explained('write', path, () => realPath(path)),
  create: (path, parts, like, secret = false) =>
    explained('write', like, () => createFlushed(path, parts, like, secret)),
  isReplaceable: (path, secret = false) => explained('write', path, () => isReplaceable(path, secret)),
  overwrite: (path, parts, secret = false) => explained('write', path, () => overwrite(path, parts, secret)),
  duplicate: (from, to) =>
    explained('copy', from, () =>
      fs.link(from, to).catch(async () => createFlushed(to, [await fs.readFile(from)], from, false)),
    ),
  holds: (path, bytes) =>
    explained('read', path, () =>
      holds(path, bytes).catch((error: unknown) =>
        isAbsent(error) ? false : Promise.reject(error as Error),
      ),
    ),
  stamp(path) {
    const stats = statOf(path);
    return Promise.resolve(stats ? [stats.ino, stats.size, stats.mtimeMs].join(' ') : '');
  },
  flush: folder => explained('write to', folder, () => flush(folder)),
  linkTarget: path => fs.readlink(path).catch(() => undefined),
  link: (path, target) => explained('make the link', path, () => fs.symlink(target, path)),
  send: (path, bytes) => explained('write to', path, () => fs.appendFile(path, bytes)),
  rename: (from, to) => explained('replace', to, () => rename(from, to)),
  remove: path => explained('remove', path, () => fs.rm(path, { force: true })),
  makeFolder: (path, secret) =>
    explained(
      'make the folder',
      path,
      async () => (await fs.mkdir(path, { recursive: true, mode: secret ? 0o700 : 0o777 })) !== undefined,
    ),
  removeFolder: path => explained('remove', path, () => fs.rmdir(path)),
  // A .srl file is locked before it exists, so links are followed here.
  lock: path => explained('write', path, async () => acquire(await disk.realPath(path))),
};

import { createReadStream, statSync } from 'node:fs';
import * as fs from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { concat } from '../base/bytes';
import { MEGABYTE, type WritableFiles } from '../base/host';
import { Refusal } from '../base/problem';
import { quote } from '../base/wording';

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: 'permission is denied. Check who owns it and its folder',
  EPERM: 'it is not permitted. Check who owns it, and whether another program has it open',
  EISDIR: 'it is a folder. Name a file',
  ENOENT: 'its folder does not exist. Create the folder',
  ENOTDIR: 'a part of its path is not a folder. Correct the path',
  ENOSPC: 'the disk is full. Free some space',
  EDQUOT: 'the disk quota is used up. Free some space',
  EROFS: 'the file system is read-only. Use a copy on a writable one',
  ELOCKED: 'another PKI Workbench is using it. Try again when that is done',
};

const codeOf = (error: unknown) => (error instanceof Error && 'code' in error ? String(error.code) : '');
const isAbsent = (error: unknown) => ['ENOENT', 'ENOTDIR'].includes(codeOf(error));

async function explained<T>(verb: string, path: string, step: () => Promise<T>): Promise<T> {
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
  const stats = await fs
    .stat(path)
    .catch((error: unknown) => (isAbsent(error) ? undefined : Promise.reject(error as Error)));
  if (!stats) return undefined;
  if (stats.size > limit) throw tooLarge(path, limit);
  // In one call, where fs.readFile makes one for each 512 KB.
  if (stats.isFile() && stats.size > MEGABYTE) return readWhole(path, stats.size);
  return stats.isFile() ? fs.readFile(path) : readStream(createReadStream(path), path, limit);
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

async function createFlushed(path: string, bytes: Uint8Array, like: string, secret: boolean): Promise<void> {
  const mode = secret ? 0o600 : (await fs.stat(like).catch(() => undefined))?.mode;
  const file = await fs.open(path, 'wx', mode);
  try {
    if (mode !== undefined) await file.chmod(mode);
    await file.writeFile(bytes);
    await file.sync();
  } finally {
    await file.close();
  }
}

export const disk: WritableFiles = {
  read: (path, limit) => explained('read', path, () => readLimited(path, limit)),
  kind(path) {
    // These may lead to a plain file, which a shell has open and which must not be replaced.
    if (/^\/dev\/(fd\/|std)/.test(path)) return Promise.resolve('stream');
    try {
      // The asynchronous call makes an error for each missing file, which costs more than checking a config.
      const stats = statSync(path, { throwIfNoEntry: false });
      return Promise.resolve(stats && (stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'stream'));
    } catch {
      return Promise.resolve(undefined);
    }
  },
  list: folder =>
    explained('list', folder, async () => {
      // `readdir` sorts the names; `opendir` does not.
      const names: string[] = [];
      for await (const { name } of await fs.opendir(folder)) names.push(name);
      return names;
    }),
  realPath: path =>
    explained('write', path, () =>
      fs.realpath(path).catch(async () => join(await fs.realpath(dirname(path)), basename(path))),
    ),
  create: (path, bytes, like, secret = false) =>
    explained('write', like, () => createFlushed(path, bytes, like, secret)),
  linkTarget: path => fs.readlink(path).catch(() => undefined),
  link: (path, target) => explained('make the link', path, () => fs.symlink(target, path)),
  send: (path, bytes) => explained('write to', path, () => fs.appendFile(path, bytes)),
  rename: (from, to) => explained('replace', to, () => fs.rename(from, to)),
  remove: path => explained('remove', path, () => fs.rm(path, { force: true })),
  lock: path =>
    explained('lock', path, async () => {
      const { lock } = await import('proper-lockfile');
      // A holder renews its lock every second, so one that is five seconds old belongs to a dead process.
      const retries = { retries: 300, factor: 1.2, minTimeout: 10, maxTimeout: 100, randomize: true };
      // A .srl file is locked before it exists, so links are followed here.
      return lock(await disk.realPath(path), { realpath: false, stale: 5000, update: 1000, retries });
    }),
};

import * as fs from 'node:fs';
import { concat } from '../base/bytes';
import { MEGABYTE, type WritableFiles } from '../base/host';
import { allEnded } from '../base/pace';
import { isWindows } from '../base/paths';
import { tooLarge } from '../base/too-large';
import { explained, isAbsent, patiently } from './file-errors';
import { deviceAt, identityOf, realPath, statOf } from './file-names';
import { createFlushed, flush, isReplaceable, makeFolder, overwrite, remove, rename } from './writing';

async function readLimited(path: string, limit: number): Promise<Uint8Array | undefined> {
  const device = isWindows && deviceAt(path);
  if (device) return readStream(fs.createReadStream(device), path, limit);
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (!stats) return undefined;
  if (stats.size > limit) throw tooLarge(path, limit);
  // In one call, where fs.readFile makes one for each 512 KB.
  if (stats.isFile() && stats.size > MEGABYTE) return readWhole(path, stats.size);
  return stats.isFile() ? fs.readFileSync(path) : readStream(fs.createReadStream(path), path, limit);
}

/** The ranges of a long file that threads read side by side. Most of their time goes on being given fresh memory. */
function sharesOf(size: number): { start: number; end: number }[] {
  const share = Math.max(4 * MEGABYTE, Math.ceil(size / 4));
  return Array.from({ length: Math.ceil(size / share) }, (_, place) => ({
    start: place * share,
    end: Math.min(size, (place + 1) * share),
  }));
}

async function readWhole(path: string, size: number): Promise<Uint8Array> {
  const file = await fs.promises.open(path);
  try {
    // A byte to spare shows whether the file has grown since it was measured.
    const buffer = Buffer.allocUnsafeSlow(size + 1);
    const areWhole = await allEnded(
      sharesOf(size).map(async ({ start, end }) => {
        const { bytesRead } = await file.read(buffer, start, end - start + (end === size ? 1 : 0), start);
        return bytesRead === end - start;
      }),
    );
    return areWhole.every(Boolean) ? buffer.subarray(0, size) : await file.readFile();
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

/** A piece at a time, so that a long file is not in memory twice. */
async function holds(path: string, bytes: Uint8Array): Promise<boolean> {
  if (statOf(path)?.size !== bytes.length) return false;
  if (bytes.length <= MEGABYTE) return fs.readFileSync(path).equals(bytes);
  const file = await fs.promises.open(path);
  async function holdsShare({ start, end }: { start: number; end: number }): Promise<boolean> {
    const piece = Buffer.allocUnsafeSlow(MEGABYTE);
    for (let done = start; done < end;) {
      const { bytesRead } = await file.read(piece, 0, Math.min(piece.length, end - done), done);
      if (bytesRead === 0 || !piece.subarray(0, bytesRead).equals(bytes.subarray(done, (done += bytesRead))))
        return false;
    }
    return true;
  }
  try {
    return (await allEnded(sharesOf(bytes.length).map(holdsShare))).every(Boolean);
  } finally {
    await file.close();
  }
}

/** The next piece is read on another thread while this one is used. */
async function* pieces(path: string): AsyncGenerator<Uint8Array> {
  const file = await explained('read', path, () =>
    patiently(() => fs.promises.open((isWindows && deviceAt(path)) || path)),
  );
  const readInto = (buffer: Buffer) =>
    explained('read', path, () => file.read(buffer, 0, buffer.length, null));
  let spare: Buffer = Buffer.allocUnsafeSlow(MEGABYTE);
  let coming = readInto(Buffer.allocUnsafeSlow(MEGABYTE));
  try {
    for (let read = await coming; read.bytesRead > 0; read = await coming) {
      coming = readInto(spare);
      // Its failure is met at the next turn.
      coming.catch(() => undefined);
      spare = read.buffer;
      yield read.buffer.subarray(0, read.bytesRead);
    }
  } finally {
    await file.close();
  }
}

function reading<T>(path: string, step: () => Promise<T>, ifAbsent: T): Promise<T> {
  return explained('read', path, () =>
    patiently(step).catch((error: unknown) => (isAbsent(error) ? ifAbsent : Promise.reject(error as Error))),
  );
}

async function duplicate(from: string, to: string): Promise<void> {
  await fs.promises.link(from, to).catch(async () => {
    await createFlushed(to, [await patiently(() => fs.promises.readFile(from))], from, false);
  });
}

export const disk: WritableFiles = {
  read: (path, limit) => reading(path, () => readLimited(path, limit), undefined),
  pieces,
  kind(path) {
    if (deviceAt(path)) return Promise.resolve('stream');
    const stats = statOf(path);
    return Promise.resolve(stats && (stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'stream'));
  },
  list: folder =>
    explained('list', folder, async () => {
      // `readdir` sorts the names; `opendir` does not.
      const names: string[] = [];
      for await (const { name } of await fs.promises.opendir(folder)) names.push(name);
      return names;
    }),
  identity: path => Promise.resolve(identityOf(path)),
  realPath: path => explained('write', path, () => realPath(path)),
  create: (path, parts, like, secret = false) =>
    explained('write', like, () => createFlushed(path, parts, like, secret)),
  isReplaceable: (path, secret = false) => explained('write', path, () => isReplaceable(path, secret)),
  overwrite: (path, parts, secret = false) => explained('write', path, () => overwrite(path, parts, secret)),
  duplicate: (from, to) => explained('copy', from, () => duplicate(from, to)),
  holds: (path, bytes) => reading(path, () => holds(path, bytes), false),
  stamp(path) {
    const stats = statOf(path);
    return Promise.resolve(stats ? [stats.ino, stats.size, stats.mtimeMs].join(' ') : '');
  },
  flush: folder => explained('write to', folder, () => flush(folder)),
  linkTarget: path => fs.promises.readlink(path).catch(() => undefined),
  link: (path, target) => explained('make the link', path, () => fs.promises.symlink(target, path)),
  send: (path, bytes) =>
    explained('write to', path, () => fs.promises.appendFile(deviceAt(path) ?? path, bytes)),
  rename: (from, to) => explained('replace', to, () => rename(from, to)),
  remove: path => explained('remove', path, () => remove(path)),
  makeFolder: (path, secret) => explained('make the folder', path, () => makeFolder(path, secret)),
  removeFolder: path => explained('remove', path, () => fs.promises.rmdir(path)),
  // A .srl file is locked before it exists, so links are followed here.
  lock: (path, waiting = () => undefined) =>
    explained('write', path, async () => (await import('./lock')).acquire(realPath(path), waiting)),
};

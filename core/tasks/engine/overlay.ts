import { basename, dirname, resolve } from 'node:path';
import { concat } from '../../base/bytes';
import type { WritableFiles } from '../../base/host';
import { Refusal } from '../../base/problem';
import type { Change, Snapshot } from '../../ca/transaction';

/** The disk as it would be after some changes, which are only in memory. */
export class Overlay {
  /** Each has the bytes from before the first change to it, and from after the last. */
  readonly changes = new Map<string, Change>();
  /** The folders to make, outermost first, each with whether it is for its owner alone. */
  readonly folders = new Map<string, boolean>();
  /** What was read from the real disk. */
  readonly inputs = new Map<string, Snapshot>();
  readonly files: WritableFiles;

  constructor(private readonly real: WritableFiles) {
    const staged = (path: string) => this.changes.get(resolve(path));
    // The disk cannot follow a ".." out of a folder that is not there yet.
    const reachable = (path: string) => (this.folders.has(path.split('/..')[0] ?? '') ? resolve(path) : path);
    this.files = {
      ...real,
      read: async (given, limit) => {
        const path = reachable(given);
        const after = staged(path)?.after;
        if (after) return concat(after);
        if ((await real.kind(path)) === 'stream')
          throw new Refusal('A device or a pipe cannot be read from the editor. Name a file.');
        if (!this.inputs.has(path)) this.inputs.set(path, { path, before: await real.read(path, limit) });
        return this.inputs.get(path)?.before;
      },
      kind: async path =>
        staged(path) ? 'file' : this.folders.has(resolve(path)) ? 'folder' : real.kind(reachable(path)),
      list: async folder => {
        const added = [...this.changes].filter(
          ([path, { before }]) => !before && dirname(path) === resolve(folder),
        );
        return [
          ...(this.folders.has(resolve(folder)) ? [] : await real.list(folder)),
          ...added.map(([path]) => basename(path)),
        ];
      },
      realPath: path =>
        this.folders.has(dirname(resolve(path))) ? Promise.resolve(path) : real.realPath(path),
    };
  }

  async addFolder(path: string, secret = false): Promise<void> {
    if (await this.files.kind(path)) return;
    await this.addFolder(dirname(path));
    this.folders.set(resolve(path), secret);
  }

  async add(change: Change): Promise<void> {
    const earlier = this.changes.get(resolve(change.path));
    await this.addFolder(dirname(change.path));
    this.changes.set(resolve(change.path), earlier ? { ...change, before: earlier.before } : change);
  }
}

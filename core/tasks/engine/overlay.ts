import { concat } from '../../base/bytes';
import type { WritableFiles } from '../../base/host';
import { basename, dirname, isSamePath, resolve } from '../../base/paths';
import { Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import type { Change, Snapshot } from '../../ca/transaction';

interface StagedChange extends Change {
  /** It is one of a CA's own files, and was changed as such. */
  readonly isRecord: boolean;
}

const noStreams = () => new Refusal('A device or a pipe cannot be read here. Name a file.');

/** The disk as it would be after some changes, which are only in memory. */
export class Overlay {
  /** The folders to make, outermost first, each with whether it is for its owner alone. */
  readonly folders = new Map<string, boolean>();
  /** What was read from the real disk. */
  readonly inputs: Map<string, Snapshot>;
  readonly files: WritableFiles;
  /** By identity, so that a file is one file under any of its names. */
  private readonly staged = new Map<string, StagedChange>();

  /** The `known` files are taken to be as they were then. */
  constructor(
    private readonly real: WritableFiles,
    known: readonly Snapshot[] = [],
    readonly identities = new Map<string, Promise<string>>(),
  ) {
    this.inputs = new Map(known.map(input => [input.path, input]));
    const kinds = new Map<string, ReturnType<WritableFiles['kind']>>();
    const realKind = (path: string) => kinds.get(path) ?? kinds.set(path, real.kind(path)).get(path);
    this.files = {
      ...real,
      identity: path => this.identity(path),
      read: async (given, limit) => {
        const path = this.reachable(given);
        if ((await realKind(path)) === 'stream') throw noStreams();
        const after = (await this.changeTo(path))?.after;
        if (after) return concat(after);
        if (!this.inputs.has(path)) this.inputs.set(path, { path, before: await real.read(path, limit) });
        return this.inputs.get(path)?.before;
      },
      pieces: path => this.pieces(this.reachable(path)),
      kind: async path =>
        (await realKind(this.reachable(path))) ??
        ((await this.changeTo(path)) ? 'file' : this.isNewFolder(path) ? 'folder' : undefined),
      list: async folder => {
        const added = this.changes.filter(
          ({ path, before }) => !before && isSamePath(dirname(resolve(path)), resolve(folder)),
        );
        return [
          ...(this.isNewFolder(folder) ? [] : await real.list(folder)),
          ...added.map(({ path }) => basename(path)),
        ];
      },
      realPath: path =>
        this.isNewFolder(dirname(resolve(path))) ? Promise.resolve(path) : real.realPath(path),
    };
  }

  /** Each has the bytes from before the first change to it, and from after the last. */
  get changes(): StagedChange[] {
    return [...this.staged.values()];
  }

  async changeTo(path: string): Promise<Change | undefined> {
    return this.staged.get(await this.identity(path));
  }

  isNewFolder(path: string): boolean {
    const whole = resolve(path);
    return [...this.folders.keys()].some(folder => isSamePath(folder, whole));
  }

  async addFolder(path: string, secret = false): Promise<void> {
    if (await this.files.kind(path)) return;
    if (dirname(path) === path)
      throw new Refusal(`There is no drive or share ${quote(path)}. Check the path.`);
    await this.addFolder(dirname(path));
    this.folders.set(resolve(path), secret);
  }

  async add(change: Change, { isRecord = false } = {}): Promise<void> {
    const identity = await this.identity(change.path);
    const earlier = this.staged.get(identity);
    if (!(await this.files.kind(change.path))) await this.addFolder(dirname(change.path));
    this.staged.set(identity, {
      ...change,
      before: (earlier ?? change).before,
      isExchange: change.isExchange === true && (earlier ?? change).isExchange === true,
      isRecord: isRecord || earlier?.isRecord === true,
    });
  }

  /** Too long to keep among the inputs. A key signs only what was previewed, so a change is still noticed. */
  private async *pieces(path: string): AsyncGenerator<Uint8Array> {
    if ((await this.real.kind(path)) === 'stream') throw noStreams();
    yield* (await this.changeTo(path))?.after ?? this.real.pieces(path);
  }

  /** The disk cannot follow a ".." out of a folder that is not there yet. */
  private reachable(path: string): string {
    return path.includes('/..') && this.isNewFolder(path.split('/..')[0] ?? '') ? resolve(path) : path;
  }

  /** Asked once, as another program may replace the file while a script is staged. */
  private identity(given: string): Promise<string> {
    const path = this.reachable(given);
    const identity = this.identities.get(path) ?? this.real.identity(path);
    this.identities.set(path, identity);
    return identity;
  }
}

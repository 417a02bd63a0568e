import { MEGABYTE } from '../../base/host';
import type { Source } from '../../base/location';
import { isWithin, join, relative } from '../../base/paths';
import { isRefusal } from '../../base/problem';
import { decodeText, decodeUtf16 } from '../../base/text';
import type { Project } from './model';

const LARGEST_CONFIG = 4 * MEGABYTE;
const LARGEST_NAMED = 16 * MEGABYTE;

/** What cannot be read is as if it were not there. */
function orNothing<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => (isRefusal(error) ? undefined : Promise.reject(error as Error)));
}

export function once<T>(known: Map<string, T>, key: string, work: () => T): T {
  const value = known.has(key) ? (known.get(key) as T) : work();
  known.set(key, value);
  return value;
}

/** All reading for one check. It keeps to the project's folder where it must, and opens no device or pipe. */
export class Tree {
  readonly tooLarge = new Set<string>();
  private readonly kinds = new Map<string, Promise<string | undefined>>();
  private readonly sources = new Map<string, Promise<Source | undefined>>();
  private realRoot: Promise<string | undefined> | undefined;

  constructor(readonly project: Project) {}

  kind(path: string): Promise<string | undefined> {
    const { isConfined, root, files } = this.project;
    return once(this.kinds, path, async () =>
      isConfined && !(isWithin(root, path) && (await this.inside(path)))
        ? undefined
        : orNothing(files.kind(path)),
    );
  }

  async list(folder: string): Promise<string[]> {
    const names =
      (await this.kind(folder)) === 'folder' && (await orNothing(this.project.files.list(folder)));
    return names ? names.sort() : [];
  }

  async bytes(path: string, limit = LARGEST_NAMED): Promise<Uint8Array | undefined> {
    if ((await this.kind(path)) !== 'file') return undefined;
    const reading = this.project.files.read(path, limit).catch((error: unknown) => {
      if (isRefusal(error) && error.code === 'limit-exceeded') this.tooLarge.add(path);
      throw error;
    });
    return orNothing(reading);
  }

  async text(path: string): Promise<string | undefined> {
    const bytes = await this.bytes(path, LARGEST_CONFIG);
    return bytes && (decodeUtf16(bytes) ?? decodeText(bytes)).replace(/^\ufeff/, '');
  }

  /** A link, as in sites-enabled, gives the same source as the file that it points to. */
  async source(given: string, known?: string): Promise<Source | undefined> {
    if ((await this.kind(given)) !== 'file') return undefined;
    const path = (await this.inside(given)) ?? given;
    return once(this.sources, path, async () => {
      const text = known ?? (await this.text(path));
      return text === undefined ? undefined : { path, text };
    });
  }

  /** The path with its links followed, if that is in the project. */
  private async inside(path: string): Promise<string | undefined> {
    const { root, files } = this.project;
    const realRoot = await (this.realRoot ??= orNothing(files.realPath(root)));
    const real = await orNothing(files.realPath(path));
    return realRoot && real && isWithin(realRoot, real) ? join(root, relative(realRoot, real)) : undefined;
  }
}

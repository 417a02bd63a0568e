import { MEGABYTE, readIfFile, type Surroundings, type WritableFiles } from '../base/host';
import { basename, dirname, isWithin, join, resolve } from '../base/paths';
import { asRefusal, Refusal } from '../base/problem';
import { decodeText } from '../base/text';
import { trackedPaths } from './git-index';
import type { Matcher } from './patterns';

// What git ignores, by gitignore(5). It is worked out from git's files, as no program is ever started.

const LARGEST_INDEX = 256 * MEGABYTE;

interface Repository {
  readonly ignoresCase: boolean;
  /** The paths that it tracks, and the folders above them with a "/" at the end. Git ignores none of these. */
  readonly tracked: () => Promise<ReadonlySet<string>>;
}

/** A folder of a repository. */
interface GitFolder {
  readonly repository: Repository;
  /** From the top of the repository: empty, or with a "/" at the end. */
  readonly prefix: string;
  /** All that hold here, written as from the top, the weakest first. */
  readonly patterns: readonly string[];
  readonly matches: Matcher | undefined;
}

const UNBORN: Repository = { ignoresCase: false, tracked: () => Promise.resolve(new Set()) };

/** A line of a folder's .gitignore, as the one at the top would have to say it. */
function fromTop(line: string, prefix: string): string {
  if (prefix === '') return line;
  const [, negation = '', pattern = ''] = /^(!?)(.*)$/s.exec(line) ?? [];
  const isAnchored = pattern.trimEnd().slice(0, -1).includes('/');
  const folder = prefix.replace(/[\\*?[\]]/g, '\\$&');
  return `${negation}/${folder}${isAnchored ? pattern.replace(/^\//, '') : `**/${pattern}`}`;
}

const patternsIn = (text: string) =>
  text
    .replace(/^\ufeff/, '')
    .split(/\r?\n/)
    .filter(line => !/^(#|[!/\s]*$)/.test(line));

/** The last value of a key in git's config. The keys that are asked for each occur in one section only. */
function configured(config: string, key: string): string | undefined {
  const lines = config.matchAll(
    new RegExp(String.raw`^[ \t]*${key}[ \t]*=[ \t]*("[^"\n]*"|[^#;\n]*)`, 'gim'),
  );
  return [...lines].at(-1)?.[1]?.trim().replaceAll('"', '').replaceAll('\\\\', '\\');
}

export class Git {
  private readonly folders = new Map<string, Promise<GitFolder | undefined>>();

  /**
   * From `root` down, a .gitignore counts even with no repository, as in an unpacked archive.
   * With `isConfined`, nothing above `root` is looked at.
   */
  constructor(
    private readonly machine: Pick<Surroundings, 'environment'> & {
      readonly files: Pick<WritableFiles, 'read' | 'kind' | 'linkTarget'>;
    },
    private readonly root: string,
    private readonly isConfined = false,
  ) {}

  /** Undefined where git has no say. */
  async ignores(path: string, isFolder = false): Promise<boolean | undefined> {
    const folder = await this.folderAt(dirname(path));
    if (!folder) return undefined;
    const name = folder.prefix + basename(path) + (isFolder ? '/' : '');
    if (!folder.matches?.(name)) return false;
    const { tracked, ignoresCase } = folder.repository;
    return !(await tracked()).has(ignoresCase ? name.toLowerCase() : name);
  }

  /** Whether `git add` would take a file's content. Of a link it takes only where that points. */
  async wouldTake(path: string): Promise<boolean> {
    const { files } = this.machine;
    return (
      (await this.ignores(path)) === false &&
      (await files.kind(path)) === 'file' &&
      (await files.linkTarget(path)) === undefined
    );
  }

  /** For one who has listed a folder, which saves looking for git's files in it. */
  noteFolder(path: string, has: (name: string) => boolean): void {
    if (!this.folders.has(path)) this.folders.set(path, this.readFolder(path, has));
  }

  private folderAt(path: string): Promise<GitFolder | undefined> {
    this.noteFolder(path, () => true);
    return this.folders.get(path) ?? Promise.resolve(undefined);
  }

  private async readFolder(path: string, has: (name: string) => boolean): Promise<GitFolder | undefined> {
    if (this.isConfined && !isWithin(this.root, path)) return undefined;
    const top = has('.git') ? await this.topAt(path) : undefined;
    const above = top || dirname(path) === path ? undefined : await this.folderAt(dirname(path));
    const folder = top ?? (above && { ...above, prefix: `${above.prefix}${basename(path)}/` });
    const counts = has('.gitignore') && (folder !== undefined || isWithin(this.root, path));
    const own = counts ? await this.bytesOf(join(path, '.gitignore')) : undefined;
    if (!own && !top) return folder;
    const { repository = UNBORN, prefix = '', patterns: inherited = [] } = folder ?? {};
    const added = own ? patternsIn(decodeText(own)).map(line => fromTop(line, prefix)) : [];
    const patterns = [...inherited, ...added];
    const library = patterns.length > 0 ? await import('./patterns') : undefined;
    return { repository, prefix, patterns, matches: library?.matcherOf(patterns, repository.ignoresCase) };
  }

  private async topAt(path: string): Promise<GitFolder | undefined> {
    const marker = join(path, '.git');
    const kind = await this.machine.files.kind(marker);
    if (kind !== 'folder' && kind !== 'file') return undefined;
    // In a worktree or a submodule it is a file that names the real folder.
    const own = resolve(path, /^gitdir: *(.*)/.exec(await this.textOf(marker))?.[1] ?? marker);
    const common = resolve(own, (await this.textOf(join(own, 'commondir'))).trim());
    const { HOME, USERPROFILE, XDG_CONFIG_HOME = '' } = this.machine.environment;
    const home = HOME ?? USERPROFILE ?? path;
    const personal = join(XDG_CONFIG_HOME || join(home, '.config'), 'git');
    const config = await this.textOf(
      join(personal, 'config'),
      join(home, '.gitconfig'),
      join(common, 'config'),
    );
    const excludes = configured(config, 'excludesfile')?.replace(/^~(?=\/)/, () => home);
    const ignoresCase = /^(true|yes|on|1)$/i.test(configured(config, 'ignorecase') ?? '');
    const hashSize = configured(config, 'objectformat') === 'sha256' ? 32 : 20;
    let tracked: Promise<Set<string>> | undefined;
    return {
      repository: { ignoresCase, tracked: () => (tracked ??= this.trackedIn(own, hashSize, ignoresCase)) },
      prefix: '',
      patterns: patternsIn(
        await this.textOf(resolve(path, excludes ?? join(personal, 'ignore')), join(common, 'info/exclude')),
      ),
      matches: undefined,
    };
  }

  private async trackedIn(folder: string, hashSize: number, ignoresCase: boolean): Promise<Set<string>> {
    const index = await this.bytesOf(join(folder, 'index'), LARGEST_INDEX);
    const names = new Set<string>();
    for (const written of index ? trackedPaths(index, hashSize) : []) {
      const path = ignoresCase ? written.toLowerCase() : written;
      names.add(path);
      for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1))
        if (names.size === names.add(path.slice(0, end + 1)).size) break;
    }
    return names;
  }

  private async bytesOf(path: string, limit = MEGABYTE): Promise<Uint8Array | undefined> {
    const { files } = this.machine;
    if (this.isConfined && !isWithin(this.root, path)) return undefined;
    const bytes = await readIfFile(files, path, limit).catch(asRefusal);
    return bytes instanceof Refusal ? undefined : bytes;
  }

  /** Of those that can be read, one after the other. */
  private async textOf(...paths: string[]): Promise<string> {
    const contents = await Promise.all(paths.map(path => this.bytesOf(path)));
    return contents.map(bytes => (bytes ? decodeText(bytes) : '')).join('\n');
  }
}

import type { Source } from '../../base/location';
import { join, resolve } from '../../base/paths';
import type { Diagnostic } from '../../base/problem';
import { type Directive, type Inclusion, type Named, type Reader, type Taken, UNREAD } from './endpoint';
import type { Locator } from './locate';
import type { Tree } from './tree';
import { isUnknowable } from './words';

const DEEPEST_INCLUDE = 16;
const MOST_STEPS = 200_000;
const MOST_IN_FOLDER = 2000;

const WILD = /[*?[]/;

/** As glob(3) has it, for one part of a path. */
function fitsGlob(pattern: string, name: string): boolean {
  if (name.startsWith('.') && !pattern.startsWith('.')) return false;
  const fitsOne = (piece: string, letter: string) => {
    const [, not, set] = /^\[([!^]?)(.+)\]$/.exec(piece) ?? [];
    if (set === undefined) return piece === '?' || piece === letter;
    const ranges = [...set.matchAll(/(.)(?:-(.))?/g)];
    return ranges.some(([, low = '', high = low]) => low <= letter && letter <= high) === (not === '');
  };
  let reached = [0];
  for (const piece of pattern.match(/\[[^\]]+\]|./g) ?? []) {
    const [first] = reached;
    if (first === undefined) return false;
    reached =
      piece === '*'
        ? Array.from({ length: name.length - first + 1 }, (_, step) => first + step)
        : reached.filter(at => at < name.length && fitsOne(piece, name.charAt(at))).map(at => at + 1);
  }
  return reached.includes(name.length);
}

/** Reads one main config, and notes what that brought in. */
export class ConfigReader implements Reader {
  readonly included = new Set<Source>();
  /** The paths of all else that it read, such as a crt-list. */
  readonly opened: string[] = [];
  readonly diagnostics: Diagnostic[] = [];
  steps = 0;

  constructor(
    readonly main: Source,
    private readonly tree: Tree,
    private readonly locator: Locator,
  ) {}

  expand: Reader['expand'] = (parse, includes, start = this.main) => {
    const parsed = new Map<Source, readonly Directive[]>();
    const walk = async (directives: readonly Directive[], stack: readonly Source[], into: Directive[]) => {
      for (const directive of directives) {
        this.steps++;
        const inclusion = includes(directive);
        const { block } = directive;
        if (!inclusion) {
          into.push(block ? { ...directive, block: await walk(block, stack, []) } : directive);
          continue;
        }
        const sources = this.hasRoom(inclusion, stack) ? await this.sourcesOf(inclusion) : undefined;
        if (!sources) into.push({ ...directive, name: UNREAD });
        for (const source of (sources ?? []).filter(one => !stack.includes(one))) {
          this.included.add(source);
          parsed.set(source, parsed.get(source) ?? parse(source));
          await walk(parsed.get(source) ?? [], [...stack, source], into);
        }
      }
      return into;
    };
    return walk(parse(start), [start], []);
  };

  async open(named: Named): Promise<Source | undefined> {
    const taken = await this.locator.find(named, this.main.path);
    const source = taken && (await this.tree.source(taken.file));
    if (source) this.opened.push(source.path);
    return source;
  }

  async list(named: Named): Promise<Named[] | undefined> {
    const folder = await this.place(named, 'folder');
    return (
      folder &&
      (await this.tree.list(folder.file)).slice(0, MOST_IN_FOLDER).map(name => ({
        ...named,
        path: `${named.path.replace(/\/$/, '')}/${name}`,
        taken: { file: join(folder.file, name), how: folder.how },
      }))
    );
  }

  report(diagnostic: Diagnostic): void {
    this.diagnostics.push(diagnostic);
  }

  private hasRoom({ word }: Inclusion, stack: readonly Source[]): boolean {
    if (stack.length <= DEEPEST_INCLUDE && this.steps < MOST_STEPS) return true;
    if (!this.diagnostics.some(({ code }) => code === 'limit-exceeded'))
      this.report({
        severity: 'info',
        code: 'limit-exceeded',
        message:
          'Not checked: includes are followed 16 deep, and for 200,000 directives. Look for files that include each other.',
        location: word,
      });
    return false;
  }

  /** The main file's folder stands for the program's own folder on the server. */
  private async place(named: Named, kind: 'file' | 'folder'): Promise<Taken | undefined> {
    const { locator, main, tree } = this;
    const found = await locator.find(named, main.path, kind);
    if ((found && found.how !== 'name') || (await locator.isMapped(named, main.path))) return found;
    const home = `${named.home ?? ''}/`;
    const path = `${locator.pathOnServer(named)}/`;
    const near = named.home && path.startsWith(home) ? named.starts : [];
    for (const file of near.map(start => resolve(start, path.slice(home.length))))
      if ((await tree.kind(file)) === kind) return { file, how: 'name' };
    return found;
  }

  private async sourcesOf(inclusion: Inclusion): Promise<Source[] | undefined> {
    const paths = isUnknowable(inclusion.path) ? undefined : await this.pathsOf(inclusion);
    if (!paths) return undefined;
    const sources = [];
    for (const path of paths) {
      const source = await this.tree.source(path);
      if (source) sources.push(source);
      else if (this.tree.tooLarge.has(path)) return undefined;
    }
    return sources;
  }

  private async pathsOf(inclusion: Inclusion): Promise<string[] | undefined> {
    const { path, inFolder } = inclusion;
    const parts = path.split(/[/\\]/);
    const wild = parts.findIndex(part => WILD.test(part));
    const file = wild < 0 ? await this.place(inclusion, 'file') : undefined;
    if (file) return [file.file];
    if (wild < 0 && !inFolder) return undefined;
    const fixed = wild < 0 ? path : parts.slice(0, wild).join('/') || '.';
    const folder = await this.place({ ...inclusion, path: fixed }, 'folder');
    if (!folder) return undefined;
    let paths = [folder.file];
    for (const pattern of wild < 0 ? ['*'] : parts.slice(wild)) {
      const next: string[] = [];
      for (const parent of paths) {
        const names = this.steps < MOST_STEPS ? await this.tree.list(parent) : [];
        this.steps += names.length;
        for (const name of names)
          if (fitsGlob(pattern, name) && (wild >= 0 || inFolder?.test(name))) next.push(join(parent, name));
      }
      paths = next.slice(0, MOST_IN_FOLDER);
    }
    return paths;
  }
}

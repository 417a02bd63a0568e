import { groupBy } from '../../base/group';
import { basename, dirname, isAbsolute, isWithin, resolve } from '../../base/paths';
import type { Mount } from './compose';
import type { Named, Taken } from './endpoint';
import type { Tree } from './tree';
import { isAbsoluteOnServer, isUnknowable, under } from './words';

/** This machine's own files there say nothing of a config that is meant for another machine. */
const SYSTEM = /^\/(etc|usr|var|run|opt|srv|dev|proc|sys)\//;
const INSTALLED = /^(\/private|\/usr\/local|\/opt\/homebrew)?\/etc\/|^\/usr\/local\/(nginx|apache2)\//;
const HOST_FOLDER = /\w\.(?!(crt|key|crl)$)[a-z]{2,}(-\d+)?$/i;

/** With forward slashes, and with no "." or "..". */
function normal(path: string): string {
  const parts: string[] = [];
  for (const part of path.split(/[/\\]/)) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '.' && (part !== '' || parts.length === 0)) parts.push(part);
  }
  return parts.join('/').replace(/^[A-Z]:/, drive => drive.toLowerCase());
}

const serverPathOf = ({ home, path }: Named) => normal(under(home, path));

/** By the longest mount that holds `path`. */
function through(mounts: readonly Mount[], path: string): { file: string | undefined } | undefined {
  const [mount] = mounts
    .filter(({ server }) => path === server || path.startsWith(`${server}/`))
    .sort((a, b) => b.server.length - a.server.length);
  return mount && { file: mount.local && resolve(mount.local, `.${path.slice(mount.server.length)}`) };
}

/** Finds the file here that a path of the server's stands for. When in doubt it finds none. */
export class Locator {
  private readonly settings: readonly Mount[];
  private readonly services: readonly (readonly Mount[])[];
  private readonly byName: Map<string, string[]>;

  constructor(
    private readonly tree: Tree,
    paths: readonly string[],
    services: readonly (readonly Mount[])[],
  ) {
    const { root, mappings } = tree.project;
    this.settings = mappings.map(([server, local]) => ({
      server: normal(server),
      local: resolve(root, local),
    }));
    this.services = services.map(mounts => mounts.map(one => ({ ...one, server: normal(one.server) })));
    this.byName = groupBy(paths, path => basename(path));
  }

  /** `main` is the config that the program starts from. */
  async find(named: Named, main: string, kind: 'file' | 'folder' = 'file'): Promise<Taken | undefined> {
    if (named.taken) return kind === 'file' ? named.taken : undefined;
    const path = serverPathOf(named);
    if (isUnknowable(named.path) || named.path.length > 4096) return undefined;
    const mapped = await this.mapped(path, [main, named.word.source.path]);
    if (mapped?.file !== undefined && (await this.tree.kind(mapped.file)) === kind)
      return { file: mapped.file, how: mapped.how };
    const isRelative = !isAbsoluteOnServer(named.path);
    const direct = [
      ...(isRelative ? named.starts.map(start => resolve(start, normal(named.path))) : []),
      ...(!mapped && this.isMeantHere(path, main) ? [resolve(path)] : []),
    ];
    for (const file of direct) if ((await this.tree.kind(file)) === kind) return { file, how: 'as-written' };
    if (mapped || named.isImplied || kind === 'folder') return undefined;
    const [file, second] = this.namesakesOf(path);
    return file !== undefined && second === undefined && (await this.tree.kind(file)) === kind
      ? { file, how: 'name' }
      : undefined;
  }

  /** It is known where the path leads, whether or not the file is there. */
  async isMapped(named: Named, main: string): Promise<boolean> {
    return (await this.mapped(serverPathOf(named), [main, named.word.source.path])) !== undefined;
  }

  pathOnServer(named: Named): string {
    return serverPathOf(named);
  }

  /** Let's Encrypt gives all sites' files the same names, in a folder that is named for the host. */
  private namesakesOf(path: string): readonly string[] {
    const [name = '', folder = ''] = path.split('/').reverse();
    const all = this.byName.get(name) ?? [];
    return all.length > 1 && HOST_FOLDER.test(folder)
      ? all.filter(file => basename(dirname(file)) === folder)
      : all;
  }

  /** A path that starts with two slashes would make Windows call another machine. */
  private isMeantHere(path: string, main: string): boolean {
    if (!isAbsolute(path) || path.startsWith('//')) return false;
    return isWithin(this.tree.project.root, resolve(path)) || !SYSTEM.test(path) || INSTALLED.test(main);
  }

  /** With no file, it is known to be elsewhere, or could be any of several. */
  private async mapped(path: string, configs: readonly string[]) {
    const set = through(this.settings, path);
    if (set) return { ...set, how: 'setting' } as const;
    // A service that mounts the whole project is more likely the application than its server.
    const { root } = this.tree.project;
    const own = this.services.filter(mounts =>
      mounts.some(
        ({ local }) =>
          local !== undefined && !isWithin(local, root) && configs.some(config => isWithin(local, config)),
      ),
    );
    const found = (own.length > 0 ? own : this.services).flatMap(mounts => through(mounts, path) ?? []);
    const files = new Set<string>();
    for (const { file } of found) if (file !== undefined && (await this.tree.kind(file))) files.add(file);
    // The volumes of a service that is not known to run this config rule nothing out.
    if (found.length === 0 || (own.length === 0 && files.size === 0)) return undefined;
    return { file: files.size === 1 ? [...files][0] : undefined, how: 'compose' } as const;
  }
}

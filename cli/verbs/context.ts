// What the editor tells a form of its workspace, from the folders around a command line's paths.
import { basename, dirname } from 'node:path';
import type { Machine } from '../../core/base/host';
import { isSamePath, isWithin } from '../../core/base/paths';
import { asRefusal, Refusal } from '../../core/base/problem';
import { RELEASE_VARIABLE } from '../../core/base/release';
import { listOf, quote } from '../../core/base/wording';
import { readSource } from '../../core/conf/source';
import { CONFIG_NAME } from '../../core/language/includers';
import { isOpenSslConfig } from '../../core/language/recognise';
import { readSettings } from '../../core/language/settings';
import { likelyDirectories } from '../../core/language/working-directory';
import { statOf } from '../../core/node/file-names';
import { readFound } from '../../core/node/folder-walk';
import type { TaskContext } from '../../core/tasks/engine/context';
import { homeFolder } from '../../core/tasks/engine/home';
import { pathWord } from '../../core/tasks/engine/script';
import { discoverAuthorities, folderOfCa, type KnownAuthority } from '../../core/tasks/parts/authorities';
import { Catalog } from '../../core/workspace/catalog';
import { largestIndexed } from '../../core/workspace/file-findings';
import { readMappings } from '../../core/workspace/servers/names';
import { readLintSettings } from '../../core/workspace/settings';
import { trustReportOf, withOwnIndices } from '../../core/workspace/trust';
import { readCertificate } from '../../core/x509/certificate';
import { seemsRoot } from '../../core/x509/issuers';
import { exclusionOf, mayHoldObjects } from '../gather';
import { type Project, projectFinder } from '../project';
import { withPublicRoots } from '../surroundings';
import { trustedIn } from '../workspace';
import { filesNear, type Start } from './nearby';

const isFolder = (path: string) => statOf(path)?.isDirectory() === true;
const mayBeOfCa = (path: string) => CONFIG_NAME.test(path) || basename(path) === 'index.txt';
function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => (made ??= make());
}

/** The first of the configs that have one database. */
export const distinctAuthorities = (found: readonly KnownAuthority[]) =>
  found.filter(one => found.find(({ databaseId }) => databaseId === one.databaseId) === one);

/** The working directory's project, and the paths that the user has named so far. */
export class ProjectFiles {
  private readonly starts: Start[];
  private readonly named: string[] = [];
  private readonly authorities: KnownAuthority[] = [];
  private readonly settings;

  private constructor(
    private readonly machine: Machine,
    private readonly project: Project,
    private readonly isExcluded: (path: string, isFolder: boolean) => boolean,
  ) {
    const names = ['workingDirectory', 'environment', 'opensslVersion'];
    this.settings = readSettings(Object.fromEntries(names.map(name => [name, project.get(name)])));
    this.starts = [{ folder: machine.directory }, { folder: project.root }];
  }

  static async of(machine: Machine): Promise<ProjectFiles> {
    const project = await projectFinder()(machine.directory, true);
    return new ProjectFiles(machine, project, await exclusionOf(project));
  }

  /** A folder counts with all below it, and a file with those beside it. */
  include(path: string): void {
    if (!isFolder(path)) this.named.push(path);
    this.starts.unshift(isFolder(path) ? { folder: path } : { folder: dirname(path), depth: 1 });
  }

  /** As `--ca` takes it, and as short as tells it from `others`. */
  nameOf(known: KnownAuthority, others: readonly KnownAuthority[]): string {
    const { directory } = this.machine;
    const shares = others.some(other => other !== known && dirname(other.origin) === dirname(known.origin));
    return pathWord(shares ? known.id : dirname(known.origin), directory, directory);
  }

  /** `path` is its folder or its config, perhaps with "#SECTION" after that. */
  async authorityAt(path: string, typed: string): Promise<KnownAuthority> {
    const [, config = path, section] = statOf(path) ? [] : (/^(.*)#([^#/\\]+)$/s.exec(path) ?? []);
    if (!statOf(config))
      throw new Refusal(`${quote(typed)} does not exist. Name a CA's folder or its config.`);
    const isFile = !isFolder(config);
    const above = isWithin(this.project.root, config) ? [{ folder: this.machine.directory, depth: 1 }] : [];
    const paths = isFile
      ? [config]
      : this.filesIn([{ folder: config, depth: 2 }, ...above]).filter(mayBeOfCa);
    const found = (await this.discover(paths)).filter(
      ({ authority }) => (section ?? authority.section.name) === authority.section.name,
    );
    const whole = found.filter(({ filesPresent }) => filesPresent > 0);
    const [known, ...others] = distinctAuthorities(
      [
        whole.filter(one => isSamePath(folderOfCa(one), config)),
        whole.filter(({ origin }) => isWithin(config, origin)),
        found.filter(({ origin }) => isSamePath(isFile ? origin : dirname(origin), config)),
      ].find(fitting => fitting.length > 0) ?? [],
    );
    if (!known)
      throw new Refusal(
        `${quote(typed)} holds no CA. Name a CA's folder or its config, or make one with "pkiw new-ca".`,
      );
    if (others.length > 0) {
      const all = [known, ...others];
      const names = all.map(one => quote(this.nameOf(one, all)));
      throw new Refusal(`${quote(typed)} holds several CAs. Name ${listOf(names, 'or')}.`);
    }
    this.authorities.push(known);
    this.starts.unshift({ folder: folderOfCa(known) });
    // Its parent is most often in the next folder.
    if (!known.certificate || !seemsRoot(known.certificate))
      this.starts.push({ folder: dirname(folderOfCa(known)), depth: 1 });
    return known;
  }

  /** Nothing is looked for until a form asks. */
  context(): TaskContext {
    const { machine, project, named, authorities } = this;
    const { workingDirectory, environment, release } = this.settings;
    const paths = once(() => Promise.resolve([...new Set([...this.filesIn(this.starts), ...named])]));
    const catalog = once(async () => {
      const workspace = new Catalog();
      for (const path of (await paths()).filter(one => mayHoldObjects(one) || named.includes(one))) {
        const bytes = await readFound(path, largestIndexed(path));
        if (!(bytes instanceof Refusal)) await workspace.add(path, bytes, machine.now());
      }
      return workspace;
    });
    const surroundings = once(async () =>
      withPublicRoots({
        workspace: await catalog(),
        public: new Catalog(),
        settings: await trustedIn(project, new Catalog()),
      }),
    );
    return {
      machine: release
        ? { ...machine, environment: { [RELEASE_VARIABLE]: release, ...machine.environment } }
        : machine,
      root: machine.directory,
      workingDirectory,
      environment,
      lint: readLintSettings(project.get),
      authorities: once(async () => {
        const found = await this.discover((await paths()).filter(mayBeOfCa));
        return [
          ...found.map(one => authorities.find(({ id }) => id === one.id) ?? one),
          ...authorities.filter(one => !found.some(({ id }) => id === one.id)),
        ];
      }),
      configs: once(async () => {
        const likely = (await paths()).filter(path => CONFIG_NAME.test(path) || named.includes(path));
        const sources = await Promise.all(
          likely.map(path => readSource(machine.files, path).catch(asRefusal)),
        );
        return sources.flatMap(one => (one instanceof Refusal || !isOpenSslConfig(one.text) ? [] : one.path));
      }),
      listings: async kinds => (await catalog()).list(kinds).filter(({ embedded }) => !embedded),
      deployments: once(async () => {
        const { checkServers } = await import('../../core/workspace/servers');
        const mappings = readMappings(project.get('serverPaths'));
        const { uses } = await checkServers(
          { root: project.root, paths: await paths(), files: machine.files, mappings, isConfined: false },
          await surroundings(),
          { ...readLintSettings(project.get), now: machine.now() },
        );
        const all = (await catalog()).list(['certificate', 'private-key']);
        return { embedded: all.filter(({ embedded }) => embedded), uses };
      }),
      async trustReport({ certificates, indices }, own) {
        if (!certificates) return undefined;
        const file = new Catalog();
        await file.add(own.file, certificates, machine.now());
        const catalogs = { ...(await surroundings()), file };
        return withOwnIndices(
          await trustReportOf(readCertificate(certificates), catalogs, machine.now()),
          indices,
        );
      },
    };
  }

  private filesIn(starts: readonly Start[]): string[] {
    const { root } = this.project;
    return filesNear(starts, homeFolder(this.machine), folder =>
      isWithin(root, folder) ? this.isExcluded(folder, true) : basename(folder) === 'node_modules',
    );
  }

  private discover(paths: readonly string[]): Promise<KnownAuthority[]> {
    const { workingDirectory, environment } = this.settings;
    const { root } = this.project;
    const candidates = paths.map(path => ({
      path,
      environment,
      // A config from elsewhere has its paths from its own folder, before it has them from here.
      directories: isWithin(root, path)
        ? likelyDirectories(path, root, workingDirectory)
        : [dirname(path), dirname(dirname(path)), this.machine.directory],
    }));
    return discoverAuthorities(candidates, this.machine);
  }
}

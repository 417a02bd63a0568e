import { dirname, join, relative, sep } from 'node:path';
import { MEGABYTE } from '../core/base/host';
import { isWithin } from '../core/base/paths';
import { asRefusal, Refusal } from '../core/base/problem';
import { decodeText, decodeUtf16 } from '../core/base/text';
import { visible } from '../core/base/wording';
import { disk } from '../core/node/disk';
import { statOf } from '../core/node/file-names';
import { machine } from '../core/node/machine';
import { Git } from '../core/workspace/git';
import { excludedBy } from '../core/workspace/settings';
import { readWaivers, type Waived } from '../core/workspace/waivers';
import { shownPath } from './command';

const SETTINGS = '.vscode/settings.json';
/** What VS Code leaves out of a search unless it is told otherwise. */
const USUAL_EXCLUDES = {
  'files.exclude': { '**/.svn': true, '**/.hg': true },
  'search.exclude': { '**/node_modules': true, '**/bower_components': true },
};

/** The folder that one would open in the editor, with its settings. */
export interface Project {
  readonly root: string;
  /** Takes a setting's name without "pki.". */
  readonly get: (name: string) => unknown;
  /** As globs from the root. */
  readonly excludes: readonly string[];
  readonly waived: (path: string) => Waived;
  readonly git: Git;
}

export const routeFrom = (root: string, path: string) =>
  (path.startsWith(root + sep) ? path.slice(root.length + 1) : relative(root, path)).replaceAll(sep, '/');

/** The nearest folder with settings, or else the top of the repository. */
function markedAbove(folder: string): string | undefined {
  if (statOf(join(folder, SETTINGS))?.isFile() || statOf(join(folder, '.git'))) return folder;
  return dirname(folder) === folder ? undefined : markedAbove(dirname(folder));
}

/** As in VS Code, what can be read of a damaged file counts. */
async function settingsIn(root: string): Promise<Record<string, unknown>> {
  const path = join(root, SETTINGS);
  const warn = (text: string) => process.stderr.write(`${visible(shownPath(path))}: warning: ${text}\n`);
  const bytes = statOf(path)?.isFile() ? await disk.read(path, MEGABYTE).catch(asRefusal) : undefined;
  if (bytes instanceof Refusal) warn(bytes.message);
  if (!bytes || bytes instanceof Refusal) return {};
  const text = (decodeUtf16(bytes) ?? decodeText(bytes)).replace(/^\ufeff/, '');
  const { parseJsonc } = await import('../core/workspace/jsonc');
  const { value, faultAt } = parseJsonc(text);
  if (faultAt !== undefined)
    warn(
      `Line ${String(text.slice(0, faultAt).split('\n').length)} is not valid JSON, so some settings may be lost. Correct it.`,
    );
  return Object(value) as Record<string, unknown>;
}

async function projectAt(root: string): Promise<Project> {
  const settings = await settingsIn(root);
  const get = (name: string) =>
    settings[`pki.${name}`] ?? (Object(settings.pki) as Record<string, unknown>)[name];
  const waivers = await readWaivers(get('waivers'));
  return {
    root,
    get,
    excludes: Object.entries(USUAL_EXCLUDES).flatMap(([name, usual]) =>
      excludedBy({ ...usual, ...(Object(settings[name]) as object) }),
    ),
    waived: path => waivers(routeFrom(root, path)),
    git: new Git(machine(), root),
  };
}

/** Gives the project of a path that the user named. One that is in no project stands for itself. */
export function projectFinder(): (path: string, isFolder: boolean) => Promise<Project> {
  const roots = new Map<string, string | undefined>();
  const projects = new Map<string, Promise<Project>>();
  return (path, isFolder) => {
    const folder = isFolder ? path : dirname(path);
    if (!roots.has(folder)) roots.set(folder, markedAbove(folder));
    // A folder's project is walked whole, so the working directory must look like one, and not be someone's home.
    const here = process.cwd();
    const isHere = () => isWithin(here, path) && (!isFolder || statOf(join(here, '.gitignore')));
    const root = roots.get(folder) ?? (isHere() ? here : folder);
    const project = projects.get(root) ?? projectAt(root);
    projects.set(root, project);
    return project;
  };
}

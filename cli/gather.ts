// From the paths on a command line to the files that they stand for.
import { resolve } from 'node:path';
import { isWithin } from '../core/base/paths';
import { Refusal } from '../core/base/problem';
import { count, quote } from '../core/base/wording';
import { isIndexed } from '../core/containers/formats/suffixes';
import { mayEmbed } from '../core/inspect/embedded-names';
import { CONFIG_NAME } from '../core/language/includers';
import { statOf } from '../core/node/file-names';
import { MOST_WALKED, type Walk, walkFolder } from '../core/node/folder-walk';
import { mayBeServerConfig } from '../core/workspace/servers/names';
import { shownPath } from './command';
import { type Project, projectFinder, routeFrom } from './project';

/** Of the files and folders that git ignores, which are only looked through for issuers, keys and CRLs. */
const MOST_IGNORED = 50_000;

export interface Target {
  readonly path: string;
  /** As it is printed. */
  readonly name: string;
  readonly project: Project;
  /** It was named itself, and not found in a folder. */
  readonly isNamed: boolean;
}

export interface Gathered {
  readonly targets: readonly Target[];
  readonly projects: readonly Project[];
  readonly hasFolder: boolean;
  /** The folders that could not be listed. */
  readonly unlisted: readonly (readonly [Target, Refusal])[];
  /** All that the editor would see of a project, the files that git ignores included. */
  readonly filesOf: (project: Project) => Promise<readonly string[]>;
}

export const mayHoldObjects = (path: string) => isIndexed(path) || mayEmbed(path);
const isWanted = (path: string) => mayHoldObjects(path) || CONFIG_NAME.test(path) || mayBeServerConfig(path);

export async function exclusionOf({ root, excludes }: Project) {
  const { matcherOf } = await import('../core/workspace/patterns');
  const matches = matcherOf(
    excludes.map(glob => `/${glob}`),
    false,
  );
  return (path: string, isFolder: boolean) =>
    path !== root && matches(routeFrom(root, path) + (isFolder ? '/' : ''));
}

/** Who names a folder wants it checked, even if it is ignored or excluded. */
async function walkNamed(folder: string, project: Project): Promise<Walk> {
  const isExcluded = await exclusionOf(project);
  const isIgnored = folder !== project.root && (await project.git.ignores(folder, true));
  const walk = await walkFolder(folder, {
    isWanted,
    isExcluded: isExcluded(folder, true) ? () => false : isExcluded,
    ...(!isIgnored && { git: project.git }),
  });
  if (!walk.isCutShort) return walk;
  throw new Refusal(
    `${quote(shownPath(folder) || '.')} holds more than ${count(MOST_WALKED, 'file')}, which is the limit. Name the folders that matter, or leave others out with .gitignore or search.exclude.`,
    undefined,
    'limit-exceeded',
  );
}

async function seenIn(project: Project, walked: Walk | undefined): Promise<string[]> {
  const rules = { isWanted, isExcluded: await exclusionOf(project) };
  const walk = walked ?? (await walkFolder(project.root, { ...rules, git: project.git }));
  const files = [walk.all];
  let left = MOST_IGNORED;
  for (const [place, folder] of walk.ignoredFolders.entries()) {
    // Each gets a share, so that one of build output leaves some for the one with the keys.
    const most = Math.max(left / (walk.ignoredFolders.length - place), Math.min(left, 1000), 100);
    const { all, seen } = await walkFolder(folder, { ...rules, most });
    files.push(all);
    left -= seen;
  }
  return files.flat();
}

export async function gather(names: readonly string[]): Promise<Gathered> {
  const projectOf = projectFinder();
  const targets = new Map<string, Target>();
  const projects = new Set<Project>();
  const walks = new Map<string, Walk>();
  const unlisted: [Target, Refusal][] = [];
  for (const name of names) {
    const path = resolve(name);
    const isFolder = name !== '-' && statOf(path)?.isDirectory() === true;
    const project = await projectOf(path, isFolder);
    projects.add(project);
    if (!isFolder) targets.set(path, { path, name, project, isNamed: true });
    if (!isFolder || walks.has(path)) continue;
    const walk = await walkNamed(path, project);
    const prefix = isWithin(process.cwd(), path)
      ? routeFrom(process.cwd(), path)
      : name.replace(/[/\\]*$/, '');
    const found = (file: string): Target => ({
      path: file,
      name: [prefix, routeFrom(path, file)].filter(Boolean).join('/') || '.',
      project,
      isNamed: false,
    });
    walks.set(path, walk);
    for (const file of walk.wanted) if (!targets.has(file)) targets.set(file, found(file));
    for (const [folder, why] of walk.unlisted) unlisted.push([found(folder), why]);
  }
  const seen = new Map<Project, Promise<string[]>>();
  return {
    targets: [...targets.values()],
    projects: [...projects],
    hasFolder: walks.size > 0,
    unlisted,
    filesOf(project) {
      const files = seen.get(project) ?? seenIn(project, walks.get(project.root));
      seen.set(project, files);
      return files;
    },
  };
}

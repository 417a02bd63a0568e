import type { Files } from '../base/host';
import { join } from '../base/paths';
import { asRefusal, Refusal } from '../base/problem';
import type { Config } from '../conf/config';
import { type ConfigSource, readSource } from '../conf/source';
import type { SyntaxTree } from '../conf/tree';

const MOST_CANDIDATES = 2000;
const MOST_FOLDERS = 5000;
export const CONFIG_NAME = /\.(cnf|conf|cfg|config|ext|genconf|asn1?)$/i;

/** The part of a config that is the file at `path`, however the config spells it. */
export async function treeOf({ trees }: Config, path: string, files: Files): Promise<SyntaxTree | undefined> {
  const identity = await files.identity(path);
  for (const tree of trees) if ((await files.identity(tree.source.path)) === identity) return tree;
  return undefined;
}

async function entriesOf(folder: string, files: Files): Promise<string[]> {
  const names = await files.list(folder).catch(asRefusal);
  return names instanceof Refusal ? [] : names.sort();
}

/** The files in `folders` that have a config's suffix. */
export async function configsIn(folders: readonly string[], files: Files): Promise<string[]> {
  const paths: string[] = [];
  for (const folder of new Set(folders))
    for (const name of await entriesOf(folder, files))
      if (CONFIG_NAME.test(name)) paths.push(join(folder, name));
  return paths;
}

/** The same at any depth, the nearest first. */
export async function configsUnder(roots: readonly string[], files: Files): Promise<string[]> {
  const paths: string[] = [];
  const folders = [...roots];
  const seen = new Set<string>();
  for (const folder of folders) {
    if (seen.size === MOST_FOLDERS) break;
    if (seen.size === seen.add(await files.identity(folder)).size) continue;
    for (const name of await entriesOf(folder, files)) {
      const path = join(folder, name);
      if (CONFIG_NAME.test(name)) paths.push(path);
      if (name.startsWith('.') || name === 'node_modules') continue;
      if ((await files.kind(path).catch(asRefusal)) === 'folder') folders.push(path);
    }
  }
  return paths;
}

/** Those of `candidates` that include anything, the one with the most files first. */
export async function loadIncluders(
  candidates: readonly string[],
  files: Files,
  load: (source: ConfigSource) => Promise<Config>,
): Promise<Config[]> {
  const configs: Config[] = [];
  for (const candidate of [...new Set(candidates)].slice(0, MOST_CANDIDATES)) {
    if ((await files.kind(candidate).catch(asRefusal)) !== 'file') continue;
    const source = await readSource(files, candidate).catch(asRefusal);
    if (!(source instanceof Refusal) && source.text.includes('.include')) configs.push(await load(source));
  }
  return configs.filter(({ trees }) => trees.length > 1).sort((a, b) => b.trees.length - a.trees.length);
}

/** Those of `configs` that include the file at `path`. A part means little alone: its variables and its sections' roles come from the whole. */
export async function includersOf(path: string, configs: readonly Config[], files: Files): Promise<Config[]> {
  const trees = await Promise.all(configs.map(config => treeOf(config, path, files)));
  return configs.filter((config, place) => trees[place] !== undefined && trees[place] !== config.main);
}

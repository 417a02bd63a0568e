// `pkiw lint` on OpenSSL's configs.
import { basename, dirname } from 'node:path';
import { positionAt } from '../core/base/location';
import { type Diagnostic, Refusal } from '../core/base/problem';
import type { Release } from '../core/base/release';
import type { Config } from '../core/conf/config';
import { type ConfigSource, MAX_CONFIG_BYTES, sourceOf } from '../core/conf/source';
import { analyse } from '../core/language/analyse';
import { diagnose } from '../core/language/diagnose';
import { CONFIG_NAME } from '../core/language/includers';
import { hasOpenSslName, isOpenSslConfig } from '../core/language/recognise';
import { readSettings } from '../core/language/settings';
import { likelyDirectories, loadFromLikely } from '../core/language/working-directory';
import { identityOf } from '../core/node/file-names';
import { readFound } from '../core/node/folder-walk';
import { machine } from '../core/node/machine';
import { shownPath } from './command';
import type { Target } from './gather';
import type { Reported } from './lint-output';

/** Past its limit a config is refused, so no more of a large file is turned into text. */
const MOST_BYTES = 4 * MAX_CONFIG_BYTES + 4;

export const configSourceOf = (path: string, bytes: Uint8Array) =>
  sourceOf(path, bytes.subarray(0, MOST_BYTES));

export const isConfig = ({ path, text }: ConfigSource) =>
  hasOpenSslName(basename(path), text) || isOpenSslConfig(text);

/** A file that is named is read from where `pkiw` runs, as `openssl` would read it. Any other is read as in the editor. */
async function load({ path, project, isNamed }: Target, source: ConfigSource, release: Release | undefined) {
  const { files, directory, environment } = machine();
  const names = ['workingDirectory', 'environment', 'opensslVersion'];
  const settings = readSettings(Object.fromEntries(names.map(name => [name, project.get(name)])));
  const isFromHere = isNamed && !settings.workingDirectory;
  const directories = isFromHere
    ? [directory, dirname(path)]
    : likelyDirectories(path, project.root, settings.workingDirectory);
  const declared = settings.environment;
  const config = await loadFromLikely(source, isFromHere ? [directory] : directories, {
    files,
    environment: Object.keys(declared).length > 0 ? { ...environment, ...declared } : environment,
    declared,
  });
  const analysis = analyse(config, release ?? settings.release);
  return { config, about: (part: ConfigSource) => diagnose(analysis, part, { files, directories }) };
}

function reported(diagnostics: readonly Diagnostic[], config: Config, { name }: Target): Reported[] {
  return diagnostics
    .map(({ location: { source, start }, severity, code, message }) => ({
      file: source === config.main.source ? name : shownPath(source.path),
      ...positionAt(source, start),
      severity,
      code,
      message,
    }))
    .sort(
      (a, b) =>
        Number(a.file !== name) - Number(b.file !== name) ||
        a.file.localeCompare(b.file) ||
        a.line - b.line ||
        a.column - b.column,
    );
}

export async function lintNamedConfig(
  target: Target,
  source: ConfigSource,
  release: Release | undefined,
): Promise<Reported[]> {
  const { config, about } = await load(target, source, release);
  return reported(await about(config.main.source), config, target);
}

/** The configs among the files of folders. One that another includes is judged as a part of that, and not alone. */
export async function lintFoundConfigs(
  targets: readonly Target[],
  release: Release | undefined,
): Promise<Map<Target, Reported[]>> {
  const loaded = [];
  for (const target of targets.filter(({ path, isNamed }) => !isNamed && CONFIG_NAME.test(path))) {
    const bytes = await readFound(target.path, MOST_BYTES);
    const source = bytes instanceof Refusal ? undefined : configSourceOf(target.path, bytes);
    if (source && isConfig(source)) loaded.push({ target, ...(await load(target, source, release)) });
  }
  const found = new Map<Target, Reported[]>();
  const included = new Set<string>();
  for (const { target, config, about } of loaded.sort(
    (a, b) => b.config.trees.length - a.config.trees.length,
  )) {
    if (included.has(identityOf(target.path))) continue;
    const diagnostics = [await about(config.main.source)];
    for (const { source } of config.trees.filter(tree => tree !== config.main)) {
      included.add(identityOf(source.path));
      if (source.path.startsWith(target.project.root)) diagnostics.push(await about(source));
    }
    found.set(target, reported(diagnostics.flat(), config, target));
  }
  return found;
}

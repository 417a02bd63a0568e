import type { Files } from '../../base/host';
import { pathFrom } from '../../base/paths';
import { asRefusal, type Diagnostic } from '../../base/problem';
import { quote } from '../../base/wording';
import { lookUp, type Setting } from '../../conf/config';
import type { Analysis } from '../analyse';
import { placesOf } from '../edits';
import { keyOf } from '../schema/keys';
import { finding } from './rule';

/** Where a config's relative paths may start, likeliest first. */
export interface Whereabouts {
  readonly files: Files;
  readonly directories: readonly string[];
}

interface NamedFile {
  readonly setting: Setting;
  /** What must be there, if anything. */
  readonly needed: string | undefined;
  /** Undefined when it is in none of the directories. */
  readonly path: string | undefined;
  readonly kind: string | undefined;
}

/** The paths that keys name, with where each is found. Those that may not be looked at are left out. */
export async function namedFiles(
  { config, uses }: Analysis,
  { files, directories }: Whereabouts,
): Promise<NamedFile[]> {
  const settings = [...uses].flatMap(([name, known]) =>
    [...(config.sections.get(name)?.settings.values() ?? [])].flatMap(setting => {
      const path = known.map(({ role }) => keyOf(role, setting.name.text)?.path).find(Boolean);
      const idle = setting.name.text === 'serial' && lookUp(config, name, 'rand_serial') !== undefined;
      return path && setting.certain && !/^\w\w+:/.test(setting.value.text)
        ? [{ setting, needed: path === 'output' || idle ? undefined : path }]
        : [];
    }),
  );
  const kinds = new Map<string, ReturnType<Files['kind']>>();
  const kindOf = (path: string) => kinds.get(path) ?? kinds.set(path, files.kind(path)).get(path);
  const find = async (entry: (typeof settings)[number]): Promise<NamedFile[]> => {
    for (const path of directories.map(directory => pathFrom(directory, entry.setting.value.text))) {
      const kind = entry.setting.value.text === '' ? undefined : await kindOf(path);
      if (kind) return [{ ...entry, path, kind }];
    }
    return [{ ...entry, path: undefined, kind: undefined }];
  };
  const found = await Promise.all(settings.map(entry => find(entry).catch(asRefusal)));
  return found.flatMap(entry => (Array.isArray(entry) ? entry : []));
}

export async function missingFiles(analysis: Analysis, whereabouts: Whereabouts): Promise<Diagnostic[]> {
  return (await namedFiles(analysis, whereabouts))
    .filter(({ needed, kind }) => needed !== undefined && kind !== needed && kind !== 'stream')
    .flatMap(({ setting, needed = '', kind }) =>
      finding(
        'warning',
        'missing-file',
        placesOf(setting).value,
        `${setting.name.text} names ${quote(setting.value.text)}, which ${kind ? `is not a ${needed}. Correct the path` : 'does not exist. Create it, or correct the path or the working directory'}.`,
      ),
    );
}

import type { Files } from '../../base/host';
import { pathFrom } from '../../base/paths';
import { asRefusal, type Diagnostic, Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import { lookUp, type Setting } from '../../conf/config';
import type { Analysis } from '../analyse';
import { placesOf } from '../edits';
import { keyOf, KEYS } from '../schema/keys';
import { type Role } from '../schema/role';
import { finding, sectionsWith } from './rule';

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

const ROLES_WITH_PATHS = (Object.keys(KEYS) as Role[]).filter(role =>
  Object.values(KEYS[role] ?? {}).some(({ path }) => path),
);

/** The paths that keys name, with where each is found. Those that may not be looked at are left out. */
export async function namedFiles(
  analysis: Analysis,
  { files, directories }: Whereabouts,
  which: 'all' | 'needed' = 'all',
): Promise<NamedFile[]> {
  const found = new Map<Setting, NamedFile>();
  for (const [{ name, settings }, { role }] of sectionsWith(analysis, ...ROLES_WITH_PATHS)) {
    for (const setting of settings.values()) {
      const { text } = setting.value;
      const wanted = keyOf(role, setting.name.text)?.path;
      if (!wanted || !setting.certain || found.has(setting) || /^\w\w+:/.test(text)) continue;
      const idle =
        setting.name.text === 'serial' && lookUp(analysis.config, name, 'rand_serial') !== undefined;
      const needed = wanted === 'output' || idle ? undefined : wanted;
      if (!needed && which === 'needed') continue;
      const place = await locate(text, files, directories).catch(asRefusal);
      if (!(place instanceof Refusal))
        found.set(setting, { setting, needed, path: place?.path, kind: place?.kind });
    }
  }
  return [...found.values()];
}

async function locate(written: string, files: Files, directories: readonly string[]) {
  for (const directory of written === '' ? [] : directories) {
    const path = pathFrom(directory, written);
    const kind = await files.kind(path);
    if (kind) return { path, kind };
  }
  return undefined;
}

export async function missingFiles(analysis: Analysis, whereabouts: Whereabouts): Promise<Diagnostic[]> {
  return (await namedFiles(analysis, whereabouts, 'needed'))
    .filter(({ needed, kind }) => kind !== needed && kind !== 'stream')
    .flatMap(({ setting, needed = '', kind }) =>
      finding(
        'warning',
        'missing-file',
        placesOf(setting).value,
        `${setting.name.text} names ${quote(setting.value.text)}, which ${kind ? `is not a ${needed}. Correct the path` : 'does not exist. Create it, or correct the path or the working directory'}.`,
      ),
    );
}

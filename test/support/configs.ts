import { resolve } from 'node:path';
import { toLatin1 } from '../../core/base/bytes';
import { pathFrom } from '../../core/base/paths';
import { encodeText } from '../../core/base/text';
import { loadConfig } from '../../core/conf/load';
import { readSource } from '../../core/conf/source';
import { analyse } from '../../core/language/analyse';
import { diagnose } from '../../core/language/diagnose';
import { opensslLibrary } from '../../scripts/reference-openssl';
import { Folder } from './folder';

/** How libcrypto reads each file: null when it refuses it. */
export function libcryptoReads(folder, paths, env = {}) {
  const { status, stdout, stderr } = folder.run(
    '/usr/bin/python3',
    [resolve('test/support/libcrypto.py'), opensslLibrary()],
    {
      input: JSON.stringify(paths),
      env,
    },
  );
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

export const loadConfigFile = async (path, host) =>
  loadConfig(await readSource(host.files, pathFrom(host.directory, path)), host);

/** How the engine reads a file, in the same form. */
export async function engineReads(folder, path, environment = {}) {
  const { sections, diagnostics } = await loadConfigFile(path, folder.host({ environment }));
  if (diagnostics.some(({ fatal }) => fatal)) return null;
  const bytes = text => toLatin1(encodeText(text));
  const entries = ({ settings }) => [...settings].map(([key, { value }]) => [bytes(key), bytes(value.text)]);
  return Object.fromEntries([...sections.values()].map(section => [bytes(section.name), entries(section)]));
}

let empty;

/** `text` as the file openssl.cnf of a folder, ready for any feature of the language service. */
export async function openText(
  text,
  folder = (empty ??= new Folder()),
  { environment = {}, declared = {}, release = undefined } = {},
) {
  const host = { ...folder.host({ environment }), declared };
  const analysis = analyse(await loadConfig({ path: folder.at('openssl.cnf'), text }, host), release);
  const whereabouts = { files: host.files, directories: [folder.path] };
  const tree = analysis.config.main;
  const diagnostics = await diagnose(analysis, tree.source, whereabouts);
  return { analysis, tree, whereabouts, surroundings: host, declared: Object.keys(declared), diagnostics };
}

/** The same for a text with "|" at the cursor. */
export async function openAtCursor(marked, ...rest) {
  return [await openText(marked.replace('|', ''), ...rest), marked.indexOf('|')];
}

export function applyEdits(text, edits) {
  return edits
    .toSorted((a, b) => a.location.start - b.location.start)
    .reduceRight(
      (result, { location, text }) => result.slice(0, location.start) + text + result.slice(location.end),
      text,
    );
}

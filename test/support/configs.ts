import { resolve } from 'node:path';
import { toLatin1 } from '../../core/base/bytes';
import { encodeText } from '../../core/base/text';
import { loadConfig, loadConfigFile } from '../../core/conf/load';
import { analyse } from '../../core/language/analyse';
import { Folder } from './folder';

/** How libcrypto reads each file: null when it refuses it. */
export function libcryptoReads(folder, paths, env = {}) {
  const { status, stdout, stderr } = folder.run('/usr/bin/python3', [resolve('test/support/libcrypto.py')], {
    input: JSON.stringify(paths),
    env,
  });
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** How the engine reads a file, in the same form. */
export async function engineReads(folder, path, environment = {}) {
  const { sections, diagnostics } = await loadConfigFile(path, folder.host({ environment }));
  if (diagnostics.some(({ fatal }) => fatal)) return null;
  const bytes = text => toLatin1(encodeText(text));
  const entries = ({ settings }) => [...settings].map(([key, { value }]) => [bytes(key), bytes(value.text)]);
  return Object.fromEntries([...sections.values()].map(section => [bytes(section.name), entries(section)]));
}

let empty;

export async function analyseText(text, folder = (empty ??= new Folder())) {
  return analyse(await loadConfig({ path: folder.at('openssl.cnf'), text }, folder.host()));
}

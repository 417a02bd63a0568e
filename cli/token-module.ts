import { isWithin, resolve } from '../core/base/paths';
import { Refusal } from '../core/base/problem';
import { MODULE_VARIABLE } from '../core/base/tokens';
import { quote } from '../core/base/wording';
import { ask } from './terminal';

/** Where only an installer can have put a library. */
const SYSTEM_FOLDERS =
  process.platform === 'win32'
    ? [process.env.ProgramFiles, `${process.env.SystemRoot ?? 'C:\\Windows'}\\System32`]
    : ['/usr/lib', '/usr/lib64', '/usr/local/lib', '/lib', '/lib64', '/opt/homebrew/lib', '/Library/OpenSC'];

const allowed = new Set<string>();

/** A module that a config names could have come with the config. */
export async function mayLoad(module: string, isTyped: boolean): Promise<void> {
  const isInstalled = SYSTEM_FOLDERS.some(
    folder => folder !== undefined && isWithin(folder, resolve(module)),
  );
  if (isTyped || isInstalled || allowed.has(module)) return;
  const what = `The config names the PKCS#11 module ${quote(module)}, which is a program.`;
  const answer = process.stdin.isTTY ? await ask(`${what} Load it? [y/n]: `) : undefined;
  if (!/^y/i.test(answer ?? ''))
    throw new Refusal(`${what} If you trust it, set ${MODULE_VARIABLE} to that path.`);
  allowed.add(module);
}

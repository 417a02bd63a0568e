import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';

/** Loading bytecode takes time too, so the commands that judge files have theirs apart from OpenSSL's. */
const JUDGING = ['inspect', 'lint', 'expiry'];

/** The bundle of main.ts in `folder`, which is all ASCII, and where its bytecode for this command is kept. */
export function compile(folder: string) {
  const group = JUDGING.includes(process.argv[2] ?? '') ? 'judging' : 'openssl';
  const filename = join(folder, 'cli-main.js');
  // V8 checks its own version, but not the machine that made the bytecode.
  const cache = join(folder, `cli-${group}-${process.version}-${process.platform}-${process.arch}.cache`);
  const script = new Script(`(function (require, module) {${readFileSync(filename).toString('latin1')}\n})`, {
    filename,
    ...(existsSync(cache) && { cachedData: readFileSync(cache) }),
  });
  const run = () =>
    (script.runInThisContext() as (...parameters: unknown[]) => void)(createRequire(filename), {});
  return { script, cache, run };
}

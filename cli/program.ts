import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';

/** The bundle of main.ts in `folder`, which is all ASCII, and where its bytecode is kept. */
export function compile(folder: string) {
  const filename = join(folder, 'cli-main.js');
  // V8 checks its own version, but not the machine that made the bytecode.
  const cache = join(folder, `cli-${process.version}-${process.platform}-${process.arch}.cache`);
  const script = new Script(`(function (require, module) {${readFileSync(filename).toString('latin1')}\n})`, {
    filename,
    ...(existsSync(cache) && { cachedData: readFileSync(cache) }),
  });
  const run = () =>
    (script.runInThisContext() as (...parameters: unknown[]) => void)(createRequire(filename), {});
  return { script, cache, run };
}

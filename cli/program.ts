import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';

interface Chunk {
  readonly script: Script;
  /** Where its bytecode is kept. */
  readonly cache: string;
  readonly module: { exports: unknown };
}

type Wrapped = (require: (name: string) => unknown, module: Chunk['module'], exports: unknown) => void;

/** Scripts run it in loops, and reading bytecode is a quarter of its time. So it has some of its own, with nothing of the other commands'. */
export const LEAN_COMMAND = 'x509';

export const leanCache = (cache: string) => cache.replace(/\.cache$/, '.lean.cache');

/** For a module that is slow to load and that many commands never use. It serves only imports by name. */
function onFirstUse(load: () => object): object {
  let loaded: object | undefined;
  return new Proxy({}, { get: (_, member): unknown => Reflect.get((loaded ??= load()), member) });
}

/** Runs the chunks of main.ts in `folder`, which are all ASCII. It gives those that are loaded, then or later. */
export function runProgram(folder: string): ReadonlyMap<string, Chunk> {
  const chunks = new Map<string, Chunk>();
  const builtIn = createRequire(join(folder, 'cli.js'));
  // V8 checks its own version, but not the machine that made the bytecode.
  const caches = join(folder, `cli-${process.version}-${process.platform}-${process.arch}`);

  function load(name: string): unknown {
    if (name === 'node:crypto') return onFirstUse(() => builtIn(name) as object);
    if (!name.startsWith('./')) return builtIn(name);
    const known = chunks.get(name);
    if (known) return known.module.exports;
    const filename = join(folder, name);
    const cache = join(caches, `${name}.cache`);
    const kept = [...(process.argv[2] === LEAN_COMMAND ? [leanCache(cache)] : []), cache].find(existsSync);
    const text = readFileSync(filename, 'latin1');
    const script = new Script(`(function (require, module, exports) {${text}\n})`, {
      filename,
      ...(kept && { cachedData: readFileSync(kept) }),
    });
    const module = { exports: {} };
    chunks.set(name, { script, cache, module });
    (script.runInThisContext() as Wrapped)(load, module, module.exports);
    return module.exports;
  }

  load('./cli-main.js');
  return chunks;
}

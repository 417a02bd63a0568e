// Runs pkiw with this process's arguments, and adds all that it used to the bytecode that is kept.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { LEAN_COMMAND, leanCache, runProgram } from '../cli/program';

const chunks = runProgram(resolve('dist'));
process.on('exit', () => {
  for (const { script, cache } of chunks.values()) {
    mkdirSync(dirname(cache), { recursive: true });
    const bytecode = script.createCachedData();
    writeFileSync(cache, bytecode);
    if (process.argv[2] === LEAN_COMMAND) writeFileSync(leanCache(cache), bytecode);
  }
});

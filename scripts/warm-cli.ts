// Runs pkiw with this process's arguments, and keeps the bytecode of all that it used.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { compile } from '../cli/program';

const { script, cache, run } = compile(resolve('dist'));
process.on('exit', () => writeFileSync(cache, script.createCachedData()));
run();

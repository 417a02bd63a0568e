import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { measure } from './measure';
import { report, reportGrowth } from './report';

const ROOTS = '/usr/share/ca-certificates/mozilla';

/** Has the extension's worker index a file or a folder, as the editor would, and then ends. */
const INDEXER = `const [, script, path] = process.argv;
const paths = path.endsWith('.pem') ? [path] : fs.readdirSync(path).map(name => path + '/' + name);
const worker = new worker_threads.Worker(script, { execArgv: [] }).on('message', ({ failure }) => process.exit(failure ? 1 : 0));
worker.postMessage({ id: 1, job: 'index', values: [paths.map(path => [path, { path }])] });`;

export const mozillaRoots = () => readdirSync(ROOTS).map(name => readFileSync(join(ROOTS, name), 'utf8'));

/** The roots, over and over. */
function certificates(length: number): string[] {
  const roots = mozillaRoots();
  return Array.from({ length }, (_, place) => roots[place % roots.length] ?? '');
}

export const bundle = (size: number) => certificates(size).join('');

/** Writes `size` certificates as the files of `many/`, and as `many.pem`. */
export function writeMany(folder: string, size: number): void {
  const texts = certificates(size);
  mkdirSync(join(folder, 'many'), { recursive: true });
  for (const [place, text] of texts.entries()) writeFileSync(join(folder, `many/${String(place)}.crt`), text);
  writeFileSync(join(folder, 'many.pem'), texts.join(''));
}

export function catalog(folder: string): void {
  const ours = (path: string) =>
    measure([process.execPath, '-e', INDEXER, resolve('dist/worker.js'), path], folder, 5);
  const theirs = (path: string) => measure(`openssl storeutl -noout -r -certs ${path}`.split(' '), folder, 3);
  writeMany(folder, 1000);
  const few = ours('many');
  writeMany(folder, 10_000);
  const many = ours('many');
  report(
    'Index 10,000 certificates in one file',
    '`openssl storeutl -certs`',
    ours('many.pem'),
    theirs('many.pem'),
  );
  report('Index 10,000 files', '`openssl storeutl -r -certs`', many, theirs('many'));
  reportGrowth('Index files, 1,000 to 10,000', many, few);
}

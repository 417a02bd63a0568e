// What the targets share: the seeds as a folder in memory, and commands that run in it.
import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { asRefusal, Refusal } from '../../core/base/problem';
import { OPERATIONS } from '../../core/operations';
import { parseOptions } from '../../core/operations/options';
import { NOBODY } from '../../core/operations/unattended';
import { Catalog } from '../../core/workspace/catalog';
import { derOf, readSeeds } from './seeds';

export const FILES = readSeeds();
export const NOW = new Date('2030-01-01T00:00:00Z');
export const UNSEEN = /\\u[0-9a-f]{4}|\p{Cc}|\p{Cf}/u;

export const SURROUNDINGS = {
  settings: new Catalog(),
  public: new Catalog(),
  workspace: Catalog.of(
    'seeds',
    ['root.crt', 'issuer.crt', 'issuer.crl'].map((name, index) => ({
      kind: name.endsWith('crl') ? 'crl' : 'certificate',
      index,
      der: derOf(FILES[name]),
      isInside: false,
    })),
  ),
};

/** The seeds and `more` as one folder, in memory, so that no mutated path reaches the disk. */
export function hostWith(more) {
  const contents = new Map(Object.entries({ ...FILES, ...more }));
  const files = {
    read: async path => contents.get(basename(path)),
    kind: async path =>
      contents.has(basename(path)) ? 'file' : /^\/seeds\/?\.?$/.test(path) ? 'folder' : undefined,
    list: async () => ['leaf.crt', 'issuer.crl'],
    realPath: async path => path,
    identity: async path => path,
    stamp: async () => '',
    async *pieces(path) {
      yield contents.get(basename(path)) ?? Buffer.alloc(0);
    },
  };
  const random = length => createHash('shake256', { outputLength: length }).digest();
  return {
    ...NOBODY,
    files,
    directory: '/seeds',
    environment: {},
    now: () => NOW,
    random,
    publicRoots: async () => '',
  };
}

/** Does all that a command would but write. It gives the files, or nothing if the command is refused. */
export async function run(line, files, ...more) {
  const [name, ...words] = [...line.split(' '), ...more];
  const operation = await OPERATIONS[name].load();
  const finish = async () =>
    (await operation.plan(parseOptions(name, operation.options, words), hostWith(files))).finish();
  const result = await finish().catch(asRefusal);
  return result instanceof Refusal ? undefined : result.changes;
}

export const runAll = async (lines, files) => {
  for (const line of lines) await run(line, files);
};
export const named = pattern => Object.keys(FILES).flatMap(name => (pattern.test(name) ? [FILES[name]] : []));
export const texts = (...list) => list.map(text => Buffer.from(text));

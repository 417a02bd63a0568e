// The names that a program may rely on. With a release's built checkout as its argument, it records that release's.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const RELEASED_NAMES = 'fixtures/released/names.txt';

interface Manifest {
  readonly contributes: {
    readonly commands: readonly { readonly command: string }[];
    readonly languages: readonly { readonly id: string }[];
    readonly customEditors: readonly { readonly viewType: string }[];
    readonly configuration: { readonly properties: object };
  };
}

const JSON_RUNS = [
  'inspect rich.crt',
  'inspect rich.crl',
  'inspect chain.pem',
  'inspect leaf.key',
  'lint rich.crt',
];

/** A field's children are fields again, so only the first level of them counts. */
function pathsIn(value: unknown, path: string): string[] {
  if (Array.isArray(value)) return value.flatMap(item => pathsIn(item, `${path}[]`));
  if (typeof value !== 'object' || value === null) return [path.replace(/(\.children\[\])+/, '$1')];
  return Object.entries(value).flatMap(([key, inner]) => pathsIn(inner, `${path}.${key}`));
}

/** Each is a line that starts with its kind. */
export function publicNames(checkout: string, commands?: readonly string[]): string[] {
  const read = (path: string) => readFileSync(join(checkout, path), 'utf8');
  const pkiw = (line: string) =>
    spawnSync(process.execPath, [resolve(checkout, 'dist/cli.js'), ...line.split(' ')], {
      cwd: 'fixtures/seeds',
      encoding: 'utf8',
    }).stdout;
  const all = (text: string, pattern: RegExp) => Array.from(text.matchAll(pattern), ([, name = '']) => name);
  const flagsOf = (command: string) =>
    all(pkiw(`${command} -help`), /^ {2}(-\S+(?:, -\S+)*)/gm).flatMap(spellings => spellings.split(', '));
  const { contributes } = JSON.parse(read('package.json')) as Manifest;
  const listed = all(pkiw('help'), /^ {2}([\w-]+) /gm);
  const names = [
    ...contributes.commands.map(({ command }) => `command ${command}`),
    ...contributes.languages.map(({ id }) => `language ${id}`),
    ...contributes.customEditors.map(({ viewType }) => `editor ${viewType}`),
    ...Object.keys(contributes.configuration.properties).map(name => `setting ${name}`),
    ...all(read('docs/diagnostics.md') + read('docs/lint-rules.md'), /^### (\S+)$/gm).map(
      code => `code ${code}`,
    ),
    ...listed.map(command => `pkiw ${command}`),
    ...(commands ?? listed).flatMap(command => flagsOf(command).map(flag => `flag ${command} ${flag}`)),
    ...JSON_RUNS.flatMap(line =>
      pathsIn(JSON.parse(pkiw(`${line} --json`)), `json ${line.replace(/ .*/, '')} `),
    ),
  ];
  return [...new Set(names)].sort();
}

const [, script, release] = process.argv;
if (script?.endsWith('public-names.ts') && release !== undefined)
  writeFileSync(RELEASED_NAMES, `${publicNames(release).join('\n')}\n`);

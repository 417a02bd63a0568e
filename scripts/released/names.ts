// What a program may rely on in a built checkout. Each is a line that starts with its kind.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

interface Setting {
  readonly type: string;
  readonly default: unknown;
  readonly enum?: readonly string[];
  readonly scope?: string;
}

interface Manifest {
  readonly contributes: {
    readonly commands: readonly { readonly command: string }[];
    readonly languages: readonly { readonly id: string }[];
    readonly customEditors: readonly { readonly viewType: string }[];
    readonly views: Readonly<Record<string, readonly { readonly id: string }[]>>;
    readonly configuration: { readonly properties: Readonly<Record<string, Setting>> };
  };
}

/** In fixtures/seeds. The `kind` of each object counts too. */
const JSON_RUNS = [
  ...'rich.crt rich.crl rich.csr chain.pem leaf.key bundle.p7b status.ors stamp.tsr other.der'
    .split(' ')
    .map(file => `inspect ${file}`),
  'lint rich.crt',
];

export function pkiwOf(checkout: string, cwd: string) {
  const cli = resolve(checkout, 'dist/cli.js');
  const env = { OPENSSL_CONF: '/dev/null' };
  return (line: string) => spawnSync(process.execPath, [cli, ...line.split(' ')], { cwd, env });
}

const all = (text: string, pattern: RegExp) => Array.from(text.matchAll(pattern), ([, name = '']) => name);

/** Each with its type. A field's children are fields again, so only the first level of them counts. */
function fieldsIn(value: unknown, path: string): string[] {
  if (Array.isArray(value)) return value.flatMap(item => fieldsIn(item, `${path}[]`));
  if (typeof value === 'object' && value !== null)
    return Object.entries(value).flatMap(([key, inner]) => fieldsIn(inner, `${path}.${key}`));
  const type = path.endsWith('.kind') ? JSON.stringify(value) : value === null ? 'null' : typeof value;
  return [`${path.replace(/(\.children\[\])+/, '$1')} ${type}`];
}

/** The commands, the editors, the settings with their defaults, the codes, and the fields of JSON. */
export function publicNames(checkout: string): string[] {
  const read = (path: string) => readFileSync(join(checkout, path), 'utf8');
  const pkiw = pkiwOf(checkout, 'fixtures/seeds');
  const { contributes } = JSON.parse(read('package.json')) as Manifest;
  const codes = all(read('docs/diagnostics.md') + read('docs/lint-rules.md'), /^### (\S+)$/gm);
  const names = [
    ...contributes.commands.map(({ command }) => `command ${command}`),
    ...contributes.languages.map(({ id }) => `language ${id}`),
    ...contributes.customEditors.map(({ viewType }) => `editor ${viewType}`),
    ...Object.values(contributes.views).flatMap(views => views.map(({ id }) => `view ${id}`)),
    ...Object.entries(contributes.configuration.properties).flatMap(([name, setting]) => [
      `setting ${name} ${setting.type} ${JSON.stringify(setting.default)} ${setting.scope ?? 'window'}`,
      ...(setting.enum ?? []).map(choice => `choice ${name} ${choice}`),
    ]),
    ...codes.map(code => `code ${code}`),
    ...all(pkiw('help').stdout.toString(), /^ {2}([\w-]+) /gm).map(command => `pkiw ${command}`),
    ...JSON_RUNS.flatMap(line =>
      fieldsIn(JSON.parse(pkiw(`${line} --json`).stdout.toString()), `json ${line.replace(/ .*/, '')} `),
    ),
  ];
  return [...new Set(names)].sort();
}

/** As in "x509 -signkey FILE", with a line for each spelling. */
export function flagsOf(checkout: string, command: string): string[] {
  const help = pkiwOf(checkout, '.')(`${command} -help`).stdout.toString();
  return Array.from(help.matchAll(/^ {2}(-[^\s,]+(?:, -[^\s,]+)*)( \S+)? {2}/gm)).flatMap(
    ([, spellings = '', value = '']) => spellings.split(', ').map(flag => `${command} ${flag}${value}`),
  );
}

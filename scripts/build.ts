// Bundles the extension, the language server, the CLI and the webview into dist/.
import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { build as buildPage } from 'esbuild';
import { build, type CodeSplittingGroup, type InputOptions, type OutputChunk } from 'rolldown';
import {
  INDEXED_NAMES,
  INDEXED_SUFFIXES,
  patternOfNames,
  suffixesOnlyFor,
} from '../core/containers/formats/suffixes';
import { threadGroup } from './chunk-groups';
import { dropUnusedIcons } from './icon-font';
import {
  BROWSER_ENTRIES,
  buildBrowserEntry,
  BUILT_ROOTS,
  ROOTS_NOTICE,
  SEAM_MODULES,
  sharedChunks,
} from './browser-build';
import { notices } from './notices';

/** What the extension starts: itself, its three kinds of thread, and the language server. */
const EXTENSION = {
  extension: 'client/extension.ts',
  worker: 'client/worker/main.ts',
  'form-worker': 'client/worker/form-main.ts',
  'connection-worker': 'client/worker/connection-main.ts',
  server: 'server/main.ts',
};

const CLI = { cli: 'cli/launch.ts', 'cli-main': 'cli/main.ts' };

const JUDGING =
  /core.(checks.(lint|path|ocsp)|inspect|der.schema.(modules|notation)|operations.(keys|shared.signing)|containers.ocsp)/;

/** What most commands need is read from one file, which is faster than from forty. What one that only prints does not need is in a second. */
const COMMON: CodeSplittingGroup[] = [
  { name: 'common', minShareCount: 8, test: path => !JUDGING.test(relative('.', path)) },
  { name: 'judging', minShareCount: 8 },
];

/** The commands whose bytecode is kept. Each adds to that of those before it, so `x509`, which also keeps its own apart, is first. */
const WARMED = [
  'x509 -text -in fixtures/seeds/rich.crt',
  'inspect fixtures/seeds/rich.crt',
  'inspect --json --passin pass:secret --find 1 fixtures/seeds/rich.crl fixtures/seeds/store.jks fixtures/seeds/leaf.p12',
  'inspect fixtures/seeds/rich.crl fixtures/seeds/chain.pem',
  'lint fixtures/demo/openssl.cnf',
];

const debug = process.argv.includes('--debug');

/** Code that several programs need is in a chunk that they share, and so is what each `import()` loads. */
async function buildPrograms(
  input: Record<string, string>,
  prefix: string,
  { groups, ...options }: InputOptions & { groups: CodeSplittingGroup[] },
): Promise<OutputChunk[]> {
  const { output } = await build({
    input,
    ...options,
    platform: 'node',
    external: ['vscode'],
    // Some packages' `main` is a UMD file, whose own `require` calls no bundler can follow.
    resolve: { mainFields: ['module', 'main'] },
    checks: { ineffectiveDynamicImport: false },
    transform: {
      target: 'node20',
      define: {
        BUILT_NAMES: JSON.stringify(INDEXED_NAMES.join(',')),
        BUILT_ROOTS,
        NAMES_PATTERN: JSON.stringify(patternOfNames(INDEXED_NAMES)),
        BUILT_SUFFIXES: JSON.stringify(INDEXED_SUFFIXES.join('|')),
        REQUEST_SUFFIXES: JSON.stringify(suffixesOnlyFor('request').join('|')),
      },
    },
    output: {
      dir: 'dist',
      format: 'cjs',
      dynamicImportInCjs: false,
      codeSplitting: { groups },
      chunkFileNames: `${prefix}-[name]-[hash].js`,
      minify: !debug,
      sourcemap: debug,
      comments: { legal: false },
    },
  });
  return output.filter(chunk => chunk.type === 'chunk');
}

async function buildWebview(): Promise<string[]> {
  const { metafile } = await buildPage({
    entryPoints: ['client/webview/main.tsx'],
    outdir: 'dist/webview',
    bundle: true,
    minify: !debug,
    sourcemap: debug,
    metafile: true,
    legalComments: 'none',
    target: 'chrome120',
    loader: { '.ttf': 'dataurl' },
  });
  await dropUnusedIcons('dist/webview/main.js', 'dist/webview/main.css');
  return Object.keys(metafile.inputs);
}

function finishCli(): void {
  // ASCII is read several times as fast.
  const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  for (const path of readdirSync('dist').flatMap(name => (/^cli-.*\.js$/.test(name) ? `dist/${name}` : [])))
    writeFileSync(path, readFileSync(path, 'utf8').replace(/[\x80-\uffff]/g, escaped));
  chmodSync('dist/cli.js', 0o755);
  for (const command of WARMED)
    execFileSync(process.execPath, `--import=tsx scripts/warm-cli.ts ${command}`.split(' '));
}

async function main(): Promise<void> {
  rmSync('dist', { recursive: true, force: true });
  const [extension, cli, webview] = await Promise.all([
    buildPrograms({ ...EXTENSION, ...BROWSER_ENTRIES }, 'lib', {
      plugins: [sharedChunks],
      preserveEntrySignatures: 'allow-extension',
      groups: [threadGroup(SEAM_MODULES)],
    }),
    buildPrograms(CLI, 'cli', { groups: COMMON }),
    buildWebview(),
  ]);
  await buildBrowserEntry(extension, !debug);
  finishCli();
  const inputs = [...extension, ...cli].flatMap(chunk => chunk.moduleIds.map(path => relative('.', path)));
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', notices([...inputs, ...webview], ROOTS_NOTICE));
}

void main();

// Bundles the extension, the language server, the CLI and the webview into dist/.
import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build, type BuildOptions, type Metafile, type Plugin } from 'esbuild';
import {
  INDEXED_NAMES,
  INDEXED_SUFFIXES,
  patternOfNames,
  suffixesOnlyFor,
} from '../core/containers/formats/suffixes';

const PROGRAMS = {
  extension: 'client/extension.ts',
  engine: 'client/engine.ts',
  'side-bar': 'client/views/side-bar.ts',
  forms: 'client/forms.ts',
  'form-worker': 'client/worker/form-main.ts',
  viewing: 'client/viewing.ts',
  'workspace-index': 'client/workspace-index.ts',
  worker: 'client/worker/main.ts',
  'language-client': 'client/language-client.ts',
  server: 'server/main.ts',
  cli: 'cli/launch.ts',
  'cli-main': 'cli/main.ts',
};

/** What most runs never need. Each is a bundle of its own, so that its code is not even parsed until then. */
const LIBRARIES = {
  'lib-forge': 'core/crypto/forge.ts',
  'lib-block': 'core/crypto/block/index.ts',
  'lib-aes': 'core/crypto/block/aes.ts',
  'lib-weierstrass': '@noble/curves/abstract/weierstrass.js',
  'lib-modular': '@noble/curves/abstract/modular.js',
  'lib-ed25519': '@noble/curves/ed25519.js',
  'lib-ed448': '@noble/curves/ed448.js',
  'lib-ml-dsa': '@noble/post-quantum/ml-dsa.js',
  'lib-ml-kem': '@noble/post-quantum/ml-kem.js',
  'lib-slh-dsa': '@noble/post-quantum/slh-dsa.js',
  'lib-pbkdf2': '@noble/hashes/pbkdf2.js',
  'lib-suffixes': 'core/checks/lint/public-suffixes.ts',
  'lib-patterns': 'core/workspace/patterns.ts',
  'lib-ssh': 'core/crypto/ssh-ciphers.ts',
  'lib-servers': 'core/workspace/servers/read.ts',
  'lib-yaml': 'yaml',
  'lib-scrypt': '@noble/hashes/scrypt.js',
};

const NODE_BUNDLES = { ...PROGRAMS, ...LIBRARIES };

/** `import()` of another bundle's entry loads that bundle, instead of copying it in. */
const separateBundles: Plugin = {
  name: 'separate-bundles',
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ kind, path, resolveDir }) => {
      const targets = ['.ts', '/index.ts'].map(ending => resolve(resolveDir, path) + ending);
      const [name] =
        Object.entries(NODE_BUNDLES).find(
          ([, entry]) => entry === path || targets.includes(resolve(entry)),
        ) ?? [];
      return kind === 'dynamic-import' && name ? { path: `./${name}.js`, external: true } : undefined;
    });
  },
};

const debug = process.argv.includes('--debug');
const common = {
  bundle: true,
  minify: !debug,
  sourcemap: debug,
  metafile: true,
  legalComments: 'none',
} satisfies BuildOptions;

/** The licences of the packages that ended up in the bundles. */
function notices(metafiles: readonly Metafile[]): string {
  const inputs = metafiles.flatMap(metafile => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap(path => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...folders]
    .sort()
    .map(folder => {
      const { name, version, license } = JSON.parse(
        readFileSync(join(folder, 'package.json'), 'utf8'),
      ) as Record<string, string>;
      const files = readdirSync(folder);
      const texts = files
        .filter(file => /^licen[sc]e/i.test(file))
        .map(file => readFileSync(join(folder, file), 'utf8'));
      // Some packages keep their licence at the end of the README.
      const readme = () =>
        /^#+ licen[sc]e[^]*/im.exec(readFileSync(join(folder, 'README.md'), 'utf8'))?.[0] ?? '';
      return `${[name, version, `(${license ?? ''})`].join(' ')}\n\n${texts.join('\n') || readme()}`;
    })
    .join(`\n${'='.repeat(80)}\n\n`);
}

function finishCli(): void {
  // esbuild leaves regular expressions as they are written, and ASCII is read several times as fast.
  const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(
    'dist/cli-main.js',
    readFileSync('dist/cli-main.js', 'utf8').replace(/[\x80-\uffff]/g, escaped),
  );
  chmodSync('dist/cli.js', 0o755);
  for (const command of ['x509 -text -in', 'inspect'])
    execFileSync(
      process.execPath,
      `--import=tsx scripts/warm-cli.ts ${command} fixtures/seeds/rich.crt`.split(' '),
    );
}

async function main(): Promise<void> {
  rmSync('dist', { recursive: true, force: true });
  const results = await Promise.all([
    build({
      ...common,
      entryPoints: NODE_BUNDLES,
      outdir: 'dist',
      platform: 'node',
      target: 'node20',
      external: ['vscode'],
      define: {
        BUILT_SUFFIXES: JSON.stringify(INDEXED_SUFFIXES.join('|')),
        BUILT_NAMES: JSON.stringify(INDEXED_NAMES.join(',')),
        NAMES_PATTERN: JSON.stringify(patternOfNames(INDEXED_NAMES)),
        REQUEST_SUFFIXES: JSON.stringify(suffixesOnlyFor('request').join('|')),
      },
      supported: { 'dynamic-import': false },
      plugins: [separateBundles],
    }),
    build({
      ...common,
      entryPoints: ['client/webview/main.tsx'],
      outdir: 'dist/webview',
      target: 'chrome120',
      loader: { '.ttf': 'dataurl' },
    }),
  ]);
  finishCli();
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', notices(results.map(({ metafile }) => metafile)));
}

void main();

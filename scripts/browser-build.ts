// Node and a browser share the extension's chunks, so that the .vsix holds the engine once. Each seam in package.json's
// `imports` is built twice, as an entry for each. Chunks require Node's, and client/browser/loader.ts gives them the browser's.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { rootCertificates } from 'node:tls';
import { build } from 'esbuild';
import type { OutputChunk, Plugin } from 'rolldown';

const { imports } = JSON.parse(readFileSync('package.json', 'utf8')) as {
  imports: Record<string, { browser: string; default: string }>;
};

const SEAMS = Object.entries(imports).map(([name, modules]) => ({ name: name.slice(1), ...modules }));

export const SEAM_MODULES = SEAMS.flatMap(seam => [seam.default, seam.browser]);

/** What a browser starts. */
const STARTED = ['extension.js', 'worker.js', 'form-worker.js', 'browser-server.js'];

export const BROWSER_ENTRIES = Object.fromEntries([
  ['browser-server', 'server/browser-main.ts'] as const,
  ...SEAMS.flatMap(seam => [
    [`node-${seam.name}`, seam.default] as const,
    [`browser-${seam.name}`, seam.browser] as const,
  ]),
]);

export const BUILT_ROOTS = JSON.stringify(rootCertificates.join('\n'));

export const ROOTS_NOTICE = `Mozilla's root certificates, as Node.js ${process.versions.node} has them (MPL-2.0)

The list is subject to the Mozilla Public License 2.0, which is at https://mozilla.org/MPL/2.0/.
Its source is lib/ckfw/builtins/certdata.txt in Mozilla's Network Security Services.
`;

/** What `import()` becomes. */
const LATE_REQUIRE =
  /Promise\.resolve\(\)(?=\.then\(\(\) ?=> ?[^;{}()]*(?:\([^;{}()]*)?require\((["'`]\.\/[^"'`]+["'`])\))/g;

const NOTHING = 'empty-module.cjs';

export const sharedChunks: Plugin = {
  name: 'shared-chunks',
  resolveId: {
    filter: { id: /^#|^vscode-[\w-]+\/browser$|^(yaml|crypto)$/ },
    handler(id, importer = '') {
      if (id in imports) return { id: `./node-${id.slice(1)}.js`, external: 'absolute' };
      if (id.startsWith('#')) return null;
      // bcrypt-pbkdf takes only SHA-512 from tweetnacl, which looks for Node's randomness.
      if (id === 'crypto') return importer.includes('tweetnacl') ? NOTHING : null;
      // These are given only to a build that is for a browser alone. YAML's runs on Node too.
      const main = createRequire(importer).resolve(id.replace('/browser', ''));
      return join(dirname(main), id === 'yaml' ? '../browser/index.js' : '../browser/main.js');
    },
  },
  load: { filter: { id: new RegExp(NOTHING) }, handler: () => 'module.exports = {};' },
  generateBundle(_, bundle) {
    for (const chunk of Object.values(bundle))
      if (chunk.type === 'chunk') chunk.code = chunk.code.replace(LATE_REQUIRE, '(require.fetch?.($1)??$&)');
  },
};

const fileOf = (name: string) => name.replace('./', '');

/** For each chunk that a browser may load, those that it requires at once. It fails if any of them needs Node. */
function needsInBrowser(chunks: readonly OutputChunk[], seams: Readonly<Record<string, string>>) {
  const needs: Record<string, string[]> = {};
  const reached = new Map(STARTED.map(name => [name, name]));
  for (const [name, route] of reached) {
    const chunk = chunks.find(({ fileName }) => fileName === name);
    if (!chunk) throw new Error(`A browser has no ${name}, so put it behind a seam: ${route}`);
    const own = chunk.moduleIds.map(id => relative('.', id).replaceAll('\\', '/'));
    const forNode = own.find(path => /^(core|client)\/node\//.test(path));
    if (forNode) throw new Error(`${forNode} would reach a browser, so put it behind a seam: ${route}`);
    const atOnce = chunk.imports.map(fileOf).filter(other => other !== 'vscode');
    const late = [...chunk.code.matchAll(/require\.fetch\?\.\(.([^"'`]+)/g)].map(([, other = '']) =>
      fileOf(other),
    );
    const unknown = chunk.dynamicImports
      .map(fileOf)
      .find(other => ![name, ...late, ...atOnce].includes(other));
    if (unknown) throw new Error(`A browser would not fetch ${unknown} for ${name}.`);
    needs[name] = atOnce;
    const sources = own.filter(path => !path.includes('node_modules')).slice(-3);
    for (const other of [...atOnce, ...late].map(file => seams[file] ?? file))
      if (!reached.has(other)) reached.set(other, `${route} (${sources.join(', ')}) > ${other}`);
  }
  return needs;
}

function requireSameExports(chunks: readonly OutputChunk[], seams: Readonly<Record<string, string>>): void {
  const exportsOf = (name: string) => chunks.find(({ fileName }) => fileName === name)?.exports ?? [];
  for (const [ofNode, ofBrowser] of Object.entries(seams)) {
    // Other names are those that the bundler gave to what chunks share.
    const lacking = exportsOf(ofNode).find(name => name.length > 2 && !exportsOf(ofBrowser).includes(name));
    if (lacking) throw new Error(`${ofBrowser} lacks ${lacking}, which ${ofNode} exports.`);
  }
}

/** Writes dist/browser.js, once the chunks and the webview are built. */
export async function buildBrowserEntry(chunks: readonly OutputChunk[], minify: boolean): Promise<void> {
  const seams = Object.fromEntries(SEAMS.map(({ name }) => [`node-${name}.js`, `browser-${name}.js`]));
  requireSameExports(chunks, seams);
  const pageFiles = readdirSync('dist/webview').filter(name => /\.(js|css)$/.test(name));
  const texts = { 'browser-shell.js': pageFiles.map(name => `webview/${name}`) };
  const map = JSON.stringify({ needs: needsInBrowser(chunks, seams), seams, texts });
  // For the tests, which start a worker without VS Code.
  writeFileSync('dist/browser-chunks.json', map);
  const common = { bundle: true, minify, target: 'es2022' };
  const worker = await build({ ...common, entryPoints: ['client/browser/worker.ts'], write: false });
  await build({
    ...common,
    entryPoints: ['client/browser/main.ts'],
    outfile: 'dist/browser.js',
    format: 'cjs',
    external: ['vscode'],
    define: {
      BUILT_CHUNKS: map,
      BUILT_WORKER: JSON.stringify(worker.outputFiles[0]?.text),
    },
  });
}

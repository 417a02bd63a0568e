import { resolve } from 'node:path';
import { buildSync } from 'esbuild';

/** Bundles the tests that run inside VS Code's extension host, and gives the bundle's path. */
export function buildHostSuite(name = 'suite'): string {
  const outfile = resolve(`.vscode-test/host-${name}.js`);
  buildSync({
    entryPoints: [`test/host/${name}.ts`],
    outfile,
    bundle: true,
    platform: 'node',
    external: ['vscode'],
  });
  return outfile;
}

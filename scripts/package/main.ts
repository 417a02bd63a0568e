// Makes the extension's .vsix and pkiw's npm tarball from dist/. docs/publishing.md says what is then done with them.
import { execSync } from 'node:child_process';
import { copyFileSync, cpSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { packagedReadme } from './readme';
import { type Addresses, addressesOf, type Repository } from './repository';

const VSIX = 'pki-workbench.vsix';
const TARBALL = 'pki-workbench.tgz';
const LARGEST_VSIX = 2_000_000;

/** What the two packages are made of. .vscodeignore and .npmignore choose among these. */
const SOURCES = ['dist', 'media', 'syntaxes', 'LICENSE', '.vscodeignore', '.npmignore'];
const FIELDS_FOR_NPM = 'name version description license author keywords repository homepage bugs bin'.split(
  ' ',
);

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly engines: { readonly node: string };
  readonly repository?: Repository;
}

const writeManifest = (folder: string, manifest: object) =>
  writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest, undefined, 2)}\n`);

async function makeVsix(folder: string, manifest: Manifest): Promise<void> {
  writeManifest(folder, manifest);
  await createVSIX({
    cwd: folder,
    packagePath: resolve(VSIX),
    dependencies: false,
    // vsce would stop to ask. `verdictOn` says it instead.
    allowMissingRepository: manifest.repository === undefined,
    // "PKCS #12" is no issue.
    gitHubIssueLinking: false,
    gitLabIssueLinking: false,
  });
  const { size } = statSync(VSIX);
  if (size < LARGEST_VSIX) return;
  rmSync(VSIX);
  throw new Error(
    `${VSIX} has ${String(size)} bytes, and must stay under 2 MB. See what has grown in dist/.`,
  );
}

function makeTarball(folder: string, manifest: Manifest): void {
  const fields = Object.entries(manifest).filter(([name]) => FIELDS_FOR_NPM.includes(name));
  writeManifest(folder, { ...Object.fromEntries(fields), engines: { node: manifest.engines.node } });
  const name = execSync('npm pack --silent --offline --no-update-notifier', {
    cwd: folder,
    encoding: 'utf8',
  }).trim();
  copyFileSync(join(folder, name), TARBALL);
}

function verdictOn(addresses: Addresses | undefined): string {
  if (!addresses)
    return `${VSIX} and ${TARBALL} can be installed, but are NOT FIT TO PUBLISH. package.json has no "repository", so their README has no pictures and no links to the manual. See docs/publishing.md.`;
  const made = `${VSIX} and ${TARBALL} link to ${addresses.home}.`;
  return addresses.isGuessed
    ? `${made} That host was taken to be like GitHub. Before you publish, check that ${addresses.pages}README.md is a page and ${addresses.raw}media/icon.png a picture. If not, see docs/publishing.md.`
    : made;
}

async function main(): Promise<void> {
  for (const stale of [VSIX, TARBALL]) rmSync(stale, { force: true });
  const written = JSON.parse(readFileSync('package.json', 'utf8')) as Manifest;
  const addresses = written.repository === undefined ? undefined : addressesOf(written.repository);
  const readme = packagedReadme(readFileSync('README.md', 'utf8'), addresses);
  // The stores make links of these two as they stand.
  const manifest = addresses
    ? { homepage: addresses.home, ...written, repository: { type: 'git', url: addresses.home } }
    : written;
  const folder = mkdtempSync(join(tmpdir(), 'pki-package-'));
  try {
    // Bytecode suits only this machine's Node, and holds this folder's path.
    const filter = (path: string) => !path.endsWith('.cache');
    for (const name of SOURCES) cpSync(name, join(folder, name), { recursive: true, filter });
    writeFileSync(join(folder, 'README.md'), readme);
    await makeVsix(folder, manifest);
    makeTarball(folder, manifest);
  } finally {
    rmSync(folder, { recursive: true });
  }
  console.log(`\n${verdictOn(addresses)}`);
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});

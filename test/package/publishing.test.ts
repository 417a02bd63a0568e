import { randomBytes } from 'node:crypto';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { packagedReadme } from '../../scripts/package/readme';
import { addressesOf } from '../../scripts/package/repository';
import { Folder } from '../support/folder';
import { run } from '../support/tutorial';

const README = readFileSync('README.md', 'utf8');
const targetsIn = markdown => [...markdown.matchAll(/\]\(([^\s)]+)/g)].map(([, target]) => target);
const isLocal = target => !/^(https:|#)/.test(target);

test.each([
  ['https://github.com/example/pki', 'https://github.com/example/pki/', 'blob/HEAD/', 'raw/HEAD/'],
  ['example/pki', 'https://github.com/example/pki/', 'blob/HEAD/', 'raw/HEAD/'],
  ['git@github.com:example/pki.git', 'https://github.com/example/pki/', 'blob/HEAD/', 'raw/HEAD/'],
  [
    { url: 'git+https://github.com/example/pki.git', directory: 'a/b' },
    'https://github.com/example/pki/',
    'blob/HEAD/a/b/',
    'raw/HEAD/a/b/',
  ],
  ['gitlab:example/group/pki', 'https://gitlab.com/example/group/pki/', '-/blob/HEAD/', '-/raw/HEAD/'],
  [
    'git+ssh://git@gitlab.example.com:2222/a/pki.git',
    'https://gitlab.example.com/a/pki/',
    '-/blob/HEAD/',
    '-/raw/HEAD/',
  ],
  [
    'https://someone:secret@bitbucket.org/example/pki/',
    'https://bitbucket.org/example/pki/',
    'src/HEAD/',
    'raw/HEAD/',
  ],
  [
    {
      url: 'https://example.com/pki',
      pages: 'https://example.com/pki/tree',
      raw: 'https://example.com/pki/plain/',
    },
    'https://example.com/pki/',
    'tree/',
    'plain/',
  ],
])('the repository %j has its files under %s', (repository, home, pages, raw) => {
  expect(addressesOf(repository)).toEqual({
    home: home.slice(0, -1),
    pages: home + pages,
    raw: home + raw,
    isGuessed: false,
  });
});

test.each(['', 'pki', 'http://example.com/pki', 'file:///pki'])(
  'the repository %j is refused',
  repository => {
    expect(() => addressesOf(repository)).toThrow('Give the https:// address');
  },
);

const EXAMPLE = addressesOf('https://example.com/pki');

test('a picture in a link is rewritten, and code and whole addresses are not', () => {
  const kept = '`a[0](b)` [c](https://example.org/) [d](#e)\n\n```\n[f](g)\n```\n';
  const markdown = `[![icon](./media/icon.png "Icon")](docs/testing.md#fuzzing) [\`x\`](LICENSE) ${kept}`;
  expect(packagedReadme(markdown, EXAMPLE)).toBe(
    `[![icon](${EXAMPLE.raw}media/icon.png "Icon")](${EXAMPLE.pages}docs/testing.md#fuzzing) [\`x\`](${EXAMPLE.pages}LICENSE) ${kept}`,
  );
  expect(packagedReadme(markdown, undefined)).toContain(` \`x\` ${kept}`);
});

test.each([
  '[a](docs/none.md)',
  '[a](docs/testing.md#none)',
  '[a]: docs/cli.md',
  '<img src="media/icon.png">',
])('%s stops the packaging', markdown =>
  expect(() => packagedReadme(markdown, EXAMPLE)).toThrow('README.md'),
);

/** Packages a copy of the project, with one file in place of the build. */
function packaged(fields, code = '') {
  const manifest = { ...JSON.parse(readFileSync('package.json', 'utf8')), repository: undefined, ...fields };
  const entries = [manifest.main, manifest.browser ?? manifest.main, manifest.bin.pkiw];
  const folder = new Folder({
    'package.json': JSON.stringify(manifest),
    ...Object.fromEntries(entries.map(path => [path, ''])),
    'dist/lib-all.js': code,
  });
  for (const name of ['README.md', 'LICENSE', '.vscodeignore', '.npmignore', 'docs', 'media', 'syntaxes'])
    cpSync(name, folder.at(name), { recursive: true });
  const script = [resolve('node_modules/tsx/dist/cli.mjs'), resolve('scripts/package/main.ts')];
  return { folder, ...folder.run(process.execPath, script, { env: { HOME: folder.path } }) };
}

function readmesIn(folder) {
  run(folder.path, 'python3', '-m', 'zipfile', '-e', 'pki-workbench.vsix', 'vsix');
  run(folder.path, 'tar', '-xzf', 'pki-workbench.tgz');
  return ['vsix/extension/readme.md', 'package/README.md'].map(folder.text);
}

test('with a repository, each link and picture of both packages leads to a file in it', () => {
  const { folder, status, stdout, stderr } = packaged({ repository: 'git+https://example.com/pki.git' });
  expect(status, stderr).toBe(0);
  expect(stdout).toContain('taken to be like GitHub');
  const expected = targetsIn(README).map(target =>
    isLocal(target)
      ? `https://example.com/pki/${target.endsWith('.png') ? 'raw' : 'blob'}/HEAD/${target}`
      : target,
  );
  expect(expected).toContain('https://example.com/pki/blob/HEAD/docs/publishing.md');
  expect(readmesIn(folder).map(targetsIn)).toEqual([expected, expected]);
  expect(folder.text('vsix/extension.vsixmanifest')).toContain(
    'Links.Source" Value="https://example.com/pki"',
  );
});

test('with none, the packages have no link that leads nowhere, and are said to be unfit to publish', () => {
  const { folder, status, stdout, stderr } = packaged({});
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/NOT FIT TO PUBLISH.*"repository"/);
  const expected = targetsIn(README).filter(target => !isLocal(target));
  expect(readmesIn(folder).map(targetsIn)).toEqual([expected, expected]);
});

test('a .vsix of over 2 MB is not made', () => {
  const { folder, status, stderr } = packaged(
    {},
    randomBytes(2_100_000).toString('base64').replace(/.{60}/g, '//$&\n'),
  );
  expect([status, existsSync(folder.at('pki-workbench.vsix'))]).toEqual([1, false]);
  expect(stderr).toContain('must stay under 2 MB');
});

import { readdirSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { followTutorial, install, run } from '../support/tutorial';

test('the tutorial works with openssl', () => void followTutorial('openssl'));

test('the tutorial works with the pkiw of the npm tarball, and what it makes lints clean', () => {
  const names = run('.', 'tar', '-tzf', 'pki-workbench.tgz').trim().split('\n');
  expect(names.filter(name => !/^package\/dist\/cli[^/]*\.js$/.test(name)).sort()).toEqual(
    ['LICENSE', 'README.md', 'dist/THIRD-PARTY-NOTICES.txt', 'package.json'].map(name => `package/${name}`),
  );
  const folder = followTutorial(install(resolve('pki-workbench.tgz')));
  const said = folder.pkiw('lint openssl.cnf ca.crt localhost.crt ca.crl').stdout;
  // The tutorial ends by revoking it.
  expect(said.match(/.*(error|warning).*/g)).toEqual([expect.stringMatching(/^localhost.crt.*\[revoked\]$/)]);
});

test('the .vsix holds only what the extension needs, in under 2 MB', () => {
  const names = run('.', 'python3', '-m', 'zipfile', '-l', 'pki-workbench.vsix').match(/^extension\/\S+/gm);
  const wanted =
    /^extension\/(dist\/(?!cli)(.*\.(js|css)|THIRD-PARTY-NOTICES\.txt)|syntaxes\/.*\.json|media\/.*|package\.json|readme\.md|LICENSE\.txt)$/i;
  expect(names.filter(name => !wanted.test(name))).toEqual([]);
  expect(names).toEqual(
    expect.arrayContaining([
      'extension/LICENSE.txt',
      'extension/media/icon.png',
      'extension/dist/THIRD-PARTY-NOTICES.txt',
    ]),
  );
  const bundles = readdirSync('dist').filter(name => /^(?!cli).*\.js$/.test(name));
  expect(bundles.filter(name => !names.includes(`extension/dist/${name}`))).toEqual([]);
  expect(statSync('pki-workbench.vsix').size).toBeLessThan(2_000_000);
});

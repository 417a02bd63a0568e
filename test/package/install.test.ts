import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Folder } from '../support/folder';

const TUTORIAL = readFileSync('docs/tutorial.md', 'utf8');
const blocks = language =>
  [...TUTORIAL.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, text]) => text);
// As a user's own shell has it: what `npm test` sets would steer the npm inside.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_|^NODE_ENV$/.test(name)),
);
const run = (cwd, program, ...words) =>
  execFileSync(program, words, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

/** The tutorial's comments are what its commands print. */
function followTutorial(program) {
  const folder = new Folder({ 'openssl.cnf': blocks('ini')[0] });
  const script = blocks('sh').join('');
  const { status, stdout } = folder.run('sh', ['-ec', `exec 2>&1; pkiw() { '${program}' "$@"; }\n${script}`]);
  expect(status, stdout).toBe(0);
  for (const [, line] of script.matchAll(/^# (.*)/gm)) expect(stdout).toContain(line);
  expect(folder.openssl('verify -x509_strict -CAfile ca.crt localhost.crt')).toContain('OK');
  return folder;
}

function install(source) {
  const { path } = new Folder();
  run(path, 'npm', 'install', '--prefix', path, '--prefer-offline', '--no-audit', source);
  return `${path}/node_modules/.bin/pkiw`;
}

test('the tutorial works with openssl', () => void followTutorial('openssl'));

test("the tutorial works with the pkiw of npm pack's tarball, and what it makes lints clean", () => {
  const { path } = new Folder();
  // The build is there already, and other tests are using it.
  const [{ filename, files }] = JSON.parse(
    run('.', 'npm', 'pack', '--json', '--ignore-scripts', '--pack-destination', path),
  );
  expect(files.map(file => file.path).filter(name => !/^dist\/(cli|lib-|server|THIRD)/.test(name))).toEqual([
    'LICENSE',
    'README.md',
    'package.json',
  ]);
  const folder = followTutorial(install(`${path}/${filename}`));
  expect(folder.pkiw('lint openssl.cnf ca.crt localhost.crt ca.crl').stdout).not.toMatch(/error|warning/);
});

test('and with a pkiw from a git URL', () => {
  const { path } = new Folder();
  const names = run('.', 'git', 'ls-files', '--cached', '--others', '--exclude-standard').trim().split('\n');
  for (const name of names) if (statSync(name, { throwIfNoEntry: false })) cpSync(name, `${path}/${name}`);
  for (const line of ['init', 'add .', '-c user.name=test -c user.email=test@example.com commit -m all'])
    run(path, 'git', ...line.split(' '));
  followTutorial(install(`git+file://${path}`));
});

test('the .vsix holds only what the extension needs, in under 2 MB', () => {
  const names = run('.', 'python3', '-m', 'zipfile', '-l', 'pki-workbench.vsix').match(/^extension\/\S+/gm);
  const wanted =
    /^extension\/(dist\/(?!cli)(.*\.(js|css)|THIRD-PARTY-NOTICES\.txt)|syntaxes\/.*\.json|media\/.*|package\.json|readme\.md|LICENSE\.txt)$/i;
  expect(names.filter(name => !wanted.test(name))).toEqual([]);
  expect(names).toEqual(
    expect.arrayContaining(['extension/media/icon.png', 'extension/dist/THIRD-PARTY-NOTICES.txt']),
  );
  expect(statSync('pki-workbench.vsix').size).toBeLessThan(2_000_000);
});

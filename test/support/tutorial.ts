import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { Folder } from './folder';

const TUTORIAL = readFileSync('docs/tutorial.md', 'utf8');
const blocks = language =>
  [...TUTORIAL.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, text]) => text);
// As a user's own shell has it: what `npm test` sets would steer the npm inside.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_|^NODE_ENV$/.test(name)),
);
export const run = (cwd, program, ...words) =>
  execFileSync(program, words, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

/** The tutorial's comments are what its commands print. */
export function followTutorial(program) {
  const folder = new Folder({ 'openssl.cnf': blocks('ini')[0] });
  const script = blocks('sh').join('');
  const { status, stdout } = folder.run('sh', ['-ec', `exec 2>&1; pkiw() { '${program}' "$@"; }\n${script}`]);
  expect(status, stdout).toBe(0);
  for (const [, line] of script.matchAll(/^# (.*)/gm)) expect(stdout).toContain(line);
  expect(folder.openssl('verify -x509_strict -CAfile ca.crt localhost.crt')).toContain('OK');
  return folder;
}

export function install(source) {
  const { path } = new Folder();
  run(path, 'npm', 'install', '--prefix', path, '--prefer-offline', '--no-audit', source);
  return `${path}/node_modules/.bin/pkiw`;
}

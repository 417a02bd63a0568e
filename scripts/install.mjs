// Installs the npm packages unless they match the lock file. Plain JavaScript, as it runs before any are there.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const STAMP = 'node_modules/.installed-lock';
const wanted = createHash('sha256').update(readFileSync('package-lock.json')).digest('hex');

if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== wanted) {
  console.log('Installing the npm packages. This takes a minute or more, once.');
  execSync('npm ci --include=dev', { stdio: 'inherit' });
  writeFileSync(STAMP, wanted);
}

// Node 24 holds OpenSSL 3.5, against which the tests check ML-DSA.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const PACKAGE = `node-${process.platform}-${process.arch}`;
const FOLDER = resolve('.vscode-test/later-node');

export function laterNode(): string {
  return join(FOLDER, 'node_modules', PACKAGE, 'bin/node');
}

export function installLaterNode(): void {
  if (existsSync(laterNode())) return;
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(join(FOLDER, 'package.json'), '{ "private": true }\n');
  execSync(`npm install --ignore-scripts --no-bin-links --loglevel=error ${PACKAGE}@24.23.0`, {
    cwd: FOLDER,
    stdio: 'inherit',
  });
}

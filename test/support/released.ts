import { cpSync, readFileSync } from 'node:fs';
import { Folder } from './folder';

export const recorded = name => readFileSync(`fixtures/released/${name}`, 'utf8');
export const recordedLines = name => recorded(name).trim().split('\n');

/** A copy of the folder in which the last release made two CAs and a server's certificate. */
export function releasedWorkspace() {
  const folder = new Folder();
  cpSync('fixtures/released/workspace', folder.path, { recursive: true });
  return folder;
}

// Rewrites what is made from tables: some pages of docs/, and the suffixes in package.json.
import { readFileSync, writeFileSync } from 'node:fs';
import { withoutDiskCommands, withSuffixes } from './manifest';
import { referencePages } from './reference';

writeFileSync('package.json', withoutDiskCommands(withSuffixes(readFileSync('package.json', 'utf8'))));
void referencePages().then(pages => {
  for (const [path, text] of pages) writeFileSync(path, text);
});

// Rewrites the pages of docs/ that are made from tables.
import { writeFileSync } from 'node:fs';
import { referencePages } from './reference';

void referencePages().then(pages => {
  for (const [path, text] of pages) writeFileSync(path, text);
});

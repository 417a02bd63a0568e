// Rewrites the pages of docs/ that are made from tables.
import { writeFileSync } from 'node:fs';
import { REFERENCE, referenceOf } from './reference';

void referenceOf().then(text => writeFileSync(REFERENCE, text));

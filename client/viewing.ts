// The entry of the bundle that holds the viewer's side in the extension host. The reading is done in `worker/`.
import * as cleaning from './commands/clean-copy';
import * as comparing from './commands/compare';
import * as decoding from './commands/decode';
import * as opening from './commands/open-as-config';
import * as expiry from './editors/expiry';
import { reporting } from './notifications';

export { comparableText } from './commands/compare';
export { showConnection } from './connection/tab';
export { showDatabase } from './editors/database';
export { PkiDocument } from './editors/document';
export { hoverAt, lensesIn, symbolsIn } from './editors/embedded';
export { selectedObject } from './editors/selection';
export { showFile } from './editors/viewer';
export const editAndReissue = reporting(opening.editAndReissue);
export const openAsGenconf = reporting(opening.openAsGenconf);
export const saveCleanCopy = reporting(cleaning.saveCleanCopy);
export const showExpiry = reporting(expiry.showExpiry);
export const compare = reporting(comparing.compare);
export const compareWithHead = reporting(comparing.compareWithHead);
export const decodeSelection = reporting(decoding.decodeSelection);
export const decodeClipboard = reporting(decoding.decodeClipboard);

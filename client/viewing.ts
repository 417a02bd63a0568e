// The entry of the bundle that holds the viewer's side in the extension host. The reading is done in `worker/`.
import * as comparing from './commands/compare';
import * as decoding from './commands/decode';
import { reporting } from './notifications';

export { comparableText } from './commands/compare';
export { showBytes } from './commands/decode';
export { hoverAt, lensesIn, symbolsIn } from './editors/embedded';
export { showFile } from './editors/viewer';
export const compare = reporting(comparing.compare);
export const compareWithHead = reporting(comparing.compareWithHead);
export const decodeSelection = reporting(decoding.decodeSelection);
export const decodeClipboard = reporting(decoding.decodeClipboard);

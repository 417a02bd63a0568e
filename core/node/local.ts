// What the extension and the language server take from this machine. They import it as `#local`.
import { readFileSync, statSync } from 'node:fs';
import type { Refusal } from '../base/problem';
import { tooLarge } from '../base/too-large';
import { realPath } from './file-names';

export { disk } from './disk';
export { identityOf } from './file-names';
export { machine, tokens } from './machine';
export { network } from './network';
export { systemCertificates } from './system-roots';

export const hasDisk = true as boolean;

/** Undefined where its links cannot be followed. */
export function realPathOf(path: string): string | undefined {
  try {
    return realPath(path);
  } catch {
    return undefined;
  }
}

/** For a thread that may block, which for many small files is several times as fast. Undefined for anything else. */
export function readPlainFile(path: string, limit: number): Uint8Array | Refusal | undefined {
  try {
    const facts = statSync(path);
    if (!facts.isFile()) return undefined;
    return facts.size > limit ? tooLarge(path, limit) : readFileSync(path);
  } catch {
    return undefined;
  }
}

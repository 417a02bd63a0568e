import { randomBytes } from 'node:crypto';
import type { Host } from '../base/host';
import { disk } from './disk';

/** This machine's disk, clock, environment and randomness. Asking for a passphrase is left to the caller. */
export function machine(): Omit<Host, 'passphrase'> {
  return {
    files: disk,
    directory: process.cwd(),
    environment: process.env,
    now: () => new Date(),
    random: randomBytes,
  };
}

import { randomBytes } from 'node:crypto';
import type { Machine } from '../base/host';
import { disk } from './disk';

/** This machine's disk, clock, environment and randomness. */
export function machine(): Machine {
  return {
    files: disk,
    directory: process.cwd(),
    environment: process.env,
    now: () => new Date(),
    publicRoots: async () => (await import('node:tls')).rootCertificates.join('\n'),
    random: randomBytes,
  };
}

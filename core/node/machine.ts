import { randomBytes } from 'node:crypto';
import type { Machine } from '../base/host';
import { MODULE_VARIABLE, type Tokens } from '../base/tokens';
import { disk } from './disk';

export function tokens(ownModule = process.env[MODULE_VARIABLE]): Tokens {
  const tool = () => import('./pkcs11-tool');
  return {
    ownModule: ownModule === '' ? undefined : ownModule,
    usualModules: async () => (await tool()).usualModules(),
    run: async call => (await tool()).runTool(call),
  };
}

/** This machine's disk, clock, environment and randomness. */
export function machine(): Machine {
  return {
    files: disk,
    directory: process.cwd(),
    environment: process.env,
    now: () => new Date(),
    publicRoots: async () => (await import('node:tls')).rootCertificates.join('\n'),
    random: length => randomBytes(length),
    system: process.platform,
    tokens: tokens(),
  };
}

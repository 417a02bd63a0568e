// The TLS clients whose verdicts on a server's chain the product predicts.
import { join } from 'node:path';
import { onPath, requirePackages } from '../system-packages';
import { installFromCondaForge, toolFolder } from './conda';

const FOLDER = toolFolder('clients');

/** Deno's TLS is rustls. */
export const clientProgram = (name: 'go' | 'python' | 'deno') => join(FOLDER, 'bin', name);

export function installClients(): void {
  const has = (program: string) => () => onPath(program) !== undefined;
  requirePackages({
    chromium: has('chromium'),
    curl: has('curl'),
    'default-jdk-headless': has('javac'),
    'firefox-esr': has('firefox-esr'),
    'gnutls-bin': has('gnutls-cli'),
    'libnss3-tools': has('tstclnt'),
  });
  installFromCondaForge(FOLDER, ['go-nocgo=1.26', 'python=3.13', 'deno=2']);
}

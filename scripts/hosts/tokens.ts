import { existsSync, readdirSync } from 'node:fs';
import { onPath, requirePackages } from '../system-packages';

/** A token in software, the tool that drives it, and the engine through which `openssl` reaches it. */
export function installTokens(): void {
  requirePackages({
    softhsm2: () => onPath('softhsm2-util') !== undefined,
    opensc: () => onPath('pkcs11-tool') !== undefined,
    'libengine-pkcs11-openssl': () =>
      readdirSync('/usr/lib').some(folder => existsSync(`/usr/lib/${folder}/engines-3/pkcs11.so`)),
  });
}

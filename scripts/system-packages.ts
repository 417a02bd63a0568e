import { spawnSync } from 'node:child_process';
import { installAdvice } from './install-advice';

/** Each Debian package, with whether what it provides is already here. */
type Needs = Readonly<Record<string, () => boolean>>;

export function onPath(program: string): string | undefined {
  const { status, stdout } = spawnSync(process.platform === 'win32' ? 'where' : 'which', [program], {
    encoding: 'utf8',
  });
  return status === 0 ? stdout.split('\n')[0]?.trim() : undefined;
}

export const asRoot = (...words: string[]) =>
  spawnSync(
    process.getuid?.() === 0 ? 'env' : 'sudo',
    [...(process.getuid?.() === 0 ? [] : ['-n', 'env']), 'DEBIAN_FRONTEND=noninteractive', ...words],
    { stdio: 'inherit' },
  );

/** Installs what is missing, as root or through a sudo that asks for no password. Otherwise it exits, saying what to install. */
export function requirePackages(needs: Needs): void {
  const missing = () => Object.keys(needs).filter(name => !needs[name]?.());
  const wanted = missing();
  if (wanted.length === 0) return;
  const hasApt = process.platform === 'linux' && onPath('apt-get') !== undefined;
  if (hasApt) {
    asRoot('apt-get', 'update', '-qq');
    asRoot('apt-get', 'install', '-y', '-qq', '--no-install-recommends', ...wanted);
  }
  if (missing().length === 0) return;
  console.error(installAdvice(process.platform, hasApt, missing()));
  process.exit(1);
}

// Debian's servers and their stock configs. They are unpacked and not installed, as installing would start them.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { asRoot, onPath, requirePackages } from '../system-packages';
import { toolFolder } from './conda';

export const DEBIAN_SERVERS = toolFolder('debian-servers');

export const serverProgram = (name: 'nginx' | 'haproxy') => join(DEBIAN_SERVERS, 'usr/sbin', name);

const PACKAGES = [
  ...['nginx', 'nginx-common', 'apache2', 'haproxy', 'postgresql-15'],
  ...['mariadb-server', 'postfix', 'dovecot-core', 'openvpn', 'mosquitto'],
];

/** What PostgreSQL and Postfix need in order to run. */
const LIBRARIES = ['libpq5', 'libicu72', 'libxml2', 'libdb5.3', 'libnsl2', 'libsasl2-2'];

const isInstalled = (name: string) => () => existsSync(`/usr/share/doc/${name}`);

export function installServers(): void {
  requirePackages({
    curl: () => onPath('curl') !== undefined,
    'apache2-bin': () => existsSync('/usr/sbin/apache2'),
    ...Object.fromEntries(LIBRARIES.map(name => [name, isInstalled(name)])),
    'liblua5.3-0': isInstalled('liblua5.3-0'),
    'libopentracing-c-wrapper0': isInstalled('libopentracing-c-wrapper0'),
  });
  const ready = join(DEBIAN_SERVERS, '.ready');
  if (existsSync(ready)) return;
  rmSync(DEBIAN_SERVERS, { recursive: true, force: true });
  mkdirSync(DEBIAN_SERVERS, { recursive: true });
  const options = { cwd: DEBIAN_SERVERS, stdio: 'inherit' } as const;
  const words = ['download', '-qq', ...PACKAGES];
  // Old lists name versions that are gone.
  if (spawnSync('apt-get', words, options).status !== 0) {
    asRoot('apt-get', 'update', '-qq');
    execFileSync('apt-get', words, options);
  }
  for (const file of readdirSync(DEBIAN_SERVERS)) {
    execFileSync('dpkg-deb', ['--extract', file, '.'], options);
    rmSync(join(DEBIAN_SERVERS, file));
  }
  writeFileSync(ready, '');
}

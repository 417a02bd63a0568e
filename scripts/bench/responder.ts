import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serialAt } from '../long-crl';
import { onPath, requirePackages } from '../system-packages';
import { database } from './authority';
import type { Cost } from './measure';
import { report } from './report';

export const REQUESTS = 2000;
const ROWS = 1_000_000;
export const SERIAL = `0x${serialAt(ROWS / 2)}`;

/** Each answer to a request with a nonce is signed. Browsers and nginx send none, and we then sign once a second. */
export const LOADS = [
  { clients: 8, request: 'nonce.orq', as: 'with a nonce, 8 at a time' },
  { clients: 1, request: 'nonce.orq', as: 'with a nonce, one at a time' },
  { clients: 1, request: 'plain.orq', as: 'with no nonce, one at a time' },
] as const;

const REASON =
  "Both programs spend the same time on the RSA signature, which is half of ours and about three quarters of OpenSSL's. A Node server that only signs and closes the socket is already as slow as `openssl ocsp`, and reading the request and building the answer come on top of that.";

/** The words for `unshare` that run a program where loopback is the only network. */
function isolation(): string[] {
  requirePackages({
    iproute2: () => onPath('ip') !== undefined,
    'apache2-utils': () => onPath('ab') !== undefined,
  });
  const asRoot = process.getuid?.() === 0 ? [] : ['--map-root-user'];
  const words = [...asRoot, '--net', 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh'];
  if (spawnSync('unshare', [...words, 'true']).status === 0) return words;
  throw new Error(
    'The suite "responder" needs a network namespace, because "openssl ocsp" listens on every address, and "unshare --net" fails here. Run it on Linux as root or with user namespaces allowed, or name only the other suites.',
  );
}

/** An RSA-2048 CA answers for itself. */
export function responder(folder: string): void {
  const isolated = isolation();
  const openssl = (line: string) => execFileSync('openssl', line.split(' '), { cwd: folder, stdio: 'pipe' });
  openssl('req -x509 -newkey rsa:2048 -noenc -keyout ocsp.key -subj /CN=Responder -days 99 -out ocsp.crt');
  writeFileSync(join(folder, 'ocsp.txt'), database(ROWS, false));
  openssl(`ocsp -issuer ocsp.crt -serial ${SERIAL} -reqout nonce.orq`);
  openssl(`ocsp -issuer ocsp.crt -serial ${SERIAL} -reqout plain.orq -no_nonce`);
  const printed = execFileSync(
    'unshare',
    [...isolated, process.execPath, '--import=tsx', 'scripts/bench/responder-clients.ts', folder],
    { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] },
  );
  const { ours, theirs } = JSON.parse(printed) as Record<'ours' | 'theirs', Cost[]>;
  for (const [place, load] of LOADS.entries()) {
    const [own, other] = [ours[place], theirs[place]];
    const work = `Answer ${REQUESTS.toLocaleString('en')} OCSP requests on 1,000,000 rows, ${load.as}`;
    if (own && other) report(work, '`openssl ocsp`', own, other, { target: 1, reason: REASON });
  }
}

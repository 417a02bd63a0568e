// Times whole processes of pkiw beside a peer that does the same work, and prints the ratios.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { makeDemo } from './demo';
import { requirePackages } from './system-packages';

const RUNS = 15;
const ROOTS = '/usr/share/ca-certificates/mozilla';
const SIGN = 'ca -batch -config openssl.cnf -passin pass:demo -in www.example.com.csr -out out.crt';

/** What is done, pkiw's arguments, and the peer's command. */
const CASES: readonly (readonly [string, string, string])[] = [
  ['Print one certificate', 'x509 -in ca/ca.crt -noout -text', 'node -e 0'],
  ['Print one certificate', 'x509 -in ca/ca.crt -noout -text', 'openssl x509 -in ca/ca.crt -noout -text'],
  ['Show the Mozilla roots', 'inspect roots.pem', 'openssl storeutl -noout -text -certs roots.pem'],
  ['Read the stock config', 'lint stock.cnf', 'openssl req -config stock.cnf -in www.example.com.csr -noout'],
  ['Sign one request', SIGN, `openssl ${SIGN}`],
];

/** The median time, and the peak memory in megabytes. */
function measure(words: readonly string[], cwd: string): { milliseconds: number; megabytes: number } {
  const env = { PATH: process.env.PATH, OPENSSL_CONF: '/dev/null' };
  const runs = Array.from({ length: RUNS }, () => {
    const start = performance.now();
    const { status, stderr } = spawnSync('/usr/bin/time', ['-f', '%M', ...words], {
      cwd,
      env,
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    if (status !== 0) throw new Error(`${words.join(' ')} failed: ${stderr.toString()}`);
    return {
      milliseconds: performance.now() - start,
      megabytes: Number(/(\d+)\s*$/.exec(stderr.toString())?.[1]) / 1024,
    };
  });
  return (
    runs.sort((a, b) => a.milliseconds - b.milliseconds)[RUNS >> 1] ?? { milliseconds: NaN, megabytes: NaN }
  );
}

async function main(): Promise<void> {
  requirePackages({ time: () => existsSync('/usr/bin/time'), 'ca-certificates': () => existsSync(ROOTS) });
  const folder = await makeDemo(mkdtempSync(join(tmpdir(), 'pki-bench-')));
  writeFileSync(
    join(folder, 'roots.pem'),
    readdirSync(ROOTS)
      .map(name => readFileSync(join(ROOTS, name), 'utf8'))
      .join(''),
  );
  writeFileSync(join(folder, 'stock.cnf'), readFileSync('/etc/ssl/openssl.cnf'));
  console.log(
    `${String(cpus().length)} × ${cpus()[0]?.model ?? ''}, Node ${process.version}, median of ${String(RUNS)} runs\n`,
  );
  console.log(
    '| Work | Peer | pkiw | Peer | Time ratio | Memory ratio |\n| --- | --- | --- | --- | --- | --- |',
  );
  for (const [work, own, peer] of CASES) {
    const ours = measure([process.execPath, resolve('dist/cli.js'), ...own.split(' ')], folder);
    const theirs = measure(peer.split(' '), folder);
    const cell = ({ milliseconds, megabytes }: typeof ours) =>
      `${milliseconds.toFixed(0)} ms, ${megabytes.toFixed(0)} MB`;
    const ratios = [ours.milliseconds / theirs.milliseconds, ours.megabytes / theirs.megabytes].map(
      ratio => `${ratio.toFixed(1)}×`,
    );
    console.log(
      `| ${[work, `\`${peer.split(' ').slice(0, 2).join(' ')}\``, cell(ours), cell(theirs), ...ratios].join(' | ')} |`,
    );
  }
  rmSync(folder, { recursive: true });
}

void main();

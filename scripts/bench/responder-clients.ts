// Asks our responder and OpenSSL's, and prints their costs as JSON. `responder.ts` runs this in a network namespace.
import { execFileSync, spawn } from 'node:child_process';
import { networkInterfaces } from 'node:os';
import { createInterface } from 'node:readline';
import { type Cost, median, PKIW } from './measure';
import { LOADS, REQUESTS, SERIAL } from './responder';

const ROUNDS = 5;

/** The milliseconds that Apache's `ab` takes to send one request many times, each on a connection of its own. */
function round(url: string, cwd: string, { clients, request }: (typeof LOADS)[number]): number {
  const line = `-q -n ${String(REQUESTS)} -c ${String(clients)} -p ${request} -T application/ocsp-request ${url}`;
  const printed = execFileSync('ab', line.split(' '), { cwd, encoding: 'utf8' });
  // An answer of another length than the first counts as failed, and one that is not signed is short.
  const size = Number(/Document Length: +(\d+)/.exec(printed)?.[1]);
  if (!/Failed requests: +0\n/.test(printed) || !(size > 256))
    throw new Error(`A responder did not answer every request.\n${printed}`);
  return 1000 * Number(/Time taken for tests: +([\d.]+)/.exec(printed)?.[1]);
}

function requireGood(url: string, cwd: string): void {
  const line = `ocsp -issuer ocsp.crt -CAfile ocsp.crt -serial ${SERIAL} -url ${url}`;
  if (!execFileSync('openssl', line.split(' '), { cwd, stdio: 'pipe' }).includes(': good'))
    throw new Error('A responder did not answer "good".');
}

/** For each load. */
async function costs([program = '', ...words]: readonly string[], cwd: string): Promise<Cost[]> {
  const line = 'ocsp -index ocsp.txt -CA ocsp.crt -rsigner ocsp.crt -rkey ocsp.key -ndays 1 -port 0';
  const env = { PATH: process.env.PATH, OPENSSL_CONF: '/dev/null' };
  const child = spawn(program, [...words, ...line.split(' ')], {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  try {
    const first = await createInterface(child.stdout)[Symbol.asyncIterator]().next();
    const port = Number(/^ACCEPT \S+:(\d+)/.exec(String(first.value))?.[1]);
    if (!port) throw new Error(`${program} ${line} did not start.`);
    const url = `http://127.0.0.1:${String(port)}/`;
    requireGood(url, cwd);
    return LOADS.map(load => ({
      milliseconds: median(Array.from({ length: ROUNDS }, () => round(url, cwd, load))),
    }));
  } finally {
    child.kill();
  }
}

async function main(folder: string): Promise<void> {
  if (Object.keys(networkInterfaces()).join() !== 'lo')
    throw new Error('"openssl ocsp" listens on every address. Run this through the suite "responder".');
  const ours = await costs(PKIW, folder);
  console.log(JSON.stringify({ ours, theirs: await costs(['openssl'], folder) }));
}

void main(process.argv[2] ?? '.');

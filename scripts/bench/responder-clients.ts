// Asks our responder and OpenSSL's, and prints their costs as JSON. `responder.ts` runs this in a network namespace.
import { spawn } from 'node:child_process';
import { randomFillSync } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { readOcspResponse } from '../../core/containers/ocsp';
import { type Cost, percentile, PKIW } from './measure';
import { CLIENTS, REQUESTS } from './responder';

const ROUNDS = 3;
const NONCE_BYTES = 16;

/** One request on a connection of its own, as `openssl ocsp` sends it. The nonce at its end is new. */
async function ask(port: number, template: Buffer): Promise<Buffer> {
  const body = randomFillSync(Buffer.from(template), template.length - NONCE_BYTES);
  const head = `POST / HTTP/1.0\r\nContent-Type: application/ocsp-request\r\nContent-Length: ${String(body.length)}\r\n\r\n`;
  const chunks: Buffer[] = [];
  const socket = connect(port, '127.0.0.1').on('data', (chunk: Buffer) => chunks.push(chunk));
  socket.write(Buffer.concat([Buffer.from(head), body]));
  await once(socket, 'close');
  const reply = Buffer.concat(chunks);
  return reply.subarray(reply.indexOf('\r\n\r\n') + 4);
}

async function round(port: number, requests: readonly Buffer[], clients: number): Promise<number> {
  const left = Array.from({ length: REQUESTS / requests.length }, () => requests).flat();
  const responses: Buffer[] = [];
  const start = performance.now();
  await Promise.all(
    Array.from({ length: clients }, async () => {
      for (let next = left.pop(); next; next = left.pop()) responses.push(await ask(port, next));
    }),
  );
  const milliseconds = performance.now() - start;
  if (responses.some(response => readOcspResponse(response).basic?.answers[0]?.status !== 'good'))
    throw new Error('A responder did not answer "good".');
  return milliseconds;
}

/** For each number of clients. */
async function costs([program = '', ...words]: readonly string[], cwd: string, requests: readonly Buffer[]) {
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
    const found: Cost[] = [];
    for (const clients of CLIENTS) {
      const times: number[] = [];
      while (times.length < ROUNDS) times.push(await round(port, requests, clients));
      found.push({ milliseconds: percentile(times, 0.5) });
    }
    return found;
  } finally {
    child.kill();
  }
}

async function main(folder: string): Promise<void> {
  if (Object.keys(networkInterfaces()).join() !== 'lo')
    throw new Error('"openssl ocsp" listens on every address. Run this through the suite "responder".');
  const requests = readdirSync(join(folder, 'asked')).map(name => readFileSync(join(folder, 'asked', name)));
  const ours = await costs(PKIW, folder, requests);
  console.log(JSON.stringify({ ours, theirs: await costs(['openssl'], folder, requests) }));
}

void main(process.argv[2] ?? '.');

import { execFileSync, spawn } from 'node:child_process';
import { randomFillSync } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { readOcspResponse } from '../../core/containers/ocsp';
import { serialAt } from '../long-crl';
import { database } from './authority';
import { type Cost, percentile, PKIW } from './measure';
import { report } from './report';

const REQUESTS = 2000;
const ROUNDS = 3;
const NONCE_BYTES = 16;
const CLIENTS = [8, 1];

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

/** For each number of clients. OpenSSL's responder cannot be kept to loopback, so its key is made for this run alone. */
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

/** An RSA-2048 CA answers for itself. Each request has a nonce, so each answer takes a signature. */
export async function responder(folder: string, rows = 1_000_000): Promise<void> {
  const openssl = (line: string) => execFileSync('openssl', line.split(' '), { cwd: folder, stdio: 'pipe' });
  openssl('req -x509 -newkey rsa:2048 -noenc -keyout ocsp.key -subj /CN=Responder -days 99 -out ocsp.crt');
  writeFileSync(join(folder, 'ocsp.txt'), database(rows, false));
  const requests = Array.from({ length: 20 }, (_, place) => {
    openssl(`ocsp -issuer ocsp.crt -serial 0x${serialAt(Math.floor((place * rows) / 20))} -reqout ocsp.orq`);
    return readFileSync(join(folder, 'ocsp.orq'));
  });
  const ours = await costs(PKIW, folder, requests);
  const theirs = await costs(['openssl'], folder, requests);
  for (const [place, clients] of CLIENTS.entries()) {
    const [own, other] = [ours[place], theirs[place]];
    const work = `Answer ${REQUESTS.toLocaleString('en')} OCSP requests, ${String(clients)} at a time, ${rows.toLocaleString('en')} rows`;
    if (own && other) report(work, '`openssl ocsp`', own, other, { target: 1 });
  }
}

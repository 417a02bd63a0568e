import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { concat } from '../base/bytes';
import type { HttpService, Listening } from '../base/network';
import { reasonOf, Refusal } from '../base/problem';
import { Connections } from './http-once';

const MOST_CONNECTIONS = 512;
/** How often slow requests are looked for, and how long the last answers have to leave. In milliseconds. */
const MOMENT = 500;

const CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: 'another program has that port. Stop it, or choose another port',
  EACCES: 'this user may not use that port. Choose one over 1023',
  EADDRNOTAVAIL: 'this machine has no such address. Give one of its own',
};

function serverFor({ mostBytes, seconds, type, answer }: HttpService, connections: Connections): http.Server {
  const limits = {
    requestTimeout: seconds * 1000,
    headersTimeout: seconds * 1000,
    keepAliveTimeout: seconds * 1000,
    connectionsCheckingInterval: MOMENT,
    requireHostHeader: false,
    noDelay: false,
  };
  const server = http.createServer(limits, (request, response) => {
    const { method, url = '/', headers } = request;
    const refuse = (status: number) => {
      if (!response.headersSent)
        response.writeHead(status, { connection: 'close', allow: 'GET, POST' }).end();
    };
    const isKnown = method === 'GET' || method === 'POST';
    if (!isKnown || Number(headers['content-length']) > mostBytes) {
      refuse(isKnown ? 413 : 405);
      return;
    }
    const chunks: Uint8Array[] = [];
    let size = 0;
    request.on('data', (chunk: Uint8Array) => {
      size += chunk.length;
      if (size > mostBytes) refuse(413);
      else chunks.push(chunk);
    });
    request.on('end', () => {
      if (size > mostBytes) return;
      answer(url, method === 'POST' ? concat(chunks) : undefined, connections.isAlone).then(
        bytes => {
          response.shouldKeepAlive &&= server.listening;
          response.writeHead(200, { 'content-type': type, 'content-length': bytes.length }).end(bytes);
        },
        () => refuse(500),
      );
    });
  });
  server.maxConnections = MOST_CONNECTIONS;
  const readers = server.listeners('connection') as ((socket: Socket) => void)[];
  const handOver = (socket: Socket) => {
    for (const reader of readers) reader.call(server, socket.setNoDelay());
  };
  return server
    .removeAllListeners('connection')
    .on('connection', (socket: Socket) => connections.add(socket, handOver));
}

async function listen(server: http.Server, host: string, port: number): Promise<http.Server> {
  server.listen({ host, port });
  await once(server, 'listening');
  // A connection that cannot be accepted, as when no more files can be opened, does not end the service.
  return server.on('error', () => undefined);
}

function close(server: http.Server, connections: Connections): Promise<void> {
  const timer = setTimeout(() => connections.endAll(), 4 * MOMENT);
  return new Promise<void>(resolve => server.close(() => resolve())).finally(() => clearTimeout(timer));
}

export async function serveHttp(service: HttpService): Promise<Listening> {
  const { address = '127.0.0.1' } = service;
  const connections = new Connections(service);
  const first = await listen(serverFor(service, connections), address, service.port).catch(
    (error: unknown) => {
      const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? reasonOf(error);
      throw new Refusal(`Cannot listen on port ${String(service.port)} of ${address}: ${cause}.`);
    },
  );
  const { port } = first.address() as AddressInfo;
  // "localhost" may lead to either loopback address, and a machine may lack the second.
  const second =
    service.address === undefined &&
    (await listen(serverFor(service, connections), '::1', port).catch(() => false as const));
  const watch = setInterval(() => connections.endLate(), MOMENT).unref();
  let closing: Promise<unknown> | undefined;
  const stop = async () => {
    await (closing ??= Promise.all([close(first, connections), second && close(second, connections)]));
    clearInterval(watch);
  };
  const stopped = new Promise<void>(resolve => first.once('close', resolve)).then(stop);
  return { address, port, stop, stopped };
}

// Most OCSP clients connect, ask once and leave. Node's HTTP server takes a third as long over such a connection as RSA
// takes over the answer, so they are served straight from the socket. Whatever is not plainly of that kind is Node's to
// read, and to refuse.
import type { Socket } from 'node:net';
import type { HttpService } from '../base/network';

const LONGEST_HEAD = 4096;
const HEAD = /^(GET|POST) (\/[!-~]*) HTTP\/1\.([01])\r\n((?:[\w-]+:[\t -~]*\r\n)*)$/;
/** The headers that say where a request or its connection ends. */
const FRAMING = /^(content-length|connection|transfer-encoding|expect|upgrade):(.*)/gm;

interface Head {
  readonly path: string;
  readonly isPost: boolean;
  readonly bodyStart: number;
  readonly bodyEnd: number;
}

/** Undefined unless the bytes start with a whole, plain head, after whose answer the connection ends. */
function readHead(bytes: Buffer, mostBytes: number): Head | undefined {
  const text = bytes.toString('latin1', 0, LONGEST_HEAD);
  const bodyStart = text.indexOf('\r\n\r\n') + 4;
  const parts = HEAD.exec(text.slice(0, bodyStart - 2));
  if (!parts) return undefined;
  const headers = parts[4]?.toLowerCase() ?? '';
  let isLast = parts[3] === '0';
  let length: number | undefined;
  FRAMING.lastIndex = 0;
  for (let header = FRAMING.exec(headers); header; header = FRAMING.exec(headers)) {
    const value = header[2]?.trim() ?? '';
    if (header[1] === 'connection' && value === 'close') isLast = true;
    else if (header[1] === 'content-length' && length === undefined && /^\d+$/.test(value))
      length = Number(value);
    else return undefined;
  }
  length ??= 0;
  if (!isLast || length > mostBytes) return undefined;
  return { path: parts[2] ?? '/', isPost: parts[1] === 'POST', bodyStart, bodyEnd: bodyStart + length };
}

let today = { second: 0, text: '' };

function dateNow(): string {
  const second = Math.floor(Date.now() / 1000);
  if (second !== today.second) today = { second, text: new Date().toUTCString() };
  return today.text;
}

function reply(
  socket: Socket,
  status: string,
  type = 'text/plain',
  body: Uint8Array = new Uint8Array(),
): void {
  const head = `HTTP/1.1 ${status}\r\nContent-Type: ${type}\r\nContent-Length: ${String(body.length)}\r\nDate: ${dateNow()}\r\nConnection: close\r\n\r\n`;
  const bytes = Buffer.allocUnsafe(head.length + body.length);
  bytes.set(body, bytes.write(head, 'latin1'));
  socket.write(bytes);
  if (socket.writableLength === 0) socket.destroy();
  else socket.destroySoon();
}

const ignore = () => undefined;

/** A server's connections. */
export class Connections {
  private readonly open = new Set<Socket>();
  /** When each that is read here must have sent its request. */
  private readonly deadlines = new Map<Socket, number>();

  constructor(private readonly service: HttpService) {}

  get isAlone(): boolean {
    return this.open.size === 1;
  }

  /** Answers a new connection's one request, or else hands it over with nothing taken from it. */
  add(socket: Socket, handOver: (socket: Socket) => void): void {
    const { service, open, deadlines } = this;
    const chunks: Buffer[] = [];
    let size = 0;
    let head: Head | undefined;
    const onData = (chunk: Buffer) => {
      if (!deadlines.has(socket)) return;
      head ??= readHead(chunk, service.mostBytes);
      if (!head) {
        deadlines.delete(socket);
        socket.off('data', onData).pause().unshift(chunk);
        handOver(socket);
        socket.resume();
        return;
      }
      chunks.push(chunk);
      if ((size += chunk.length) < head.bodyEnd) return;
      deadlines.delete(socket);
      const body = (chunks.length > 1 ? Buffer.concat(chunks) : chunk).subarray(head.bodyStart, head.bodyEnd);
      service.answer(head.path, head.isPost ? body : undefined, this.isAlone).then(
        bytes => reply(socket, '200 OK', service.type, bytes),
        () => reply(socket, '500 Internal Server Error'),
      );
    };
    open.add(socket);
    deadlines.set(socket, performance.now() + service.seconds * 1000);
    socket.on('data', onData).on('error', ignore);
    socket.on('end', () => deadlines.has(socket) && socket.destroy());
    socket.on('close', () => {
      open.delete(socket);
      deadlines.delete(socket);
    });
  }

  endLate(): void {
    const now = performance.now();
    for (const [socket, deadline] of this.deadlines)
      if (deadline <= now && this.deadlines.delete(socket)) reply(socket, '408 Request Timeout');
  }

  endAll(): void {
    for (const socket of this.open) socket.destroy();
  }
}

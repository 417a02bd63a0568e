import { connect, isIP, type Socket } from 'node:net';
import { connectFailure, lookupFailure, starttlsFailure, type Stop } from '../tls/failures';
import type { Failure, Server } from '../tls/model';
import { DIALECTS, NoTls, type PlainLine } from '../tls/starttls';

const MOST_GREETING_BYTES = 64 * 1024;
const MOST_HANDSHAKE_BYTES = 512 * 1024;
/** How long each of a host's addresses is tried, in milliseconds. Node's own 250 gives up on a distant server. */
const ADDRESS_TIME = 2000;
const CLOSING_CODES = ['ECONNRESET', 'EPIPE', 'ECONNABORTED'];

export function stopFor(error: NodeJS.ErrnoException): Stop {
  // Of a host's addresses, one that refuses says more than one of a family that this machine lacks.
  const tries = error instanceof AggregateError ? (error.errors as NodeJS.ErrnoException[]) : [];
  const code = tries.find(one => one.code === 'ECONNREFUSED')?.code ?? error.code ?? error.message;
  return CLOSING_CODES.includes(code) ? { kind: 'closed' } : { kind: 'error', code };
}

/** A TCP connection that keeps what it receives, and stops at a deadline, at a limit on size, or when it is cancelled. */
export class Line {
  readonly socket: Socket;
  /** The first thing that stopped it. */
  stop: Stop | undefined;
  /** Gets each piece as it comes. */
  onData: ((piece: Buffer) => void) | undefined;
  private pieces: Buffer[] = [];
  private size = 0;
  private limit = MOST_GREETING_BYTES;
  private hasAddress: boolean;
  private isConnected = false;
  private isKeeping = true;
  private readonly timer: NodeJS.Timeout;
  private wake: (() => void) | undefined;
  private readonly cancel = () => this.halt({ kind: 'time' });

  /** `deadline` is a time of `performance.now()`. */
  constructor(
    private readonly server: Server,
    deadline: number,
    private readonly signal: AbortSignal | undefined,
  ) {
    const { host, port, family } = server;
    this.hasAddress = isIP(host) !== 0;
    this.timer = setTimeout(this.cancel, Math.max(0, deadline - performance.now()));
    signal?.addEventListener('abort', this.cancel);
    this.socket = connect({
      host,
      port,
      autoSelectFamilyAttemptTimeout: ADDRESS_TIME,
      ...(family && { family }),
    })
      .on('lookup', (error: Error | null) => (this.hasAddress ||= !error))
      .on('connect', () => {
        this.isConnected = true;
        this.notify();
      })
      .on('data', (piece: Buffer) => this.take(piece))
      .on('end', () => this.halt({ kind: 'closed' }))
      .on('close', () => this.halt({ kind: 'closed' }))
      .on('error', (error: NodeJS.ErrnoException) => {
        this.hasAddress ||= !/^(ENOTFOUND|ENODATA|EAI_|ESERVFAIL|ETIMEOUT$)/.test(error.code ?? '');
        this.halt(stopFor(error));
      });
  }

  /** All that has come since STARTTLS. */
  get received(): Buffer {
    if (this.pieces.length !== 1) this.pieces = [Buffer.concat(this.pieces)];
    return this.pieces[0] ?? Buffer.alloc(0);
  }

  halt(stop: Stop): void {
    this.stop ??= stop;
    this.notify();
  }

  /** Has `until` look again. */
  notify(): void {
    this.wake?.();
  }

  /** False if the line stops, or `milliseconds` pass, before `isDone`. */
  async until(isDone: () => boolean, milliseconds?: number): Promise<boolean> {
    const patience = { isOver: false };
    const giveUp = () => {
      patience.isOver = true;
      this.notify();
    };
    const timer = milliseconds === undefined ? undefined : setTimeout(giveUp, milliseconds);
    while (!isDone() && !this.stop && !patience.isOver) await new Promise<void>(wake => (this.wake = wake));
    clearTimeout(timer);
    return isDone();
  }

  /** Connects, and gets as far as where TLS starts. */
  async open(): Promise<Failure | undefined> {
    const { server } = this;
    if (!(await this.until(() => this.isConnected)))
      return (this.hasAddress ? connectFailure : lookupFailure)(server, this.stop ?? { kind: 'closed' });
    if (server.starttls) {
      try {
        await DIALECTS[server.starttls](this.plain(), server);
      } catch (error) {
        if (!(error instanceof NoTls) && !this.stop) throw error;
        return starttlsFailure(server, error instanceof NoTls ? error : (this.stop ?? { kind: 'closed' }));
      }
      // What came in the clear must not pass for a part of the handshake.
      this.pieces = [];
    }
    this.limit = this.size + MOST_HANDSHAKE_BYTES;
    return undefined;
  }

  /** From here on it has no limits, and keeps nothing. */
  release(): void {
    clearTimeout(this.timer);
    this.signal?.removeEventListener('abort', this.cancel);
    this.isKeeping = false;
  }

  close(): void {
    this.release();
    this.socket.destroy();
  }

  private take(piece: Buffer): void {
    if (this.isKeeping) {
      if (this.stop) return;
      this.pieces.push(piece);
      this.size += piece.length;
      if (this.size > this.limit) this.halt({ kind: 'flood' });
    }
    this.onData?.(piece);
    this.notify();
  }

  private plain(): PlainLine {
    let start = 0;
    return {
      write: text => void this.socket.write(text, 'latin1'),
      read: async lengthOf => {
        const unread = () => this.received.toString('latin1', start, MOST_GREETING_BYTES);
        if (!(await this.until(() => unread() !== '' && lengthOf(unread()) !== undefined)))
          throw new Error('The line has stopped');
        const answer = unread().slice(0, lengthOf(unread()));
        start += answer.length;
        return answer;
      },
    };
  }
}

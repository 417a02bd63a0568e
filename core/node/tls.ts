import { constants } from 'node:crypto';
import { isIP } from 'node:net';
import { Duplex } from 'node:stream';
import { connect, type ConnectionOptions, createSecureContext, type TLSSocket } from 'node:tls';
import { brotliDecompressSync, inflateSync } from 'node:zlib';
import { sameBytes } from '../base/bytes';
import { Cancelled, reasonOf, Refusal } from '../base/problem';
import { writePem } from '../der/pem';
import { usualAlpn } from '../tls/address';
import { currentOffer, unusualChoice } from '../tls/current';
import { clientFailure, handshakeFailure, UNSUPPORTED } from '../tls/failures';
import { type Attempt, type Handshake, type Identity, MOST_CHAIN_BYTES, type Server } from '../tls/model';
import { holdsSealedMessage, readTranscript, startsAsTls, type Transcript } from '../tls/transcript';
import { Line, stopFor } from './tcp';
import { peekAt } from './tls-peek';

// The runtime's TLS makes and checks the handshake, over a line whose bytes we read too.

const IS_BUN = 'bun' in process.versions;
const IS_BORINGSSL = 'electron' in process.versions || 'boringssl' in process.versions;

/** What servers may insist on, and this runtime cannot offer. OpenSSL has ML-KEM from 3.5 on. */
const LACKING = IS_BORINGSSL ? 'DHE' : /^3\.[0-4]\./.test(process.versions.openssl) ? 'ML-KEM' : undefined;

/** How long a server that asked for a client certificate is given to object to our answer, in milliseconds. */
const OBJECTION_TIME = 1000;
const CLOSING_TIME = 3000;

const HANDSHAKE_FAILURE = 40;
const NO_APPLICATION_PROTOCOL = 120;

interface ConnectOptions {
  readonly identity?: Identity | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Is given a connection that stands, which is closed when it is done. Without it, nothing is sent after the handshake. */
  readonly talk?: (attempt: Attempt, stream: Duplex) => Promise<void>;
}

function contextFor(server: Server, identity: Identity | undefined): ConnectionOptions {
  const { minVersion = 'TLSv1', maxVersion = 'TLSv1.3', groups, signatures } = server;
  const options = {
    minVersion,
    maxVersion,
    // Old servers are the ones worth looking at. BoringSSL has no security levels, and all its ciphers are HIGH.
    ciphers: IS_BORINGSSL ? (server.ciphers ?? 'HIGH') : `${server.ciphers ?? 'ALL:!aNULL'}:@SECLEVEL=0`,
    ...(!IS_BORINGSSL && { secureOptions: constants.SSL_OP_LEGACY_SERVER_CONNECT }),
    ...(groups !== undefined && { ecdhCurve: groups }),
    ...(signatures !== undefined && { sigalgs: signatures }),
    // We judge the chain. This keeps the runtime from reading its own roots, or adding them to the client's chain.
    ca: [],
    ...(identity && {
      cert: identity.certificates.map(der => writePem('CERTIFICATE', der)).join(''),
      key: writePem('PRIVATE KEY', identity.key),
    }),
  };
  try {
    return { ...options, secureContext: createSecureContext(options) };
  } catch (error) {
    const what = identity ? 'the client certificate, its key or the settings' : 'these ciphers or groups';
    throw new Refusal(`This runtime's TLS cannot use ${what} (${reasonOf(error)}). Choose others.`);
  }
}

function expand(algorithm: number, bytes: Uint8Array): Uint8Array | undefined {
  try {
    return (algorithm === 1 ? inflateSync : brotliDecompressSync)(bytes, {
      maxOutputLength: MOST_CHAIN_BYTES,
    });
  } catch {
    return undefined;
  }
}

/** One handshake by the runtime's TLS. */
class Client {
  readonly socket: TLSSocket;
  private isSecure = false;
  private writes = 0;
  private hasSealedFinished = false;
  private readonly secrets = new Map<string, Uint8Array>();
  /** What the runtime itself tells, which it forgets when the connection ends. */
  private told: Partial<Handshake> = {};

  constructor(
    private readonly line: Line,
    options: ConnectionOptions,
  ) {
    const carrier = new Duplex({
      read: () => void line.socket.resume(),
      write: (piece: Buffer, _, done) => {
        this.writes++;
        this.hasSealedFinished ||= holdsSealedMessage(piece);
        line.notify();
        line.socket.write(piece, () => done());
      },
    });
    let start: Buffer = Buffer.alloc(0);
    line.onData = piece => {
      if (start.length < 2) start = Buffer.concat([start, piece.subarray(0, 2)]);
      if (!startsAsTls(start)) line.halt({ kind: 'not-tls' });
      else if (!carrier.push(piece)) line.socket.pause();
    };
    line.socket.on('close', () => carrier.push(null));
    this.socket = connect({ ...options, socket: carrier, rejectUnauthorized: false, minDHSize: 1 })
      .on('keylog', (text: Buffer) => {
        const [label = '', , secret = ''] = text.toString().trim().split(' ');
        if (label.startsWith('SERVER_')) this.secrets.set(label, Buffer.from(secret, 'hex'));
      })
      .on('secureConnect', () => this.secured())
      .on('error', (error: NodeJS.ErrnoException) => line.halt(stopFor(error)));
    // A server that greets before it is spoken to.
    if (line.received.length > 0) line.onData(line.received);
  }

  /** It has answered the server's certificate and its request for ours. */
  get hasAnswered(): boolean {
    return this.writes > 1;
  }

  transcript(): Transcript {
    const transcript = readTranscript(this.line.received, {
      handshake: () => this.secrets.get('SERVER_HANDSHAKE_TRAFFIC_SECRET'),
      traffic: this.secrets.get('SERVER_TRAFFIC_SECRET_0'),
      expand,
    });
    const { handshake } = transcript;
    const { cipher } = this.told;
    Object.assign(handshake, handshake.isSealed ? this.told : cipher !== undefined && { cipher });
    return transcript;
  }

  isComplete(): Promise<boolean> {
    // Bun announces a handshake that has failed too, and BoringSSL keeps no Finished of TLS 1.3 to ask for.
    const isTrue = () => !IS_BUN || this.hasSealedFinished || Boolean(this.socket.getPeerFinished()?.length);
    return this.line.until(() => this.isSecure && isTrue());
  }

  /**
   * In TLS 1.3 a server judges the client's certificate after the client has finished, and some do so in any version.
   * One that is content says something, or waits, or closes in good order.
   */
  async isTurnedAway(keepsOpen: boolean): Promise<boolean> {
    const { line, socket } = this;
    const before = line.received.length;
    const hasData = () => socket.readableLength > 0;
    const notify = () => line.notify();
    socket.on('readable', notify);
    await line.until(hasData, OBJECTION_TIME);
    const wasClosed = line.stop !== undefined && line.stop.kind !== 'time';
    const isContent = hasData();
    socket.off('readable', notify);
    if (isContent) return false;
    if (!line.stop && !keepsOpen && line.received.length === before) {
      // A slow server's alert still comes before its answer to this.
      socket.end();
      await line.until(() => false, CLOSING_TIME);
    }
    const { alert, handshake } = this.transcript();
    if (typeof alert === 'number') return alert !== 0;
    // An alert that comes alone, where session tickets would be, is no farewell.
    const isAlone = handshake.isSealed === true && line.received.length - before <= 24;
    return wasClosed && (alert === undefined || isAlone);
  }

  private secured(): void {
    const { socket, line } = this;
    const own = socket.getPeerX509Certificate()?.raw;
    this.told = {
      ...(own && { cipher: socket.getCipher().name }),
      certificates: own ? [new Uint8Array(own)] : [],
      ...(socket.alpnProtocol && { alpn: socket.alpnProtocol }),
    };
    this.isSecure = true;
    line.notify();
  }
}

/** What a second connection shows counts only if it met the same certificate as the one that was verified. */
function unsealed(sealed: Handshake, peeked: Handshake | undefined): Handshake {
  const [own] = sealed.certificates;
  const [other] = peeked?.certificates ?? [];
  if (!own || !other || !sameBytes(own, other)) return sealed;
  const { certificates, stapled, authorities } = peeked ?? sealed;
  return {
    ...sealed,
    isSealed: false,
    certificates,
    ...(stapled && { stapled }),
    ...(authorities && { authorities }),
  };
}

async function attemptOnce(
  server: Server,
  alpn: readonly string[],
  deadline: number,
  { identity, signal, talk }: ConnectOptions,
): Promise<Attempt> {
  const name = isIP(server.name) ? '' : server.name;
  const options = {
    ...contextFor(server, identity),
    servername: name,
    requestOCSP: true,
    ...(alpn.length > 0 && { ALPNProtocols: [...alpn] }),
  };
  if (signal?.aborted) throw new Cancelled();
  const line = new Line(server, deadline, signal);
  let client: Client | undefined;
  try {
    const early = await line.open();
    const address = line.socket.remoteAddress;
    const known = { server, address, offered: identity?.certificates[0] };
    if (early) return { ...known, handshake: { certificates: [] }, failure: early };
    client = new Client(line, options);
    const isComplete = await client.isComplete();
    const first = client.transcript().handshake;
    const mayAsk = first.authorities !== undefined || first.isSealed === true;
    const isTurnedAway = isComplete && mayAsk && (await client.isTurnedAway(talk !== undefined));
    const transcript = client.transcript();
    const { stop = { kind: 'closed' } } = line;
    const { alert } = transcript;
    const stands = isComplete && !isTurnedAway;
    if (stands && talk) line.release();
    else {
      if (stands && !line.stop) await sayGoodbye(client.socket, line);
      line.close();
    }
    const peek = (limit: number) =>
      peekAt({ ...server, host: address ?? server.host, name, alpn }, limit, signal);
    // A server that serves one client at a time does not answer while the first connection is open.
    const limit = talk ? Math.min(deadline, performance.now() + CLOSING_TIME) : deadline;
    const handshake =
      isComplete && first.isSealed ? unsealed(transcript.handshake, await peek(limit)) : transcript.handshake;
    const wasAsked = handshake.authorities !== undefined;
    if (isComplete && !(isTurnedAway && wasAsked)) {
      if (stands) await talk?.({ ...known, handshake }, client.socket);
      return { ...known, handshake };
    }
    if (wasAsked && client.hasAnswered && (isTurnedAway || alert !== undefined || stop.kind === 'closed'))
      return { ...known, handshake, failure: clientFailure(alert, identity !== undefined) };
    const isUsual = [server.maxVersion, server.ciphers, server.groups].every(value => value === undefined);
    const peeked = IS_BORINGSSL && isUsual && alert === HANDSHAKE_FAILURE && (await peek(deadline));
    if (peeked) return { ...known, handshake: peeked, failure: UNSUPPORTED };
    const start = line.received.toString('latin1', 0, 200);
    return {
      ...known,
      handshake,
      failure: handshakeFailure(server, stop, transcript, start, isUsual ? LACKING : undefined),
    };
  } finally {
    line.close();
    client?.socket.destroy();
  }
}

/** So that the server gets the end of the handshake, and logs no broken connection. */
async function sayGoodbye(socket: TLSSocket, line: Line): Promise<void> {
  socket.end();
  await line.until(() => false, 100);
}

/** A server may prefer what few clients have, and still take what all of them offer. No client certificate is sent. */
async function takesCurrent(
  { server, address, handshake }: Attempt,
  deadline: number,
  signal: AbortSignal | undefined,
) {
  // Bun takes no list of signature algorithms.
  if (IS_BUN && handshake.isSignedWithSha1) return undefined;
  const narrow = { ...server, ...currentOffer(handshake), host: address ?? server.host };
  const second = await attemptOnce(narrow, [], deadline, { signal });
  if (second.handshake.certificates.length > 0) return !unusualChoice(second.handshake);
  return second.failure?.stage === 'handshake' && second.failure.code !== 'timed-out' ? false : undefined;
}

/** Never takes longer than the server's `seconds`, but for `talk`. What goes wrong on the way is the attempt's failure. */
export async function connectTo(server: Server, options: ConnectOptions = {}): Promise<Attempt> {
  const deadline = performance.now() + server.seconds * 1000;
  const first = await attemptOnce(server, server.alpn ?? usualAlpn(server), deadline, options);
  const isNoWebServer = !server.alpn && first.failure?.alert === NO_APPLICATION_PROTOCOL;
  const attempt = isNoWebServer ? await attemptOnce(server, [], deadline, options) : first;
  const isDoubtful =
    !options.talk && attempt.failure?.stage !== 'handshake' && unusualChoice(attempt.handshake) !== undefined;
  const more = isDoubtful && { takesCurrent: await takesCurrent(attempt, deadline, options.signal) };
  if (options.signal?.aborted) throw new Cancelled();
  return { ...attempt, ...more };
}

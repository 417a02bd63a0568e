import { createECDH, randomBytes } from 'node:crypto';
import { concat } from '../base/bytes';
import { clientHello } from '../tls/hello';
import type { Handshake, Server } from '../tls/model';
import { serverHandshakeSecret } from '../tls/record-keys';
import { readTranscript, type ServerHello } from '../tls/transcript';
import { Line } from './tcp';

interface Agreement {
  readonly share: Uint8Array;
  readonly agree: (theirs: Uint8Array) => Uint8Array;
}

function onCurve(name: string): Agreement {
  const key = createECDH(name);
  return { share: key.generateKeys(), agree: theirs => key.computeSecret(theirs) };
}

async function agreements(): Promise<Map<number, Agreement>> {
  const { x25519 } = await import('@noble/curves/ed25519.js');
  const secret = randomBytes(32);
  return new Map([
    [29, { share: x25519.getPublicKey(secret), agree: theirs => x25519.getSharedSecret(secret, theirs) }],
    [23, onCurve('prime256v1')],
    [24, onCurve('secp384r1')],
    [25, onCurve('secp521r1')],
  ]);
}

/**
 * For a runtime that does not give the keys of TLS 1.3. It sends a hello of our own on a second connection, reads the
 * server's answer and hangs up. Nothing in that answer is verified, and nothing is ever encrypted.
 */
export async function peekAt(
  server: Server & { readonly alpn: readonly string[] },
  deadline: number,
  signal: AbortSignal | undefined,
): Promise<Handshake | undefined> {
  const keys = await agreements();
  const shares = [...keys].map(([group, { share }]) => [group, share] as const);
  const { message, record } = clientHello({ ...server, random: randomBytes(32), shares });
  let secret: Uint8Array | undefined;
  const derive = (hello: ServerHello) => {
    try {
      const shared = hello.share && keys.get(hello.group ?? 0)?.agree(hello.share);
      return shared && serverHandshakeSecret(hello.suite, shared, concat([message, hello.message]));
    } catch {
      // Its share is no point of the curve.
      return undefined;
    }
  };
  if (signal?.aborted) return undefined;
  const line = new Line(server, deadline, signal);
  try {
    if (await line.open()) return undefined;
    line.socket.write(record);
    const read = () => readTranscript(line.received, { handshake: hello => (secret ??= derive(hello)) });
    await line.until(() => {
      const { isFinished, alert, fault } = read();
      return isFinished || alert !== undefined || fault !== undefined;
    });
    const { isFinished, handshake } = read();
    return isFinished ? handshake : undefined;
  } finally {
    line.close();
  }
}

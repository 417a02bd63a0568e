import { fromBase64, toLatin1 } from '../../base/bytes';
import type { Host } from '../../base/host';
import type { Listening, Network } from '../../base/network';
import { attempt, messageOf, Refusal } from '../../base/problem';
import { percentDecoded } from '../../base/text';
import type { Database } from '../../ca/database';
import { OCSP_NONCE, type OcspRequest, readOcspRequest } from '../../containers/ocsp';
import { encodeResponseBody, ocspFailure } from '../../containers/ocsp-response';
import type { Message } from '../../crypto/digests';
import type { Signer } from '../../crypto/keys/key';
import { type Answering, readDatabase, respond } from './answer';

/** About 1,000 certificates. */
const MOST_REQUEST_BYTES = 64 * 1024;
const USUAL_SECONDS = 10;
const MOST_SECONDS = 86_400;
/** `openssl ca` replaces a database in two steps, and between them there is none. */
const TRIES = 3;
const MILLISECONDS_BETWEEN = 30;
const MOST_SIGNATURES_KEPT = 1000;
/** A GET may have folders before the request, and the request may hold slashes too. */
const MOST_FOLDERS = 8;

export interface ResponderSettings extends Answering {
  /** An IP address. Without one, it listens on loopback alone. */
  readonly address?: string | undefined;
  /** Without one, the system chooses. */
  readonly port?: number;
  /** How long a request may take to arrive. */
  readonly seconds?: number | undefined;
  /** A token signs one thing at a time. */
  readonly isOnToken?: boolean;
  /** Is awaited before each response is sent. There is no request where it could not be read. */
  readonly onAnswer?: (request: Received | undefined, response: Uint8Array) => void | Promise<void>;
}

interface Received {
  readonly bytes: Uint8Array;
  readonly message: OcspRequest;
}

type ResponderHost = Pick<Host, 'files' | 'now' | 'warn'> & { readonly network: Network };

/** Answers OCSP over HTTP until it is stopped. It refuses to start with a database or a key that does not work. */
export async function startResponder(settings: ResponderSettings, host: ResponderHost): Promise<Listening> {
  const { address, port = 0, seconds = USUAL_SECONDS, certificate, onAnswer } = settings;
  const latest = following(settings, host);
  await latest();
  // A token asks for its PIN now, and not while a client waits.
  const empty = { byKeyId: false, nextUpdate: undefined, answers: [], extensions: [] };
  await settings.signer.sign(encodeResponseBody({ ...empty, certificate, now: host.now() }));
  const signer = settings.isOnToken ? oneAtATime(settings.signer) : settings.signer;
  const reuser = reusing(signer);

  let lastFault: string | undefined;
  async function responseTo(request: OcspRequest, isAlone: boolean): Promise<Uint8Array> {
    const chosen = request.extensions.some(({ oid }) => oid === OCSP_NONCE) ? signer : reuser;
    const answering = {
      ...settings,
      signer: { ...signer, sign: (body: Message) => chosen.sign(body, isAlone) },
    };
    let database: Database | undefined;
    try {
      database = await latest();
      const response = await respond(request, database, answering, host.now());
      lastFault = undefined;
      return response;
    } catch (error) {
      const message = `${messageOf(error)} Until then, no request is answered.`;
      if (message !== lastFault) host.warn({ message });
      lastFault = message;
      // The rows that were read before may call good what has been revoked since.
      return ocspFailure(database ? 'internalError' : 'tryLater');
    }
  }

  return host.network.serve({
    address,
    port,
    seconds: Math.min(seconds, MOST_SECONDS),
    mostBytes: MOST_REQUEST_BYTES,
    type: 'application/ocsp-response',
    async answer(path, body, isAlone) {
      const request = firstRequest(body ? [body] : encodedIn(path));
      const response = request ? await responseTo(request.message, isAlone) : ocspFailure('malformedRequest');
      await onAnswer?.(request, response);
      return response;
    },
  });
}

function firstRequest(candidates: readonly Uint8Array[]): Received | undefined {
  for (const bytes of candidates) {
    const message = attempt(() => readOcspRequest(bytes));
    if (!(message instanceof Refusal)) return { bytes, message };
  }
  return undefined;
}

/** RFC 6960 A.1 */
function encodedIn(path: string): Uint8Array[] {
  const text = percentDecoded(path);
  // A SEQUENCE's base64 starts with M.
  return [...text.matchAll(/\/(?=M)/g)]
    .slice(0, MOST_FOLDERS)
    .map(({ index }) => fromBase64(text.slice(index + 1)));
}

/** Gives the database as it now is on the disk. It is read again only when the file has changed. */
function following(answering: Answering, { files }: ResponderHost): () => Promise<Database> {
  let known: { readonly stamp: string; readonly reading: Promise<Database> } | undefined;
  return async () => {
    for (let tries = 1; ; tries++) {
      const stamp = await files.stamp(answering.database);
      if (known?.stamp !== stamp) known = { stamp, reading: readDatabase(answering, files) };
      try {
        return await known.reading;
      } catch (error) {
        // A damaged row stays until the file changes, where a failure to read it may pass.
        if (!(error instanceof Refusal && error.location)) known = undefined;
        if (tries === TRIES) throw error;
      }
      await new Promise(resolve => setTimeout(resolve, MILLISECONDS_BETWEEN));
    }
  };
}

/** Within one second, the same question with no nonce has the same answer, which is signed once. */
function reusing(signer: Signer): Signer {
  const signatures = new Map<string, Promise<Uint8Array>>();
  return {
    ...signer,
    sign(body, isAlone) {
      if (!(body instanceof Uint8Array) || body.length > 1024) return signer.sign(body, isAlone);
      if (signatures.size >= MOST_SIGNATURES_KEPT) signatures.clear();
      const key = toLatin1(body);
      const signature = signatures.get(key) ?? signer.sign(body, isAlone);
      signatures.set(key, signature);
      return signature;
    },
  };
}

function oneAtATime(signer: Signer): Signer {
  let last: Promise<unknown> = Promise.resolve();
  return {
    ...signer,
    sign(body) {
      const signature = last.then(() => signer.sign(body));
      last = signature.catch(() => undefined);
      return signature;
    },
  };
}

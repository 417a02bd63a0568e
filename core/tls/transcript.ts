import { bitLength, concat, toBigInt, toHex, toLatin1 } from '../base/bytes';
import { type Handshake, MOST_CHAIN_BYTES } from './model';
import { GROUPS, nameIn, PROTOCOLS, SUITES } from './names';
import { type Opener, openerFor } from './record-keys';
import { CutShort, Extension, RecordType, WireReader } from './wire';

// Reads the server's side of a handshake from the bytes that it sent. The runtime's TLS checks that handshake, but
// tells too little of it: not the chain as sent, not the CAs that are asked for, and nothing once it has failed.

const TLS_1_2 = 0x0303;
const TLS_1_3 = 0x0304;
const SHA_1 = 2;
/** RFC 8446 4.1.3: how the random of a hello starts that only asks for another. */
const RETRY = 'CF21AD74E59A6111BE1D8C021E65B891';
/** An alert's two bytes, its type, and the tag. */
const SEALED_ALERT = 19;

export interface ServerHello {
  readonly message: Uint8Array;
  readonly suite: number;
  readonly group: number | undefined;
  readonly share: Uint8Array | undefined;
}

/** What reading needs from the side that made the handshake. */
interface Secrets {
  readonly handshake: (hello: ServerHello) => Uint8Array | undefined;
  readonly traffic?: Uint8Array | undefined;
  /** For RFC 8879's compressed certificates. */
  readonly expand?: (algorithm: number, bytes: Uint8Array) => Uint8Array | undefined;
}

export interface Transcript {
  readonly handshake: Handshake;
  /** The server has sent its last message of the handshake, as far as can be seen. */
  isFinished: boolean;
  /** The one that ended the connection. It is "sealed" if it could not be decrypted. */
  alert?: number | 'sealed';
  fault?: 'too-large' | 'malformed';
}

/** Whether bytes can be the start of a record. */
export function startsAsTls([type = 0, major = 3]: Uint8Array): boolean {
  return (type === RecordType.alert || type === RecordType.handshake) && major === 3;
}

/** Whether records of TLS 1.3 hold more than an alert. A client sends such a one only once it has verified the server. */
export function holdsSealedMessage(records: Uint8Array): boolean {
  for (let at = 0; at + 5 <= records.length;) {
    const length = new WireReader(records.subarray(at + 3)).number(2);
    if (records[at] === RecordType.data && length > SEALED_ALERT) return true;
    at += 5 + length;
  }
  return false;
}

class Reading implements Transcript {
  readonly handshake: Handshake = { certificates: [] };
  isFinished = false;
  alert?: number | 'sealed';
  fault?: 'too-large' | 'malformed';
  private version = 0;
  private suite = 0;
  private open: Opener | undefined;
  /** A message may be spread over records, down to a byte in each. */
  private pieces: Uint8Array[] = [];
  private lacking = 4;

  constructor(private readonly secrets: Secrets) {}

  record(header: Uint8Array, content: Uint8Array): void {
    const [type] = header;
    if (this.version === TLS_1_3 && type === RecordType.data) {
      const opened = this.open?.(header, content);
      if (opened) this.plain(opened.type, opened.content);
      else if (this.open) this.fault = 'malformed';
      else if (content.length === SEALED_ALERT) this.alert = 'sealed';
    } else if (this.version !== TLS_1_3 && this.isFinished) {
      if (type === RecordType.alert) this.alert = 'sealed';
    } else if (type === RecordType.changeCipher) {
      this.isFinished ||= this.version !== TLS_1_3 && this.handshake.certificates.length > 0;
    } else this.plain(type, content);
  }

  private plain(type: number | undefined, content: Uint8Array): void {
    const [level, description = 0] = content;
    // Old servers warn of a name that they do not know, and go on.
    if (type === RecordType.alert && (level !== 1 || description === 0)) this.alert = description;
    if (type !== RecordType.handshake) return;
    this.pieces.push(content);
    this.lacking -= content.length;
    while (this.lacking <= 0 && !this.fault) {
      const bytes = this.pieces.length > 1 ? concat(this.pieces) : (this.pieces[0] ?? content);
      const end = 4 + new WireReader(bytes.subarray(1)).number(3);
      const isWhole = end <= bytes.length;
      if (end - 4 > MOST_CHAIN_BYTES) this.fault = bytes[0] === 11 ? 'too-large' : 'malformed';
      else if (isWhole) this.message(bytes.subarray(0, end));
      const rest = isWhole ? bytes.subarray(end) : bytes;
      this.pieces = [rest];
      this.lacking = (isWhole ? 4 : end) - rest.length;
    }
  }

  /** RFC 8446 4 and RFC 5246 7.4 */
  private message(message: Uint8Array): void {
    const body = new WireReader(message.subarray(4));
    const [type] = message;
    if (this.isFinished) return;
    if (type === 2) this.hello(message, body);
    else if (type === 8) this.negotiated(body.extensions());
    else if (type === 11) this.certificates(body);
    else if (type === 12) this.keyExchange(body);
    else if (type === 13) this.request(body);
    else if (type === 22) this.staple(body);
    else if (type === 25) this.compressed(body);
    else if (type === 20) {
      this.isFinished = true;
      this.open = openerFor(this.suite, this.secrets.traffic);
    }
  }

  private hello(message: Uint8Array, body: WireReader): void {
    const { handshake } = this;
    const stated = body.number(2);
    const random = body.take(32);
    body.vector(1);
    const suite = (this.suite = body.number(2));
    body.take(1);
    const extensions = body.extensions();
    this.version = extensions.get(Extension.versions)?.number(2) ?? stated;
    handshake.protocol = nameIn(PROTOCOLS, this.version);
    handshake.cipher = nameIn(SUITES, suite);
    if (this.version !== TLS_1_3) {
      handshake.hasSafeRenegotiation = extensions.has(Extension.renegotiation);
      this.negotiated(extensions);
      return;
    }
    if (toHex(random).startsWith(RETRY)) return;
    const keyShare = extensions.get(Extension.keyShare);
    const group = keyShare?.number(2);
    if (group !== undefined) handshake.keyExchange = { name: nameIn(GROUPS, group) };
    this.open = openerFor(
      suite,
      this.secrets.handshake({ message, suite, group, share: keyShare?.vector(2) }),
    );
    if (!this.open) handshake.isSealed = true;
  }

  private negotiated(extensions: Map<number, WireReader>): void {
    const [chosen] = extensions.get(Extension.alpn)?.list(2, item => item.vector(1)) ?? [];
    if (chosen) this.handshake.alpn = toLatin1(chosen);
  }

  private certificates(body: WireReader): void {
    const hasExtensions = this.version === TLS_1_3;
    if (hasExtensions) body.vector(1);
    const entries = body.list(3, entry => ({
      der: new Uint8Array(entry.vector(3)),
      status: hasExtensions ? entry.extensions().get(Extension.statusRequest) : undefined,
    }));
    this.handshake.certificates = entries.map(({ der }) => der);
    if (entries[0]?.status) this.staple(entries[0].status);
  }

  private compressed(body: WireReader): void {
    const algorithm = body.number(2);
    const isTooLarge = body.number(3) > MOST_CHAIN_BYTES;
    const expanded = !isTooLarge && this.secrets.expand?.(algorithm, body.vector(3));
    if (expanded) this.certificates(new WireReader(expanded));
    else this.fault = isTooLarge ? 'too-large' : 'malformed';
  }

  /** RFC 6066 8 */
  private staple(body: WireReader): void {
    if (body.number(1) === 1) this.handshake.stapled = new Uint8Array(body.vector(3));
  }

  /** A named curve starts with 3 (RFC 8422 5.4). So does the length of a prime of 6,144 bits, whose top bit is then set. */
  private keyExchange(body: WireReader): void {
    const first = body.number(1);
    const group = body.number(2);
    body.offset = 0;
    const isCurve = first === 3 && group < 0x80;
    const dhBits = isCurve ? undefined : bitLength(toBigInt(body.vector(2)));
    this.handshake.keyExchange =
      dhBits === undefined ? { name: nameIn(GROUPS, group) } : { name: 'DH', dhBits };
    if (this.version !== TLS_1_2) return;
    // Past the point, or the generator and the public value, comes the signature's digest (RFC 5246 7.4.3).
    if (isCurve) body.take(3);
    else body.vector(2);
    body.vector(isCurve ? 1 : 2);
    if (body.left > 0 && body.number(1) === SHA_1) this.handshake.isSignedWithSha1 = true;
  }

  private request(body: WireReader): void {
    body.vector(1);
    if (this.version === TLS_1_2) body.vector(2);
    const names = this.version === TLS_1_3 ? body.extensions().get(Extension.authorities) : body;
    this.handshake.authorities = names?.list(2, name => new Uint8Array(name.vector(2))) ?? [];
  }
}

/** It reads as far as it can, and never throws. A last record that is cut short is left out. */
export function readTranscript(bytes: Uint8Array, secrets: Secrets): Transcript {
  const reading = new Reading(secrets);
  const records = new WireReader(bytes);
  try {
    while (records.left >= 5 && reading.alert === undefined && !reading.fault) {
      const header = records.take(5);
      const length = new WireReader(header.subarray(3)).number(2);
      if (length > records.left) break;
      reading.record(header, records.take(length));
    }
  } catch (error) {
    if (!(error instanceof CutShort)) throw error;
    reading.fault = 'malformed';
  }
  return reading;
}

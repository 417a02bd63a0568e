import { gcm } from '@noble/ciphers/aes.js';
import { chacha20poly1305 } from '@noble/ciphers/chacha.js';
import { expand, extract } from '@noble/hashes/hkdf.js';
import { sha256, sha384 } from '@noble/hashes/sha2.js';
import { fromLatin1 } from '../base/bytes';
import { wireNumber, wireVector } from './wire';

// TLS 1.3's keys, as far as reading a server's records needs them (RFC 8446 5.2, 7.1 and 7.3).

const SUITES = new Map([
  [0x1301, { hash: sha256, cipher: gcm, keyLength: 16 }],
  [0x1302, { hash: sha384, cipher: gcm, keyLength: 32 }],
  [0x1303, { hash: sha256, cipher: chacha20poly1305, keyLength: 32 }],
]);

type Hash = typeof sha256 | typeof sha384;

const NOTHING = new Uint8Array();

function expandLabel(hash: Hash, secret: Uint8Array, label: string, context: Uint8Array, length: number) {
  const info = [wireNumber(2, length), wireVector(1, fromLatin1(`tls13 ${label}`)), wireVector(1, context)];
  return expand(hash, secret, Uint8Array.from(info.flatMap(part => [...part])), length);
}

/** `hellos` are the client's message and then the server's. */
export function serverHandshakeSecret(suite: number, shared: Uint8Array, hellos: Uint8Array) {
  const hash = SUITES.get(suite)?.hash;
  if (!hash) return undefined;
  const size = hash.outputLen;
  const salt = expandLabel(hash, extract(hash, new Uint8Array(size)), 'derived', hash(NOTHING), size);
  return expandLabel(hash, extract(hash, shared, salt), 's hs traffic', hash(hellos), size);
}

/** Gives what a record holds and its true type, or nothing if the key does not fit. */
export type Opener = (
  header: Uint8Array,
  sealed: Uint8Array,
) => { type: number; content: Uint8Array } | undefined;

/** It must be given each record in turn. */
export function openerFor(suite: number, secret: Uint8Array | undefined): Opener | undefined {
  const found = SUITES.get(suite);
  if (!found || !secret) return undefined;
  const key = expandLabel(found.hash, secret, 'key', NOTHING, found.keyLength);
  const iv = expandLabel(found.hash, secret, 'iv', NOTHING, 12);
  let sequence = 0;
  return (header, sealed) => {
    const nonce = wireNumber(12, sequence++).map((byte, place) => byte ^ (iv[place] ?? 0));
    try {
      const padded = found.cipher(key, nonce, header).decrypt(sealed);
      const end = padded.findLastIndex(byte => byte !== 0);
      return { type: padded[end] ?? 0, content: padded.subarray(0, end) };
    } catch {
      return undefined;
    }
  };
}

import { hmac } from '@noble/hashes/hmac.js';
import { ripemd160 } from '@noble/hashes/legacy.js';
import { sha512_224, sha512_256 } from '@noble/hashes/sha2.js';
import { sha3_224, sha3_256, sha3_384, sha3_512, shake256_64 } from '@noble/hashes/sha3.js';
import type { CHash } from '@noble/hashes/utils.js';
import { platform } from '#crypto';
import type { Hasher, PlatformDigest } from './platform';

export interface Digest {
  /** OpenSSL's name for it. */
  readonly name: string;
  readonly oid: string;
  /** The platform's name for it, if it is one that every runtime has. */
  readonly native: PlatformDigest | undefined;
  /** Collisions can be made, so verifiers refuse signatures that use it. */
  readonly broken: boolean;
  readonly hash: (bytes: Uint8Array) => Uint8Array;
  readonly start: () => Hasher;
  /** In bytes. */
  readonly blockLength: number;
  readonly hmac: (key: Uint8Array, bytes: Uint8Array) => Uint8Array;
  readonly pbkdf2: (
    secret: Uint8Array,
    salt: Uint8Array,
    rounds: number,
    length: number,
  ) => Promise<Uint8Array>;
}

const NIST = '2.16.840.1.101.3.4.2';

function native(name: PlatformDigest, oid: string, broken = false): Digest {
  return {
    name,
    oid,
    native: name,
    broken,
    hash: bytes => platform.hash(name, bytes),
    start: () => platform.startHash(name),
    blockLength: name === 'sha384' || name === 'sha512' ? 128 : 64,
    hmac: (key, bytes) => platform.hmac(name, key, bytes),
    pbkdf2: (secret, salt, rounds, length) => platform.pbkdf2(name, secret, salt, rounds, length),
  };
}

interface HashState {
  update(bytes: Uint8Array): void;
  clone(): HashState;
  digest(): Uint8Array;
}

function portable(name: string, oid: string, hash: CHash): Digest {
  return {
    name,
    oid,
    native: undefined,
    broken: false,
    hash,
    start() {
      const state = hash.create() as HashState;
      return { update: bytes => state.update(bytes), digest: () => state.clone().digest() };
    },
    blockLength: hash.blockLen,
    hmac: (key, bytes) => hmac(hash, key, bytes),
    pbkdf2: async (secret, salt, c, dkLen) =>
      (await import('@noble/hashes/pbkdf2.js')).pbkdf2Async(hash, secret, salt, { c, dkLen }),
  };
}

export const md5 = native('md5', '1.2.840.113549.2.5', true);
export const sha1 = native('sha1', '1.3.14.3.2.26', true);
export const sha256 = native('sha256', `${NIST}.1`);

export const DIGESTS: readonly Digest[] = [
  sha256,
  native('sha384', `${NIST}.2`),
  native('sha512', `${NIST}.3`),
  native('sha224', `${NIST}.4`),
  portable('sha512-224', `${NIST}.5`, sha512_224),
  portable('sha512-256', `${NIST}.6`, sha512_256),
  portable('sha3-224', `${NIST}.7`, sha3_224),
  portable('sha3-256', `${NIST}.8`, sha3_256),
  portable('sha3-384', `${NIST}.9`, sha3_384),
  portable('sha3-512', `${NIST}.10`, sha3_512),
  portable('ripemd160', '1.3.36.3.2.1', ripemd160),
  sha1,
  md5,
];

/** With 512 bits of output, for the content that Ed448 signs in CMS (RFC 8419 2.3). Nothing else takes it. */
export const shake256 = portable('shake256', `${NIST}.12`, shake256_64);

/** Takes OpenSSL's spellings in any case: SHA256, SHA-256, SHA2-256, SHA2-512/256, RSA-SHA256, or the OID. */
export function digestNamed(text: string): Digest | undefined {
  const byOid = DIGESTS.find(({ oid }) => oid === text);
  if (byOid) return byOid;
  const name = text
    .toLowerCase()
    .replace(/^rsa-|withrsaencryption$/, '')
    .replace(/^sha2?-/, 'sha')
    .replace(/^(rmd160|ripemd|ripemd-160)$/, 'ripemd160')
    .replace('/', '-');
  return DIGESTS.find(digest => digest.name === name || digest.oid === name);
}

/** In bytes. */
export function digestLength({ hash }: Digest): number {
  return hash(new Uint8Array()).length;
}

/** Stands for a message that is too long to keep. */
export interface Digested {
  readonly digest: Digest;
  readonly hash: Uint8Array;
}

/** What is signed. An algorithm that has its digest built in, as EdDSA has, takes only the bytes. */
export type Message = Uint8Array | Digested;

/** Bytes in order. A piece may be overwritten once the next is asked for. */
export type Pieces = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export const isWhole = (message: Message): message is Uint8Array => !('hash' in message);

export function hashOf(digest: Digest, message: Message): Uint8Array {
  if (isWhole(message)) return digest.hash(message);
  if (message.digest === digest) return message.hash;
  throw new Error(`A digest by ${message.digest.name} cannot stand for one by ${digest.name}.`);
}

export function wholeOf(message: Message): Uint8Array {
  if (isWhole(message)) return message;
  throw new Error('This algorithm needs the message itself, and not its digest.');
}

export async function digestOfPieces(digest: Digest, pieces: Pieces): Promise<Digested> {
  const hasher = digest.start();
  for await (const piece of pieces) hasher.update(piece);
  return { digest, hash: hasher.digest() };
}

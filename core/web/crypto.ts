// `#crypto` in a browser. WebCrypto answers only later and lacks much, so it does what the engine waits for anyway.
// What must be answered at once comes from the @noble packages, or fails here, so that our own arithmetic does it.
import { cbc, gcm } from '@noble/ciphers/aes.js';
import { hmac } from '@noble/hashes/hmac.js';
import { md5, sha1 } from '@noble/hashes/legacy.js';
import { pbkdf2Async } from '@noble/hashes/pbkdf2.js';
import { sha224, sha256, sha384, sha512 } from '@noble/hashes/sha2.js';
import type { CHash } from '@noble/hashes/utils.js';
import { fromBase64, fromBigInt, toBase64Url, toBigInt } from '../base/bytes';
import { reasonOf } from '../base/problem';
import {
  type EcPoint,
  ifPlatformCan,
  type Platform,
  type PlatformDigest,
  PlatformFailure,
  type RsaNumbers,
} from '../crypto/platform';
import * as der from '../der/write';
import { isPrime, randomPrime } from './primes';

const HASHES: Readonly<Record<PlatformDigest, CHash>> = { md5, sha1, sha224, sha256, sha384, sha512 };
const RSA = 'RSASSA-PKCS1-v1_5';
const TAG_LENGTH = 16;

interface HashState {
  update(bytes: Uint8Array): void;
  clone(): HashState;
  digest(): Uint8Array;
}

const failure = (what: string, cause: unknown) =>
  new PlatformFailure(`This browser's crypto failed at ${what} (${reasonOf(cause)})`, { cause });

function lacking(what: string): never {
  throw failure(what, 'it cannot answer at once');
}

/** WebCrypto refuses MD5 and SHA-224, and a page that is not served securely has none of it. */
async function later<T>(what: string, step: (subtle: typeof crypto.subtle) => Promise<T>): Promise<T> {
  try {
    return await step(crypto.subtle);
  } catch (error) {
    throw failure(what, error);
  }
}

const webName = (digest: PlatformDigest) => digest.toUpperCase().replace('SHA', 'SHA-');

/** WebCrypto's types take no view of what may be shared memory. */
const own = (bytes: Uint8Array) => new Uint8Array(bytes);

function rsaJwk({ qInverse: qi, ...others }: RsaNumbers) {
  const { n, e, d, p, q, dp, dq } = others;
  const parts = Object.entries({ n, e, d, p, q, dp, dq, qi });
  return {
    kty: 'RSA',
    ...Object.fromEntries(parts.map(([name, part]) => [name, toBase64Url(fromBigInt(part))])),
  };
}

const halves = (bytes: Uint8Array) =>
  [bytes.subarray(0, bytes.length / 2), bytes.subarray(bytes.length / 2)] as const;

function ecJwk({ curve, point }: EcPoint, secret: Uint8Array) {
  const [x, y] = halves(point.subarray(1));
  return { kty: 'EC', crv: curve, x: toBase64Url(x), y: toBase64Url(y), d: toBase64Url(secret) };
}

export const platform: Platform = {
  hash: (digest, bytes) => HASHES[digest](bytes),
  startHash(digest) {
    const state = HASHES[digest].create() as HashState;
    return { update: bytes => state.update(bytes), digest: () => state.clone().digest() };
  },
  hmac: (digest, key, bytes) => hmac(HASHES[digest], key, bytes),

  async pbkdf2(digest, secret, salt, rounds, length) {
    const derived = await ifPlatformCan(() =>
      later('PBKDF2', async subtle => {
        const key = await subtle.importKey('raw', own(secret), 'PBKDF2', false, ['deriveBits']);
        const choice = { name: 'PBKDF2', hash: webName(digest), salt: own(salt), iterations: rounds };
        return new Uint8Array(await subtle.deriveBits(choice, key, 8 * length));
      }),
    );
    return derived ?? pbkdf2Async(HASHES[digest], secret, salt, { c: rounds, dkLen: length });
  },

  aesCbc(encrypting, key, iv, blocks) {
    const cipher = cbc(key, iv, { disablePadding: true });
    const whole = blocks.subarray(0, blocks.length - (blocks.length % 16));
    return encrypting ? cipher.encrypt(whole) : cipher.decrypt(whole);
  },

  sealAesGcm(key, nonce, plain) {
    const sealed = gcm(key, nonce).encrypt(plain);
    return { text: sealed.subarray(0, plain.length), tag: sealed.subarray(plain.length) };
  },

  openAesGcm(key, nonce, text, tag, associated) {
    // The library checks only whole tags. Encrypting is its own inverse, and encrypting again gives the tag.
    const plain = gcm(key, nonce).encrypt(text).subarray(0, text.length);
    const whole = gcm(key, nonce, associated).encrypt(plain).subarray(text.length);
    const difference = tag.reduce((bits, byte, at) => bits | (byte ^ (whole[at] ?? 0)), 0);
    return difference === 0 && tag.length > 0 && tag.length <= TAG_LENGTH ? plain : undefined;
  },

  isPrime: number => isPrime(number),
  mayBePrime: number => Promise.resolve(isPrime(number, 1)),
  randomPrime,

  generateRsa: (modulusLength, exponent) =>
    later('making an RSA key', async subtle => {
      const publicExponent = own(fromBigInt(BigInt(exponent)));
      const shape = { name: RSA, modulusLength, publicExponent, hash: 'SHA-256' };
      const { privateKey } = await subtle.generateKey(shape, true, ['sign', 'verify']);
      const jwk = await subtle.exportKey('jwk', privateKey);
      const [n = 0n, e = 0n, d = 0n, p = 0n, q = 0n, dp = 0n, dq = 0n, qInverse = 0n] = (
        ['n', 'e', 'd', 'p', 'q', 'dp', 'dq', 'qi'] as const
      ).map(name => toBigInt(fromBase64(jwk[name] ?? '')));
      return { n, e, d, p, q, dp, dq, qInverse };
    }),

  rsaSigner: numbers => ({
    sign: (digest, message) =>
      later('an RSA signature', async subtle => {
        const choice = { name: RSA, hash: webName(digest) };
        const key = await subtle.importKey('jwk', rsaJwk(numbers), choice, false, ['sign']);
        return new Uint8Array(await subtle.sign(RSA, key, own(message)));
      }),
    signBlock: () => lacking('an RSA signature'),
  }),

  openRsaBlock: () => lacking('checking an RSA signature'),

  ecdsaSigner: (point, secret) => ({
    sign: (digest, message) =>
      later('an ECDSA signature', async subtle => {
        const choice = { name: 'ECDSA', namedCurve: point.curve, hash: webName(digest) };
        const key = await subtle.importKey('jwk', ecJwk(point, secret), choice, false, ['sign']);
        const pair = halves(new Uint8Array(await subtle.sign(choice, key, own(message))));
        return der.sequenceOf(pair.map(half => der.integer(toBigInt(half))));
      }),
  }),

  verifyEcdsa: () => lacking('checking an ECDSA signature'),
};

// The crypto of Node, which is OpenSSL, and of Electron, which is BoringSSL. Keys are written anew in plain DER for it.
import {
  checkPrime,
  checkPrimeSync,
  type CipherGCMTypes,
  constants,
  createCipheriv,
  createDecipheriv,
  createHash,
  createHmac,
  createPrivateKey,
  createPublicKey,
  generateKeyPair,
  generatePrime,
  type KeyObject,
  pbkdf2,
  privateEncrypt,
  publicDecrypt,
  sign,
  verify,
} from 'node:crypto';
import { type Platform, PlatformFailure, type RsaNumbers } from '../crypto/platform';
import { itemsOf, readElement } from '../der/cursor';
import { readUnsigned } from '../der/values';
import * as der from '../der/write';
import { succeeds } from './file-errors';

/** RFC 5480 2.1.1 */
const EC_PUBLIC_KEY = '1.2.840.10045.2.1';
const CURVE_OIDS = { 'P-256': '1.2.840.10045.3.1.7', 'P-384': '1.3.132.0.34', 'P-521': '1.3.132.0.35' };

const unpadded = (key: KeyObject) => ({ key, padding: constants.RSA_NO_PADDING });

const gcmFor = (key: Uint8Array) => `aes-${String(key.length * 8)}-gcm` as CipherGCMTypes;

function failure(what: string, cause: unknown): PlatformFailure {
  const reason = cause instanceof Error ? cause.message : String(cause);
  return new PlatformFailure(`This runtime's crypto failed at ${what} (${reason})`, { cause });
}

function now<T>(what: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw failure(what, error);
  }
}

/** For what the runtime does on another thread. */
function later<T>(what: string, start: (done: (error: Error | null, value: T) => void) => void): Promise<T> {
  return new Promise((resolve, reject) => {
    now(what, () => start((error, value) => (error ? reject(failure(what, error)) : resolve(value))));
  });
}

const inDer = <Type extends string>(type: Type, bytes: Uint8Array) =>
  ({ type, format: 'der', key: Buffer.from(bytes) }) as const;

function readRsaNumbers(pkcs1: Uint8Array): RsaNumbers {
  const numbers = itemsOf(readElement(pkcs1), 'an RSA key').map(readUnsigned);
  const [, n = 0n, e = 0n, d = 0n, p = 0n, q = 0n, dp = 0n, dq = 0n, qInverse = 0n] = numbers;
  return { n, e, d, p, q, dp, dq, qInverse };
}

/** Loading a key takes longer than checking a signature, and a CA's key checks many in a row. */
let lastPublicKey: { n: bigint; e: bigint; key: KeyObject } | undefined;

function rsaPublicKey(n: bigint, e: bigint): KeyObject {
  if (lastPublicKey?.n !== n || lastPublicKey.e !== e) {
    const pkcs1 = der.sequence(der.integer(n), der.integer(e));
    lastPublicKey = { n, e, key: createPublicKey(inDer('pkcs1', pkcs1)) };
  }
  return lastPublicKey.key;
}

export const platform: Platform = {
  hash: (digest, bytes) => now(digest, () => createHash(digest).update(bytes).digest()),
  startHash(digest) {
    const hash = now(digest, () => createHash(digest));
    return { update: bytes => hash.update(bytes), digest: () => hash.copy().digest() };
  },
  hmac: (digest, key, bytes) => now('HMAC', () => createHmac(digest, key).update(bytes).digest()),
  pbkdf2: (digest, secret, salt, rounds, length) =>
    later('PBKDF2', done => pbkdf2(secret, salt, rounds, length, digest, done)),

  aesCbc: (encrypting, key, iv, blocks) =>
    now('AES', () => {
      const name = `aes-${String(key.length * 8)}-cbc`;
      const cipher = encrypting ? createCipheriv(name, key, iv) : createDecipheriv(name, key, iv);
      return cipher.setAutoPadding(false).update(blocks);
    }),

  sealAesGcm: (key, nonce, plain) =>
    now('AES-GCM', () => {
      const cipher = createCipheriv(gcmFor(key), key, nonce);
      const text = cipher.update(plain);
      cipher.final();
      return { text, tag: cipher.getAuthTag() };
    }),

  openAesGcm: (key, nonce, text, tag, associated) =>
    now('AES-GCM', () => {
      const cipher = createDecipheriv(gcmFor(key), key, nonce, { authTagLength: tag.length });
      cipher.setAuthTag(tag);
      if (associated) cipher.setAAD(associated);
      const plain = cipher.update(text);
      return succeeds(() => cipher.final()) ? plain : undefined;
    }),

  isPrime: number => now('testing a prime', () => checkPrimeSync(number)),
  mayBePrime: number => later('testing a prime', done => checkPrime(number, { checks: 1 }, done)),
  randomPrime: bits => later('making a prime', done => generatePrime(bits, { bigint: true }, done)),

  async generateRsa(modulusLength, publicExponent) {
    const key = await later<KeyObject>('making an RSA key', done =>
      generateKeyPair('rsa', { modulusLength, publicExponent }, (error, _, made) => done(error, made)),
    );
    return readRsaNumbers(now('writing an RSA key', () => key.export({ type: 'pkcs1', format: 'der' })));
  },

  rsaSigner({ n, e, d, p, q, dp, dq, qInverse }) {
    const pkcs1 = der.sequenceOf([0n, n, e, d, p, q, dp, dq, qInverse].map(der.integer));
    const key = now('loading an RSA key', () => createPrivateKey(inDer('pkcs1', pkcs1)));
    return {
      // On other threads, so that a batch uses every core.
      sign: (digest, message, isAlone) =>
        later('an RSA signature', done =>
          isAlone ? done(null, sign(digest, message, key)) : sign(digest, message, key, done),
        ),
      signBlock: block => now('an RSA signature', () => privateEncrypt(unpadded(key), block)),
    };
  },

  openRsaBlock({ n, e }, signature) {
    return now('checking an RSA signature', () => publicDecrypt(unpadded(rsaPublicKey(n, e)), signature));
  },

  ecdsaSigner({ curve, point }, secret) {
    // The point is optional in RFC 5915, but a key without it does not load on BoringSSL.
    const sec1 = der.sequence(
      der.integer(1),
      der.octetString(secret),
      der.explicit(0, der.oid(CURVE_OIDS[curve])),
      der.explicit(1, der.bitString(point)),
    );
    const key = now('loading an EC key', () => createPrivateKey(inDer('sec1', sec1)));
    return {
      sign: (digest, message) => later('an ECDSA signature', done => done(null, sign(digest, message, key))),
    };
  },

  verifyEcdsa({ curve, point }, digest, message, signature) {
    const algorithm = der.sequence(der.oid(EC_PUBLIC_KEY), der.oid(CURVE_OIDS[curve]));
    const spki = der.sequence(algorithm, der.bitString(point));
    return now('checking an ECDSA signature', () =>
      verify(digest, message, createPublicKey(inDer('spki', spki)), signature),
    );
  },
};

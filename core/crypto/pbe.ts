import { fromHex } from '../base/bytes';
import { Refusal } from '../base/problem';
import { encodeText } from '../base/text';
import { contentOf, type Cursor, expectTag, Malformed, readSequence } from '../der/cursor';
import { standardOids } from '../der/oids';
import { Tag } from '../der/tags';
import { readInteger } from '../der/values';
import * as der from '../der/write';
import { type Algorithm, readAlgorithm } from './algorithm';
import { type Cipher, type CipherKey, cipherNamed, rc2, unsupportedEncryption } from './ciphers';
import { type Digest, digestNamed, md5, sha1 } from './digests';
import { pbkdf1, pkcs12Derive } from './key-derivation';
import type { Random } from './keys/key';

/** A cipher, and the way from a passphrase to its key. */
export interface EncryptionScheme {
  readonly cipher: Cipher;
  /** As `openssl pkcs12 -info` words it. */
  readonly description: string;
  /** PKCS#12's own schemes tell no passphrase from an empty one. */
  readonly keyFor: (passphrase: string | undefined) => Promise<CipherKey>;
  /** The rounds of a derivation that the platform runs on another thread. */
  readonly backgroundRounds?: number | undefined;
}

/** How something is to be encrypted. */
export type Protection = Scheme & { readonly saltLength?: number | undefined };

type Scheme =
  | { readonly scheme: 'pbkdf2'; readonly cipher: Cipher; readonly digest: Digest; readonly rounds: number }
  | {
      readonly scheme: 'scrypt';
      readonly cipher: Cipher;
      readonly costs: readonly [N: number, r: number, p: number];
    }
  | { readonly scheme: 'old'; readonly name: string; readonly rounds: number };

/** OpenSSL's default. */
export const USUAL_ROUNDS = 2048;
/** OWASP's figure for PBKDF2 with SHA-256. It is for all that need not do as OpenSSL does. */
export const STRONG_ROUNDS = 600_000;
/** keytool's figure. */
const LEAST_STORE_ROUNDS = 10_000;

/** For a PKCS#12 file, whose MAC, certificates and each key share a `budget`. With no key, it has no secret to guard. */
export const storeRounds = (keys: number, budget: number): number =>
  keys === 0
    ? LEAST_STORE_ROUNDS
    : Math.max(LEAST_STORE_ROUNDS, Math.min(STRONG_ROUNDS, Math.floor(budget / (keys + 2))));

const MAX_PBKDF2_ROUNDS = 10_000_000;
export const MAX_OLD_ROUNDS = 1_000_000;
/** N × r × p, which is 256 MB when p is 1. */
const MAX_SCRYPT_COST = 2 ** 21;

/** The schemes before PBES2: those of RFC 8018 6.1, which name a digest, and those of RFC 7292 C. */
export const OLD_SCHEMES: ReadonlyMap<string, { readonly cipher: string; readonly digest?: Digest }> =
  new Map([
    ['PBE-SHA1-3DES', { cipher: 'DES-EDE3-CBC' }],
    ['PBE-SHA1-2DES', { cipher: 'DES-EDE-CBC' }],
    ['PBE-SHA1-RC2-128', { cipher: 'RC2-CBC' }],
    ['PBE-SHA1-RC2-40', { cipher: 'RC2-40-CBC' }],
    ['PBE-SHA1-RC4-128', { cipher: 'RC4' }],
    ['PBE-SHA1-RC4-40', { cipher: 'RC4-40' }],
    ['PBE-MD5-DES', { cipher: 'DES-CBC', digest: md5 }],
    ['PBE-SHA1-DES', { cipher: 'DES-CBC', digest: sha1 }],
    ['PBE-MD5-RC2-64', { cipher: 'RC2-64-CBC', digest: md5 }],
    ['PBE-SHA1-RC2-64', { cipher: 'RC2-64-CBC', digest: sha1 }],
  ]);

/** The short name of a scheme that is given by either of its names, or by its OID. */
export function oldSchemeNamed(text: string): string | undefined {
  const name = standardOids().short(standardOids().find(text) ?? '');
  return OLD_SCHEMES.has(name) ? name : undefined;
}

/** Reads the parameters first, so that an unsupported cipher is refused before anyone types a passphrase. */
export function readEncryption(algorithm: Algorithm): EncryptionScheme {
  const name = standardOids().short(algorithm.oid);
  if (name === 'PBES2') return readParameters(algorithm, readPbes2);
  const scheme = OLD_SCHEMES.get(name);
  if (!scheme) throw unsupportedEncryption(name);
  const cipher = cipherNamed(scheme.cipher, { streams: true });
  const [salt, rounds] = readParameters(
    algorithm,
    cursor => [readSalt(cursor), readCost(cursor, MAX_OLD_ROUNDS)] as const,
  );
  const keyFor = async (passphrase: string | undefined): Promise<CipherKey> => {
    const derived =
      scheme.digest && (await pbkdf1(scheme.digest, encodeText(passphrase ?? ''), salt, rounds, 16));
    if (derived) return { key: derived.subarray(0, 8), iv: derived.subarray(8) };
    const derive = (purpose: 1 | 2, length: number) =>
      pkcs12Derive(sha1, purpose, passphrase, salt, rounds, length);
    return { key: await derive(1, cipher.keyLength), iv: await derive(2, cipher.blockLength) };
  };
  const description = `${standardOids().long(algorithm.oid)}, Iteration ${String(rounds)}`;
  return { cipher, description, keyFor };
}

/** For a `DEK-Info: cipher,iv` header (RFC 1423). */
export function pemEncryption(dekInfo: string): EncryptionScheme {
  const [name = '', digits = ''] = dekInfo.split(',');
  const cipher = cipherNamed(name.trim());
  const iv = fromHex(digits.trim()) ?? new Uint8Array();
  const keyFor = async (passphrase = '') => ({
    key: await pbkdf1(md5, encodeText(passphrase), iv.subarray(0, 8), 1, cipher.keyLength),
    iv,
  });
  return { cipher, description: cipher.name, keyFor };
}

/** The AlgorithmIdentifier for a protection, with a fresh salt and IV. */
export function encodeProtection(protection: Protection, random: Random): Uint8Array {
  const algorithm = (name: string, parameters: Uint8Array) => {
    const oid = standardOids().find(name);
    if (oid === undefined || name.startsWith('RC2')) throw unsupportedEncryption(name);
    return der.sequence(der.oid(oid), parameters);
  };
  const salted = (...numbers: readonly number[]) => [
    der.octetString(random(protection.saltLength ?? (protection.scheme === 'old' ? 8 : 16))),
    ...numbers.map(der.integer),
  ];
  if (protection.scheme === 'old')
    return algorithm(protection.name, der.sequenceOf(salted(protection.rounds)));
  const prf =
    protection.scheme === 'pbkdf2' &&
    protection.digest !== sha1 &&
    algorithm(hmacName(protection.digest), der.nothing());
  const derivation =
    protection.scheme === 'scrypt'
      ? algorithm('id-scrypt', der.sequenceOf(salted(...protection.costs)))
      : algorithm('PBKDF2', der.sequence(...salted(protection.rounds), prf));
  const { name, blockLength } = protection.cipher;
  return algorithm('PBES2', der.sequence(derivation, algorithm(name, der.octetString(random(blockLength)))));
}

function readParameters<T>({ parameters, element }: Algorithm, read: (cursor: Cursor) => T): T {
  if (!parameters) throw new Malformed(element.start, 'the encryption parameters are missing');
  return readSequence(parameters, 'the encryption parameters', read);
}

function readSalt(cursor: Cursor): Uint8Array {
  return contentOf(cursor.next(Tag.octetString, 'the salt'));
}

export function withinLimit(cost: number, limit: number): number {
  if (cost >= 1 && cost <= limit) return cost;
  const asked = cost.toLocaleString('en-US');
  const most = limit.toLocaleString('en-US');
  throw new Refusal(
    `The key derivation has a cost of ${asked}, outside the limit of 1 to ${most}. Use a lower one.`,
    undefined,
    'limit-exceeded',
  );
}

function readCost(cursor: Cursor, limit: number): number {
  return withinLimit(Number(readInteger(cursor.next(Tag.integer, 'the cost'))), limit);
}

interface Derivation {
  readonly details: string;
  readonly keyLength: number | undefined;
  readonly backgroundRounds?: number | undefined;
  readonly derive: (passphrase: Uint8Array, length: number) => Promise<Uint8Array>;
}

/** RFC 8018 6.2 */
function readPbes2(cursor: Cursor): EncryptionScheme {
  const derivation = readAlgorithm(cursor.any('the key derivation'));
  const scheme = readAlgorithm(cursor.any('the cipher'));
  const name = standardOids().long(derivation.oid);
  if (name !== 'PBKDF2' && name !== 'scrypt') throw unsupportedEncryption(name);
  const { details, derive, keyLength, backgroundRounds } = readParameters(
    derivation,
    name === 'PBKDF2' ? readPbkdf2 : readScrypt,
  );
  const { cipher, iv } = readCipher(scheme, keyLength);
  const keyFor = async (passphrase = '') => ({
    key: await derive(encodeText(passphrase), cipher.keyLength),
    iv,
  });
  return { cipher, description: `PBES2, ${name}, ${cipher.name}, ${details}`, keyFor, backgroundRounds };
}

/** RFC 8018 B.2. Only RC2 needs to be told the length of its key. */
export function readCipher(scheme: Algorithm, keyLength?: number): { cipher: Cipher; iv: Uint8Array } {
  const cipher = cipherNamed(standardOids().short(scheme.oid));
  if (cipher.name.startsWith('RC2')) return readParameters(scheme, parts => readRc2(parts, keyLength));
  return { cipher, iv: contentOf(expectTag(scheme.parameters ?? scheme.element, Tag.octetString, 'the IV')) };
}

/** RFC 8018 B.2.3 */
function readRc2(cursor: Cursor, keyLength: number | undefined): { cipher: Cipher; iv: Uint8Array } {
  const version = cursor.optional(Tag.integer);
  const number = version ? Number(readInteger(version)) : 0;
  const bits = { 0: 32, 160: 40, 120: 64, 58: 128 }[number] ?? withinLimit(number, 1024);
  return {
    cipher: rc2('RC2-CBC', keyLength ?? Math.ceil(bits / 8), bits),
    iv: contentOf(cursor.next(Tag.octetString, 'the IV')),
  };
}

function readKeyLength(cursor: Cursor): number | undefined {
  const length = cursor.optional(Tag.integer);
  return length && withinLimit(Number(readInteger(length)), 128);
}

/** RFC 9579 4. The key is as long as the MAC. */
export function encodePbmac1(mac: Digest, derivation: Digest, salt: Uint8Array, rounds: number): Uint8Array {
  const algorithm = (name: string, parameters?: Uint8Array) =>
    der.sequence(der.oid(standardOids().find(name) ?? name), parameters);
  const hmac = (digest: Digest) => algorithm(hmacName(digest), der.nothing());
  const parameters = der.sequence(
    der.octetString(salt),
    der.integer(rounds),
    der.integer(mac.hash(salt).length),
    derivation !== sha1 && hmac(derivation),
  );
  return algorithm('PBMAC1', der.sequence(algorithm('PBKDF2', parameters), hmac(mac)));
}

/** RFC 9579 4: PBMAC1's digest, and the way from a passphrase to its key. */
export function readPbmac1(algorithm: Algorithm) {
  return readParameters(algorithm, cursor => {
    const {
      derive,
      keyLength = 32,
      backgroundRounds,
    } = readParameters(readAlgorithm(cursor.any('the key derivation')), readPbkdf2);
    const name = standardOids().short(readAlgorithm(cursor.any('the MAC')).oid);
    return {
      digest: digestOfHmac(name),
      backgroundRounds,
      keyFor: (passphrase = '') => derive(encodeText(passphrase), keyLength),
    };
  });
}

/** OpenSSL's short name for it. */
function hmacName({ name }: Digest): string {
  const written = `${name.startsWith('sha3-') ? 'id-' : ''}hmacWith${name.toUpperCase()}`;
  if (standardOids().find(written) === undefined) throw unsupportedEncryption(written);
  return written;
}

/** "hmacWithSHA256" and "id-hmacWithSHA3-256" less all but the digest. */
export const withoutHmac = (name: string) => name.replace(/^(id-)?hmacWith|^hmac-/, '');

function digestOfHmac(name: string): Digest {
  const digest = digestNamed(withoutHmac(name));
  if (!digest) throw unsupportedEncryption(name);
  return digest;
}

/** RFC 8018 A.2 */
function readPbkdf2(cursor: Cursor): Derivation {
  const salt = readSalt(cursor);
  const rounds = readCost(cursor, MAX_PBKDF2_ROUNDS);
  const keyLength = readKeyLength(cursor);
  const prf = cursor.optional(Tag.sequence);
  const name = prf ? standardOids().short(readAlgorithm(prf).oid) : 'hmacWithSHA1';
  const digest = digestOfHmac(name);
  // What the platform lacks runs many times slower.
  if (!digest.native) withinLimit(rounds, MAX_OLD_ROUNDS);
  return {
    keyLength,
    backgroundRounds: digest.native && rounds,
    details: `Iteration ${String(rounds)}, PRF ${name}`,
    derive: (passphrase, length) => digest.pbkdf2(passphrase, salt, rounds, length),
  };
}

/** RFC 7914 7.1 */
function readScrypt(cursor: Cursor): Derivation {
  const salt = readSalt(cursor);
  const next = () => readCost(cursor, MAX_SCRYPT_COST);
  const N = next();
  const r = next();
  const p = next();
  const keyLength = readKeyLength(cursor);
  withinLimit(N * r * p, MAX_SCRYPT_COST);
  if (N < 2 || N & (N - 1)) throw unsupportedEncryption(`scrypt with N = ${String(N)}`);
  return {
    keyLength,
    details: `N ${String(N)}, r ${String(r)}, p ${String(p)}`,
    derive: async (passphrase, dkLen) =>
      (await import('@noble/hashes/scrypt.js')).scryptAsync(passphrase, salt, { N, r, p, dkLen }),
  };
}

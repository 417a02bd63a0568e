import { pbkdf2 } from 'node:crypto';
import { promisify } from 'node:util';
import { scryptAsync } from '@noble/hashes/scrypt.js';
import { fromHex } from '../base/bytes';
import { Refusal } from '../base/problem';
import { encodeText } from '../base/text';
import { contentOf, type Cursor, expectTag, Malformed, readSequence } from '../der/cursor';
import { standardOids } from '../der/oids';
import { Tag } from '../der/tags';
import { readInteger } from '../der/values';
import { type Algorithm, readAlgorithm } from './algorithm';
import { type Cipher, cipherNamed, decrypt, unsupportedEncryption } from './ciphers';
import { type Digest, digestNamed, md5, sha1 } from './digests';
import { pbkdf1, pkcs12Derive } from './key-derivation';

/** Gives undefined for most wrong passphrases, and noise for the rest. */
export type Decryptor = (passphrase: string, data: Uint8Array) => Promise<Uint8Array | undefined>;

type Derivation = (passphrase: Uint8Array, length: number) => Promise<Uint8Array>;

const MAX_PBKDF2_ROUNDS = 10_000_000;
const MAX_OLD_ROUNDS = 1_000_000;
/** N × r × p, which is 256 MB when p is 1. */
const MAX_SCRYPT_COST = 2 ** 21;

/** Reads the parameters first, so that an unsupported cipher is refused before anyone types a passphrase. */
export function decryptorOf(algorithm: Algorithm): Decryptor {
  const name = standardOids().short(algorithm.oid);
  switch (name) {
    case 'PBES2':
      return pbes2(algorithm);
    case 'PBE-MD5-DES':
      return pbes1(algorithm, md5);
    case 'PBE-SHA1-DES':
      return pbes1(algorithm, sha1);
    case 'PBE-SHA1-3DES':
      return pkcs12(algorithm, cipherNamed('DES-EDE3-CBC'));
    case 'PBE-SHA1-2DES':
      return pkcs12(algorithm, cipherNamed('DES-EDE-CBC'));
    default:
      throw unsupportedEncryption(name);
  }
}

/** For a `DEK-Info: cipher,iv` header (RFC 1423). */
export function pemDecryptor(dekInfo: string): Decryptor {
  const [name = '', digits = ''] = dekInfo.split(',');
  const cipher = cipherNamed(name.trim());
  const iv = fromHex(digits.trim()) ?? new Uint8Array();
  return (passphrase, data) => {
    const key = pbkdf1(md5, encodeText(passphrase), iv.subarray(0, 8), 1, cipher.keyLength);
    return Promise.resolve(decrypt(cipher, key, iv, data));
  };
}

function readParameters<T>({ parameters, element }: Algorithm, read: (cursor: Cursor) => T): T {
  if (!parameters) throw new Malformed(element.start, 'the encryption parameters are missing');
  return readSequence(parameters, 'the encryption parameters', read);
}

function readSalt(cursor: Cursor): Uint8Array {
  return contentOf(cursor.next(Tag.octetString, 'the salt'));
}

function withinLimit(cost: number, limit: number): number {
  if (cost >= 1 && cost <= limit) return cost;
  const [asked, most] = [cost.toLocaleString('en-US'), limit.toLocaleString('en-US')];
  throw new Refusal(
    `Its key derivation has a cost of ${asked}, outside the limit of 1 to ${most}. Encrypt it again with a lower one.`,
  );
}

function readCost(cursor: Cursor, limit: number): number {
  return withinLimit(Number(readInteger(cursor.next(Tag.integer, 'the cost'))), limit);
}

function readSaltAndRounds(algorithm: Algorithm): [Uint8Array, number] {
  return readParameters(algorithm, cursor => [readSalt(cursor), readCost(cursor, MAX_OLD_ROUNDS)]);
}

/** RFC 8018 6.1 */
function pbes1(algorithm: Algorithm, digest: Digest): Decryptor {
  const [salt, rounds] = readSaltAndRounds(algorithm);
  return (passphrase, data) => {
    const derived = pbkdf1(digest, encodeText(passphrase), salt, rounds, 16);
    return Promise.resolve(
      decrypt(cipherNamed('DES-CBC'), derived.subarray(0, 8), derived.subarray(8), data),
    );
  };
}

/** RFC 7292 C */
function pkcs12(algorithm: Algorithm, cipher: Cipher): Decryptor {
  const [salt, rounds] = readSaltAndRounds(algorithm);
  return (passphrase, data) => {
    const key = pkcs12Derive(1, passphrase, salt, rounds, cipher.keyLength);
    return Promise.resolve(
      decrypt(cipher, key, pkcs12Derive(2, passphrase, salt, rounds, cipher.blockLength), data),
    );
  };
}

/** RFC 8018 6.2 */
function pbes2(algorithm: Algorithm): Decryptor {
  return readParameters(algorithm, cursor => {
    const derive = derivationOf(readAlgorithm(cursor.any('the key derivation')));
    const scheme = readAlgorithm(cursor.any('the cipher'));
    const cipher = cipherNamed(standardOids().short(scheme.oid));
    const iv = contentOf(expectTag(scheme.parameters ?? scheme.element, Tag.octetString, 'the IV'));
    return async (passphrase, data) =>
      decrypt(cipher, await derive(encodeText(passphrase), cipher.keyLength), iv, data);
  });
}

function derivationOf(algorithm: Algorithm): Derivation {
  const name = standardOids().short(algorithm.oid);
  if (name === 'PBKDF2') return readParameters(algorithm, readPbkdf2);
  if (name === 'id-scrypt') return readParameters(algorithm, readScrypt);
  throw unsupportedEncryption(name);
}

/** RFC 8018 A.2 */
function readPbkdf2(cursor: Cursor): Derivation {
  const salt = readSalt(cursor);
  const rounds = readCost(cursor, MAX_PBKDF2_ROUNDS);
  cursor.optional(Tag.integer);
  const prf = cursor.optional(Tag.sequence);
  const name = prf ? standardOids().short(readAlgorithm(prf).oid) : 'hmacWithSHA1';
  const digest = digestNamed(name.replace('hmacWith', ''));
  if (!digest?.native) throw unsupportedEncryption(name);
  return (passphrase, length) => promisify(pbkdf2)(passphrase, salt, rounds, length, digest.name);
}

/** RFC 7914 7.1 */
function readScrypt(cursor: Cursor): Derivation {
  const salt = readSalt(cursor);
  const next = () => readCost(cursor, MAX_SCRYPT_COST);
  const [N, r, p] = [next(), next(), next()];
  cursor.optional(Tag.integer);
  withinLimit(N * r * p, MAX_SCRYPT_COST);
  if (N < 2 || N & (N - 1)) throw unsupportedEncryption(`scrypt with N = ${String(N)}`);
  return (passphrase, dkLen) => scryptAsync(passphrase, salt, { N, r, p, dkLen });
}

import { concat, sameBytes, toHex, toUtf16be } from '../../base/bytes';
import { pacer } from '../../base/pace';
import { Refusal } from '../../base/problem';
import { encodeText } from '../../base/text';
import type { Algorithm } from '../../crypto/algorithm';
import { type Cipher, cipherNamed, encrypt } from '../../crypto/ciphers';
import { md5, sha1, sha256 } from '../../crypto/digests';
import type { Random } from '../../crypto/keys/key';
import { type EncryptionScheme, withinLimit } from '../../crypto/pbe';
import { contentOf, Malformed, readSequence } from '../../der/cursor';
import { Tag } from '../../der/tags';
import { readInteger } from '../../der/values';
import * as der from '../../der/write';
import type { KeystoreType } from './types';

// The two ways of encrypting a private key that only Java has.

const JKS_CIPHER = '1.3.6.1.4.1.42.2.17.1.1';
const JCEKS_CIPHER = '1.3.6.1.4.1.42.2.19.1';
const SHA1_LENGTH = 20;
const SALT_LENGTH = 8;
/** Java's own default and limit. */
const USUAL_ROUNDS = 200_000;
const MOST_ROUNDS = 5_000_000;
const MOST_REMEMBERED = 256;

/** Each block of the key stream is the digest of the passphrase and the block before, starting from the salt. */
function masked(secret: Uint8Array, salt: Uint8Array, data: Uint8Array): Uint8Array {
  let block = salt;
  return Uint8Array.from(data, (byte, at) => {
    if (at % SHA1_LENGTH === 0) block = sha1.hash(concat([secret, block]));
    return byte ^ (block[at % SHA1_LENGTH] ?? 0);
  });
}

/** The data is a salt, the masked key and a check. It decrypts to nothing when the check fails. */
const jksCipher: Cipher = {
  name: 'JKS',
  keyLength: 0,
  blockLength: 0,
  isStream: true,
  run(encrypting, { key, iv }, data) {
    const checkOf = (plain: Uint8Array) => sha1.hash(concat([key, plain]));
    if (encrypting) return Promise.resolve(concat([iv, masked(key, iv, data), checkOf(data)]));
    const plain = masked(key, data.subarray(0, SHA1_LENGTH), data.subarray(SHA1_LENGTH, -SHA1_LENGTH));
    return Promise.resolve(sameBytes(checkOf(plain), data.subarray(-SHA1_LENGTH)) ? plain : new Uint8Array());
  },
};

const JKS_SCHEME: EncryptionScheme = {
  cipher: jksCipher,
  description: "JKS's own cipher, from SHA-1 with no iteration",
  keyFor: (passphrase = '') => Promise.resolve({ key: toUtf16be(passphrase), iv: new Uint8Array() }),
};

/** Each half of the salt gives half of the key and the IV. */
async function deriveJceks(secret: Uint8Array, salt: Uint8Array, rounds: number): Promise<Uint8Array> {
  const pace = pacer({ progress: () => undefined }, '');
  const first = salt.subarray(0, 4);
  const second = salt.subarray(4);
  const halves: Uint8Array[] = [];
  for (const half of [sameBytes(first, second) ? Uint8Array.from(first).reverse() : first, second]) {
    let digest = md5.hash(concat([half, secret]));
    const input = concat([digest, secret]);
    for (let round = 1; round < rounds; round++) {
      input.set(digest);
      digest = md5.hash(input);
      if (round % 4096 === 0) await pace(round, rounds);
    }
    halves.push(digest);
  }
  return concat(halves);
}

/** A derivation takes half a second, and the viewer opens every key again after each edit. */
const derived = new Map<string, Promise<Uint8Array>>();

function jceksScheme(salt: Uint8Array, rounds: number): EncryptionScheme {
  return {
    cipher: cipherNamed('DES-EDE3-CBC'),
    description: `PBEWithMD5AndTripleDES, Iteration ${String(rounds)}`,
    async keyFor(passphrase = '') {
      const secret = encodeText(passphrase);
      const id = toHex(sha256.hash(concat([salt, der.integer(rounds), secret])));
      const deriving = derived.get(id) ?? deriveJceks(secret, salt, rounds);
      if (derived.size >= MOST_REMEMBERED) derived.clear();
      derived.set(id, deriving);
      const bytes = await deriving;
      return { key: bytes.subarray(0, 24), iv: bytes.subarray(24) };
    },
  };
}

function readJceksParameters({ parameters, element }: Algorithm) {
  return readSequence(parameters ?? element, 'the encryption parameters', cursor => {
    const salt = contentOf(cursor.next(Tag.octetString, 'the salt'));
    if (salt.length !== SALT_LENGTH) throw new Malformed(element.start, 'the salt should have 8 bytes');
    const rounds = withinLimit(Number(readInteger(cursor.next(Tag.integer, 'the cost'))), MOST_ROUNDS);
    return { salt, rounds };
  });
}

/** Undefined for an algorithm that is not Java's own. */
export function readJavaEncryption(algorithm: Algorithm): EncryptionScheme | undefined {
  if (algorithm.oid === JKS_CIPHER) return JKS_SCHEME;
  if (algorithm.oid !== JCEKS_CIPHER) return undefined;
  const { salt, rounds } = readJceksParameters(algorithm);
  return jceksScheme(salt, rounds);
}

/** How many rounds one try of a passphrase takes. Undefined for an algorithm that is not Java's own. */
export function roundsOf(algorithm: Algorithm): number | undefined {
  if (algorithm.oid === JKS_CIPHER) return 1;
  return algorithm.oid === JCEKS_CIPHER ? readJceksParameters(algorithm).rounds : undefined;
}

/** Java 17 answers "Password is not ASCII" to any other, in every cipher but that of JKS. */
export function requireAscii(passphrase: string, what: string): void {
  if (/[^ -~]/.test(passphrase))
    throw new Refusal(
      `Java 17 cannot open ${what} whose passphrase has characters outside ASCII. Choose one without.`,
    );
}

/** An EncryptedPrivateKeyInfo, as a keystore of that type holds it. */
export async function sealJavaKey(
  type: KeystoreType,
  pkcs8: Uint8Array,
  passphrase: string,
  random: Random,
): Promise<Uint8Array> {
  const sealed = (oid: string, parameters: Uint8Array, data: Uint8Array) =>
    der.sequence(der.sequence(der.oid(oid), parameters), der.octetString(data));
  if (type === 'jks') {
    const key = { key: toUtf16be(passphrase), iv: random(SHA1_LENGTH) };
    return sealed(JKS_CIPHER, der.nothing(), await encrypt(jksCipher, key, pkcs8));
  }
  requireAscii(passphrase, 'a key in a JCEKS file');
  const salt = random(SALT_LENGTH);
  const { cipher, keyFor } = jceksScheme(salt, USUAL_ROUNDS);
  return sealed(
    JCEKS_CIPHER,
    der.sequence(der.octetString(salt), der.integer(USUAL_ROUNDS)),
    await encrypt(cipher, await keyFor(passphrase), pkcs8),
  );
}

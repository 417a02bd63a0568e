import { fromLatin1, toHex } from '../base/bytes';
import type { Machine } from '../base/host';
import { Refusal } from '../base/problem';
import { wayOut } from '../base/ways-out';
import { readAlgorithm } from '../crypto/algorithm';
import { type Cipher, decrypt, encrypt } from '../crypto/ciphers';
import type { PrivateKey, Random } from '../crypto/keys/key';
import { plainRsaAlgorithm } from '../crypto/keys/rsa';
import {
  encodeProtection,
  type EncryptionScheme,
  readEncryption,
  pemEncryption,
  type Protection,
} from '../crypto/pbe';
import { readPrivateKey } from '../crypto/private-key';
import { describeKey, makePublicKey, type PublicKey, readPublicKey } from '../crypto/public-key';
import { isSameKey } from '../crypto/same-key';
import { type Element, itemsOf, Malformed, readElement, readSequence } from '../der/cursor';
import { writePem } from '../der/pem';
import { Tag } from '../der/tags';
import * as der from '../der/write';
import { explainForeignBlock } from './formats/foreign';
import type { AskPassphrase, Item } from './formats/format';
import { readJavaEncryption } from './java/key-ciphers';
import { octetsOf } from './pkcs7';

export type { AskPassphrase };

interface Sealed {
  readonly scheme: EncryptionScheme;
  readonly data: Uint8Array;
}

/** Asks until `open` succeeds. Unless `guess` is off, it first tries the empty passphrase unasked. */
export async function withPassphrase<T>(
  ask: AskPassphrase,
  open: (passphrase: string) => Promise<T | undefined>,
  guess = true,
): Promise<T> {
  let opened = guess ? await open('') : undefined;
  for (let failures = 0; opened === undefined; failures++) opened = await open(await ask(failures));
  return opened;
}

/** Undefined under a wrong passphrase, one in 256 of which yields valid padding around noise. */
export async function unseal<T>(
  { scheme, data }: Sealed,
  passphrase: string | undefined,
  read: (element: Element) => T | Promise<T>,
): Promise<T | undefined> {
  const plain = await decrypt(scheme.cipher, await scheme.keyFor(passphrase), data);
  try {
    return plain && (await read(readElement(plain)));
  } catch (error) {
    if (error instanceof Malformed) return undefined;
    throw error;
  }
}

export async function seal(plain: Uint8Array, protection: Protection, passphrase: string, random: Random) {
  const algorithm = encodeProtection(protection, random);
  const { cipher, keyFor } = readEncryption(readAlgorithm(readElement(algorithm)));
  return { algorithm, data: await encrypt(cipher, await keyFor(passphrase), plain) };
}

/** RFC 5958 3 */
export function readSealedKey(element: Element): Sealed {
  return readSequence(element, 'an encrypted key', cursor => {
    const algorithm = readAlgorithm(cursor.any('the encryption'));
    return {
      scheme: readJavaEncryption(algorithm) ?? readEncryption(algorithm),
      data: octetsOf(cursor.any('the encrypted key')),
    };
  });
}

export async function sealKey(
  pkcs8: Uint8Array,
  protection: Protection,
  passphrase: string,
  random: Random,
): Promise<Uint8Array> {
  const { algorithm, data } = await seal(pkcs8, protection, passphrase, random);
  return der.sequence(algorithm, der.octetString(data));
}

export async function openPrivateKey(
  item: Item,
  ask: AskPassphrase,
  remember?: Machine['remember'],
): Promise<PrivateKey> {
  const foreign = explainForeignBlock(item);
  if (foreign) throw new Refusal(`It is ${foreign}`);
  const key = await openKey(item, ask, readPrivateKey, remember);
  if (hasOtherHalf(item, key.publicKey)) throw new Refusal(OTHER_HALF);
  return key;
}

export const OTHER_HALF =
  'The public key that is written here is not that of the private key, so what it signs will not verify. Restore the file from a backup.';

/** JWK and SSH write the public key beside the private one. `own` is what follows from the private one. */
export function hasOtherHalf({ keyText }: Item, own: PublicKey): boolean {
  return keyText?.publicKey !== undefined && !isSameKey(own, readPublicKey(readElement(keyText.publicKey)));
}

/** Gives `read` the plain form of a key that is plain, or encrypted the new way or the old (RFC 1423). */
export async function openKey<T>(
  item: Item,
  ask: AskPassphrase,
  read: (element: Element) => T | Promise<T>,
  remember: Machine['remember'] = (_, work) => work(),
): Promise<T> {
  const lock = item.keyText?.lock;
  if (lock) return read(readElement((await withPassphrase(ask, lock.open)).pkcs8));
  const sealed = sealOf(item);
  if (!sealed) return read(readElement(item.der));
  const keyFor: Sealed['scheme']['keyFor'] = passphrase =>
    remember(JSON.stringify(['derived', toHex(item.der), passphrase]), () =>
      sealed.scheme.keyFor(passphrase),
    );
  return withPassphrase(ask, passphrase =>
    unseal({ ...sealed, scheme: { ...sealed.scheme, keyFor } }, passphrase, read),
  );
}

/** Unlike `sealOf`, it does not refuse an encryption that is not supported. */
export function isEncryptedKey({ der: bytes, block, keyText }: Item): boolean {
  if (keyText) return keyText.lock !== undefined;
  return (
    block?.headers.has('DEK-Info') === true ||
    itemsOf(readElement(bytes), 'a private key')[0]?.tag === Tag.sequence
  );
}

/** Undefined for a key that is not encrypted, or that is encrypted in SSH's own ways. */
export function sealOf(item: Item): Sealed | undefined {
  if (item.keyText || !isEncryptedKey(item)) return undefined;
  const dekInfo = item.block?.headers.get('DEK-Info');
  return dekInfo === undefined
    ? readSealedKey(readElement(item.der))
    : { scheme: pemEncryption(dekInfo), data: item.der };
}

/** A SubjectPublicKeyInfo, or PKCS#1's bare RSA numbers. */
export function publicKeyOf({ der: bytes }: Item): { key: PublicKey; isBare: boolean } {
  const element = readElement(bytes);
  const isBare = itemsOf(element, 'a public key')[0]?.tag === Tag.integer;
  return { key: isBare ? makePublicKey(plainRsaAlgorithm(), bytes) : readPublicKey(element), isBare };
}

export function traditionalOf({ traditional, publicKey }: PrivateKey) {
  if (!traditional)
    throw new Refusal(`${describeKey(publicKey)} keys have no traditional form. ${wayOut('pkcs8')}`);
  return { label: `${traditional.label} PRIVATE KEY`, der: traditional.der };
}

export async function traditionalPem(
  key: PrivateKey,
  encryption: { cipher: Cipher; passphrase: string } | undefined,
  random: Random,
): Promise<Uint8Array> {
  const { label, der: plain } = traditionalOf(key);
  if (!encryption) return fromLatin1(writePem(label, plain));
  const { cipher, passphrase } = encryption;
  const dekInfo = `${cipher.name},${toHex(random(cipher.blockLength))}`;
  const data = await encrypt(cipher, await pemEncryption(dekInfo).keyFor(passphrase), plain);
  return fromLatin1(writePem(label, data, `Proc-Type: 4,ENCRYPTED\nDEK-Info: ${dekInfo}\n\n`));
}

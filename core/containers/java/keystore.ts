import { concat, fromBigInt, fromLatin1, sameBytes, toBigInt, toUtf16be } from '../../base/bytes';
import { count } from '../../base/wording';
import { sha1 } from '../../crypto/digests';
import { Malformed, NestedTooDeep } from '../../der/cursor';
import { MAX_OBJECTS } from '../formats/format';
import { type KeystoreType, MAGIC } from './types';
import { DataReader, encodeInt, encodeString } from './data';
import { skipSerialised } from './serialised';

// The file of Java's JKS and JCEKS keystores. No standard describes it, so the tests ask Java.

const KINDS = ['key', 'trusted', 'secret'] as const;
const DIGEST_LENGTH = 20;
/** Java puts these words between the passphrase and the data. */
const PEPPER = fromLatin1('Mighty Aphrodite');
export const X509 = 'X.509';

export interface StoredCertificate {
  readonly type: string;
  readonly der: Uint8Array;
}

export interface KeystoreEntry {
  readonly kind: (typeof KINDS)[number];
  readonly alias: string;
  /** In milliseconds since 1970. */
  readonly created: bigint;
  /** A key's EncryptedPrivateKeyInfo, or a secret key's serialised object. Empty for a trusted certificate. */
  readonly sealed: Uint8Array;
  /** A key's chain, or the one that is trusted. */
  readonly certificates: readonly StoredCertificate[];
}

export interface Keystore {
  readonly type: KeystoreType;
  /** Version 1 gives no types for its certificates. */
  readonly version: number;
  readonly entries: readonly KeystoreEntry[];
}

export interface KeystoreFile extends Keystore {
  /** Whether the file is as it was written under that passphrase. */
  readonly fits: (passphrase: string) => boolean;
}

const digestOf = (data: Uint8Array, passphrase: string) =>
  sha1.hash(concat([toUtf16be(passphrase), PEPPER, data]));

/** Throws `Malformed`. Like Java, it passes over what follows the digest. */
export function readKeystore(type: KeystoreType, bytes: Uint8Array): KeystoreFile {
  const input = new DataReader(bytes);
  input.bytes(MAGIC[type].length, 'the header');
  const version = input.number(4, 'the version');
  if (version !== 1 && version !== 2)
    throw new Malformed(4, `the version is ${String(version)}, where Java writes 1 or 2`);
  let objects = 0;
  const readMany = <T>(what: string, read: () => T): T[] => {
    const start = input.offset;
    const length = input.number(4, `the number of ${what}`);
    if (length * 4 > input.left)
      throw new Malformed(start, `the number of ${what} is ${String(length)}, more than the file can hold`);
    if ((objects += length) > MAX_OBJECTS)
      throw new NestedTooDeep(start, `it has more than ${count(MAX_OBJECTS, 'object')}`);
    return Array.from({ length }, read);
  };
  const counted = (what: string) => input.bytes(input.number(4, what), what);
  const readCertificate = (): StoredCertificate => ({
    type: version === 1 ? X509 : input.string("a certificate's type"),
    der: counted('a certificate'),
  });
  const entries = readMany('entries', (): KeystoreEntry => {
    const tag = input.number(4, 'an entry');
    const kind = KINDS[tag - 1];
    if (!kind || (kind === 'secret' && type === 'jks'))
      throw new Malformed(input.offset - 4, `an entry is of the unknown kind ${String(tag)}`);
    const alias = input.string('an alias');
    const created = toBigInt(input.bytes(8, 'a date'));
    const head = { kind, alias, created };
    if (kind === 'secret') return { ...head, sealed: skipSerialised(input), certificates: [] };
    if (kind === 'trusted') return { ...head, sealed: new Uint8Array(), certificates: [readCertificate()] };
    const sealed = counted('a key');
    return { ...head, sealed, certificates: readMany('certificates', readCertificate) };
  });
  const data = bytes.subarray(0, input.offset);
  const digest = input.bytes(DIGEST_LENGTH, 'the closing digest');
  return { type, version, entries, fits: passphrase => sameBytes(digestOf(data, passphrase), digest) };
}

export function encodeKeystore({ type, version, entries }: Keystore, passphrase: string): Uint8Array {
  const counted = (bytes: Uint8Array) => [encodeInt(bytes.length), bytes];
  const partsOf = ({ kind, alias, created, sealed, certificates }: KeystoreEntry) => [
    encodeInt(KINDS.indexOf(kind) + 1),
    encodeString(alias),
    fromBigInt(created, 8),
    ...(kind === 'key' ? [...counted(sealed), encodeInt(certificates.length)] : [sealed]),
    ...certificates.flatMap(held => [
      ...(version === 1 ? [] : [encodeString(held.type)]),
      ...counted(held.der),
    ]),
  ];
  const data = concat([
    MAGIC[type],
    encodeInt(version),
    encodeInt(entries.length),
    ...entries.flatMap(partsOf),
  ]);
  return concat([data, digestOf(data, passphrase)]);
}

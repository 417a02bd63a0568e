import { toHex } from '../base/bytes';
import { attempt, Refusal } from '../base/problem';
import { readAlgorithm } from '../crypto/algorithm';
import type { CipherKey } from '../crypto/ciphers';
import { type EncryptionScheme, readEncryption } from '../crypto/pbe';
import {
  childrenOf,
  Cursor,
  type Element,
  encodingOf,
  expectTag,
  itemsOf,
  Malformed,
  readElement,
  readSequence,
  unwrap,
} from '../der/cursor';
import { standardOids } from '../der/oids';
import { constructedTag, Tag } from '../der/tags';
import { readOid } from '../der/values';
import { readSealedKey, unseal } from './key-file';
import { type ContentInfo, ContentType, octetsOf, readContentInfo } from './pkcs7';

// The one walk through a PKCS#12 file (RFC 7292 4). Reading and editing both start from what it gives.

const BAG = '1.2.840.113549.1.12.10.1';
export const BagType = {
  key: `${BAG}.1`,
  shroudedKey: `${BAG}.2`,
  certificate: `${BAG}.3`,
  crl: `${BAG}.4`,
  secret: `${BAG}.5`,
  contents: `${BAG}.6`,
};
const MAX_NESTED_SAFES = 10;
/** The usual file has two. More would take all the threads that the runtime also reads files with. */
const MOST_BEGUN = 2;

export interface Pfx {
  readonly version: Element;
  /** The encoded safes, which is what the MAC covers. */
  readonly data: Uint8Array;
  readonly macData: Element | undefined;
}

export interface Decrypted {
  /** The AlgorithmIdentifier that it was encrypted with. */
  readonly encryption: Element;
  readonly plain: Element;
}

/** An encrypted safe or key. */
interface Seal {
  readonly encryption: Element;
  readonly scheme: EncryptionScheme;
  readonly data: Uint8Array;
}

export interface SafeBag {
  readonly element: Element;
  readonly type: string;
  readonly value: Element;
  readonly attributes: readonly Element[];
  /** In a shrouded key's bag, unless that has a passphrase of its own. */
  readonly key?: Decrypted;
  /** In a bag of bags. */
  readonly nested?: readonly SafeBag[];
}

export interface Safe {
  readonly encryption: Element | undefined;
  readonly bags: readonly SafeBag[];
}

export const schemeOf = (encryption: Element) => readEncryption(readAlgorithm(encryption));

/** The keys that one form of a passphrase gives. Each is derived once, and can be begun before it is needed. */
export class DerivedKeys {
  private readonly keys = new Map<string, Promise<CipherKey>>();

  constructor(private readonly passphrase: string | undefined) {}

  /**
   * Begins those of the first safes and keys that other threads can derive in at most `mostRounds`. It decrypts nothing,
   * and leaves damage for `openSafes` to tell of.
   */
  begin({ data }: Pfx, mostRounds = Infinity): void {
    attempt(() => {
      for (const { encryption, scheme } of outerSealsIn(data)) {
        if (this.keys.size >= MOST_BEGUN) break;
        if (scheme.backgroundRounds !== undefined && scheme.backgroundRounds <= mostRounds)
          this.keyFor(encryption, scheme).catch(() => undefined);
      }
    });
  }

  open(
    { encryption, scheme, data }: Seal,
    check: (plain: Element) => unknown,
  ): Promise<Decrypted | undefined> {
    const keyFor = () => this.keyFor(encryption, scheme);
    return unseal({ scheme: { ...scheme, keyFor }, data }, this.passphrase, plain => {
      check(plain);
      return { encryption, plain };
    });
  }

  private keyFor(encryption: Element, scheme: EncryptionScheme): Promise<CipherKey> {
    const id = toHex(encodingOf(encryption));
    const key = this.keys.get(id) ?? scheme.keyFor(this.passphrase);
    this.keys.set(id, key);
    return key;
  }
}

function* outerSealsIn(data: Uint8Array): Iterable<Seal> {
  for (const info of itemsOf(readElement(data), 'the safes').map(readContentInfo)) {
    if (info.type === ContentType.encrypted && info.content) yield sealOfSafe(info.content);
    else
      for (const { type, value } of itemsOf(readElement(dataOf(info)), 'the bags').map(readBag))
        if (type === BagType.shroudedKey) yield sealOfKey(value);
  }
}

export function readPfx(bytes: Uint8Array): Pfx {
  return readSequence(readElement(bytes), 'a PKCS#12 file', cursor => ({
    version: cursor.next(Tag.integer, 'the version'),
    data: dataOf(readContentInfo(cursor.any('the content'))),
    macData: cursor.optional(),
  }));
}

/** The bags of a file that encrypts nothing but its keys, which stay so. Undefined for any other file. */
export function readPlainSafes({ data }: Pfx): SafeBag[] | undefined {
  const infos = itemsOf(readElement(data), 'the safes').map(readContentInfo);
  if (infos.some(({ type }) => type !== ContentType.data)) return undefined;
  const bags = infos.flatMap(info => itemsOf(readElement(dataOf(info)), 'the bags').map(readBag));
  return bags.some(({ type }) => type === BagType.contents) ? undefined : bags;
}

/**
 * Every safe and bag, decrypted. Undefined, here and below, when the passphrase turns out to be wrong. With `leavesKeys`,
 * a key that it does not open stays encrypted instead.
 */
export async function openSafes(
  { data }: Pfx,
  keys: DerivedKeys,
  leavesKeys = false,
): Promise<Safe[] | undefined> {
  const safes: Safe[] = [];
  for (const info of itemsOf(readElement(data), 'the safes').map(readContentInfo)) {
    const opened =
      info.type === ContentType.encrypted && info.content
        ? // The check throws at the noise that a wrong passphrase gives.
          await keys.open(sealOfSafe(info.content), plain => itemsOf(plain, 'the bags'))
        : { encryption: undefined, plain: readElement(dataOf(info)) };
    const bags = opened && (await openBags(opened.plain, keys, 0, leavesKeys));
    if (!bags) return undefined;
    safes.push({ encryption: opened.encryption, bags });
  }
  return safes;
}

/** The bags that hold something other than bags, in the order of the file. */
export function leavesOf(bags: readonly SafeBag[]): SafeBag[] {
  return bags.flatMap(bag => (bag.nested ? leavesOf(bag.nested) : bag));
}

export function openShroudedKey(element: Element, keys: DerivedKeys): Promise<Decrypted | undefined> {
  return keys.open(sealOfKey(element), plain => expectTag(plain, Tag.sequence, 'a key'));
}

function sealOfKey(element: Element): Seal {
  return { ...readSealedKey(element), encryption: new Cursor(element).any('the encryption') };
}

function dataOf({ type, content }: ContentInfo): Uint8Array {
  if (type === ContentType.data && content) return octetsOf(content);
  throw new Refusal(
    `It holds ${standardOids().long(type)}, which is not supported. Export it again with a passphrase.`,
  );
}

/** RFC 5652 8 */
function sealOfSafe(content: Element): Seal {
  const [, info] = itemsOf(content, 'the encrypted data');
  if (!info) throw new Malformed(content.start, 'the encrypted data is empty');
  const cursor = new Cursor(info);
  cursor.any('the content type');
  const encryption = cursor.any('the encryption');
  return { encryption, scheme: schemeOf(encryption), data: octetsOf(cursor.any('the encrypted data')) };
}

async function openBags(
  list: Element,
  keys: DerivedKeys,
  depth: number,
  leavesKeys = false,
): Promise<SafeBag[] | undefined> {
  const bags: SafeBag[] = [];
  for (const element of itemsOf(list, 'the bags')) {
    const shut = readBag(element);
    const mayStay = leavesKeys && shut.type === BagType.shroudedKey;
    const bag = (await openBag(shut, keys, depth)) ?? (mayStay && shut);
    if (!bag) return undefined;
    bags.push(bag);
  }
  return bags;
}

function readBag(element: Element): SafeBag {
  return readSequence(element, 'a bag', cursor => {
    const type = readOid(cursor.any("a bag's type"));
    const value = unwrap(cursor.next(constructedTag(0), "a bag's value"));
    const attributes = cursor.optional(Tag.set);
    return { element, type, value, attributes: attributes ? childrenOf(attributes) : [] };
  });
}

async function openBag(bag: SafeBag, keys: DerivedKeys, depth: number): Promise<SafeBag | undefined> {
  if (bag.type === BagType.shroudedKey) {
    const key = await openShroudedKey(bag.value, keys);
    return key && { ...bag, key };
  }
  if (bag.type !== BagType.contents || depth >= MAX_NESTED_SAFES) return bag;
  const nested = await openBags(bag.value, keys, depth + 1);
  return nested && { ...bag, nested };
}

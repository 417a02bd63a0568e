import { Refusal } from '../base/problem';
import { readAlgorithm } from '../crypto/algorithm';
import { readEncryption } from '../crypto/pbe';
import {
  childrenOf,
  Cursor,
  type Element,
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
  passphrase: string | undefined,
  leavesKeys = false,
): Promise<Safe[] | undefined> {
  const safes: Safe[] = [];
  for (const info of itemsOf(readElement(data), 'the safes').map(readContentInfo)) {
    const opened =
      info.type === ContentType.encrypted && info.content
        ? await openEncryptedData(info.content, passphrase)
        : { encryption: undefined, plain: readElement(dataOf(info)) };
    const bags = opened && (await openBags(opened.plain, passphrase, 0, leavesKeys));
    if (!bags) return undefined;
    safes.push({ encryption: opened.encryption, bags });
  }
  return safes;
}

/** The bags that hold something other than bags, in the order of the file. */
export function leavesOf(bags: readonly SafeBag[]): SafeBag[] {
  return bags.flatMap(bag => (bag.nested ? leavesOf(bag.nested) : bag));
}

export function openShroudedKey(
  element: Element,
  passphrase: string | undefined,
): Promise<Decrypted | undefined> {
  return unseal(readSealedKey(element), passphrase, plain => ({
    encryption: new Cursor(element).any('the encryption'),
    plain: expectTag(plain, Tag.sequence, 'a key'),
  }));
}

function dataOf({ type, content }: ContentInfo): Uint8Array {
  if (type === ContentType.data && content) return octetsOf(content);
  throw new Refusal(
    `It holds ${standardOids().long(type)}, which is not supported. Export it again with a passphrase.`,
  );
}

/** RFC 5652 8 */
function openEncryptedData(content: Element, passphrase: string | undefined) {
  const [, info] = itemsOf(content, 'the encrypted data');
  if (!info) throw new Malformed(content.start, 'the encrypted data is empty');
  const cursor = new Cursor(info);
  cursor.any('the content type');
  const encryption = cursor.any('the encryption');
  const sealed = { scheme: schemeOf(encryption), data: octetsOf(cursor.any('the encrypted data')) };
  return unseal(sealed, passphrase, plain => {
    // This throws at the noise that a wrong passphrase gives.
    itemsOf(plain, 'the bags');
    return { encryption, plain };
  });
}

async function openBags(
  list: Element,
  passphrase: string | undefined,
  depth: number,
  leavesKeys = false,
): Promise<SafeBag[] | undefined> {
  const bags: SafeBag[] = [];
  for (const element of itemsOf(list, 'the bags')) {
    const shut = readBag(element);
    const mayStay = leavesKeys && shut.type === BagType.shroudedKey;
    const bag = (await openBag(shut, passphrase, depth)) ?? (mayStay && shut);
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

async function openBag(
  bag: SafeBag,
  passphrase: string | undefined,
  depth: number,
): Promise<SafeBag | undefined> {
  if (bag.type === BagType.shroudedKey) {
    const key = await openShroudedKey(bag.value, passphrase);
    return key && { ...bag, key };
  }
  if (bag.type !== BagType.contents || depth >= MAX_NESTED_SAFES) return bag;
  const nested = await openBags(bag.value, passphrase, depth + 1);
  return nested && { ...bag, nested };
}

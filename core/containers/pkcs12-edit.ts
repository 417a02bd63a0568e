import { sameBytes } from '../base/bytes';
import { attempt, Refusal } from '../base/problem';
import { encrypt } from '../crypto/ciphers';
import type { Random } from '../crypto/keys/key';
import { encodeProtection, type Protection } from '../crypto/pbe';
import { childrenOf, contentOf, type Element, encodingOf, readElement } from '../der/cursor';
import { CONSTRUCTED, Tag } from '../der/tags';
import * as der from '../der/write';
import { type Pkcs12, readMac } from './pkcs12';
import { type Labels, withLabels } from './pkcs12-labels';
import {
  BagType,
  type Decrypted,
  DerivedKeys,
  leavesOf,
  openShroudedKey,
  type SafeBag,
  schemeOf,
} from './pkcs12-safes';
import { certificateBag, encodeBag, encryptedSafe } from './pkcs12-write';
import { contentInfo, dataContentInfo, octetsOf, readContentInfo } from './pkcs7';

export interface NewBag {
  readonly kind: 'certificate' | 'key';
  readonly der: Uint8Array;
  readonly labels: Labels;
  /** For a certificate that goes before all others, where many programs look for that of the key. */
  readonly isFirst: boolean;
}

/** Bags are counted as `openPkcs12` lists them. */
export interface Pkcs12Change {
  readonly passphrase?: string;
  readonly removed?: ReadonlySet<number>;
  readonly labels?: ReadonlyMap<number, Labels>;
  readonly added?: readonly NewBag[];
}

interface Edit {
  readonly file: Pkcs12;
  readonly change: Pkcs12Change;
  /** The number that a change knows each bag by. */
  readonly places: ReadonlyMap<SafeBag, number>;
  readonly random: Random;
}

/** Each part keeps its own cipher, and a bag that is not understood keeps its bytes. `usual` protects a key in a file that had none. */
export async function editPkcs12(
  file: Pkcs12,
  change: Pkcs12Change,
  usual: Protection,
  random: Random,
): Promise<Uint8Array> {
  const leaves = file.safes.flatMap(({ bags }) => leavesOf(bags));
  const edit = { file, change, places: new Map(leaves.map((bag, place) => [bag, place])), random };
  const safes: Uint8Array[] = [];
  for (const { bags, encryption } of file.safes)
    safes.push(...(await safeOf(await editedBags(bags, edit), encryption, edit)));

  const added = (kind: string, isFirst = false) =>
    (change.added ?? [])
      .filter(bag => bag.kind === kind && bag.isFirst === isFirst)
      .map(bag => ({ der: bag.der, attributes: withLabels(bag.labels) }));
  const ofSafes = file.safes.find(({ encryption }) => encryption)?.encryption;
  const ofKeys =
    leaves.find(({ key }) => key)?.key?.encryption ?? readElement(encodeProtection(usual, random));
  safes.unshift(...(await safeOf(added('certificate', true).map(certificateBag), ofSafes, edit)));
  safes.push(...(await safeOf(added('certificate').map(certificateBag), ofSafes, edit)));
  const keys = added('key').map(async bag =>
    encodeBag(
      BagType.shroudedKey,
      await shrouded({ encryption: ofKeys, plain: readElement(bag.der) }, edit),
      bag.attributes,
    ),
  );
  safes.push(...(await safeOf(await Promise.all(keys), undefined, edit)));

  const data = der.sequenceOf(safes);
  const { version, macData } = file.pfx;
  return der.sequence(
    encodingOf(version),
    dataContentInfo(data),
    macData && (await macOver(data, macData, edit)),
  );
}

async function editedBags(bags: readonly SafeBag[], edit: Edit): Promise<Uint8Array[]> {
  const { removed, labels } = edit.change;
  const kept: Uint8Array[] = [];
  for (const bag of bags) {
    const place = edit.places.get(bag) ?? -1;
    if (removed?.has(place)) continue;
    const value = await editedValue(bag, edit);
    const given = labels?.get(place);
    if (given) kept.push(encodeBag(bag.type, value, withLabels(given, bag.attributes)));
    else if (sameBytes(value, encodingOf(bag.value))) kept.push(encodingOf(bag.element));
    else kept.push(encodeBag(bag.type, value, bag.attributes.map(encodingOf)));
  }
  return kept;
}

async function editedValue(bag: SafeBag, edit: Edit): Promise<Uint8Array> {
  if (bag.nested) return der.sequenceOf(await editedBags(bag.nested, edit));
  if (edit.change.passphrase === undefined) return encodingOf(bag.value);
  if (bag.key) return shrouded(bag.key, edit);
  const secret = await javaSecretIn(bag, edit.file.forms.ciphers);
  return secret
    ? contentInfo(BagType.shroudedKey, der.octetString(await shrouded(secret, edit)))
    : encodingOf(bag.value);
}

/** Java keeps a secret key as a shrouded key inside a secret bag. One that has a passphrase of its own keeps it. */
async function javaSecretIn(
  { type, value }: SafeBag,
  passphrase: string | undefined,
): Promise<Decrypted | undefined> {
  const secret = type === BagType.secret && attempt(() => readContentInfo(value));
  if (!secret || secret instanceof Refusal || secret.type !== BagType.shroudedKey) return undefined;
  return (
    secret.content && openShroudedKey(readElement(octetsOf(secret.content)), new DerivedKeys(passphrase))
  );
}

/** One safe, encrypted in the manner of `like` if that is given; or none, when there are no bags. */
async function safeOf(
  bags: readonly Uint8Array[],
  like: Element | undefined,
  edit: Edit,
): Promise<Uint8Array[]> {
  if (bags.length === 0) return [];
  const plain = der.sequenceOf(bags);
  return [like ? encryptedSafe(await sealed(plain, like, edit)) : dataContentInfo(plain)];
}

async function shrouded({ encryption, plain }: Decrypted, edit: Edit): Promise<Uint8Array> {
  const { algorithm, data } = await sealed(encodingOf(plain), encryption, edit);
  return der.sequence(algorithm, der.octetString(data));
}

async function sealed(plain: Uint8Array, like: Element, { file, change, random }: Edit) {
  const algorithm = freshened(like, random);
  const { cipher, keyFor } = schemeOf(readElement(algorithm));
  // The keys that are left alone are under the form that fitted, which need not be the one that was typed.
  const key = await keyFor(change.passphrase ?? file.forms.ciphers);
  return { algorithm, data: await encrypt(cipher, key, plain) };
}

/** A MacData in the manner of `like`. */
async function macOver(data: Uint8Array, like: Element, { file, change, random }: Edit): Promise<Uint8Array> {
  const macData = freshened(like, random);
  const { compute } = readMac(readElement(macData));
  const [digestInfo = like, ...rest] = childrenOf(readElement(macData));
  const [algorithm = like] = childrenOf(digestInfo);
  const digest = await compute(change.passphrase ?? file.forms.mac, data);
  return der.sequence(der.sequence(encodingOf(algorithm), der.octetString(digest)), ...rest.map(encodingOf));
}

/** The same parameters, with new salts and a new IV: those are their only OCTET STRINGs. */
function freshened(element: Element, random: Random): Uint8Array {
  const bytes = Uint8Array.from(encodingOf(element));
  const visit = (part: Element) => {
    if (part.tag === Tag.octetString) bytes.set(random(contentOf(part).length), part.contentStart);
    if (part.tag & CONSTRUCTED) childrenOf(part).forEach(visit);
  };
  visit(readElement(bytes));
  return bytes;
}

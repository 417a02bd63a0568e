import { indexOfBytes, sameBytes, toHex, toLatin1 } from '../base/bytes';
import type { Field } from '../base/field';
import type { Machine, Person } from '../base/host';
import { attempt, Refusal } from '../base/problem';
import { encodeText } from '../base/text';
import { readAlgorithm } from '../crypto/algorithm';
import { type Digest, digestNamed, sha256 } from '../crypto/digests';
import { pkcs12Derive } from '../crypto/key-derivation';
import { MAX_OLD_ROUNDS, readPbmac1, withinLimit } from '../crypto/pbe';
import { contentOf, type Element, encodingOf, itemsOf, readSequence } from '../der/cursor';
import { standardOids } from '../der/oids';
import { Tag } from '../der/tags';
import { readInteger } from '../der/values';
import * as der from '../der/write';
import { readAttribute, type AttributeSet } from '../x509/attribute';
import { type AskPassphrase, withPassphrase } from './key-file';
import {
  BagType,
  DerivedKeys,
  leavesOf,
  openSafes,
  type Pfx,
  readPfx,
  readPlainSafes,
  type Safe,
  type SafeBag,
  schemeOf,
} from './pkcs12-safes';
import { octetsOf, readContentInfo } from './pkcs7';

// RFC 7292

export const X509_CERTIFICATE = '1.2.840.113549.1.9.22.1';

export interface Bag {
  /** A key is a plain PrivateKeyInfo, unless it `isSealed`. */
  readonly kind: 'key' | 'certificate' | 'crl' | 'other';
  readonly der: Uint8Array;
  readonly attributes: readonly AttributeSet[];
  /** It has the field for them, even if that is empty. */
  readonly hasAttributeSet: boolean;
  readonly isSealed?: boolean;
  /** The key was encrypted, and has been opened. */
  readonly wasSealed?: boolean;
  /** A symmetric key, as Java keeps one. */
  readonly isSecretKey?: boolean;
}

export function belongsToKey({ attributes }: Bag): boolean {
  return attributes.some(({ oid }) => standardOids().short(oid) === 'localKeyID');
}

export interface Pkcs12 {
  readonly bags: readonly Bag[];
  /** The lines of `openssl pkcs12 -info`. */
  readonly structure: readonly string[];
  readonly protection: readonly Field[];
  readonly hasMac: boolean;
  /** What an edit starts from. */
  readonly pfx: Pfx;
  readonly safes: readonly Safe[];
  /** The forms of the passphrase that turned out to fit. */
  readonly forms: { readonly mac: string | undefined; readonly ciphers: string | undefined };
}

export interface Mac {
  readonly digest: Digest;
  readonly salt: Uint8Array;
  readonly rounds: number;
}

export async function computeMac(
  { digest, salt, rounds }: Mac,
  passphrase: string | undefined,
  data: Uint8Array,
  progress?: Person['progress'],
): Promise<Uint8Array> {
  const key = await pkcs12Derive(digest, 3, passphrase, salt, rounds, digest.hash(salt).length, progress);
  return digest.hmac(key, data);
}

export function readMac(element: Element) {
  return readSequence(element, 'the MAC', cursor => {
    const { algorithm, value } = readSequence(cursor.any('the MAC'), 'the MAC', parts => ({
      algorithm: readAlgorithm(parts.any("the MAC's digest")),
      value: contentOf(parts.next(Tag.octetString, 'the MAC')),
    }));
    const salt = contentOf(cursor.next(Tag.octetString, 'the salt'));
    const cost = cursor.optional(Tag.integer);
    const name = standardOids().short(algorithm.oid);
    if (name === 'PBMAC1') {
      const { digest, keyFor, backgroundRounds: rounds = 1 } = readPbmac1(algorithm);
      const compute = async (passphrase: string | undefined, data: Uint8Array) =>
        digest.hmac(await keyFor(passphrase), data);
      const description = `PBMAC1 using PBKDF2, ${digest.name}`;
      return { description, lines: [`MAC: ${description}`], value, rounds, compute };
    }
    const digest = digestNamed(algorithm.oid);
    if (!digest)
      throw new Refusal(
        `A MAC with ${name} is not supported. Export it again with SHA-256.`,
        undefined,
        'unsupported-encryption',
      );
    const rounds = withinLimit(cost ? Number(readInteger(cost)) : 1, MAX_OLD_ROUNDS);
    const description = `${digest.name}, Iteration ${String(rounds)}`;
    return {
      description,
      lines: [
        `MAC: ${description}`,
        `MAC length: ${String(value.length)}, salt length: ${String(salt.length)}`,
      ],
      value,
      rounds,
      compute: (passphrase: string | undefined, data: Uint8Array, progress?: Person['progress']) =>
        computeMac({ digest, salt, rounds }, passphrase, data, progress),
    };
  });
}

/** What programs make of one passphrase. */
function formsOf(passphrase: string): (string | undefined)[] {
  // They differ on whether an empty one still has its closing NUL.
  if (passphrase === '') return ['', undefined];
  // OpenSSL 1.0 took each byte of UTF-8 for a character, and keyboards differ on whether accents are composed.
  return [
    ...new Set([
      passphrase,
      toLatin1(encodeText(passphrase)),
      passphrase.normalize('NFC'),
      passphrase.normalize('NFD'),
    ]),
  ];
}

/** What can be read without the passphrase. */
export function readPkcs12(bytes: Uint8Array) {
  const pfx = readPfx(bytes);
  const mac = pfx.macData && readMac(pfx.macData);
  const mentions = (type: string) => indexOfBytes(pfx.data, der.oid(type)) >= 0;
  return { pfx, mac, hasBareSecrets: mentions(BagType.key) || mentions(BagType.secret) };
}

/** The bags, where the certificates are not encrypted. Damage is left for `openPkcs12` to tell of. */
export function bagsInClear(pfx: Pfx): Bag[] | undefined {
  const bags = attempt(() => readPlainSafes(pfx)?.map(bagOf));
  return bags instanceof Refusal || !bags?.some(({ kind }) => kind === 'certificate') ? undefined : bags;
}

export interface Pkcs12Opening {
  /** Where the MAC is right, a key with a passphrase of its own stays encrypted, as it does in Java. */
  readonly leavesKeys?: boolean;
  readonly checkMac?: boolean;
  /** Try the empty passphrase before asking. */
  readonly guess?: boolean;
  readonly progress?: Person['progress'] | undefined;
  readonly remember?: Machine['remember'];
}

export async function openPkcs12(
  bytes: Uint8Array,
  ask: AskPassphrase,
  { checkMac = true, guess = true, leavesKeys = false, progress, remember }: Pkcs12Opening = {},
): Promise<Pkcs12> {
  const { pfx, mac } = readPkcs12(bytes);
  const open = async (passphrase: string): Promise<Pkcs12 | undefined> => {
    const forms = formsOf(passphrase);
    const checked = mac && checkMac;
    const derived = new Map(forms.map(form => [form, new DerivedKeys(form)]));
    // The ciphers' keys are derived while the MAC's is, unless a wrong passphrase would then take much longer to fail.
    if (checked && passphrase !== '') derived.get(passphrase)?.begin(pfx, 2 * mac.rounds);
    const fitting = [];
    for (const form of forms)
      if (
        checked &&
        fitting.length === 0 &&
        sameBytes(await mac.compute(form, pfx.data, progress), mac.value)
      )
        fitting.push(form);
    // The MAC and the ciphers need not agree on the form.
    const tried = checked && fitting.length === 0 ? [] : [...new Set([...fitting, ...forms])];
    for (const [place, form] of [...tried, ...(leavesKeys ? fitting : [])].entries()) {
      const keys = derived.get(form) ?? new DerivedKeys(form);
      keys.begin(pfx);
      const safes = await openSafes(pfx, keys, place >= tried.length);
      if (safes)
        return {
          bags: safes.flatMap(({ bags }) => leavesOf(bags)).map(bagOf),
          structure: [...(mac?.lines ?? []), ...safes.flatMap(safeLines)],
          protection: protectionOf(mac?.description, safes),
          hasMac: mac !== undefined,
          pfx,
          safes,
          forms: { mac: checked ? fitting[0] : form, ciphers: form },
        };
    }
    if (!checked || fitting.length === 0) return undefined;
    throw new Refusal(
      'Its MAC is right, but its contents are damaged or have another passphrase. Export it again.',
    );
  };
  const openOnce = (passphrase: string) =>
    remember?.(JSON.stringify(['pkcs12', toHex(sha256.hash(bytes)), checkMac, leavesKeys, passphrase]), () =>
      open(passphrase),
    ) ?? open(passphrase);
  return withPassphrase(ask, openOnce, guess);
}

function bagOf(bag: SafeBag): Bag {
  return {
    ...contentOfBag(bag),
    attributes: bag.attributes.map(readAttribute),
    hasAttributeSet: itemsOf(bag.element, 'a bag').length > 2,
  };
}

function contentOfBag({ type, value, key }: SafeBag): Omit<Bag, 'attributes' | 'hasAttributeSet'> {
  if (key || type === BagType.key)
    return { kind: 'key', der: encodingOf(key?.plain ?? value), ...(key && { wasSealed: true }) };
  if (type === BagType.shroudedKey) return { kind: 'key', der: encodingOf(value), isSealed: true };
  const secret = type === BagType.secret && attempt(() => readContentInfo(value));
  if (secret && !(secret instanceof Refusal) && secret.type === BagType.shroudedKey)
    return { kind: 'other', der: encodingOf(value), isSecretKey: true };
  // These two bags have the shape of a ContentInfo.
  const inner = type === BagType.certificate || type === BagType.crl ? readContentInfo(value) : undefined;
  if (inner?.content && type === BagType.crl) return { kind: 'crl', der: octetsOf(inner.content) };
  if (inner?.content && inner.type === X509_CERTIFICATE)
    return { kind: 'certificate', der: octetsOf(inner.content) };
  return { kind: 'other', der: encodingOf(value) };
}

export function protectionOf(mac: string | undefined, safes: readonly Safe[] = []): Field[] {
  const rows = (label: string, schemes: readonly Element[]) =>
    [...new Set(schemes.map(scheme => schemeOf(scheme).description))].map(value => ({ label, value }));
  const bags = safes.flatMap(safe => leavesOf(safe.bags));
  return [
    ...(mac === undefined ? [] : [{ label: 'Integrity', value: mac }]),
    ...rows(
      'Certificates',
      safes.flatMap(({ encryption }) => encryption ?? []),
    ),
    ...rows(
      'Keys',
      bags.flatMap(({ key }) => key?.encryption ?? []),
    ),
  ];
}

/** As `openssl pkcs12 -info` has them. */
function safeLines({ encryption, bags }: Safe): string[] {
  const titles = { [BagType.certificate]: 'Certificate bag', [BagType.key]: 'Key bag' };
  return [
    encryption ? `PKCS7 Encrypted data: ${schemeOf(encryption).description}` : 'PKCS7 Data',
    ...leavesOf(bags).map(({ type, key }) =>
      key
        ? `Shrouded Keybag: ${schemeOf(key.encryption).description}`
        : (titles[type] ?? standardOids().long(type)),
    ),
  ];
}

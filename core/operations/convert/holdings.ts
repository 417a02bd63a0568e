// What files hold, in terms that no format has a say in.
import { toLatin1 } from '../../base/bytes';
import { groupBy } from '../../base/group';
import { Refusal } from '../../base/problem';
import { count, listOf, quote } from '../../base/wording';
import { publicKeyOf } from '../../containers/key-file';
import type { PrivateKey } from '../../crypto/keys/key';
import type { PublicKey } from '../../crypto/public-key';
import { isSameKey, keyIdOf } from '../../crypto/same-key';
import { encodingOf } from '../../der/cursor';
import { type Certificate, readCertificate } from '../../x509/certificate';
import { findIssuer, isRoot, issuersWithin } from '../../x509/issuers';
import { openKeyOf, type Part } from './parts';

/** Each may cost a key derivation to read, and another to write. */
const MOST_PRIVATE_KEYS = 100;
const LONGEST_CHAIN = 20;
const MOST_ALIASES_NAMED = 10;

export interface HeldCertificate {
  readonly certificate: Certificate;
  /** Without OpenSSL's trust settings. */
  readonly der: Uint8Array;
  readonly part: Part;
}

export interface HeldKey {
  readonly publicKey: PublicKey;
  readonly name: string | undefined;
  /** Its own certificate first. */
  readonly chain: readonly HeldCertificate[];
  readonly part: Part;
}

export interface HeldPrivateKey extends HeldKey {
  readonly key: PrivateKey;
}

export interface Holdings {
  readonly privateKeys: readonly HeldPrivateKey[];
  readonly publicKeys: readonly HeldKey[];
  /** Those in the keys' chains too. A store may have one several times. */
  readonly certificates: readonly HeldCertificate[];
  /** The rest, and the private keys that were not opened. */
  readonly others: readonly Part[];
}

export const NOTHING: Holdings = { privateKeys: [], publicKeys: [], certificates: [], others: [] };

export const isKey = ({ kind }: Part) => kind === 'private-key' || kind === 'public-key';

export const fingerprintOf = ({ der }: HeldCertificate) => toLatin1(der);

export function distinct(certificates: readonly HeldCertificate[]): HeldCertificate[] {
  return [...groupBy(certificates, fingerprintOf).values()].flatMap(([first]) => first ?? []);
}

/** Those that are in no key's chain, or that their store trusts in their own right. */
export function looseCertificates({ privateKeys, certificates }: Holdings): HeldCertificate[] {
  const chained = new Set(privateKeys.flatMap(({ chain }) => chain.map(fingerprintOf)));
  const trusted = new Set(certificates.filter(({ part }) => part.isTrusted).map(fingerprintOf));
  const loose = certificates.filter(
    one => one.part.isTrusted === true || ![chained, trusted].some(set => set.has(fingerprintOf(one))),
  );
  // A CA is in the chain of each of a keystore's keys, under that key's alias.
  const alike = groupBy(
    loose,
    one => fingerprintOf(one) + (one.part.isTrusted ? (one.part.alias ?? '') : ''),
  );
  return [...alike.values()].flatMap(([first]) => first ?? []);
}

const isCopyOf = (copy: HeldKey, other: HeldKey) =>
  isSameKey(copy.publicKey, other.publicKey) && (copy.name === undefined || copy.name === other.name);

/** Those that are not just the half of a private key, as `id_rsa.pub` is beside `id_rsa`. */
export const otherPublicKeys = ({ privateKeys, publicKeys }: Holdings) =>
  publicKeys.filter(key => !privateKeys.some(whole => isCopyOf(key, whole)));

/** A key that two files hold is one key, as with a `.pfx` and the `.key` that it was made from. A store's copy leads. */
function withoutCopies(keys: readonly HeldPrivateKey[]): HeldPrivateKey[] {
  const ranked = keys.toSorted((a, b) => Number(!a.part.wasStored) - Number(!b.part.wasStored));
  return keys.filter(
    key =>
      key.part.wasStored === true ||
      !ranked
        .slice(0, ranked.indexOf(key))
        .some(other => other.part.file !== key.part.file && isCopyOf(key, other)),
  );
}

/** `start`, followed by as many of its issuers as are among `candidates`. */
export async function extended(start: readonly HeldCertificate[], candidates: readonly HeldCertificate[]) {
  const chain = [...start];
  for (let last = chain.at(-1); last && chain.length < LONGEST_CHAIN && !(await isRoot(last.certificate));) {
    const used = new Set(chain.map(({ certificate }) => keyIdOf(certificate.publicKey)));
    const match = await findIssuer(last.certificate, candidates);
    if (!match || match.verdict === 'invalid' || used.has(keyIdOf(match.holder.certificate.publicKey))) break;
    chain.push((last = match.holder));
  }
  return chain;
}

/** The keys of those certificates that issued none of the others, and that no key stands for yet. */
export async function keysOfCertificates(holdings: Holdings): Promise<HeldKey[]> {
  const certificates = distinct(holdings.certificates);
  const issuers = new Set([...(await issuersWithin(certificates)).values()].flat());
  const known = new Set([...holdings.privateKeys, ...holdings.publicKeys].map(one => keyIdOf(one.publicKey)));
  const keys: HeldKey[] = [];
  for (const held of certificates) {
    const { certificate, part } = held;
    if (issuers.has(held) || known.size === known.add(keyIdOf(certificate.publicKey)).size) continue;
    const chain = await extended([held], [...issuers]);
    keys.push({ publicKey: certificate.publicKey, name: part.alias, chain, part });
  }
  return keys;
}

/** Gives the function that finds a key's chain. */
function chainFinder(certificates: readonly HeldCertificate[]) {
  const byKey = groupBy(certificates, ({ certificate }) => keyIdOf(certificate.publicKey));
  const unbound = certificates.filter(({ part }) => part.entry === undefined);
  const endOf = ({ certificate }: HeldCertificate) => Number(certificate.notAfter.date);
  return (publicKey: PublicKey, { entry, file, keyId }: Part) => {
    const stored = certificates.filter(
      ({ part }) => entry !== undefined && part.entry === entry && part.file === file,
    );
    // Where a key has several certificates, its store says which is meant. If not, it is the one that lasts longest.
    const isTied = ({ part }: HeldCertificate) =>
      Number(keyId !== undefined && part.keyId !== undefined && toLatin1(part.keyId) === toLatin1(keyId));
    const own = (byKey.get(keyIdOf(publicKey)) ?? []).toSorted(
      (a, b) => isTied(b) - isTied(a) || endOf(b) - endOf(a),
    );
    // A JWK may carry another key's certificate.
    return extended(stored[0] && own.includes(stored[0]) ? stored : own.slice(0, 1), unbound);
  };
}

/** The parts that `entry` names: by their alias, or else a key by its number. */
function partsNamed(parts: readonly Part[], entry: string): Part[] {
  const named = parts.filter(({ alias }) => alias?.toLowerCase() === entry.toLowerCase());
  const numbered = /^\d+$/.test(entry) ? parts.filter(isKey)[Number(entry) - 1] : undefined;
  if (named.length > 0 || numbered) return named.length > 0 ? named : [numbered ?? []].flat();
  const aliases = [...new Set(parts.flatMap(({ alias }) => alias ?? []))];
  const some = listOf(aliases.slice(0, MOST_ALIASES_NAMED).map(quote), 'or');
  throw new Refusal(
    `No entry is called ${quote(entry)}. Give ${some ? `an alias such as ${some}, or ` : ''}a key's number, from 1.`,
  );
}

interface Reading {
  /** Without it no passphrase of a key is asked for. */
  readonly opensKeys: boolean;
  /** Only this entry is taken, with its chain. */
  readonly entry?: string | undefined;
}

export async function holdingsOf(all: readonly Part[], { opensKeys, entry }: Reading): Promise<Holdings> {
  const parts = entry === undefined ? all : partsNamed(all, entry);
  const certificates: HeldCertificate[] = [];
  for (const part of all.filter(({ kind }) => kind === 'certificate')) {
    const certificate = await part.file.read(part, ({ der }) => readCertificate(der));
    certificates.push({ certificate, der: encodingOf(certificate.element), part });
  }
  const chainOf = chainFinder(certificates);
  const held = async (publicKey: PublicKey, part: Part): Promise<HeldKey> => {
    const chain = await chainOf(publicKey, part);
    return { publicKey, part, chain, name: part.alias ?? chain[0]?.part.alias };
  };
  const opened = parts.filter(({ kind }) => opensKeys && kind === 'private-key');
  if (opened.length > MOST_PRIVATE_KEYS)
    throw new Refusal(
      `These are ${count(opened.length, 'private key')}, and the limit is ${String(MOST_PRIVATE_KEYS)}. Convert one entry at a time.`,
      undefined,
      'limit-exceeded',
    );
  const privateKeys: HeldPrivateKey[] = [];
  for (const part of opened) {
    const { key, comment } = await openKeyOf(part);
    privateKeys.push({ ...(await held(key.publicKey, part)), key, ...(comment && { name: comment }) });
  }
  const publicKeys: HeldKey[] = [];
  for (const part of parts.filter(({ kind }) => kind === 'public-key'))
    publicKeys.push(await held(await part.file.read(part, item => publicKeyOf(item).key), part));
  const named = certificates.filter(({ part }) => entry === undefined || parts.includes(part));
  const chains = [...privateKeys, ...publicKeys].flatMap(({ chain }) => chain);
  // A key that stays shut still has its chain, and PKCS#12 names only the first certificate of that.
  const isShut = entry !== undefined && chains.length === 0 && named.length === 1 && parts.some(isKey);
  return {
    privateKeys: withoutCopies(privateKeys),
    publicKeys,
    certificates: isShut ? await extended(named, certificates) : [...new Set([...named, ...chains])],
    others: parts.filter(
      part => !['certificate', 'public-key'].includes(part.kind) && !opened.includes(part),
    ),
  };
}

export const SELECTIONS = {
  certificates: ({ certificates }: Holdings) =>
    Promise.resolve({
      ...NOTHING,
      certificates: certificates.map(one => ({ ...one, part: { ...one.part, bundle: undefined } })),
    }),
  keys: ({ privateKeys }: Holdings) =>
    Promise.resolve({ ...NOTHING, privateKeys: privateKeys.map(key => ({ ...key, chain: [] })) }),
  'public-keys': async (holdings: Holdings) => ({
    ...NOTHING,
    publicKeys: [
      ...holdings.privateKeys.map(({ publicKey, name, chain, part }) => ({ publicKey, name, chain, part })),
      ...otherPublicKeys(holdings),
      ...(await keysOfCertificates(holdings)),
    ],
  }),
} satisfies Record<string, (holdings: Holdings) => Promise<Holdings>>;

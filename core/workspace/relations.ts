import { concat } from '../base/bytes';
import { capitalised } from '../base/wording';
import { stemOf } from '../containers/formats/suffixes';
import { keyIdOf } from '../crypto/same-key';
import { KIND_NAMES, type ObjectKind } from '../der/kinds';
import { readCertificate } from '../x509/certificate';
import { lowestOf } from '../x509/issuers';
import type { Catalog, Listing, Place } from './catalog';
import { type Entry, MOST_COMPANIONS } from '../inspect/entry';
import { likelyLockedKeys } from './locked-keys';

const MOST_RELATED = 12;

/** What the index needs to know of an object in a tab, which may have come out of an encrypted file. It holds no secret. */
export interface IndexQuery {
  readonly kind?: ObjectKind | undefined;
  readonly keyId: string | undefined;
  /** For a certificate: itself, and then the other certificates of its file, as DER. */
  readonly certificates: Uint8Array | undefined;
  /** The index of each of those in the file. */
  readonly indices: readonly number[];
}

/** An object of a tab. `takenFrom` is the text that it was decoded from, if the tab has no file. */
export type OwnPlace = Place & { readonly takenFrom?: string | undefined };

interface Relation extends Place {
  readonly label: string;
}

export function indexQueryOf(entries: readonly Entry[], index: number): IndexQuery {
  const entry = entries[index];
  if (entry?.heading.kind !== 'certificate')
    return {
      kind: entry?.heading.kind,
      keyId: entry?.publicKey && keyIdOf(entry.publicKey),
      certificates: undefined,
      indices: [],
    };
  const others = entries.flatMap(({ heading, isOff }, place) =>
    heading.kind === 'certificate' && !isOff && place !== index ? [place] : [],
  );
  const indices = [index, ...others.slice(0, MOST_COMPANIONS)];
  return {
    keyId: keyIdOf(readCertificate(entry.der).publicKey),
    certificates: new Uint8Array(concat(indices.flatMap(place => entries[place]?.der ?? []))),
    indices,
  };
}

/** Where a file's chain starts: at its first certificate, as for OpenSSL, or at the one that the others are there for. */
export type ChainStart = 'first' | 'lowest';

/** The index of that certificate, or -1 when there is none. */
export async function startOf(entries: readonly Entry[], start: ChainStart): Promise<number> {
  const isUsed = ({ heading, isOff }: Entry) => heading.kind === 'certificate' && !isOff;
  const first = entries.findIndex(isUsed);
  if (start === 'first') return first;
  const found = entries
    .flatMap((entry, index) => (isUsed(entry) ? { der: entry.der, index } : []))
    .slice(0, MOST_COMPANIONS)
    .map(({ der, index }) => ({ certificate: readCertificate(der), index }));
  return (await lowestOf(found))?.index ?? first;
}

/** The keys, requests and certificates that go with an object. */
export function relationsOf(
  { kind: ownKind, keyId, certificates }: IndexQuery,
  own: OwnPlace,
  catalog: Catalog,
): Relation[] {
  if (keyId === undefined) return [];
  const isOwn = ({ file, index, kind }: Listing) =>
    (file === own.file && index === own.index) || (file === own.takenFrom && kind === ownKind);
  const others = catalog.list([
    'private-key',
    'public-key',
    'request',
    'ssh-certificate',
    ...(certificates ? [] : ['certificate' as const]),
  ]);
  const matches = others.filter(other => other.keyId === keyId && !isOwn(other));
  const locked = others.filter(
    other => other.kind === 'private-key' && other.locked && other.file !== own.file,
  );
  const isNamed = locked.some(({ file }) => stemOf(file) === stemOf(own.file));
  const guesses =
    isNamed && !matches.some(({ kind }) => kind === 'private-key')
      ? likelyLockedKeys({ ...own, keyId }, locked, catalog.list(['certificate']))
      : [];
  return [
    ...matches.map(({ file, index, kind }) => ({ file, index, label: capitalised(KIND_NAMES[kind]) })),
    ...guesses.map(({ file, index }) => ({ file, index, label: 'Likely private key (encrypted)' })),
  ].slice(0, MOST_RELATED);
}

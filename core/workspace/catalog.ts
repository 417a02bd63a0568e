import { numberToHex, toLatin1 } from '../base/bytes';
import { groupBy } from '../base/group';
import { basename } from '../base/paths';
import { attempt, Refusal } from '../base/problem';
import { visible } from '../base/wording';
import { sniff } from '../containers/formats';
import { isOfAnotherProgram } from '../containers/formats/other-programs';
import { commentedOut } from '../containers/formats/leniency';
import { keyIdOf } from '../crypto/same-key';
import { childrenOf, Cursor, type Element, readElement } from '../der/cursor';
import type { ObjectKind } from '../der/kinds';
import { readString } from '../der/strings';
import { constructedTag } from '../der/tags';
import { chainNumberOf } from '../inspect/chain';
import { isEmbedding, openEmbedded } from '../inspect/embedded-file';
import { type Certificate, readCertificate, readCertificateAgain } from '../x509/certificate';
import { type Crl, readCrl } from '../x509/crl';
import { saysCa } from '../x509/extensions/basic-constraints';
import { type Name, shortName } from '../x509/name';
import { isSameName } from '../x509/name-hash';
import type { Entry } from '../inspect/entry';
import { openFile } from '../inspect/file';
import type { Status } from '../inspect/model';
import { ownerOf } from '../inspect/objects/certificate';

/** One object of one file. */
export interface Place {
  readonly file: string;
  readonly index: number;
}

/** Where an object stands in a file of another kind, such as YAML. */
export interface Embedding {
  readonly line: number;
  /** The same for the objects of one value, such as a chain. */
  readonly value: number;
}

export interface Listing extends Place {
  readonly kind: ObjectKind;
  readonly title: string;
  readonly locked?: boolean;
  /** It is in a container, such as PKCS#7, where most commands do not look. */
  readonly isInside?: boolean;
  readonly embedded?: Embedding;
  /** Of its public key. Equal keys have the same. */
  readonly keyId?: string;
  readonly isCa?: boolean;
  readonly serial?: string;
  /** Its short name. */
  readonly issuer?: string;
  /** When a certificate expires or the next CRL is due, in milliseconds. */
  readonly end?: number;
  /** Only of an SSH certificate: when it starts, and what is wrong with it whatever the date. */
  readonly start?: number;
  readonly flaws?: readonly Status[];
}

/** A certificate or a CRL of a file that has been read. */
export interface IssuedObject {
  readonly kind: 'certificate' | 'crl';
  readonly index: number;
  readonly der: Uint8Array;
  /** It is in a container, or in another kind of text, where order means nothing. */
  readonly isInside: boolean;
  /** The same for the certificates of one key's chain, in a store that keeps each chain apart. */
  readonly chain?: number | undefined;
}

/** Most certificates are never asked for, so each is only decoded when it is. */
export interface Kept {
  readonly place: Place;
  readonly kind: ObjectKind;
  /** Of a certificate's subject, or a CRL's issuer. */
  readonly sketch?: string;
  readonly der?: Uint8Array;
  readonly isInside?: boolean;
  readonly chain?: number | undefined;
  readonly embedded?: Embedding;
  issuerSketch?: string;
  parsed?: Certificate | Crl | Refusal;
  listing?: Listing;
}

/** Quick to find, and the same for equal names: the text of the last part, less case and spaces. */
function sketchOf(name: Element): string {
  const last = childrenOf(name).at(-1);
  const texts = (last ? childrenOf(last) : []).map(
    attribute => readString(childrenOf(attribute)[1] ?? attribute) ?? '',
  );
  return texts
    .map(text => text.toLowerCase().replace(/\s/g, ''))
    .sort()
    .join();
}

/** The issuer and the subject of a certificate, with nothing else decoded. */
function namesIn(der: Uint8Array): { issuer: Element; subject: Element } {
  const fields = new Cursor(new Cursor(readElement(der)).any('the body'));
  fields.optional(constructedTag(0));
  for (const skipped of ['the serial', 'the algorithm']) fields.any(skipped);
  const issuer = fields.any('the issuer');
  fields.any('the validity');
  return { issuer, subject: fields.any('the subject') };
}

function issuerSketchOf(kept: Kept): string | undefined {
  const { kind, der, sketch } = kept;
  if (kind !== 'certificate' || !der) return sketch;
  const found = kept.issuerSketch ?? attempt(() => sketchOf(namesIn(der).issuer));
  return (kept.issuerSketch = found instanceof Refusal ? '' : found);
}

// What is kept is a copy, since a view would hold on to the whole file and to any key in it.
function keepCertificate(der: Uint8Array, place: Place, kept: Uint8Array = new Uint8Array(der)): Kept {
  const sketch = attempt(() => sketchOf(namesIn(der).subject));
  return sketch instanceof Refusal
    ? { place, kind: 'unknown' }
    : { place, kind: 'certificate', sketch, der: kept };
}

function keepIssued({ kind, der, index, isInside, chain }: IssuedObject, file: string): Kept {
  const place = { file, index };
  if (kind === 'certificate') return Object.assign(keepCertificate(der, place, der), { isInside, chain });
  return { place, kind, der, isInside, sketch: sketchOf(readCrl(der).issuer.element) };
}

function keep({ heading: { kind, title }, der, state, publicKey, isOff, listed }: Entry, place: Place): Kept {
  if (isOff) return { place, kind: 'unknown' };
  if (kind === 'certificate') return keepCertificate(der, place);
  const listing = {
    ...place,
    kind,
    title: title.slice(0, 200),
    locked: state === 'locked',
    ...listed,
    ...(publicKey && { keyId: keyIdOf(publicKey) }),
  };
  if (kind !== 'crl') return { place, kind, listing };
  const { issuer, nextUpdate } = readCrl(der);
  return {
    place,
    kind,
    sketch: sketchOf(issuer.element),
    der: new Uint8Array(der),
    listing: { ...listing, end: Number(nextUpdate?.date) },
  };
}

function listingOf(kept: Kept): Listing | undefined {
  const { der, place, kind } = kept;
  const certificate = !kept.listing && der ? attempt(() => readCertificate(der)) : undefined;
  if (!certificate || certificate instanceof Refusal) return kept.listing;
  const { publicKey, notAfter, serial, issuer, extensions } = certificate;
  const isCa = saysCa(extensions);
  return (kept.listing = {
    ...place,
    kind,
    title: ownerOf(certificate).slice(0, 200),
    keyId: keyIdOf(publicKey),
    isCa,
    serial: numberToHex(serial),
    issuer: visible(shortName(issuer) ?? 'No name'),
    end: Number(notAfter.date),
  });
}

/** Leaves out the copy that a CA keeps under its serial, where the certificate has another file too. */
export function withoutArchiveCopies(listings: readonly Listing[]): Listing[] {
  const isCopy = ({ file, serial }: Listing) => basename(file) === `${serial ?? ''}.pem`;
  const idOf = ({ issuer, serial, keyId }: Listing) => JSON.stringify([issuer, serial, keyId]);
  const elsewhere = new Set(listings.filter(listing => !isCopy(listing) && listing.index === 0).map(idOf));
  return listings.filter(listing => !isCopy(listing) || !elsewhere.has(idOf(listing)));
}

/** A name is looked up in several catalogs, several times. */
const sketches = new WeakMap<Name, string>();

/** For each file, as every one of its certificates asks. */
const orders = new WeakMap<readonly Kept[], readonly Place[]>();

/** What a set of files holds. It decrypts nothing, and of a private key it keeps only a digest of the public half. */
export class Catalog {
  private readonly files = new Map<string, readonly Kept[]>();
  private named: Map<string | undefined, Kept[]> | undefined;
  /** What `withSketchOf` has answered. */
  private readonly namesakes = new Map<string, readonly Kept[]>();
  /** The sketches of what has come or gone since `takeAffected`. */
  private touched = new Set<string | undefined>();

  /** Of one file that has been read already, and perhaps decrypted. */
  static of(file: string, objects: readonly IssuedObject[]): Catalog {
    return new Catalog().put(
      file,
      objects.map(object => keepIssued(object, file)),
    );
  }

  /** Of one of its files. What is decoded and checked for either is so for both. */
  only(file: string): Catalog {
    return new Catalog().put(file, this.files.get(file));
  }

  copy(): Catalog {
    const copy = new Catalog();
    for (const [file, kept] of this.files) copy.put(file, kept);
    return copy;
  }

  /** False if the file holds nothing, and held nothing before. */
  async add(file: string, bytes: Uint8Array, now: Date): Promise<boolean> {
    if (isEmbedding(file, bytes)) return this.addOpened(file, await openEmbedded(bytes, now));
    const contents = sniff(bytes);
    if (isOfAnotherProgram(file, bytes, contents)) return this.remove(file);
    const { items } = contents;
    const isPlain =
      items.every(({ kind, fault }) => kind === 'certificate' && !fault) && commentedOut(contents).size === 0;
    if (!isPlain) return this.addOpened(file, await openFile(bytes, { now, passphrases: false }));
    return this.replace(
      file,
      items.map(({ der }, index) => keepCertificate(der, { file, index })),
    );
  }

  /** The same for a file that has been read, and perhaps decrypted. `values` are those of a file of another kind. */
  addOpened(
    file: string,
    { entries, values }: { entries: readonly Entry[]; values?: readonly number[] },
  ): boolean {
    return this.replace(
      file,
      entries.map((entry, index) =>
        Object.assign(keep(entry, { file, index }), {
          chain: chainNumberOf(entry),
          ...((entry.parent !== undefined || values) && { isInside: true }),
          ...(values && { embedded: { line: entry.line() ?? 1, value: values[index] ?? index } }),
        }),
      ),
    );
  }

  /** False if it held nothing. */
  remove(file: string): boolean {
    return this.replace(file, []);
  }

  /** Each file that holds anything, with its objects. A file's list is a new one whenever it is read again. */
  contents(): Iterable<readonly [string, readonly Kept[]]> {
    return this.files;
  }

  /** The files whose statuses may have changed with the files that came or went since this was last asked. */
  takeAffected(): string[] {
    const names = this.touched;
    this.touched = new Set();
    names.delete(undefined);
    if (names.size === 0) return [];
    const all = [...this.files.values()].flat();
    const byIssuer = groupBy(all, issuerSketchOf);
    for (const name of names) for (const { sketch } of byIssuer.get(name) ?? []) names.add(sketch);
    return [...new Set(all.filter(({ sketch }) => names.has(sketch)).map(({ place }) => place.file))];
  }

  /** About how many different certificates and CRLs have a name, with none of them decoded. */
  countNamed(name: Name): number {
    return this.withSketchOf(name).length;
  }

  /** The places of a file's certificates whose order counts, as a server would send them. */
  orderedIn(file: string): readonly Place[] {
    const all = this.files.get(file) ?? [];
    const places =
      orders.get(all) ??
      all.flatMap(({ kind, isInside, place }) => (kind === 'certificate' && !isInside ? place : []));
    orders.set(all, places);
    return places;
  }

  /** All that Java sends with a certificate of a key's chain in a keystore. Undefined for any other. */
  chainAround({ file, index }: Place): Uint8Array[] | undefined {
    const all = this.files.get(file) ?? [];
    const own =
      all[index]?.place.index === index ? all[index] : all.find(({ place }) => place.index === index);
    if (own?.chain === undefined) return undefined;
    return all.flatMap(({ chain, der }) => (chain === own.chain && der ? [der] : []));
  }

  list(kinds: readonly ObjectKind[]): Listing[] {
    return [...this.files.values()].flat().flatMap(kept => {
      const listing = kinds.includes(kept.kind) && listingOf(kept);
      const { isInside, embedded } = kept;
      return !listing ? [] : isInside ? { ...listing, isInside, ...(embedded && { embedded }) } : listing;
    });
  }

  /** It is only for a file that was indexed whole. */
  listingAt({ file, index }: Place): Listing | undefined {
    const kept = this.files.get(file)?.[index];
    return kept?.place.index === index ? listingOf(kept) : undefined;
  }

  /** Each once, however many files have it. */
  withSubject(name: Name): (Place & { certificate: Certificate })[] {
    return this.find('certificate', name, readCertificate).flatMap(([place, certificate]) =>
      isSameName(certificate.subject, name) ? [{ ...place, certificate }] : [],
    );
  }

  crlsBy(name: Name): (Place & { crl: Crl })[] {
    return this.find('crl', name, readCrl).flatMap(([place, crl]) =>
      isSameName(crl.issuer, name) ? [{ ...place, crl }] : [],
    );
  }

  /** The certificate or CRL at a place, if there is one. */
  issuedAt({ file, index }: Place): Certificate | Crl | undefined {
    const all = this.files.get(file) ?? [];
    const kept =
      all[index]?.place.index === index ? all[index] : all.find(({ place }) => place.index === index);
    const der = kept?.der;
    if (!der) return undefined;
    kept.parsed ??= attempt(() => (kept.kind === 'crl' ? readCrl(der) : readCertificateAgain(der)));
    return kept.parsed instanceof Refusal ? undefined : kept.parsed;
  }

  private replace(file: string, kept: readonly Kept[]): boolean {
    if (kept.length === 0 && !this.files.has(file)) return false;
    this.put(file, kept.length > 0 ? kept : undefined);
    return true;
  }

  private put(file: string, kept: readonly Kept[] | undefined): this {
    for (const { sketch } of [...(this.files.get(file) ?? []), ...(kept ?? [])]) this.touched.add(sketch);
    if (kept) this.files.set(file, kept);
    else this.files.delete(file);
    this.named = undefined;
    this.namesakes.clear();
    return this;
  }

  private withSketchOf(name: Name): readonly Kept[] {
    this.named ??= groupBy([...this.files.values()].flat(), ({ sketch }) => sketch);
    const sketch = sketches.get(name) ?? sketchOf(name.element);
    sketches.set(name, sketch);
    const all = this.named.get(sketch) ?? [];
    if (all.length < 2) return all;
    const distinct = this.namesakes.get(sketch) ?? this.withoutCopies(all);
    this.namesakes.set(sketch, distinct);
    return distinct;
  }

  /** An intermediate is in the chain of every server. Its own file is no bundle, and has a shorter path than its archived copy. */
  private withoutCopies(all: readonly Kept[]): Kept[] {
    const rank = ({ place, embedded }: Kept) =>
      embedded ? 2 : Number(this.files.get(place.file)?.length !== 1);
    const seen = new Set<string>();
    const certificates = all
      .filter(({ kind }) => kind === 'certificate')
      .sort((a, b) => rank(a) - rank(b) || a.place.file.length - b.place.file.length)
      .filter(({ der }) => der && seen.size < seen.add(toLatin1(der)).size);
    return [...certificates, ...all.filter(({ kind }) => kind !== 'certificate')];
  }

  private find<Parsed extends Certificate | Crl>(
    kind: ObjectKind,
    name: Name,
    read: (der: Uint8Array) => Parsed,
  ): (readonly [Place, Parsed])[] {
    return this.withSketchOf(name).flatMap(kept => {
      const { der, place } = kept;
      if (kept.kind !== kind || !der) return [];
      kept.parsed ??= attempt(() => read(der));
      return kept.parsed instanceof Refusal ? [] : [[place, kept.parsed as Parsed] as const];
    });
  }
}

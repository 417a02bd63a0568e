// What the side bar says of a workspace.
import { groupBy } from '../base/group';
import { numberToHex } from '../base/bytes';
import type { WritableFiles } from '../base/host';
import { dirname, isSamePath } from '../base/paths';
import { isSameKey, keyIdOf } from '../crypto/same-key';
import type { Digest, DigestQuery } from '../inspect/database-digest';
import type { Status } from '../inspect/model';
import { worstOf } from '../inspect/worst';
import type { Listing, Place } from '../workspace/catalog';
import type { Hierarchy } from '../workspace/hierarchy';
import { pendingAmong } from '../workspace/pending';
import type { Certificate } from '../x509/certificate';
import { seemsRoot } from '../x509/issuers';
import {
  authoritiesAround,
  fileOf,
  folderOfCa,
  type KnownAuthority,
  withEarlierKeys,
} from './parts/authorities';

/** More certificates in one file than this are a store of other people's. */
const LARGEST_BUNDLE = 16;

export const MOST_CHILDREN = 100;

export const OVERVIEW_KINDS = ['certificate', 'ssh-certificate', 'request', 'crl'] as const;

const IN_DATABASE = {
  itself: { level: 'bad', label: 'Revoked', detail: "its CA's database says so, but no CRL does yet" },
  'its-ca': {
    level: 'bad',
    label: 'Revoked',
    detail: 'a CA above it is revoked in a database, but in no CRL yet',
  },
} as const satisfies Record<string, Status>;

/** The slow parts are asked for, so that threads can do them. */
export interface OverviewSources {
  readonly authorities: readonly KnownAuthority[];
  /** Of the kinds in `OVERVIEW_KINDS`. */
  readonly listings: readonly Listing[];
  readonly files: Pick<WritableFiles, 'stamp'>;
  readonly hierarchy: (
    certificates: readonly (Certificate | undefined)[],
    places: readonly Place[],
  ) => Promise<Hierarchy>;
  /** From the index, so that a row says what its tab says. */
  readonly statuses: (places: readonly Place[]) => Promise<readonly (Status | undefined)[]>;
  /** A text says why the database cannot be read. */
  readonly digest: (database: string, query: Omit<DigestQuery, 'expiryDays'>) => Promise<Digest | string>;
}

/** By the databases, which know of it before any CRL does. A hold counts too. */
type Revoked = keyof typeof IN_DATABASE | undefined;

export interface AuthorityFacts {
  readonly known: KnownAuthority;
  /** Its folder, where another CA has the same name. */
  readonly folder: string | undefined;
  readonly revoked: Revoked;
  /** Undefined when its certificate is missing, or lies where the index does not look. */
  readonly status: Status | undefined;
  readonly digest: Digest | string;
  readonly crl: Listing | undefined;
  readonly crlStatus: Status | undefined;
  /** The workspace has another CA's certificate that names this one as its issuer. */
  readonly hasSignedCas: boolean;
  /** For each key that it had before a rollover. */
  readonly earlier: readonly CrlFacts[];
  readonly requests: readonly Listing[];
  readonly below: readonly AuthorityFacts[];
}

export interface CrlFacts {
  readonly known: KnownAuthority;
  readonly digest: Digest | string;
  readonly crl: Listing | undefined;
  readonly crlStatus: Status | undefined;
}

export interface FileFacts {
  /** The certificate that stands for its file. */
  readonly listing: Listing;
  readonly revoked: Revoked;
  readonly status: Status;
}

export interface Overview {
  readonly authorities: readonly AuthorityFacts[];
  /** The pending ones that are in no CA's folder. */
  readonly requests: readonly Listing[];
  /** Those that end soonest, of `totalFiles`. */
  readonly files: readonly FileFacts[];
  readonly totalFiles: number;
}

type Issued = KnownAuthority | Listing;

function keeperOf(file: string, authorities: readonly KnownAuthority[]): KnownAuthority | undefined {
  return (
    authorities.find(known => isSamePath(file, fileOf(known, 'crl'))) ??
    authoritiesAround(file, authorities)[0]
  );
}

function serialOf(issued: Issued): string {
  if (!('authority' in issued)) return issued.serial ?? '';
  return issued.certificate ? numberToHex(issued.certificate.serial) : '';
}

/** The certificates of each file that is not a CA's own. In a file and among the files, what ends first comes first. */
function filesByExpiry({ listings, authorities }: OverviewSources): Listing[][] {
  const byEnd = (a: Listing | undefined, b: Listing | undefined) => Number(a?.end) - Number(b?.end);
  const isOwn = (file: string) =>
    authorities.some(
      known =>
        isSamePath(fileOf(known, 'new_certs_dir'), dirname(file)) ||
        withEarlierKeys(known).some(key => isSamePath(fileOf(key, 'certificate'), file)),
    );
  const certificates = listings.filter(
    ({ kind, end }) => kind === 'certificate' || (kind === 'ssh-certificate' && end !== undefined),
  );
  // Each value of a YAML file stands for a file of its own.
  return [...groupBy(certificates, ({ file, embedded }) => `${String(embedded?.value)} ${file}`).values()]
    .filter(held => held.length <= LARGEST_BUNDLE && !isOwn(held[0]?.file ?? ''))
    .map(held => held.toSorted(byEnd))
    .sort(([a], [b]) => byEnd(a, b));
}

/** The CA that issued each CA and each listing. A root is its own. */
async function issuersOf({ authorities, hierarchy }: OverviewSources, listings: readonly Listing[]) {
  const keys = [...authorities, ...authorities.flatMap(({ earlierKeys }) => earlierKeys)];
  const ownerAt = (place = -1) =>
    authorities.find(known => withEarlierKeys(known).some(key => key === keys[place]));
  const { parents, issuers } = await hierarchy(
    keys.map(({ certificate }) => certificate),
    listings,
  );
  const found = new Map<Issued, KnownAuthority | undefined>();
  for (const [place, known] of authorities.entries()) {
    const isRoot = known.certificate && seemsRoot(known.certificate);
    found.set(known, ownerAt(parents[place]) ?? (isRoot ? known : undefined));
  }
  for (const [place, listing] of listings.entries()) {
    // A CRL speaks only for the key that signed it.
    const signer = listing.kind === 'crl' ? keys[issuers[place] ?? -1] : ownerAt(issuers[place]);
    const key = signer?.certificate?.publicKey;
    // No signature tells apart two CAs with one name and one key, so the file's place has to.
    const twins = authorities.filter(
      ({ title, certificate }) =>
        title === signer?.title && key && certificate && isSameKey(certificate.publicKey, key),
    );
    found.set(listing, (twins.length > 1 ? keeperOf(listing.file, twins) : undefined) ?? signer);
  }
  return found;
}

/** Gives the function that says a status. What the index says leads, unless a database knows worse. */
async function statusesOf({ statuses }: OverviewSources, asked: readonly Listing[]) {
  const answers = await statuses(asked);
  const known = new Map<Listing | undefined, Status | undefined>(
    asked.map((one, place) => [one, answers[place]]),
  );
  return (listing: Listing | undefined, revoked?: Revoked) => {
    const status = known.get(listing);
    return revoked && status?.level !== 'bad' ? IN_DATABASE[revoked] : status;
  };
}

export async function overviewOf(given: OverviewSources): Promise<Overview> {
  const whole = given.authorities.filter(({ filesPresent }) => filesPresent > 1);
  const authorities = [...groupBy(whole, known => known.databaseId).values()].flatMap(
    ([first]) => first ?? [],
  );
  const sources = { ...given, authorities };
  const pending = groupBy(await pendingAmong(given.listings, given.files), ({ file }) =>
    authorities.length === 1 ? authorities[0] : keeperOf(file, authorities),
  );
  const files = filesByExpiry(sources);
  const soonest = files.slice(0, MOST_CHILDREN);
  const crls = given.listings
    .filter(({ kind }) => kind === 'crl')
    .sort((a, b) => Number(b.end) - Number(a.end));
  const issuers = await issuersOf(sources, [...soonest.flat(), ...crls]);

  const listingOf = (known: KnownAuthority) =>
    given.listings.find(
      ({ kind, file }) => kind === 'certificate' && isSamePath(file, fileOf(known, 'certificate')),
    );
  const ownListings = new Map(authorities.map(known => [known, listingOf(known)]));
  const statusOf = await statusesOf(given, [
    ...soonest.flat(),
    ...crls,
    ...[...ownListings.values()].flatMap(one => one ?? []),
  ]);

  const revoked = new Set<Issued>();
  const records = new Map<KnownAuthority, Pick<AuthorityFacts, 'crl' | 'digest'>>();
  for (const known of authorities.flatMap(withEarlierKeys)) {
    const isOwn = (issued: Issued) => issuers.get(issued) === known;
    const own = crls.filter(isOwn);
    const crl = own.find(({ file }) => isSamePath(file, fileOf(known, 'crl'))) ?? own[0];
    const issued = [...authorities, ...soonest.flat()].filter(isOwn);
    const archive = fileOf(known, 'new_certs_dir') ?? known.directory;
    const query = { most: MOST_CHILDREN, serials: issued.map(serialOf), archive, crl };
    const digest = await given.digest(fileOf(known, 'database') ?? '', query);
    records.set(known, { crl, digest });
    for (const one of issued)
      if (typeof digest !== 'string' && digest.revokedSerials.includes(serialOf(one))) revoked.add(one);
  }

  /** With `held`, the chain goes through the file's own copy of a CA's certificate, which may be an older one. */
  function revocationOf(issued: Issued, held: readonly Listing[] = []): Revoked {
    const chain = new Set([issued]);
    for (const link of chain) {
      if (revoked.has(link)) return link === issued ? 'itself' : 'its-ca';
      const known = issuers.get(link);
      const id = known?.certificate && keyIdOf(known.certificate.publicKey);
      if (known) chain.add(held.find(({ keyId }) => keyId === id) ?? known);
    }
    return undefined;
  }

  const placed = new Set<KnownAuthority>();
  function factsOf(known: KnownAuthority): AuthorityFacts[] {
    const record = records.get(known);
    // CAs that have signed each other would be below each other.
    if (!record || placed.size === placed.add(known).size) return [];
    const hasNamesake = authorities.some(other => other !== known && other.title === known.title);
    return [
      {
        ...record,
        known,
        folder: hasNamesake ? folderOfCa(known) : undefined,
        revoked: revocationOf(known),
        status: statusOf(ownListings.get(known), revocationOf(known)),
        crlStatus: statusOf(record.crl),
        hasSignedCas: given.listings.some(
          one => one.isCa && one.issuer === known.title && one.title !== known.title,
        ),
        earlier: known.earlierKeys.flatMap(key => {
          const own = records.get(key);
          return own ? { ...own, known: key, crlStatus: statusOf(own.crl) } : [];
        }),
        requests: (pending.get(known) ?? []).filter(({ file }) => !isSamePath(file, known.request)),
        below: authorities.filter(other => issuers.get(other) === known).flatMap(factsOf),
      },
    ];
  }
  const tops = authorities.filter(known => (issuers.get(known) ?? known) === known);
  return {
    authorities: [...tops, ...authorities].flatMap(factsOf),
    requests: pending.get(undefined) ?? [],
    files: soonest.flatMap(held => {
      const all = held.flatMap(listing => {
        const revocation = revocationOf(listing, held);
        const status = statusOf(listing, revocation);
        return status ? { listing, revoked: revocation, status } : [];
      });
      return all.find(({ listing, status }) => status.level === 'bad' && !listing.isCa) ?? worstOf(all) ?? [];
    }),
    totalFiles: files.length,
  };
}

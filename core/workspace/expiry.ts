// Every certificate of a set of files, once each, for the overview and `pkiw expiry`.
import { numberToHex, toHex } from '../base/bytes';
import { groupBy } from '../base/group';
import { attempt, Refusal } from '../base/problem';
import { visible } from '../base/wording';
import { sha256 } from '../crypto/digests';
import { DAY } from '../der/time';
import type { Status } from '../inspect/model';
import { ownerOf } from '../inspect/objects/certificate';
import { readCertificate } from '../x509/certificate';
import { authorityKeyIdentifier } from '../x509/extensions/authority-key-identifier';
import { saysCa } from '../x509/extensions/basic-constraints';
import { subjectKeyIdentifier } from '../x509/extensions/subject-key-identifier';
import { findValue } from '../x509/extensions/type';
import { seemsRoot } from '../x509/issuers';
import { describeName, shortName } from '../x509/name';
import type { Catalog, Kept, Place } from './catalog';

/** A line of a server's config that names a file, or holds its content. */
export interface FileUse {
  readonly program: string;
  readonly config: string;
  readonly line: number;
  readonly names: readonly string[];
  /** As the catalog names it. */
  readonly file: string;
  /** Where the value starts, if the file is of another kind. */
  readonly fileLine?: number | undefined;
  /** Of the certificate that ends at `end`, as it is used there. */
  readonly status?: Status | undefined;
  readonly end?: number | undefined;
}

export interface Occurrence extends Place {
  /** Only in a file of another kind. */
  readonly line?: number;
}

interface Facts {
  /** The same for copies. For X.509 it is the SHA-256 fingerprint. */
  readonly id: string;
  readonly title: string;
  readonly serial: string;
  readonly isCa: boolean;
  /** In milliseconds. It is NaN where the date cannot be read. */
  readonly end: number;
  readonly issuer: string;
  readonly issuerInFull: string;
  readonly issuerKey?: string | undefined;
}

export interface Expiring extends Omit<Facts, 'issuerInFull' | 'issuerKey'> {
  /** Its issuer's name, with as much more as tells that from its namesakes. */
  readonly issuer: string;
  /** Those that a server uses come first, but a CA's own file goes before the chains that it is in. */
  readonly places: readonly Occurrence[];
  readonly uses: readonly FileUse[];
}

const SELF_SIGNED = { issuer: 'Self-signed', issuerInFull: 'Self-signed' };
const known = new WeakMap<Kept, Facts | undefined>();

function readFacts({ kind, der, listing }: Kept): Facts | undefined {
  if (kind !== 'certificate') {
    // A certificate that is not X.509 has only its listing.
    if (kind === 'crl' || listing?.end === undefined) return undefined;
    const { title, serial = '', end, issuer = '', keyId } = listing;
    const id = JSON.stringify([issuer, serial, keyId, end]);
    return { id, title: visible(title), serial, isCa: false, end, issuer, issuerInFull: issuer };
  }
  const certificate = der && attempt(() => readCertificate(der));
  if (!certificate || certificate instanceof Refusal) return undefined;
  const { extensions, issuer } = certificate;
  const isCa = saysCa(extensions);
  const isOwnIssuer = seemsRoot(certificate);
  const key = isOwnIssuer
    ? findValue(extensions, subjectKeyIdentifier)
    : findValue(extensions, authorityKeyIdentifier)?.keyId;
  return {
    id: toHex(sha256.hash(der)),
    title: visible(ownerOf(certificate).slice(0, 200)),
    serial: numberToHex(certificate.serial),
    isCa,
    end: Number(certificate.notAfter.date),
    ...(isOwnIssuer && !isCa
      ? SELF_SIGNED
      : {
          issuer: visible(shortName(issuer)?.slice(0, 200) ?? 'No name'),
          issuerInFull: visible(describeName(issuer).slice(0, 400)),
          issuerKey: key && toHex(key).slice(0, 8).toUpperCase(),
        }),
  };
}

function factsOf(kept: Kept): Facts | undefined {
  if (!known.has(kept)) known.set(kept, readFacts(kept));
  return known.get(kept);
}

function issuerLabels(all: readonly Facts[]): (facts: Facts) => string {
  const ambiguous = (name: (facts: Facts) => string, detail: (facts: Facts) => string | undefined) =>
    new Set(
      [...groupBy(all, name)].flatMap(([key, group]) =>
        new Set(group.flatMap(facts => detail(facts) ?? [])).size > 1 ? key : [],
      ),
    );
  const shortNames = ambiguous(
    ({ issuer }) => issuer,
    ({ issuerInFull }) => issuerInFull,
  );
  const fullNames = ambiguous(
    ({ issuerInFull }) => issuerInFull,
    ({ issuerKey }) => issuerKey,
  );
  return ({ issuer, issuerInFull, issuerKey }) =>
    (shortNames.has(issuer) ? issuerInFull : issuer) +
    (issuerKey && fullNames.has(issuerInFull) ? ` (key ${issuerKey})` : '');
}

/** In a file of another kind, a use means the one value that starts at its line or next after it. */
function usesOf({ embedded }: Kept, siblings: readonly Kept[], uses: readonly FileUse[]): readonly FileUse[] {
  if (!embedded) return uses;
  const valueAt = (line: number) =>
    siblings.find(other => other.embedded && other.embedded.line >= line)?.embedded?.value;
  return uses.filter(({ fileLine }) => fileLine === undefined || valueAt(fileLine) === embedded.value);
}

/** A date that cannot be read counts as the soonest. */
export const byEnd = (a: Pick<Facts, 'end'>, b: Pick<Facts, 'end'>) =>
  (Number.isNaN(a.end) ? -Infinity : a.end) - (Number.isNaN(b.end) ? -Infinity : b.end) || 0;

/** What ends soonest comes first. */
export function expiringIn(
  catalog: Catalog,
  uses: readonly FileUse[],
  isWanted: (file: string) => boolean = () => true,
): Expiring[] {
  const usesByFile = groupBy(uses, ({ file }) => file);
  const found = new Map<
    string,
    { facts: Facts; used: Occurrence[]; idle: Occurrence[]; uses: Set<FileUse> }
  >();
  for (const [file, objects] of catalog.contents()) {
    for (const kept of isWanted(file) ? objects : []) {
      const facts = factsOf(kept);
      if (!facts) continue;
      const entry = found.get(facts.id) ?? { facts, used: [], idle: [], uses: new Set<FileUse>() };
      const own = usesOf(kept, objects, usesByFile.get(file) ?? []);
      entry[own.length > 0 && !facts.isCa ? 'used' : 'idle'].push({
        ...kept.place,
        ...(kept.embedded && { line: kept.embedded.line }),
      });
      for (const use of own) entry.uses.add(use);
      found.set(facts.id, entry);
    }
  }
  const labelOf = issuerLabels([...found.values()].map(({ facts }) => facts));
  // A certificate's own file says more than a chain that it is a part of.
  const byPlace = (a: Occurrence, b: Occurrence) =>
    Number(a.line !== undefined) - Number(b.line !== undefined) ||
    a.index - b.index ||
    a.file.length - b.file.length;
  return [...found.values()]
    .map(({ facts, used, idle, uses: own }) => {
      const { id, title, serial, isCa, end } = facts;
      const places = [...used.sort(byPlace), ...idle.sort(byPlace)];
      return { id, title, serial, isCa, end, issuer: labelOf(facts), places, uses: [...own] };
    })
    .sort(byEnd);
}

/** It has expired, or will within `days`. */
export const isDue = ({ end }: Pick<Facts, 'end'>, now: Date, days: number) =>
  !(end - Number(now) >= days * DAY);

import { toLatin1 } from '../base/bytes';
import { groupBy } from '../base/group';
import { quote } from '../base/wording';
import { isSameCertificate } from '../checks/path/links';
import { isUnchecked, type Verdict } from '../crypto/verdict';
import { type Certificate, readCertificate } from '../x509/certificate';
import { saysCa } from '../x509/extensions/basic-constraints';
import { findIssuer, isRoot, isSelfIssued, issuersWithin, namesAsIssuer, signedWith } from '../x509/issuers';
import { shortName } from '../x509/name';
import type { Entry } from './entry';
import type { FileProblem, Link } from './model';

/** More certificates than this are a store of them, not a chain. */
export const LONGEST_CHAIN = 16;

interface Member {
  readonly certificate: Certificate;
}

/** The same for the objects that are used together: those of a file, of a container, or of one entry of a keystore. */
export const groupOf = ({ parent, item }: Entry) => `${String(parent)} ${String(item.entry)}`;
/** The number of the keystore's entry, for a key and its chain. */
export const chainNumberOf = ({ item, parent }: Pick<Entry, 'item' | 'parent'>) =>
  item.isTrusted || parent === undefined ? undefined : item.entry;
export const isOrdered = ({ parent, item }: Entry) => parent === undefined || item.entry !== undefined;

/**
 * Says how each certificate stands to the others beside it. TLS sends a file's certificates as they are, and wants each
 * followed by its issuer (RFC 5246 7.4.2). So does Java with a key's chain in a JKS file. In any other container their
 * order means nothing, and a certificate that is there to be trusted is part of no chain.
 */
export async function linkChains(
  entries: readonly Entry[],
): Promise<{ entries: Entry[]; faults: [Entry, FileProblem][] }> {
  const groups = groupBy(
    entries.filter(({ heading, isOff, item }) => heading.kind === 'certificate' && !isOff && !item.isTrusted),
    groupOf,
  );
  const links = new Map<Entry, Link>();
  const faults: [Entry, FileProblem][] = [];
  const keys = groupBy(
    entries.filter(entry => entry.heading.kind === 'private-key' && !isOrdered(entry)),
    groupOf,
  );
  for (const [id, all] of groups) {
    // Java writes the whole chain of each key, and so their CA as often as there are keys.
    const group =
      (keys.get(id)?.length ?? 0) > 1
        ? [...groupBy(all, ({ der }) => toLatin1(der)).values()].flatMap(([first]) => first ?? [])
        : all;
    if (group.length < 2 || group.length > LONGEST_CHAIN) continue;
    const members = group.map(entry => ({ entry, certificate: readCertificate(entry.der) }));
    if (await isStoreOfRoots(members)) continue;
    for (const member of members) {
      const link = await linkOf(member, members, isOrdered(member.entry));
      links.set(member.entry, link);
      const message = `${link.label}: ${quote(member.entry.heading.title)} ${link.detail}.`;
      if (link.level !== 'good')
        faults.push([member.entry, { severity: 'warning', code: 'chain-order', message }]);
    }
  }
  const linked = (entry: Entry, link = links.get(entry)) =>
    link ? { ...entry, heading: { ...entry.heading, link } } : entry;
  return { entries: entries.map(entry => linked(entry)), faults };
}

/** How each of a server's certificates stands to the others, in the order in which it sent them. */
export function linksOf(certificates: readonly Certificate[]): Promise<Link[]> {
  const members = certificates.map(certificate => ({ certificate }));
  return Promise.all(members.map(member => linkOf(member, members, true)));
}

async function isStoreOfRoots(members: readonly Member[]): Promise<boolean> {
  const issuers =
    members.every(({ certificate }) => isSelfIssued(certificate)) && (await issuersWithin(members));
  return issuers && [...issuers.values()].every(found => found.length === 0);
}

const isCa = ({ certificate }: Member) => saysCa(certificate.extensions);

/** It is no CA, and only CAs come before it. A server would take the first of those for its own. */
function isBehindCa(member: Member, members: readonly Member[]): boolean {
  return members.indexOf(member) > 0 && members.find(other => !isCa(other)) === member;
}

/** For one whose issuer is not here. After a CA, only another CA that could stand above it shows that one is wanted. */
function leavesGap(member: Member, members: readonly Member[]): boolean {
  const later = members
    .slice(members.indexOf(member))
    .filter(other => !isSameCertificate(other.certificate, member.certificate));
  const isBelowAnother = ({ certificate }: Member) =>
    !isSelfIssued(certificate) && members.some(other => namesAsIssuer(certificate, other.certificate));
  return later.some(other => !isCa(member) || (isCa(other) && !isBelowAnother(other)));
}

async function codeOf(
  member: Member,
  members: readonly Member[],
  ordered: boolean,
): Promise<[Link['code'], Verdict?]> {
  const { certificate } = member;
  const place = members.indexOf(member);
  const next = members[place + 1];
  if (members.slice(0, place).some(other => isSameCertificate(other.certificate, certificate)))
    return ['repeated'];
  if (await isRoot(certificate)) return ['root'];
  const others = [...(next ? [next] : []), ...members].filter(
    other => !isSameCertificate(other.certificate, certificate),
  );
  const match = await findIssuer(certificate, others);
  const namesake =
    !match &&
    !isSelfIssued(certificate) &&
    others.find(other => namesAsIssuer(certificate, other.certificate));
  if (namesake) return ['wrong-issuer', await signedWith(certificate, namesake.certificate.publicKey)];
  if (match?.verdict === 'invalid') return ['wrong-issuer', 'invalid'];
  if (ordered && (match ? match.holder !== next : isBehindCa(member, members))) return ['out-of-order'];
  if (!match) return [ordered && leavesGap(member, members) ? 'issuer-missing' : 'issuer-not-included'];
  if (match.verdict !== 'valid') return ['not-checked', match.verdict];
  return [match.holder === next ? 'signed-by-next' : 'signed-by-other'];
}

async function linkOf(member: Member, members: readonly Member[], ordered: boolean): Promise<Link> {
  const [code, verdict] = await codeOf(member, members, ordered);
  const name = quote(shortName(member.certificate.issuer) ?? '');
  const by = `was issued by ${isSelfIssued(member.certificate) ? 'another key of ' : ''}${name}`;
  const words: Record<Link['code'], [Link['level'], label: string, detail: string]> = {
    root: ['good', 'Root', 'is its own issuer'],
    'signed-by-next': ['good', 'Signed by the next', by],
    'signed-by-other': ['good', `Signed by ${name}`, by],
    'issuer-not-included': ['good', 'Issuer not included', by],
    'issuer-missing': ['warning', 'Issuer missing', `${by}, which is not here. Put that after it`],
    'out-of-order': [
      'warning',
      'Out of order',
      isBehindCa(member, members)
        ? "comes after a CA's certificate, but a server takes the first for its own. Put it first"
        : `is not followed by its issuer, ${name}. Put that straight after it`,
    ],
    repeated: ['warning', 'Repeated', 'is here twice. Remove one'],
    'not-checked': [
      'warning',
      'Signature not checked',
      `names ${name} as its issuer, but ${isUnchecked(verdict) ? verdict.reason : ''}`,
    ],
    'wrong-issuer': [
      'bad',
      'Wrong issuer',
      verdict === 'invalid'
        ? `was not signed with the key of the ${name} that is here. Get the certificate that did sign it`
        : `names another certificate of ${name} than the one that is here, by key identifier or serial. Get that one`,
    ],
  };
  const [level, label, detail] = words[code];
  return { code, level, label, detail };
}

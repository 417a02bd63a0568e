import { sameBytes } from '../base/bytes';
import { groupBy } from '../base/group';
import { fixedSchemeOf } from '../crypto/fixed-schemes';
import { KeyOid, type PublicKey } from '../crypto/public-key';
import { isSameKey } from '../crypto/same-key';
import { schemeOf } from '../crypto/signature-schemes';
import type { Verdict } from '../crypto/verdict';
import { verify } from '../crypto/verify';
import { contentOf } from '../der/cursor';
import type { Certificate, CertificateBody } from './certificate';
import type { Crl } from './crl';
import { authorityKeyIdentifier } from './extensions/authority-key-identifier';
import { saysCa } from './extensions/basic-constraints';
import { subjectKeyIdentifier } from './extensions/subject-key-identifier';
import { findValue } from './extensions/type';
import { isSameName, nameKey } from './name-hash';
import type { Signed } from './signed';

// Who issued what. A function named `seems…` checks no signature. Dates, constraints and trust are for `checks/path/`.

/** Each try costs a signature check, and a file may hold any number of certificates with one name. */
const MOST_NAMESAKES = 16;

type Issued = Certificate | Crl;

/** Whatever a caller keeps a certificate in, so that it gets its own things back. */
interface Holder {
  readonly certificate: Certificate | undefined;
}

interface Match<Held> {
  readonly holder: Held;
  /** Invalid only if it is so for every candidate. */
  readonly verdict: Verdict;
}

export function namesAsIssuer(
  { issuer }: Pick<Issued, 'issuer'>,
  { subject }: Pick<Certificate, 'subject'>,
): boolean {
  return isSameName(issuer, subject);
}

/** RFC 5280 3.2. So is a CA's new key that is certified by its old one, which is no root. */
export function isSelfIssued(certificate: Pick<Certificate, 'subject' | 'issuer'>): boolean {
  return namesAsIssuer(certificate, certificate);
}

/**
 * By the name, the authorityKeyIdentifier and the kind of key, as OpenSSL picks a certificate's issuer. For a CRL the
 * name and the key identifier do, so that what it revokes is still seen once its CA's certificate is renewed.
 */
export function seemsIssuedBy(issued: CertificateBody | Crl, issuer: CertificateBody): boolean {
  if (!namesAsIssuer(issued, issuer)) return false;
  const pointer = findValue(issued.extensions, authorityKeyIdentifier);
  const keyId = pointer?.keyId && findValue(issuer.extensions, subjectKeyIdentifier);
  if (pointer?.keyId && keyId && !sameBytes(pointer.keyId, keyId)) return false;
  return (
    !('subject' in issued) ||
    (fitsAuthoritySerial(issued, issuer) && canSignWith(issuer.publicKey, issued.algorithm.oid))
  );
}

/** An authorityKeyIdentifier may name one certificate of the CA, by that one's issuer and serial. */
export function fitsAuthoritySerial({ extensions }: CertificateBody | Crl, issuer: CertificateBody): boolean {
  const pointer = findValue(extensions, authorityKeyIdentifier);
  const [above] = pointer?.issuer.flatMap(name => (name.type === 'dirName' ? name.name : [])) ?? [];
  return (
    (pointer?.serial === undefined || pointer.serial === issuer.serial) &&
    (!above || isSameName(above, issuer.issuer))
  );
}

function canSignWith({ details, algorithm }: PublicKey, oid: string): boolean {
  const family = oid === KeyOid.rsaPss ? 'rsa' : schemeOf(oid)?.family;
  return family === details.type || oid === algorithm.oid || (family === undefined && !fixedSchemeOf(oid));
}

/**
 * What OpenSSL calls self-signed. It is for agreeing with OpenSSL, and for where no signature is at hand or there are
 * too many to check. It takes a key-rollover certificate that has no key identifiers for a root.
 */
export function seemsRoot(certificate: CertificateBody): boolean {
  return seemsIssuedBy(certificate, certificate);
}

/** It is its own issuer, and its own key signed it. Where that signature cannot be checked, the rest decides. */
export async function isRoot(certificate: Certificate): Promise<boolean> {
  return seemsRoot(certificate) && (await signedWith(certificate, certificate.publicKey)) !== 'invalid';
}

/** It says that its own key signed it, and that is not so. A key-rollover certificate says no such thing. */
export async function isForgedRoot(certificate: Certificate): Promise<boolean> {
  const { extensions } = certificate;
  const namesOwnKey =
    findValue(extensions, authorityKeyIdentifier)?.keyId && findValue(extensions, subjectKeyIdentifier);
  return namesOwnKey !== undefined && seemsRoot(certificate) && !(await isRoot(certificate));
}

const verdicts = new WeakMap<Signed, WeakMap<PublicKey, Promise<Verdict>>>();

/** Each pair is checked once, however often it is asked about. */
export function signedWith(signed: Signed, key: PublicKey): Promise<Verdict> {
  const known = verdicts.get(signed) ?? new WeakMap<PublicKey, Promise<Verdict>>();
  const isWholeBytes = contentOf(signed.signature.element)[0] === 0;
  const verdict =
    known.get(key) ?? (isWholeBytes ? verify(key, signed.signature) : Promise.resolve('invalid' as const));
  verdicts.set(signed, known.set(key, verdict));
  return verdict;
}

/**
 * Which CA signed it, by name and key alone: a CA stays the same when its certificate is renewed. Gives the first
 * candidate whose key fits, or else one that could not be checked, or else the first that has the name.
 */
export async function findSigner<Held extends Holder>(
  issued: Issued,
  candidates: readonly Held[],
): Promise<Match<Held> | undefined> {
  let best: Match<Held> | undefined;
  for (const holder of candidates) {
    if (!holder.certificate || !namesAsIssuer(issued, holder.certificate)) continue;
    const verdict = await signedWith(issued, holder.certificate.publicKey);
    if (verdict === 'valid') return { holder, verdict };
    if (!best || (best.verdict === 'invalid' && verdict !== 'invalid')) best = { holder, verdict };
  }
  return best;
}

/** Which certificate comes next in its chain. As `findSigner`, but the identifiers must fit too. */
export function findIssuer<Held extends Holder>(
  issued: Issued,
  candidates: readonly Held[],
): Promise<Match<Held> | undefined> {
  return findSigner(
    issued,
    candidates.filter(({ certificate }) => certificate && seemsIssuedBy(issued, certificate)),
  );
}

/** The only candidate with its issuer's name. That CA may have signed it with a key that it had before. */
export function soleNamesake<Held extends Holder>(
  issued: Issued,
  candidates: readonly Held[],
): Held | undefined {
  const named = candidates.filter(({ certificate }) => certificate && namesAsIssuer(issued, certificate));
  return named.length === 1 ? named[0] : undefined;
}

/** For each member, the others that issued it, in their order. A root has none. Cross-signed CAs can make loops. */
export async function issuersWithin<Held extends Holder>(
  members: readonly Held[],
): Promise<Map<Held, Held[]>> {
  const bySubject = groupBy(members, ({ certificate }) => certificate && nameKey(certificate.subject));
  const issuersOf = async (member: Held) => {
    const { certificate } = member;
    const named = (certificate && bySubject.get(nameKey(certificate.issuer))) ?? [];
    if (!certificate || named.every(other => other === member) || (await isRoot(certificate))) return [];
    const found: Held[] = [];
    let tries = 0;
    for (const other of named) {
      if (other === member || !other.certificate || !seemsIssuedBy(certificate, other.certificate)) continue;
      if ((await signedWith(certificate, other.certificate.publicKey)) !== 'invalid') found.push(other);
      if (++tries === MOST_NAMESAKES) break;
    }
    return found;
  };
  const issuers = new Map<Held, Held[]>();
  for (const member of members) issuers.set(member, await issuersOf(member));
  return issuers;
}

/** Each followed by its issuer, as far as that is there and has no place yet (RFC 5246 7.4.2). Chains come first. */
export async function inChainOrder<Held extends Holder>(members: readonly Held[]): Promise<Held[]> {
  const issuers = await issuersWithin(members);
  const above = (member: Held) => issuers.get(member) ?? [];
  const waiting = new Map<Held, number>();
  for (const issuer of members.flatMap(above)) waiting.set(issuer, (waiting.get(issuer) ?? 0) + 1);
  const linked = members.filter(member => above(member).length > 0);
  const starts = linked.filter(member => !waiting.has(member));
  const ordered = new Set<Held>();
  const follow = (start: Held) => {
    let next: Held | undefined = start;
    while (next && !ordered.has(next)) {
      ordered.add(next);
      // An issuer that no chain goes on to starts one of its own, once all that it issued has a place.
      for (const issuer of above(next)) {
        waiting.set(issuer, (waiting.get(issuer) ?? 0) - 1);
        if (waiting.get(issuer) === 0) starts.push(issuer);
      }
      next = above(next).find(issuer => !ordered.has(issuer));
    }
  };
  for (const start of starts) if (above(start).length > 0) follow(start);
  // What is left of `linked` is in loops, or above them.
  for (const start of [...linked, ...members]) follow(start);
  return [...ordered];
}

/** The one that the others are there for: if it can be, one that issued none of them, is no CA, and is no root. */
export async function lowestOf<Held extends { readonly certificate: Certificate }>(
  members: readonly Held[],
): Promise<Held | undefined> {
  const issuers = new Set([...(await issuersWithin(members)).values()].flat());
  let lowest: { member: Held; height: number } | undefined;
  for (const member of members) {
    const { certificate } = member;
    const height =
      Number(issuers.has(member)) +
      Number(saysCa(certificate.extensions)) +
      Number(await isRoot(certificate));
    if (!lowest || height < lowest.height) lowest = { member, height };
  }
  return lowest?.member;
}

/** Both are for one name and key, from one issuer, as after a renewal. */
export const isReissueOf = (one: Certificate, other: Certificate) =>
  isSameName(one.subject, other.subject) &&
  isSameName(one.issuer, other.issuer) &&
  isSameKey(one.publicKey, other.publicKey);

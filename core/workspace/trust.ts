import { toLatin1 } from '../base/bytes';
import { groupBy } from '../base/group';
import { forStatus } from '../base/ways-out';
import { quote, visible } from '../base/wording';
import { ofCertificate } from '../checks/lint/target';
import { explainFault, type Fault } from '../checks/path/faults';
import { isSameCertificate } from '../checks/path/links';
import { PURPOSES, type Sources } from '../checks/path/options';
import { validate, type Validation } from '../checks/path/search';
import { isSameKey } from '../crypto/same-key';
import { encodingOf } from '../der/cursor';
import type { Certificate } from '../x509/certificate';
import type { Crl } from '../x509/crl';
import { saysCa } from '../x509/extensions/basic-constraints';
import { extendedKeyUsage, SERVER_AUTH } from '../x509/extensions/extended-key-usage';
import { findValue } from '../x509/extensions/type';
import { findSigner, isForgedRoot, isRoot, isSelfIssued, seemsIssuedBy } from '../x509/issuers';
import { describeName, type Name, shortName } from '../x509/name';
import { nameKey } from '../x509/name-hash';
import type { Catalog, Place } from './catalog';
import type { Status } from '../inspect/model';
import { ownerOf } from '../inspect/objects/certificate';

/** Where a certificate was found. The first three are trusted. */
export type Origin = 'settings' | 'public' | 'system' | 'file' | 'workspace';

export interface ChainLink {
  readonly title: string;
  readonly status: Status;
  readonly origin: Origin;
  /** Absent for the certificate itself, and for a public root or one of the system's. */
  readonly place?: Place;
  /** The CRL that lists it, or else one of its issuer's. */
  readonly crl?: Place;
  readonly isRevoked: boolean;
  /** A good CRL covers it. */
  readonly isRevocationChecked: boolean;
  /** What its status comes from. */
  readonly faults: readonly Fault[];
  /** Its issuer was not found, but there is a certificate of that name. */
  readonly hasOtherIssuer: boolean;
  readonly der: Uint8Array;
}

export interface TrustReport {
  readonly verdict: Status;
  /** The last link is a root. */
  readonly isRooted: boolean;
  /** From the certificate up, as far as they were found. */
  readonly links: readonly ChainLink[];
}

const GOOD_ENDS: Readonly<Record<Origin, Status>> = {
  public: { level: 'good', label: 'Trusted', detail: "its chain ends in a public root, one of Mozilla's" },
  settings: {
    level: 'good',
    label: 'Trusted by your settings',
    detail: 'its chain ends in a root that pki.trustedRoots names',
  },
  system: {
    level: 'good',
    label: 'Trusted by this system',
    detail: "its chain ends in a root of this system's own store",
  },
  file: {
    level: 'warning',
    label: 'Not trusted',
    detail: 'its chain is sound, but ends in a root that is only in this file',
  },
  workspace: {
    level: 'warning',
    label: 'Not trusted',
    detail: 'its chain is sound, but ends in a root that was only found in the workspace',
  },
};

const CLIENT_AUTH = '1.3.6.1.5.5.7.3.2';
const ORIGINS = ['settings', 'public', 'system', 'file', 'workspace'] as const;

export type Catalogs = Readonly<Record<Exclude<Origin, 'system'>, Catalog> & { system?: Catalog }>;
type Homes = Map<Certificate | Crl, { origin: Origin; place: Place }>;
type Trusts = (certificate: Certificate) => boolean | Promise<boolean>;

/** A CA's parent keeps every certificate that it gave it, and the latest is the one in use. A file's own order stays. */
function renewalsFirst<Held extends { certificate: Certificate }>(
  found: readonly Held[],
  origin: Origin,
): readonly Held[] {
  if (origin !== 'workspace' || found.length < 2) return found;
  const later = ({ certificate: a }: Held, { certificate: b }: Held) =>
    Number(b.notBefore.date) - Number(a.notBefore.date) || Number(b.notAfter.date) - Number(a.notAfter.date);
  return [...groupBy(found, ({ certificate }) => nameKey(certificate.issuer)).values()].flatMap(group =>
    group.toSorted(later),
  );
}

/** The certificates of a name, from the most trusted place to the least. */
function everyWithSubject(catalogs: Catalogs, name: Name) {
  return ORIGINS.flatMap(origin =>
    renewalsFirst(catalogs[origin]?.withSubject(name) ?? [], origin).map(({ certificate, ...place }) => ({
      certificate,
      origin,
      place,
    })),
  );
}

/** The certificates that have the name of its issuer. Those with a self-issued one's own key are only its copies. */
export function namesakesOfIssuer(issued: Certificate | Crl, catalogs: Catalogs): Certificate[] {
  const own = 'subject' in issued && isSelfIssued(issued) ? issued.publicKey : undefined;
  return everyWithSubject(catalogs, issued.issuer)
    .map(({ certificate }) => certificate)
    .filter(({ publicKey }) => !own || !isSameKey(own, publicKey));
}

/** What it is for, as far as it says. A CA's own usages only limit what it issues. */
function usesOf(certificate: Certificate): readonly string[] {
  const { extensions } = certificate;
  if (saysCa(extensions)) return [];
  return isForServer(certificate) ? [SERVER_AUTH] : (findValue(extensions, extendedKeyUsage) ?? []);
}

/** The end of TLS that it says it is for. The other end holds its whole chain to that. */
function tlsPurposeOf({ extensions }: Certificate): string | undefined {
  const stated = saysCa(extensions) ? [] : (findValue(extensions, extendedKeyUsage) ?? []);
  if (stated.includes(SERVER_AUTH)) return 'sslserver';
  return stated.length === 1 && stated[0] === CLIENT_AUTH ? 'sslclient' : undefined;
}

/** It is meant for a TLS server, as far as can be told. */
export const isForServer = (certificate: Certificate) => ofCertificate(certificate).isServer;

/** Notes in `homes` where each thing that it gives out was found. */
function sourcesIn(catalogs: Catalogs, homes: Homes, trusts: Trusts): Sources {
  return {
    withSubject(name) {
      const found = new Map<string, Certificate>();
      for (const { certificate, ...home } of everyWithSubject(catalogs, name)) {
        const bytes = toLatin1(encodingOf(certificate.element));
        if (!homes.has(certificate)) homes.set(certificate, home);
        if (!found.has(bytes)) found.set(bytes, certificate);
      }
      return Promise.all(
        [...found.values()].map(async certificate => ({
          certificate,
          trusted: await trusts(certificate),
        })),
      );
    },
    markedWith: name => everyWithSubject(catalogs, name).map(({ certificate }) => certificate),
    crlsBy(name) {
      const found = ORIGINS.flatMap(origin =>
        (catalogs[origin]?.crlsBy(name) ?? []).map(({ crl, ...place }) => ({ crl, origin, place })),
      );
      for (const { crl, ...home } of found) if (!homes.has(crl)) homes.set(crl, home);
      return Promise.resolve(found.map(({ crl }) => crl));
    },
  };
}

/** Whether a certificate is trusted, and by way of which others. Revocation is judged by the CRLs that are at hand. */
export async function trustReportOf(
  leaf: Certificate,
  catalogs: Catalogs,
  time: Date,
  heldTo: boolean | { readonly purpose: string; readonly uses: readonly string[] } = false,
): Promise<TrustReport> {
  const homes: Homes = new Map();
  const isTrusted = (certificate: Certificate) =>
    ['settings', 'public', 'system'].includes(homes.get(certificate)?.origin ?? '');
  // What a server has sent is held to that purpose, whatever it says that it is for.
  const { uses, purpose } =
    heldTo === true
      ? { uses: [SERVER_AUTH], purpose: 'sslserver' }
      : heldTo || { uses: usesOf(leaf), purpose: tlsPurposeOf(leaf) };
  const attempt = (trusts: Trusts) =>
    validate(leaf, sourcesIn(catalogs, homes, trusts), {
      time,
      uses,
      purpose,
      revocation: 'known',
      extendedCrls: true,
      deltas: true,
      partial: true,
      level: 1,
      policy: { acceptable: ['2.5.29.32.0'], explicit: false, noAny: false, noMapping: false },
    });

  const trusted = await attempt(isTrusted);
  const isSettled = ({ anchored, faults }: Validation) =>
    (anchored && !faults.some(({ kind }) => kind === 'signature')) || faults[0]?.kind === 'rejected';
  // A root is not issued by another certificate of its name and key.
  const isOvershot = trusted.path.length > 1 && (await isRoot(leaf));
  const rooted =
    isSettled(trusted) && !isOvershot
      ? trusted
      : await attempt(certificate => isTrusted(certificate) || isRoot(certificate));
  const top = rooted.path.at(-1)?.certificate ?? leaf;
  // As OpenSSL does, validation takes a key-rollover certificate with no key identifiers for an untrusted root.
  const ending = rooted.faults[0]?.kind;
  const isCutShort =
    ending === 'no-issuer' ||
    ((ending === 'untrusted-root' || ending === 'self-signed') && !(await isRoot(top)));
  // The links below a missing issuer can still be checked.
  const result = isCutShort ? await attempt(certificate => isSameCertificate(certificate, top)) : rooted;
  const lastDepth = result.path.length - 1;
  const last = result.path[lastDepth]?.certificate ?? leaf;
  const faults: Fault[] = result.faults
    .filter(({ kind }) => kind !== 'no-issuer')
    .map(fault => (fault.kind === 'purpose' ? { ...fault, detail: PURPOSES[purpose ?? ''] ?? '' } : fault));
  if (isCutShort)
    faults.push({ kind: (await isForgedRoot(last)) ? 'signature' : 'no-issuer', depth: lastDepth });
  const hasOtherIssuer =
    isCutShort &&
    namesakesOfIssuer(last, catalogs).some(
      other => !result.path.some(({ certificate }) => isSameCertificate(certificate, other)),
    );
  const missing = hasOtherIssuer ? await explainOtherIssuer(last, catalogs) : explainMissingIssuer(last);

  const links = result.path.map(({ certificate }, depth): ChainLink => {
    const { origin = 'file', place } = homes.get(certificate) ?? {};
    const listing = result.revocations[depth]?.crl;
    const issuer = result.path[depth + 1]?.certificate;
    const [any] = catalogs.workspace
      .crlsBy(certificate.issuer)
      .filter(({ crl }) => !issuer || seemsIssuedBy(crl, issuer))
      .sort((a, b) => Number(b.crl.thisUpdate.date) - Number(a.crl.thisUpdate.date));
    const crl = listing ? homes.get(listing)?.place : any && { file: any.file, index: any.index };
    const own = faults.filter(fault => fault.depth === depth);
    const revocation = result.revocations[depth];
    return {
      title: ownerOf(certificate),
      status: linkStatus(result, depth, own, { missing, hasOtherIssuer }),
      faults: own,
      hasOtherIssuer: hasOtherIssuer && depth === lastDepth,
      isRevocationChecked: revocation !== undefined && !revocation.fault,
      origin,
      der: new Uint8Array(encodingOf(certificate.element)),
      ...(depth > 0 && origin !== 'public' && origin !== 'system' && place && { place }),
      ...(crl && { crl }),
      isRevoked: listing !== undefined,
    };
  });
  const worst =
    links.find(({ status }) => status.level === 'bad') ??
    links.find(({ status }) => status.level === 'warning');
  const isRooted = links.at(-1)?.origin === 'public' || (await isRoot(last));
  if (!worst) return { verdict: GOOD_ENDS[links.at(-1)?.origin ?? 'file'], links, isRooted };
  const label = worst.status.level === 'bad' ? 'Not valid' : 'Not known to be trusted';
  return {
    verdict: {
      level: worst.status.level,
      label,
      detail: `${worst === links[0] ? '' : `at ${quote(worst.title)}: `}${worst.status.label.toLowerCase()}`,
    },
    links,
    isRooted,
  };
}

const FAULT_LABELS: Partial<Record<Fault['kind'], string>> = {
  'no-issuer': 'Issuer not found',
  expired: 'Expired',
  'not-yet-valid': 'Not yet valid',
  revoked: 'Revoked',
  rejected: 'Distrusted',
  signature: 'Wrong signature',
  'not-checked': 'Not checked',
  'search-limit': 'Not checked',
};

/** These leave it open whether the chain is valid. */
export const DOUBTS: readonly Fault['kind'][] = ['no-issuer', 'not-checked', 'search-limit'];

function explainMissingIssuer(certificate: Certificate): string {
  const name = describeName(certificate.issuer);
  return isSelfIssued(certificate)
    ? `It names itself as its issuer, but is no root. Either it was changed after it was signed, or another certificate of ${name} issued it, which is not in this file, the workspace or the trusted roots.`
    : `Its issuer, ${name}, is not in this file, the workspace or the trusted roots. Get that certificate from the CA.`;
}

/** Why a certificate that has the name of its issuer is not that issuer, as a clause. */
export async function describeOtherIssuer(issued: Certificate | Crl, catalogs: Catalogs): Promise<string> {
  const namesakes = namesakesOfIssuer(issued, catalogs).map(certificate => ({ certificate }));
  const name = quote(shortName(issued.issuer) ?? '');
  return (await findSigner(issued, namesakes))?.verdict === 'valid'
    ? `the ${name} that was found has the right key, but not the key identifier or serial that it names`
    : `the ${name} that was found has another key than the one that signed it`;
}

async function explainOtherIssuer(certificate: Certificate, catalogs: Catalogs): Promise<string> {
  return `It names an issuer, but ${await describeOtherIssuer(certificate, catalogs)}. Get the certificate that issued it, or have it reissued.`;
}

function linkStatus(
  { anchored, path, revocations }: Validation,
  depth: number,
  faults: readonly Fault[],
  { missing, hasOtherIssuer }: { missing: string; hasOtherIssuer: boolean },
): Status {
  const explain = (fault: Fault) =>
    fault.kind === 'no-issuer' ? missing : forStatus(explainFault(fault, 'It'));
  const isDoubt = ({ kind }: Fault) => DOUBTS.includes(kind);
  const first = faults.find(fault => !isDoubt(fault)) ?? faults[0];
  if (first) {
    return {
      level: isDoubt(first) ? 'warning' : 'bad',
      label:
        first.kind === 'no-issuer' && hasOtherIssuer
          ? 'Wrong issuer'
          : (FAULT_LABELS[first.kind] ?? 'Breaks a rule'),
      detail: visible(faults.map(explain).join(' ')),
    };
  }
  if (!anchored) return { level: 'warning', label: 'Not checked', detail: 'The chain breaks off above it.' };
  if (depth === path.length - 1) return { level: 'good', label: 'In date', detail: '' };
  const doubt = revocations[depth]?.fault?.kind;
  const revocation = !doubt
    ? 'Not revoked.'
    : `Revocation was not checked: ${doubt === 'crl-expired' ? 'its CRL is out of date' : 'no usable CRL was found'}.`;
  return { level: 'good', label: 'Signed by the next, and in date', detail: revocation };
}

/** In its own file, a certificate has another index than among those of a query. */
export function withOwnIndices(report: TrustReport, indices: readonly number[]): TrustReport {
  const links = report.links.map(link =>
    link.origin === 'file' && link.place
      ? { ...link, place: { ...link.place, index: indices[link.place.index] ?? 0 } }
      : link,
  );
  return { ...report, links };
}

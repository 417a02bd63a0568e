import { sameBytes } from '../base/bytes';
import type { DiagnosticCode, Severity } from '../base/problem';
import { forStatus } from '../base/ways-out';
import { listOf, quote, visible } from '../base/wording';
import type { ClientReport } from '../checks/clients/report';
import { matchesServer } from '../checks/identity';
import type { Finding } from '../checks/lint';
import { ofCertificate } from '../checks/lint/target';
import { strengthFaults } from '../checks/path/certificates';
import { describeFault, type FaultKind } from '../checks/path/faults';
import { allowsUsage } from '../checks/path/links';
import { seemsListedIn } from '../checks/path/revocation';
import { Usage } from '../checks/purposes';
import { isUnchecked } from '../crypto/verdict';
import { LONGEST_CHAIN } from '../inspect/chain';
import type { SignedMessage, SignerFacts, Status } from '../inspect/model';
import { describeRole } from '../inspect/objects/certificate';
import { sshCertificateStatus } from '../inspect/objects/ssh-certificate';
import { freshnessStatus, validityStatus } from '../inspect/validity';
import { worstOf } from '../inspect/worst';
import { type Certificate, readCertificate } from '../x509/certificate';
import type { Crl } from '../x509/crl';
import { saysCa } from '../x509/extensions/basic-constraints';
import { findIssuer, fitsAuthoritySerial, isRoot, seemsIssuedBy, signedWith } from '../x509/issuers';
import { shortName } from '../x509/name';
import type { Place } from './catalog';
import { clientReportOf } from './clients';
import {
  type Catalogs,
  type ChainLink,
  describeOtherIssuer,
  DOUBTS,
  isForServer,
  namesakesOfIssuer,
  type TrustReport,
  trustReportOf,
} from './trust';

// The one status of a certificate or a CRL, which every screen and command shows as it is.

/** Each certificate of a name is compared with all the others, so the work grows with the square of this. */
const MOST_NAMESAKES = 500;

export interface StatusOptions {
  readonly now: Date;
  readonly expiryDays: number;
  /** The file is what a server sent when it was asked for this host. */
  readonly sentFor?: string | undefined;
  /** Also say which clients will refuse a server's certificate. */
  readonly withClients?: boolean;
}

/** What takes the place of a heading's own, once the other files have been looked at. */
export interface Refinement {
  readonly status: Status;
  /** What it is, now that it is known whether it is a root. */
  readonly description?: string;
}

export interface Judgement extends Refinement {
  /** What Problems and `pkiw lint` make of the status, unless a lint rule says the same. */
  readonly finding?: Finding;
  readonly report?: TrustReport;
  readonly message?: Pick<SignedMessage, 'source'> & { readonly signers: readonly SignerFacts[] };
  readonly clients?: ClientReport | undefined;
  /** The certificates that a server must send with it, and that its file lacks. */
  readonly lacking?: readonly ChainLink[];
}

const SEVERITIES = { bad: 'error', warning: 'warning' } as const;

export function verdict(
  level: 'bad' | 'warning',
  label: string,
  detail: string,
  [code, fix, severity = SEVERITIES[level]]: readonly [DiagnosticCode, string, Severity?],
): Judgement {
  return {
    status: { level, label, detail: visible(detail) },
    finding: { severity, code, message: visible(`${label}: ${detail}. ${fix}.`) },
  };
}

/** Undefined where the file has no certificate and no CRL. */
export async function statusAt(
  place: Place,
  catalogs: Catalogs,
  options: StatusOptions,
): Promise<Judgement | undefined> {
  const issued = catalogs.file.issuedAt(place);
  const { now, expiryDays } = options;
  if (!issued) {
    const listing = catalogs.file.listingAt(place);
    return listing?.kind === 'ssh-certificate'
      ? { status: sshCertificateStatus(listing, now, expiryDays) }
      : undefined;
  }
  const isCertificate = 'subject' in issued;
  const dates = isCertificate
    ? validityStatus(issued.notBefore.date, issued.notAfter.date, now, expiryDays)
    : freshnessStatus(issued.thisUpdate.date, issued.nextUpdate?.date, now);
  const isCrowded = [issued.issuer, ...(isCertificate ? [issued.subject] : [])].some(name =>
    Object.values(catalogs).some(catalog => catalog.countNamed(name) > MOST_NAMESAKES),
  );
  if (isCrowded)
    return {
      status: { ...dates, detail: `${dates.detail}; too many have its or its issuer's name to check more` },
    };
  return isCertificate
    ? certificateStatus(issued, place, dates, catalogs, options)
    : crlStatus(issued, dates, catalogs, now);
}

/** How the name of a CA for development starts. */
export const DEV_CA_NAME = 'pkiw development CA';

const withDates = (detail: string, dates: Status) => `${detail}. ${dates.label}, ${dates.detail}`;

/** Of the first link that has a fault which fits. `who` is for a sentence about it. */
function findFault({ links }: TrustReport, fits: (kind: FaultKind, depth: number) => boolean) {
  for (const [depth, link] of links.entries()) {
    const fault = link.faults.find(({ kind }) => fits(kind, depth));
    if (fault) return { fault, link, depth, who: depth === 0 ? 'it' : `its CA ${quote(link.title)}` };
  }
  return undefined;
}

function issuerName({ issuer }: Certificate | Crl): string {
  return quote(shortName(issuer) ?? '');
}

/** What no renewal mends, gravest first. */
function graveFault(certificate: Certificate, report: TrustReport): Judgement | undefined {
  const revoked = findFault(report, kind => kind === 'revoked');
  if (revoked) {
    const { who, depth, fault } = revoked;
    const when = (fault.detail ?? '').replace(/^revoked since/, ' on');
    return verdict(
      'bad',
      'Revoked',
      depth === 0 ? `its CA withdrew it${when}` : `${who} was revoked${when}`,
      ['revoked', 'Stop using it, and get a new certificate with a new key'],
    );
  }
  const forged = findFault(report, kind => kind === 'signature');
  if (forged) {
    const signer = forged.depth === 0 ? issuerName(certificate) : 'its issuer';
    return verdict('bad', 'Wrong signature', `${forged.who} was not signed with the key of ${signer}`, [
      'wrong-signature',
      'Get a new copy, or the certificate of the CA that did sign it',
    ]);
  }
  const rejected = findFault(report, kind => kind === 'rejected');
  // A file that exists to reject a CA is no mistake.
  const severity = rejected?.depth === 0 && saysCa(certificate.extensions) ? 'warning' : 'error';
  return (
    rejected &&
    verdict('bad', 'Distrusted', `${rejected.who} is rejected by trust settings`, [
      'distrusted',
      forStatus(describeFault(rejected.fault).way),
      severity,
    ])
  );
}

const DATE_FAULTS: readonly FaultKind[] = ['expired', 'not-yet-valid'];
/** The lint rules tell of these with a warning, and of a lone certificate's every fault. */
const MILD_FAULTS: readonly FaultKind[] = [
  ...DATE_FAULTS,
  'weak-key',
  'weak-ca-key',
  'weak-digest',
  'proxy',
  'purpose',
];

function brokenRule(report: TrustReport): Judgement | undefined {
  const found = findFault(
    report,
    (kind, depth) => !DOUBTS.includes(kind) && (depth > 0 || !DATE_FAULTS.includes(kind)),
  );
  if (!found) return undefined;
  const { rule, way } = describeFault(found.fault);
  const severity = MILD_FAULTS.includes(found.fault.kind) ? 'warning' : 'error';
  const judged = verdict('bad', 'Not valid', `${found.who} ${rule}`, [
    'invalid-chain',
    forStatus(way),
    severity,
  ]);
  return report.links.length > 1 ? judged : { status: judged.status };
}

function issuerNotFound(detail: string, dates: Status): Judgement {
  const { status, finding } = verdict('warning', 'Issuer not found', detail, [
    'issuer-not-found',
    'To have the signature checked, put that certificate among the files',
    'info',
  ]);
  return { status: { ...status, detail: visible(withDates(detail, dates)) }, ...(finding && { finding }) };
}

async function missingIssuer(issued: Certificate | Crl, dates: Status, catalogs: Catalogs, isOther: boolean) {
  return isOther
    ? verdict('warning', 'Wrong issuer', await describeOtherIssuer(issued, catalogs), [
        'wrong-issuer',
        'Get the certificate that issued it, or have it reissued',
      ])
    : issuerNotFound(`it is from ${issuerName(issued)}, whose certificate is missing`, dates);
}

/** What leaves it open whether the chain is valid. */
async function doubt(
  certificate: Certificate,
  report: TrustReport,
  dates: Status,
  catalogs: Catalogs,
  isSent: boolean,
): Promise<Judgement | undefined> {
  const found = findFault(report, kind => DOUBTS.includes(kind));
  if (!found) return undefined;
  const { fault, who, link, depth } = found;
  if (fault.kind !== 'no-issuer') {
    const { rule, way } = describeFault(fault);
    return verdict('warning', 'Not checked', `${who} ${rule}`, ['not-checked', way, 'info']);
  }
  // The CA's own certificate has the finding.
  if (depth > 0)
    return { status: issuerNotFound(`its chain breaks off above ${quote(link.title)}`, dates).status };
  const crls = Object.values(catalogs).flatMap(catalog => catalog.crlsBy(certificate.issuer));
  if (crls.some(({ crl }) => seemsListedIn(crl, certificate)))
    return verdict(
      'bad',
      'Revoked',
      'a CRL lists it, though that CRL cannot be checked, as its issuer was not found',
      ['revoked', "Stop using it. To be sure, put its issuer's certificate among the files", 'warning'],
    );
  // That CA is kept out of every workspace, so a file of it has nothing to mend.
  const isOfDevCa = !link.hasOtherIssuer && shortName(certificate.issuer)?.startsWith(DEV_CA_NAME);
  if (isOfDevCa && !isSent && dates.level === 'good') {
    const detail = `${dates.detail}; its development CA is not in the workspace, so its signature was not checked`;
    return { status: { ...dates, detail, unconfirmed: true } };
  }
  const judged = await missingIssuer(certificate, dates, catalogs, link.hasOtherIssuer);
  // A chain rightly leaves its root out.
  const isChainTop = !link.hasOtherIssuer && saysCa(certificate.extensions);
  return isChainTop ? { status: judged.status } : judged;
}

/** What a TLS client would make of the file, if a server sent it as it is. */
function asServed(
  certificate: Certificate,
  place: Place,
  { links, isRooted }: TrustReport,
  { file }: Catalogs,
  sentFor: string | undefined,
): { judged: Judgement | undefined; lacking: readonly ChainLink[] } {
  const ordered = file.orderedIn(place.file);
  const [first] = ordered;
  const isSent = sentFor !== undefined && first?.index === place.index;
  const chain = file.chainAround(place);
  const isLeftOut = ({ origin, der }: ChainLink) =>
    origin === 'workspace' || (origin === 'file' && chain?.every(sent => !sameBytes(sent, der)) === true);
  const between = links.slice(1, isRooted ? -1 : undefined).filter(isLeftOut);
  const front = first && first.index !== place.index ? file.issuedAt(first) : undefined;
  const isBehindCa =
    front !== undefined &&
    saysCa(front.extensions) &&
    ordered.length <= LONGEST_CHAIN &&
    ordered.some(({ index }) => index === place.index);
  const isServer = isSent || ((between.length > 0 || isBehindCa) && isForServer(certificate));
  const lacking = isServer ? between : [];
  const hasNamesake = (der: Uint8Array) => file.withSubject(readCertificate(der).subject).length > 0;
  const names = listOf(
    lacking.map(
      ({ title, der, origin }) =>
        `${origin === 'workspace' && hasNamesake(der) ? 'the right certificate of ' : ''}${quote(title)}`,
    ),
    'and',
  );
  const judged = worstOf<Judgement>([
    isSent &&
      !matchesServer(certificate, sentFor) && {
        status: { level: 'bad', label: 'Wrong host', detail: visible(`it is not for ${quote(sentFor)}`) },
      },
    lacking.length > 0 &&
      verdict(
        isSent ? 'bad' : 'warning',
        'Chain incomplete',
        isSent
          ? `the server does not send ${names}, so curl and most clients refuse it`
          : `a server must also send ${names}`,
        // A certificate by itself is often kept beside the file of its chain.
        [
          'chain-incomplete',
          'Add that after it, or have the server use a file with the whole chain',
          ordered.length > 1 || chain ? 'warning' : 'info',
        ],
      ),
    isServer &&
      isBehindCa && {
        status: {
          level: sentFor === undefined ? 'warning' : 'bad',
          label: 'Out of order',
          detail: "a server takes its file's first certificate for its own",
        },
      },
  ]);
  return { judged, lacking };
}

const BROWSERS = ['chromium', 'firefox'] as const;

/** Why many clients refuse a chain that is valid and trusted. The lint rules have the findings. */
function widelyRefused(
  certificate: Certificate,
  { verdict, links }: TrustReport,
  dates: Status,
  clients: ClientReport | undefined,
  isSent: boolean,
) {
  if (verdict.level !== 'good') return undefined;
  const refused = (label: string, detail: string): Judgement => ({
    status: { level: 'warning', label, detail: visible(withDates(detail, dates)) },
  });
  const chain = links.map(({ der }, depth) => (depth === 0 ? certificate : readCertificate(der)));
  const weak = strengthFaults(chain, { time: undefined, level: 2 }).find(
    ({ kind }) => kind !== 'weak-digest',
  );
  if (weak) {
    const whose = weak.depth === 0 ? 'its key' : `the key of its CA ${quote(links[weak.depth]?.title ?? '')}`;
    return refused('Weak key', `${whose} is too small for OpenSSL at security level 2, the usual one`);
  }
  const { isServer, altNames } = ofCertificate(certificate);
  if (!isServer && !isSent) return undefined;
  if (!altNames.some(({ type }) => type === 'DNS' || type === 'IP'))
    return refused('No host names', 'browsers and Go refuse a server with no host in subjectAltName');
  const reason = clients?.reasons.find(({ refusedBy }) => BROWSERS.some(id => refusedBy.includes(id)));
  // It is trusted all the same, so the CA that is left out is among the trusted ones.
  if (reason?.code === 'chain-incomplete')
    return refused('Chain incomplete', `${reason.message} Clients that have only the root may refuse it`);
  return reason && refused('Refused by a browser', `${reason.message} ${reason.outcome.slice(0, -1)}`);
}

/** For a certificate against which nothing is known. Only a trusted root earns it a tick. */
function soundStatus({ verdict: { level, label }, links }: TrustReport, dates: Status): Status {
  if (dates.level !== 'good') return dates;
  if (level !== 'good') return { ...dates, detail: `${dates.detail}; its root is not a trusted one` };
  const isOpen = links.length > 1 && links[0]?.isRevocationChecked === false;
  return { level, label, detail: dates.detail + (isOpen ? '; revocation was not checked' : '') };
}

async function certificateStatus(
  certificate: Certificate,
  place: Place,
  dates: Status,
  catalogs: Catalogs,
  options: StatusOptions,
): Promise<Judgement> {
  const { now, sentFor, withClients } = options;
  const isSent = sentFor !== undefined && place.index === 0;
  const report = await trustReportOf(certificate, catalogs, now, isSent);
  const { judged: served, lacking } = asServed(certificate, place, report, catalogs, sentFor);
  const doubted = await doubt(certificate, report, dates, catalogs, isSent);
  const isPredicted = withClients === true || report.verdict.level === 'good';
  const clients = isPredicted
    ? await clientReportOf(certificate, place, report, catalogs, options)
    : undefined;
  const refused = widelyRefused(certificate, report, dates, clients, isSent);
  const shortfall = served ?? refused;
  const sound = { status: soundStatus(report, dates) };
  const isOutOfDate = findFault(report, (kind, depth) => depth === 0 && DATE_FAULTS.includes(kind));
  const worst =
    worstOf<Judgement>([
      graveFault(certificate, report),
      doubted?.status.level === 'bad' && doubted,
      (isOutOfDate !== undefined || dates.level === 'bad') && { status: dates },
      brokenRule(report),
      served && { ...served, status: { ...served.status, detail: withDates(served.status.detail, dates) } },
      doubted,
      refused,
    ]) ?? sound;
  return {
    ...worst,
    description: describeRole(
      certificate,
      report.links.length === 1 ? report.isRooted : await isRoot(certificate),
    ),
    // What a client would not get cannot be what makes it trusted.
    report: shortfall && report.verdict.level === 'good' ? { ...report, verdict: shortfall.status } : report,
    lacking,
    ...(withClients && { clients }),
  };
}

/** Undefined if a certificate of the key that signed the CRL is good for that. */
async function unfitSigner(crl: Crl, signers: readonly Certificate[], catalogs: Catalogs, now: Date) {
  const fix = 'Issue a new CRL with a certificate that is fit for it';
  const notValid = (detail: string) => verdict('bad', 'Not valid', detail, ['invalid-chain', fix, 'warning']);
  let unfit: Judgement | undefined;
  for (const signer of signers) {
    if (!seemsIssuedBy(crl, signer) || (await signedWith(crl, signer.publicKey)) !== 'valid') continue;
    const { level, detail } = (await trustReportOf(signer, catalogs, now)).verdict;
    if (level === 'bad') unfit ??= notValid(`its issuer ${issuerName(crl)} is not valid (${detail})`);
    else if (!allowsUsage(signer, Usage.crls))
      unfit ??= notValid(`its issuer ${issuerName(crl)} lacks cRLSign`);
    else if (fitsAuthoritySerial(crl, signer)) return undefined;
    else
      unfit = verdict('warning', 'Wrong issuer', await describeOtherIssuer(crl, catalogs), [
        'wrong-issuer',
        'Issue a new CRL',
      ]);
  }
  return unfit;
}

async function crlStatus(crl: Crl, dates: Status, catalogs: Catalogs, now: Date): Promise<Judgement> {
  const namesakes = namesakesOfIssuer(crl, catalogs);
  const match = await findIssuer(
    crl,
    namesakes.map(certificate => ({ certificate })),
  );
  if (match?.verdict === 'invalid')
    return verdict('bad', 'Wrong signature', `it was not signed with the key of ${issuerName(crl)}`, [
      'wrong-signature',
      'Get a new copy, or the certificate of the CA that did sign it',
    ]);
  if (dates.level === 'bad') return { status: dates };
  if (!match) return missingIssuer(crl, dates, catalogs, namesakes.length > 0);
  if (isUnchecked(match.verdict))
    return verdict('warning', 'Not checked', `its signature was not checked: ${match.verdict.reason}`, [
      'not-checked',
      'Check it with another program',
      'info',
    ]);
  const current: Status = { level: 'good', label: 'Current', detail: dates.detail };
  return (
    (await unfitSigner(crl, namesakes, catalogs, now)) ?? { status: dates.level === 'good' ? current : dates }
  );
}

// Who will refuse a server's chain, once its root is trusted.
import { httpAddress } from '../../base/http-address';
import { quote, visible } from '../../base/wording';
import { addressesIn } from '../../x509/addresses';
import type { Certificate } from '../../x509/certificate';
import { saysCa } from '../../x509/extensions/basic-constraints';
import { subjectAltName } from '../../x509/extensions/subject-alt-name';
import { findValue } from '../../x509/extensions/type';
import { isRoot, isReissueOf, seemsRoot } from '../../x509/issuers';
import { shortName } from '../../x509/name';
import { hostInSubject, ofCertificate } from '../lint/target';
import { isMeantToServe, namesHost } from '../lint/server';
import { certificateFaults } from '../path/certificates';
import { isSameCertificate } from '../path/links';
import { signatureFaults } from '../path/signatures';
import { ALGORITHM_RULES } from './algorithms';
import { hostRefusals, likelyHost, NO_HOST } from './hosts';
import { PATH_RULES } from './paths';
import { type ClientId, type ClientReport, CLIENTS, outcomeOf, type Reason } from './report';
import { type Clients, type Flaw, type Link, type Place, readClients } from './rule';
import { STRUCTURE_RULES } from './structure';
import { USAGE_RULES } from './usages';

export const CLIENT_RULES = [...PATH_RULES, ...USAGE_RULES, ...ALGORITHM_RULES, ...STRUCTURE_RULES];

interface ServedChain {
  /** From the server's certificate up, as far as it is known. */
  readonly path: readonly Certificate[];
  /** What the server sends, in its order. Without it, that is the whole path. */
  readonly sent?: readonly Certificate[] | undefined;
  /** The name that clients ask for. Without it, that is one of the certificate's own. */
  readonly host?: string | undefined;
  readonly now: Date;
  /** The server's certificate is yet to be signed. */
  readonly isPlanned?: boolean;
  /** The last of the path is trusted as a root, whatever its own signature. */
  readonly isAnchored?: boolean;
  /** The root is a public one, whose intermediates browsers know. */
  readonly isPublic?: boolean;
  /** The depth of a certificate that is known to be revoked. */
  readonly revoked?: number | undefined;
}

/** Whether someone may well put it on a server, even if it is not fit for that. */
export function mayServe(certificate: Certificate): boolean {
  const { extensions, subject } = certificate;
  if (saysCa(extensions) && !findValue(extensions, subjectAltName) && !hostInSubject(subject)) return false;
  const target = ofCertificate(certificate);
  return target.isServer || (target.isCa ? isMeantToServe(target) : namesHost(target));
}

async function linksOf({ path, now, isPlanned }: ServedChain, isRooted: boolean): Promise<Link[]> {
  const top = path.slice(-1);
  const time = isPlanned ? new Date(Math.max(Number(now), Number(path[0]?.notBefore.date ?? now))) : now;
  const faults = [
    // A root's checks are milder, so a missing one needs a stand-in.
    ...certificateFaults(isRooted ? path : [...path, ...top], { time, strict: true }),
    ...(await signatureFaults(path, { time, checkRoot: isRooted })).filter(
      ({ kind, depth }) => !isPlanned || depth > 0 || (kind !== 'signature' && kind !== 'not-checked'),
    ),
  ];
  return path.map((certificate, depth) => {
    const isAnchor = isRooted && depth === path.length - 1;
    const places: Place[] = depth === 0 ? ['server', 'selfSigned'] : ['intermediate', 'root'];
    return {
      certificate,
      target: { ...ofCertificate(certificate), isServer: depth === 0 },
      depth,
      place: places[Number(isAnchor)] ?? 'server',
      faults: faults.filter(fault => fault.depth === depth),
      path,
    };
  });
}

const titleOf = ({ subject }: Certificate) => quote(shortName(subject) ?? '');

function reasonOf({ code, message, fix }: Flaw, clients: Clients, link?: Link): Reason {
  const verdicts = readClients(clients);
  const whose =
    !link || link.depth === 0
      ? ''
      : `The ${link.place === 'root' ? 'root' : 'CA'} ${titleOf(link.certificate)}: `;
  return {
    code,
    depth: link?.depth ?? 0,
    message: visible(`${whose}${message}.`),
    fix: visible(`${fix}.`),
    ...verdicts,
    outcome: outcomeOf(verdicts),
  };
}

/** Browsers make up for a missing intermediate where they can: most fetch it, and Firefox has the public ones. */
function unsent({ certificate, path, depth }: Link, isPublic: boolean | undefined): Reason {
  const below = path[depth - 1];
  const canFetch = below && addressesIn(below, 'issuer').some(address => httpAddress(address));
  const clients = `all ${canFetch ? 'chromium? apple?' : ''} ${isPublic ? 'firefox?' : ''}`;
  const message = `The server does not send the CA ${titleOf(certificate)}`;
  const fix = "Put that certificate after the server's own, in the file that the server uses";
  return { ...reasonOf({ code: 'chain-incomplete', message, fix }, clients), depth };
}

function sendingReasons(links: readonly Link[], { path, sent = path, isPublic, now }: ServedChain): Reason[] {
  const [own] = path;
  const [first] = sent;
  const isSent = (certificate: Certificate) => sent.some(other => isSameCertificate(other, certificate));
  const unreadable = sent.find(
    other => other.serial < 0n && !path.some(used => isSameCertificate(used, other)),
  );
  const found: (readonly [Flaw, Clients])[] = [];
  if (own && first && !isSameCertificate(own, first)) {
    const message = `The file starts with ${titleOf(first)}, which a server takes for its own`;
    found.push([{ code: 'chain-order', message, fix: "Put the server's certificate first" }, 'all']);
  }
  for (const { certificate, place } of links) {
    const met = place === 'intermediate' && sent.find(other => isReissueOf(other, certificate));
    if (!met || isSameCertificate(met, certificate) || Number(met.notAfter.date) >= Number(now)) continue;
    const message = `The server sends an expired certificate of ${titleOf(met)} before the current one`;
    found.push([{ code: 'expired', message, fix: 'Leave it out' }, 'gnutls']);
  }
  if (unreadable) {
    const message = `The server also sends ${titleOf(unreadable)}, whose serial is negative`;
    found.push([{ code: 'serial-not-positive', message, fix: 'Leave it out' }, 'go']);
  }
  return [
    ...found.map(([flaw, clients]) => reasonOf(flaw, clients)),
    ...links
      .filter(({ place, certificate }) => place === 'intermediate' && !isSent(certificate))
      .map(link => unsent(link, isPublic)),
  ];
}

function openQuestions(links: readonly Link[], isRooted: boolean, revoked: number | undefined): Reason[] {
  const top = links.at(-1);
  const issuer = quote((top && shortName(top.certificate.issuer)) ?? '');
  const cut = {
    code: 'issuer-not-found',
    message: `Its issuer, ${issuer}, was not found, so the rest of the chain was not checked`,
    fix: 'Get that certificate. Unless it is the root, the server must send it',
  };
  const withdrawn = {
    code: 'revoked',
    message: 'It is revoked, which a client notices only if it is set up to check',
    fix: 'Get a new certificate with a new key',
  };
  return [
    ...(revoked === undefined ? [] : [reasonOf(withdrawn, 'all?', links[revoked])]),
    ...(isRooted ? [] : [reasonOf(cut, 'all?', top)]),
  ];
}

function reportOf(reasons: readonly Reason[], host: string | undefined, assumesChain: boolean): ClientReport {
  const clients = CLIENTS.map(client => {
    const isAmong = (list: 'refusedBy' | 'unknownFor') =>
      reasons.some(reason => reason[list].includes(client.id));
    return {
      ...client,
      verdict: isAmong('refusedBy') ? 'refuses' : isAmong('unknownFor') ? 'unknown' : 'accepts',
    } as const;
  });
  const those = (wanted: string): ClientId[] =>
    clients.filter(({ verdict }) => verdict === wanted).map(({ id }) => id);
  const outcome = outcomeOf({ refusedBy: those('refuses'), unknownFor: those('unknown') });
  const isUnanimous = clients.every(({ verdict }) => verdict === clients[0]?.verdict);
  return {
    level: reasons.length === 0 ? 'good' : those('refuses').length === CLIENTS.length ? 'bad' : 'warning',
    summary:
      reasons[0] === undefined
        ? `All ${String(CLIENTS.length)} accept it, once its root is trusted${assumesChain ? ' and its CAs are sent with it' : ''}.`
        : `${outcome}${isUnanimous ? ` ${reasons[0].message}` : ''}`,
    host: host === undefined ? undefined : visible(host),
    note: visible(
      `This is a prediction for each client's default settings, once it trusts the root${host === undefined ? '' : `, when it asks for ${host}`}. Apple's verdict is taken from its documentation.`,
    ),
    clients,
    reasons,
  };
}

/** The path may have a CA's renewed certificate from elsewhere, while clients get the one that is sent. */
function pathAsSent({ path, sent = path }: ServedChain): Certificate[] {
  return path.map((certificate, depth) =>
    depth === 0 || seemsRoot(certificate) || sent.some(other => isSameCertificate(other, certificate))
      ? certificate
      : (sent.find(other => isReissueOf(other, certificate)) ?? certificate),
  );
}

export async function predictClients(given: ServedChain): Promise<ClientReport> {
  const chain = { ...given, path: pathAsSent(given) };
  const { path, isPlanned } = chain;
  const top = path.at(-1);
  const isRooted =
    top !== undefined &&
    (chain.isAnchored === true || (isPlanned && path.length === 1 ? seemsRoot(top) : await isRoot(top)));
  const links = await linksOf(chain, isRooted);
  const [own] = links;
  const host = chain.host ?? (own && likelyHost(own));
  const ofRules = links.flatMap(link =>
    CLIENT_RULES.flatMap(([find, { [link.place]: clients }]) => {
      const found = clients === undefined ? undefined : find(link);
      return found && clients ? reasonOf(found, clients, link) : [];
    }),
  );
  const reasons = [
    ...(own && host !== undefined ? hostRefusals(own, host) : [NO_HOST]).map(([flaw, clients]) =>
      reasonOf(flaw, clients),
    ),
    ...sendingReasons(links, chain),
    ...ofRules,
    ...openQuestions(links, isRooted, chain.revoked),
  ];
  return reportOf(
    reasons
      .filter(({ refusedBy, unknownFor }) => refusedBy.length + unknownFor.length > 0)
      .sort((a, b) => b.refusedBy.length - a.refusedBy.length),
    host,
    !chain.sent && links.some(({ place }) => place === 'intermediate'),
  );
}

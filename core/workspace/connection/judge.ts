import { attempt as tryTo, Refusal } from '../../base/problem';
import { quote, visible } from '../../base/wording';
import { outcomeOf } from '../../checks/clients/report';
import { matchesServer } from '../../checks/identity';
import { checkOcspResponse } from '../../checks/ocsp';
import { readElement } from '../../der/cursor';
import type { Status } from '../../inspect/model';
import { ownerOf } from '../../inspect/objects/certificate';
import { ocspStatus } from '../../inspect/ocsp-status';
import { worstOf } from '../../inspect/worst';
import { expectedName, usualName } from '../../tls/address';
import { unusualChoice } from '../../tls/current';
import type { Attempt, Handshake } from '../../tls/model';
import { type Certificate, readCertificate } from '../../x509/certificate';
import { tlsFeature } from '../../x509/extensions/tls-feature';
import { findValue } from '../../x509/extensions/type';
import { describeName, readName, shortName } from '../../x509/name';
import { Catalog } from '../catalog';
import type { Surroundings } from '../file-status';
import { type Judgement, statusAt } from '../status';
import type { TrustReport } from '../trust';
import type { ConnectionReport } from './report';
import { describeSent, readSent, untidiness } from './sent-chain';
import { servedFile } from './served-file';

// One verdict on a live server: by its handshake, and by the status that its certificate has everywhere else.

interface ConnectionOptions {
  readonly now: Date;
  readonly expiryDays: number;
  /** Gives a file's name as the user knows it. */
  readonly pathOf: (file: string) => string;
  /** What names the roots that the user trusts: a setting or a flag. */
  readonly rootsFrom: string;
}

/** A status, and whether a client such as curl gives up on it. */
interface Problem {
  readonly status: Status;
  readonly isFatal: boolean;
}

const bad = (label: string, detail: string): Problem => ({
  status: { level: 'bad', label, detail },
  isFatal: true,
});
const warning = (label: string, detail: string, isFatal = false): Problem => ({
  status: { level: 'warning', label, detail },
  isFatal,
});

const SENT = 'the server';
/** OpenSSL's usual security level wants this of a prime. */
const LEAST_DH_BITS = 2048;

const isAnchored = ({ links }: TrustReport) =>
  !['file', 'workspace'].includes(links.at(-1)?.origin ?? 'file');

const lacksIssuer = (report: TrustReport | undefined) =>
  report?.links.at(-1)?.faults.some(({ kind }) => kind === 'no-issuer') === true;

function choiceProblem({ handshake, failure, takesCurrent }: Attempt): Problem | false {
  const unusual = failure?.stage !== 'handshake' && !takesCurrent && unusualChoice(handshake);
  if (!unusual) return false;
  const { choice, isRare } = unusual;
  const second =
    takesCurrent === false
      ? 'and refuses the ciphers and groups that all clients share'
      : 'and it could not be learnt whether it also takes what all clients share';
  const detail = `it chose ${choice}, which ${isRare ? 'curl and most' : 'some'} clients do not offer, ${second}. Turn on TLS 1.3, or ECDHE with AES-GCM, with the group X25519 or P-256`;
  const label = 'Unusual algorithms';
  return isRare && takesCurrent === false ? bad(label, detail) : warning(label, detail, isRare);
}

function protocolProblems(attempt: Attempt): Problem[] {
  const { protocol = '', keyExchange, hasSafeRenegotiation } = attempt.handshake;
  const { dhBits = LEAST_DH_BITS } = keyExchange ?? {};
  return [
    /^TLSv1(\.1)?$/.test(protocol) &&
      bad('Old protocol', `it speaks ${protocol}, which current clients refuse. Turn on TLS 1.2 or 1.3`),
    dhBits < LEAST_DH_BITS &&
      bad(
        'Weak key exchange',
        `OpenSSL refuses its DH group of ${String(dhBits)} bits. Use ECDHE, or 2048 bits`,
      ),
    hasSafeRenegotiation === false &&
      bad('Unsafe renegotiation', 'it lacks RFC 5746, so OpenSSL 3 refuses it. Update its TLS library'),
    choiceProblem(attempt),
  ].filter(problem => problem !== false);
}

/** The certificate's own status, and what keeps a certificate that is sound from being trusted. */
function certificateProblems(
  { status, report, clients }: Judgement,
  { rootsFrom }: ConnectionOptions,
): Problem[] {
  if (!report) return [warning('Not checked', status.detail, true)];
  const isSound = report.links.every(link => link.status.level === 'good');
  const isDated = status.label === 'In date';
  const trust = `If it is your own CA, name its root in ${rootsFrom}`;
  if (lacksIssuer(report) && status.level !== 'bad')
    return [
      bad(
        status.label,
        `${status.detail.replace(/\. In date, [^.]*$/, '')}. Have the server send its intermediates. ${trust}`,
      ),
    ];
  const isSelfSigned = report.links.length === 1;
  const ending = isSelfSigned
    ? 'its certificate is self-signed'
    : report.links.at(-1)?.origin === 'file'
      ? 'its chain is sound, but ends in a root that only the server vouches for'
      : 'its chain is sound, but ends in a root that was only found in the workspace';
  const advice = isSelfSigned ? `If it is your own, name it in ${rootsFrom}` : trust;
  // Whether a CA that is not sent matters depends on what is trusted here, and the status has that.
  const reason = clients?.reasons.find(
    ({ code, refusedBy }) => code !== 'chain-incomplete' && refusedBy.includes('curl'),
  );
  const isFlawed = status.level !== 'good' && !isDated;
  return [
    isFlawed && { status, isFatal: status.level === 'bad' || !isSound || reason !== undefined },
    !isFlawed &&
      reason !== undefined &&
      bad('Refused', `${reason.message} ${outcomeOf(reason)} ${reason.fix}`),
    report.isRooted && !isAnchored(report) && isSound && warning('Not trusted', `${ending}. ${advice}`, true),
    status.level !== 'good' && isDated && warning('Expires soon', `its certificate ${status.detail}`),
  ].filter(problem => problem !== false);
}

async function stapleOf(
  { stapled }: Handshake,
  certificate: Certificate,
  path: TrustReport | undefined,
  now: Date,
): Promise<ConnectionReport['ocsp']> {
  if (!stapled) return undefined;
  const above = path?.links[1];
  const issuer = above ? readCertificate(above.der) : path?.isRooted && certificate;
  if (!issuer)
    return { state: 'unusable', level: 'warning', label: 'Not checked', detail: 'the issuer was not found' };
  const check = await checkOcspResponse(stapled, { certificate, issuer, now });
  return { state: check.state, ...ocspStatus(check) };
}

function stapleProblem({ state, label, detail }: NonNullable<ConnectionReport['ocsp']>): Problem | undefined {
  if (state === 'good') return undefined;
  if (state === 'revoked')
    return bad('Revoked', `its own stapled OCSP response says so: ${label}. Get a new certificate`);
  const why = state === 'unknown' ? 'the responder does not know the certificate' : detail;
  return warning('Stapled OCSP not usable', `${why}. Firefox may refuse the server. Renew the response`);
}

/** RFC 7633 */
const missingStaple = ({ extensions }: Certificate) =>
  findValue(extensions, tlsFeature)?.includes('status_request') === true &&
  warning(
    'No stapled OCSP',
    'its certificate demands one, so Firefox and GnuTLS may refuse it. Turn stapling on',
  );

function nameOfAuthority(der: Uint8Array): string {
  const name = tryTo(() => describeName(readName(readElement(der))));
  return name instanceof Refusal ? 'A name that cannot be read' : visible(name);
}

function clientCertificateOf({
  handshake,
  offered,
  failure,
}: Attempt): ConnectionReport['clientCertificate'] {
  const { authorities, isSealed } = handshake;
  if (!authorities) return isSealed || failure ? undefined : { requested: false, authorities: [] };
  return {
    requested: true,
    authorities: authorities.map(nameOfAuthority),
    ...(offered && { sent: quote(ownerOf(readCertificate(offered))) }),
  };
}

function endsOf({ report, lacking = [] }: Judgement): Pick<ConnectionReport, 'missing' | 'root'> {
  const missing: ConnectionReport['missing'][number][] = lacking.map(({ title, place }) => ({
    title,
    ...place,
  }));
  const last = report?.links.at(-1);
  if (!report || !last) return { missing };
  const { title, origin, place, der } = last;
  if (report.isRooted || isAnchored(report))
    return {
      missing,
      root: { title, origin: origin === 'file' ? 'server' : origin, ...(origin !== 'file' && place) },
    };
  return { missing: [...missing, { title: visible(shortName(readCertificate(der).issuer) ?? 'No name') }] };
}

async function judgeChain(attempt: Attempt, surroundings: Surroundings, options: ConnectionOptions) {
  const { handshake, server } = attempt;
  const { now, expiryDays, pathOf } = options;
  const read = handshake.certificates.map(readSent);
  const [own] = read;
  const objects = handshake.certificates.flatMap((der, index) =>
    read[index] ? ({ kind: 'certificate', index, der, isInside: false } as const) : [],
  );
  const expected = expectedName(server);
  const catalogs = { ...surroundings, file: Catalog.of(SENT, objects) };
  const judged = await statusAt({ file: SENT, index: 0 }, catalogs, {
    now,
    expiryDays,
    sentFor: expected,
    withClients: true,
  });
  const chain = await describeSent(handshake.certificates, read, judged?.report);
  const damaged =
    read.includes(undefined) && bad('Unreadable', 'it sends a damaged certificate. Replace that');
  if (!own || !judged) return { details: { chain, missing: [] }, problems: [damaged], sound: undefined };

  const ocsp = await stapleOf(handshake, own, judged.report, now);
  const workspace = servedFile(own, surroundings.workspace, now, pathOf);
  const name = { expected: visible(expected), matches: matchesServer(own, expected) };
  const untidy = untidiness(chain);
  const isPartial =
    handshake.isSealed === true && (lacksIssuer(judged.report) || Boolean(judged.lacking?.length));
  const found = isPartial
    ? [warning('Not checked', "this runtime gives only the server's own certificate. Try pkiw on Node", true)]
    : certificateProblems(judged, options);
  const wrongHost = !name.matches && bad('Wrong host', describeMismatch(expected, chain[0]?.names ?? []));
  const problems = [
    damaged,
    ...found.map(problem => (problem.status.label === 'Wrong host' ? wrongHost : problem)),
    !found.some(({ status }) => status.label === 'Wrong host') && wrongHost,
    ocsp ? stapleProblem(ocsp) : !handshake.isSealed && missingStaple(own),
    untidy !== undefined && warning('Untidy chain', untidy),
  ];
  const ends = isPartial ? { missing: [] } : endsOf(judged);
  const root = ends.root?.origin === 'settings' ? `a root that ${options.rootsFrom} names` : 'a trusted root';
  const dates =
    ocsp?.state === 'good' ? judged.status.detail.replace(/;.*/, '; not revoked') : judged.status.detail;
  const sound = `its certificate is for ${quote(expected)}, leads to ${root}, and ${dates}`;
  // The prediction knows only the chain, and must not say "all accept it" of a server whose handshake stops some.
  const isMoot =
    isPartial ||
    damaged !== false ||
    ocsp?.state === 'revoked' ||
    protocolProblems(attempt).length > 0 ||
    attempt.failure?.stage === 'handshake';
  const clients = isMoot ? undefined : judged.clients;
  return { details: { name, ocsp, chain, ...ends, workspace, clients }, problems, sound };
}

function describeMismatch(expected: string, names: readonly string[]): string {
  const some = names.slice(0, 3).map(quote).join(', ') + (names.length > 3 ? ' and others' : '');
  const rather = names.length > 0 ? `, but for ${some}` : '';
  return `its certificate is not for ${quote(expected)}${rather}. Check the server name, or reissue the certificate with it`;
}

export async function judgeConnection(
  attempt: Attempt,
  surroundings: Surroundings,
  options: ConnectionOptions,
): Promise<ConnectionReport> {
  const { server, address, handshake, failure, offered } = attempt;
  const { protocol, cipher, keyExchange, alpn, certificates, authorities, isSealed } = handshake;
  const { details, problems, sound } = await judgeChain(attempt, surroundings, options);
  const all = [
    failure &&
      (failure.code === 'unsupported'
        ? warning(failure.label, failure.message, true)
        : bad(failure.label, failure.message)),
    !failure &&
      certificates.length === 0 &&
      bad('No certificate', 'it sent none. Give it a certificate and its key'),
    ...problems,
    ...protocolProblems(attempt),
    authorities !== undefined &&
      !offered &&
      !failure &&
      warning(
        'Client certificate asked for',
        'it finished the handshake without one, but may still refuse each request, as nginx does with status 400',
      ),
  ].filter(problem => problem !== undefined && problem !== false);
  const accepted = !all.some(({ isFatal }) => isFatal);
  const worst = worstOf(accepted ? all : all.filter(({ isFatal }) => isFatal));
  const exchange =
    keyExchange?.dhBits === undefined ? keyExchange?.name : `DH, ${String(keyExchange.dhBits)} bits`;
  return {
    host: visible(server.host),
    port: server.port,
    address,
    serverName: visible(usualName(server.name)) || undefined,
    starttls: server.starttls,
    accepted,
    verdict: worst?.status ?? { level: 'good', label: 'Trusted', detail: sound ?? '' },
    problems: all.filter(problem => problem !== worst).map(({ status }) => status),
    failure,
    protocol,
    cipher,
    keyExchange:
      exchange ?? (certificates.length > 0 && !failure ? 'RSA, with no forward secrecy' : undefined),
    alpn: alpn && visible(alpn),
    clientCertificate: clientCertificateOf(attempt),
    ...details,
    unavailable: isSealed
      ? ['the rest of the chain', 'stapled OCSP', 'whether a client certificate is asked for']
      : [],
  };
}

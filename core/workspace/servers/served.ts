import { listOf, quote } from '../../base/wording';
import { ofCertificate } from '../../checks/lint/target';
import { strengthFaults } from '../../checks/path/certificates';
import { purposesOf } from '../../checks/purposes';
import { type Entry, MOST_COMPANIONS } from '../../inspect/entry';
import { LONGEST_CHAIN } from '../../inspect/chain';
import type { Status } from '../../inspect/model';
import { validityStatus } from '../../inspect/validity';
import { addressesIn } from '../../x509/addresses';
import { type Certificate, readCertificate } from '../../x509/certificate';
import { saysCa } from '../../x509/extensions/basic-constraints';
import { seemsIssuedBy } from '../../x509/issuers';
import { shortName } from '../../x509/name';
import { Catalog } from '../catalog';
import type { Surroundings } from '../file-status';
import { type Judgement, statusAt, type StatusOptions } from '../status';
import { type ChainLink, isForServer } from '../trust';
import type { Endpoint } from './endpoint';
import { dateFaults, type Fault } from './faults';

// What the other end of a connection makes of the certificates that a program presents.

/** RFC 6962 3.3. Only a public CA has its certificates logged, and none may issue them from its root. */
const SCT_LIST = '1.3.6.1.4.1.11129.2.4.2';

export interface Presented {
  readonly side: Endpoint['side'];
  /** In the order in which they are sent. */
  readonly sent: readonly [Entry, ...Entry[]];
  /** What the program may add to those. */
  readonly spare: readonly Entry[];
  readonly hasHiddenChain: boolean;
}

export interface Served {
  readonly certificate: Certificate;
  readonly title: string;
  readonly status: Status;
  /** As in "expires in 3 months". */
  readonly dates: string;
  readonly faults: readonly Fault[];
  readonly lacking: readonly ChainLink[];
  readonly isSelfSigned: boolean;
}

function purposeFault(certificate: Certificate, title: string, side: Endpoint['side']): Fault[] {
  const fitness = purposesOf(certificate).find(({ name }) => name === `SSL ${side}`);
  if (fitness?.leaf !== 0) return [];
  const usage = side === 'server' ? 'serverAuth' : 'clientAuth';
  const { purposes } = ofCertificate(certificate);
  const cause =
    purposes && !purposes.includes(usage)
      ? `it is only for ${listOf(purposes.slice(0, 5), 'and')}`
      : 'its key usage or Netscape type does not allow that';
  const message = `${quote(title)} is refused from a TLS ${side}, as ${cause}. Get one with ${usage} and digitalSignature.`;
  return [{ severity: 'error', code: 'wrong-purpose', label: 'Wrong purpose', message, fix: 'reissue' }];
}

/** For an issuer that is not at hand. A lone certificate from a private root, such as mkcert's, is in order. */
function seemsFromIntermediate(leaf: Certificate): boolean {
  const name = shortName(leaf.issuer) ?? '';
  return (
    leaf.extensions.some(({ oid }) => oid === SCT_LIST) ||
    /intermediate|issuing|subordinate|\b(sub|int)[ -]?ca\b|\bica\b/i.test(name) ||
    (!/root/i.test(name) && addressesIn(leaf, 'issuer').some(address => address.startsWith('http')))
  );
}

function chainFault(
  chain: readonly Certificate[],
  title: string,
  { report }: Judgement,
  lacking: readonly ChainLink[],
): Fault[] {
  const incomplete = { code: 'chain-incomplete', label: 'Chain incomplete', fix: 'build-chain' } as const;
  const [leaf, ...above] = chain;
  if (lacking.length > 0) {
    const names = listOf(
      lacking.map(link => quote(link.title)),
      'and',
    );
    const message = `The server does not send ${names}, so curl and most clients refuse ${quote(title)}. Use a file with the whole chain.`;
    return [{ ...incomplete, severity: 'warning', message }];
  }
  if (leaf && report?.links.length === 1 && !report.isRooted && report.verdict.level !== 'good') {
    const issuer = quote(shortName(leaf.issuer) ?? '');
    const message = `The server does not send ${issuer}, which issued ${quote(title)}. Unless that is a root that clients trust, they refuse the server. Get it from the CA, and put it after the certificate. If it is your root, add it to pki.trustedRoots.`;
    return [
      above.length > 0 || seemsFromIntermediate(leaf)
        ? { ...incomplete, severity: 'warning', message }
        : { severity: 'info', code: 'issuer-not-found', label: 'Issuer not found', message },
    ];
  }
  const stray = chain.findIndex((one, place) => {
    const next = chain[place + 1];
    return (
      next &&
      !seemsIssuedBy(one, next) &&
      !seemsIssuedBy(one, one) &&
      chain.some(other => seemsIssuedBy(one, other))
    );
  });
  const message = `The CAs after ${quote(title)} are out of order. Browsers and curl sort them, but some older clients do not. Put each straight after the one that it issued.`;
  return stray < 0
    ? []
    : [{ severity: 'info', code: 'chain-order', label: 'Out of order', message, fix: 'build-chain' }];
}

/** What the certificate's own status says, where that holds for the server too. */
function statusFault({ finding, status }: Judgement, title: string, isAlone: boolean): Fault[] {
  const codes = ['revoked', 'distrusted', 'invalid-chain', 'wrong-signature'] as const;
  const code = codes.find(one => one === finding?.code);
  // The workspace may hold another CA of that name than the one that clients have.
  if (!finding || !code || (isAlone && code === 'wrong-signature')) return [];
  return [
    { severity: finding.severity, code, label: status.label, message: `${quote(title)}: ${finding.message}` },
  ];
}

function strengthFault(chain: readonly Certificate[], title: string): Fault[] {
  const isWeak = strengthFaults(chain, { time: undefined, level: 2 }).some(
    ({ kind }) => kind !== 'weak-digest',
  );
  const message = `The key of ${quote(title)} or of its CA is too small for OpenSSL at security level 2, the usual one. Get a certificate with RSA of 2048 bits or more, or with an elliptic curve.`;
  return isWeak ? [{ severity: 'warning', code: 'weak-key', label: 'Weak key', message }] : [];
}

/** One that has expired breaks the chain, and the status says so. */
function expiringCas(links: readonly ChainLink[], options: StatusOptions): Fault[] {
  return links
    .slice(1)
    .filter(({ origin }) => origin === 'file')
    .flatMap(({ der, title }) => dateFaults(ofCertificate(readCertificate(der)), title, options))
    .filter(({ code }) => code === 'expiring')
    .map(fault => ({
      ...fault,
      label: 'Its CA expires soon',
      message: `Its CA ${fault.message}`,
      fix: undefined,
    }));
}

export async function judgeServed(
  { side, sent, spare, hasHiddenChain }: Presented,
  surroundings: Surroundings,
  options: StatusOptions,
): Promise<Served> {
  const [{ der, heading }] = sent;
  const { title } = heading;
  const own = sent.slice(0, LONGEST_CHAIN);
  const objects = [...own, ...spare.slice(0, MOST_COMPANIONS)].map((entry, index) => ({
    kind: 'certificate' as const,
    index,
    der: entry.der,
    isInside: true,
  }));
  const certificate = readCertificate(der);
  const chain = own.map(entry => readCertificate(entry.der));
  const dates = validityStatus(
    certificate.notBefore.date,
    certificate.notAfter.date,
    options.now,
    options.expiryDays,
  );
  const catalogs = { ...surroundings, file: Catalog.of('', objects) };
  const judged = (await statusAt({ file: '', index: 0 }, catalogs, options)) ?? { status: dates };
  const { links = [], isRooted = false } = judged.report ?? {};
  const sendsChain =
    !hasHiddenChain && (side === 'server' || (side === 'either' && isForServer(certificate)));
  const lacking = links
    .slice(1, isRooted ? -1 : undefined)
    .filter(({ origin }) => sendsChain && origin === 'workspace');
  const isSelfSigned = links.length === 1 && isRooted;
  const misplaced = saysCa(certificate.extensions) && chain.find(other => !saysCa(other.extensions));
  const purpose = purposeFault(certificate, title, side);
  const grave = statusFault(judged, title, own.length === 1).filter(
    ({ code }) => purpose.length === 0 || code !== 'invalid-chain',
  );
  const message = `The first certificate is that of the CA ${quote(title)}, but the first is the one that is presented. Put the CAs last.`;
  const faults: Fault[] = misplaced
    ? [{ severity: 'error', code: 'chain-order', label: 'Out of order', message, fix: 'build-chain' }]
    : [
        ...grave,
        // Renewing is no way out for what is revoked.
        ...(grave[0]?.code === 'revoked' ? [] : dateFaults(ofCertificate(certificate), title, options)),
        ...purpose,
        ...expiringCas(links, options),
        ...strengthFault(chain.slice(0, 1), title),
        ...(sendsChain ? chainFault(chain, title, judged, lacking) : []),
      ];
  const isExcused = !sendsChain && judged.finding?.code === 'chain-incomplete';
  return {
    certificate,
    title,
    status: isExcused ? dates : judged.status,
    dates: dates.detail,
    faults,
    lacking,
    isSelfSigned,
  };
}

import { sameBytes, toHex } from '../../base/bytes';
import { attempt, Refusal } from '../../base/problem';
import { quote, visible } from '../../base/wording';
import { sha256 } from '../../crypto/digests';
import { writePem } from '../../der/pem';
import { linksOf, LONGEST_CHAIN } from '../../inspect/chain';
import { ownerOf } from '../../inspect/objects/certificate';
import { type Certificate, readCertificate } from '../../x509/certificate';
import { isReissueOf, namesAsIssuer } from '../../x509/issuers';
import { describeName } from '../../x509/name';
import type { TrustReport } from '../trust';
import type { SentCertificate } from './report';
import { hostsOf } from './served-file';

type Link = SentCertificate['link'];

const UNREADABLE: Link = {
  code: 'unreadable',
  level: 'bad',
  label: 'Unreadable',
  detail: 'is no certificate, or is damaged. Replace it',
};
const EXTRA: Link = {
  code: 'extra',
  level: 'warning',
  label: 'Extra',
  detail: "is no part of this certificate's chain. Leave it out",
};
const UNSEEN: Link = {
  code: 'not-checked',
  level: 'warning',
  label: 'Not checked',
  detail: `is past the first ${String(LONGEST_CHAIN)}. Send only the server's own and its issuers`,
};

export function readSent(der: Uint8Array): Certificate | undefined {
  const certificate = attempt(() => readCertificate(der));
  return certificate instanceof Refusal ? undefined : certificate;
}

/** Those that the first leads to by the names of issuers, be it on the way to a trusted root or past one. */
function reachable(sent: readonly Certificate[]): Set<Certificate> {
  const reached = new Set(sent.slice(0, 1));
  for (const below of reached) for (const one of sent) if (namesAsIssuer(below, one)) reached.add(one);
  return reached;
}

/** `read` has each of `sent` that can be read, in its place. */
export async function describeSent(
  sent: readonly Uint8Array[],
  read: readonly (Certificate | undefined)[],
  path: TrustReport | undefined,
): Promise<SentCertificate[]> {
  const judged = read.slice(0, LONGEST_CHAIN).filter(one => one !== undefined);
  const reached = reachable(judged);
  const isUsed = (one: Certificate) =>
    path?.links.some(({ der }) => sameBytes(der, sent[read.indexOf(one)] ?? new Uint8Array())) === true;
  const isReplaced = (one: Certificate) => judged.some(other => isReissueOf(other, one) && isUsed(other));
  // Where the chain breaks off, any CA may belong above the gap.
  const isExtra = (one: Certificate) =>
    path?.isRooted === true &&
    path.links.length > 1 &&
    !isUsed(one) &&
    (!reached.has(one) || isReplaced(one));
  const members = judged.filter(one => !isExtra(one));
  const links = await linksOf(members);
  return sent.map((der, place): SentCertificate => {
    const certificate = read[place];
    const common = { sha256: toHex(sha256.hash(der)).toLowerCase(), pem: writePem('CERTIFICATE', der) };
    if (!certificate) return { title: `Number ${String(place + 1)}`, link: UNREADABLE, ...common };
    const { subject, issuer, notAfter } = certificate;
    const member = members.indexOf(certificate);
    const found = place >= LONGEST_CHAIN ? UNSEEN : (links[member] ?? EXTRA);
    // Extras were left out of the linking, so the next of those may stand further down.
    const next = read.indexOf(members[member + 1]);
    const link =
      found.code === 'signed-by-next' && next !== place + 1
        ? { ...found, code: 'signed-by-other', label: `Signed by number ${String(next + 1)}` }
        : found;
    return {
      title: ownerOf(certificate).slice(0, 200),
      subject: visible(describeName(subject)),
      issuer: visible(describeName(issuer)),
      names: hostsOf(certificate).map(visible),
      ...(notAfter.date && { notAfter: notAfter.date.toISOString() }),
      link: { ...link, detail: visible(link.detail) },
      ...common,
    };
  });
}

/** The first thing that is amiss with its order, as a clause. A gap is for the certificate's status to tell of. */
export function untidiness(chain: readonly SentCertificate[]): string | undefined {
  const odd = chain.find(
    ({ link }) => link.level !== 'good' && !/^(issuer-missing|unreadable)$/.test(link.code),
  );
  return odd && `${quote(odd.title)} ${odd.link.detail}`;
}

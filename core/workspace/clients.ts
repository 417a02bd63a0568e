import { mayServe, predictClients } from '../checks/clients/predict';
import type { ClientReport } from '../checks/clients/report';
import { isSameCertificate } from '../checks/path/links';
import { LONGEST_CHAIN } from '../inspect/chain';
import { type Certificate, readCertificate } from '../x509/certificate';
import { saysCa } from '../x509/extensions/basic-constraints';
import { findIssuer, findSigner, isRoot, isSelfIssued } from '../x509/issuers';
import type { Place } from './catalog';
import { type Catalogs, namesakesOfIssuer, type TrustReport } from './trust';

/** Validation stops at a weak key or a wrong key identifier, where some clients go on. */
async function wholePath(
  own: Certificate,
  { links }: TrustReport,
  catalogs: Catalogs,
): Promise<Certificate[]> {
  const path = [own, ...links.slice(1).map(({ der }) => readCertificate(der))];
  for (let top = path.at(-1); top && path.length < LONGEST_CHAIN && !(await isRoot(top));) {
    const candidates = namesakesOfIssuer(top, catalogs)
      .filter(other => !path.some(used => isSameCertificate(used, other)))
      .map(certificate => ({ certificate }));
    const fitting = await findIssuer(top, candidates);
    const match = fitting?.verdict === 'valid' ? fitting : await findSigner(top, candidates);
    top = match?.verdict === 'valid' ? match.holder.certificate : undefined;
    if (top) path.push(top);
  }
  return path;
}

/**
 * Undefined when its file is not what a server would be given for it. A certificate by itself is often kept beside the
 * file of its chain, a container has no order, and a file of many servers is a collection.
 */
function sentWith(place: Place, { file }: Catalogs, isSent: boolean): Certificate[] | undefined {
  const ordered = file.orderedIn(place.file);
  if (!isSent && (ordered.length < 2 || ordered.length > LONGEST_CHAIN)) return undefined;
  const held = ordered.flatMap(at => {
    const certificate = file.issuedAt(at);
    return certificate && 'subject' in certificate ? { certificate, index: at.index } : [];
  });
  const first = held.find(
    ({ certificate }, at) => (at === 0 && mayServe(certificate)) || !saysCa(certificate.extensions),
  );
  return isSent || first?.index === place.index ? held.map(({ certificate }) => certificate) : undefined;
}

/** Who will refuse the certificate at `place`. Undefined unless it is a server's. */
export async function clientReportOf(
  certificate: Certificate,
  place: Place,
  report: TrustReport,
  catalogs: Catalogs,
  { now, sentFor }: { readonly now: Date; readonly sentFor?: string | undefined },
): Promise<ClientReport | undefined> {
  const isSent = sentFor !== undefined && catalogs.file.orderedIn(place.file)[0]?.index === place.index;
  if (!isSent && !mayServe(certificate)) return undefined;
  const revoked = report.links.findIndex(({ isRevoked }) => isRevoked);
  const path = await wholePath(certificate, report, catalogs);
  const top = path.at(-1) ?? certificate;
  return predictClients({
    path,
    isAnchored:
      isSelfIssued(top) &&
      catalogs.settings.withSubject(top.subject).some(root => isSameCertificate(root.certificate, top)),
    sent: sentWith(place, catalogs, isSent),
    host: isSent ? sentFor : undefined,
    now,
    isPublic: report.links.at(-1)?.origin === 'public',
    revoked: revoked < 0 ? undefined : revoked,
  });
}

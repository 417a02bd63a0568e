// What a CA has signed in the workspace, and the chains that servers send for it.
import { groupBy } from '../../base/group';
import { isSamePath } from '../../base/paths';
import { attempt, Refusal } from '../../base/problem';
import { isSameKey, keyIdOf } from '../../crypto/same-key';
import { ownerOf } from '../../inspect/objects/certificate';
import type { Listing, Place } from '../../workspace/catalog';
import type { ChainLink } from '../../workspace/trust';
import { type Certificate, readCertificate } from '../../x509/certificate';
import type { Crl } from '../../x509/crl';
import { findSigner, isRoot, isSelfIssued, namesAsIssuer } from '../../x509/issuers';
import { shortName } from '../../x509/name';
import type { Form } from '../engine/form';
import { issuersOf } from './files';
import { recordOf } from './revoking';

interface Held<Parsed> {
  readonly object: Parsed;
  readonly der: Uint8Array;
  readonly place: Place;
}

export const isSignedWith = async (issued: Certificate | Crl, certificate: Certificate) =>
  (await findSigner(issued, [{ certificate }]))?.verdict === 'valid';

export async function objectsAt<Parsed>(
  { copies }: Form,
  listings: readonly Listing[],
  read: (der: Uint8Array) => Parsed,
): Promise<Held<Parsed>[]> {
  const found: Held<Parsed>[] = [];
  for (const [file, listed] of groupBy(listings, listing => listing.file)) {
    const entries = await copies.entriesOf(await copies.bytesOf(file));
    for (const { index } of listed) {
      const der = entries[index]?.der;
      const object = der && attempt(() => read(der));
      if (der && object && !(object instanceof Refusal)) found.push({ object, der, place: { file, index } });
    }
  }
  return found;
}

/** One of each, however many files hold it. */
const distinct = (listings: readonly Listing[]) => [
  ...new Map(listings.map(one => [[one.serial, one.keyId, one.end].join(), one])).values(),
];

/** The workspace's certificates that the key of `authority` signed, other than its own. */
export async function issuedBy(form: Form, authority: Certificate, most = Infinity) {
  const name = shortName(authority.subject);
  const own = keyIdOf(authority.publicKey);
  const listed = (await form.context.listings(['certificate'])).filter(
    ({ issuer, keyId }) => (name === undefined || issuer === name) && keyId !== own,
  );
  const issued: Held<Certificate>[] = [];
  for (const held of await objectsAt(form, distinct(listed).slice(-most), readCertificate))
    if (await isSignedWith(held.object, authority)) issued.push(held);
  return issued;
}

async function isRevoked(form: Form, certificate: Certificate): Promise<boolean> {
  for (const known of await form.context.authorities())
    if (known.certificate && namesAsIssuer(certificate, known.certificate))
      if ((await recordOf(form, known, certificate)).revocation) return true;
  return false;
}

/** The link certificates (RFC 4210 4.4.1) that lead from the key of `root` to each other key that it has had. */
async function linksFrom(form: Form, root: Certificate): Promise<Held<Certificate>[]> {
  const title = ownerOf(root);
  const now = Number(form.context.machine.now());
  const listed = (await form.context.listings(['certificate'])).filter(
    one => one.isCa === true && one.title === title && Number(one.end) > now,
  );
  const keys = (await objectsAt(form, distinct(listed), readCertificate))
    .map(held => ({ ...held, certificate: held.object }))
    .filter(({ certificate }) => isSelfIssued(certificate) && namesAsIssuer(certificate, root))
    .sort((a, b) => Number(a.object.notBefore.date) - Number(b.object.notBefore.date));
  const reached = [root.publicKey];
  const links: Held<Certificate>[] = [];
  for (const key of reached)
    for (const link of keys.filter(({ certificate }) => isSameKey(certificate.publicKey, key))) {
      if ((await isRoot(link.certificate)) || (await isRevoked(form, link.certificate))) continue;
      const signer = await findSigner(link.certificate, keys);
      const next = signer?.verdict === 'valid' ? signer.holder.certificate.publicKey : undefined;
      if (next && reached.some(other => isSameKey(other, next))) continue;
      links.push(link);
      if (next) reached.push(next);
    }
  return links;
}

/** What a server sends after a certificate from the CA in `path`. Its clients must have a root already, but may have an older or a newer one. */
export async function servedChain(form: Form, path: string): Promise<Pick<ChainLink, 'der' | 'place'>[]> {
  const { own, issuers, isRooted } = await issuersOf(form, path);
  const chain = [...(own ? [own] : []), ...issuers];
  if (!isRooted) return chain;
  const top = chain.findIndex(({ der }) => isSelfIssued(readCertificate(der)));
  const root = chain[top];
  return root ? [...chain.slice(0, top), ...(await linksFrom(form, readCertificate(root.der)))] : chain;
}

/** The PEM files in which a server's certificate is followed by a chain that leads to the key of `root`. */
export async function chainFilesUnder(form: Form, root: Certificate, archive: string | undefined) {
  const name = shortName(root.subject);
  const byFile = groupBy(await form.context.listings(['certificate']), ({ file }) => file);
  const found: { path: string; text: string }[] = [];
  for (const [path, listed] of byFile) {
    const isChain = listed.length > 1 || /chain[^/\\]*$/i.test(path);
    if (!isChain || listed[0]?.isCa || isSamePath(archive, path.replace(/[/\\][^/\\]*$/, ''))) continue;
    const { items = [], text = '', format } = (await form.contents(path)) ?? {};
    if (format !== 'pem' || items.some(({ kind }) => kind !== 'certificate')) continue;
    const named = listed.filter(({ issuer }) => name === undefined || issuer === name);
    const held = await objectsAt(form, named, readCertificate);
    if ((await Promise.all(held.map(({ object }) => isSignedWith(object, root)))).includes(true))
      found.push({ path, text: text.replace(/\n?$/, '\n') });
  }
  return found;
}

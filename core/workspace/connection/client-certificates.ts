import { attempt, Refusal } from '../../base/problem';
import { purposesOf } from '../../checks/purposes';
import { readElement } from '../../der/cursor';
import { validityOf } from '../../inspect/validity';
import { readCertificate } from '../../x509/certificate';
import { readName } from '../../x509/name';
import { isSameName } from '../../x509/name-hash';
import { Catalog, withoutArchiveCopies } from '../catalog';
import type { Surroundings } from '../file-status';
import { likelyLockedKeys } from '../locked-keys';
import { trustReportOf } from '../trust';

/** Each costs a search for its chain. */
const MOST_OFFERED = 200;

interface ClientChoice {
  readonly title: string;
  readonly file: string;
  readonly keyFile: string;
  /** The certificate and its intermediates. A store keeps them to itself until it is opened. */
  readonly certificates?: readonly Uint8Array[];
  /** It is from a CA that the server named. */
  readonly isAskedFor?: boolean;
  readonly isOutOfDate?: boolean;
}

/** What in the workspace could serve as a client certificate, the likeliest first. `authorities` are encoded names. */
export async function clientChoices(
  authorities: readonly Uint8Array[],
  surroundings: Surroundings,
  now: Date,
): Promise<ClientChoice[]> {
  const { workspace } = surroundings;
  const asked = authorities.flatMap(der => {
    const name = attempt(() => readName(readElement(der)));
    return name instanceof Refusal ? [] : name;
  });
  const listings = withoutArchiveCopies(workspace.list(['certificate']));
  const keys = workspace.list(['private-key']);
  const locked = keys.filter(key => key.locked);
  const keyFiles = new Map(keys.map(({ keyId, file }) => [keyId, file]));
  const found = new Map<string, ClientChoice>();
  for (const listing of listings.toSorted((a, b) => a.file.length - b.file.length)) {
    const { title, file, keyId, serial, isCa } = listing;
    const id = `${keyId ?? ''} ${serial ?? ''}`;
    const keyFile = keyFiles.get(keyId) ?? likelyLockedKeys(listing, locked, listings)[0]?.file;
    const certificate = keyFile !== undefined && !found.has(id) && workspace.issuedAt(listing);
    if (!certificate || !('subject' in certificate) || found.size === MOST_OFFERED) continue;
    const isFit = purposesOf(certificate).some(({ name, leaf }) => name === 'SSL client' && leaf > 0);
    // "req -x509" makes a CA of every self-signed certificate, and a server may name just that one.
    if (!isFit || (isCa && !asked.some(name => isSameName(name, certificate.issuer)))) continue;
    const { links, isRooted } = await trustReportOf(
      certificate,
      { ...surroundings, file: new Catalog() },
      now,
    );
    const chain = links.slice(0, isRooted && links.length > 1 ? -1 : undefined).map(({ der }) => der);
    const issuers = chain.map(der => readCertificate(der).issuer);
    found.set(id, {
      title,
      file,
      keyFile,
      certificates: chain,
      isAskedFor: issuers.some(issuer => asked.some(name => isSameName(name, issuer))) && !isCa,
      isOutOfDate: validityOf(certificate.notBefore.date, certificate.notAfter.date, now) !== 'in-date',
    });
  }
  const rank = ({ isAskedFor, isOutOfDate }: ClientChoice) => Number(!isAskedFor) + 2 * Number(isOutOfDate);
  const stores = workspace.list(['pkcs12']).map(({ file }) => ({ title: 'PKCS#12', file, keyFile: file }));
  return [...[...found.values()].sort((a, b) => rank(a) - rank(b)), ...stores];
}

// Which certificates have been renewed already. "Renew All Expiring" and the side bar both ask here.
import { toHex } from '../base/bytes';
import { contentOf } from '../der/cursor';
import type { Certificate } from '../x509/certificate';
import { extendedKeyUsage } from '../x509/extensions/extended-key-usage';
import { keyUsage } from '../x509/extensions/key-usage';
import { subjectAltName } from '../x509/extensions/subject-alt-name';

interface Issued {
  readonly row?: { readonly subject: string } | undefined;
  readonly certificate?: Certificate | undefined;
}

/** Two certificates for one subject stand in for each other only if they have the same names and uses. */
const jobOf = ({ extensions }: Certificate) =>
  [subjectAltName, keyUsage, extendedKeyUsage]
    .map(type => extensions.find(({ oid }) => oid === type.oid))
    .map(extension => (extension ? toHex(contentOf(extension.value)) : ''))
    .join();

/** Those whose place no later one has taken. `live` are in the order of their ends, and none is revoked. */
export function notRenewed<One extends Issued>(live: readonly One[]): Set<One> {
  const lastOfSubject = new Map(live.map(one => [one.row?.subject, one]));
  const lastOfJob = new Map<string, One>();
  for (const one of live)
    if (one.certificate) lastOfJob.set(`${jobOf(one.certificate)} ${one.row?.subject ?? ''}`, one);
  return new Set([...lastOfJob.values(), ...lastOfSubject.values()]);
}

import { count, quote } from '../../base/wording';
import { ofCertificate, ofCrl } from '../../checks/lint/target';
import { authorityOf } from '../../checks/purposes';
import type { Status } from '../../inspect/model';
import { worstOf } from '../../inspect/worst';
import { readCertificate } from '../../x509/certificate';
import { readCrl } from '../../x509/crl';
import { seemsRoot } from '../../x509/issuers';
import { LONGEST_CHAIN } from '../../inspect/chain';
import { Catalog } from '../catalog';
import { issuedObjectsOf, type Surroundings } from '../file-status';
import { statusAt, type StatusOptions } from '../status';
import { dateFaults, type Fault } from './faults';
import { entriesOf, type Held } from './held';

/** Of a file of CAs or of CRLs. */
export interface Summary {
  readonly title: string;
  readonly status?: Status | undefined;
  readonly end?: number | undefined;
  readonly faults: readonly Fault[];
}

/** One CA that is in date is enough, as an old one is often kept beside its successor. */
function caFaults(held: Held, options: StatusOptions): Fault[] {
  const all = entriesOf(held, 'certificate').map(({ der, heading }) => ({
    certificate: readCertificate(der),
    title: heading.title,
  }));
  const usable = all.filter(({ certificate }) => authorityOf(certificate) > 0 || seemsRoot(certificate));
  const last = usable
    .sort((a, b) => Number(a.certificate.notAfter.date) - Number(b.certificate.notAfter.date))
    .at(-1);
  if (last)
    return dateFaults(ofCertificate(last.certificate), last.title, options).map(fault => ({
      ...fault,
      severity: 'warning',
    }));
  const message = `${quote(all[0]?.title ?? '')} is no CA, so nothing can be verified by it. Name the certificate of the CA that issued it.`;
  return [{ severity: 'warning', code: 'wrong-purpose', label: 'No CA', message }];
}

export async function summaryOf(
  held: Held,
  kind: 'certificate' | 'crl',
  surroundings: Surroundings,
  options: StatusOptions,
): Promise<Summary> {
  const entries = entriesOf(held, kind);
  const [first] = entries;
  if (!first) return { title: '', faults: [] };
  // Of a store, such as the system's, nothing is the config's business.
  if (entries.length > LONGEST_CHAIN)
    return { title: count(entries.length, kind === 'crl' ? 'CRL' : kind), faults: [] };
  const objects = issuedObjectsOf(held.entries).filter(object => object.kind === kind);
  const catalogs = { ...surroundings, file: Catalog.of('', objects) };
  const judged = [];
  for (const { index } of objects) judged.push(await statusAt({ file: '', index }, catalogs, options));
  const ends = entries.map(({ der }) =>
    Number((kind === 'crl' ? readCrl(der).nextUpdate : readCertificate(der).notAfter)?.date),
  );
  const overdue = (kind === 'crl' ? entries : []).map(({ der, heading }) =>
    dateFaults(ofCrl(readCrl(der)), heading.title, options),
  );
  return {
    title: first.heading.title + (entries.length > 1 ? ` and ${String(entries.length - 1)} more` : ''),
    status: worstOf(judged)?.status,
    end: Math.min(...ends) || undefined,
    faults:
      kind === 'certificate'
        ? caFaults(held, options)
        : overdue.every(({ length }) => length > 0)
          ? overdue.flat()
          : [],
  };
}

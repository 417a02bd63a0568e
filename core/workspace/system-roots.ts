import { attempt, Refusal } from '../base/problem';
import { encodeText } from '../base/text';
import { sniff } from '../containers/formats';
import { readCertificate } from '../x509/certificate';
import { seemsRoot } from '../x509/issuers';
import { Catalog } from './catalog';

/** Windows and macOS also keep intermediate CAs, which they do not trust by themselves. */
export function rootsAmong(pem: string): Catalog {
  const roots = sniff(encodeText(pem)).items.filter(({ kind, der }) => {
    const certificate = kind === 'certificate' && attempt(() => readCertificate(der));
    return certificate && !(certificate instanceof Refusal) && seemsRoot(certificate);
  });
  return Catalog.of(
    '',
    roots.map(({ der }, index) => ({ kind: 'certificate', der, index, isInside: false })),
  );
}

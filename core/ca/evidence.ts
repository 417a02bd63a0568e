import { type Files, MEGABYTE } from '../base/host';
import { asRefusal, attempt, Refusal } from '../base/problem';
import { quote } from '../base/wording';
import { sniff } from '../containers/formats';
import { isValidOrRefuse } from '../crypto/verdict';
import { type Certificate, readCertificate } from '../x509/certificate';
import type { Crl } from '../x509/crl';
import { findSigner } from '../x509/issuers';
import { describeName } from '../x509/name';

/** For a CA's records, which must not rest on a guess: it refuses to answer for a signature that cannot be checked. */
export async function isSignedBy(issued: Certificate | Crl, authority: Certificate): Promise<boolean> {
  const match = await findSigner(issued, [{ certificate: authority }]);
  if (match?.verdict === 'valid') return true;
  return (
    match !== undefined &&
    isValidOrRefuse(
      match.verdict,
      `what ${quote(describeName(issued.issuer))} issued`,
      'Use openssl for this CA.',
    )
  );
}

export async function readArchived(
  path: string,
  { files }: { readonly files: Pick<Files, 'read'> },
): Promise<Certificate | undefined> {
  const bytes = await files.read(path, MEGABYTE).catch(asRefusal);
  const item =
    bytes instanceof Uint8Array ? sniff(bytes).items.find(({ kind }) => kind === 'certificate') : undefined;
  const certificate = item && attempt(() => readCertificate(item.der));
  return certificate instanceof Refusal ? undefined : certificate;
}

/** A random serial is never this close to another. */
const NEAR = 1n << 32n;

/** What a counter must be set to, if it would run into serials that are issued. */
export function counterPast(serials: Iterable<bigint>, counter: bigint): bigint {
  let next = counter;
  for (const serial of serials) if (serial >= next && serial - counter < NEAR) next = serial + 1n;
  return next;
}

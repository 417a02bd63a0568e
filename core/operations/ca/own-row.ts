import { sameBytes } from '../../base/bytes';
import { basename, dirname, join, pathFrom } from '../../base/paths';
import { Refusal } from '../../base/problem';
import { wayOut } from '../../base/ways-out';
import { quote } from '../../base/wording';
import type { StoredRow } from '../../ca/database';
import { isFromEarlierKey } from '../../ca/earlier-keys';
import { isSignedBy, readArchived } from '../../ca/evidence';
import { type Facts, factsOf, isSameExpiry, isSameFacts, isSameSubject } from '../../ca/identify';
import { serialKey } from '../../ca/row';
import type { Excerpt } from '../../conf/excerpt';
import type { Certificate } from '../../x509/certificate';
import { namesAsIssuer } from '../../x509/issuers';
import { describeName } from '../../x509/name';
import type { CaRun } from './options';
import type { Signatory } from './signatory';

/** The copy that the CA keeps under a serial. */
interface Kept {
  readonly path: string;
  readonly facts: Facts;
  readonly isSame: boolean;
  readonly isOwn: boolean;
}

/**
 * The row of this very certificate, or undefined if its serial has none. A serial alone proves nothing: every CA counts
 * from the same numbers. Nor does a signature that fails, as the CA may have had another key.
 */
export async function rowOf(
  run: CaRun,
  path: Excerpt,
  certificate: Certificate,
  signatory: Signatory,
): Promise<StoredRow | undefined> {
  const { folder, encoding, certificate: issuer } = signatory;
  const facts = factsOf(certificate, encoding.oids);
  const { serial } = facts;
  const name = quote(path.text);
  const row = folder.database.withSerial(serial);
  const kept = await keptCopy(run, path, certificate, facts, signatory);
  const isOwn =
    !issuer ||
    (await isSignedBy(certificate, issuer)) ||
    (await isFromEarlierKey(certificate, signatory.authority, run.host));
  const isNamesake = !issuer || namesAsIssuer(certificate, issuer);
  const origin = isNamesake
    ? `${name} has this CA's name as its issuer, but was not signed with this CA's key`
    : `${name} was issued by ${quote(describeName(certificate.issuer))}, not by this CA`;
  const refuse = (message: string) => new Refusal(message, row?.locate?.());

  const isKeptRight = kept && (kept.isOwn || (!isOwn && row && isSameFacts(kept.facts, row)));
  if (kept && !kept.isSame && isKeptRight) {
    throw refuse(
      isOwn
        ? `Serial ${serial} was issued twice: ${name} is not the certificate that the CA keeps for ${quote(kept.facts.subject)}. To revoke both, revoke ${quote(kept.path)}.`
        : `${origin}. This CA's serial ${serial} is another certificate, for ${quote(kept.facts.subject)}. Choose the CA that issued it.`,
    );
  }
  if (!row) {
    if (!isOwn && run.options.has('revoke', 'valid'))
      run.warn(`${origin}. Its row will stand for this CA's own serial ${serial}.`);
    return undefined;
  }
  const advice = isOwn && kept?.isSame ? wayOut('correctRow') : 'Check that it is from this CA.';
  if (!isSameSubject(row, facts))
    throw refuse(
      `The database has serial ${serial} for ${quote(row.subject)}, but this certificate is for ${quote(facts.subject)}. ${advice}`,
    );
  if (!isSameExpiry(row, facts) && !(isOwn && kept?.isSame))
    throw refuse(
      `The database has serial ${serial} for a certificate that ends at ${row.expires}, but ${name} ends at ${facts.expires}. ${advice}`,
    );
  if (!isNamesake && kept)
    throw refuse(`${origin}, so this CA's CRL cannot speak for it. Choose the CA that issued it.`);
  if (!isOwn && !kept?.isSame)
    run.warn(`${origin}. It is taken for the row of serial ${serial}, whose subject and end it has.`);
  else if (!isOwn)
    run.warn(
      `${origin}. It is taken to be from an earlier key, whose verifiers may need a CRL from that key.`,
    );
  return row;
}

async function keptCopy(
  { options, host }: CaRun,
  given: Excerpt,
  certificate: Certificate,
  facts: Facts,
  { authority, encoding, certificate: issuer }: Signatory,
): Promise<Kept | undefined> {
  const written = options.get('outdir') ?? authority.get('new_certs_dir');
  if (!written) return undefined;
  const folder = pathFrom(host.directory, written.text);
  const { serial } = facts;
  const givenPath = pathFrom(host.directory, given.text);
  const [, named] = /^((?:[0-9a-f]{2})+)\.pem$/i.exec(basename(given.text)) ?? [];
  const isInside = dirname(givenPath) === folder;
  if (isInside && named !== undefined && serialKey(named) !== serialKey(serial))
    throw new Refusal(
      `${quote(given.text)} holds the certificate with serial ${serial}, not ${named}. Restore that file, or give the certificate from another.`,
    );
  const path = join(folder, `${serial}.pem`);
  const isGiven = givenPath === path;
  const copy = isGiven
    ? certificate
    : (await host.files.kind(path)) === 'file'
      ? await readArchived(path, host)
      : undefined;
  if (copy?.serial !== certificate.serial) return undefined;
  return {
    path,
    facts: isGiven ? facts : factsOf(copy, encoding.oids),
    isSame: sameBytes(copy.signature.message, certificate.signature.message),
    isOwn:
      issuer !== undefined &&
      ((await isSignedBy(copy, issuer)) || (await isFromEarlierKey(copy, authority, host))),
  };
}

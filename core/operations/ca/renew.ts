import { numberToHex } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { wayOut } from '../../base/ways-out';
import { quote } from '../../base/wording';
import { addressLine } from '../../ca/addresses';
import type { Database, StoredRow } from '../../ca/database';
import { isFromEarlierKey } from '../../ca/earlier-keys';
import { isSignedBy } from '../../ca/evidence';
import { isSameCertificate } from '../../checks/path/links';
import { Excerpt } from '../../conf/excerpt';
import { standardOids } from '../../der/oids';
import { parseAnyTime } from '../../der/time';
import type { Certificate } from '../../x509/certificate';
import { authorityKeyIdentifier } from '../../x509/extensions/authority-key-identifier';
import { signedCertificateTimestamps } from '../../x509/extensions/signed-certificate-timestamps';
import { subjectKeyIdentifier } from '../../x509/extensions/subject-key-identifier';
import { findValue } from '../../x509/extensions/type';
import { addProfile, type Issue } from '../../x509/issue';
import type { CaRun } from './options';
import { rowOf } from './own-row';
import type { Signatory } from './signatory';

/** Those to renew that the CA signed before a rollover. */
const fromEarlierKeys = new WeakSet<Certificate>();

/** The certificate that -renew names. Having signed it once is the CA's only reason to sign its names again. */
export async function readRenewed(run: CaRun, path: Excerpt, signatory: Signatory): Promise<Certificate> {
  const issuer = signatory.certificate;
  const certificate = await run.file(path, 'The certificate to renew').certificate();
  const isOwn = issuer && (await isSignedBy(certificate, issuer));
  if (!issuer || !(isOwn === true || (await isFromEarlierKey(certificate, signatory.authority, run.host))))
    throw new Refusal(
      `${quote(path.text)} was not signed with this CA's key. Sign a request for it instead.`,
    );
  const serial = numberToHex(certificate.serial);
  if (!isOwn) fromEarlierKeys.add(certificate);
  const row = await rowOf(run, path, certificate, signatory);
  // A root's own certificate is seldom in its database.
  if (!row && isSameCertificate(certificate, issuer)) return certificate;
  if (!row)
    throw new Refusal(
      `The database has no serial ${serial}, so it is not known whether it was revoked. ${wayOut('addRow')}`,
    );
  if (row.status.startsWith('R'))
    throw new Refusal(
      `Serial ${serial} is revoked, so its key is not certified again. Sign a new request instead.`,
      row.locate?.(),
    );
  return certificate;
}

/** For a renewal that leaves the old certificate as it is. */
export function makeRoomBeside(run: CaRun, database: Database, row: StoredRow): void {
  if (Number(parseAnyTime(row.expires)) < Number(run.host.now())) database.setStatus(row, 'E');
  else if (database.rivalOf(row.subject)?.key === row.key) {
    throw new Refusal(
      `This CA allows one valid certificate for a subject. ${wayOut('revokeOld')}, or set "unique_subject = no" in ${quote(`${database.path}.attr`)}.`,
    );
  }
}

/** The old extensions in their order, but for those that were true only of the old certificate or of an older CA's. */
export function carryOver(
  run: CaRun,
  issue: Issue,
  old: Certificate,
  { authority, context }: Signatory,
): void {
  const pointer = findValue(old.extensions, authorityKeyIdentifier);
  const isMoved = fromEarlierKeys.has(old);
  for (const extension of old.extensions) {
    const name = standardOids().short(extension.oid);
    // The old addresses lead to the earlier key's CRL and certificate.
    const address =
      isMoved &&
      (name === 'crlDistributionPoints' || name === 'authorityInfoAccess') &&
      addressLine(authority, name);
    if (address) addProfile(issue, { settings: [address], context });
    else if (extension.oid === signedCertificateTimestamps.oid)
      run.warn('The signed certificate timestamps were for the old certificate, and are left out.');
    else if (extension.oid === subjectKeyIdentifier.oid && issue.publicKey !== old.publicKey)
      addProfile(issue, {
        settings: [{ name: new Excerpt('subjectKeyIdentifier'), value: new Excerpt('hash') }],
        context,
      });
    else if (extension.oid !== authorityKeyIdentifier.oid || (pointer?.serial === undefined && !isMoved))
      issue.extensions = [...issue.extensions, extension];
    else
      issue.addAuthorityKeyIdentifier(
        isMoved ? 'keyid, issuer' : `${pointer?.keyId ? 'keyid, ' : ''}issuer:always`,
        context,
      );
  }
}

import { numberToHex } from '../../base/bytes';
import type { Files, Person } from '../../base/host';
import { Missing } from '../../base/problem';
import { quote } from '../../base/wording';
import { Database } from '../../ca/database';
import { detailExtensions, parseRevocation } from '../../ca/revocation';
import { MAX_DATABASE_BYTES } from '../../ca/transaction';
import { certificateIdOf, isFrom } from '../../checks/ocsp';
import { type CertificateId, OCSP_NONCE, type OcspRequest } from '../../containers/ocsp';
import {
  type AnswerDraft,
  encodeResponseBody,
  ocspFailure,
  signOcspResponse,
} from '../../containers/ocsp-response';
import { type Digest, digestNamed } from '../../crypto/digests';
import type { Signer } from '../../crypto/keys/key';
import { encodingOf } from '../../der/cursor';
import { type OidNames, standardOids } from '../../der/oids';
import { Tag } from '../../der/tags';
import { parseTime } from '../../der/time';
import type { Certificate } from '../../x509/certificate';

/** Who answers, for which CA, and how. */
export interface Answering {
  /** The whole path of index.txt. */
  readonly database: string;
  /** The certificates of the CA whose database it is. */
  readonly authorities: readonly Certificate[];
  readonly certificate: Certificate;
  readonly signer: Signer;
  /** What each response carries. Without it, the signer's certificate. */
  readonly included?: readonly Certificate[];
  readonly byKeyId?: boolean;
  /** Names certificates in the place of the request's digest. */
  readonly idDigest?: Digest | undefined;
  /** In milliseconds. Without it, responses have no next update. */
  readonly lifetime?: number | undefined;
  readonly oids?: OidNames;
}

export async function readDatabase(
  { database: path, oids = standardOids() }: Answering,
  files: Pick<Files, 'read'>,
  progress: Person['progress'] = () => undefined,
): Promise<Database> {
  const bytes = await files.read(path, MAX_DATABASE_BYTES);
  if (!bytes) throw new Missing(`The database, ${quote(path)}, does not exist. Give the CA's index.txt.`);
  return Database.read(path, bytes, { uniqueSubject: false, oids, progress });
}

function answerTo(
  asked: CertificateId,
  database: Database,
  { authorities, idDigest }: Answering,
): AnswerDraft {
  const authority = authorities.find(candidate => isFrom(asked, candidate));
  const id =
    authority && idDigest ? certificateIdOf(asked.serial, authority, idDigest) : encodingOf(asked.element);
  const row = authority && database.withSerial(numberToHex(asked.serial));
  const revocation = row?.status.startsWith('R')
    ? parseRevocation(row.revoked, database.options.oids)
    : undefined;
  const revoked = revocation && parseTime(revocation.date, Tag.utcTime);
  // OpenSSL leaves out a row that is marked as expired, but RFC 6960 4.2.2.3 wants an answer to every question.
  if (!revocation || !revoked) return { id, status: row?.status.startsWith('V') ? 'good' : 'unknown' };
  return { id, status: { revoked, reason: revocation.reason }, extensions: detailExtensions(revocation) };
}

/** The DER of the response. */
export async function respond(
  { questions, extensions }: OcspRequest,
  database: Database,
  answering: Answering,
  now: Date,
): Promise<Uint8Array> {
  if (questions.length === 0) return ocspFailure('malformedRequest');
  if (questions.some(({ id }) => !digestNamed(id.digest.oid))) return ocspFailure('internalError');
  const { certificate, signer, included = [certificate], byKeyId = false, lifetime } = answering;
  const body = encodeResponseBody({
    certificate,
    byKeyId,
    now,
    nextUpdate: lifetime === undefined ? undefined : new Date(now.getTime() + lifetime),
    answers: questions.map(({ id }) => answerTo(id, database, answering)),
    extensions: extensions.filter(({ oid }) => oid === OCSP_NONCE).slice(0, 1),
  });
  return signOcspResponse(body, signer, included);
}

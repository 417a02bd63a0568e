import { sameBytes } from '../base/bytes';
import { attempt, reasonOf, Refusal } from '../base/problem';
import { quote } from '../base/wording';
import {
  type BasicResponse,
  type CertificateId,
  OCSP_NONCE,
  type OcspAnswer,
  readOcspResponse,
} from '../containers/ocsp';
import { type Digest, digestNamed, sha1 } from '../crypto/digests';
import { isSameKey } from '../crypto/same-key';
import { isUnchecked } from '../crypto/verdict';
import { verify } from '../crypto/verify';
import { contentOf, encodingOf } from '../der/cursor';
import { formatTime } from '../der/time';
import * as der from '../der/write';
import { type Certificate, readCertificate } from '../x509/certificate';
import { extendedKeyUsage } from '../x509/extensions/extended-key-usage';
import { findValue } from '../x509/extensions/type';
import { namesAsIssuer, signedWith } from '../x509/issuers';
import { type Name, shortName } from '../x509/name';
import { isSameName } from '../x509/name-hash';

// Whether an OCSP response may be believed, and what it says of one certificate (RFC 6960 3.2).

export const OCSP_SIGNING = '1.3.6.1.5.5.7.3.9';

/** Two clocks may differ by this much, as for `openssl ocsp`. */
const LEEWAY = 5 * 60_000;
/** Each costs two signature checks. */
const MOST_SIGNERS = 16;

/** RFC 6960 4.2.1. There is no 4. */
export const OCSP_OUTCOMES = [
  'Successful',
  'Malformed request',
  'Internal error',
  'Try later',
  '',
  'Signature required',
  'Unauthorized',
];

export type OcspFault =
  | 'malformed'
  | 'refused'
  | 'other-certificate'
  | 'unauthorized-signer'
  | 'signature'
  | 'not-checked'
  | 'nonce'
  | 'not-yet-valid'
  | 'stale';

export interface OcspCheck {
  /** One that is unusable says nothing about the certificate. */
  readonly state: OcspAnswer['status'] | 'unusable';
  readonly fault?: OcspFault;
  /** A clause about the response. */
  readonly detail: string;
  /** What it claims of the certificate, even if it is unusable. */
  readonly answer?: OcspAnswer;
  readonly signer?: Certificate;
}

interface OcspQuestion {
  readonly certificate: Certificate;
  readonly issuer: Certificate;
  readonly now: Date;
  /** The random bytes that the request had. A response may leave them out, but must not have others. */
  readonly nonce?: Uint8Array | undefined;
}

const unusable = (fault: OcspFault, detail: string): OcspCheck => ({ state: 'unusable', fault, detail });

/** A responder is asked about one issuer again and again. */
const lastHashes = new WeakMap<
  Certificate,
  { name: Name; digest: Digest; nameHash: Uint8Array; keyHash: Uint8Array }
>();

function hashesOf(name: Name, issuer: Certificate, digest: Digest) {
  const last = lastHashes.get(issuer);
  if (last?.name === name && last.digest === digest) return last;
  const hashes = {
    name,
    digest,
    nameHash: digest.hash(encodingOf(name.element)),
    keyHash: digest.hash(issuer.publicKey.bits),
  };
  lastHashes.set(issuer, hashes);
  return hashes;
}

/** The CertID that a request names a certificate by (RFC 6960 4.1.1). Its serial alone will do. */
export function certificateIdOf(
  certificate: Certificate | bigint,
  issuer: Certificate,
  digest: Digest = sha1,
) {
  const isSerial = typeof certificate === 'bigint';
  const { nameHash, keyHash } = hashesOf(isSerial ? issuer.subject : certificate.issuer, issuer, digest);
  return der.sequence(
    der.sequence(der.oid(digest.oid), der.nothing()),
    der.octetString(nameHash),
    der.octetString(keyHash),
    isSerial ? der.integer(certificate) : encodingOf(certificate.serialElement),
  );
}

/** Whether `id` is of a certificate from this issuer. `name` is the issuer's as that certificate spells it. */
export function isFrom(id: CertificateId, issuer: Certificate, name = issuer.subject): boolean {
  const digest = digestNamed(id.digest.oid);
  if (!digest) return false;
  const { nameHash, keyHash } = hashesOf(name, issuer, digest);
  return sameBytes(nameHash, id.nameHash) && sameBytes(keyHash, id.keyHash);
}

const isAbout = (id: CertificateId, { certificate, issuer }: OcspQuestion) =>
  id.serial === certificate.serial && isFrom(id, issuer, certificate.issuer);

export const isForOcsp = ({ extensions }: Certificate) =>
  findValue(extensions, extendedKeyUsage)?.includes(OCSP_SIGNING) === true;

/** Those of a message's certificates that can be read. */
export function includedIn({ certificates }: Pick<BasicResponse, 'certificates'>): Certificate[] {
  return certificates.slice(0, MOST_SIGNERS).flatMap(element => {
    const read = attempt(() => readCertificate(encodingOf(element)));
    return read instanceof Refusal ? [] : read;
  });
}

export function isResponder(
  { subject, publicKey }: Certificate,
  responder: BasicResponse['responder'],
): boolean {
  return responder instanceof Uint8Array
    ? sameBytes(sha1.hash(publicKey.bits), responder)
    : isSameName(subject, responder);
}

/** RFC 6960 4.2.2.2: the CA itself, or one that the CA has certified for this. */
async function authorityFault(signer: Certificate, { issuer, now }: OcspQuestion) {
  if (isSameKey(signer.publicKey, issuer.publicKey)) return undefined;
  const who = `its signer ${quote(shortName(signer.subject) ?? '')}`;
  const verdict = namesAsIssuer(signer, issuer) ? await signedWith(signer, issuer.publicKey) : 'invalid';
  if (isUnchecked(verdict)) return unusable('not-checked', `${who} was not checked: ${verdict.reason}`);
  if (verdict === 'invalid')
    return unusable('unauthorized-signer', `${who} was not issued by the certificate's CA`);
  if (!isForOcsp(signer)) return unusable('unauthorized-signer', `${who} lacks the purpose OCSPSigning`);
  const isInDate =
    Number(signer.notBefore.date) <= Number(now) && Number(now) <= Number(signer.notAfter.date);
  return isInDate ? undefined : unusable('unauthorized-signer', `${who} has expired, or is not yet valid`);
}

async function findResponder(basic: BasicResponse, question: OcspQuestion): Promise<Certificate | OcspCheck> {
  const included = includedIn(basic);
  let failure: OcspCheck | undefined;
  for (const signer of [question.issuer, ...included].filter(one => isResponder(one, basic.responder))) {
    const verdict = await verify(signer.publicKey, basic.signature);
    if (isUnchecked(verdict))
      failure = unusable('not-checked', `its signature was not checked: ${verdict.reason}`);
    else if (verdict === 'invalid') failure ??= unusable('signature', 'its signature is wrong');
    else if (!(failure = await authorityFault(signer, question))) return signer;
  }
  return (
    failure ??
    unusable('unauthorized-signer', "its signer is not the certificate's CA, and is not included in it")
  );
}

export function timeFault(
  { thisUpdate, nextUpdate }: OcspAnswer,
  now: Date,
  leeway = LEEWAY,
): OcspCheck | undefined {
  const start = Number(thisUpdate.date);
  const end = nextUpdate ? Number(nextUpdate.date) : Infinity;
  if (!(start <= end)) return unusable('malformed', 'its dates make no sense');
  if (start > Number(now) + leeway)
    return unusable('not-yet-valid', `it is dated in the future, ${formatTime(thisUpdate)}`);
  return nextUpdate && end < Number(now) - leeway
    ? unusable('stale', `it was good only until ${formatTime(nextUpdate)}`)
    : undefined;
}

function nonceFault({ extensions }: BasicResponse, nonce: Uint8Array | undefined): OcspCheck | undefined {
  const echoed = extensions.find(({ oid }) => oid === OCSP_NONCE);
  // RFC 8954 wraps it in an OCTET STRING of its own, and older responders do not.
  const fits =
    !nonce ||
    !echoed ||
    [der.octetString(nonce), nonce].some(form => sameBytes(form, contentOf(echoed.value)));
  return fits ? undefined : unusable('nonce', 'it answers another request, as its nonce differs');
}

/** Bytes that are no response give an unusable one. Whether `issuer` is trusted is for the caller to know. */
export async function checkOcspResponse(bytes: Uint8Array, question: OcspQuestion): Promise<OcspCheck> {
  const response = attempt(() => readOcspResponse(bytes));
  if (response instanceof Refusal) return unusable('malformed', `it cannot be read (${reasonOf(response)})`);
  const { status, basic } = response;
  if (status !== 0)
    return unusable('refused', `the responder said ${quote(OCSP_OUTCOMES[status] || String(status))}`);
  if (!basic) return unusable('malformed', 'it is not of the basic type');
  const own = basic.answers.filter(({ id }) => isAbout(id, question));
  const answer = own.find(one => one.status === 'revoked') ?? own[0];
  if (!answer) return unusable('other-certificate', 'it is about another certificate');
  const signer = await findResponder(basic, question);
  if ('state' in signer) return { ...signer, answer };
  const fault = nonceFault(basic, question.nonce) ?? timeFault(answer, question.now);
  if (fault) return { ...fault, answer, signer };
  const until = answer.nextUpdate ? `good until ${formatTime(answer.nextUpdate)}` : 'with no next update';
  const detail = `signed by ${quote(shortName(signer.subject) ?? '')}, as of ${formatTime(answer.thisUpdate)}, ${until}`;
  return { state: answer.status, detail, answer, signer };
}

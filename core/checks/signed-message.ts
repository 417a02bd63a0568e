// Three separate facts about each signer of a message: who it is, whether the content is intact, and whether it is trusted.
import { concat, sameBytes } from '../base/bytes';
import { MAX_OBJECT_FILE_BYTES, MEGABYTE } from '../base/host';
import { attempt, Refusal } from '../base/problem';
import {
  AttributeOid,
  checkSignerOver,
  isParty,
  messageDigestOf,
  type SignedData,
  type SignerInfo,
  type SignerVerdict,
  type Skipped,
} from '../containers/cms';
import { readAlgorithm } from '../crypto/algorithm';
import { type Digest, type Digested, digestNamed, type Pieces, sha1, sha256 } from '../crypto/digests';
import { fixedSchemeOf } from '../crypto/fixed-schemes';
import { contentOf, type Element, encodingOf, itemsOf, readSequence, unwrap } from '../der/cursor';
import { constructedTag, Tag } from '../der/tags';
import { readInteger } from '../der/values';
import { type Certificate, readCertificate } from '../x509/certificate';
import { readCrl } from '../x509/crl';
import { readName } from '../x509/name';
import { isSameName } from '../x509/name-hash';
import { byName } from './path/by-name';
import type { Sources, VerifyOptions } from './path/options';
import { validate, type Validation } from './path/search';

const MOST_SIGNERS = 100;

export interface SignerCheck {
  readonly signer: SignerInfo;
  /** Who signed. Undefined when the certificate is nowhere to be found. */
  readonly certificate: Certificate | undefined;
  /** Whether that certificate's key signed this very content. It says nothing of trust. */
  readonly integrity: SignerVerdict;
}

interface Checking {
  /** The exact bytes that a detached signature covers. They are read once, and overrule any that the message holds. */
  readonly content?: (() => Pieces) | undefined;
  /** Searched before those in the message. */
  readonly certificates?: readonly Certificate[];
  readonly onlyGiven?: boolean;
  readonly skipped?: Skipped;
}

/** Others than X.509's are passed over. A damaged one is refused. */
export const certificatesOf = (data: Pick<SignedData, 'certificates'>): Certificate[] =>
  data.certificates
    .filter(({ tag }) => tag === Tag.sequence)
    .map(element => readCertificate(encodingOf(element)));

/** Reads content once, for each of the digests. With `keeps` it gives the content itself too, up to the limit. */
export async function digestAll(
  pieces: Pieces,
  digests: readonly Digest[],
  keeps: boolean,
): Promise<{ hashes: Digested[]; whole: Uint8Array | undefined }> {
  const hashers = [...new Set(digests)].map(digest => ({ digest, hasher: digest.start() }));
  const kept: Uint8Array[] = [];
  let size = 0;
  for await (const piece of pieces) {
    for (const { hasher } of hashers) hasher.update(piece);
    if (!keeps) continue;
    if ((size += piece.length) > MAX_OBJECT_FILE_BYTES)
      throw new Refusal(
        `The content is larger than ${String(MAX_OBJECT_FILE_BYTES / MEGABYTE)} MB, the limit where it must be held whole. Use a detached signature with signed attributes, in DER or PEM.`,
        undefined,
        'limit-exceeded',
      );
    kept.push(new Uint8Array(piece));
  }
  return {
    hashes: hashers.map(({ digest, hasher }) => ({ digest, hash: hasher.digest() })),
    whole: keeps ? concat(kept) : undefined,
  };
}

/** EdDSA and its like sign the content itself, unless they sign attributes. */
const needsWhole = ({ signedAttributes, algorithm }: SignerInfo) =>
  !signedAttributes && fixedSchemeOf(algorithm.oid) !== undefined;

export async function checkSigners(data: SignedData, checking: Checking = {}): Promise<SignerCheck[]> {
  if (data.signers.length > MOST_SIGNERS)
    throw new Refusal(
      `The message has over ${String(MOST_SIGNERS)} signers, which is the limit. Ask for one with fewer.`,
      undefined,
      'limit-exceeded',
    );
  const candidates = [...(checking.certificates ?? []), ...(checking.onlyGiven ? [] : certificatesOf(data))];
  const pieces = checking.content?.() ?? (data.content && [data.content]);
  const digests = data.signers.flatMap(({ digest }) => messageDigestOf(digest) ?? []);
  const read = pieces && (await digestAll(pieces, digests, data.signers.some(needsWhole)));
  const checks: SignerCheck[] = [];
  for (const signer of data.signers) {
    const certificate = candidates.find(candidate => isParty(candidate, signer.party));
    const content = needsWhole(signer)
      ? read?.whole
      : read?.hashes.find(({ digest }) => digest === messageDigestOf(signer.digest));
    const integrity = await checkSignerOver(
      data,
      signer,
      certificate,
      content ? [content] : [],
      checking.skipped,
    );
    checks.push({ signer, certificate, integrity });
  }
  return checks;
}

/** The message lends its certificates and CRLs, and none of them is trusted for that. */
export function signerTrust(
  certificate: Certificate,
  data: Pick<SignedData, 'certificates' | 'crls'>,
  sources: Sources,
  options: VerifyOptions,
): Promise<Validation> {
  const lent = byName(
    certificatesOf(data).map(other => ({
      certificate: sameBytes(encodingOf(other.element), encodingOf(certificate.element))
        ? certificate
        : other,
      trusted: false,
    })),
    other => other.certificate.subject,
  );
  const crls = byName(
    data.crls.filter(({ tag }) => tag === Tag.sequence).map(element => readCrl(encodingOf(element))),
    ({ issuer }) => issuer,
  );
  return validate(
    certificate,
    {
      ...sources,
      withSubject: async name => [...(await sources.withSubject(name)), ...lent(name)],
      crlsBy: async name => [...(await sources.crlsBy(name)), ...crls(name)],
    },
    { ...options, purpose: options.purpose ?? (options.uses ? undefined : 'smimesign') },
  );
}

/** An ESSCertID or an ESSCertIDv2 (RFC 5035 4), as a test of a certificate. */
function readCertificateId(element: Element, usual: Digest): (certificate: Certificate) => boolean {
  return readSequence(element, "a certificate's identifier", cursor => {
    const algorithm = cursor.optional(Tag.sequence);
    const digest = algorithm ? digestNamed(readAlgorithm(algorithm).oid) : usual;
    const hash = contentOf(cursor.next(Tag.octetString, "a certificate's hash"));
    const pair = cursor.optional(Tag.sequence);
    const [names, serial] = pair ? itemsOf(pair, 'an issuer and a serial') : [];
    const directory = names && itemsOf(names, 'an issuer').find(({ tag }) => tag === constructedTag(4));
    const issuer = directory && readName(unwrap(directory));
    const number = serial && readInteger(serial);
    return certificate =>
      digest !== undefined &&
      sameBytes(digest.hash(encodingOf(certificate.element)), hash) &&
      (!pair ||
        (issuer !== undefined && isSameName(issuer, certificate.issuer) && number === certificate.serial));
  });
}

/** Why the signed attributes do not bind the signer to `chain`, as CAdES and time stamps require. It is a clause. */
export function signingCertificateFault(
  { attributes }: SignerInfo,
  chain: readonly Certificate[],
): string | undefined {
  const lists = attempt(() =>
    attributes.flatMap(({ oid, values: [value] }) => {
      const usual = { [AttributeOid.signingCertificate]: sha1, [AttributeOid.signingCertificateV2]: sha256 }[
        oid
      ];
      const [ids] = usual && value ? itemsOf(value, 'the signing certificate') : [];
      return usual && ids ? [itemsOf(ids, 'the certificates').map(id => readCertificateId(id, usual))] : [];
    }),
  );
  if (lists instanceof Refusal) return 'its signingCertificate attribute is malformed';
  if (lists.length === 0) return 'it has no signingCertificate attribute';
  const [own] = chain;
  if (!lists.every(([first]) => own && first?.(own)))
    return 'its signingCertificate attribute names another certificate';
  return lists.flat().every(isNamed => chain.some(isNamed))
    ? undefined
    : 'its signingCertificate attribute names a certificate that is not in its chain';
}

// Whether a time stamp is intact, and is for a given file (RFC 3161 2.4.2). `signerTrust` says whether its signer is trusted.
import { sameBytes } from '../base/bytes';
import { Refusal } from '../base/problem';
import { readSignedData, type SignedData } from '../containers/cms';
import { ContentType, readContentInfo } from '../containers/pkcs7';
import { readTimestampInfo, TIMESTAMP_INFO, type TimestampInfo } from '../containers/timestamp';
import { digestNamed, digestOfPieces, type Pieces } from '../crypto/digests';
import type { Unchecked } from '../crypto/verdict';
import { unsupported } from '../crypto/verify';
import { type Element, encodingOf } from '../der/cursor';
import type { Certificate } from '../x509/certificate';
import { subjectAltName } from '../x509/extensions/subject-alt-name';
import { findValue } from '../x509/extensions/type';
import { isSameName } from '../x509/name-hash';
import { checkSigners, type SignerCheck, signingCertificateFault } from './signed-message';

interface TimestampCheck {
  readonly info: TimestampInfo;
  /** Whether the hash in it is the file's. Undefined when no file was given. */
  readonly covers: boolean | Unchecked | undefined;
  /** Undefined unless it has exactly one. */
  readonly signer: SignerCheck | undefined;
}

const noToken = () =>
  new Refusal(
    'It holds no time stamp, but another kind of message. Give a time-stamp response or its token.',
  );

/** The SignedData in a token's ContentInfo. */
export function readToken(token: Element): SignedData {
  const { type, content } = readContentInfo(token);
  if (type !== ContentType.signed || !content) throw noToken();
  return readSignedData(content);
}

export function infoOf({ contentType, content }: SignedData): TimestampInfo {
  if (contentType !== TIMESTAMP_INFO || !content) throw noToken();
  return readTimestampInfo(content);
}

/** The file is read once, as a stream. `certificates` are searched for the signer, which a token need not hold. */
export async function checkTimestamp(
  token: SignedData,
  {
    file,
    certificates = [],
  }: { file?: (() => Pieces) | undefined; certificates?: readonly Certificate[] } = {},
): Promise<TimestampCheck> {
  const info = infoOf(token);
  const digest = digestNamed(info.digest.oid);
  const covers =
    file &&
    (digest
      ? sameBytes((await digestOfPieces(digest, file())).hash, info.hash)
      : unsupported('digest', info.digest.oid));
  const [signer] = token.signers.length === 1 ? await checkSigners(token, { certificates }) : [];
  return { info, covers, signer };
}

/** What else makes an intact stamp invalid, as a clause. `chain` goes from the signer's certificate up. */
export function timestampFault(
  { version, authority }: TimestampInfo,
  { signer }: SignerCheck,
  chain: readonly Certificate[],
): string | undefined {
  if (version !== 1n) return `its version is ${String(version)}, and only 1 is known`;
  const [own] = chain;
  const isNamed =
    !authority ||
    (own !== undefined &&
      ((authority.type === 'dirName' && isSameName(authority.name, own.subject)) ||
        findValue(own.extensions, subjectAltName)?.some(({ element }) =>
          sameBytes(encodingOf(element), encodingOf(authority.element)),
        ) === true));
  return (
    signingCertificateFault(signer, chain) ??
    (isNamed ? undefined : 'the authority that it names is not its signer')
  );
}

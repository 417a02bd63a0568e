// Whether a signed message's content is intact, or a time stamp is for its file.
import { MEGABYTE } from '../../base/host';
import { asRefusal, Refusal } from '../../base/problem';
import { quote, visible } from '../../base/wording';
import { checkSigners } from '../../checks/signed-message';
import { checkTimestamp, timestampFault } from '../../checks/timestamp';
import { checkSigner, type SignedData, type SignerInfo, type SignerVerdict } from '../../containers/cms';
import { canonicalText } from '../../containers/messages/text';
import { TIMESTAMP_INFO } from '../../containers/timestamp';
import { isUnchecked } from '../../crypto/verdict';
import { Malformed } from '../../der/cursor';
import type { Certificate } from '../../x509/certificate';
import type { Covered } from '../covered';
import type { Status } from '../model';

const LONGEST_TEXT = 16 * MEGABYTE;

interface Message {
  readonly data: SignedData;
  readonly certificates: readonly Certificate[];
  readonly signers: readonly { readonly signer: SignerInfo; readonly certificate: Certificate | undefined }[];
  /** The signed part of a mail, or the signature that a time stamp is on. */
  readonly detached: Uint8Array | undefined;
  readonly file: Covered | undefined;
}

interface ContentCheck {
  readonly verdict: SignerVerdict;
  readonly content: Status;
  /** Why a time stamp is not bound to its signer, as a clause. */
  readonly flaw?: string | undefined;
}

const status = (level: Status['level'], label: string, detail: string): Status => ({
  level,
  label,
  detail: visible(detail),
});

function contentStatus(verdict: SignerVerdict, what: string): Status {
  if (isUnchecked(verdict)) return status('warning', 'Not checked', verdict.reason);
  return {
    valid: status('good', 'Intact', `${what} is what was signed`),
    invalid: status('bad', 'Not intact', `the signature does not fit ${what} and the signer's key`),
    'content-changed': status('bad', 'Changed', `${what} is not what was signed`),
    'no-content': status('warning', 'Not checked', 'the signature is detached, and its file was not found'),
    'no-certificate': status('warning', 'Not checked', "that needs the signer's certificate"),
  }[verdict];
}

const verdictOfFailure = (refusal: Refusal): SignerVerdict =>
  refusal instanceof Malformed ? 'invalid' : { reason: refusal.message };

async function againstFile({ data, certificates, signers }: Message, file: Covered): Promise<ContentCheck[]> {
  const verdictsOver = async (content: Covered['pieces']) => {
    const some = { ...data, signers: signers.map(({ signer }) => signer) };
    const checks = await checkSigners(some, { content, certificates, onlyGiven: true }).catch(asRefusal);
    return checks instanceof Refusal
      ? signers.map(() => verdictOfFailure(checks))
      : checks.map(({ integrity }) => integrity);
  };
  let size = 0;
  const exact = await verdictsOver(async function* () {
    for await (const piece of file.pieces()) {
      size += piece.length;
      yield piece;
    }
  });
  // Without -binary, OpenSSL signs a text with CRLF line ends.
  const mayBeText = size <= LONGEST_TEXT && exact.some(one => one === 'content-changed' || one === 'invalid');
  const asText = mayBeText ? await verdictsOver(() => canonicalText(file.pieces())) : [];
  const name = quote(file.name);
  return exact.map((verdict, place) =>
    verdict !== 'valid' && asText[place] === 'valid'
      ? {
          verdict: 'valid',
          content: status('warning', 'Intact as text', `${name} was signed with other line ends`),
        }
      : { verdict, content: contentStatus(verdict, name) },
  );
}

async function ofStamp({ data, certificates, detached, file }: Message): Promise<ContentCheck> {
  const pieces = detached ? () => [detached] : file?.pieces;
  const what = detached ? 'the signature that holds it' : quote(file?.name ?? '');
  const checked = await checkTimestamp(data, { file: pieces, certificates }).catch(asRefusal);
  const failed = (verdict: SignerVerdict) => ({ verdict, content: contentStatus(verdict, 'the time stamp') });
  if (checked instanceof Refusal) return failed(verdictOfFailure(checked));
  const { info, covers, signer } = checked;
  if (!signer) return failed('invalid');
  if (covers === false)
    return {
      verdict: signer.integrity === 'invalid' ? 'invalid' : 'content-changed',
      content: status('bad', 'Changed', `${what} is not what was stamped`),
    };
  if (signer.integrity !== 'valid' || !signer.certificate) return failed(signer.integrity);
  return {
    verdict: 'valid',
    flaw: timestampFault(info, signer, [signer.certificate, ...certificates]),
    content:
      covers === true
        ? status('good', 'Intact', `${what} is what was stamped`)
        : status('warning', 'Not checked', covers?.reason ?? 'the file that was stamped was not found'),
  };
}

/** One for each of the signers. */
export async function checkContent(message: Message): Promise<ContentCheck[]> {
  const { data, signers, detached, file } = message;
  if (data.contentType === TIMESTAMP_INFO && data.content) {
    const check = await ofStamp(message);
    return signers.map(() => check);
  }
  if (file && !data.content && !detached) return againstFile(message, file);
  const checks: ContentCheck[] = [];
  for (const { signer, certificate } of signers) {
    const checked = await checkSigner(data, signer, certificate, detached).catch(asRefusal);
    const verdict = checked instanceof Refusal ? 'invalid' : checked;
    checks.push({ verdict, content: contentStatus(verdict, 'the content') });
  }
  return checks;
}

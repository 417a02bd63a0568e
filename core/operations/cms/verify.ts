import { fromLatin1 } from '../../base/bytes';
import { isSince, targetIn } from '../../base/release';
import { decodeText } from '../../base/text';
import { quote, visible } from '../../base/wording';
import { opensslError } from '../../checks/path/faults';
import {
  checkSigners,
  type SignerCheck,
  signerTrust,
  signingCertificateFault,
} from '../../checks/signed-message';
import { readSignedData, type SignedData, type SignerVerdict } from '../../containers/cms';
import { canonicalText } from '../../containers/messages/text';
import { ContentType } from '../../containers/pkcs7';
import type { Pieces } from '../../crypto/digests';
import { isUnchecked } from '../../crypto/verdict';
import { encodingOf } from '../../der/cursor';
import { ownerOf } from '../../inspect/objects/certificate';
import type { Certificate } from '../../x509/certificate';
import { nameText, ONELINE } from '../../x509/text/name-style';
import type { Run } from '../run';
import { ambientOids } from '../shared/configs';
import { explain, sourcesOf, type VERIFY_OPTIONS, verifyOptionsOf } from '../verify';
import { type Checked, detachedContent } from './detached';
import { fail, gather, TRIMMED_TEXT, writeContent } from './files';
import type { Command, MessageRun } from './options';
import { contentOfType, readMessage, type Received, signedPartOf } from './received';

const FAULTS: Readonly<Record<Exclude<SignerVerdict, object | 'valid'>, string>> = {
  invalid: 'is not valid: the message was changed after it was signed, or was signed with another key.',
  'content-changed': 'is for other content: this was changed after it was signed, or is another file.',
  'no-content': 'is detached. Name the file that it covers with -content.',
  'no-certificate': "cannot be checked, as the signer's certificate was not found. Give it with -certfile.",
};

const whose = ({ certificate }: SignerCheck) =>
  certificate ? `The signature of ${quote(ownerOf(certificate))}` : 'A signature';

function integrityFault(check: SignerCheck): string[] {
  const { integrity } = check;
  if (integrity === 'valid') return [];
  return [
    `${whose(check)} ${isUnchecked(integrity) ? `cannot be checked: ${integrity.reason}.` : FAULTS[integrity]}`,
  ];
}

/** Why signers are not trusted, and OpenSSL's number for the first reason. */
async function trustFaults(
  run: MessageRun,
  data: SignedData,
  checks: readonly SignerCheck[],
  given: readonly Certificate[],
) {
  const { options, host } = run;
  const oids = await ambientOids(run);
  // It has the options of "verify" but for those that name more files.
  const asVerify = run as Run as Run<keyof typeof VERIFY_OPTIONS>;
  const wanted = verifyOptionsOf(asVerify, oids);
  const sources = await sourcesOf(asVerify);
  const lendsGiven = isSince(targetIn(host.environment), '3.5');
  const lent = options.has('nochain')
    ? []
    : [...data.certificates, ...(lendsGiven ? given.map(({ element }) => element) : [])];
  const lines: string[] = [];
  let number: number | undefined;
  for (const check of checks) {
    if (!check.certificate) continue;
    const result = await signerTrust(
      check.certificate,
      { certificates: lent, crls: data.crls },
      sources,
      wanted,
    );
    const [fault] = result.faults;
    if (fault) {
      number ??= opensslError(fault.kind).number;
      lines.push(
        `Verify error: ${opensslError(fault.kind).text}`,
        ...explain(result, link => decodeText(fromLatin1(nameText(link.certificate.subject, ONELINE, oids)))),
      );
      if (fault.kind === 'purpose' && !wanted.purpose)
        lines.push(
          'A signer must be fit for mail. For another kind of signature, give -purpose codesign or -purpose any.',
        );
      if (!result.anchored && given.length > 0 && !lendsGiven)
        lines.push('OpenSSL 3.0 builds no chain from -certfile. Put the CAs in -CAfile.');
    } else if (options.has('cades')) {
      const unbound = signingCertificateFault(
        check.signer,
        result.path.map(({ certificate }) => certificate),
      );
      if (unbound !== undefined) lines.push(`${whose(check)} is not CAdES: ${unbound}.`);
    }
  }
  return { lines, number: number ?? 0 };
}

/** As the signatures cover it. "smime" takes a file as it is, and "cms" does so only with -binary. */
async function contentToCheck(
  run: MessageRun,
  command: Command,
  message: Received,
  data: SignedData,
): Promise<Checked | undefined> {
  const { options } = run;
  const isTrimmed = options.has('asciicrlf') || data.contentType === TRIMMED_TEXT;
  const isText = command === 'cms' && !options.has('binary');
  const canonical = (pieces: Pieces) => (isText ? canonicalText(pieces, isTrimmed) : pieces);
  if (options.has('content')) return detachedContent(run, canonical);
  // Mail shows its first part, so that is what must be signed, whatever else the signature holds.
  const whole = message.content
    ? await gather(canonical([await signedPartOf(run, command, message.content)]))
    : data.content;
  return whole && { pieces: () => [whole], handOn: () => writeContent(run, whole) };
}

export async function verify(run: MessageRun, command: Command): Promise<void> {
  const { options } = run;
  const message = await readMessage(run, command);
  const data = readSignedData(contentOfType(message, ContentType.signed));
  const given = options.has('certfile')
    ? await run.file(options.get('certfile'), 'The file of other certificates').certificates()
    : [];
  const content = await contentToCheck(run, command, message, data);
  const heading =
    command === 'smime' ? 'Verification' : `${options.has('cades') ? 'CAdES' : 'CMS'} Verification`;
  const skipped = {
    attributes: options.has('nosigs', 'no_attr_verify'),
    content: options.has('nosigs', 'no_content_verify'),
  };
  const checks = await checkSigners(data, {
    content: content?.pieces,
    certificates: given,
    onlyGiven: options.has('nointern'),
    skipped,
  });
  const trust = options.has('noverify')
    ? { lines: [], number: 0 }
    : await trustFaults(run, data, checks, given);
  const faults = [...checks.flatMap(integrityFault), ...trust.lines];
  if (checks.length === 0)
    faults.push('Nobody has signed it. "pkiw pkcs7 -print_certs" shows a bundle of certificates.');
  if (
    command === 'cms' &&
    !options.has('binary') &&
    options.has('content') &&
    checks.some(({ integrity }) => integrity === 'content-changed')
  )
    faults.push('A file that is not text must be both signed and verified with -binary.');
  if (faults.length > 0 || !content) {
    if (options.has('verify_retcode')) run.failureStatus = 32 + trust.number;
    const reasons = faults.length > 0 ? faults : [`The signature ${FAULTS['no-content']}`];
    fail(run, `${heading} failure`, ...reasons.map(visible));
    return;
  }
  await content.handOn();
  if (options.has('signer')) {
    const out = await run.output(options.get('signer'));
    for (const { certificate } of checks)
      if (certificate) out.writeObject('CERTIFICATE', encodingOf(certificate.element), false);
  }
  run.report(`${heading} successful\n`);
}

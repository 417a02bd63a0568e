import { sameBytes } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import { parseDigest } from '../../ca/values';
import { digestAll } from '../../checks/signed-message';
import { Excerpt } from '../../conf/excerpt';
import { parseOid } from '../../conf/items';
import {
  AttributeOid,
  isParty,
  messageDigestOf,
  readSignedData,
  type SignedData,
  signedValue,
} from '../../containers/cms';
import { withLengths } from '../../containers/messages/framing';
import {
  addSigners,
  capabilities,
  contentDigestOf,
  encodeSignedData,
  makeSignerInfo,
  type SignerDraft,
  signingCertificate,
  signingTime,
} from '../../containers/messages/signing';
import { canonicalText } from '../../containers/messages/text';
import { ContentType } from '../../containers/pkcs7';
import { type Digested, digestLength, type Message, type Pieces, shake256 } from '../../crypto/digests';
import { isSameKey } from '../../crypto/same-key';
import { contentOf, encodingOf } from '../../der/cursor';
import { ambientOids } from '../shared/configs';
import { signerFor } from '../shared/signing';
import {
  contentPieces,
  framed,
  hexOption,
  isStreamed,
  misuse,
  outputForm,
  TRIMMED_TEXT,
  wholeContent,
  writeMessage,
} from './files';
import type { Command, MessageRun } from './options';
import { contentOfType, readMessage, signedPartOf } from './received';
import { warnOfDates } from './dates';

interface Named {
  signer?: Excerpt;
  inkey?: Excerpt;
  readonly keyopts: Excerpt[];
}

/** A -signer and an -inkey pair up in either order, and a -keyopt is for the pair before it. */
function namedSigners({ options }: MessageRun): Named[] {
  const pairs: Named[] = [];
  for (const [name, text = ''] of options.given) {
    const value = Excerpt.ofOption(name, text);
    const last = pairs.at(-1);
    if (name === 'signer' || name === 'inkey') {
      if (last && !last[name]) last[name] = value;
      else pairs.push({ [name]: value, keyopts: [] });
    } else if (name === 'keyopt') {
      if (!last) throw misuse('-keyopt is for the -signer before it, and there is none. Put it after one.');
      last.keyopts.push(value);
    }
  }
  return pairs;
}

async function loadSigner(
  run: MessageRun,
  command: Command,
  { signer: path, inkey, keyopts }: Named,
): Promise<SignerDraft> {
  const { options } = run;
  if (!path) throw misuse('An -inkey has no -signer to go with it. Give the certificate too.');
  const certificate = await run.file(path, "The signer's certificate").certificate();
  const keyFile = run.file(
    inkey ?? path,
    inkey ? "The signer's key" : "With no -inkey, the file for the signer's key",
  );
  const key = await keyFile.signingKey(certificate.publicKey);
  if (!isSameKey(key.publicKey, certificate.publicKey))
    throw new Refusal(
      `The key in ${quote(keyFile.name)} does not belong to the certificate in ${quote(path.text)}. Name the key that the certificate was made for.`,
    );
  warnOfDates(run, certificate, path.text);
  const word = options.get('md');
  const signer = signerFor(run, key, word, keyopts);
  const digest =
    word && !signer.digest ? (/^shake-?256$/i.test(word.text) ? shake256 : parseDigest(word)) : undefined;
  const draft = { certificate, signer, digest, byKeyId: options.has('keyid'), isPkcs7: command === 'smime' };
  if (options.has('noattr')) return draft;
  const attributes = [
    ...(options.has('no_signing_time') ? [] : [signingTime(run.host.now())]),
    ...(options.has('nosmimecap') ? [] : [capabilities()]),
    ...(options.has('cades')
      ? [signingCertificate([certificate], contentDigestOf(draft), { withIssuer: true })]
      : []),
  ];
  return { ...draft, attributes };
}

async function loadSigners(run: MessageRun, command: Command) {
  const { options } = run;
  const drafts: SignerDraft[] = [];
  for (const named of namedSigners(run)) drafts.push(await loadSigner(run, command, named));
  const others = options.has('certfile')
    ? await run.file(options.get('certfile'), 'The file of other certificates').certificates()
    : [];
  const own = options.has('nocerts') ? [] : drafts.map(({ certificate }) => certificate);
  return {
    drafts,
    certificates: [...others, ...own].map(({ element }) => encodingOf(element)),
    isPkcs7: command === 'smime',
  };
}

interface Content {
  readonly hashes: readonly Digested[];
  readonly whole?: Uint8Array | undefined;
}

const needsWhole = ({ signer, attributes }: SignerDraft) => !signer.digest && !attributes;

const digestFor = (drafts: readonly SignerDraft[], pieces: Pieces) =>
  digestAll(pieces, drafts.map(contentDigestOf), drafts.some(needsWhole));

async function signAll(
  drafts: readonly SignerDraft[],
  contentType: string,
  { hashes, whole }: Content,
): Promise<Uint8Array[]> {
  const infos: Uint8Array[] = [];
  for (const draft of drafts) {
    const digest = contentDigestOf(draft);
    const message: Message | undefined = needsWhole(draft)
      ? whole
      : hashes.find(hash => hash.digest === digest);
    if (!message)
      throw new Refusal(
        `The content is needed, as ${needsWhole(draft) ? 'this key signs all of it with -noattr' : `its ${digest.name} digest is not known`}. Give the content, or choose a known digest with -md.`,
      );
    infos.push(await makeSignerInfo(draft, contentType, message));
  }
  return infos;
}

/** -digest */
function givenDigest(drafts: readonly SignerDraft[], hash: Uint8Array): Content {
  const hashes = drafts.map(contentDigestOf).map(digest => ({ digest, hash }));
  const misfit = hashes.find(({ digest }) => digestLength(digest) !== hash.length)?.digest;
  if (misfit)
    throw new Refusal(
      `-digest has ${String(hash.length)} bytes, and one by ${misfit.name} has ${String(digestLength(misfit))}. Name its digest with -md.`,
    );
  return { hashes };
}

export async function sign(run: MessageRun, command: Command): Promise<void> {
  const { options } = run;
  const { drafts, ...rest } = await loadSigners(run, command);
  const type = options.get('econtent_type');
  const contentType = type
    ? parseOid(type, await ambientOids(run))
    : options.has('asciicrlf')
      ? TRIMMED_TEXT
      : ContentType.data;
  const isMail = outputForm(run) === 'mail';
  const isAttached = options.has('nodetach') || (command === 'cms' && isStreamed(run) && !isMail);
  if (!isAttached) run.unused(['stream'], 'to a detached signature');
  const hash = hexOption(run, 'digest');
  if (hash && isMail)
    throw misuse('Mail holds the content, which -digest does not give. Add -outform DER or -outform PEM.');
  if (hash) run.unused(['in'], 'with -digest');
  const whole = isAttached || isMail ? await wholeContent(run) : undefined;
  const content = hash
    ? givenDigest(drafts, hash)
    : await digestFor(drafts, whole ? [whole] : contentPieces(run));
  const signerInfos = await signAll(drafts, contentType, content);
  const der = encodeSignedData({
    ...rest,
    contentType,
    signerInfos,
    content: isAttached ? whole : undefined,
  });
  await writeMessage(
    run,
    command,
    isAttached ? { der: framed(run, der) } : { der, ...(whole && { content: whole }) },
  );
}

/** The digests of the content that the signers so far have signed. */
const statedDigests = ({ signers }: SignedData): Digested[] =>
  signers.flatMap(signer => {
    const digest = messageDigestOf(signer.digest);
    const stated = signedValue(signer, AttributeOid.messageDigest);
    return digest && stated ? [{ digest, hash: contentOf(stated) }] : [];
  });

/** A new signer vouches for the content, so where that is at hand it must be what the others signed. */
export async function resign(run: MessageRun, command: Command): Promise<void> {
  const { options } = run;
  const message = await readMessage(run, command);
  const element = contentOfType(message, ContentType.signed);
  const data = readSignedData(element);
  const { drafts, ...rest } = await loadSigners(run, command);
  if (drafts.some(({ certificate }) => data.signers.some(({ party }) => isParty(certificate, party))))
    run.warn('The message has a signature by this certificate already, and gets a second.');
  const file = options.has('content') ? run.file(options.get('content'), 'The content') : undefined;
  const isExact = command === 'smime' || options.has('binary');
  const isMail = outputForm(run) === 'mail' && !data.content && !options.has('nodetach');
  const fromFile =
    file && (isExact ? file.pieces() : canonicalText(file.pieces(), data.contentType === TRIMMED_TEXT));
  const held = data.content ?? (message.content && (await signedPartOf(run, command, message.content)));
  const pieces = fromFile ?? (held && [held]);
  const stated = statedDigests(data);
  const digests = [...drafts.map(contentDigestOf), ...stated.map(({ digest }) => digest)];
  const content: Content = pieces
    ? await digestAll(pieces, digests, isMail || drafts.some(needsWhole))
    : { hashes: stated };
  if (
    !stated.every(one =>
      content.hashes.every(({ digest, hash }) => digest !== one.digest || sameBytes(hash, one.hash)),
    )
  )
    throw new Refusal(
      'The content is not what the signers so far have signed, so no signature was added. Check it with -verify.',
    );
  const signerInfos = await signAll(drafts, data.contentType, content);
  const der = withLengths(addSigners(element, { ...rest, signerInfos }));
  await writeMessage(run, command, { der, ...(isMail && content.whole && { content: content.whole }) });
}

// Reads the message that an action is given, in any of its three forms.
import { attempt, Refusal } from '../../base/problem';
import { readEnvelope } from '../../containers/cms';
import { itemText } from '../../containers/items/print';
import { type Mail, readMail } from '../../containers/messages/smime';
import { canonicalText } from '../../containers/messages/text';
import type { ObjectFile } from '../../containers/object-file';
import { type ContentInfo, ContentType, readBundle, readContentInfo } from '../../containers/pkcs7';
import { type Element, encodingOf, readElement } from '../../der/cursor';
import { displayOids } from '../../der/display-oids';
import { standardOids } from '../../der/oids';
import { Tag } from '../../der/tags';
import { gather } from './files';
import type { Command, MessageRun } from './options';

/** Longer values are the content, and signatures. */
const LONGEST_CHECKED = 4096;

export interface Received extends Mail {
  readonly file: ObjectFile;
  readonly info: ContentInfo;
}

/** OpenSSL refuses a message that is malformed anywhere, even where no signature or tag reaches. */
function requireWellFormed(root: Element, { type, content }: ContentInfo, command: Command): void {
  // The table has OpenSSL 3.0's tags for these attributes, which are not the RFC's.
  if (type === ContentType.authEnveloped && content && readEnvelope(content).attributes) return;
  const check = (name: string) => attempt(() => itemText(name, root, standardOids(), LONGEST_CHECKED));
  const fault = check('CMS_ContentInfo');
  if (fault instanceof Refusal && (command === 'cms' || check('PKCS7') instanceof Refusal)) throw fault;
}

/** Also does -certsout. */
export async function readMessage(run: MessageRun, command: Command): Promise<Received> {
  const { options } = run;
  const file = run.file(options.get('in'), 'The message');
  const bytes = await file.bytes();
  const mail =
    (await file.using(() => readMail(bytes))) ?? (await file.first('pkcs7', ({ der }) => ({ der })));
  const message = await file.using(() => {
    const root = readElement(mail.der);
    const info = readContentInfo(root);
    requireWellFormed(root, info, command);
    return { ...mail, der: encodingOf(root), file, info };
  });
  if (options.has('certsout')) {
    const out = await run.output(options.get('certsout'));
    out.write('');
    for (const der of readBundle(message.der).certificates)
      if (der[0] === Tag.sequence) out.writeObject('CERTIFICATE', der, false);
  }
  return message;
}

/** What is inside a message that must be of the `wanted` type. */
export function contentOfType({ info: { type, content }, file }: Received, wanted: string): Element {
  if (type === wanted && content) return content;
  const { message } = file.refusal(
    `is ${displayOids().long(type)}, and not ${displayOids().long(wanted)}. "pkiw inspect FILE" shows what it holds.`,
  );
  throw new Refusal(message);
}

/** The first part of signed mail, as the signature covers it. Only "cms -binary" leaves its line ends alone. */
export async function signedPartOf(
  { options }: MessageRun,
  command: Command,
  content: Uint8Array,
): Promise<Uint8Array> {
  if (command === 'smime' || !options.has('binary')) return gather(canonicalText([content]));
  return options.has('crlfeol') && content.at(-1) === 0x0d ? content.subarray(0, -1) : content;
}

// The content that an action takes, as text or as bytes, and what it writes.
import { fromHex, fromLatin1, indexOfBytes, toHex } from '../../base/bytes';
import { byChance } from '../../base/host';
import { Refusal } from '../../base/problem';
import { encodeText } from '../../base/text';
import { digestAll } from '../../checks/signed-message';
import { withoutLengths } from '../../containers/messages/framing';
import { type Mail, plainTextOf, TEXT_HEADER, writeMail } from '../../containers/messages/smime';
import { canonicalText } from '../../containers/messages/text';
import type { ObjectFile } from '../../containers/object-file';
import { type Pieces, sha256 } from '../../crypto/digests';
import type { Random } from '../../crypto/keys/key';
import type { Command, MessageRun } from './options';

/** RFC 5485 4 */
export const TRIMMED_TEXT = '1.2.840.113549.1.9.16.1.27';

/** An option that is wrong, for which OpenSSL exits with 1. */
export const misuse = (message: string) => Object.assign(new Refusal(message), { exitStatus: 1 });

/** The value is not repeated, as it may be a key. */
export function hexOption(
  { options }: MessageRun,
  name: 'secretkey' | 'secretkeyid' | 'digest',
): Uint8Array | undefined {
  const text = options.get(name)?.text;
  const bytes = text === undefined ? undefined : fromHex(text);
  if (text !== undefined && !bytes) throw misuse(`-${name} takes pairs of hex digits. Give those.`);
  return bytes;
}

export async function gather(pieces: Pieces): Promise<Uint8Array> {
  return (await digestAll(pieces, [], true)).whole ?? new Uint8Array();
}

/** OpenSSL would drop all from a NUL to the end of its line, or of the file, and say nothing. */
async function* onlyText(file: ObjectFile, pieces: Pieces): AsyncGenerator<Uint8Array> {
  for await (const piece of pieces) {
    if (indexOfBytes(piece, 0) >= 0)
      throw file.refusal('is not text, and would be damaged as that. Add -binary.');
    yield piece;
  }
}

async function* prepared(run: MessageRun, file: ObjectFile, pieces: Pieces): AsyncGenerator<Uint8Array> {
  const { options } = run;
  if (options.has('binary')) {
    run.unused(['text'], 'with -binary');
    yield* pieces;
    return;
  }
  if (options.has('text')) yield fromLatin1(TEXT_HEADER);
  yield* canonicalText(onlyText(file, pieces), options.has('asciicrlf'));
}

const contentFile = (run: MessageRun) => run.file(run.options.get('in'), 'The content');

/** What is to be signed, of any length. */
export function contentPieces(run: MessageRun): Pieces {
  const file = contentFile(run);
  run.protect([{ path: file.path, what: 'is the file that the signature is for' }]);
  return prepared(run, file, file.pieces());
}

/** What is to go inside a message. A file past the limit is refused without being read. */
export async function wholeContent(run: MessageRun): Promise<Uint8Array> {
  const file = contentFile(run);
  const bytes = await file.bytes();
  return run.options.has('binary') && !run.options.has('text') ? bytes : gather(prepared(run, file, [bytes]));
}

/** A later command may sign the message, so a form's commit must get what its preview had. */
export function randomFor({ host, options }: MessageRun, content: Uint8Array): Random {
  if (!host.steady) return host.random;
  const what = [options.given, toHex(sha256.hash(content))];
  let calls = 0;
  return length => new Uint8Array(byChance(host, [...what, calls++, length], () => host.random(length)));
}

export function outputForm({ options }: MessageRun): 'mail' | 'pem' | 'der' {
  const form = options.get('outform')?.text ?? (options.has('pk7out') ? 'PEM' : 'SMIME');
  return /^d/i.test(form) ? 'der' : /^p/i.test(form) ? 'pem' : 'mail';
}

export const isStreamed = ({ options }: MessageRun) => options.last('stream', 'noindef') === 'stream';

export const framed = (run: MessageRun, der: Uint8Array) => (isStreamed(run) ? withoutLengths(der) : der);

/** Only mail has a place for `content`. */
export async function writeMessage(run: MessageRun, command: Command, mail: Mail): Promise<void> {
  const { options } = run;
  const out = await run.output(options.get('out'));
  const form = outputForm(run);
  if (form !== 'mail') {
    run.unused(['to', 'from', 'subject', 'crlfeol'], 'outside mail');
    out.writeObject(command === 'cms' ? 'CMS' : 'PKCS7', mail.der, form === 'der');
    return;
  }
  const lineEnd = options.has('crlfeol') ? '\r\n' : '\n';
  for (const [name, header] of [
    ['to', 'To'],
    ['from', 'From'],
    ['subject', 'Subject'],
  ] as const) {
    const value = options.get(name);
    if (value) out.write(encodeText(`${header}: ${value.text}${lineEnd}`));
  }
  for (const part of writeMail(mail, { lineEnd, isOld: command === 'smime' }, randomFor(run, mail.der)))
    out.write(part);
}

/** What -text leaves of content. Undefined when it is not plain text. */
export const withoutHeaders = ({ options }: MessageRun, content: Uint8Array) =>
  options.has('text') ? plainTextOf(content) : content;

export async function writeContent(run: MessageRun, content: Uint8Array): Promise<void> {
  const wanted = withoutHeaders(run, content);
  if (!wanted) throw new Refusal('The content has no text/plain header. Remove -text.');
  (await run.output(run.options.get('out'))).write(wanted);
}

/** OpenSSL's line for it, and then why. Nothing is written. */
export function fail(run: MessageRun, ...lines: readonly string[]): void {
  run.ok = false;
  run.report(lines.map(line => `${line}\n`).join(''));
}

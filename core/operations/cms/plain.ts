// The actions that need no key.
import { sameBytes } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { parseDigest } from '../../ca/values';
import { messageDigestOf } from '../../containers/cms';
import { itemText } from '../../containers/items/print';
import { withLengths } from '../../containers/messages/framing';
import { contentInfo, ContentType, dataContentInfo, octetsOf, readContentInfo } from '../../containers/pkcs7';
import { readAlgorithm } from '../../crypto/algorithm';
import { sha1 } from '../../crypto/digests';
import { readElement, readSequence } from '../../der/cursor';
import { Tag } from '../../der/tags';
import * as der from '../../der/write';
import { ambientOids } from '../shared/configs';
import { fail, framed, wholeContent, writeContent, writeMessage } from './files';
import type { Command, MessageRun } from './options';
import { contentOfType, readMessage } from './received';

export async function convert(run: MessageRun, command: Command): Promise<void> {
  const { options } = run;
  const message = await readMessage(run, command);
  const bytes = withLengths(message.der);
  if (options.has('print')) {
    const oids = await ambientOids(run);
    const text = await message.file.using(() => itemText('CMS_ContentInfo', readElement(bytes), oids));
    (await run.output(options.get('out'))).write(text);
  } else if (!options.has('noout')) await writeMessage(run, command, { der: bytes });
}

export async function wrap(run: MessageRun, command: Command): Promise<void> {
  await writeMessage(run, command, { der: framed(run, dataContentInfo(await wholeContent(run))) });
}

export async function unwrap(run: MessageRun, command: Command): Promise<void> {
  await writeContent(run, octetsOf(contentOfType(await readMessage(run, command), ContentType.data)));
}

/** RFC 5652 7 */
export async function wrapWithDigest(run: MessageRun, command: Command): Promise<void> {
  const word = run.options.get('md');
  const digest = word ? parseDigest(word) : sha1;
  const content = await wholeContent(run);
  const data = der.sequence(
    der.integer(0),
    der.sequence(der.oid(digest.oid)),
    dataContentInfo(content),
    der.octetString(digest.hash(content)),
  );
  await writeMessage(run, command, { der: framed(run, contentInfo(ContentType.digested, data)) });
}

export async function unwrapWithDigest(run: MessageRun, command: Command): Promise<void> {
  const element = contentOfType(await readMessage(run, command), ContentType.digested);
  const { digest, content, stated } = readSequence(element, 'the digested data', cursor => {
    cursor.next(Tag.integer, 'the version');
    const algorithm = readAlgorithm(cursor.any('the digest'));
    const inner = readContentInfo(cursor.any('the content')).content;
    return {
      digest: messageDigestOf(algorithm),
      content: inner && octetsOf(inner),
      stated: octetsOf(cursor.any('the hash')),
    };
  });
  if (!digest || !content)
    throw new Refusal('Its digest is not supported, or its content is detached. Use OpenSSL for it.');
  if (!sameBytes(digest.hash(content), stated)) {
    fail(run, 'Verification failure', 'The content does not have the digest that is stated.');
    return;
  }
  await writeContent(run, content);
  run.report('Verification successful\n');
}

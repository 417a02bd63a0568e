// A message as mail (RFC 8551 3), laid out as OpenSSL does it.
import { fromLatin1, toHex, toLatin1 } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { decodeUtf16 } from '../../base/text';
import { quote } from '../../base/wording';
import type { Random } from '../../crypto/keys/key';
import { readElement } from '../../der/cursor';
import { pemBytes } from '../../der/pem';
import { messageDigestOf, readSignedData } from '../cms';
import { decodedBody, partsOf, readEntity } from '../formats/mime';
import { ContentType, readContentInfo } from '../pkcs7';

export interface Mail {
  readonly der: Uint8Array;
  /** What a detached signature covers, as it was saved, up to the LF before the boundary. */
  readonly content?: Uint8Array;
}

/** Whether it starts with a mail's headers, with only a CR after each. */
function hasBareCrs(text: string): boolean {
  const headers = text.slice(0, text.indexOf('\r\r') + 1);
  return !headers.includes('\n') && Boolean(readEntity(`${headers.replaceAll('\r', '\n')}\n`)?.type);
}

/** Undefined for what is no mail. The mail as a whole must be the message: a signed part vouches for nothing beside it. */
export function readMail(bytes: Uint8Array): Mail | undefined {
  if (bytes[0] === 0x30) return undefined;
  const text = (decodeUtf16(bytes) ?? toLatin1(bytes)).replace(/^\xef\xbb\xbf/, '');
  if (hasBareCrs(text))
    throw new Refusal(
      'It is mail whose lines end in a bare CR, which S/MIME does not allow. Save it with CRLF or LF line ends.',
    );
  const entity = readEntity(text);
  if (!entity?.type) return undefined;
  if (/^application\/(x-)?pkcs7-(mime|signature)/i.test(entity.type)) return { der: decodedBody(entity) };
  if (!/^multipart\/signed/i.test(entity.type))
    throw new Refusal(
      `It is mail of the type ${quote(entity.type.replace(/;.*/, ''))}, which is neither signed nor encrypted as a whole. Give the S/MIME part by itself.`,
    );
  const [content, second, ...others] = partsOf(entity);
  const signature = second && readEntity(second.text);
  if (
    !content ||
    !signature ||
    !/^application\/(x-)?pkcs7-signature/i.test(signature.type) ||
    others.length !== 1 ||
    !others[0]?.isPastEnd
  )
    throw new Refusal(
      'Signed mail has two parts, the content and a PKCS#7 signature, and then a closing boundary. This has not. Get a new copy of it.',
    );
  return { der: decodedBody(signature), content: fromLatin1(content.text + (content.endsInCr ? '\r' : '')) };
}

interface MailStyle {
  readonly lineEnd: '\n' | '\r\n';
  /** The types have "x-" before them, as before RFC 2311. */
  readonly isOld: boolean;
}

const SMIME_TYPES: Readonly<Record<string, string>> = {
  [ContentType.signed]: 'signed-data',
  [ContentType.enveloped]: 'enveloped-data',
  [ContentType.authEnveloped]: 'authEnveloped-data',
};

function base64Lines(der: Uint8Array): Uint8Array {
  const pem = pemBytes('', der);
  return pem.subarray(pem.indexOf(0x0a) + 1, pem.lastIndexOf(0x0a, pem.length - 2) + 1);
}

/** With `content`, it is multipart/signed. It comes in parts, so that long content is not copied. */
export function writeMail(
  { der, content }: Mail,
  { lineEnd, isOld }: MailStyle,
  random: Random,
): Uint8Array[] {
  const lines = (...texts: string[]) => fromLatin1(texts.map(text => text + lineEnd).join(''));
  const family = `application/${isOld ? 'x-' : ''}pkcs7`;
  const info = readContentInfo(readElement(der));
  if (!content || !info.content) {
    const kind = SMIME_TYPES[info.type];
    const head = lines(
      'MIME-Version: 1.0',
      'Content-Disposition: attachment; filename="smime.p7m"',
      `Content-Type: ${family}-mime;${kind ? ` smime-type=${kind};` : ''} name="smime.p7m"`,
      'Content-Transfer-Encoding: base64',
      '',
    );
    return [head, base64Lines(der), lines('')];
  }
  const digests = readSignedData(info.content).digests.map(digest => {
    const name = messageDigestOf(digest)?.name ?? '';
    return /^(md5|sha(1|\d{3}))$/.test(name) ? name.replace(/\d{3}/, '-$&') : 'unknown';
  });
  const boundary = `----${toHex(random(16))}`;
  return [
    lines(
      'MIME-Version: 1.0',
      `Content-Type: multipart/signed; protocol="${family}-signature"; micalg="${[...new Set(digests)].join(',')}"; boundary="${boundary}"`,
      '',
      'This is an S/MIME signed message',
      '',
      `--${boundary}`,
    ),
    content,
    lines(
      '',
      `--${boundary}`,
      `Content-Type: ${family}-signature; name="smime.p7s"`,
      'Content-Transfer-Encoding: base64',
      'Content-Disposition: attachment; filename="smime.p7s"',
      '',
    ),
    base64Lines(der),
    lines('', `--${boundary}--`, ''),
  ];
}

export const TEXT_HEADER = 'Content-Type: text/plain\r\n\r\n';

/** What follows the headers of a text/plain part. Undefined for anything else. */
export function plainTextOf(content: Uint8Array): Uint8Array | undefined {
  const entity = readEntity(toLatin1(content));
  return entity && /^text\/plain\s*(;|$)/i.test(entity.type)
    ? content.subarray(content.length - entity.body.length)
    : undefined;
}

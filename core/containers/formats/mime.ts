import { fromLatin1, toLatin1 } from '../../base/bytes';
import { decodeUtf16 } from '../../base/text';
import { kindOfDer } from '../../der/kinds';
import { readPiece } from '../../der/lenient';
import { decodeBase64 } from '../../der/pem';
import type { Format } from './format';

interface MimeObject {
  readonly der: Uint8Array;
  /** What a detached signature covers, as it was saved. */
  readonly content?: Uint8Array;
}

const DEEPEST = 8;

/** S/MIME. Mail keeps its own editor, so it has no suffix here. */
export const mime: Format = {
  suffixes: {},
  read({ bytes, text }) {
    if (!/^Content-Type:/im.test(text().slice(0, 65536))) return undefined;
    const parts = readMime((decodeUtf16(bytes) ?? toLatin1(bytes)).replace(/^\xef\xbb\xbf/, ''));
    const items = parts.map(part => ({ ...part, kind: kindOfDer(readPiece(part.der)) }));
    return items.length > 0 ? { items } : undefined;
  },
};

interface Entity {
  readonly headers: string;
  /** The value of Content-Type, with its parameters. */
  readonly type: string;
  readonly body: string;
}

/** Each character of `text` is one byte. */
export function readEntity(text: string): Entity | undefined {
  const gap = /^(From |[\w-]+:)/.test(text) && /\r?\n\r?\n/.exec(text);
  if (!gap) return undefined;
  const headers = text.slice(0, gap.index).replace(/\r?\n[ \t]/g, ' ');
  const type = /^Content-Type:[ \t]*(.*)/im.exec(headers)?.[1] ?? '';
  return { headers, type, body: text.slice(gap.index + gap[0].length) };
}

export const decodedBody = ({ headers, body }: Entity) =>
  /^Content-Transfer-Encoding:[ \t]*binary/im.test(headers) ? fromLatin1(body) : decodeBase64(body).bytes;

/** What follows each boundary. The line end before a boundary belongs to that (RFC 2046 5.1.1). */
export function partsOf({ type, body }: Entity): { text: string; endsInCr: boolean; isPastEnd: boolean }[] {
  const [, quoted, bare] = /^multipart\/.*?\bboundary=(?:"([^"]+)"|([^\s;]+))/i.exec(type) ?? [];
  const boundary = quoted ?? bare;
  if (boundary === undefined) return [];
  return `\n${body}`
    .split(`\n--${boundary}`)
    .slice(1)
    .map(part => ({
      text: part.replace(/^[^\n]*\n|\r$/g, ''),
      endsInCr: part.endsWith('\r'),
      isPastEnd: part.startsWith('--'),
    }));
}

/** The PKCS#7 and PKCS#10 parts of a mail (RFC 8551 3). */
function readMime(text: string, depth = 0): MimeObject[] {
  const entity = depth > DEEPEST ? undefined : readEntity(text);
  if (!entity) return [];
  const { type } = entity;
  if (/^application\/(x-)?pkcs(7|10)/i.test(type)) return [{ der: decodedBody(entity) }];
  const all = partsOf(entity);
  const parts = all.map(part => part.text);
  const objects = parts.flatMap(part => readMime(part, depth + 1));
  const [content = '', signature = ''] = parts;
  if (!/^multipart\/signed/i.test(type) || !/^Content-Type:[ \t]*application\/(x-)?pkcs7/im.test(signature))
    return objects;
  // A reader would take a third part for signed too, and so what an outer part puts around this one.
  if (depth > 0 || all.slice(2).some(({ isPastEnd }) => !isPastEnd)) return objects;
  return objects.map((object, index) =>
    index === objects.length - 1 ? { ...object, content: fromLatin1(content) } : object,
  );
}

import { toBase64 } from '../base/bytes';
import type { Span } from '../base/location';
import { quote } from '../base/wording';

export interface PemBlock extends Span {
  readonly label: string;
  /** RFC 1421 headers, which keys encrypted the old way carry. */
  readonly headers: ReadonlyMap<string, string>;
  /** As far as they can be decoded. */
  readonly bytes: Uint8Array;
  /** Why the block cannot be trusted to be whole, as a sentence. */
  readonly fault?: string;
}

// Word processors turn runs of hyphens into dashes, and cutting and pasting loses some.
const MARKER = /(BEGIN|END) ([A-Z0-9][A-Z0-9 #.]{0,60}?) ?[-–—]{2,5}/g;
const DASHES_BEFORE = /[-–—]{2,5} ?$/;
const HEADER = /^[ \t]*([A-Za-z][\w-]{0,40}):(.*)$/gm;
const STRAY = /[^A-Za-z0-9+/=\s]/u;
const EARLY_PADDING = /=(?=\s*[^=\s])/g;
const CHUNK = 1 << 15;

/** RFC 7468's lax form: any text around the blocks, and any white space inside them. */
export function readPemBlocks(text: string): PemBlock[] {
  const boundaries = [...text.matchAll(MARKER)].flatMap(({ 0: marker, 1: side, 2: label = '', index }) => {
    const dashes = DASHES_BEFORE.exec(text.slice(Math.max(0, index - 6), index));
    return dashes ? [{ side, label, start: index - dashes[0].length, end: index + marker.length }] : [];
  });
  return boundaries.flatMap(({ side, label, start, end: bodyStart }, index): PemBlock[] => {
    if (side !== 'BEGIN') return [];
    const next = boundaries[index + 1];
    const closed = next?.side === 'END';
    const written = text.slice(bodyStart, next?.start);
    const headers = new Map<string, string>();
    const plain = decodeBase64(written);
    const body = !plain.fault
      ? written
      : unquoted(written, text.slice(Math.max(0, start - 80), start)).replace(
          HEADER,
          (_, name: string, value: string) => {
            headers.set(name, value.trim());
            return '';
          },
        );
    const { bytes, fault: damage } = plain.fault ? decodeBase64(body) : plain;
    const fault = closed ? damage : `It has no "-----END ${label}-----" line, so it may be cut short.`;
    return [
      {
        label,
        headers,
        bytes,
        start,
        end: closed ? next.end : (next?.start ?? text.length),
        ...(fault && { fault }),
      },
    ];
  });
}

/** Takes away what JSON, XML, source code, comments and quoted mail put into a block. `before` is what leads up to it. */
function unquoted(body: string, before: string): string {
  const margin = /(?:^|[\r\n])[ \t]*((?:[>#*;|]|\/\/)[ >#*;|/]*)$/.exec(before)?.[1]?.trim();
  const lines = body
    .replace(/["'`][\s+,.&_\\]*[bru]?["'`]/g, '\n')
    .replace(/\\+[rnt]|\\(?=\r?\n)|&#(?:1[03]|x0?[AD]);|<br ?\/?>/gi, '\n')
    .replace(/\\+\//g, '/')
    .replace(/\\u00(2B|2F|3D)|&#x(2B|2F|3D);/gi, (_, json?: string, xml?: string) =>
      String.fromCharCode(parseInt(json ?? xml ?? '', 16)),
    );
  return margin
    ? lines.replace(/^.*/gm, line =>
        line.trimStart().startsWith(margin) ? line.trimStart().slice(margin.length) : line,
      )
    : lines;
}

/** Up to the first character that does not belong. It goes by chunks, so that a large text is not copied whole. */
export function decodeBase64(text: string): { bytes: Uint8Array; fault: string | undefined } {
  EARLY_PADDING.lastIndex = text.includes('=') ? text.indexOf('=') : text.length;
  const stray = STRAY.exec(text) ?? EARLY_PADDING.exec(text);
  const end = stray?.index ?? text.length;
  const bytes = Buffer.alloc(Math.ceil((end * 3) / 4));
  let [size, spare] = [0, ''];
  for (let start = 0; start < end; start += CHUNK) {
    const digits = spare + text.slice(start, Math.min(end, start + CHUNK)).replace(/[\s=]+/g, '');
    const whole = start + CHUNK < end ? digits.length - (digits.length % 4) : digits.length;
    size += bytes.write(digits.slice(0, whole), size, 'base64');
    spare = digits.slice(whole);
  }
  const fault = stray
    ? `Its base64 holds a stray ${quote(stray[0])}.`
    : size === 0
      ? 'Its PEM block is empty.'
      : undefined;
  return { bytes: bytes.subarray(0, size), fault };
}

export function writePem(label: string, der: Uint8Array, headers = ''): string {
  return `-----BEGIN ${label}-----\n${headers}${toBase64(der).replace(/.{1,64}/g, '$&\n')}-----END ${label}-----\n`;
}

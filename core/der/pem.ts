import { fromBase64, toBase64 } from '../base/bytes';
import type { Span } from '../base/location';
import { quote } from '../base/wording';

export interface PemBlock extends Span {
  readonly label: string;
  /** RFC 1421 headers, which keys encrypted the old way carry. */
  readonly headers: ReadonlyMap<string, string>;
  readonly bytes: Uint8Array;
  /** Why the block cannot be read, as a sentence. */
  readonly fault?: string;
}

// Word processors turn runs of hyphens into dashes, and cutting and pasting loses some.
const BOUNDARY = /[-–—]{2,5} ?(BEGIN|END) ([A-Z0-9][A-Z0-9 #.]{0,60}?) ?[-–—]{2,5}/g;
const HEADER = /^[ \t]*([A-Za-z][\w-]{0,40}):(.*)$/gm;

/** RFC 7468's lax form: any text around the blocks, and any white space inside them. */
export function readPemBlocks(text: string): PemBlock[] {
  const boundaries = [...text.matchAll(BOUNDARY)];
  return boundaries.flatMap((begin, index): PemBlock[] => {
    const [marker, side, label = ''] = begin;
    if (side !== 'BEGIN') return [];
    const next = boundaries[index + 1];
    const body = text.slice(begin.index + marker.length, next?.index);
    const closed = next?.[1] === 'END';
    const end = closed ? next.index + next[0].length : (next?.index ?? text.length);
    const headers = new Map(
      Array.from(body.matchAll(HEADER), ([, name = '', value = '']) => [name, value.trim()]),
    );
    // A block copied out of JSON keeps its line ends as "\n".
    const digits = body.replace(HEADER, '').replace(/\s+|\\[rn]/g, '');
    const fault = closed
      ? base64Fault(digits)
      : `It has no "-----END ${label}-----" line, so it may be cut short.`;
    const bytes = fault ? new Uint8Array() : fromBase64(digits);
    return [{ label, headers, bytes, start: begin.index, end, ...(fault && { fault }) }];
  });
}

function base64Fault(digits: string): string | undefined {
  if (digits === '') return 'Its PEM block is empty.';
  const stray = /[^A-Za-z0-9+/]/u.exec(digits.replace(/={1,2}$/, ''));
  return stray ? `Its base64 holds a stray ${quote(stray[0])}.` : undefined;
}

export function writePem(label: string, der: Uint8Array, headers = ''): string {
  return `-----BEGIN ${label}-----\n${headers}${toBase64(der).replace(/.{1,64}/g, '$&\n')}-----END ${label}-----\n`;
}

import { allocate, concat, quickView, toBase64, toLatin1, utf8Length, writeText } from '../base/bytes';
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
const MARKER = /(BEGIN|END)[ \xa0]([A-Z0-9][A-Z0-9 \xa0#.]{0,60}?) ?[-–—]{2,5}/g;
const LONGEST_MARKER = 80;
const DASHES_BEFORE = /[-–—]{2,5} ?$/;
// The two that matter are found even when the line ends have become spaces.
const HEADER = /(Proc-Type|DEK-Info): *([\w-]+,\w+)|^[ \t]*(?!Proc-Type|DEK-Info)[A-Za-z][\w-]{0,40}:.*$/gm;
const OPENING_QUOTE = /["'`]$/;
/** From the end of one string literal to the start of the next: operators, a comment, a call such as `append(`, a prefix such as `L`. */
const BETWEEN_LITERALS =
  /["'`][\s+,.&_\\);]*(?:(?:\/\/[^\r\n"'`]{0,80}[\r\n]|\/\*[^*]{0,80}\*\/)[\s+,.&_\\]*)?(?:[a-zA-Z][\w.]{0,40}(?:\(| ?[+.]= ?)|[bruL@]|u8)?["'`]/g;
const STRAY = /[^A-Za-z0-9+/=\s]/u;
const EARLY_PADDING = /=(?=\s*[^=\s])/g;
const CHUNK = 1 << 15;
const NO_HEADERS: ReadonlyMap<string, string> = new Map();

const LONE_BLOCK =
  /^-----BEGIN (CERTIFICATE(?: REQUEST)?)-----\r?\n([A-Za-z\d+/]{4}[A-Za-z\d+/\r\n]*)={0,2}\r?\n-----END \1-----(?=\r?\n$|$)/;

/** Undefined unless the text is one certificate or request, just as programs write it. */
export function readLoneBlock(text: string): PemBlock | undefined {
  const match = LONE_BLOCK.exec(text);
  if (!match) return undefined;
  const { 0: whole, 1: label = '', 2: digits = '' } = match;
  const bytes = quickView(new Uint8Array(Math.ceil((digits.length * 3) / 4)));
  const size = writeText(bytes, 0, digits, 'base64');
  return { label, headers: new Map(), bytes: bytes.subarray(0, size), start: 0, end: whole.length };
}

/** RFC 7468's lax form: any text around the blocks, and any white space inside them. */
export function readPemBlocks(text: string): PemBlock[] {
  const boundaries = markersIn(text).flatMap(({ 0: marker, 1: side, 2: label = '', index }) => {
    const dashes = DASHES_BEFORE.exec(text.slice(Math.max(0, index - 6), index));
    return dashes
      ? [
          {
            side,
            label: label.replaceAll('\xa0', ' '),
            start: index - dashes[0].length,
            end: index + marker.length,
          },
        ]
      : [];
  });
  return boundaries.flatMap(({ side, label, start, end: bodyStart }, index): PemBlock[] => {
    if (side !== 'BEGIN') return [];
    const next = boundaries[index + 1];
    const closed = next?.side === 'END';
    const {
      bytes,
      headers,
      fault: damage,
    } = readBody(text.slice(bodyStart, next?.start), marginAt(text, start));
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

/** A marker ends in dashes and base64 has none, so the search leaps to just before the next. */
function markersIn(text: string): RegExpExecArray[] {
  const hasOtherDashes = text.includes('–') || text.includes('—');
  const markers: RegExpExecArray[] = [];
  for (let from = 0; ; from = MARKER.lastIndex) {
    const dash = hasOtherDashes ? from : text.indexOf('-', from);
    MARKER.lastIndex = Math.max(from, dash - LONGEST_MARKER);
    const marker = dash >= 0 && MARKER.exec(text);
    if (!marker) return markers;
    markers.push(marker);
  }
}

function readBody(written: string, margin: string) {
  const first = decodeBody(withoutMargin(written, margin));
  // A quote that opens each line is no margin: it pairs with the one that closed the line before.
  const second =
    first.fault &&
    OPENING_QUOTE.test(margin) &&
    decodeBody(withoutMargin(written, margin.replace(OPENING_QUOTE, '')));
  return second && second.bytes.length > first.bytes.length ? second : first;
}

function decodeBody(written: string) {
  const plain = decodeBase64(written);
  if (!plain.fault) return { bytes: plain.bytes, fault: undefined, headers: NO_HEADERS };
  const headers = new Map<string, string>();
  const body = unquoted(written).replace(HEADER, (_, name?: string, value?: string) => {
    if (name && value) headers.set(name, value);
    return '';
  });
  return { ...decodeBase64(body), headers };
}

/** What stands before `offset` on its line, if that is short. */
export function marginAt(text: string, offset: number): string {
  return (
    /(?<=^|[\r\n])[^\r\n]{0,79}$/
      .exec(text.slice(Math.max(0, offset - 80), offset))?.[0]
      .replace(/.*-----/, '') ?? ''
  );
}

/** Comments, quoted mail, diffs, logs and listings put the same before each line, numbers aside. The END line shows whether they did. */
function withoutMargin(body: string, margin: string): string {
  const shape = margin
    .trim()
    .split(/(\d+|\s+)/)
    .map((part, place) =>
      place % 2 === 0 ? part.replace(/\W/g, '\\$&') : /\d/.test(part) ? '\\d{1,20}' : '[ \\t]{1,20}',
    )
    .join('');
  const isRepeated =
    shape !== '' && new RegExp(`[\\r\\n][ \\t]*${shape}[ \\t]*["'\`]?$`).test(body.slice(-200));
  return isRepeated ? body.replace(new RegExp(`^[ \\t]*${shape}`, 'gm'), '') : body;
}

/** Takes away what JSON, XML and source code put into a block. */
function unquoted(body: string): string {
  return body
    .replace(BETWEEN_LITERALS, '\n')
    .replace(/\\+[rnt]|\\(?=\r?\n)|&#(?:1[03]|x0?[AD]);|<br ?\/?>/gi, '\n')
    .replace(/\\+\//g, '/')
    .replace(/\\u00(2B|2F|3D)|&#x(2B|2F|3D);/gi, (_, json?: string, xml?: string) =>
      String.fromCharCode(parseInt(json ?? xml ?? '', 16)),
    );
}

/** Up to the first character that does not belong. It goes by chunks, so that a large text is not copied whole. */
export function decodeBase64(all: string): { bytes: Uint8Array; fault: string | undefined } {
  const bytes = quickView(new Uint8Array(Math.ceil((all.length * 3) / 4)));
  const plain = decodePlainLines(all, bytes);
  const text = all.slice(plain.read);
  EARLY_PADDING.lastIndex = text.includes('=') ? text.indexOf('=') : text.length;
  const stray = STRAY.exec(text) ?? EARLY_PADDING.exec(text);
  const end = stray?.index ?? text.length;
  let size = plain.size;
  let spare = '';
  for (let start = 0; start < end; start += CHUNK) {
    const digits = spare + text.slice(start, Math.min(end, start + CHUNK)).replace(/[\s=]+/g, '');
    const whole = start + CHUNK < end ? digits.length - (digits.length % 4) : digits.length;
    size += writeText(bytes, size, digits.slice(0, whole), 'base64');
    spare = digits.slice(whole);
  }
  const fault = stray
    ? `Its base64 holds a stray ${quote(stray[0])}.`
    : size === 0
      ? 'Its PEM block is empty.'
      : undefined;
  return { bytes: bytes.subarray(0, size), fault };
}

/**
 * The start of a long text, as far as it is nothing but digits and line ends. The decoder passes over any other ASCII
 * but "-" and "_", so a chunk that gives as many bytes as its length promises is clean, and need not be searched.
 */
function decodePlainLines(text: string, bytes: Uint8Array): { read: number; size: number } {
  let read = 0;
  let size = 0;
  for (let end = text.indexOf('\n', CHUNK); end >= 0; end = text.indexOf('\n', end + CHUNK)) {
    const chunk = text.slice(read, end);
    if (chunk.includes('-') || chunk.includes('_') || utf8Length(chunk) > chunk.length) break;
    const promised = ((chunk.length - timesIn(chunk, '\n') - timesIn(chunk, '\r')) / 4) * 3;
    if (writeText(bytes, size, chunk, 'base64') !== promised) break;
    read = end;
    size += promised;
  }
  return { read, size };
}

/** It looks first one line's width on. So it may count too few, which only makes a chunk seem unclean. */
function timesIn(text: string, character: string): number {
  const code = character.charCodeAt(0);
  let times = 0;
  for (let at = text.indexOf(character), width = 1; at >= 0; times++) {
    if (at + width >= text.length || text.charCodeAt(at + width) !== code)
      width = text.indexOf(character, at + 1) - at;
    at += width;
  }
  return times;
}

/** The same bytes, cut into pieces of `size` and a last one. Only a piece that spans parts is a copy. */
function* piecesOf(parts: readonly Uint8Array[], size: number): Iterable<Uint8Array> {
  let begun: Uint8Array = new Uint8Array();
  for (const part of parts) {
    for (let at = 0; at < part.length;) {
      const more = part.subarray(at, (at += size - begun.length));
      begun = begun.length > 0 ? concat([begun, more]) : more;
      if (begun.length < size) break;
      yield begun;
      begun = new Uint8Array();
    }
  }
  if (begun.length > 0) yield begun;
}

/** Writes base64 in lines from `start` on, and gives their end. */
function writeLines(bytes: Uint8Array, start: number, digits: string): number {
  // The digits go in unbroken at the far end, and each line is then moved up to its place.
  const end = start + digits.length + Math.ceil(digits.length / 64);
  let from = end - digits.length;
  writeText(bytes, from, digits, 'latin1');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let to = start; to < end; to++) {
    const lineEnd = Math.min(from + 64, end);
    for (; from < lineEnd; from += 4, to += 4) view.setInt32(to, view.getInt32(from, true), true);
    bytes[to] = 0x0a;
  }
  return end;
}

/** Straight into bytes, as a long CRL would otherwise be copied several times as text. The DER may be in parts. */
export function pemBytes(label: string, der: Uint8Array | Uint8Array[], headers = ''): Uint8Array {
  const parts = Array.isArray(der) ? der : [der];
  const head = `-----BEGIN ${label}-----\n${headers}`;
  const foot = `-----END ${label}-----\n`;
  const digits = 4 * Math.ceil(parts.reduce((sum, { length }) => sum + length, 0) / 3);
  const bytes = allocate(head.length + digits + Math.ceil(digits / 64) + foot.length);
  let size = writeText(bytes, 0, head, 'latin1');
  for (const piece of piecesOf(parts, (CHUNK / 4) * 3)) size = writeLines(bytes, size, toBase64(piece));
  writeText(bytes, size, foot, 'latin1');
  return bytes;
}

export function writePem(label: string, der: Uint8Array, headers = ''): string {
  return toLatin1(pemBytes(label, der, headers));
}

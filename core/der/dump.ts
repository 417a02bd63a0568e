import { numberToHex, toHex, toLatin1 } from '../base/bytes';
import { attempt, Refusal } from '../base/problem';
import { contentOf, type Element, Malformed, readHeader } from './cursor';
import type { OidNames } from './oids';
import { CONSTRUCTED, Tag } from './tags';
import { readInteger, readOid } from './values';

// OpenSSL's two ways of printing raw data: a hex dump, and asn1parse's listing. Each character is one byte.

const MAX_LISTING_DEPTH = 128;
const MAX_DUMP_INDENT = 64;

const TYPE_NAMES = (
  'EOC,BOOLEAN,INTEGER,BIT STRING,OCTET STRING,NULL,OBJECT,OBJECT DESCRIPTOR,EXTERNAL,REAL,ENUMERATED,,UTF8STRING,,,,' +
  'SEQUENCE,SET,NUMERICSTRING,PRINTABLESTRING,T61STRING,VIDEOTEXSTRING,IA5STRING,UTCTIME,GENERALIZEDTIME,' +
  'GRAPHICSTRING,VISIBLESTRING,GENERALSTRING,UNIVERSALSTRING,,BMPSTRING'
).split(',');

const SHOWN_AS_TEXT: readonly number[] = [
  Tag.utf8String,
  Tag.numericString,
  Tag.printableString,
  Tag.t61String,
  Tag.ia5String,
  Tag.utcTime,
  Tag.generalizedTime,
  Tag.visibleString,
];

export function opensslTypeName(tag: number, number: number): string {
  if (tag >= 0x40)
    return `${['appl', 'cont', 'priv'][(tag >> 6) - 1] ?? ''} [ ${String(number)} ]${tag >= 0xc0 ? ' ' : ''}`;
  return TYPE_NAMES[number] || `<ASN1 ${String(number)}>`;
}

export function hexDump(bytes: Uint8Array, depth: number): string {
  const indent = Math.min(depth, MAX_DUMP_INDENT);
  const width = 16 - Math.floor((Math.max(0, indent - 6) + 3) / 4);
  let text = '';
  for (let offset = 0; offset < bytes.length; offset += width) {
    const row = bytes.subarray(offset, offset + width);
    const cells = Array.from(
      row,
      (byte, index) => byte.toString(16).padStart(2, '0') + (index === 7 ? '-' : ' '),
    ).join('');
    text += `${' '.repeat(indent)}${offset.toString(16).padStart(4, '0')} - ${cells.padEnd(width * 3)}  ${toLatin1(row).replace(/[^ -~]/g, '.')}\n`;
  }
  return text;
}

interface ListingStyle {
  readonly indented: boolean;
  /** How many bytes of an opaque value to dump. */
  readonly dump: number;
  readonly oids: OidNames;
}

/** Lists as much as can be read, and gives the fault that ended it. */
export function listAsn1(bytes: Uint8Array, style: ListingStyle): { text: string; fault?: Refusal } {
  const lines: string[] = [];

  /** Goes up to `limit` or just past an end-of-contents mark, and says where that is. */
  function list(start: number, limit: number, depth: number): { end: number; closed: boolean } {
    if (depth > MAX_LISTING_DEPTH) throw new Malformed(start, 'values are nested more than 128 deep');
    let offset = start;
    while (offset < limit) {
      const { tag, number, contentStart, length } = readHeader(bytes, offset, limit);
      const end = contentStart + (length ?? 0);
      if (end > limit) throw new Malformed(offset, 'a value is longer than the data that holds it');
      const size = length === undefined ? 'inf ' : String(length).padStart(4);
      const place = `${String(offset).padStart(5)}:d=${String(depth).padEnd(2)} hl=${String(contentStart - offset)} l=${size}`;
      const head = `${place} ${tag & CONSTRUCTED ? 'cons' : 'prim'}: ${' '.repeat(style.indented ? depth : 0)}${opensslTypeName(tag, number).padEnd(18)}`;
      if (!(tag & CONSTRUCTED)) {
        lines.push(
          head +
            (tag < 0x40
              ? valueText({ bytes, tag, number, start: offset, contentStart, contentEnd: end, end }, style)
              : '\n'),
        );
        if (tag < 0x40 && number === 0) return { end, closed: true };
        offset = end;
        continue;
      }
      lines.push(`${head}\n`);
      offset = contentStart;
      if (length === undefined) offset = list(offset, limit, depth + 1).end;
      else while (offset < end) offset = list(offset, end, depth + 1).end;
    }
    return { end: offset, closed: false };
  }

  const fault = attempt(() => list(0, bytes.length, 0));
  return fault instanceof Refusal
    ? { text: `${lines.join('')}Error in encoding\n`, fault }
    : { text: lines.join('') };
}

function valueText(element: Element, { dump, oids }: ListingStyle): string {
  const { number } = element;
  const content = contentOf(element);
  const bad = (what: string, extra = '') => `:BAD ${what}${extra}:[${toHex(content)}]\n`;
  const dumped = `\n${hexDump(content.subarray(0, dump), 6)}`;
  if (SHOWN_AS_TEXT.includes(number)) return `:${toLatin1(content)}\n`;
  switch (number) {
    case Tag.oid: {
      const oid = attempt(() => readOid(element, element.tag));
      return oid instanceof Refusal ? bad('OBJECT') : `:${oids.long(oid)}\n`;
    }
    case Tag.boolean: {
      const value = content.length > 0 ? `:${String(content[0])}` : '';
      return content.length === 1 ? `${value}\n` : bad('BOOLEAN', value);
    }
    case Tag.integer:
    case Tag.enumerated: {
      const value = isPaddedInteger(content) ? undefined : attempt(() => readInteger(element));
      return typeof value === 'bigint' ? `:${numberToHex(value)}\n` : bad(opensslTypeName(0, number));
    }
    case Tag.octetString:
      if (content.length === 0) return '\n';
      if (!/[^ -~\t\r\n]/.test(toLatin1(content))) return `:${toLatin1(content)}\n`;
      return dump > 0 ? dumped : `[HEX DUMP]:${toHex(content)}\n`;
    case Tag.bmpString:
      return '\n';
    default:
      return dumped;
  }
}

/** X.690 8.3.2 */
function isPaddedInteger([first, second]: Uint8Array): boolean {
  return second !== undefined && (first === 0 ? second < 0x80 : first === 0xff && second >= 0x80);
}

import { toBigInt } from '../base/bytes';
import { contentOf, type Element, expectTag, Malformed } from './cursor';
import { Tag } from './tags';

// Turning a number into decimal takes quadratic time, so numbers are bounded. RSA keys end at 2,048 bytes.
const MAX_INTEGER_BYTES = 16384;
const MAX_OID_BYTES = 586; // RFC 2578 3.5: 128 arcs of 32 bits.

export function readBoolean(element: Element): boolean {
  const content = contentOf(element);
  if (content.length !== 1) throw new Malformed(element.start, 'a BOOLEAN is not one byte long');
  return content[0] !== 0;
}

export function readInteger(element: Element): bigint {
  const content = contentOf(element);
  if (content.length === 0) throw new Malformed(element.start, 'an INTEGER is empty');
  if (content.length > MAX_INTEGER_BYTES) {
    throw new Malformed(element.start, `an INTEGER is longer than ${String(MAX_INTEGER_BYTES)} bytes`);
  }
  return BigInt.asIntN(content.length * 8, toBigInt(content));
}

/** An INTEGER that cannot be negative. Old keys lack the leading zero that says so. */
export function readUnsigned(element: Element): bigint {
  return BigInt.asUintN((element.contentEnd - element.contentStart) * 8, readInteger(element));
}

const knownOids = new Map<string, string>();
const MOST_OIDS_KEPT = 1000;
const LONGEST_OID_KEPT = 32;

/** In dotted form. */
export function readOid(element: Element, tag: number = Tag.oid): string {
  const { bytes, contentStart, contentEnd } = expectTag(element, tag, 'an identifier');
  let key = '';
  if (contentEnd - contentStart <= LONGEST_OID_KEPT)
    for (let at = contentStart; at < contentEnd; at++) key += String.fromCharCode(bytes[at] ?? 0);
  const known = knownOids.get(key);
  if (known !== undefined) return known;
  const content = contentOf(element);
  if ((content.at(-1) ?? 0x80) >= 0x80 || content.length > MAX_OID_BYTES) {
    throw new Malformed(element.start, 'an OBJECT IDENTIFIER is unfinished or too long');
  }
  const dotted = arcsOf(content, element.start).join('.');
  if (key && knownOids.size < MOST_OIDS_KEPT) knownOids.set(key, dotted);
  return dotted;
}

function arcsOf(content: Uint8Array, start: number): bigint[] {
  const arcs: bigint[] = [];
  let arc = 0n;
  for (const byte of content) {
    if (arc === 0n && byte === 0x80) throw new Malformed(start, 'an OBJECT IDENTIFIER is padded');
    arc = (arc << 7n) | BigInt(byte & 0x7f);
    if (byte >= 0x80) continue;
    // X.690 8.19.4: the first two arcs share one number.
    if (arcs.length > 0) arcs.push(arc);
    else if (arc >= 80n) arcs.push(2n, arc - 80n);
    else arcs.push(arc / 40n, arc % 40n);
    arc = 0n;
  }
  return arcs;
}

/** The bytes of a BIT STRING, without its count of unused bits. */
export function readBitString(element: Element): Uint8Array {
  const content = contentOf(element);
  if ((content[0] ?? 8) > 7)
    throw new Malformed(element.start, 'a BIT STRING has no valid count of unused bits');
  return content.subarray(1);
}

/** The numbers of the bits that are set, among the first 256. */
export function readNamedBits(element: Element): number[] {
  const bytes = readBitString(element);
  const length = Math.min(256, bytes.length * 8 - (contentOf(element)[0] ?? 0));
  const set: number[] = [];
  for (let bit = 0; bit < length; bit++) if ((bytes[bit >> 3] ?? 0) & (0x80 >> (bit & 7))) set.push(bit);
  return set;
}

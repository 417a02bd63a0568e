import { toHex } from '../base/bytes';
import type { Field } from '../base/field';
import { attempt, Refusal } from '../base/problem';
import { childrenOf, contentOf, type Element, rangeOf } from './cursor';
import { describeOid } from './oids';
import { readString } from './strings';
import { CONSTRUCTED, Tag, tagName } from './tags';
import { formatTime, readTime } from './time';
import { readBitString, readBoolean, readInteger, readOid } from './values';

const DEEPEST_SHOWN = 16;

const VALUE_READERS = new Map<number, (element: Element) => string>([
  [Tag.boolean, element => (readBoolean(element) ? 'TRUE' : 'FALSE')],
  [Tag.integer, element => String(readInteger(element))],
  [Tag.enumerated, element => String(readInteger(element))],
  [Tag.bitString, element => toHex(readBitString(element), ':')],
  [Tag.oid, element => describeOid(readOid(element))],
  [Tag.utcTime, element => formatTime(readTime(element))],
  [Tag.generalizedTime, element => formatTime(readTime(element))],
]);

/** Any value as a tree of its ASN.1 types, for when its meaning is not known. What is broken shows as hex. */
export function outline(element: Element, depth = 0): Field {
  const field = { label: tagName(element.tag, element.number), range: rangeOf(element) };
  if (element.tag & CONSTRUCTED && depth < DEEPEST_SHOWN) {
    const children = attempt(() => childrenOf(element));
    if (!(children instanceof Refusal)) {
      return { ...field, children: children.map(child => outline(child, depth + 1)) };
    }
  }
  const value = attempt(() => readString(element) ?? VALUE_READERS.get(element.tag)?.(element));
  return typeof value === 'string'
    ? { ...field, value }
    : { ...field, value: toHex(contentOf(element), ':'), code: true };
}

import { toHex } from '../base/bytes';
import type { Field } from '../base/field';
import { attempt } from '../base/problem';
import { count } from '../base/wording';
import { contentOf, type Element, rangeOf } from './cursor';
import { describeOid } from './display-oids';
import { piecesIn } from './lenient';
import { readString } from './strings';
import { CONSTRUCTED, Tag, tagName } from './tags';
import { formatTime, readTime } from './time';
import { readBitString, readBoolean, readInteger, readOid } from './values';

// The ASN.1 tree of the viewer has what is beyond these.
const DEEPEST_SHOWN = 16;
const MOST_VALUES_SHOWN = 2000;
const MOST_BYTES_SHOWN = 8192;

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
export function outline(element: Element, depth = 0, spent = { values: 0 }): Field {
  const field = { label: tagName(element.tag, element.number), range: rangeOf(element) };
  if (element.tag & CONSTRUCTED && depth < DEEPEST_SHOWN) {
    const children = piecesIn(element, MOST_VALUES_SHOWN - spent.values);
    spent.values += children.length;
    if (!children.some(({ fault }) => fault)) {
      const cut = (children.at(-1)?.end ?? element.contentStart) < element.contentEnd;
      return {
        ...field,
        ...(cut && { note: 'too long to show whole' }),
        children: children.map(child => outline(child, depth + 1, spent)),
      };
    }
  }
  const content = contentOf(element);
  if (content.length > MOST_BYTES_SHOWN) return { ...field, note: count(content.length, 'byte') };
  const value = attempt(() => readString(element) ?? VALUE_READERS.get(element.tag)?.(element));
  return typeof value === 'string'
    ? { ...field, value }
    : { ...field, value: toHex(content, ':'), code: true };
}

/** The plain values inside any value, on one line. */
export function inBrief(element: Element): string {
  const leaves = ({ value, note, children }: Field): string[] =>
    children?.flatMap(leaves) ?? [value ?? note ?? ''];
  return leaves(outline(element)).filter(Boolean).join(', ');
}

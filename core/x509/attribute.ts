import type { Field } from '../base/field';
import { childrenOf, type Element, rangeOf, readSequence } from '../der/cursor';
import { displayOids } from '../der/display-oids';
import { inBrief, outline } from '../der/outline';
import { CONSTRUCTED, Tag } from '../der/tags';
import { readOid } from '../der/values';

/** A type with a set of values, as requests, signers and PKCS#12's bags carry them. */
export interface AttributeSet {
  readonly element: Element;
  readonly oid: string;
  readonly values: readonly Element[];
}

export function readAttribute(element: Element): AttributeSet {
  return readSequence(element, 'an attribute', cursor => ({
    element,
    oid: readOid(cursor.any("an attribute's type")),
    values: childrenOf(cursor.next(Tag.set, "an attribute's values")),
  }));
}

export function attributeField({ oid, values, element }: AttributeSet): Field {
  const [only, ...more] = values;
  const field = { label: displayOids().long(oid), range: rangeOf(element) };
  return only && more.length === 0 && !(only.tag & CONSTRUCTED)
    ? { ...outline(only), ...field }
    : { ...field, value: values.map(inBrief).join('; ') };
}

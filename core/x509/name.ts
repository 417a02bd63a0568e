import { fromLatin1, toHex, toLatin1 } from '../base/bytes';
import type { Field } from '../base/field';
import {
  childrenOf,
  contentOf,
  type Element,
  encodingOf,
  expectTag,
  itemsOf,
  rangeOf,
  readElement,
  readSequence,
} from '../der/cursor';
import { type OidNames, standardOids } from '../der/oids';
import { readString } from '../der/strings';
import { Tag, tagName } from '../der/tags';
import { readOid } from '../der/values';
import * as der from '../der/write';

export const AttributeOid = {
  commonName: '2.5.4.3',
  organization: '2.5.4.10',
  unit: '2.5.4.11',
  email: '1.2.840.113549.1.9.1',
} as const;

export interface Attribute {
  readonly oid: string;
  readonly value: Element;
}

/** The attributes that share one place in a name. Nearly always there is one. */
export type Rdn = readonly Attribute[];

export interface Name {
  readonly element: Element;
  readonly rdns: readonly Rdn[];
}

/** RFC 5280 4.1.2.4 */
export function readName(element: Element): Name {
  return {
    element,
    rdns: itemsOf(element, 'a name').map(rdn => readRdn(expectTag(rdn, Tag.set, 'a part of a name'))),
  };
}

export function readRdn(element: Element): Rdn {
  return childrenOf(element).map(attribute =>
    readSequence(attribute, 'an attribute of a name', cursor => ({
      oid: readOid(cursor.any("an attribute's type")),
      value: cursor.any("an attribute's value"),
    })),
  );
}

export function encodeRdn(rdn: Rdn): Uint8Array {
  return der.setOf(rdn.map(({ oid, value }) => der.sequence(der.oid(oid), encodingOf(value))));
}

export function makeName(rdns: readonly Rdn[]): Name {
  return readName(readElement(der.sequenceOf(rdns.filter(rdn => rdn.length > 0).map(encodeRdn))));
}

export function attributesOf(name: Name, oid: string): Attribute[] {
  return name.rdns.flat().filter(attribute => attribute.oid === oid);
}

/** The first attribute that looks like UTF-8 read a byte at a time. */
export function garbledIn(name: Name): Attribute | undefined {
  return name.rdns.flat().find(attribute => /[\xc2-\xf4][\x80-\xbf]/.test(attributeText(attribute)));
}

/** The name less the attributes of one type. It keeps its bytes when it has none. */
export function withoutAttribute(name: Name, oid: string): Name {
  if (attributesOf(name, oid).length === 0) return name;
  return makeName(name.rdns.map(rdn => rdn.filter(attribute => attribute.oid !== oid)));
}

/** What OpenSSL takes for a value's bytes. */
export function rawValue(value: Element): Uint8Array {
  return value.tag === Tag.sequence
    ? encodingOf(value)
    : contentOf(value).subarray(value.tag === Tag.bitString ? 1 : 0);
}

/** A value that is not text is given in hex after "#", as in RFC 4514 2.4. */
export function attributeText({ value }: Attribute): string {
  return readString(value) ?? `#${toHex(encodingOf(value))}`;
}

/** For people: "C=US, O=Example, CN=Example CA". A value that could pass for two is put in quotes. */
export function describeName({ rdns }: Pick<Name, 'rdns'>): string {
  const describe = (attribute: Attribute) => {
    const text = attributeText(attribute);
    const shown = /[,+"]/.test(text) ? `"${text.replace(/["\\]/g, '\\$&')}"` : text;
    return `${standardOids().short(attribute.oid)}=${shown}`;
  };
  return rdns.map(rdn => rdn.map(describe).join(' + ')).join(', ');
}

/** What the name's owner is called: the most specific of its attributes. */
export function shortName(name: Name): string | undefined {
  const { commonName, unit, organization, email } = AttributeOid;
  const attribute = [commonName, email, unit, organization]
    .map(oid => attributesOf(name, oid).at(-1))
    .find(Boolean);
  return (attribute ? attributeText(attribute) : describeName(name)) || undefined;
}

export function nameFields(name: Name): Field[] {
  return name.rdns.flatMap(rdn =>
    rdn.map((attribute, index) => ({
      label: (index > 0 ? '+ ' : '') + standardOids().long(attribute.oid),
      value: attributeText(attribute),
      note: tagName(attribute.value.tag, attribute.value.number),
      range: rangeOf(attribute.value),
    })),
  );
}

/**
 * "/C=US/CN=Example", the form of `index.txt`. Every byte outside printable ASCII is written as \xHH, so no tab or
 * line end from a request can reach the database.
 */
export function slashForm({ rdns }: Pick<Name, 'rdns'>, oids: OidNames): string {
  const escape = (character: string) =>
    character === '/' || character === '+' ? `\\${character}` : `\\x${toHex(fromLatin1(character))}`;
  const write = ({ oid, value }: Attribute) =>
    `${oids.short(oid)}=${toLatin1(rawValue(value)).replace(/[^ -~]|[/+]/g, escape)}`;
  return rdns
    .filter(rdn => rdn.length > 0)
    .map(rdn => `/${rdn.map(write).join('+')}`)
    .join('');
}

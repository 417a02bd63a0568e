import { childrenOf, type Element, Malformed, MAX_DEPTH, unwrap } from '../../der/cursor';
import type { OidNames } from '../../der/oids';
import { ANY, type Field, type List, type Type } from '../../der/schema/notation';
import { CONSTRUCTED, tagName } from '../../der/tags';
import { readOid } from '../../der/values';
import { primitiveText } from './primitives';
import { decidedField, itemSchema, primitiveOf, rowsOf, untagged } from './types';

// OpenSSL's way of printing a structure field by field, as in `asn1parse -item` and `pkcs7 -print`.

/** A list that is no field is headed by its own name, but for these. */
const LIST_HEADINGS: Readonly<Record<string, string>> = {
  AUTHORITY_INFO_ACCESS: 'GeneralNames',
  CRL_DIST_POINTS: 'CRLDistributionPoints',
  GENERAL_NAMES: 'GeneralNames',
  PKCS7_ATTR_SIGN: 'PKCS7_ATTRIBUTES',
  PKCS7_ATTR_VERIFY: 'PKCS7_ATTRIBUTES',
  X509_ALGORS: 'algorithms',
  X509_EXTENSIONS: 'Extension',
};

const pad = (indent: number) => ' '.repeat(indent);
const found = ({ tag, number }: Element) => tagName(tag, number);
const labelOf = ({ name, alias }: Field) => alias ?? name;

function constructed(element: Element, what: string): Element {
  if (element.tag & CONSTRUCTED) return element;
  throw new Malformed(element.start, `${what} is not marked as holding other values`);
}

function expectType(element: Element, type: Type, what: string): Element {
  if (itemSchema().admits(type, element)) return element;
  throw new Malformed(element.start, `${what} cannot be ${found(element)}`);
}

function absentText(field: Field, indent: number): string {
  const type = itemSchema().resolve(untagged(field.type));
  const gap = type.kind === 'list' ? `\n${pad(indent + 2)}` : ' ';
  const fallback = type.kind === 'primitive' ? primitiveOf(type).absent : undefined;
  return `${pad(indent)}${labelOf(field)}:${gap}${fallback ?? '<ABSENT>'}\n`;
}

/** Throws Malformed where the data is not of the type `name`, which is one of `itemNames`. Values of over `longest` bytes are passed over. */
export function itemText(name: string, root: Element, oids: OidNames, longest = Infinity): string {
  const schema = itemSchema();
  const lines: string[] = [];

  /** The items of a list have no label. */
  function printValue(element: Element, declared: Type, indent: number, label?: string): void {
    if (indent > 2 * MAX_DEPTH) throw new Malformed(element.start, 'values are nested too deep');
    const type = schema.resolve(declared);
    const typeName = declared.kind === 'reference' ? schema.aliasOf(declared.name) : 'a SEQUENCE';
    const head = pad(indent) + (label === undefined ? '' : `${label}: `);
    if (type.kind === 'list') printList(element, type, indent, LIST_HEADINGS[typeName] ?? typeName);
    else if (type.kind === 'choice') {
      const field = type.fields.find(candidate => schema.admits(candidate.type, element));
      if (field) printField(element, field, indent);
    } else if (type.kind === 'sequence') {
      // OpenSSL starts afresh at a key, and so prints a second heading.
      if (label !== undefined)
        lines.push(`${head}${typeName === 'X509_PUBKEY' ? `${pad(indent)}${typeName}: ` : ''}\n`);
      printSequence(constructed(element, label ?? typeName), type.fields, indent + 2, label ?? typeName);
    } else if (element.end - element.start <= longest)
      lines.push(
        head + primitiveText(primitiveOf(type.kind === 'primitive' ? type : ANY), element, indent, oids),
      );
  }

  function printSequence(element: Element, fields: readonly Field[], indent: number, what: string): void {
    const values = childrenOf(element);
    const taken = new Map<string | undefined, Element>();
    for (const declared of fields) {
      const value = values[taken.size];
      const identifier = taken.get(declared.definedBy);
      const field =
        identifier && rowsOf(declared).length > 0 ? decidedField(declared, readOid(identifier)) : declared;
      if (value && schema.admits(field.type, value)) {
        printField(value, field, indent);
        taken.set(field.name, value);
      } else if (field.optional) lines.push(absentText(field, indent));
      else
        throw new Malformed(
          value?.start ?? element.contentEnd,
          `${labelOf(field)} in ${what} ${value ? `cannot be ${found(value)}` : 'is missing'}`,
        );
    }
    const extra = values[taken.size];
    if (extra) throw new Malformed(extra.start, `${what} has no place for this ${found(extra)}`);
  }

  function printField(element: Element, field: Field, indent: number): void {
    const label = labelOf(field);
    const inner = untagged(field.type);
    const isExplicit = field.type.kind === 'tagged' && field.type.explicit;
    const value = isExplicit ? expectType(unwrap(constructed(element, label)), inner, label) : element;
    const type = schema.resolve(inner);
    if (type.kind === 'list') printList(value, type, indent, label);
    else printValue(value, inner, indent, label);
  }

  function printList(element: Element, { item: type }: List, indent: number, label: string): void {
    const items = childrenOf(element);
    lines.push(`${pad(indent)}${label}:\n${items.length > 0 ? '' : `${pad(indent + 2)}<EMPTY>\n`}`);
    items.forEach((item, index) => {
      if (index > 0) lines.push('\n');
      printValue(expectType(item, type, `an item of ${label}`), type, indent + 2);
    });
  }

  const type = { kind: 'reference', name } as const;
  printValue(expectType(root, type, name), type, 0, name);
  return lines.join('');
}

import { toLatin1 } from '../../base/bytes';
import { childrenOf, contentOf, Cursor, type Element, encodingOf, expectTag, unwrap } from '../../der/cursor';
import { hexDump, listAsn1, opensslTypeName } from '../../der/dump';
import type { OidNames } from '../../der/oids';
import { readString } from '../../der/strings';
import { constructedTag, primitiveTag, Tag, TagClass } from '../../der/tags';
import { readTime } from '../../der/time';
import { readBitString, readBoolean, readInteger, readOid } from '../../der/values';
import { readName } from '../name';
import { integerText, timeText } from './forms';
import { COMPAT, nameText } from './name-style';

// `openssl asn1parse -item`: a structure under the field names that OpenSSL's own structs have.

/** Prints what follows "name: ". `element` is undefined for a field that is absent. */
type Shape = (element: Element | undefined, indent: number, oids: OidNames) => string;

interface Member {
  readonly name: string;
  readonly shape: Shape;
  /** The tags by which an optional member is known. */
  readonly optional?: readonly number[] | 'any';
  readonly explicit?: boolean;
}

const pad = (indent: number) => ' '.repeat(indent);

const leaf =
  (text: (element: Element, indent: number, oids: OidNames) => string, absent = '<ABSENT>'): Shape =>
  (element, indent, oids) =>
    ` ${element ? text(element, indent, oids) : `${absent}\n`}`;

const integer = leaf(element => `${integerText(readInteger(expectTag(element, Tag.integer, 'a number')))}\n`);
const boolean = leaf(element => (readBoolean(element) ? 'TRUE\n' : 'FALSE\n'), 'BOOL ABSENT');
const time = leaf(element => `${timeText(readTime(element))}\n`);
const name = leaf((element, _, oids) => `${nameText(readName(element), COMPAT, oids)}\n`);
const objectText = (element: Element, oids: OidNames) =>
  `${oids.entry(readOid(element))?.long ?? 'undefined'} (${readOid(element)})\n`;
const object = leaf((element, _, oids) => objectText(element, oids));
const octets = leaf((element, indent) => `\n${hexDump(contentOf(element), indent + 2)}`);
const bitsText = (element: Element, indent: number) =>
  ` (${String(contentOf(element)[0])} unused bits)\n${hexDump(readBitString(element), indent + 2)}`;
const bits = leaf(bitsText);

function anyText(element: Element, indent: number, oids: OidNames): string {
  const type = `${element.tag < TagClass.application ? opensslTypeName(element.tag, element.number) : '(unknown)'}:`;
  if (element.tag === Tag.null) return 'NULL\n';
  if (element.tag === Tag.oid) return type + objectText(element, oids);
  if (element.tag === Tag.integer) return `${type}${integerText(readInteger(element))}\n`;
  if (element.tag === Tag.bitString) return type + bitsText(element, indent);
  if (element.tag < Tag.sequence)
    return `${type}${element.tag === Tag.bmpString ? (readString(element) ?? '') : toLatin1(contentOf(element))}\n`;
  return `${type}\n${listAsn1(encodingOf(element), { indented: true, dump: 0, oids }).text}`;
}

const any = leaf(anyText);

function struct(...members: readonly Member[]): Shape {
  return leaf((element, indent, oids) => {
    const cursor = new Cursor(expectTag(element, Tag.sequence, 'the structure'));
    const lines = members.map(({ name: label, shape, optional, explicit }) => {
      const tags = optional === 'any' ? [undefined] : optional;
      const found = tags
        ? tags.reduce<Element | undefined>((match, tag) => match ?? cursor.optional(tag), undefined)
        : cursor.any(label);
      return `${pad(indent + 2)}${label}:${shape(found && explicit ? unwrap(found) : found, indent + 2, oids)}`;
    });
    cursor.finish('the structure');
    return `\n${lines.join('')}`;
  });
}

/** Structures are set off by blank lines, and have no heading of their own. */
function list(item: Shape): Shape {
  return (element, indent, oids) => {
    const items = (element ? childrenOf(element) : []).map(child =>
      item(child, indent + 2, oids).replace(/^ \n|^ /, start => (start === ' ' ? pad(indent + 2) : '')),
    );
    return `\n${items.join('\n') || `${pad(indent + 2)}${element ? '<EMPTY>' : '<ABSENT>'}\n`}`;
  };
}

const algorithm = struct(
  { name: 'algorithm', shape: object },
  { name: 'parameter', shape: any, optional: 'any' },
);
const keyInfo = struct({ name: 'algor', shape: algorithm }, { name: 'public_key', shape: bits });
const key: Shape = (element, indent, oids) => ` ${pad(indent)}X509_PUBKEY:${keyInfo(element, indent, oids)}`;
const extension = struct(
  { name: 'object', shape: object },
  { name: 'critical', shape: boolean, optional: [Tag.boolean] },
  { name: 'value', shape: octets },
);
const validity = struct({ name: 'notBefore', shape: time }, { name: 'notAfter', shape: time });
const attribute = struct({ name: 'object', shape: object }, { name: 'set', shape: list(any) });

const certificateBody = struct(
  { name: 'version', shape: integer, optional: [constructedTag(0)], explicit: true },
  { name: 'serialNumber', shape: integer },
  { name: 'signature', shape: algorithm },
  { name: 'issuer', shape: name },
  { name: 'validity', shape: validity },
  { name: 'subject', shape: name },
  { name: 'key', shape: key },
  { name: 'issuerUID', shape: bits, optional: [primitiveTag(1)] },
  { name: 'subjectUID', shape: bits, optional: [primitiveTag(2)] },
  { name: 'extensions', shape: list(extension), optional: [constructedTag(3)], explicit: true },
);

const requestBody = struct(
  { name: 'version', shape: integer },
  { name: 'subject', shape: name },
  { name: 'pubkey', shape: key },
  { name: 'attributes', shape: list(attribute), optional: [constructedTag(0)] },
);

const revoked = struct(
  { name: 'serialNumber', shape: integer },
  { name: 'revocationDate', shape: time },
  { name: 'extensions', shape: list(extension), optional: [Tag.sequence] },
);

const crlBody = struct(
  { name: 'version', shape: integer, optional: [Tag.integer] },
  { name: 'sig_alg', shape: algorithm },
  { name: 'issuer', shape: name },
  { name: 'lastUpdate', shape: time },
  { name: 'nextUpdate', shape: time, optional: [Tag.utcTime, Tag.generalizedTime] },
  { name: 'revoked', shape: list(revoked), optional: [Tag.sequence] },
  { name: 'extensions', shape: list(extension), optional: [constructedTag(0)], explicit: true },
);

const signed = (label: string, body: Shape) =>
  struct(
    { name: label, shape: body },
    { name: 'sig_alg', shape: algorithm },
    { name: 'signature', shape: bits },
  );

const STRUCTURES = new Map<string, Shape>([
  ['X509', signed('cert_info', certificateBody)],
  ['X509_CINF', certificateBody],
  ['X509_REQ', signed('req_info', requestBody)],
  ['X509_REQ_INFO', requestBody],
  ['X509_CRL', signed('crl', crlBody)],
  ['X509_CRL_INFO', crlBody],
  ['X509_REVOKED', revoked],
  ['X509_PUBKEY', keyInfo],
  ['X509_ALGOR', algorithm],
  ['X509_VAL', validity],
  ['X509_EXTENSION', extension],
  ['X509_ATTRIBUTE', attribute],
]);

export const STRUCTURE_NAMES = [...STRUCTURES.keys()];

/** Undefined for a structure that is not known. */
export function structureText(structure: string, element: Element, oids: OidNames): string | undefined {
  const shape = STRUCTURES.get(structure);
  return shape && `${structure}:${shape(element, 0, oids)}`;
}

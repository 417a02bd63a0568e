import { contentOf, type Element, encodingOf, itemsOf, readElement, readSequence } from '../der/cursor';
import { Tag } from '../der/tags';
import { readBoolean, readOid } from '../der/values';
import * as der from '../der/write';

export interface Extension {
  readonly element: Element;
  readonly oid: string;
  readonly critical: boolean;
  /** The OCTET STRING around the value. */
  readonly value: Element;
}

/** RFC 5280 4.1.2.9 */
export function readExtension(element: Element): Extension {
  return readSequence(element, 'an extension', cursor => {
    const oid = readOid(cursor.any("an extension's identifier"));
    const critical = cursor.optional(Tag.boolean);
    const value = cursor.next(Tag.octetString, "an extension's value");
    return { element, oid, critical: critical ? readBoolean(critical) : false, value };
  });
}

export function readExtensions(element: Element): Extension[] {
  return itemsOf(element, 'the extensions').map(readExtension);
}

export function makeExtension(oid: string, critical: boolean, value: Uint8Array): Extension {
  return readExtension(
    readElement(der.sequence(der.oid(oid), critical && der.boolean(true), der.octetString(value))),
  );
}

export function encodeExtensionList(extensions: readonly Extension[]): Uint8Array {
  return der.sequenceOf(extensions.map(({ element }) => encodingOf(element)));
}

/** The length of an empty SEQUENCE or string, which is how `none` is encoded. */
export function isEmptyExtension({ value }: Extension): boolean {
  return contentOf(value).length <= 2;
}

// A message that is written in one pass has BER's indefinite lengths, from its outside down to its content.
import { concat } from '../../base/bytes';
import { childrenOf, type Element, encodingOf, readElement } from '../../der/cursor';
import { CONSTRUCTED, constructedTag, primitiveTag, Tag } from '../../der/tags';
import * as der from '../../der/write';
import { octetsOf } from '../pkcs7';

const PIECES = Tag.octetString | CONSTRUCTED;

function definite(element: Element, isCipherText: boolean): Uint8Array {
  if (element.end === element.contentEnd) return encodingOf(element);
  if (isCipherText || element.tag === PIECES)
    return der.element(element.tag & ~CONSTRUCTED, octetsOf(element));
  const children = childrenOf(element);
  // RFC 5652 6.1: a type, a cipher, and then the string under an implicit tag.
  const isEncrypted = children[0]?.tag === Tag.oid && children[2]?.tag === constructedTag(0);
  return der.element(
    element.tag,
    concat(children.map((child, place) => definite(child, isEncrypted && place === 2))),
    element.number,
  );
}

/** What has a length already, as certificates and signed attributes have, stays as it is. */
export const withLengths = (message: Uint8Array) => definite(readElement(message), false);

const open = (tag: number, parts: readonly Uint8Array[]) => [
  Uint8Array.of(tag | CONSTRUCTED, 0x80),
  ...parts,
  new Uint8Array(2),
];

function indefinite(element: Element): Uint8Array[] {
  if (element.tag === Tag.octetString || element.tag === primitiveTag(0))
    return open(element.tag, [der.octetString(octetsOf(element))]);
  if (!(element.tag & CONSTRUCTED)) return [encodingOf(element)];
  const children = childrenOf(element);
  // After a version, the content is in the last SEQUENCE. Elsewhere it comes last.
  const inner =
    children[0]?.tag === Tag.integer ? children.findLast(({ tag }) => tag === Tag.sequence) : children.at(-1);
  return open(
    element.tag,
    children.flatMap(child => (child === inner ? indefinite(child) : [encodingOf(child)])),
  );
}

export const withoutLengths = (message: Uint8Array) => concat(indefinite(readElement(message)));

import { concat } from '../base/bytes';
import {
  childrenOf,
  contentOf,
  type Element,
  encodingOf,
  MAX_DEPTH,
  Malformed,
  readElement,
  readSequence,
  unwrap,
} from '../der/cursor';
import { CONSTRUCTED, constructedTag, Tag } from '../der/tags';
import { readOid } from '../der/values';
import * as der from '../der/write';

export const ContentType = {
  data: '1.2.840.113549.1.7.1',
  signed: '1.2.840.113549.1.7.2',
  enveloped: '1.2.840.113549.1.7.3',
  digested: '1.2.840.113549.1.7.5',
  encrypted: '1.2.840.113549.1.7.6',
  authEnveloped: '1.2.840.113549.1.9.16.1.23',
} as const;

export interface ContentInfo {
  readonly type: string;
  readonly content: Element | undefined;
}

/** RFC 5652 3 */
export function readContentInfo(element: Element): ContentInfo {
  return readSequence(element, 'a PKCS#7 container', cursor => {
    const type = readOid(cursor.any('the content type'));
    const content = cursor.optional(constructedTag(0));
    return { type, content: content && unwrap(content) };
  });
}

export function contentInfo(type: string, content?: Uint8Array): Uint8Array {
  return der.sequence(der.oid(type), content && der.explicit(0, content));
}

export const dataContentInfo = (bytes: Uint8Array) => contentInfo(ContentType.data, der.octetString(bytes));

/** BER lets an OCTET STRING come in pieces, as Java and NSS write it. */
export function octetsOf(element: Element, depth = 0): Uint8Array {
  if (!(element.tag & CONSTRUCTED)) return contentOf(element);
  if (depth > MAX_DEPTH) throw new Malformed(element.start, 'a string is in pieces nested too deep');
  return concat(childrenOf(element).map(piece => octetsOf(piece, depth + 1)));
}

/** The fields of a SignedData that anything reads or edits, as they stand in its bytes. */
interface SignedDataFields {
  readonly version: Element;
  readonly digests: Element;
  readonly encapContentInfo: Element;
  readonly certificates: Element | undefined;
  readonly crls: Element | undefined;
  readonly signerInfos: Element | undefined;
}

/** The one walk through a SignedData (RFC 5652 5.1). It reads nothing inside the fields. */
export function walkSignedData(element: Element): SignedDataFields {
  return readSequence(element, 'the signed data', cursor => {
    const version = cursor.any('the version');
    const digests = cursor.any('the digests');
    return {
      version,
      digests,
      encapContentInfo: cursor.any('the content'),
      certificates: cursor.optional(constructedTag(0)),
      crls: cursor.optional(constructedTag(1)),
      signerInfos: cursor.optional(Tag.set),
    };
  });
}

/** The SignedData in a ContentInfo. Undefined for other content. */
export function signedDataIn(container: Element): Element | undefined {
  const { type, content } = readContentInfo(container);
  return type === ContentType.signed ? content : undefined;
}

/** The items of a list that may be absent. */
export const listed = (list: Element | undefined): Element[] => (list ? childrenOf(list) : []);

interface Bundle {
  readonly certificates: readonly Uint8Array[];
  readonly crls: readonly Uint8Array[];
}

/** The certificates and CRLs of a SignedData. Other content holds none. */
export function readBundle(bytes: Uint8Array): Bundle {
  const data = signedDataIn(readElement(bytes));
  const fields = data && walkSignedData(data);
  return {
    certificates: listed(fields?.certificates).map(encodingOf),
    crls: listed(fields?.crls).map(encodingOf),
  };
}

/** A SignedData that nobody signed (RFC 5652 5.2). The order is kept, as a chain's matters. */
export function encodeBundle({ certificates, crls }: Bundle): Uint8Array {
  const list = (number: number, items: readonly Uint8Array[]) =>
    items.length > 0 && der.implicit(number, der.sequenceOf(items));
  return contentInfo(
    ContentType.signed,
    der.sequence(
      der.integer(1),
      der.setOf([]),
      contentInfo(ContentType.data),
      list(0, certificates),
      list(1, crls),
      der.setOf([]),
    ),
  );
}

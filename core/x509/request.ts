import { type PublicKey, readPublicKey } from '../crypto/public-key';
import { childrenOf, type Element, encodingOf, readElement, readSequence } from '../der/cursor';
import { constructedTag, Tag } from '../der/tags';
import { readInteger } from '../der/values';
import * as der from '../der/write';
import { readAttribute, type AttributeSet } from './attribute';
import { encodeExtensionList, type Extension, readExtensions } from './extension';
import { type Name, readName } from './name';
import { readSigned, type Signed } from './signed';

const EXTENSION_REQUEST = '1.2.840.113549.1.9.14';
const MICROSOFT_EXTENSION_REQUEST = '1.3.6.1.4.1.311.2.1.14';

interface RequestBody {
  /** As people count it: 1 for v1. */
  readonly version: bigint;
  readonly subject: Name;
  readonly publicKey: PublicKey;
  /** All but the one that holds the extensions. */
  readonly attributes: readonly AttributeSet[];
  readonly extensions: readonly Extension[];
  /** It has the attribute for them, even if that is empty. */
  readonly asksForExtensions: boolean;
}

export type Request = RequestBody & Signed;

/** RFC 2986 4 */
export function readRequest(bytes: Uint8Array): Request {
  return readSigned(readElement(bytes), 'a request', readBody);
}

function readBody(element: Element): RequestBody {
  return readSequence(element, "a request's body", cursor => {
    const version = readInteger(cursor.next(Tag.integer, 'the version')) + 1n;
    const subject = readName(cursor.any('the subject'));
    const publicKey = readPublicKey(cursor.any('the public key'));
    // Required by the RFC, but SSLeay and some devices leave it out when it is empty.
    const set = cursor.optional(constructedTag(0));
    const all = set ? childrenOf(set).map(readAttribute) : [];
    const holder = [EXTENSION_REQUEST, MICROSOFT_EXTENSION_REQUEST]
      .map(oid => all.find(attribute => attribute.oid === oid))
      .find(Boolean);
    const extensions = holder?.values[0] ? readExtensions(holder.values[0]) : [];
    return {
      version,
      subject,
      publicKey,
      attributes: all.filter(attribute => attribute !== holder),
      asksForExtensions: holder !== undefined,
      extensions,
    };
  });
}

export interface RequestDraft extends Pick<RequestBody, 'subject' | 'publicKey' | 'extensions'> {
  readonly attributes: readonly Pick<AttributeSet, 'oid' | 'values'>[];
}

export function encodeRequestBody({ subject, publicKey, extensions, attributes }: RequestDraft): Uint8Array {
  const encoded = attributes.map(({ oid, values }) =>
    der.sequence(der.oid(oid), der.setOf(values.map(encodingOf))),
  );
  if (extensions.length > 0)
    encoded.push(der.sequence(der.oid(EXTENSION_REQUEST), der.setOf([encodeExtensionList(extensions)])));
  return der.sequence(
    der.integer(0),
    encodingOf(subject.element),
    encodingOf(publicKey.element),
    der.implicit(0, der.setOf(encoded)),
  );
}

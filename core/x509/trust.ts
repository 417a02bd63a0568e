import { childrenOf, contentOf, type Element, readElement, readSequence } from '../der/cursor';
import { constructedTag, Tag } from '../der/tags';
import { readOid } from '../der/values';
import * as der from '../der/write';
import type { Certificate } from './certificate';

/** OpenSSL's own settings, which follow the certificate in a TRUSTED CERTIFICATE. They are not signed. */
export interface Trust {
  readonly trusted?: readonly string[] | undefined;
  readonly rejected?: readonly string[] | undefined;
  readonly alias?: Uint8Array | undefined;
  readonly keyId?: Uint8Array | undefined;
}

export function trustOf({ element: { bytes, end } }: Certificate): Trust | undefined {
  if (bytes[end] !== Tag.sequence) return undefined;
  const uses = (list: Element | undefined) => list && childrenOf(list).map(use => readOid(use));
  return readSequence(readElement(bytes, end), 'the trust settings', cursor => {
    const [trusted, rejected, alias, keyId] = [
      Tag.sequence,
      constructedTag(0),
      Tag.utf8String,
      Tag.octetString,
      constructedTag(1),
    ].map(tag => cursor.optional(tag));
    return {
      trusted: uses(trusted),
      rejected: uses(rejected),
      alias: alias && contentOf(alias),
      keyId: keyId && contentOf(keyId),
    };
  });
}

export function encodeTrust({ trusted, rejected, alias, keyId }: Trust): Uint8Array {
  return der.sequence(
    trusted && der.sequenceOf(trusted.map(der.oid)),
    rejected && der.implicit(0, der.sequenceOf(rejected.map(der.oid))),
    alias && der.element(Tag.utf8String, alias),
    keyId && der.octetString(keyId),
  );
}

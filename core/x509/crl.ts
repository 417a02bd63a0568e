import { concat } from '../base/bytes';
import { readAlgorithm } from '../crypto/algorithm';
import { Cursor, type Element, encodingOf, readElement, readSequence, unwrap } from '../der/cursor';
import { constructedTag, Tag } from '../der/tags';
import { readTime, type Time } from '../der/time';
import { readInteger } from '../der/values';
import * as der from '../der/write';
import { encodeExtensionList, type Extension, readExtensions } from './extension';
import { type Name, readName } from './name';
import { readSigned, type Signed } from './signed';

export interface CrlEntry {
  readonly element: Element;
  readonly serial: bigint;
  readonly date: Time;
  readonly extensions: readonly Extension[];
}

interface CrlBody {
  /** As people count it: 2 for v2. */
  readonly version: bigint;
  readonly issuer: Name;
  readonly thisUpdate: Time;
  readonly nextUpdate: Time | undefined;
  /** Left unread, as it may hold millions. */
  readonly revoked: Element | undefined;
  readonly extensions: readonly Extension[];
}

export type Crl = CrlBody & Signed;

/** RFC 5280 5.1 */
export function readCrl(bytes: Uint8Array): Crl {
  return readSigned(readElement(bytes), 'a CRL', element =>
    readSequence(element, "a CRL's body", cursor => {
      const version = cursor.optional(Tag.integer);
      readAlgorithm(cursor.any('the signature algorithm'));
      const issuer = readName(cursor.any('the issuer'));
      const thisUpdate = readTime(cursor.any('the time of issue'));
      const nextUpdate = cursor.optional(Tag.utcTime) ?? cursor.optional(Tag.generalizedTime);
      const revoked = cursor.optional(Tag.sequence);
      const extensions = cursor.optional(constructedTag(0));
      return {
        version: (version ? readInteger(version) : 0n) + 1n,
        issuer,
        thisUpdate,
        nextUpdate: nextUpdate && readTime(nextUpdate),
        revoked,
        extensions: extensions ? readExtensions(unwrap(extensions)) : [],
      };
    }),
  );
}

export function* entriesOf({ revoked }: Crl): Iterable<CrlEntry> {
  const entries = revoked && new Cursor(revoked);
  while (entries && !entries.done) yield readCrlEntry(entries.any('an entry'));
}

export function readCrlEntry(element: Element): CrlEntry {
  return readSequence(element, 'an entry', cursor => {
    const serial = readInteger(cursor.next(Tag.integer, 'a serial number'));
    const date = readTime(cursor.any('a revocation date'));
    const extensions = cursor.optional();
    return { element, serial, date, extensions: extensions ? readExtensions(extensions) : [] };
  });
}

interface CrlDraft extends Pick<CrlBody, 'issuer' | 'extensions'> {
  readonly version: 1 | 2;
  readonly algorithm: Uint8Array;
  readonly thisUpdate: Uint8Array;
  readonly nextUpdate: Uint8Array | undefined;
  readonly entries: readonly Uint8Array[];
}

export const encodeCrlBody = (draft: CrlDraft) => concat(crlBodyParts(draft));

/** Not yet joined, as the entries may be many megabytes. */
export function crlBodyParts({
  version,
  algorithm,
  issuer,
  thisUpdate,
  nextUpdate,
  entries,
  extensions,
}: CrlDraft): Uint8Array[] {
  return der.sequenceParts([
    ...(version > 1 ? [der.integer(version - 1)] : []),
    algorithm,
    encodingOf(issuer.element),
    ...[thisUpdate, nextUpdate].filter(time => time !== undefined),
    ...(entries.length > 0 ? der.sequenceParts(entries) : []),
    ...(extensions.length > 0 ? [der.explicit(0, encodeExtensionList(extensions))] : []),
  ]);
}

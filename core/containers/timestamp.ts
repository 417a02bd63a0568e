import { readAlgorithm } from '../crypto/algorithm';
import {
  childrenOf,
  contentOf,
  Cursor,
  type Element,
  readElement,
  readSequence,
  unwrap,
} from '../der/cursor';
import { readString } from '../der/strings';
import { constructedTag, Tag } from '../der/tags';
import { readTime } from '../der/time';
import { readBoolean, readInteger, readNamedBits, readOid } from '../der/values';
import { readExtension } from '../x509/extension';
import { readGeneralName } from '../x509/general-name';

// RFC 3161 2.4

export const TIMESTAMP_INFO = '1.2.840.113549.1.9.16.1.4';

function readImprint(element: Element) {
  return readSequence(element, 'the imprint', cursor => ({
    imprint: element,
    digest: readAlgorithm(cursor.any('the digest')),
    hash: contentOf(cursor.next(Tag.octetString, 'the hash')),
  }));
}

function extensionsAt(cursor: Cursor, number: number) {
  const list = cursor.optional(constructedTag(number));
  return list ? childrenOf(list).map(readExtension) : [];
}

export function readTimestampRequest(bytes: Uint8Array) {
  return readSequence(readElement(bytes), 'a time-stamp request', cursor => {
    const version = readInteger(cursor.next(Tag.integer, 'the version'));
    const imprint = readImprint(cursor.any('the imprint'));
    const policy = cursor.optional(Tag.oid);
    const nonce = cursor.optional(Tag.integer);
    const wish = cursor.optional(Tag.boolean);
    return {
      version,
      ...imprint,
      policy: policy && readOid(policy),
      nonce: nonce && readInteger(nonce),
      wantsCertificate: wish !== undefined && readBoolean(wish),
      extensions: extensionsAt(cursor, 0),
    };
  });
}

export function readTimestampResponse(bytes: Uint8Array) {
  return readSequence(readElement(bytes), 'a time-stamp response', cursor => ({
    ...readSequence(cursor.any('the status'), 'the status', parts => {
      const status = parts.next(Tag.integer, 'the status');
      const text = parts.optional(Tag.sequence);
      const failure = parts.optional(Tag.bitString);
      return {
        status: Number(readInteger(status)),
        text: text ? childrenOf(text).map(readString).join(' ') : '',
        lines: text ? childrenOf(text) : [],
        failures: failure ? readNamedBits(failure) : [],
      };
    }),
    token: cursor.optional(),
  }));
}

export function readTimestampInfo(bytes: Uint8Array) {
  return readSequence(readElement(bytes), 'a time stamp', cursor => {
    const version = readInteger(cursor.next(Tag.integer, 'the version'));
    const policy = readOid(cursor.any('the policy'));
    const imprint = readImprint(cursor.any('the imprint'));
    const serial = readInteger(cursor.next(Tag.integer, 'the serial number'));
    const time = readTime(cursor.any('the time'));
    const accuracy = cursor.optional(Tag.sequence);
    const ordering = cursor.optional(Tag.boolean);
    const nonce = cursor.optional(Tag.integer);
    const authority = cursor.optional(constructedTag(0));
    // Seconds, then [0] milliseconds and [1] microseconds.
    const seconds =
      accuracy &&
      childrenOf(accuracy).reduce(
        (sum, part) =>
          sum + Number(readInteger(part)) / (part.tag === Tag.integer ? 1 : 1000 ** (part.number + 1)),
        0,
      );
    return {
      version,
      policy,
      ...imprint,
      serial,
      time,
      seconds,
      accuracy,
      isOrdered: ordering !== undefined && readBoolean(ordering),
      nonce: nonce && readInteger(nonce),
      authority: authority && readGeneralName(unwrap(authority)),
      extensions: extensionsAt(cursor, 1),
    };
  });
}

export type TimestampRequest = ReturnType<typeof readTimestampRequest>;
export type TimestampResponse = ReturnType<typeof readTimestampResponse>;
export type TimestampInfo = ReturnType<typeof readTimestampInfo>;

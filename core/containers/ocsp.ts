import { readAlgorithm } from '../crypto/algorithm';
import {
  contentOf,
  Cursor,
  type Element,
  encodingOf,
  itemsOf,
  readElement,
  readSequence,
  unwrap,
} from '../der/cursor';
import { constructedTag, primitiveTag, Tag } from '../der/tags';
import { readTime } from '../der/time';
import { readBitString, readInteger, readOid } from '../der/values';
import { type Extension, readExtensions } from '../x509/extension';
import { readGeneralName } from '../x509/general-name';
import { readName } from '../x509/name';

// RFC 6960 4

export const BASIC_RESPONSE = '1.3.6.1.5.5.7.48.1.1';
export const OCSP_NONCE = '1.3.6.1.5.5.7.48.1.2';

function explicit(cursor: Cursor, number: number): Element | undefined {
  const wrapper = cursor.optional(constructedTag(number));
  return wrapper && unwrap(wrapper);
}

function extensionsAt(cursor: Cursor, number: number): Extension[] {
  const list = explicit(cursor, number);
  return list ? readExtensions(list) : [];
}

export function readCertificateId(element: Element) {
  return readSequence(element, "a certificate's identity", cursor => ({
    element,
    digest: readAlgorithm(cursor.any('the digest')),
    nameHash: contentOf(cursor.next(Tag.octetString, "the hash of the issuer's name")),
    keyHash: contentOf(cursor.next(Tag.octetString, "the hash of the issuer's key")),
    serial: readInteger(cursor.next(Tag.integer, 'the serial number')),
  }));
}

export type CertificateId = ReturnType<typeof readCertificateId>;

/** An algorithm, a signature over `signed`, and the certificates that may help to check it. */
function readSeal(cursor: Cursor, signed: Element) {
  const algorithm = readAlgorithm(cursor.any('the signature algorithm'));
  const value = readBitString(cursor.next(Tag.bitString, 'the signature'));
  const list = explicit(cursor, 0);
  return {
    signature: { algorithm, value, message: encodingOf(signed) },
    certificates: list ? itemsOf(list, 'the certificates') : [],
  };
}

export function readOcspRequest(bytes: Uint8Array) {
  return readSequence(readElement(bytes), 'an OCSP request', outer => {
    const body = outer.any("the request's body");
    const seal = explicit(outer, 0);
    const request = readSequence(body, "the request's body", cursor => {
      explicit(cursor, 0);
      const requestor = explicit(cursor, 1);
      const questions = itemsOf(cursor.any('the list of certificates'), 'the list of certificates').map(
        question =>
          readSequence(question, 'a question', parts => ({
            element: question,
            id: readCertificateId(parts.any('a certificate')),
            extensions: extensionsAt(parts, 0),
          })),
      );
      return {
        requestor: requestor && readGeneralName(requestor),
        questions,
        extensions: extensionsAt(cursor, 2),
      };
    });
    return {
      ...request,
      seal: seal && readSequence(seal, 'the signature', cursor => readSeal(cursor, body)),
    };
  });
}

export type OcspRequest = ReturnType<typeof readOcspRequest>;

function readAnswer(element: Element) {
  return readSequence(element, 'an answer', cursor => {
    const id = readCertificateId(cursor.any('a certificate'));
    const state = cursor.any('its status');
    const revocation = state.tag === constructedTag(1) ? new Cursor(state) : undefined;
    const thisUpdate = readTime(cursor.any('the time of the answer'));
    const nextUpdate = explicit(cursor, 0);
    return {
      id,
      status: revocation ? 'revoked' : state.tag === primitiveTag(0) ? 'good' : 'unknown',
      revoked: revocation && {
        time: readTime(revocation.any('the time of revocation')),
        reason: explicit(revocation, 0),
      },
      thisUpdate,
      nextUpdate: nextUpdate && readTime(nextUpdate),
      extensions: extensionsAt(cursor, 1),
    } as const;
  });
}

export type OcspAnswer = ReturnType<typeof readAnswer>;

function readBasicResponse(element: Element) {
  return readSequence(element, 'the response', outer => {
    const body = outer.any("the response's body");
    const data = readSequence(body, "the response's body", cursor => {
      explicit(cursor, 0);
      const responder = cursor.any('the responder');
      return {
        responder:
          responder.tag === constructedTag(1) ? readName(unwrap(responder)) : contentOf(unwrap(responder)),
        producedAt: readTime(cursor.any('the time of the response')),
        answers: itemsOf(cursor.any('the answers'), 'the answers').map(readAnswer),
        extensions: extensionsAt(cursor, 1),
      };
    });
    return { ...data, ...readSeal(outer, body) };
  });
}

export type BasicResponse = ReturnType<typeof readBasicResponse>;

export function readOcspResponse(bytes: Uint8Array) {
  return readSequence(readElement(bytes), 'an OCSP response', cursor => {
    const status = Number(readInteger(cursor.next(Tag.enumerated, 'the status')));
    const wrapped = explicit(cursor, 0);
    const typed =
      wrapped &&
      readSequence(wrapped, 'the response', parts => ({
        type: readOid(parts.any("the response's type")),
        value: parts.next(Tag.octetString, 'the response'),
      }));
    return {
      status,
      type: typed?.type,
      basic: typed?.type === BASIC_RESPONSE ? readBasicResponse(unwrap(typed.value)) : undefined,
    };
  });
}

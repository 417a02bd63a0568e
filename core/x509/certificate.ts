import { type Algorithm, readAlgorithm } from '../crypto/algorithm';
import { type PublicKey, readPublicKey } from '../crypto/public-key';
import { type Element, encodingOf, expectTag, readElement, readSequence, unwrap } from '../der/cursor';
import { writePem } from '../der/pem';
import { constructedTag, primitiveTag, Tag } from '../der/tags';
import { DAY, readTime, type Time } from '../der/time';
import { readInteger } from '../der/values';
import * as der from '../der/write';
import { encodeExtensionList, type Extension, readExtensions } from './extension';
import { type Name, readName } from './name';
import { readSigned, type Signed } from './signed';

/** A century. One that never ends says 9999 (RFC 5280 4.1.2.5), and its length from today is no date. */
const LONGEST_DAYS = 36_500;

/** All of a certificate that is signed. */
export interface CertificateBody {
  /** As people count it: 3 for v3. */
  readonly version: bigint;
  readonly versionElement: Element | undefined;
  readonly serial: bigint;
  readonly serialElement: Element;
  readonly algorithm: Algorithm;
  readonly issuer: Name;
  readonly notBefore: Time;
  readonly notAfter: Time;
  readonly subject: Name;
  readonly publicKey: PublicKey;
  readonly issuerUniqueId: Element | undefined;
  readonly subjectUniqueId: Element | undefined;
  readonly extensions: readonly Extension[];
}

export type Certificate = CertificateBody & Signed;

/** RFC 5280 4.1. Whatever follows it, such as OpenSSL's trust settings, is left unread. */
export function readCertificate(bytes: Uint8Array): Certificate {
  return readSigned(readElement(bytes), 'a certificate', readCertificateBody);
}

let latest: { readonly bytes: Uint8Array; readonly certificate: Certificate } | undefined;

/**
 * For bytes that stay as they are. A certificate's details, status and findings are asked for in turn, and so share
 * one reading and one check of its signature, while a long file's certificates are not all kept.
 */
export function readCertificateAgain(bytes: Uint8Array): Certificate {
  if (latest?.bytes !== bytes) latest = { bytes, certificate: readCertificate(bytes) };
  return latest.certificate;
}

export function readCertificateBody(element: Element): CertificateBody {
  return readSequence(element, "a certificate's body", cursor => {
    const versionElement = cursor.optional(constructedTag(0));
    const version = versionElement
      ? readInteger(expectTag(unwrap(versionElement), Tag.integer, 'the version'))
      : 0n;
    const serialElement = cursor.next(Tag.integer, 'the serial number');
    const algorithm = readAlgorithm(cursor.any('the signature algorithm'));
    const issuer = readName(cursor.any('the issuer'));
    const validity = readSequence(cursor.any('the validity'), 'the validity', times => ({
      notBefore: readTime(times.any('the start of validity')),
      notAfter: readTime(times.any('the end of validity')),
    }));
    const subject = readName(cursor.any('the subject'));
    const publicKey = readPublicKey(cursor.any('the public key'));
    const issuerUniqueId = cursor.optional(primitiveTag(1));
    const subjectUniqueId = cursor.optional(primitiveTag(2));
    const extensions = cursor.optional(constructedTag(3));
    return {
      version: version + 1n,
      versionElement,
      serial: readInteger(serialElement),
      serialElement,
      algorithm,
      issuer,
      notBefore: validity.notBefore,
      notAfter: validity.notAfter,
      subject,
      publicKey,
      issuerUniqueId,
      subjectUniqueId,
      extensions: extensions ? readExtensions(unwrap(extensions)) : [],
    };
  });
}

/** How long it lasts, in whole days and at least one. Undefined when its dates do not tell. */
export function daysOf({ notBefore, notAfter }: CertificateBody): number | undefined {
  const days = (Number(notAfter.date) - Number(notBefore.date)) / DAY;
  return days > 0 ? Math.min(Math.max(1, Math.round(days)), LONGEST_DAYS) : undefined;
}

export const pemOf = ({ element }: Certificate) => writePem('CERTIFICATE', encodingOf(element));

export interface CertificateDraft extends Pick<
  CertificateBody,
  'serial' | 'issuer' | 'subject' | 'publicKey' | 'extensions'
> {
  readonly version: 1 | 3;
  readonly algorithm: Uint8Array;
  /** Encoded, so that those of a certificate that is signed anew can keep their bytes. */
  readonly notBefore: Uint8Array;
  readonly notAfter: Uint8Array;
}

export function encodeCertificateBody(draft: CertificateDraft): Uint8Array {
  return der.sequence(
    draft.version > 1 && der.explicit(0, der.integer(draft.version - 1)),
    der.integer(draft.serial),
    draft.algorithm,
    encodingOf(draft.issuer.element),
    der.sequence(draft.notBefore, draft.notAfter),
    encodingOf(draft.subject.element),
    encodingOf(draft.publicKey.element),
    draft.extensions.length > 0 && der.explicit(3, encodeExtensionList(draft.extensions)),
  );
}

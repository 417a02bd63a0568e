import { fromLatin1 } from '../base/bytes';
import { sha1 } from '../crypto/digests';
import type { Signer } from '../crypto/keys/key';
import { encodingOf } from '../der/cursor';
import { primitiveTag, Tag } from '../der/tags';
import { generalizedTimeText } from '../der/time';
import * as der from '../der/write';
import type { Certificate } from '../x509/certificate';
import { encodeExtensionList, type Extension } from '../x509/extension';
import { BASIC_RESPONSE } from './ocsp';

// RFC 6960 4.2.1. A responder writes thousands of these in a second, which asn1js is too slow for.

const OcspOutcome = { successful: 0, malformedRequest: 1, internalError: 2, tryLater: 3 } as const;

export interface AnswerDraft {
  /** The DER of its CertID. */
  readonly id: Uint8Array;
  readonly status: 'good' | 'unknown' | { readonly revoked: Date; readonly reason: number | undefined };
  readonly extensions?: readonly Extension[];
}

interface ResponseDraft {
  readonly certificate: Certificate;
  readonly byKeyId: boolean;
  readonly now: Date;
  readonly nextUpdate: Date | undefined;
  readonly answers: readonly AnswerDraft[];
  readonly extensions: readonly Extension[];
}

const NOTHING = new Uint8Array();

const enumerated = (code: number) => der.element(Tag.enumerated, Uint8Array.of(code));

const generalizedTime = (date: Date) =>
  der.element(Tag.generalizedTime, fromLatin1(generalizedTimeText(date)));

/** For a time that stays the same from one response to the next, for a second. */
function rememberingLast(): (date: Date) => Uint8Array {
  let last = { second: NaN, encoded: NOTHING as Uint8Array };
  return date => {
    const second = Math.floor(date.getTime() / 1000);
    if (second !== last.second) last = { second, encoded: generalizedTime(date) };
    return last.encoded;
  };
}

const encodeNow = rememberingLast();
const encodeNextUpdate = rememberingLast();

const extensionsAt = (number: number, extensions: readonly Extension[] = []) =>
  extensions.length > 0 && der.explicit(number, encodeExtensionList(extensions));

function encodeStatus(status: AnswerDraft['status']): Uint8Array {
  if (typeof status === 'string') return der.element(primitiveTag(status === 'good' ? 0 : 2), NOTHING);
  const { revoked, reason } = status;
  return der.implicit(
    1,
    der.sequence(generalizedTime(revoked), reason !== undefined && der.explicit(0, enumerated(reason))),
  );
}

/** The part that is signed. */
export function encodeResponseBody(draft: ResponseDraft): Uint8Array {
  const { subject, publicKey } = draft.certificate;
  const now = encodeNow(draft.now);
  const next = draft.nextUpdate && der.explicit(0, encodeNextUpdate(draft.nextUpdate));
  return der.sequence(
    draft.byKeyId
      ? der.explicit(2, der.octetString(sha1.hash(publicKey.bits)))
      : der.explicit(1, encodingOf(subject.element)),
    now,
    der.sequenceOf(
      draft.answers.map(({ id, status, extensions }) =>
        der.sequence(id, encodeStatus(status), now, next, extensionsAt(1, extensions)),
      ),
    ),
    extensionsAt(1, draft.extensions),
  );
}

/** What follows the body of a signed request or response. */
export async function encodeSigned(
  body: Uint8Array,
  signer: Signer,
  included: readonly Certificate[],
): Promise<Uint8Array[]> {
  const certificates = included.map(({ element }) => encodingOf(element));
  return [
    signer.algorithm,
    der.bitString(await signer.sign(body)),
    ...(certificates.length > 0 ? [der.explicit(0, der.sequenceOf(certificates))] : []),
  ];
}

export async function signOcspResponse(
  body: Uint8Array,
  signer: Signer,
  included: readonly Certificate[],
): Promise<Uint8Array> {
  const basic = der.sequenceOf([body, ...(await encodeSigned(body, signer, included))]);
  return der.sequence(
    enumerated(OcspOutcome.successful),
    der.explicit(0, der.sequence(der.oid(BASIC_RESPONSE), der.octetString(basic))),
  );
}

/** A response that answers nothing, and is not signed. */
export const ocspFailure = (outcome: keyof typeof OcspOutcome) =>
  der.sequence(enumerated(OcspOutcome[outcome]));

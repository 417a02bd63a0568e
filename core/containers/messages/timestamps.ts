// Writes the messages of RFC 3161 2.4.
import { Integer, Utf8String } from 'asn1js';
import {
  Accuracy,
  GeneralName,
  MessageImprint,
  PKIStatus,
  PKIStatusInfo,
  TimeStampReq,
  TSTInfo,
} from 'pkijs';
import type { Digested } from '../../crypto/digests';
import { contentOf, encodingOf, readElement } from '../../der/cursor';
import * as der from '../../der/write';
import type { Name } from '../../x509/name';
import type { TimestampRequest } from '../timestamp';
import { bytesOf, identifierOf, octets, schemaOf } from './bridge';

const integerOf = (value: bigint) => new Integer({ valueHex: contentOf(readElement(der.integer(value))) });

interface QueryDraft extends Digested {
  readonly policy: string | undefined;
  readonly nonce: bigint | undefined;
  readonly wantsCertificate: boolean;
}

export function encodeTimestampRequest({
  digest,
  hash,
  policy,
  nonce,
  wantsCertificate,
}: QueryDraft): Uint8Array {
  return bytesOf(
    new TimeStampReq({
      version: 1,
      messageImprint: new MessageImprint({
        hashAlgorithm: identifierOf(der.sequence(der.oid(digest.oid), der.nothing())),
        hashedMessage: octets(hash),
      }),
      ...(policy !== undefined && { reqPolicy: policy }),
      ...(nonce !== undefined && { nonce: integerOf(nonce) }),
      certReq: wantsCertificate,
    }),
  );
}

export interface StampDraft {
  readonly policy: string;
  readonly serial: bigint;
  readonly time: Date;
  /** How many decimals of a second to give. */
  readonly digits: number;
  readonly accuracy: { readonly seconds?: number; readonly millis?: number; readonly micros?: number };
  readonly isOrdered: boolean;
  readonly authority: Name | undefined;
}

/** A TSTInfo. */
export function encodeTimestampInfo({ imprint, nonce }: TimestampRequest, draft: StampDraft): Uint8Array {
  const { policy, serial, time, digits, accuracy, isOrdered, authority } = draft;
  const step = 10 ** Math.max(0, 3 - digits);
  const info = new TSTInfo({
    version: 1,
    policy,
    messageImprint: new MessageImprint({ schema: schemaOf(encodingOf(imprint)) }),
    serialNumber: integerOf(serial),
    genTime: new Date(Math.floor(time.getTime() / step) * step),
    ...(Object.keys(accuracy).length > 0 && { accuracy: new Accuracy(accuracy) }),
    ...(isOrdered && { ordering: true }),
    ...(nonce !== undefined && { nonce: integerOf(nonce) }),
    ...(authority && {
      tsa: new GeneralName({ schema: schemaOf(der.explicit(4, encodingOf(authority.element))) }),
    }),
  });
  return bytesOf(info);
}

/** The token stays as its bytes, since a signature covers some of them. */
export const grantedResponse = (token: Uint8Array) =>
  der.sequence(bytesOf(new PKIStatusInfo({ status: PKIStatus.granted })), token);

/** `failure` is a bit of PKIFailureInfo. */
export function rejectedResponse(failure: number, text: string): Uint8Array {
  const status = new PKIStatusInfo({
    status: PKIStatus.rejection,
    statusStrings: [new Utf8String({ value: text })],
  }).toSchema();
  status.valueBlock.value.push(schemaOf(der.namedBits([failure])));
  return der.sequence(new Uint8Array(status.toBER()));
}

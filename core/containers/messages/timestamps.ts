// Writes the messages of RFC 3161 2.4.
import { Integer, Primitive, Utf8String } from 'asn1js';
import { Accuracy, GeneralName, MessageImprint, PKIStatusInfo, TimeStampReq, TSTInfo } from 'pkijs';
import { fromLatin1 } from '../../base/bytes';
import type { Digested } from '../../crypto/digests';
import { contentOf, encodingOf, readElement } from '../../der/cursor';
import { Tag } from '../../der/tags';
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

const TIME_FIELD = 4;

/** A TSTInfo. */
export function encodeTimestampInfo({ imprint, nonce }: TimestampRequest, draft: StampDraft): Uint8Array {
  const { policy, serial, time, digits, accuracy, isOrdered, authority } = draft;
  const schema = new TSTInfo({
    version: 1,
    policy,
    messageImprint: new MessageImprint({ schema: schemaOf(encodingOf(imprint)) }),
    serialNumber: integerOf(serial),
    genTime: time,
    ...(Object.keys(accuracy).length > 0 && { accuracy: new Accuracy(accuracy) }),
    ...(isOrdered && { ordering: true }),
    ...(nonce !== undefined && { nonce: integerOf(nonce) }),
    ...(authority && {
      tsa: new GeneralName({ schema: schemaOf(der.explicit(4, encodingOf(authority.element))) }),
    }),
  }).toSchema();
  // DER has no zeros at the end of a fraction, and asn1js always writes three digits.
  const [whole = '', fraction = ''] = time
    .toISOString()
    .replace(/[-:TZ]/g, '')
    .split('.');
  const text = `${whole}${`.${fraction.slice(0, digits)}`.replace(/\.?0*$/, '')}Z`;
  const idBlock = { tagClass: 1, tagNumber: Tag.generalizedTime };
  schema.valueBlock.value[TIME_FIELD] = new Primitive({ idBlock, valueHex: fromLatin1(text) });
  return new Uint8Array(schema.toBER());
}

/** The token stays as its bytes, since a signature covers some of them. */
export const grantedResponse = (token: Uint8Array) =>
  der.sequence(bytesOf(new PKIStatusInfo({ status: 0 })), token);

/** `failure` is a bit of PKIFailureInfo. */
export function rejectedResponse(failure: number, text: string): Uint8Array {
  const status = new PKIStatusInfo({
    status: 2,
    statusStrings: [new Utf8String({ value: text })],
  }).toSchema();
  status.valueBlock.value.push(schemaOf(der.namedBits([failure])));
  return der.sequence(new Uint8Array(status.toBER()));
}

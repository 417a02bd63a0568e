import { numberToHex } from '../../base/bytes';
import type { TimestampInfo, TimestampRequest, TimestampResponse } from '../../containers/timestamp';
import { childrenOf, contentOf } from '../../der/cursor';
import { hexDump } from '../../der/dump';
import type { OidNames } from '../../der/oids';
import { primitiveTag, Tag } from '../../der/tags';
import { readInteger } from '../../der/values';
import type { Extension } from '../../x509/extension';
import { dotted, timeText } from '../../x509/text/forms';
import { listedName } from '../../x509/text/names';
import { extensionText } from '../../x509/text/parts';
import { plainStyle } from '../../x509/text/style';

// The messages as `openssl ts -text` prints them. Each character is one byte.

const NONE = 'unspecified';
const OUTCOMES = [
  'Granted.',
  'Granted with modifications.',
  'Rejected.',
  'Waiting.',
  'Revocation warning.',
  'Revoked.',
];

/** By their bits in PKIFailureInfo. */
const FAILURES: Readonly<Record<number, string>> = {
  0: 'unrecognized or unsupported algorithm identifier',
  2: 'transaction not permitted or supported',
  5: 'the data submitted has the wrong format',
  14: "the TSA's time source is not available",
  15: 'the requested TSA policy is not supported by the TSA',
  16: 'the requested extension is not supported by the TSA',
  17: 'the additional information requested could not be understood or is not available',
  25: 'the request cannot be handled due to system failure',
};

const numberText = (value: bigint | undefined) =>
  value === undefined ? NONE : `0x${value === 0n ? '0' : numberToHex(value)}`;
const yesOrNo = (value: boolean) => (value ? 'yes' : 'no');

const imprintText = ({ digest, hash }: TimestampRequest | TimestampInfo, oids: OidNames) =>
  `Hash Algorithm: ${oids.long(digest.oid)}\nMessage data:\n${hexDump(hash, 4)}`;

const extensionsText = (extensions: readonly Extension[], oids: OidNames) =>
  `Extensions:\n${extensions.map(one => extensionText(one, 0, plainStyle(oids)).replace(': \n', ':\n')).join('')}`;

export function queryText(request: TimestampRequest, oids: OidNames): string {
  const { version, policy, nonce, wantsCertificate, extensions } = request;
  return [
    `Version: ${String(version)}\n`,
    imprintText(request, oids),
    `Policy OID: ${policy === undefined ? NONE : oids.long(policy)}\n`,
    `Nonce: ${numberText(nonce)}\n`,
    `Certificate required: ${yesOrNo(wantsCertificate)}\n`,
    extensionsText(extensions, oids),
  ].join('');
}

export function stampText(info: TimestampInfo, oids: OidNames): string {
  const { version, policy, serial, time, accuracy, isOrdered, nonce, authority, extensions } = info;
  const part = (wanted: number) => {
    const found = accuracy && childrenOf(accuracy).find(({ tag }) => tag === wanted);
    return numberText(found && readInteger(found));
  };
  return [
    `Version: ${String(version)}\nPolicy OID: ${oids.long(policy)}\n`,
    imprintText(info, oids),
    `Serial number: ${numberText(serial)}\nTime stamp: ${timeText(time)}\n`,
    `Accuracy: ${accuracy ? `${part(Tag.integer)} seconds, ${part(primitiveTag(0))} millis, ${part(primitiveTag(1))} micros` : NONE}\n`,
    `Ordering: ${yesOrNo(isOrdered)}\nNonce: ${numberText(nonce)}\n`,
    `TSA: ${authority ? listedName(authority, oids) : NONE}\n`,
    extensionsText(extensions, oids),
  ].join('');
}

export function statusText({ status, lines, failures }: TimestampResponse): string {
  return [
    `Status: ${OUTCOMES[status] ?? 'out of bounds'}\n`,
    `Status description: ${lines.map(line => dotted(contentOf(line))).join('\n\t') || NONE}\n`,
    `Failure info: ${failures.flatMap(bit => FAILURES[bit] ?? []).join(', ') || NONE}\n`,
  ].join('');
}

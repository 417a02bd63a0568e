import { fromLatin1 } from '../base/bytes';
import type { OidNames } from '../der/oids';
import { Tag } from '../der/tags';
import { parseTime } from '../der/time';
import * as der from '../der/write';
import { encodeExtensionList, makeExtension } from '../x509/extension';
import { holdInstruction, invalidityDate, reasonCode } from '../x509/extensions/crl-entry';

/** The words of the database, with their codes (RFC 5280 5.3.1). */
export const REASON_CODES: Readonly<Record<string, number>> = {
  unspecified: 0,
  keyCompromise: 1,
  CACompromise: 2,
  affiliationChanged: 3,
  superseded: 4,
  cessationOfOperation: 5,
  certificateHold: 6,
  removeFromCRL: 8,
};

/** These stand for a reason, and are followed by a detail. */
const DETAILED_CODES = { holdInstruction: 6, keyTime: 1, CAkeyTime: 2 };
const CODES = new Map(
  Object.entries({ ...REASON_CODES, ...DETAILED_CODES }).map(([word, code]) => [word.toLowerCase(), code]),
);

export interface Revocation {
  /** A UTCTime, as it is written. */
  readonly date: string;
  readonly reason?: number;
  /** A GeneralizedTime, as it is written. */
  readonly compromised?: string;
  readonly instruction?: string;
}

/** A row's `date[,reason[,detail]]`. Undefined when it is not that. */
export function parseRevocation(field: string, oids: OidNames): Revocation | undefined {
  const [date = '', written, ...rest] = field.split(',');
  if (!parseTime(date, Tag.utcTime)) return undefined;
  if (written === undefined) return { date };
  const [word, detail] = [written.toLowerCase(), rest.join(',')];
  const reason = CODES.get(word);
  if (reason === undefined) return undefined;
  if (word.endsWith('keytime'))
    return parseTime(detail, Tag.generalizedTime) && { date, reason, compromised: detail };
  if (word !== 'holdinstruction') return { date, reason };
  const instruction = oids.find(detail);
  return instruction === undefined ? undefined : { date, reason, instruction };
}

export function encodeCrlEntry(
  serial: bigint,
  { date, reason, compromised, instruction }: Revocation,
): Uint8Array {
  const extensions = [
    reason === undefined
      ? []
      : makeExtension(reasonCode.oid, false, der.element(Tag.enumerated, Uint8Array.of(reason))),
    compromised === undefined
      ? []
      : makeExtension(invalidityDate.oid, false, der.element(Tag.generalizedTime, fromLatin1(compromised))),
    instruction === undefined ? [] : makeExtension(holdInstruction.oid, false, der.oid(instruction)),
  ].flat();
  return der.sequence(
    der.integer(serial),
    der.element(Tag.utcTime, fromLatin1(date)),
    extensions.length > 0 && encodeExtensionList(extensions),
  );
}

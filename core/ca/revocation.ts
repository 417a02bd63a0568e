import { fromLatin1, toLatin1 } from '../base/bytes';
import { contentOf } from '../der/cursor';
import type { OidNames } from '../der/oids';
import { Tag } from '../der/tags';
import { certificateTime, parseTime } from '../der/time';
import * as der from '../der/write';
import type { CrlEntry } from '../x509/crl';
import { encodeExtensionList, type Extension, makeExtension } from '../x509/extension';
import { holdInstruction, invalidityDate, REASON_TITLES, reasonCode } from '../x509/extensions/crl-entry';
import { findValue } from '../x509/extensions/type';

const HOLD = 6;
export const REMOVE_FROM_CRL = 8;

/** The words of the database, with their codes (RFC 5280 5.3.1). */
export const REASON_CODES: Readonly<Record<string, number>> = {
  unspecified: 0,
  keyCompromise: 1,
  CACompromise: 2,
  affiliationChanged: 3,
  superseded: 4,
  cessationOfOperation: 5,
  certificateHold: HOLD,
  removeFromCRL: REMOVE_FROM_CRL,
};

/** These stand for a reason, and are followed by a detail. */
const DETAILED_CODES = { holdInstruction: HOLD, keyTime: 1, CAkeyTime: 2 };
const CODES = new Map(
  Object.entries({ ...REASON_CODES, ...DETAILED_CODES }).map(([word, code]) => [word.toLowerCase(), code]),
);

interface Revocation {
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
  const word = written.toLowerCase();
  const detail = rest.join(',');
  const reason = CODES.get(word);
  if (reason === undefined) return undefined;
  if (word.endsWith('keytime'))
    return parseTime(detail, Tag.generalizedTime) && { date, reason, compromised: detail };
  if (word !== 'holdinstruction') return { date, reason };
  const instruction = oids.find(detail);
  return instruction === undefined ? undefined : { date, reason, instruction };
}

/** What a CRL's entry and an OCSP answer both say besides the date and the reason. */
export function detailExtensions({ compromised, instruction }: Revocation): Extension[] {
  return [
    compromised === undefined
      ? []
      : makeExtension(invalidityDate.oid, false, der.element(Tag.generalizedTime, fromLatin1(compromised))),
    instruction === undefined ? [] : makeExtension(holdInstruction.oid, false, der.oid(instruction)),
  ].flat();
}

export function encodeCrlEntry(serial: bigint, revocation: Revocation): Uint8Array {
  const { date, reason } = revocation;
  const extensions = [
    reason === undefined
      ? []
      : makeExtension(reasonCode.oid, false, der.element(Tag.enumerated, Uint8Array.of(reason))),
    detailExtensions(revocation),
  ].flat();
  return der.sequence(
    der.integer(serial),
    der.element(Tag.utcTime, fromLatin1(date)),
    extensions.length > 0 && encodeExtensionList(extensions),
  );
}

export function isHold(field: string, oids: OidNames): boolean {
  return parseRevocation(field, oids)?.reason === HOLD;
}

/** Whether `field` holds the date, the reason and the detail of this entry of a CRL. */
export function isWhollyKept({ date, extensions }: CrlEntry, field: string): boolean {
  const facts = extensions.filter(({ oid }) =>
    [reasonCode, invalidityDate, holdInstruction].some(type => type.oid === oid),
  );
  const [written = '', ...rest] = field.split(',');
  return facts.length === rest.length && Number(parseTime(written, Tag.utcTime)) === Number(date.date);
}

/** The field that gives this entry of a CRL. A reason or a date that the database cannot hold is left out, or becomes `now`. */
export function revocationField({ date, extensions }: CrlEntry, now: Date): string {
  const code = REASON_TITLES.indexOf(findValue(extensions, reasonCode) ?? '?');
  const instruction = findValue(extensions, holdInstruction);
  const compromised = findValue(extensions, invalidityDate);
  const detail = code === HOLD ? instruction : compromised?.date && toLatin1(contentOf(compromised.element));
  const [word] =
    Object.entries(detail ? { ...DETAILED_CODES, ...REASON_CODES } : REASON_CODES).find(
      ([, other]) => other === code,
    ) ?? [];
  const time = certificateTime(date.date ?? now);
  return [
    (time.tag === Tag.utcTime ? time : certificateTime(now)).text,
    word,
    word !== undefined && word in DETAILED_CODES && detail,
  ]
    .filter(Boolean)
    .join(',');
}

import { bitLength } from '../base/bytes';
import { attempt, Refusal } from '../base/problem';
import { type Element, expectTag, readElement, readSequence, unwrap } from '../der/cursor';
import { displayOids } from '../der/display-oids';
import { Tag } from '../der/tags';
import { readBitString, readUnsigned } from '../der/values';
import * as der from '../der/write';
import { type Algorithm, readAlgorithm } from './algorithm';
import { type Curve, readCurve } from './curves';
import { type FixedScheme, fixedSchemeOf } from './fixed-schemes';
import { readDhGroup, type DhGroup } from './keys/dh-group';

export const KeyOid = {
  rsa: '1.2.840.113549.1.1.1',
  rsaPss: '1.2.840.113549.1.1.10',
  ec: '1.2.840.10045.2.1',
  dsa: '1.2.840.10040.4.1',
  dh: '1.2.840.113549.1.3.1',
  dhx: '1.2.840.10046.2.1',
} as const;

export interface DsaGroup {
  readonly p: bigint;
  readonly q: bigint;
  readonly g: bigint;
}

export type KeyDetails =
  | { readonly type: 'rsa'; readonly modulus: bigint; readonly exponent: bigint }
  | { readonly type: 'ec'; readonly curve: Curve }
  /** `group` is undefined when the key inherits its issuer's (RFC 3279 2.3.2). */
  | { readonly type: 'dsa'; readonly y: bigint; readonly group: DsaGroup | undefined }
  | { readonly type: 'dh'; readonly y: bigint; readonly group: DhGroup }
  | { readonly type: 'fixed'; readonly scheme: FixedScheme }
  | { readonly type: 'other'; readonly fault?: Refusal };

export interface PublicKey {
  readonly element: Element;
  readonly algorithm: Algorithm;
  /** The content of subjectPublicKey. */
  readonly bits: Uint8Array;
  readonly details: KeyDetails;
}

/** RFC 5280 4.1.2.7. A key that cannot be decoded still leaves the rest of its certificate readable. */
export function readPublicKey(element: Element): PublicKey {
  return readSequence(element, 'the public key', cursor => {
    const algorithm = readAlgorithm(cursor.any("the key's algorithm"));
    const key = cursor.next(Tag.bitString, 'the key');
    const details = attempt(() => readDetails(algorithm, key));
    return {
      element,
      algorithm,
      bits: readBitString(key),
      details: details instanceof Refusal ? { type: 'other', fault: details } : details,
    };
  });
}

/** `algorithm` is an encoded AlgorithmIdentifier. */
export function makePublicKey(algorithm: Uint8Array, bits: Uint8Array): PublicKey {
  return readPublicKey(readElement(der.sequence(algorithm, der.bitString(bits))));
}

function readDetails({ oid, parameters }: Algorithm, key: Element): KeyDetails {
  if (oid === KeyOid.rsa || oid === KeyOid.rsaPss) {
    return readSequence(unwrap(key, 1), 'an RSA key', cursor => ({
      type: 'rsa',
      modulus: readUnsigned(cursor.next(Tag.integer, 'the modulus')),
      exponent: readUnsigned(cursor.next(Tag.integer, 'the exponent')),
    }));
  }
  if (oid === KeyOid.ec) return { type: 'ec', curve: readCurve(parameters ?? key) };
  if (oid === KeyOid.dsa) {
    const y = readUnsigned(expectTag(unwrap(key, 1), Tag.integer, 'a DSA key'));
    return { type: 'dsa', y, group: parameters?.tag === Tag.sequence ? readDsaGroup(parameters) : undefined };
  }
  if (oid === KeyOid.dh || oid === KeyOid.dhx) {
    const y = readUnsigned(expectTag(unwrap(key, 1), Tag.integer, 'a Diffie-Hellman key'));
    return { type: 'dh', y, group: readDhGroup(parameters ?? key, oid === KeyOid.dhx) };
  }
  const scheme = fixedSchemeOf(oid);
  return scheme ? { type: 'fixed', scheme } : { type: 'other' };
}

export function readDsaGroup(element: Element): DsaGroup {
  return readSequence(element, 'DSA parameters', cursor => {
    const next = (name: string) => readUnsigned(cursor.next(Tag.integer, name));
    return { p: next('p'), q: next('q'), g: next('g') };
  });
}

/** Under 112 bits of security (NIST SP 800-57 5.6.1). */
export function isSmallKey({ details }: PublicKey): boolean {
  if (details.type === 'ec') return details.curve.bits < 224;
  const modulus =
    details.type === 'rsa' ? details.modulus : 'group' in details ? details.group?.p : undefined;
  return modulus !== undefined && bitLength(modulus) < 2048;
}

export function describeCurve({ name, nist, explicit }: Curve): string {
  return [nist ?? name, explicit && 'with explicit parameters'].filter(Boolean).join(' ');
}

/** "RSA 2048 bits", "EC P-256", "Ed25519" */
export function describeKey({ algorithm, details }: PublicKey): string {
  switch (details.type) {
    case 'rsa':
      return `${algorithm.oid === KeyOid.rsaPss ? 'RSA-PSS' : 'RSA'} ${String(bitLength(details.modulus))} bits`;
    case 'ec':
      return `EC ${describeCurve(details.curve)}`;
    case 'dsa':
      return details.group
        ? `DSA ${String(bitLength(details.group.p))} bits`
        : "DSA with its issuer's parameters";
    case 'dh':
      return `Diffie-Hellman ${String(bitLength(details.group.p))} bits`;
    case 'fixed':
      return details.scheme.name;
    case 'other':
      return displayOids().long(algorithm.oid);
  }
}

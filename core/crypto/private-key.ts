import { fromBigInt, sameBytes, toBigInt } from '../base/bytes';
import { Refusal } from '../base/problem';
import { contentOf, Cursor, type Element, encodingOf, expectTag, itemsOf, unwrap } from '../der/cursor';
import { standardOids } from '../der/oids';
import { constructedTag, Tag } from '../der/tags';
import { readOid, readUnsigned } from '../der/values';
import { readAlgorithm } from './algorithm';
import { type Curve, curveOf, type ModernCurve, modernCurveOf } from './curves';
import { describeCurve, KeyOid, type PublicKey } from './public-key';

export type PrivateKey =
  | { readonly type: 'rsa'; readonly modulus: bigint; readonly exponent: bigint; readonly pkcs1: Uint8Array }
  | {
      readonly type: 'ec';
      readonly curve: Required<Pick<Curve, 'arithmetic'>> & Curve;
      readonly secret: Uint8Array;
    }
  | { readonly type: 'modern'; readonly curve: Required<ModernCurve>; readonly secret: Uint8Array };

/** The key was read, but nothing can be signed with it. */
export class UnsupportedKey extends Refusal {
  constructor(kind: string) {
    super(`Signing with ${kind} keys is not supported. Use an RSA, EC P-256, P-384, P-521 or Ed25519 key.`);
  }
}

/** PKCS#8 (RFC 5958), PKCS#1 (RFC 8017 A.1.2) or SEC1 (RFC 5915), told apart by their second value. */
export function readPrivateKey(element: Element): PrivateKey {
  const [, second, ...others] = itemsOf(element, 'a private key');
  if (second?.tag === Tag.octetString) return readSec1(element, undefined);
  if (second?.tag === Tag.integer && others.length === 4) throw new UnsupportedKey('DSA');
  if (second?.tag === Tag.integer) return readPkcs1(element);

  const cursor = afterVersion(element);
  const { oid, parameters } = readAlgorithm(cursor.any("the key's algorithm"));
  const wrapped = cursor.next(Tag.octetString, 'the key');
  if (oid === KeyOid.rsa) return readPkcs1(unwrap(wrapped));
  if (oid === KeyOid.ec) return readSec1(unwrap(wrapped), parameters);
  const curve = modernCurveOf(oid);
  if (!curve?.arithmetic) throw new UnsupportedKey(standardOids().short(oid));
  const secret = contentOf(expectTag(unwrap(wrapped), Tag.octetString, 'the key'));
  return { type: 'modern', curve: { ...curve, arithmetic: curve.arithmetic }, secret };
}

function afterVersion(element: Element): Cursor {
  const cursor = new Cursor(expectTag(element, Tag.sequence, 'a private key'));
  cursor.next(Tag.integer, "the key's version");
  return cursor;
}

function readPkcs1(element: Element): PrivateKey {
  const cursor = afterVersion(element);
  const modulus = readUnsigned(cursor.next(Tag.integer, 'the modulus'));
  const exponent = readUnsigned(cursor.next(Tag.integer, 'the exponent'));
  return { type: 'rsa', modulus, exponent, pkcs1: encodingOf(element) };
}

function readSec1(element: Element, outerParameters: Element | undefined): PrivateKey {
  const cursor = afterVersion(element);
  const secret = toBigInt(contentOf(cursor.next(Tag.octetString, 'the key')));
  const own = cursor.optional(constructedTag(0));
  const parameters = own ? unwrap(own) : outerParameters;
  const oid = parameters?.tag === Tag.oid ? readOid(parameters) : undefined;
  const curve = curveOf(oid);
  if (!curve?.arithmetic) throw new UnsupportedKey(`EC ${describeCurve(oid)}`);
  // OpenSSL before 1.0.2 dropped the secret's leading zeros.
  return {
    type: 'ec',
    curve: { ...curve, arithmetic: curve.arithmetic },
    secret: fromBigInt(secret, Math.ceil(curve.bits / 8)),
  };
}

export async function isKeyOf(key: PrivateKey, { details, bits }: PublicKey): Promise<boolean> {
  if (key.type === 'rsa') {
    return details.type === 'rsa' && details.modulus === key.modulus && details.exponent === key.exponent;
  }
  if (key.type === 'ec') {
    if (details.type !== 'ec' || details.curve !== key.curve.oid) return false;
    const curve = await key.curve.arithmetic();
    const compressed = bits[0] !== 4;
    return (
      curve.utils.isValidSecretKey(key.secret) && sameBytes(curve.getPublicKey(key.secret, compressed), bits)
    );
  }
  if (details.type !== 'modern' || details.curve.oid !== key.curve.oid) return false;
  const curve = await key.curve.arithmetic();
  return curve.utils.isValidSecretKey(key.secret) && sameBytes(curve.getPublicKey(key.secret), bits);
}

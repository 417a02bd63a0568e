import { platform } from '#crypto';
import { fromBigInt, sameBytes, toBigInt } from '../../base/bytes';
import {
  contentOf,
  type Element,
  itemsOf,
  Malformed,
  readElement,
  readSequence,
  unwrap,
} from '../../der/cursor';
import { constructedTag, Tag } from '../../der/tags';
import { readBitString } from '../../der/values';
import * as der from '../../der/write';
import {
  arithmeticOf,
  type Curve,
  encodeCurve,
  formOfPoint,
  nativeCurve,
  type PointForm,
  pointInForm,
  readCurve,
  withoutHybridMark,
} from '../curves';
import { type Digest, sha256, hashOf, isWhole, type Message } from '../digests';
import { ifPlatformCan, type PlatformSigner } from '../platform';
import { describeCurve, KeyOid, makePublicKey, type PublicKey } from '../public-key';
import { type Verdict, verdictOf } from '../verdict';
import {
  type PrivateKey,
  type Random,
  refuseRsaOptions,
  schemeOidOrRefuse,
  UnsupportedKey,
  wrapKey,
} from './key';
import { readPair } from './pair';

interface EcLayout {
  readonly form: PointForm;
  /** The public point that the file states. Null when the file has none. */
  readonly stated?: Uint8Array | null;
}

async function usable(curve: Curve) {
  const arithmetic = curve.numbers && (await arithmeticOf(curve.numbers));
  if (!curve.numbers || !arithmetic) throw new UnsupportedKey(`EC ${describeCurve(curve)}`);
  if (!curve.name && ![curve.numbers.p, curve.numbers.order].every(number => platform.isPrime(number)))
    throw new Malformed(0, "the field or the order of an EC key's curve is not a prime");
  return { arithmetic, order: curve.numbers.order };
}

/** RFC 5915. PKCS#8 keeps the curve outside it. */
export async function readEcKey(element: Element, outerCurve: Element | undefined): Promise<PrivateKey> {
  const { secret, parameters, point } = readSequence(element, 'an EC key', cursor => {
    cursor.next(Tag.integer, "the key's version");
    const value = toBigInt(contentOf(cursor.next(Tag.octetString, 'the key')));
    const own = cursor.optional(constructedTag(0));
    const stated = cursor.optional(constructedTag(1));
    return {
      secret: value,
      parameters: own ? unwrap(own) : outerCurve,
      point: stated ? readBitString(unwrap(stated)) : null,
    };
  });
  if (!parameters) throw new Malformed(element.start, 'an EC key does not say which curve it is on');
  return ecKey(readCurve(parameters), secret, {
    form: point ? formOfPoint(point) : 'uncompressed',
    stated: point,
  });
}

export async function generateEc(curve: Curve, form: PointForm, random: Random): Promise<PrivateKey> {
  const { order } = await usable(curve);
  // FIPS 186-4 B.4.1: 64 extra bits make the bias negligible.
  return ecKey(curve, (toBigInt(random(Math.ceil(curve.bits / 8) + 8)) % (order - 1n)) + 1n, { form });
}

/** Whether the key, as it is written, holds its public point. */
export function statesPoint({ traditional }: PrivateKey): boolean {
  const parts = traditional ? itemsOf(readElement(traditional.der), 'an EC key') : [];
  return parts.some(({ tag }) => tag === constructedTag(1));
}

/** Throws when the point is not on the curve. */
export async function ecPublicKey(curve: Curve, point: Uint8Array, form: PointForm): Promise<PublicKey> {
  const { arithmetic } = await usable(curve);
  if (!arithmetic.utils.isValidPublicKey(withoutHybridMark(point)))
    throw new Malformed(0, "an EC key's point is not on its curve");
  const whole = arithmetic.Point.fromBytes(withoutHybridMark(point)).toBytes(false);
  const algorithm = der.sequence(der.oid(KeyOid.ec), encodeCurve(curve));
  return makePublicKey(algorithm, pointInForm(whole, form));
}

/** The same curve, with its generator written in this form. */
export async function curveInForm(curve: Curve, form: PointForm): Promise<Curve> {
  if (!curve.numbers || formOfPoint(curve.numbers.generator) === form) return curve;
  const { arithmetic } = await usable(curve);
  const generator = pointInForm(arithmetic.Point.BASE.toBytes(false), form);
  return { ...curve, numbers: { ...curve.numbers, generator } };
}

export async function ecKey(curve: Curve, value: bigint, { form, stated }: EcLayout): Promise<PrivateKey> {
  const { arithmetic, order } = await usable(curve);
  if (value === 0n || value >= order) throw new Malformed(0, "an EC key's secret is out of range");
  const secret = fromBigInt(value, Math.ceil(curve.bits / 8));
  const uncompressed = arithmetic.getPublicKey(secret, false);
  const point = pointInForm(uncompressed, form);
  const parameters = encodeCurve(curve);
  const sec1 = (withCurve: boolean) =>
    der.sequence(
      der.integer(1),
      der.octetString(secret),
      withCurve && der.explicit(0, parameters),
      stated !== null && der.explicit(1, der.bitString(point)),
    );
  return {
    ...wrapKey(der.sequence(der.oid(KeyOid.ec), parameters), point, sec1(false)),
    traditional: { label: 'EC', der: sec1(true) },
    secrets: [['priv', secret]],
    isSound: () => !stated || sameBytes(stated, point),
    signer(choice) {
      refuseRsaOptions(choice);
      const digest = choice.digest ?? sha256;
      const name = nativeCurve(curve);
      let loaded: PlatformSigner | undefined;
      const onPlatform = (message: Message) =>
        name && digest.native && isWhole(message)
          ? (loaded ??= platform.ecdsaSigner({ curve: name, point: uncompressed }, secret)).sign(
              digest.native,
              message,
            )
          : undefined;
      return {
        algorithm: der.sequence(schemeOidOrRefuse('ec', digest)),
        digest,
        sign: async message =>
          (await ifPlatformCan(() => onPlatform(message))) ??
          arithmetic.sign(hashOf(digest, message), secret, { prehash: false, format: 'der' }),
      };
    },
  };
}

export async function verifyEcdsa(
  point: Uint8Array,
  curve: Curve,
  digest: Digest,
  message: Message,
  signature: Uint8Array,
): Promise<Verdict> {
  if (!curve.numbers) return { reason: `the curve ${describeCurve(curve)} is not supported` };
  if (!readPair(signature, curve.numbers.order)) return 'invalid';
  const name = nativeCurve(curve);
  const { native } = digest;
  if (name && native && isWhole(message) && formOfPoint(point) === 'uncompressed') {
    const isValid = await ifPlatformCan(() =>
      platform.verifyEcdsa({ curve: name, point }, native, message, signature),
    );
    if (isValid !== undefined) return verdictOf(isValid);
  }
  const arithmetic = await arithmeticOf(curve.numbers);
  if (!arithmetic) return { reason: "the key's parameters are not a curve that is supported" };
  const key = withoutHybridMark(point);
  const options = { prehash: false, lowS: false, format: 'der' } as const;
  return verdictOf(
    arithmetic.utils.isValidPublicKey(key) &&
      arithmetic.verify(signature, hashOf(digest, message), key, options),
  );
}

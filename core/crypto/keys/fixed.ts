import { sameBytes } from '../../base/bytes';
import { contentOf, type Element, expectTag, itemsOf, Malformed, unwrap } from '../../der/cursor';
import { primitiveTag, Tag } from '../../der/tags';
import * as der from '../../der/write';
import { wholeOf } from '../digests';
import type { FixedScheme, SchemeArithmetic } from '../fixed-schemes';
import { CannotSign, type PrivateKey, type Random, refuseRsaOptions, wrapKey } from './key';

/** What a file holds of a key. */
interface Stated {
  readonly seed?: Uint8Array | undefined;
  readonly secret?: Uint8Array | undefined;
}

/**
 * RFC 8410 7. A lattice key is its seed, its expanded secret, or both (RFC 9881 6). OpenSSL 3.5 also reads what came
 * before that RFC: either one with no wrapping, and liboqs's secret with the public key after it.
 */
function partsOf(
  scheme: FixedScheme,
  { secretLength, isPublicKey }: SchemeArithmetic,
  field: Element,
): Stated {
  const bare = contentOf(field);
  if (bare.length === secretLength) return { secret: bare };
  if (scheme.keepsSeed && bare.length === scheme.seedLength) return { seed: bare };
  const element = unwrap(field);
  if (element.tag === primitiveTag(0)) return { seed: contentOf(element) };
  if (element.tag === Tag.sequence) {
    const [seed, secret] = itemsOf(element, 'the key').map(contentOf);
    return { seed, secret };
  }
  const bytes = contentOf(expectTag(element, Tag.octetString, 'the key'));
  const isPair = secretLength !== undefined && isPublicKey(bytes.subarray(secretLength));
  return { secret: isPair ? bytes.subarray(0, secretLength) : bytes };
}

/** `field` is PKCS#8's OCTET STRING. */
export async function readFixedKey(scheme: FixedScheme, field: Element): Promise<PrivateKey> {
  const arithmetic = await scheme.load();
  return fixedKey(scheme, arithmetic, partsOf(scheme, arithmetic, field));
}

export async function generateFixed(scheme: FixedScheme, random: Random): Promise<PrivateKey> {
  return fixedKey(scheme, await scheme.load(), { seed: random(scheme.seedLength) });
}

function fixedKey(scheme: FixedScheme, arithmetic: SchemeArithmetic, stated: Stated): PrivateKey {
  const { publicKey, sign, expand, isSound } = arithmetic;
  const { seed } = stated;
  let secret: Uint8Array;
  let bits: Uint8Array;
  try {
    secret = seed ? (expand?.(seed) ?? seed) : (stated.secret ?? new Uint8Array());
    bits = publicKey(secret);
  } catch {
    throw new Malformed(0, `the ${scheme.name} key is damaged or has the wrong length`);
  }
  const algorithm = der.sequence(der.oid(scheme.oid));
  const keptSeed = scheme.keepsSeed && seed;
  // Both forms together is what OpenSSL 3.5 writes.
  const wrapped = keptSeed
    ? der.sequence(der.octetString(keptSeed), der.octetString(secret))
    : der.octetString(secret);
  return {
    ...wrapKey(algorithm, bits, scheme.isBare ? secret : wrapped),
    secrets: [
      ...(keptSeed ? [['seed', keptSeed] as const] : []),
      [scheme.use === 'kem' ? 'dk' : 'priv', secret],
    ],
    isSound: () =>
      sameBytes(stated.secret ?? secret, secret) && (seed !== undefined || isSound?.(secret) !== false),
    signer(choice) {
      if (!sign) throw new CannotSign(scheme.name);
      refuseRsaOptions(choice);
      return {
        algorithm,
        digest: undefined,
        sign: message => Promise.resolve(sign(wholeOf(message), secret)),
      };
    },
  };
}

import { sameBytes } from '../../base/bytes';
import { contentOf, type Element, expectTag, itemsOf, Malformed } from '../../der/cursor';
import { primitiveTag, Tag } from '../../der/tags';
import * as der from '../../der/write';
import type { FixedScheme } from '../fixed-schemes';
import { type PrivateKey, type Random, refuseRsaOptions, UnsupportedKey, wrapKey } from './key';

/** RFC 8410 7. An ML-DSA key is its seed, its expanded secret, or both (RFC 9881 6). */
export async function readFixedKey(scheme: FixedScheme, element: Element): Promise<PrivateKey> {
  if (element.tag === primitiveTag(0)) return fixedKey(scheme, contentOf(element), undefined);
  if (element.tag !== Tag.sequence)
    return fixedKey(scheme, undefined, contentOf(expectTag(element, Tag.octetString, 'the key')));
  const [seed, secret] = itemsOf(element, 'the key').map(contentOf);
  return fixedKey(scheme, seed, secret);
}

export function generateFixed(scheme: FixedScheme, random: Random): Promise<PrivateKey> {
  return fixedKey(scheme, random(scheme.seedLength), undefined);
}

async function fixedKey(
  scheme: FixedScheme,
  seed: Uint8Array | undefined,
  stated: Uint8Array | undefined,
): Promise<PrivateKey> {
  const { publicKey, sign, expand } = await scheme.load();
  let secret: Uint8Array;
  let bits: Uint8Array;
  try {
    secret = seed ? (expand?.(seed) ?? seed) : (stated ?? new Uint8Array());
    bits = publicKey(secret);
  } catch {
    throw new Malformed(0, `the ${scheme.name} key has the wrong length`);
  }
  const algorithm = der.sequence(der.oid(scheme.oid));
  // Both forms together is what OpenSSL 3.5 writes.
  const both = seed && expand && der.sequence(der.octetString(seed), der.octetString(secret));
  return {
    ...wrapKey(algorithm, bits, both ?? der.octetString(secret)),
    secrets: [...(both ? [['seed', seed] as const] : []), ['priv', secret]],
    isSound: () => !stated || sameBytes(stated, secret),
    signer(choice) {
      if (!sign) throw new UnsupportedKey(scheme.name);
      refuseRsaOptions(choice);
      return { algorithm, digest: undefined, sign: message => Promise.resolve(sign(message, secret)) };
    },
  };
}

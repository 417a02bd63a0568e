import { toBase64, toHex } from '../base/bytes';
import { encodeText } from '../base/text';
import { type Curve, formOfPoint, pointInForm } from './curves';
import { sha256 } from './digests';
import type { PublicKey } from './public-key';

const compressed = (point: Uint8Array) =>
  formOfPoint(point) === 'compressed' ? point : pointInForm(point, 'compressed');

const curves = new WeakMap<object, string>();

function partsOfPoint({ name = '', numbers }: Curve, point: Uint8Array): string[] {
  // On a binary curve the bit that stands for y takes arithmetic that we lack (SEC 1 2.3.3), so x must do.
  if (!numbers) return [name, toHex(compressed(point).subarray(1))];
  const { p, a, b, order, generator } = numbers;
  const curve =
    curves.get(numbers) ??
    [...[p, a, b, order].map(part => part.toString(16)), toHex(compressed(generator))].join();
  curves.set(numbers, curve);
  return [curve, toHex(compressed(point))];
}

function partsOf({ details, bits }: PublicKey): (string | bigint)[] {
  if (details.type === 'rsa') return [details.modulus, details.exponent];
  if (details.type === 'ec') return partsOfPoint(details.curve, bits);
  if (details.type === 'dh') return [details.group.p, details.group.g, details.y];
  // A certificate may leave the group to its issuer (RFC 3279 2.3.2).
  return details.type === 'dsa' ? [details.y] : [toHex(bits)];
}

const identities = new WeakMap<PublicKey, string>();

/** The algorithm counts: OpenSSL refuses an RSA key for an RSA-PSS certificate of the same numbers, and the reverse. */
function identityOf(key: PublicKey): string {
  const identity =
    identities.get(key) ?? [key.algorithm.oid, ...partsOf(key).map(part => part.toString(16))].join();
  identities.set(key, identity);
  return identity;
}

/** Whether they are one key, however the point is written and whether the curve is named or spelt out. */
export function isSameKey(one: PublicKey, other: PublicKey): boolean {
  return one.algorithm.oid === other.algorithm.oid && identityOf(one) === identityOf(other);
}

/** Short, and equal exactly when `isSameKey` says so. It is not the subjectKeyIdentifier. */
export function keyIdOf(key: PublicKey): string {
  return toBase64(sha256.hash(encodeText(identityOf(key))));
}

import { platform } from '#crypto';
import { bitLength, toBigInt } from '../../base/bytes';
import { Malformed } from '../../der/cursor';
import * as der from '../../der/write';
import { KeyOid } from '../public-key';
import { type DhGroup, encodeDhGroup, MAX_DH_BITS, MIN_DH_BITS, standardGroupOf } from './dh-group';
import { CannotSign, modular, type PrivateKey, type Random, randomBelow, wrapKey } from './key';

const isUsable = ({ p, g, q = 3n }: DhGroup) =>
  bitLength(p) <= MAX_DH_BITS && g > 1n && g < p - 1n && q > 2n && q < p;

export async function dhKey(group: DhGroup, x: bigint): Promise<PrivateKey> {
  const { p, g, q } = group;
  if (!isUsable(group) || x === 0n || x >= p)
    throw new Malformed(0, "a Diffie-Hellman key's numbers are out of range");
  const y = (await modular()).pow(g, x, p);
  const algorithm = der.sequence(der.oid(q === undefined ? KeyOid.dh : KeyOid.dhx), encodeDhGroup(group));
  return {
    ...wrapKey(algorithm, der.integer(y), der.integer(x)),
    secrets: [['private-key', x]],
    isSound: () => x < (q ?? p),
    signer() {
      throw new CannotSign('Diffie-Hellman');
    },
  };
}

/** Twice the group's strength by NIST SP 800-56B appendix D, rounded up to 25 as OpenSSL does. */
export function usualPrivateBits(groupBits: number): number {
  const size = groupBits * Math.LN2;
  const strength = (1.923 * Math.cbrt(size * Math.log(size) ** 2) - 4.69) / Math.LN2;
  return Math.ceil((16 * Math.round(strength / 8)) / 25) * 25;
}

export function generateDh(group: DhGroup, random: Random): Promise<PrivateKey> {
  if (!isUsable(group)) return dhKey(group, 0n);
  const { p, q, privateBits } = group;
  // A short value is safe only if the prime is known to be a safe one (RFC 7919 5.2).
  const wanted = privateBits ?? (standardGroupOf(group)?.offset ? usualPrivateBits(bitLength(p)) : undefined);
  if (q !== undefined && (wanted ?? Infinity) >= bitLength(q)) return dhKey(group, randomBelow(q, random));
  const bits = Math.min(wanted ?? Infinity, bitLength(p) - 2);
  const x = BigInt.asUintN(bits, toBigInt(random(Math.ceil(bits / 8)))) | (1n << BigInt(bits - 1));
  return dhKey(group, x);
}

/** Why it is unfit for use, if it is. */
export async function faultOfDhGroup(group: DhGroup): Promise<string | undefined> {
  const { p, g, q, j } = group;
  const bits = bitLength(p);
  if (bits < MIN_DH_BITS || bits > MAX_DH_BITS)
    return `p has ${String(bits)} bits, and OpenSSL takes ${String(MIN_DH_BITS)} to ${String(MAX_DH_BITS)}`;
  if (g < 2n || g >= p - 1n) return 'the generator is out of range';
  if (q !== undefined) {
    if (q < 3n || (p - 1n) % q !== 0n) return 'q does not divide p - 1';
    if (j !== undefined && j * q !== p - 1n) return 'j is not (p - 1) / q';
    if ((await modular()).pow(g, q, p) !== 1n) return 'the generator does not have the order q';
  }
  const standard = standardGroupOf(group);
  if (standard && (q === undefined || q === p / 2n)) return undefined;
  if (!standard && !platform.isPrime(p)) return 'p is not a prime';
  if (platform.isPrime(q ?? p / 2n)) return undefined;
  return q === undefined ? 'p is not a safe prime' : 'q is not a prime';
}

/** NIST SP 800-56A 5.6.2.3.1 */
export async function isSoundDhValue(group: DhGroup, y: bigint): Promise<boolean> {
  if (y < 2n || y > group.p - 2n || (await faultOfDhGroup(group)) !== undefined) return false;
  const q = group.q ?? (standardGroupOf(group)?.offset ? group.p / 2n : undefined);
  return q === undefined || (await modular()).pow(y, q, group.p) === 1n;
}

import { platform } from '#crypto';
import { bitLength, toBigInt } from '../../base/bytes';
import { type Element, expectTag, itemsOf, Malformed } from '../../der/cursor';
import { Tag } from '../../der/tags';
import { readUnsigned } from '../../der/values';
import * as der from '../../der/write';
import { type Digest, sha256, hashOf, type Message } from '../digests';
import { type DsaGroup, KeyOid } from '../public-key';
import { type Verdict, verdictOf } from '../verdict';
import {
  modular,
  type PrivateKey,
  type Random,
  randomBelow,
  refuseRsaOptions,
  schemeOidOrRefuse,
  wrapKey,
} from './key';
import { readPair } from './pair';

// FIPS 186-4 4. Electron has no DSA to speak of, and no kept library has it either.

/** OpenSSL's limit. */
export const MAX_DSA_BITS = 10000;

const integersIn = (element: Element) =>
  itemsOf(element, 'DSA numbers').map(item => readUnsigned(expectTag(item, Tag.integer, 'a DSA number')));
const isUsable = ({ p, q, g }: DsaGroup) =>
  q > 2n && q < p && g > 1n && bitLength(p) <= MAX_DSA_BITS && bitLength(q) <= 512;

export function encodeDsaGroup({ p, q, g }: DsaGroup): Uint8Array {
  return der.sequenceOf([p, q, g].map(der.integer));
}

/** The leftmost bits of the digest, as many as q has. */
function representative(digest: Digest, message: Message, q: bigint): bigint {
  const hash = hashOf(digest, message);
  return toBigInt(hash) >> BigInt(Math.max(0, hash.length * 8 - bitLength(q)));
}

/** SSLeay's form: a version, p, q, g, y and x. */
export function readTraditionalDsa(element: Element): Promise<PrivateKey> {
  const [, p = 0n, q = 0n, g = 0n, , x = 0n] = integersIn(element);
  return dsaKey({ p, q, g }, x);
}

export function generateDsa(group: DsaGroup, random: Random): Promise<PrivateKey> {
  return dsaKey(group, isUsable(group) ? randomBelow(group.q, random) : 0n);
}

export async function dsaKey(group: DsaGroup, x: bigint): Promise<PrivateKey> {
  const { p, q, g } = group;
  if (!isUsable(group) || x === 0n || x >= q) throw new Malformed(0, "a DSA key's numbers are out of range");
  const { pow, invert } = await modular();
  const y = pow(g, x, p);
  return {
    ...wrapKey(der.sequence(der.oid(KeyOid.dsa), encodeDsaGroup(group)), der.integer(y), der.integer(x)),
    traditional: { label: 'DSA', der: der.sequenceOf([0n, p, q, g, y, x].map(der.integer)) },
    secrets: [['priv', x]],
    isSound: () => platform.isPrime(q) && platform.isPrime(p) && pow(g, q, p) === 1n,
    signer(choice) {
      refuseRsaOptions(choice);
      if (!platform.isPrime(q)) throw new Malformed(0, "a DSA key's q is not a prime");
      const digest = choice.digest ?? sha256;
      function sign(message: Message): Promise<Uint8Array> {
        const k = randomBelow(q, choice.random);
        const blind = randomBelow(q, choice.random);
        // BigInt is not constant-time, so the nonce is masked both in the exponent and in the inversion.
        const r = pow(g, k + q * blind, p) % q;
        const s = (invert((k * blind) % q, q) * blind * (representative(digest, message, q) + x * r)) % q;
        return Promise.resolve(der.sequence(der.integer(r), der.integer(s)));
      }
      return { algorithm: der.sequence(schemeOidOrRefuse('dsa', digest)), digest, sign };
    },
  };
}

export async function verifyDsa(
  group: DsaGroup,
  y: bigint,
  digest: Digest,
  message: Message,
  signature: Uint8Array,
): Promise<Verdict> {
  const { p, q, g } = group;
  if (bitLength(p) > MAX_DSA_BITS)
    return { reason: `the DSA key has over ${String(MAX_DSA_BITS)} bits, which OpenSSL refuses` };
  const pair = readPair(signature, q);
  if (!pair || !isUsable(group) || !platform.isPrime(q)) return 'invalid';
  const { r, s } = pair;
  const { pow, invert } = await modular();
  const w = invert(s, q);
  return verdictOf(
    ((pow(g, (representative(digest, message, q) * w) % q, p) * pow(y, (r * w) % q, p)) % p) % q === r,
  );
}

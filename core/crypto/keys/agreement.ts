import { bitLength, fromBigInt } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { arithmeticOf, type Curve, withoutHybridMark } from '../curves';
import { describeKey, type PublicKey } from '../public-key';
import { isSoundDhValue } from './dh';
import { modular, type PrivateKey } from './key';

const unsound = () => new Refusal("The other side's public key is not sound. Ask for a new one.");

function isSameCurve({ numbers: one }: Curve, { numbers: other }: Curve): boolean {
  return (
    one !== undefined &&
    other !== undefined &&
    (['p', 'a', 'b', 'order'] as const).every(name => one[name] === other[name])
  );
}

/** The secret that two keys share: by ECDH, X25519, X448 or Diffie-Hellman. It is as long as the field. */
export async function deriveSecret(key: PrivateKey, peer: PublicKey): Promise<Uint8Array> {
  const own = key.publicKey.details;
  const other = peer.details;
  const secret = key.secrets.at(-1)?.[1];
  if (
    own.type === 'ec' &&
    other.type === 'ec' &&
    isSameCurve(own.curve, other.curve) &&
    typeof secret === 'object'
  ) {
    const arithmetic = own.curve.numbers && (await arithmeticOf(own.curve.numbers));
    const point = withoutHybridMark(peer.bits);
    if (!arithmetic?.utils.isValidPublicKey(point)) throw unsound();
    return arithmetic.getSharedSecret(secret, point, true).subarray(1);
  }
  if (
    own.type === 'dh' &&
    other.type === 'dh' &&
    typeof secret === 'bigint' &&
    own.group.p === other.group.p &&
    own.group.g === other.group.g
  ) {
    const { p } = own.group;
    if (!(await isSoundDhValue(own.group, other.y))) throw unsound();
    return fromBigInt((await modular()).pow(other.y, secret, p), Math.ceil(bitLength(p) / 8));
  }
  if (
    own.type === 'fixed' &&
    own.scheme.use === 'agreement' &&
    other.type === 'fixed' &&
    other.scheme === own.scheme &&
    typeof secret === 'object'
  ) {
    const curve =
      own.scheme.name === 'X25519'
        ? (await import('@noble/curves/ed25519.js')).x25519
        : (await import('@noble/curves/ed448.js')).x448;
    try {
      return curve.getSharedSecret(secret, peer.bits);
    } catch {
      throw unsound();
    }
  }
  throw new Refusal(
    `Keys of the kinds ${describeKey(key.publicKey)} and ${describeKey(peer)} cannot agree on a secret. Use two EC, X25519, X448 or Diffie-Hellman keys of one group.`,
  );
}

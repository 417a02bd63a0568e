// The padding is ours, so that a digest need not be one that the platform has.
import { concat, fromBigInt, toBigInt } from '../../base/bytes';
import type { Element } from '../../der/cursor';
import { standardOids } from '../../der/oids';
import * as der from '../../der/write';
import { type Digest, digestLength, digestNamed, sha1, hashOf, type Message } from '../digests';
import { KeyOid, type PublicKey } from '../public-key';
import { readPssParameters } from '../signature-schemes';

export interface Pss {
  readonly digest: Digest;
  readonly maskDigest: Digest;
  readonly saltLength: number;
}

/** RFC 4055 3.1. Undefined when it names a digest or a mask that is not known. */
export function readPss(parameters: Element): Pss | undefined {
  const { hash = sha1.oid, mask, saltLength = 20n } = readPssParameters(parameters);
  const [digest, maskDigest] = [hash, mask?.hash ?? sha1.oid].map(digestNamed);
  const masked = !mask || standardOids().short(mask.oid) === 'MGF1';
  return digest && maskDigest && masked ? { digest, maskDigest, saltLength: Number(saltLength) } : undefined;
}

/** What an RSA-PSS key says that its signatures must use. */
export function boundsOf({ algorithm }: PublicKey): Pss | undefined {
  return algorithm.oid === KeyOid.rsaPss && algorithm.parameters ? readPss(algorithm.parameters) : undefined;
}

/** RFC 4055 3.3 */
export function isWithin({ digest, maskDigest, saltLength }: Pss, bounds: Pss | undefined): boolean {
  return (
    !bounds ||
    (bounds.digest === digest && bounds.maskDigest === maskDigest && saltLength >= bounds.saltLength)
  );
}

/** RFC 8017 9.2, step 2. */
export function digestInfo(digest: Digest, message: Message): Uint8Array {
  return der.sequence(
    der.sequence(der.oid(digest.oid), der.nothing()),
    der.octetString(hashOf(digest, message)),
  );
}

/** RFC 8017 9.2. Undefined when the modulus leaves no room for eight bytes of padding. */
export function pkcs1Block(digest: Digest, message: Message, bits: number): Uint8Array | undefined {
  const info = digestInfo(digest, message);
  const padding = Math.ceil(bits / 8) - info.length - 3;
  return padding < 8
    ? undefined
    : concat([Uint8Array.of(0, 1), new Uint8Array(padding).fill(0xff), Uint8Array.of(0), info]);
}

/** RFC 8017 B.2.1, as a number. */
export function mask(digest: Digest, seed: Uint8Array, length: number): bigint {
  let bytes: Uint8Array = new Uint8Array();
  for (let counter = 0n; bytes.length < length; counter++)
    bytes = concat([bytes, digest.hash(concat([seed, fromBigInt(counter, 4)]))]);
  return toBigInt(bytes.subarray(0, length));
}

/** RFC 8017 9.1.1, as long as the modulus. */
export function pssBlock(
  { digest, maskDigest }: Pss,
  message: Message,
  salt: Uint8Array,
  bits: number,
): Uint8Array {
  const hash = digest.hash(concat([new Uint8Array(8), hashOf(digest, message), salt]));
  const length = Math.ceil((bits - 1) / 8) - hash.length - 1;
  const masked = fromBigInt(
    toBigInt(concat([Uint8Array.of(1), salt])) ^ mask(maskDigest, hash, length),
    length,
  );
  return fromBigInt(
    BigInt.asUintN(bits - 1, toBigInt(concat([masked, hash, Uint8Array.of(0xbc)]))),
    Math.ceil(bits / 8),
  );
}

/** RFC 8017 9.1.2. Undefined when the block has no room for so long a salt. */
export function saltIn(block: Uint8Array, pss: Pss, bits: number): Uint8Array | undefined {
  const hashLength = digestLength(pss.digest);
  const length = Math.ceil((bits - 1) / 8) - hashLength - 1;
  if (pss.saltLength < 0 || pss.saltLength >= length) return undefined;
  const unmasked =
    toBigInt(block.subarray(0, -hashLength - 1)) ^
    mask(pss.maskDigest, block.subarray(-hashLength - 1, -1), length);
  return fromBigInt(BigInt.asUintN(length * 8, unmasked), length).subarray(length - pss.saltLength);
}

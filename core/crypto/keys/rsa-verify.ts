import { bitLength, sameBytes, toBigInt } from '../../base/bytes';
import type { Element } from '../../der/cursor';
import type { Digest, Message } from '../digests';
import type { RsaPublicNumbers } from '../platform';
import { KeyOid, type PublicKey } from '../public-key';
import { readPssParameters } from '../signature-schemes';
import { type Verdict, verdictOf } from '../verdict';
import { MAX_RSA_BITS, openBlock } from './rsa-arithmetic';
import { boundsOf, isWithin, pkcs1Block, pssBlock, readPss, saltIn } from './rsa-padding';

/** Why OpenSSL verifies nothing with this key. The limits also bound the work that a file can ask for. */
export function limitPassedBy({ n, e }: RsaPublicNumbers): string | undefined {
  if (bitLength(n) > MAX_RSA_BITS)
    return `the RSA key has over ${String(MAX_RSA_BITS)} bits, which OpenSSL refuses`;
  if (bitLength(n) > 3072 && bitLength(e) > 64)
    return 'the RSA key has over 3072 bits and an exponent of over 64, which OpenSSL refuses';
  return undefined;
}

/** Opens the signature, and compares it with the block that `expected` makes. */
async function compare(
  { details }: PublicKey,
  signature: Uint8Array,
  expected: (opened: Uint8Array, bits: number) => Uint8Array | undefined,
): Promise<Verdict> {
  if (details.type !== 'rsa') return 'invalid';
  const key = { n: details.modulus, e: details.exponent };
  const bits = bitLength(key.n);
  const value = toBigInt(signature);
  if (key.n % 2n === 0n || key.e >= key.n || value >= key.n || signature.length > Math.ceil(bits / 8))
    return 'invalid';
  const reason = limitPassedBy(key);
  if (reason !== undefined) return { reason };
  const opened = await openBlock(key, value);
  const block = expected(opened, bits);
  return verdictOf(block !== undefined && sameBytes(block, opened));
}

/** RFC 8017 8.2.2 */
export async function verifyPkcs1(
  key: PublicKey,
  digest: Digest,
  message: Message,
  signature: Uint8Array,
): Promise<Verdict> {
  // RFC 4055 1.2: such a key is for PSS alone.
  if (key.algorithm.oid === KeyOid.rsaPss) return 'invalid';
  return compare(key, signature, (opened, bits) =>
    signature.length === opened.length ? pkcs1Block(digest, message, bits) : undefined,
  );
}

/** RFC 8017 8.1.2. Takes the salt out of the block, and checks that padding the message with it gives the same block. */
export async function verifyPss(
  key: PublicKey,
  parameters: Element | undefined,
  message: Message,
  signature: Uint8Array,
): Promise<Verdict> {
  if (!parameters || (readPssParameters(parameters).trailer ?? 1n) !== 1n) return 'invalid';
  const pss = readPss(parameters);
  if (!pss) return { reason: 'its PSS digest or mask is not supported' };
  if (!isWithin(pss, boundsOf(key))) return 'invalid';
  return compare(key, signature, (opened, bits) => {
    const salt = saltIn(opened, pss, bits);
    return salt && pssBlock(pss, message, salt, bits);
  });
}

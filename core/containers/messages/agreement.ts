// ECDH for a recipient (RFC 5753 3.1).
import { ECCCMSSharedInfo } from 'pkijs';
import { concat, fromBigInt } from '../../base/bytes';
import type { Digest } from '../../crypto/digests';
import { deriveSecret } from '../../crypto/keys/agreement';
import type { PrivateKey } from '../../crypto/keys/key';
import type { PublicKey } from '../../crypto/public-key';
import { bytesOf, identifierOf, octets } from './bridge';

/** 7.1.4, by digest. The second multiplies by the cofactor, which is 1 on every curve in use. */
export const ECDH_SCHEMES: Readonly<Record<string, readonly [standard: string, cofactor: string]>> = {
  sha1: ['1.3.133.16.840.63.0.2', '1.3.133.16.840.63.0.3'],
  sha224: ['1.3.132.1.11.0', '1.3.132.1.14.0'],
  sha256: ['1.3.132.1.11.1', '1.3.132.1.14.1'],
  sha384: ['1.3.132.1.11.2', '1.3.132.1.14.2'],
  sha512: ['1.3.132.1.11.3', '1.3.132.1.14.3'],
};

interface Derivation {
  readonly digest: Digest;
  /** The key wrap's AlgorithmIdentifier, as the message has it. */
  readonly algorithm: Uint8Array;
  readonly keyLength: number;
  readonly userMaterial?: Uint8Array | undefined;
}

/** 7.2: the key that wraps the content's key. */
export async function agreedKey(
  own: PrivateKey,
  peer: PublicKey,
  { digest, algorithm, keyLength, userMaterial }: Derivation,
): Promise<Uint8Array> {
  const secret = await deriveSecret(own, peer);
  const info = bytesOf(
    new ECCCMSSharedInfo({
      keyInfo: identifierOf(algorithm),
      ...(userMaterial && { entityUInfo: octets(userMaterial) }),
      suppPubInfo: octets(fromBigInt(BigInt(keyLength * 8), 4)),
    }),
  );
  let key: Uint8Array = new Uint8Array();
  for (let counter = 1n; key.length < keyLength; counter++)
    key = concat([key, digest.hash(concat([secret, fromBigInt(counter, 4), info]))]);
  return key.subarray(0, keyLength);
}

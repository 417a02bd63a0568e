import { createPrivateKey, privateEncrypt, sign as platformSign } from 'node:crypto';
import { Refusal } from '../base/problem';
import * as der from '../der/write';
import type { Digest } from './digests';
import type { PrivateKey } from './private-key';
import { schemeOid } from './signature-schemes';

export interface Signer {
  /** The AlgorithmIdentifier, which is part of what is signed. */
  readonly algorithm: Uint8Array;
  sign(message: Uint8Array): Promise<Uint8Array>;
}

/** Ed25519 and Ed448 have their digest built in, and take no notice of `digest`. */
export function signerOf(key: PrivateKey, digest: Digest): Signer {
  if (key.type === 'modern') {
    return {
      algorithm: der.sequence(der.oid(key.curve.oid)),
      sign: async message => (await key.curve.arithmetic()).sign(message, key.secret),
    };
  }
  const oid = schemeOid(key.type, digest);
  if (oid === undefined)
    throw new Refusal(`An EC key cannot sign with ${digest.name}. Use sha256, sha384 or sha512.`);
  return key.type === 'rsa'
    ? {
        algorithm: der.sequence(der.oid(oid), der.nothing()),
        sign: message => Promise.resolve(signRsa(key.pkcs1, digest, message)),
      }
    : { algorithm: der.sequence(der.oid(oid)), sign: message => signEcdsa(key, digest, message) };
}

/** RFC 8017 9.2 */
export function digestInfo(digest: Digest, message: Uint8Array): Uint8Array {
  return der.sequence(
    der.sequence(der.oid(digest.oid), der.nothing()),
    der.octetString(digest.hash(message)),
  );
}

function signRsa(pkcs1: Uint8Array, digest: Digest, message: Uint8Array): Uint8Array {
  try {
    // The platform pads a DigestInfo of ours, so the digest need not be one that it has.
    const key = createPrivateKey({ key: Buffer.from(pkcs1), format: 'der', type: 'pkcs1' });
    return privateEncrypt(key, digestInfo(digest, message));
  } catch {
    throw new Refusal(
      `The RSA key is damaged, or too small for ${digest.name}. Use a key of 2048 bits or more.`,
    );
  }
}

async function signEcdsa(
  { curve, secret }: Extract<PrivateKey, { type: 'ec' }>,
  digest: Digest,
  message: Uint8Array,
): Promise<Uint8Array> {
  if (!curve.native || !digest.native) {
    return (await curve.arithmetic()).sign(digest.hash(message), secret, { prehash: false, format: 'der' });
  }
  const sec1 = der.sequence(der.integer(1), der.octetString(secret), der.explicit(0, der.oid(curve.oid)));
  return platformSign(
    digest.name,
    message,
    createPrivateKey({ key: Buffer.from(sec1), format: 'der', type: 'sec1' }),
  );
}

import {
  constants,
  createPublicKey,
  type KeyObject,
  publicDecrypt,
  verify as platformVerify,
} from 'node:crypto';
import { sameBytes } from '../base/bytes';
import { encodingOf } from '../der/cursor';
import type { Algorithm } from './algorithm';
import { curveOf, modernCurveOf } from './curves';
import { digestNamed, sha1 } from './digests';
import { KeyOid, type PublicKey } from './public-key';
import { digestInfo } from './sign';
import { readPssParameters, schemeOf } from './signature-schemes';

export type Verdict = 'valid' | 'invalid' | 'unsupported';

export interface Signature {
  readonly algorithm: Algorithm;
  readonly message: Uint8Array;
  readonly value: Uint8Array;
}

export async function verify(key: PublicKey, signature: Signature): Promise<Verdict> {
  try {
    const valid = await check(key, signature);
    return valid === undefined ? 'unsupported' : valid ? 'valid' : 'invalid';
  } catch {
    // The libraries throw on a key or a signature that is not even well formed.
    return 'invalid';
  }
}

/** Undefined when the algorithm is not one that can be checked. */
async function check(key: PublicKey, signature: Signature): Promise<boolean | undefined> {
  const { algorithm, message, value } = signature;
  const edwards = modernCurveOf(algorithm.oid)?.arithmetic;
  if (edwards) {
    return (
      key.algorithm.oid === algorithm.oid &&
      (await edwards()).verify(value, message, key.bits, { zip215: false })
    );
  }
  if (algorithm.oid === KeyOid.rsaPss) return checkPss(key, signature);

  const scheme = schemeOf(algorithm.oid);
  if (!scheme || scheme.family === 'dsa') return undefined;
  const { digest } = scheme;
  if (scheme.family !== key.details.type) return false;
  if (key.details.type !== 'ec')
    return sameBytes(publicDecrypt(rsaKey(key), value), digestInfo(digest, message));

  const curve = curveOf(key.details.curve);
  if (curve?.native && digest.native) {
    const spki = Buffer.from(encodingOf(key.element));
    return platformVerify(
      digest.name,
      message,
      createPublicKey({ key: spki, format: 'der', type: 'spki' }),
      value,
    );
  }
  const options = { prehash: false, lowS: false, format: 'der' } as const;
  return (await curve?.arithmetic?.())?.verify(value, digest.hash(message), key.bits, options);
}

function checkPss(key: PublicKey, { algorithm, message, value }: Signature): boolean | undefined {
  if (!algorithm.parameters || key.details.type !== 'rsa') return false;
  const { hash = sha1.oid, mask, saltLength = 20n } = readPssParameters(algorithm.parameters);
  const digest = digestNamed(hash);
  // The platform always masks with the message's digest.
  if (!digest?.native || (mask?.hash ?? sha1.oid) !== hash) return undefined;
  const padding = constants.RSA_PKCS1_PSS_PADDING;
  return platformVerify(
    digest.name,
    message,
    { key: rsaKey(key), padding, saltLength: Number(saltLength) },
    value,
  );
}

/** From the bare numbers, as BoringSSL does not read a key that is marked RSA-PSS. */
function rsaKey({ bits }: PublicKey): KeyObject {
  return createPublicKey({ key: Buffer.from(bits), format: 'der', type: 'pkcs1' });
}

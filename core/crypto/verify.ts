import type { Algorithm } from './algorithm';
import { fixedSchemeOf } from './fixed-schemes';
import { verifyDsa } from './keys/dsa';
import { verifyEcdsa } from './keys/ec';
import { readPss, verifyPkcs1, verifyPss } from './keys/rsa';
import { KeyOid, type PublicKey } from './public-key';
import { schemeOf } from './signature-schemes';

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
async function check(key: PublicKey, { algorithm, message, value }: Signature): Promise<boolean | undefined> {
  const { details } = key;
  const fixed = fixedSchemeOf(algorithm.oid);
  if (fixed)
    return key.algorithm.oid === algorithm.oid && (await fixed.load()).verify?.(value, message, key.bits);
  if (algorithm.oid === KeyOid.rsaPss) {
    if (!algorithm.parameters || details.type !== 'rsa') return false;
    const pss = readPss(algorithm.parameters);
    return pss && verifyPss(key, details.modulus, pss, message, value);
  }
  const scheme = schemeOf(algorithm.oid);
  if (!scheme) return undefined;
  if (scheme.family !== details.type) return false;
  if (details.type === 'ec') return verifyEcdsa(key, details.curve, scheme.digest, message, value);
  if (details.type === 'dsa')
    return details.group && verifyDsa(details.group, details.y, scheme.digest, message, value);
  return verifyPkcs1(key, scheme.digest, message, value);
}

import { reasonOf } from '../base/problem';
import { Malformed } from '../der/cursor';
import { displayOids } from '../der/display-oids';
import type { Algorithm } from './algorithm';
import { UnsupportedCurve } from './curves';
import { isWhole, type Message, wholeOf } from './digests';
import { fixedSchemeOf } from './fixed-schemes';
import { verifyDsa } from './keys/dsa';
import { verifyEcdsa } from './keys/ec';
import { verifyPkcs1, verifyPss } from './keys/rsa-verify';
import { isPlaceholder, placeholderFits } from './placeholder';
import { KeyOid, type PublicKey } from './public-key';
import { schemeOf } from './signature-schemes';
import { type Unchecked, type Verdict, verdictOf } from './verdict';

export interface Signature<Signed extends Message = Uint8Array> {
  readonly algorithm: Algorithm;
  readonly message: Signed;
  readonly value: Uint8Array;
}

/** Never throws: a failure of the platform or of ours leaves the signature unchecked. */
export async function verify(key: PublicKey, signature: Signature<Message>): Promise<Verdict> {
  try {
    return await check(key, signature);
  } catch (error) {
    return error instanceof Malformed ? 'invalid' : { reason: `the check itself failed: ${reasonOf(error)}` };
  }
}

export const unsupported = (part: string, oid: string): Unchecked => ({
  reason: `its ${part}, ${displayOids().long(oid)}, is not supported`,
});

async function check(key: PublicKey, { algorithm, message, value }: Signature<Message>): Promise<Verdict> {
  if (isPlaceholder(value))
    return verdictOf(placeholderFits(value, key, isWhole(message) ? message : message.hash));
  const { details } = key;
  const fixed = fixedSchemeOf(algorithm.oid);
  if (fixed) {
    if (key.algorithm.oid !== algorithm.oid) return 'invalid';
    const { verify: isValid } = await fixed.load();
    return isValid
      ? verdictOf(isValid(value, wholeOf(message), key.bits))
      : unsupported('algorithm', algorithm.oid);
  }
  const scheme = schemeOf(algorithm.oid);
  if (!scheme && algorithm.oid !== KeyOid.rsaPss) return unsupported('algorithm', algorithm.oid);
  if (details.type === 'other') {
    if (!details.fault) return unsupported('kind of key', key.algorithm.oid);
    return details.fault instanceof UnsupportedCurve ? { reason: details.fault.reason } : 'invalid';
  }
  if (!scheme) return verifyPss(key, algorithm.parameters, message, value);
  if (scheme.family !== details.type) return 'invalid';
  if (details.type === 'ec') return verifyEcdsa(key.bits, details.curve, scheme.digest, message, value);
  if (details.type === 'rsa') return verifyPkcs1(key, scheme.digest, message, value);
  if (!details.group) return { reason: "the key takes its DSA parameters from its issuer's" };
  return verifyDsa(details.group, details.y, scheme.digest, message, value);
}

// A signature that stands alone, and so does not say how it was made.
import { bitLength, toBigInt } from '../base/bytes';
import { Refusal } from '../base/problem';
import { readElement } from '../der/cursor';
import * as der from '../der/write';
import { readAlgorithm } from './algorithm';
import { type Digest, digestLength, type Message, sha256 } from './digests';
import { refuseRsaOptions, schemeOidOrRefuse, type SignatureChoice } from './keys/key';
import { openBlock } from './keys/rsa-arithmetic';
import { boundsOf, saltIn } from './keys/rsa-padding';
import { limitPassedBy } from './keys/rsa-verify';
import { describeKey, KeyOid, type PublicKey } from './public-key';
import { encodePssParameters } from './signature-schemes';
import { bestOf, type Verdict } from './verdict';
import { verify } from './verify';

/** With no length of salt, any is taken. */
type PlainChoice = Omit<SignatureChoice, 'random'>;

/** What a key hashes with, unless told otherwise. Undefined where its algorithm has that built in. */
export const usualDigestOf = (key: PublicKey): Digest | undefined =>
  key.details.type === 'fixed' ? undefined : (boundsOf(key)?.digest ?? sha256);

export async function verifyPlain(
  key: PublicKey,
  choice: PlainChoice,
  message: Message,
  value: Uint8Array,
): Promise<Verdict> {
  const algorithms = await algorithmsFor(key, choice, value);
  return bestOf(
    await Promise.all(
      algorithms.map(algorithm =>
        verify(key, { algorithm: readAlgorithm(readElement(algorithm)), message, value }),
      ),
    ),
  );
}

async function algorithmsFor(key: PublicKey, choice: PlainChoice, value: Uint8Array): Promise<Uint8Array[]> {
  const { details, algorithm } = key;
  const digest = choice.digest ?? usualDigestOf(key) ?? sha256;
  if (details.type !== 'rsa') {
    refuseRsaOptions(choice);
    if (details.type === 'ec' || details.type === 'dsa')
      return [der.sequence(schemeOidOrRefuse(details.type, digest))];
    if (details.type === 'fixed' && details.scheme.use === 'signing')
      return [der.sequence(der.oid(algorithm.oid))];
    throw new Refusal(`A key of the kind ${describeKey(key)} cannot verify. Give the signer's public key.`);
  }
  if ((choice.padding ?? (algorithm.oid === KeyOid.rsaPss ? 'pss' : 'pkcs1')) === 'pkcs1') {
    if ((choice.saltLength ?? choice.maskDigest) !== undefined)
      throw new Refusal('A salt and a mask are for PSS. Give rsa_padding_mode:pss too.');
    return [der.sequence(schemeOidOrRefuse('rsa', digest), der.nothing())];
  }
  const bounds = boundsOf(key);
  const numbers = { n: details.modulus, e: details.exponent };
  const bits = bitLength(numbers.n);
  const room = Math.max(0, Math.ceil((bits - 1) / 8) - digestLength(digest) - 2);
  const wanted = choice.saltLength ?? bounds?.saltLength;
  const pss = { digest, maskDigest: choice.maskDigest ?? bounds?.maskDigest ?? digest };
  const lengths = [wanted === 'digest' ? digestLength(digest) : typeof wanted === 'number' ? wanted : room];
  if (
    wanted === undefined &&
    !limitPassedBy(numbers) &&
    toBigInt(value) < numbers.n &&
    numbers.e < numbers.n
  ) {
    // A salt that does not fill its room comes after zeros and a one.
    const padded = saltIn(await openBlock(numbers, toBigInt(value)), { ...pss, saltLength: room }, bits);
    if (padded?.includes(1)) lengths.push(room - padded.indexOf(1) - 1);
  }
  return lengths.map(saltLength =>
    der.sequence(der.oid(KeyOid.rsaPss), encodePssParameters({ ...pss, saltLength })),
  );
}

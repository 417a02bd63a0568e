import { platform } from '#crypto';
import { bitLength } from '../../base/bytes';
import { MEGABYTE } from '../../base/host';
import { Refusal } from '../../base/problem';
import { type Element, encodingOf, expectTag, itemsOf, Malformed } from '../../der/cursor';
import { Tag } from '../../der/tags';
import { readUnsigned } from '../../der/values';
import * as der from '../../der/write';
import { type Digest, digestLength, sha256, isWhole, type Message } from '../digests';
import { ifPlatformCan } from '../platform';
import { KeyOid, type PublicKey } from '../public-key';
import { encodePssParameters } from '../signature-schemes';
import {
  type PrivateKey,
  type Random,
  schemeOidOrRefuse,
  type SignatureChoice,
  type Signer,
  wrapKey,
} from './key';
import { isConsistent, MAX_RSA_BITS, platformSigner, type RsaSecret, signBlock } from './rsa-arithmetic';
import { boundsOf, isWithin, pkcs1Block, type Pss, pssBlock } from './rsa-padding';

const PARTS = ['privateExponent', 'prime1', 'prime2', 'exponent1', 'exponent2', 'coefficient'];

export const plainRsaAlgorithm = () => der.sequence(der.oid(KeyOid.rsa), der.nothing());

/** RFC 8017 A.1.2 */
export function rsaKey(element: Element, algorithm: Uint8Array = plainRsaAlgorithm()): PrivateKey {
  const [, ...items] = itemsOf(element, 'an RSA key');
  const numbers = items
    .slice(0, 8)
    .map(item => readUnsigned(expectTag(item, Tag.integer, 'a part of an RSA key')));
  const [n = 0n, e = 0n, d = 0n, p = 0n, q = 0n, dp = 0n, dq = 0n, qInverse] = numbers;
  if (qInverse === undefined) throw new Malformed(element.start, 'an RSA key lacks some of its parts');
  const morePrimes = (items[8] ? itemsOf(items[8], 'the other primes') : []).map(other =>
    itemsOf(other, 'a prime').map(readUnsigned),
  );
  const pkcs1 = encodingOf(element);
  const wrapped = wrapKey(algorithm, der.sequence(der.integer(n), der.integer(e)), pkcs1);
  const primes = [p, q, ...morePrimes.map(([prime = 0n]) => prime)];
  const secret = { n, e, d, p, q, dp, dq, qInverse, primes };
  return {
    ...wrapped,
    // PKCS#1 cannot say that a key is for PSS alone.
    ...(wrapped.publicKey.algorithm.oid === KeyOid.rsa && { traditional: { label: 'RSA', der: pkcs1 } }),
    secrets: [
      ...PARTS.map((name, index) => [name, numbers[index + 2] ?? 0n] as const),
      ...morePrimes.flatMap((parts, index) =>
        ['prime', 'exponent', 'coefficient'].map(
          (name, at) => [name + String(index + 3), parts[at] ?? 0n] as const,
        ),
      ),
    ],
    signer: choice => rsaSigner(n, wrapped.publicKey, choice, primitivesOf(secret, choice.random)),
    isSound: () => isConsistent(secret) && primes.every(prime => platform.isPrime(prime)),
  };
}

const tooSmall = ({ name }: Digest) =>
  new Refusal(`The RSA key is too small for this signature with ${name}. Use a key of 2048 bits or more.`);

/** The two ways to sign with a key. */
interface Primitives {
  readonly pkcs1: (digest: Digest, message: Message, isAlone?: boolean) => Promise<Uint8Array>;
  readonly pss: (pss: Pss, message: Message) => Promise<Uint8Array>;
}

/** Each asks the platform first. */
function primitivesOf(secret: RsaSecret, random: Random): Primitives {
  let loading: ReturnType<typeof platformSigner> | undefined;
  const load = () => (loading ??= platformSigner(secret));

  async function ofBlock(block: Uint8Array): Promise<Uint8Array> {
    const loaded = await load();
    const signature =
      (await ifPlatformCan(() => loaded?.signBlock(block))) ?? (await signBlock(secret, block, random));
    if (signature) return signature;
    throw new Refusal('The RSA key is damaged: its numbers do not agree. Restore it from a backup.');
  }

  async function ofMessage(digest: Digest, message: Message, isAlone?: boolean): Promise<Uint8Array> {
    const { native } = digest;
    const loaded = await load();
    // The platform copies the message for its other threads, which does not pay for a long one.
    const signature =
      native &&
      isWhole(message) &&
      message.length < MEGABYTE &&
      (await ifPlatformCan(() => loaded?.sign(native, message, isAlone)));
    if (signature) return signature;
    const block = pkcs1Block(digest, message, bitLength(secret.n));
    if (!block) throw tooSmall(digest);
    return ofBlock(block);
  }

  return {
    pkcs1: ofMessage,
    pss: (pss, message) => ofBlock(pssBlock(pss, message, random(pss.saltLength), bitLength(secret.n))),
  };
}

export function rsaSigner(
  modulus: bigint,
  publicKey: PublicKey,
  choice: SignatureChoice,
  primitives: Primitives,
): Signer {
  const bits = bitLength(modulus);
  if (bits > MAX_RSA_BITS)
    throw new Refusal(
      `The RSA key has ${String(bits)} bits, and OpenSSL verifies nothing from one of over ${String(MAX_RSA_BITS)}. Use a smaller key.`,
    );
  const onlyPss = publicKey.algorithm.oid === KeyOid.rsaPss;
  const bounds = boundsOf(publicKey);
  const digest = choice.digest ?? bounds?.digest ?? sha256;

  if (!onlyPss && choice.padding !== 'pss') {
    if ((choice.saltLength ?? choice.maskDigest) !== undefined)
      throw new Refusal('A salt and a mask are for PSS. Give rsa_padding_mode:pss too.');
    const algorithm = der.sequence(schemeOidOrRefuse('rsa', digest), der.nothing());
    return { algorithm, digest, sign: (message, isAlone) => primitives.pkcs1(digest, message, isAlone) };
  }

  const hashLength = digestLength(digest);
  const room = Math.ceil((bits - 1) / 8) - hashLength - 2;
  const wanted = choice.saltLength ?? bounds?.saltLength ?? 'max';
  const saltLength = wanted === 'max' ? room : wanted === 'digest' ? hashLength : wanted;
  const pss = { digest, maskDigest: choice.maskDigest ?? bounds?.maskDigest ?? digest, saltLength };
  if (choice.padding === 'pkcs1' || !isWithin(pss, bounds)) {
    const limits = bounds
      ? ` with ${bounds.digest.name}, a ${bounds.maskDigest.name} mask and ${String(bounds.saltLength)} or more bytes of salt`
      : '';
    throw new Refusal(`This key signs only by PSS${limits}. Ask for that, or leave the choice to the key.`);
  }
  if (saltLength > room || room < 0) throw tooSmall(digest);
  return {
    algorithm: der.sequence(der.oid(KeyOid.rsaPss), encodePssParameters(pss)),
    digest,
    sign: message => primitives.pss(pss, message),
  };
}

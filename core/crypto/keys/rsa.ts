import {
  checkPrimeSync,
  constants,
  createPrivateKey,
  createPublicKey,
  generateKeyPair,
  type KeyObject,
  privateEncrypt,
  publicDecrypt,
  sign,
} from 'node:crypto';
import { MEGABYTE } from '../../base/host';
import { promisify } from 'node:util';
import { bitLength, concat, fromBigInt, sameBytes, toBigInt } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { type Element, encodingOf, expectTag, itemsOf, Malformed, readElement } from '../../der/cursor';
import { standardOids } from '../../der/oids';
import { Tag } from '../../der/tags';
import { readUnsigned } from '../../der/values';
import * as der from '../../der/write';
import { type Digest, digestLength, digestNamed, sha1, sha256 } from '../digests';
import { KeyOid, type PublicKey } from '../public-key';
import { encodePssParameters, readPssParameters } from '../signature-schemes';
import { type PrivateKey, schemeOidOrRefuse, type SignatureChoice, type Signer, wrapKey } from './key';
import { generateMultiPrime, signBlock } from './multi-prime';

// The platform does the arithmetic. The padding is done here, so that a digest need not be one that it has.

export const MAX_RSA_BITS = 16384;

const PARTS = ['privateExponent', 'prime1', 'prime2', 'exponent1', 'exponent2', 'coefficient'];

interface Pss {
  readonly digest: Digest;
  readonly maskDigest: Digest;
  readonly saltLength: number;
}

export const plainRsaAlgorithm = () => der.sequence(der.oid(KeyOid.rsa), der.nothing());

/** RFC 8017 A.1.2 */
export function rsaKey(element: Element, algorithm: Uint8Array = plainRsaAlgorithm()): PrivateKey {
  const [, ...items] = itemsOf(element, 'an RSA key');
  const numbers = items
    .slice(0, 8)
    .map(item => readUnsigned(expectTag(item, Tag.integer, 'a part of an RSA key')));
  const [n = 0n, e = 0n, d = 0n, p = 0n, q = 0n, dp = 0n, dq = 0n, inverse] = numbers;
  if (inverse === undefined) throw new Malformed(element.start, 'an RSA key lacks some of its parts');
  const morePrimes = (items[8] ? itemsOf(items[8], 'the other primes') : []).map(other =>
    itemsOf(other, 'a prime').map(readUnsigned),
  );
  const pkcs1 = encodingOf(element);
  const wrapped = wrapKey(algorithm, der.sequence(der.integer(n), der.integer(e)), pkcs1);
  const primes = [p, q, ...morePrimes.map(([prime = 0n]) => prime)];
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
    signer: choice =>
      rsaSigner(primes.length > 2 ? { n, e, d } : pkcs1, wrapped.publicKey, bitLength(n), choice),
    isSound: () =>
      primes.reduce((product, prime) => product * prime) === n &&
      primes.every(prime => prime > 2n && checkPrimeSync(prime) && (d * e) % (prime - 1n) === 1n) &&
      dp === d % (p - 1n) &&
      dq === d % (q - 1n) &&
      (q * inverse) % p === 1n,
  };
}

export async function generateRsa(
  bits: number,
  exponent: number,
  primes: number,
  algorithm?: Uint8Array,
): Promise<PrivateKey> {
  if (exponent % 2 === 0) throw new Refusal("An RSA key's exponent must be odd. Use 65537.");
  if (primes > 2)
    return rsaKey(readElement(await generateMultiPrime(bits, BigInt(exponent), primes)), algorithm);
  const { privateKey } = await promisify(generateKeyPair)('rsa', {
    modulusLength: bits,
    publicExponent: exponent,
  }).catch(() => {
    throw new Refusal(
      `No RSA key can be made with ${String(bits)} bits and the exponent ${String(exponent)}. Use 2048 bits and 65537.`,
    );
  });
  return rsaKey(readElement(privateKey.export({ type: 'pkcs1', format: 'der' })), algorithm);
}

/** RFC 4055 3.1. Undefined when it names a digest or a mask that is not known. */
export function readPss(parameters: Element): Pss | undefined {
  const { hash = sha1.oid, mask, saltLength = 20n } = readPssParameters(parameters);
  const [digest, maskDigest] = [hash, mask?.hash ?? sha1.oid].map(digestNamed);
  const masked = !mask || standardOids().short(mask.oid) === 'MGF1';
  return digest && maskDigest && masked ? { digest, maskDigest, saltLength: Number(saltLength) } : undefined;
}

/** `secret` is PKCS#1 for the platform, or the numbers of a key that it may not load. */
function rsaSigner(
  secret: Uint8Array | Parameters<typeof signBlock>[0],
  { algorithm }: PublicKey,
  bits: number,
  choice: SignatureChoice,
): Signer {
  const onlyPss = algorithm.oid === KeyOid.rsaPss;
  const bounds = onlyPss && algorithm.parameters ? readPss(algorithm.parameters) : undefined;
  const digest = choice.digest ?? bounds?.digest ?? sha256;
  const tooSmall = new Refusal(
    `The RSA key is damaged, or too small for this signature with ${digest.name}. Use a key of 2048 bits or more.`,
  );
  let loaded: KeyObject | undefined;
  const load = (pkcs1: Uint8Array) =>
    (loaded ??= createPrivateKey({ key: Buffer.from(pkcs1), format: 'der', type: 'pkcs1' }));
  const apply = async (block: Uint8Array | undefined) => {
    if (!block || bits > MAX_RSA_BITS) throw tooSmall;
    try {
      return secret instanceof Uint8Array
        ? privateEncrypt({ key: load(secret), padding: constants.RSA_NO_PADDING }, block)
        : await signBlock(secret, block, choice.random);
    } catch {
      throw tooSmall;
    }
  };

  if (!onlyPss && choice.padding !== 'pss') {
    if ((choice.saltLength ?? choice.maskDigest) !== undefined)
      throw new Refusal('A salt and a mask are for PSS. Give rsa_padding_mode:pss too.');
    const identifier = der.sequence(schemeOidOrRefuse('rsa', digest), der.nothing());
    return {
      algorithm: identifier,
      digest,
      // The platform signs on other threads, so that a batch uses every core. It copies the message for that.
      sign: message =>
        secret instanceof Uint8Array && digest.native && message.length < MEGABYTE
          ? Promise.resolve()
              .then(() => promisify(sign)(digest.name, message, load(secret)))
              .catch(() => Promise.reject(tooSmall))
          : apply(pkcs1Block(digestInfo(digest, message), bits)),
    };
  }

  const hashLength = digestLength(digest);
  const room = Math.ceil((bits - 1) / 8) - hashLength - 2;
  const wanted = choice.saltLength ?? bounds?.saltLength ?? 'max';
  const saltLength = wanted === 'max' ? room : wanted === 'digest' ? hashLength : wanted;
  const pss = { digest, maskDigest: choice.maskDigest ?? bounds?.maskDigest ?? digest, saltLength };
  if (
    choice.padding === 'pkcs1' ||
    (bounds &&
      (bounds.digest !== digest || bounds.maskDigest !== pss.maskDigest || saltLength < bounds.saltLength))
  ) {
    const limits = bounds
      ? ` with ${bounds.digest.name}, a ${bounds.maskDigest.name} mask and ${String(bounds.saltLength)} or more bytes of salt`
      : '';
    throw new Refusal(`This key signs only by PSS${limits}. Ask for that, or leave the choice to the key.`);
  }
  if (saltLength > room || room < 0) throw tooSmall;
  return {
    algorithm: der.sequence(der.oid(KeyOid.rsaPss), encodePssParameters(pss)),
    digest,
    sign: message => apply(pssBlock(pss, message, choice.random(saltLength), bits)),
  };
}

/** RFC 8017 9.2 */
function digestInfo(digest: Digest, message: Uint8Array): Uint8Array {
  return der.sequence(
    der.sequence(der.oid(digest.oid), der.nothing()),
    der.octetString(digest.hash(message)),
  );
}

/** Undefined when the modulus leaves no room for eight bytes of padding. */
function pkcs1Block(info: Uint8Array, bits: number): Uint8Array | undefined {
  const padding = Math.ceil(bits / 8) - info.length - 3;
  return padding < 8
    ? undefined
    : concat([Uint8Array.of(0, 1), Buffer.alloc(padding, 0xff), Uint8Array.of(0), info]);
}

/** RFC 8017 B.2.1, as a number. */
function mask(digest: Digest, seed: Uint8Array, length: number): bigint {
  let bytes: Uint8Array = new Uint8Array();
  for (let counter = 0n; bytes.length < length; counter++)
    bytes = concat([bytes, digest.hash(concat([seed, fromBigInt(counter, 4)]))]);
  return toBigInt(bytes.subarray(0, length));
}

/** RFC 8017 9.1.1, as long as the modulus. */
function pssBlock(
  { digest, maskDigest }: Pss,
  message: Uint8Array,
  salt: Uint8Array,
  bits: number,
): Uint8Array {
  const hash = digest.hash(concat([new Uint8Array(8), digest.hash(message), salt]));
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

/** From the bare numbers, as BoringSSL does not read a key that is marked RSA-PSS. */
function open({ bits }: PublicKey, signature: Uint8Array, padding: number): Uint8Array {
  return publicDecrypt(
    { key: createPublicKey({ key: Buffer.from(bits), format: 'der', type: 'pkcs1' }), padding },
    signature,
  );
}

export function verifyPkcs1(
  key: PublicKey,
  digest: Digest,
  message: Uint8Array,
  signature: Uint8Array,
): boolean {
  return sameBytes(open(key, signature, constants.RSA_PKCS1_PADDING), digestInfo(digest, message));
}

/** Takes the salt out of the block, and checks that padding the message with it gives the same block. */
export function verifyPss(
  key: PublicKey,
  modulus: bigint,
  pss: Pss,
  message: Uint8Array,
  signature: Uint8Array,
): boolean {
  const block = open(key, signature, constants.RSA_NO_PADDING);
  const hashLength = pss.digest.hash(message).length;
  const length = Math.ceil((bitLength(modulus) - 1) / 8) - hashLength - 1;
  if (pss.saltLength < 0 || pss.saltLength >= length) return false;
  const unmasked =
    toBigInt(block.subarray(0, -hashLength - 1)) ^
    mask(pss.maskDigest, block.subarray(-hashLength - 1, -1), length);
  const salt = fromBigInt(unmasked, length).subarray(length - pss.saltLength);
  return sameBytes(pssBlock(pss, message, salt, bitLength(modulus)), block);
}

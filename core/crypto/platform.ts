// All that the engine asks of the runtime's own crypto. `#crypto`, in package.json, names the module that provides it.
// Keys cross as numbers, so the runtime never parses what a file holds: BoringSSL refuses much that OpenSSL reads.

/** What both OpenSSL and BoringSSL have. */
export type PlatformDigest = 'md5' | 'sha1' | 'sha224' | 'sha256' | 'sha384' | 'sha512';
export type PlatformCurve = 'P-256' | 'P-384' | 'P-521';

export interface RsaPublicNumbers {
  readonly n: bigint;
  readonly e: bigint;
}

/** RFC 8017 A.1.2, for two primes. */
export interface RsaNumbers extends RsaPublicNumbers {
  readonly d: bigint;
  readonly p: bigint;
  readonly q: bigint;
  readonly dp: bigint;
  readonly dq: bigint;
  readonly qInverse: bigint;
}

export interface EcPoint {
  readonly curve: PlatformCurve;
  /** Uncompressed. */
  readonly point: Uint8Array;
}

/** A digest that is taken a piece at a time. */
export interface Hasher {
  update(bytes: Uint8Array): void;
  /** Of all so far. More may follow. */
  digest(): Uint8Array;
}

export interface PlatformSigner {
  /** By PKCS#1 v1.5, or by ECDSA with the signature in DER. `isAlone` is as for a `Signer`. */
  sign(digest: PlatformDigest, message: Uint8Array, isAlone?: boolean): Promise<Uint8Array>;
}

export interface PlatformRsaSigner extends PlatformSigner {
  /** RFC 8017 5.2.1, on a padded block that is as long as the modulus. */
  signBlock(block: Uint8Array): Uint8Array;
}

/** Each function throws a `PlatformFailure` where the runtime cannot do what is asked. */
export interface Platform {
  hash(digest: PlatformDigest, bytes: Uint8Array): Uint8Array;
  startHash(digest: PlatformDigest): Hasher;
  hmac(digest: PlatformDigest, key: Uint8Array, bytes: Uint8Array): Uint8Array;
  pbkdf2(
    digest: PlatformDigest,
    secret: Uint8Array,
    salt: Uint8Array,
    rounds: number,
    length: number,
  ): Promise<Uint8Array>;
  /** Of whole blocks, with no padding. */
  aesCbc(encrypting: boolean, key: Uint8Array, iv: Uint8Array, blocks: Uint8Array): Uint8Array;
  /** The tag has 16 bytes. */
  sealAesGcm(key: Uint8Array, nonce: Uint8Array, plain: Uint8Array): { text: Uint8Array; tag: Uint8Array };
  /** Undefined when the tag is wrong. */
  openAesGcm(
    key: Uint8Array,
    nonce: Uint8Array,
    text: Uint8Array,
    tag: Uint8Array,
    associated?: Uint8Array,
  ): Uint8Array | undefined;
  isPrime(number: bigint): boolean;
  /** On another thread, and with one round where the runtime allows that. A no is certain. */
  mayBePrime(number: bigint): Promise<boolean>;
  randomPrime(bits: number): Promise<bigint>;
  /** The key may have fewer bits than were asked for. */
  generateRsa(bits: number, exponent: number): Promise<RsaNumbers>;
  rsaSigner(key: RsaNumbers): PlatformRsaSigner;
  /** RFC 8017 5.2.2, on a signature that is as long as the modulus. */
  openRsaBlock(key: RsaPublicNumbers, signature: Uint8Array): Uint8Array;
  ecdsaSigner(key: EcPoint, secret: Uint8Array): PlatformSigner;
  verifyEcdsa(key: EcPoint, digest: PlatformDigest, message: Uint8Array, signature: Uint8Array): boolean;
}

/** Not a `Refusal`, as it says nothing about the input. */
export class PlatformFailure extends Error {}

/** Undefined where the runtime cannot do `step`, so that our own arithmetic can. */
export async function ifPlatformCan<T>(step: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await step();
  } catch (error) {
    if (error instanceof PlatformFailure) return undefined;
    throw error;
  }
}

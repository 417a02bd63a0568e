import { bitLength, toBigInt } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import * as der from '../../der/write';
import type { Digest, Message } from '../digests';
import { makePublicKey, type PublicKey } from '../public-key';
import { schemeOid } from '../signature-schemes';

export type Random = (length: number) => Uint8Array;

/** Loaded on demand. */
export const modular = () => import('@noble/curves/abstract/modular.js');

export interface Signer {
  /** The AlgorithmIdentifier, which is part of what is signed. */
  readonly algorithm: Uint8Array;
  /** Undefined where the algorithm has its digest built in. */
  readonly digest: Digest | undefined;
  /** `isAlone` says that no other work waits, so that handing this to another thread would only delay it. */
  sign(message: Message, isAlone?: boolean): Promise<Uint8Array>;
}

/** What is left out takes the key's own default. */
export interface SignatureChoice {
  readonly digest?: Digest | undefined;
  readonly padding?: 'pkcs1' | 'pss';
  readonly saltLength?: number | 'digest' | 'max';
  readonly maskDigest?: Digest;
  readonly random: Random;
}

/** All that signing needs of a key. One on a token is this, and no more. */
export interface SigningKey {
  readonly publicKey: PublicKey;
  signer(choice: SignatureChoice): Signer;
}

/** A key whose secrets can be read. */
export interface PrivateKey extends SigningKey {
  /** RFC 5958's PrivateKeyInfo. */
  readonly pkcs8: Uint8Array;
  /** The algorithm's own older form, where it has one, and what its PEM label starts with. */
  readonly traditional?: { readonly label: string; readonly der: Uint8Array };
  /** Its private parts, under the names that OpenSSL prints. */
  readonly secrets: readonly (readonly [name: string, value: bigint | Uint8Array])[];
  /** Whether its parts agree with each other. */
  isSound(): boolean;
}

/** The key was read, but it cannot do what is asked. */
export class UnsupportedKey extends Refusal {
  constructor(kind: string) {
    super(
      `${kind} keys are not supported for this. Use RSA, EC on a prime curve, Ed25519, Ed448, DSA, ML-DSA or SLH-DSA.`,
    );
  }
}

export class CannotSign extends Refusal {
  constructor(kind: string) {
    super(
      `${kind} keys cannot sign. Sign with another key; "x509 -new -force_pubkey" makes a certificate for this one.`,
    );
  }
}

/** From 1 to q - 1. */
export function randomBelow(q: bigint, random: Random): bigint {
  return (toBigInt(random(Math.ceil(bitLength(q) / 8) + 8)) % (q - 1n)) + 1n;
}

/** A key's two standard wrappings, which start with the same AlgorithmIdentifier. */
export function wrapKey(
  algorithm: Uint8Array,
  publicBits: Uint8Array,
  secret: Uint8Array,
): Pick<PrivateKey, 'publicKey' | 'pkcs8'> {
  return {
    publicKey: makePublicKey(algorithm, publicBits),
    pkcs8: der.sequence(der.integer(0), algorithm, der.octetString(secret)),
  };
}

export function schemeOidOrRefuse(family: 'rsa' | 'ec' | 'dsa', digest: Digest): Uint8Array {
  const oid = schemeOid(family, digest);
  if (oid === undefined)
    throw new Refusal(
      `${family.toUpperCase()} keys cannot sign with ${digest.name}. Use sha256, sha384 or sha512.`,
    );
  return der.oid(oid);
}

export function refuseRsaOptions({ padding, saltLength, maskDigest }: Omit<SignatureChoice, 'random'>): void {
  if ((padding ?? saltLength ?? maskDigest) !== undefined)
    throw new Refusal('These signature options are for RSA keys. Remove them.');
}

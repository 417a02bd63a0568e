// The algorithms that have no parameters: one OID names the key and its signatures, and the key is a string of bytes.
import { sameBytes } from '../base/bytes';

export interface SchemeArithmetic {
  readonly publicKey: (secret: Uint8Array) => Uint8Array;
  /** Absent where the key only agrees on secrets. */
  readonly sign?: (message: Uint8Array, secret: Uint8Array) => Uint8Array;
  readonly verify?: (signature: Uint8Array, message: Uint8Array, publicKey: Uint8Array) => boolean;
  /** For a secret that grows from a seed. */
  readonly expand?: (seed: Uint8Array) => Uint8Array;
  /** Of such a secret. */
  readonly secretLength?: number | undefined;
  /** Whether the parts of such a secret agree. */
  readonly isSound?: (secret: Uint8Array) => boolean;
  readonly isPublicKey: (bytes: Uint8Array) => boolean;
}

export interface FixedScheme {
  readonly oid: string;
  readonly name: string;
  /** Whether it signs, agrees on secrets, or encapsulates them. */
  readonly use: 'signing' | 'agreement' | 'kem';
  /** In bits, as OpenSSL's security levels count them. */
  readonly strength: number;
  /** How many random bytes make a key. */
  readonly seedLength: number;
  /** A file may hold the seed beside the secret, or in its place. */
  readonly keepsSeed?: boolean;
  /** PKCS#8 holds its secret with no wrapping. */
  readonly isBare?: boolean;
  readonly load: () => Promise<SchemeArithmetic>;
}

/** The libraries throw on a wrong length, which is a wrong signature and no failure of theirs. */
function fits(
  lengths: { signature?: number; publicKey?: number },
  signature: Uint8Array,
  key: Uint8Array,
): boolean {
  return signature.length === lengths.signature && key.length === lengths.publicKey;
}

function edwards(oid: string, name: 'Ed25519' | 'Ed448', seedLength: number): FixedScheme {
  const load = async (): Promise<SchemeArithmetic> => {
    const curve =
      name === 'Ed25519'
        ? (await import('@noble/curves/ed25519.js')).ed25519
        : (await import('@noble/curves/ed448.js')).ed448;
    return {
      publicKey: curve.getPublicKey,
      sign: curve.sign,
      verify: (signature, message, key) =>
        fits(curve.lengths, signature, key) && curve.verify(signature, message, key, { zip215: false }),
      isPublicKey: key => key.length === seedLength,
    };
  };
  return { oid, name, use: 'signing', strength: name === 'Ed448' ? 224 : 128, seedLength, load };
}

function montgomery(oid: string, name: 'X25519' | 'X448', seedLength: number): FixedScheme {
  const load = async (): Promise<SchemeArithmetic> => {
    const curve =
      name === 'X25519'
        ? (await import('@noble/curves/ed25519.js')).x25519
        : (await import('@noble/curves/ed448.js')).x448;
    return { publicKey: curve.getPublicKey, isPublicKey: key => key.length === seedLength };
  };
  return { oid, name, use: 'agreement', strength: name === 'X448' ? 224 : 128, seedLength, load };
}

const NIST = '2.16.840.1.101.3.4';

type PostQuantumSigner = (typeof import('@noble/post-quantum/slh-dsa.js'))['slh_dsa_sha2_128f'];

function postQuantumSigner(
  scheme: Pick<PostQuantumSigner, 'getPublicKey' | 'sign' | 'verify' | 'keygen' | 'lengths'>,
) {
  return {
    publicKey: scheme.getPublicKey,
    sign: scheme.sign,
    verify: (signature, message, key) =>
      fits(scheme.lengths, signature, key) && scheme.verify(signature, message, key),
    expand: seed => scheme.keygen(seed).secretKey,
    secretLength: scheme.lengths.secretKey,
    isPublicKey: key => key.length === scheme.lengths.publicKey,
  } satisfies SchemeArithmetic;
}

/** The libraries' checks of a key are those that its use throws. */
function passes(check: () => boolean): boolean {
  try {
    return check();
  } catch {
    return false;
  }
}

/** FIPS 204 */
function mlDsa(size: '44' | '65' | '87', place: number): FixedScheme {
  const load = async (): Promise<SchemeArithmetic> => {
    const signer = postQuantumSigner((await import('@noble/post-quantum/ml-dsa.js'))[`ml_dsa${size}`]);
    const message = new Uint8Array();
    return {
      ...signer,
      isSound: secret =>
        passes(() => signer.verify(signer.sign(message, secret), message, signer.publicKey(secret))),
    };
  };
  const oid = `${NIST}.3.${String(17 + place)}`;
  return {
    oid,
    name: `ML-DSA-${size}`,
    use: 'signing',
    strength: 128 + 64 * place,
    seedLength: 32,
    keepsSeed: true,
    load,
  };
}

/** FIPS 203 */
function mlKem(size: '512' | '768' | '1024', place: number): FixedScheme {
  const load = async (): Promise<SchemeArithmetic> => {
    const scheme = (await import('@noble/post-quantum/ml-kem.js'))[`ml_kem${size}`];
    const encapsulate = (key: Uint8Array) => scheme.encapsulate(key, new Uint8Array(32));
    return {
      publicKey: scheme.getPublicKey,
      expand: seed => scheme.keygen(seed).secretKey,
      secretLength: scheme.lengths.secretKey,
      isSound: secret =>
        passes(() => {
          const { cipherText, sharedSecret } = encapsulate(scheme.getPublicKey(secret));
          return sameBytes(scheme.decapsulate(cipherText, secret), sharedSecret);
        }),
      isPublicKey: key => passes(() => encapsulate(key).cipherText.length > 0),
    };
  };
  const oid = `${NIST}.4.${String(1 + place)}`;
  return {
    oid,
    name: `ML-KEM-${size}`,
    use: 'kem',
    strength: 128 + 64 * place,
    seedLength: 64,
    keepsSeed: true,
    load,
  };
}

const SLH_SIZES = ['128s', '128f', '192s', '192f', '256s', '256f'] as const;

/** FIPS 205. The secret is its seed followed by the root of its tree. */
function slhDsa(hash: 'sha2' | 'shake', firstArc: number): FixedScheme[] {
  return SLH_SIZES.map((size, place) => {
    const strength = parseInt(size);
    const seedLength = (3 * strength) / 8;
    const load = async (): Promise<SchemeArithmetic> => {
      const library = await import('@noble/post-quantum/slh-dsa.js');
      const signer = postQuantumSigner(library[`slh_dsa_${hash}_${size}`]);
      return {
        ...signer,
        isSound: secret => sameBytes(signer.expand(secret.subarray(0, seedLength)), secret),
      };
    };
    const oid = `${NIST}.3.${String(firstArc + place)}`;
    const name = `SLH-DSA-${hash.toUpperCase()}-${size}`;
    return { oid, name, use: 'signing', strength, seedLength, isBare: true, load };
  });
}

export const FIXED_SCHEMES: readonly FixedScheme[] = [
  edwards('1.3.101.112', 'Ed25519', 32),
  edwards('1.3.101.113', 'Ed448', 57),
  montgomery('1.3.101.110', 'X25519', 32),
  montgomery('1.3.101.111', 'X448', 56),
  ...(['44', '65', '87'] as const).map(mlDsa),
  ...(['512', '768', '1024'] as const).map(mlKem),
  ...slhDsa('sha2', 20),
  ...slhDsa('shake', 26),
];

export function fixedSchemeOf(oid: string): FixedScheme | undefined {
  return FIXED_SCHEMES.find(scheme => scheme.oid === oid);
}

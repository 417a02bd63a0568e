import type { EdDSA } from '@noble/curves/abstract/edwards.js';
import type { ECDSA } from '@noble/curves/abstract/weierstrass.js';

export interface Curve {
  readonly oid: string;
  readonly bits: number;
  /** NIST's name, where it has one. */
  readonly nist?: string;
  /** Every runtime has it, Electron's BoringSSL included. */
  readonly native?: boolean;
  /** Loaded on demand, as setting up a curve takes milliseconds. Absent when the curve can only be named. */
  readonly arithmetic?: () => Promise<ECDSA>;
}

const nist = () => import('@noble/curves/nist.js');
const brainpool = () => import('@noble/curves/misc.js');
const BRAINPOOL = '1.3.36.3.3.2.8.1.1';

const CURVES: readonly Curve[] = [
  {
    oid: '1.2.840.10045.3.1.7',
    bits: 256,
    nist: 'P-256',
    native: true,
    arithmetic: async () => (await nist()).p256,
  },
  {
    oid: '1.3.132.0.34',
    bits: 384,
    nist: 'P-384',
    native: true,
    arithmetic: async () => (await nist()).p384,
  },
  {
    oid: '1.3.132.0.35',
    bits: 521,
    nist: 'P-521',
    native: true,
    arithmetic: async () => (await nist()).p521,
  },
  {
    oid: '1.3.132.0.10',
    bits: 256,
    arithmetic: async () => (await import('@noble/curves/secp256k1.js')).secp256k1,
  },
  { oid: `${BRAINPOOL}.7`, bits: 256, arithmetic: async () => (await brainpool()).brainpoolP256r1 },
  { oid: `${BRAINPOOL}.11`, bits: 384, arithmetic: async () => (await brainpool()).brainpoolP384r1 },
  { oid: `${BRAINPOOL}.13`, bits: 512, arithmetic: async () => (await brainpool()).brainpoolP512r1 },
  { oid: '1.2.840.10045.3.1.1', bits: 192, nist: 'P-192' },
  { oid: '1.3.132.0.33', bits: 224, nist: 'P-224' },
];

export function curveOf(oid: string | undefined): Curve | undefined {
  return CURVES.find(curve => curve.oid === oid);
}

/** RFC 8410's curves. The OID of each names both the key and its signatures. */
export interface ModernCurve {
  readonly oid: string;
  readonly name: string;
  /** Absent for the two that only agree on keys. */
  readonly arithmetic?: () => Promise<EdDSA>;
}

const MODERN_CURVES: readonly ModernCurve[] = [
  { oid: '1.3.101.110', name: 'X25519' },
  { oid: '1.3.101.111', name: 'X448' },
  {
    oid: '1.3.101.112',
    name: 'Ed25519',
    arithmetic: async () => (await import('@noble/curves/ed25519.js')).ed25519,
  },
  {
    oid: '1.3.101.113',
    name: 'Ed448',
    arithmetic: async () => (await import('@noble/curves/ed448.js')).ed448,
  },
];

export function modernCurveOf(oid: string): ModernCurve | undefined {
  return MODERN_CURVES.find(curve => curve.oid === oid);
}

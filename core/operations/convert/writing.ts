import type { Random } from '../../crypto/keys/key';
import type { HeldCertificate, HeldKey, Holdings } from './holdings';
import type { Part } from './parts';

/** Whether the private keys in a format are under a passphrase. */
export type KeyEncryption = 'optional' | 'needed' | 'impossible';

export interface Settings {
  /** Undefined where the user wants none. */
  readonly passphrase: string | undefined;
  /** For the first key. */
  readonly name: string | undefined;
  readonly asDer: boolean;
  readonly isTraditional: boolean;
  readonly isLegacy: boolean;
  /** Even one JWK goes into a set. */
  readonly isSet: boolean;
  readonly now: Date;
  readonly random: Random;
  readonly warn: (message: string) => void;
}

/** A file, and which of the holdings are in it. */
export interface Written extends Partial<Holdings> {
  readonly bytes: Uint8Array;
}

export interface Writer {
  /** As in "PKCS#7 holds…". */
  readonly title: string;
  /** As in "PKCS#7 holds only certificates and CRLs". */
  readonly holds: string;
  /** Absent if it holds no private key. */
  readonly keyEncryption?: KeyEncryption;
  /** It has a passphrase even with no key in it. */
  readonly isStore?: boolean;
  readonly shortestPassphrase?: number;
  readonly keepsNames?: boolean;
  /** Those of PKCS#12's bags, such as the provider that Windows is to keep a key in. */
  readonly keepsAttributes?: boolean;
  /** What a JWK says that its key is for. */
  readonly keepsUse?: boolean;
  /** It can say that a key is on a security key. */
  readonly keepsSshForm?: boolean;
  /** Whose marks of trust it keeps. */
  readonly trust?: 'java' | 'openssl';
  /** Undefined if it can hold none of them. */
  readonly write: (holdings: Holdings, settings: Settings) => Promise<Written | undefined>;
}

export const nameOf = (key: HeldKey, place: number, { name }: Settings) =>
  (place === 0 ? name : undefined) ?? key.name;

export const dersOf = (held: readonly (HeldCertificate | Part)[]) => held.map(({ der }) => der);

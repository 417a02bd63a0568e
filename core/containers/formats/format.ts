import type { Field } from '../../base/field';
import type { Machine, Person } from '../../base/host';
import type { Span } from '../../base/location';
import { type DiagnosticCode, Refusal, type Severity } from '../../base/problem';
import type { PrivateKey, Random } from '../../crypto/keys/key';
import type { PublicKey } from '../../crypto/public-key';
import type { Element } from '../../der/cursor';
import type { ObjectKind } from '../../der/kinds';
import type { PemBlock } from '../../der/pem';

export const MAX_OBJECTS = 200_000;
/** A longer text is not searched for hex or for runs of base64. */
export const LONGEST_DUMP = 16 << 20;

/** One object of a file or a container, not yet decoded. */
export interface Item {
  readonly kind: ObjectKind;
  /** The object as its kind's reader takes it, however the file spells it: a key in JSON would be PKCS#8 here. Of a store, its own bytes. */
  readonly der: Uint8Array;
  /** Why it cannot be trusted to be whole, as a sentence. */
  readonly fault?: string | undefined;
  /** Where it starts in the file's text. */
  readonly start?: number;
  /** Absent unless it was written as PEM. */
  readonly block?: PemBlock;
  /** What came with a detached signature. */
  readonly content?: Uint8Array;
  /** Its name in a key store. */
  readonly alias?: string | undefined;
  /** What ties a key and its certificate together in a key store. */
  readonly keyId?: Uint8Array | undefined;
  /** The number of its entry, in a store that keeps each key with a chain of its own, in the order that is sent. */
  readonly entry?: number;
  /** A key that its store has left encrypted, with the certificate that the store has for it. */
  readonly sealed?: { readonly certificate: Uint8Array | undefined };
  /** A key that its store has decrypted. */
  readonly wasSealed?: boolean | undefined;
  /** A symmetric key, which is kept as it is and never opened. */
  readonly isSecretKey?: boolean;
  /** Its key store marks it as a certificate to trust. */
  readonly isTrusted?: boolean;
  /** When its entry in a Java store was made, in milliseconds since 1970. */
  readonly created?: number | undefined;
  /** Those of its bag in PKCS#12, other than its alias, its key ID and its mark of trust. */
  readonly attributes?: readonly Element[];
  /** What its container says about it. */
  readonly notes?: readonly Field[];
  /** It came out of an encrypted container, and is of no known kind. */
  readonly secret?: boolean;
  /** Present where the file spells a key in text of its own, and not as DER. */
  readonly keyText?: KeyText;
  /** A certificate that the key before it carries. */
  readonly isOfKey?: boolean;
}

/** Something that is wrong with an object, though it can be read. */
export interface Remark {
  readonly severity: Severity;
  readonly code: DiagnosticCode;
  readonly message: string;
}

export interface KeyLock {
  readonly description: string;
  /** Undefined under a wrong passphrase. It refuses damage, and a cost that is past a limit. */
  readonly open: (passphrase: string) => Promise<{ pkcs8: Uint8Array; comment: string } | undefined>;
}

/** A key as JWK, OpenSSH or PuTTY write it, at its place in the file's text. */
export interface KeyText extends Span {
  readonly format: string;
  /** As a file of its own would have it. Empty if it is damaged. */
  readonly text: string;
  readonly description?: string;
  /** For a key that has no DER. */
  readonly title?: string;
  readonly isSecret?: boolean;
  /** The SubjectPublicKeyInfo that is written beside a private key. */
  readonly publicKey?: Uint8Array | undefined;
  /** The key is encrypted, and the item's `der` is only its public half. */
  readonly lock?: KeyLock | undefined;
  readonly fields?: () => { readonly summary: Field[]; readonly sections: Field[] };
  readonly remarks?: readonly Remark[];
  readonly jwk?: Readonly<Record<string, unknown>>;
  /** The JWK Set that it is in. */
  readonly set?: Span | undefined;
  readonly sshKey?: { readonly type: string; readonly blob: Uint8Array };
  /** From its line of `authorized_keys` or `known_hosts`. */
  readonly expires?: Date | undefined;
  readonly hosts?: string | undefined;
}

export interface NewKey {
  readonly key: PublicKey | PrivateKey;
  /** Its `kid` or its comment. */
  readonly name?: string | undefined;
  /** For a JWK: its chain, with its own certificate first, and members such as `use`. */
  readonly certificates?: readonly Uint8Array[];
  readonly members?: Readonly<Record<string, unknown>>;
  /** For a public key that came from SSH, whose own form alone says that it is on a security key. */
  readonly sshKey?: KeyText['sshKey'];
}

export interface KeyDraft {
  readonly keys: readonly NewKey[];
  /** Without one, a private key is written as it is. */
  readonly passphrase?: string | undefined;
  readonly random: Random;
}

export interface Found {
  readonly items: readonly Item[];
  /** Where binary data goes on with bytes that are no object. */
  readonly unreadFrom?: number;
}

/** A file whose format is not known yet. */
export interface Source {
  readonly bytes: Uint8Array;
  /** Decoded once, on first use. */
  readonly text: () => string;
  /** How many layers of hex or base64 were taken off to get these bytes. */
  readonly depth: number;
  /** The objects under one more such layer, in any format. */
  readonly unwrap: (bytes: Uint8Array) => Found & { readonly isBinary: boolean };
}

/** A file that has been read. */
export interface Original extends Found {
  readonly bytes: Uint8Array;
  readonly text: string;
}

export interface NewObject {
  /** Its PEM label. */
  readonly label: string;
  readonly der: Uint8Array;
  /** The headers of the block that it came from. */
  readonly headers?: PemBlock['headers'] | undefined;
}

/** The place of an object that is in the file, or a new one. */
export type Member = number | NewObject;

/** Gives the passphrase to try after so many wrong ones, or throws. */
export type AskPassphrase = (failures: number) => Promise<string>;

export interface StoreOpening {
  /** False if the empty passphrase need not be tried before asking. */
  readonly guess?: boolean;
  readonly progress?: Person['progress'] | undefined;
  readonly remember?: Machine['remember'];
}

export interface StoreContents {
  readonly items: readonly Item[];
  /** How the store is protected. */
  readonly summary: readonly Field[];
}

export interface StoreOutside extends StoreContents {
  /** Whether a change to the file would be noticed by one who has the passphrase. */
  readonly hasMac: boolean;
  /** Whether its bytes may hold a secret that is not encrypted. */
  readonly hasBareSecrets: boolean;
  /** Its items are all that it holds, though its keys are still encrypted. */
  readonly isListed?: boolean;
}

/** A store fails its check, and there is a sign that the passphrase is not to blame. Another may still open it. */
export class FailedIntegrity extends Refusal {}

export interface NewEntry {
  /** Without one, it is named for the subject of its certificate. */
  readonly alias?: string | undefined;
  /** Plain PKCS#8. */
  readonly key?: Uint8Array | undefined;
  /** The key's chain, its own certificate first. With no key, each is one to trust. */
  readonly certificates: readonly Uint8Array[];
}

export interface StoreDraft {
  readonly entries: readonly NewEntry[];
  /** For the store and for each of its keys. */
  readonly passphrase: string;
  readonly now: Date;
  readonly random: Random;
}

/** A container with a passphrase. Commands act on what it holds, and the viewer lists that under it. */
export interface Store {
  readonly kind: ObjectKind;
  /** What the viewer calls it while it is locked. */
  readonly lockedTitle: string;
  /** What can be read without the passphrase. Both throw `Malformed` for damage. */
  readonly peek: (bytes: Uint8Array) => Promise<StoreOutside>;
  /** Asks until the passphrase fits. */
  readonly open: (bytes: Uint8Array, ask: AskPassphrase, opening?: StoreOpening) => Promise<StoreContents>;
  /** A new file. */
  readonly write?: (draft: StoreDraft) => Promise<Uint8Array>;
}

export interface Format {
  /**
   * Each suffix, with the kinds that the index and the menus expect in such a file. One with none is only opened in
   * the viewer. Suffixes choose which files are offered, and never how one is read.
   */
  readonly suffixes: Readonly<Record<string, readonly ObjectKind[]>>;
  /**
   * Likewise, whole names of files, in which `*` stands for any text. Those of a binary format open in the viewer, and
   * the others keep their editor.
   */
  readonly names?: Readonly<Record<string, readonly ObjectKind[]>>;
  /** There is no text to show of such a file. */
  readonly isBinary?: boolean;
  /**
   * Undefined for a file in another format. It never refuses: damage is an item's `fault`.
   * A format that is one ASN.1 structure has none, as `der/kinds.ts` knows it in any armour.
   */
  readonly read?: (source: Source) => Found | undefined;
  readonly store?: Store;
  /** A new file. */
  readonly write?: (objects: readonly NewObject[]) => Uint8Array;
  /** Likewise, in a format for keys. It refuses a kind of key that the format lacks. */
  readonly writeKeys?: (draft: KeyDraft) => Promise<Uint8Array>;
  /** The file with other bytes for one object, and all else as it was. Undefined where that cannot be done. */
  readonly replace?: (file: Original, item: Item, der: Uint8Array) => Uint8Array | undefined;
  /** Likewise, with other objects or another order. */
  readonly rearrange?: (file: Original, members: readonly Member[]) => Uint8Array | undefined;
}

export type KeyFormat = Format & Required<Pick<Format, 'writeKeys'>>;
export type WrittenFormat = Format & Required<Pick<Format, 'write'>>;
export type StoreFormat = Format & { readonly store: Required<Store> };

/** Only its own text holds all of it: an encrypted SSH key, an SSH certificate, a symmetric JWK. */
export const hasNoDer = ({ kind, keyText }: Item) =>
  keyText !== undefined && (keyText.lock !== undefined || !kind.endsWith('key'));

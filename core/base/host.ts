import type { Network } from './network';
import type { Refusal, Warning } from './problem';
import type { Tokens } from './tokens';

// All that core needs from the outside world. Failures of a file operation are refusals that name the path.

export interface Files {
  /** Undefined when there is no such file. A file over `limit` bytes is refused without being read. */
  read(path: string, limit: number): Promise<Uint8Array | undefined>;
  /** A stream is a device or a pipe. */
  kind(path: string): Promise<'file' | 'folder' | 'stream' | undefined>;
  /** Names in the order that the file system gives them, which is the order in which OpenSSL includes them. */
  list(folder: string): Promise<string[]>;
  /** Text that is the same for every path to one file, be it by a link or in another letter case. The file need not exist. */
  identity(path: string): Promise<string>;
}

/** Undefined for a folder too, and for a pipe, whose reading might never end. */
export async function readIfFile(
  files: Pick<Files, 'kind' | 'read'>,
  path: string,
  limit: number,
): Promise<Uint8Array | undefined> {
  return (await files.kind(path)) === 'file' ? files.read(path, limit) : undefined;
}

export interface WritableFiles extends Files {
  /** A file or a pipe of any length. A piece may be overwritten once the next is asked for. */
  pieces(path: string): AsyncIterable<Uint8Array>;
  /** The path with its links followed. The last part need not exist. */
  realPath(path: string): Promise<string>;
  /**
   * Writes a new file and flushes it to disk, with the owner and permissions of `like`; a secret is for its owner alone.
   * It gives a warning if the disk would not have those permissions.
   */
  create(
    path: string,
    parts: readonly Uint8Array[],
    like: string,
    secret?: boolean,
  ): Promise<Warning | undefined>;
  /**
   * Refuses a file that is read-only. False when a new file could not stand in for it, because it has other names, or
   * an owner that a new one cannot have, or a folder in which none can be made.
   */
  isReplaceable(path: string, secret?: boolean): Promise<boolean>;
  /** Writes into a file that is there, which is not one step. */
  overwrite(path: string, parts: readonly Uint8Array[], secret?: boolean): Promise<Warning | undefined>;
  /** Gives a file a second name, or else makes a copy of it. */
  duplicate(from: string, to: string): Promise<void>;
  /** Whether a file has exactly these bytes. */
  holds(path: string, bytes: Uint8Array): Promise<boolean>;
  /** A file's number, size and time, parted by spaces, which change whenever it does. Empty when there is no such file. */
  stamp(path: string): Promise<string>;
  /** Gets the names in a folder onto the disk. */
  flush(folder: string): Promise<void>;
  /** Where a symbolic link points. Undefined for anything else. */
  linkTarget(path: string): Promise<string | undefined>;
  link(path: string, target: string): Promise<void>;
  /** Writes to a device or a pipe. */
  send(path: string, bytes: Uint8Array): Promise<void>;
  /** Moves a file over another in one step. */
  rename(from: string, to: string): Promise<void>;
  remove(path: string): Promise<void>;
  /** False if it was there already. A secret one is for its owner alone. */
  makeFolder(path: string, secret: boolean): Promise<boolean>;
  /** Only an empty one. */
  removeFolder(path: string): Promise<void>;
  /** Waits for sole use of `path`. */
  lock(path: string, waiting?: Person['waiting']): Promise<Lock>;
}

export interface Lock {
  readonly release: () => Promise<void>;
  /** The file that is locked, with its links followed. */
  readonly path: string;
  /** False once another process has taken this one for dead. */
  readonly isHeld: () => boolean;
}

/** What a config is read against. */
export interface Surroundings {
  readonly files: Files;
  /** Where relative paths start. */
  readonly directory: string;
  readonly environment: Readonly<Record<string, string | undefined>>;
  /** Variables that the user wrote into the settings. They overrule the real ones and, unlike those, may be shown. */
  readonly declared?: Readonly<Record<string, string>>;
}

export interface PassphraseQuestion {
  readonly path: string;
  /** How many answers were wrong so far. */
  readonly failures: number;
}

export interface Machine extends Surroundings {
  readonly files: WritableFiles;
  readonly now: () => Date;
  /** Mozilla's roots as the runtime has them, in PEM. */
  readonly publicRoots: () => Promise<string>;
  readonly random: (length: number) => Uint8Array;
  /** As Node names it: "win32", "darwin", "linux" and so on. */
  readonly system?: string;
  /** Does slow work once for each key. A form has it, as it plans anew at every keystroke. */
  readonly remember?: (<T>(key: string, work: () => Promise<T>) => Promise<T>) | undefined;
  /** Gives a key or a serial that chance decides. A form has it, so that its commit gets those that its preview had. */
  readonly steady?: (<T>(what: string, make: () => T) => T) | undefined;
  /** Stands between a key and what it would sign. A form has it, so that only its commit signs. */
  readonly signing?: ((request: SignatureRequest) => Promise<Uint8Array>) | undefined;
  /** Left out where no program may be run. */
  readonly tokens?: Tokens | undefined;
  /** Left out where commands run unasked, as they do for a form's preview. */
  readonly network?: Network | undefined;
  /** The PKCS#11 module that the config in use names. */
  readonly configModule?: string | undefined;
  /** A preview has judged the very certificates that are to be signed, and the user has seen its warnings. */
  readonly isJudged?: boolean;
  /** What a workspace knows of the chain above a CA, and of the certificates for a key. A form has it. */
  readonly records?: {
    readonly above: (certificate: Uint8Array) => Promise<CaRecords>;
    readonly withKey: (
      keyId: string,
      except?: { serial: string; end: number },
    ) => Promise<CaRecords | undefined>;
    /** Is told the chain of each certificate that is about to be signed, from that one up. */
    readonly noteChain: (chain: readonly Uint8Array[]) => void;
  };
}

/** Certificates as DER, and the paths of the files that may say that one of them is revoked. */
export interface CaRecords {
  readonly certificates: readonly Uint8Array[];
  readonly crls: readonly string[];
  /** Each with its CA's certificate. */
  readonly databases: readonly { readonly path: string; readonly certificate: Uint8Array }[];
}

export interface SignatureRequest {
  /** The key's SubjectPublicKeyInfo. */
  readonly publicKey: Uint8Array;
  /** Or its digest, where it is read as a stream. */
  readonly message: Uint8Array;
  /** Asks the key. */
  readonly sign: () => Promise<Uint8Array>;
}

/** For all that is random and may come to be signed. `what` says all that the result depends on. */
export function byChance<T>({ steady }: Pick<Machine, 'steady'>, what: readonly unknown[], make: () => T): T {
  const plain = (_: string, value: unknown) => (typeof value === 'bigint' ? String(value) : value);
  return steady ? steady(JSON.stringify(what, plain), make) : make();
}

/** What a line is asked for, for whoever does not show its prompt. */
export interface Question {
  readonly hidden?: boolean;
  readonly isYesOrNo?: boolean;
  /** A field of a name. `lastFault` is why it is asked again. */
  readonly field?: {
    readonly label: string;
    readonly initial: string;
    readonly lastFault: Refusal | undefined;
  };
}

/** The person, or the program, that runs an operation. Each question may throw `Cancelled`. */
export interface Person {
  /** Asked again after each wrong answer, until it throws. */
  passphrase(question: PassphraseQuestion): Promise<string>;
  /** Refuses a PKCS#11 module that the person does not want run. `isTyped` is false for one that a file names. */
  readonly mayLoad?: (module: string, isTyped: boolean) => Promise<void>;
  /** An option has given one, so asking for it troubles nobody. */
  readonly hasPassphrase?: boolean;
  /** For something that is about to be encrypted. */
  newPassphrase(what: string, minLength: number): Promise<string>;
  /** One line. Undefined at the end of input. */
  ask(prompt: string, question?: Question): Promise<string | undefined>;
  /** All of standard input that is left; or, if it is text, no more than up to a line that `enough` matches. */
  input(limit: number, enough?: RegExp): Promise<Uint8Array>;
  /** Standard input of any length, which is not kept. Without it, `input` serves. */
  readonly inputPieces?: () => AsyncIterable<Uint8Array>;
  /** Writes to standard output at once, for what is too long to plan. Only a process has it. */
  readonly emit?: (pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>) => Promise<void>;
  /** What was done, and what a question is about. */
  tell(text: string): void;
  /** How far long work has got. Each takes the place of the one before. */
  readonly progress: (text: string) => void;
  /** What the work is held up by. It is said again and again for as long as that lasts. */
  readonly waiting: (text: string) => void;
  /** As soon as it is known, so that it comes before any question. The plan lists it too. */
  warn(warning: Warning): void;
}

export type Host = Machine & Person;

export const MEGABYTE = 1024 * 1024;

/** For a file of certificates, keys or other objects. */
export const MAX_OBJECT_FILE_BYTES = 256 * MEGABYTE;

import type { Field } from '../base/field';
import type { Span } from '../base/location';
import { visible } from '../base/wording';
import type { LintTarget } from '../checks/lint/rule';
import type { Party } from '../containers/cms';
import type { AskPassphrase, Item } from '../containers/formats/format';
import type { PublicKey } from '../crypto/public-key';
import type { Certificate } from '../x509/certificate';
import type { Covered } from './covered';
import { shown } from './fields';
import type { FileProblem, Heading, InspectedObject, SignedMessage, Status } from './model';
import type { RevokedList } from './revoked-list';

/** How many of a file's objects are searched for one object's key, chain and CRLs. */
export const MOST_COMPANIONS = 200;

export type Details = Pick<InspectedObject, 'summary' | 'sections' | 'status' | 'period' | 'sha256'> &
  Partial<Pick<Heading, 'description'>>;

/** What `openssl` prints of an object. Each character of `text` is one byte. */
export interface Printout {
  readonly command: string;
  readonly text: string;
}

/** One object, read as far as is needed to list it. The rest is worked out when it is asked for. */
export interface Reading {
  readonly heading: Heading;
  /** What the ASN.1 view shows, where that is not the item's own bytes. */
  readonly der?: Uint8Array;
  /** The name of its structure in `der/schema/`. */
  readonly schema?: string;
  /** Its PEM label. Absent for what has none. */
  readonly label?: string;
  /** The bytes of `der` that are masked until the user reveals them. */
  readonly secrets?: readonly Span[];
  /** For a kind that comes both with and without a signature. */
  readonly isSigned?: boolean;
  /** For a signed message or an answer from OCSP: the certificates that signed it, and its status by the signatures. */
  readonly signing?: () => Promise<{
    /** In a `message`, one for each of its signers. */
    readonly signers: readonly (Certificate | undefined)[];
    readonly message?: SignedMessage;
    readonly status: Status | undefined;
    readonly isForged: boolean;
  }>;
  /** The signers whose certificates a message does not carry. */
  readonly absentSigners?: readonly Party[];
  /** The certificates that were found for those. */
  readonly borrowed?: readonly Uint8Array[];
  /** A message that a recipient's key opens. */
  readonly isEncrypted?: boolean;
  /** Why it is not whole. */
  readonly state?: 'locked' | 'unreadable';
  readonly holds?: readonly Item[];
  readonly revoked?: () => RevokedList;
  readonly details: () => Details | Promise<Details>;
  readonly print?: (reveal: boolean) => Printout;
  /** What is wrong with it, though it could be read. */
  readonly faults?: () => FileProblem[];
  /** For the lint rules. */
  readonly lintTarget?: (() => LintTarget | Promise<LintTarget>) | undefined;
  /** Of a key or a request. */
  readonly publicKey?: PublicKey;
  /** Of an SSH key, where it is known only once that is decrypted. */
  readonly comment?: string;
  /** What the index lists of an SSH certificate. The times are in milliseconds. */
  readonly listed?: {
    readonly serial: string;
    readonly issuer: string;
    readonly start?: number;
    readonly end?: number;
    readonly flaws?: readonly Status[];
  };
}

export interface Entry extends Reading {
  readonly der: Uint8Array;
  readonly item: Item;
  /** The index of its container. */
  readonly parent: number | undefined;
  readonly depth: number;
  /** It is commented out, so it is shown but has no part in any chain. */
  readonly isOff?: boolean;
  readonly line: () => number | undefined;
}

/** One from another file, which may be that of a message's signer. */
export interface FoundCertificate {
  readonly der: Uint8Array;
  readonly file: string;
}

export interface ReadOptions {
  readonly now: Date;
  readonly signers?: readonly FoundCertificate[] | undefined;
  readonly covered?: (() => Promise<Covered | undefined>) | undefined;
  /**
   * Runs `open` with each passphrase that is known. If none fits, that is reported and the state is given. Without `guess`,
   * the empty one is among them, and need not be tried first.
   */
  readonly unlock: <T extends object>(
    open: (ask: AskPassphrase, guess: boolean) => Promise<T>,
  ) => Promise<T | 'locked' | 'unreadable'>;
}

const OFF: Status = { level: 'warning', label: 'Commented out', detail: 'programs pass over it' };

/** What nothing uses has no findings. */
export function turnedOff(entry: Entry): Entry {
  return { ...entry, isOff: true, heading: { ...entry.heading, status: OFF }, lintTarget: undefined };
}

/** Throws `Malformed`. */
export type ObjectReader = (item: Item, options: ReadOptions) => Reading | Promise<Reading>;

const hasSecret = ({ secret, children }: Field): boolean =>
  secret === true || children?.some(hasSecret) === true;

function masked(fields: readonly Field[]): readonly Field[] {
  if (!fields.some(hasSecret)) return fields;
  return fields.map(({ value, children, ...field }) =>
    field.secret
      ? field
      : { ...field, ...(value !== undefined && { value }), ...(children && { children: masked(children) }) },
  );
}

export async function inspectEntry(
  { heading, details, item, parent }: Entry,
  reveal = false,
): Promise<InspectedObject> {
  const { summary, sections, status = heading.status, ...rest } = await details();
  const safe = (fields: readonly Field[]) => shown(reveal ? fields : masked(fields));
  const notes = item.notes?.length ? [{ label: 'In its container', children: item.notes }] : [];
  return {
    ...heading,
    ...(status && { status: { ...status, detail: visible(status.detail) } }),
    ...(parent !== undefined && { parent }),
    ...rest,
    summary: safe(summary),
    sections: safe([...notes, ...sections]),
  };
}

import { sniff } from '../../containers/formats';
import { lenienciesOf } from '../../containers/formats/leniency';
import { KIND_NAMES, type ObjectKind } from '../../der/kinds';
import type { Entry } from '../../inspect/entry';
import { openFile } from '../../inspect/file';
import { isStandIn } from '../stand-ins';
import type { Program } from './endpoint';

export interface OpeningOptions {
  readonly now: Date;
  /** Tried on encrypted keys. */
  readonly passphrases?: readonly string[];
}

/** What a file that a config names holds. An encrypted key stays locked, and has its public key if a passphrase fits. */
export interface Held {
  readonly entries: readonly Entry[];
  /** It holds nothing that we know. */
  readonly isBlank: boolean;
  readonly isStandIn: boolean;
  /** Why the program cannot read it as PEM, as a clause, and whether a clean copy mends that. */
  readonly fault?: { readonly cause: string; readonly way: string; readonly isCleanable: boolean };
}

function faultOf(bytes: Uint8Array, program: Program, entries: readonly Entry[]): Held['fault'] {
  const contents = sniff(bytes);
  const [first] = entries;
  if (!first) return undefined;
  const { kind } = first.heading;
  if (
    entries.some(({ parent }) => parent !== undefined) ||
    first.item.kind === 'pkcs12' ||
    contents.format === 'der'
  ) {
    const isPlain = ['certificate', 'private-key', 'crl'].includes(kind);
    const form = isPlain ? 'binary DER' : `in another format (${KIND_NAMES[kind]})`;
    return { cause: `it is ${form}, and only PEM is read`, way: 'Convert it to PEM', isCleanable: false };
  }
  const leniency = lenienciesOf(bytes, contents, '').find(
    ({ who, severity }) => severity !== 'info' && who.includes(program.pemReader ?? 'nginx'),
  );
  const cause = leniency?.message.replace(/, so .*$/, '').replace(/^Th/, 'th');
  if (cause) return { cause, way: 'Save a clean copy, and use that', isCleanable: true };
  return entries.some(({ state, item }) => state === 'unreadable' || item.fault)
    ? { cause: 'it is damaged', way: 'Get a new copy', isCleanable: false }
    : undefined;
}

async function entriesIn(bytes: Uint8Array, { now, passphrases = [] }: OpeningOptions) {
  const { entries } = await openFile(bytes, { now, passphrases: false });
  const isLockedKey = ({ heading, state }: Entry) => heading.kind === 'private-key' && state === 'locked';
  if (passphrases.length === 0 || !entries.some(isLockedKey)) return entries;
  const unlocked = (await openFile(bytes, { now, passphrases })).entries;
  return entries.map(entry => {
    const publicKey =
      isLockedKey(entry) && unlocked.find(({ item }) => item.start === entry.item.start)?.publicKey;
    return publicKey ? { ...entry, publicKey } : entry;
  });
}

export async function readHeld(bytes: Uint8Array, program: Program, options: OpeningOptions): Promise<Held> {
  const entries = await entriesIn(bytes, options);
  const isBlank = entries.every(({ heading, item }) => heading.kind === 'unknown' && item.kind === 'unknown');
  const isSound = entries.some(({ state, heading }) => state !== 'unreadable' && heading.kind !== 'unknown');
  const fault = isBlank ? undefined : faultOf(bytes, program, entries);
  return { entries, isBlank, isStandIn: !isSound && isStandIn(bytes), ...(fault && { fault }) };
}

export function entriesOf(held: Held | undefined, kind: ObjectKind): Entry[] {
  return (held?.entries ?? []).filter(
    ({ heading, state, isOff }) => heading.kind === kind && state !== 'unreadable' && !isOff,
  );
}

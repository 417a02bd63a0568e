// What Problems and `pkiw lint` say of one PKI file, or of the objects inside a file of another kind.
import { toLatin1 } from '../base/bytes';
import { groupBy } from '../base/group';
import { MEGABYTE } from '../base/host';
import { Refusal } from '../base/problem';
import { isArchived } from '../ca/protection';
import { DATE_RULES } from '../checks/lint/dates';
import type { LintSettings } from '../checks/lint/rule';
import { storeOf } from '../containers/formats';
import { isOfAnotherProgram, promisesObjects } from '../containers/formats/other-programs';
import { KIND_NAMES } from '../der/kinds';
import { LONGEST_CHAIN } from '../inspect/chain';
import { isEmbedding, LARGEST_EMBEDDING, openEmbedded } from '../inspect/embedded-file';
import type { Entry } from '../inspect/entry';
import { faultsOf, type OpenedFile, openFile } from '../inspect/file';
import { findingsOf, type LocatedFinding } from '../inspect/findings';
import { Catalog } from './catalog';
import { issuedObjectsOf, judgeOfFile, type Surroundings } from './file-status';
import { isStandIn } from './stand-ins';
import { commentWaivers } from './waivers';

const LARGEST_INDEXED = 64 * MEGABYTE;
const MOST_FINDINGS = 100;

export const largestIndexed = (file: string) => (isEmbedding(file) ? LARGEST_EMBEDDING : LARGEST_INDEXED);

/** For a file that could not be read. Most large files of JSON or YAML are data, and hold nothing of ours. */
export function unreadFinding(file: string, { code, message }: Refusal, isNamed: boolean): LocatedFinding {
  if (isNamed) return { severity: 'error', code, message };
  if (code !== 'limit-exceeded') return { severity: 'warning', code, message: `Not checked. ${message}` };
  return {
    severity: isEmbedding(file) ? 'info' : 'warning',
    code,
    message: `Not checked: this file is larger than ${String(largestIndexed(file) / MEGABYTE)} MB. Name it to "pkiw lint", or waive it in pki.waivers.`,
  };
}

interface Checking {
  readonly settings: LintSettings;
  readonly now: Date;
  readonly surroundings: () => Promise<Surroundings>;
  /** Tried after the empty one. With `false`, nothing is decrypted, and a file that is locked is only noted. */
  readonly passphrases: readonly string[] | false;
  /** The user named this file, and so gets all that there is to say of it. */
  readonly isNamed?: boolean;
  /** Whether git would take the file. It is asked only of one with a private key. */
  readonly isExposed: () => Promise<boolean>;
}

type Opened = (OpenedFile | Pick<OpenedFile, 'entries' | 'problems'>) & {
  /** Only for a file of another kind. */
  readonly values?: readonly number[];
};

const isLocked = ({ state, isOff }: Entry) => state === 'locked' && !isOff;
const isStore = ({ heading }: Entry) => storeOf(heading.kind) !== undefined;

/** `unlocked` is the same as `sealed` unless a passphrase was tried. */
export async function openForChecks(
  file: string,
  bytes: Uint8Array,
  { now, passphrases, isNamed }: Pick<Checking, 'now' | 'passphrases' | 'isNamed'>,
): Promise<{ sealed: Opened; unlocked: Opened }> {
  const open = async (tried: Checking['passphrases']): Promise<Opened> => {
    const embedded = isEmbedding(file, bytes) && (await openEmbedded(bytes, now, tried));
    // Who names a file in which nothing is whole wants to hear why.
    return embedded && (!isNamed || embedded.entries.some(({ isOff }) => !isOff))
      ? embedded
      : openFile(bytes, { now, passphrases: tried, name: file });
  };
  const sealed = await open(false);
  // Many a store has the empty passphrase. A key with that one is rare, and trying it takes time.
  const isWorthTrying = (entry: Entry) =>
    passphrases !== false && isLocked(entry) && (passphrases.length > 0 || isStore(entry));
  return { sealed, unlocked: sealed.entries.some(isWorthTrying) ? await open(passphrases) : sealed };
}

function at(entry: Entry, finding: LocatedFinding): LocatedFinding {
  const line = entry.line();
  return { ...finding, ...(line !== undefined && { line }) };
}

/** A store may hide a certificate that is about to expire. A key is meant to be encrypted, and hides only itself. */
function lockedFinding(entry: Entry, { passphrases, isNamed }: Checking): LocatedFinding[] {
  if (passphrases === false && !isStore(entry)) return [];
  const isWrong = passphrases !== false && passphrases.length > 0;
  const hides = passphrases !== false && isStore(entry) && !entry.holds?.length;
  const what = entry.holds?.length
    ? 'its keys and its integrity are'
    : isStore(entry)
      ? 'all that it holds is'
      : 'it is';
  const way = isWrong
    ? 'No passphrase that was given fits it. Add its own with another --passin'
    : passphrases
      ? 'Give its passphrase with --passin'
      : 'Open it to check it';
  const finding: LocatedFinding = {
    severity: isWrong && isNamed ? 'error' : hides ? 'warning' : 'info',
    code: isWrong ? 'wrong-passphrase' : 'passphrase-needed',
    message: `Not checked: this ${KIND_NAMES[entry.heading.kind]} stayed locked, so ${what} unchecked. ${way}.`,
  };
  return [at(entry, finding)];
}

const EXPOSED: LocatedFinding = {
  severity: 'warning',
  code: 'exposed-private-key',
  message:
    'This private key is not encrypted, and git does not ignore its file. Encrypt it, or add the file to .gitignore. If it was ever committed, run "git rm --cached" on it and replace the key.',
};

async function exposedKeys(entries: readonly Entry[], { isExposed }: Checking): Promise<LocatedFinding[]> {
  const bare = entries.filter(({ heading, state }) => heading.kind === 'private-key' && !state);
  // One that is commented out gives itself away all the same.
  return bare.length > 0 && (await isExposed())
    ? bare.slice(0, MOST_FINDINGS).map(entry => at(entry, EXPOSED))
    : [];
}

/** What cannot be opened here may well be sound, and `lockedFinding` speaks of the passphrase. */
function fileProblems(sealed: Opened, unlocked: Opened): LocatedFinding[] {
  if (sealed === unlocked) return [...sealed.problems];
  const known = new Set(sealed.problems.map(({ message }) => message));
  return unlocked.problems.flatMap((problem): LocatedFinding[] => {
    const { code, message } = problem;
    if (code === 'passphrase-needed' || code === 'wrong-passphrase') return [];
    const isUnopened =
      !known.has(message) && (code === 'unsupported-encryption' || code === 'limit-exceeded');
    return [isUnopened ? { ...problem, severity: 'warning', message: `Not checked. ${message}` } : problem];
  });
}

/** A key or a request has no chain, and is spared the loading of the public roots. */
async function surroundingsFor(entries: readonly Entry[], { surroundings }: Checking): Promise<Surroundings> {
  const none = new Catalog();
  return issuedObjectsOf(entries).length > 0
    ? surroundings()
    : { settings: none, public: none, workspace: none };
}

async function objectFindings(file: string, { entries, values }: Opened, checking: Checking) {
  const { settings, now, isNamed } = checking;
  const groups = groupBy(entries.keys(), index => values?.[index]);
  const options = { now, expiryDays: settings.expiryDays };
  const findings: LocatedFinding[] = [];
  const told = new Set<string>();
  let judge: ReturnType<typeof judgeOfFile> | undefined;
  for (const [index, entry] of entries.entries()) {
    if (!isNamed && findings.length >= MOST_FINDINGS) break;
    if (values && entry.isOff) continue;
    // A long bundle holds other people's certificates, of which only the dates are its owner's business.
    const isBundle = !isNamed && (groups.get(values?.[index])?.length ?? 0) > LONGEST_CHAIN;
    if (!isBundle)
      judge ??= judgeOfFile(
        entries,
        file,
        await surroundingsFor(entries, checking),
        options,
        values !== undefined,
      );
    const ofStatus = isBundle ? undefined : (await judge?.(index))?.finding;
    const found = await findingsOf(entry, settings, now, ofStatus, values !== undefined);
    // A keystore has a CA once for each key that it issued.
    const isNew = ({ message }: LocatedFinding) =>
      entry.parent === undefined ||
      told.size < told.add(`${String(entry.parent)} ${message}${toLatin1(entry.der)}`).size;
    findings.push(
      ...(isNamed ? [] : faultsOf(entry)),
      ...found.filter(({ code }) => !isBundle || code in DATE_RULES).filter(isNew),
      ...(isLocked(entry) && !entries[entry.parent ?? -1]?.state ? lockedFinding(entry, checking) : []),
    );
  }
  return isNamed ? [...entries.flatMap(faultsOf), ...findings] : findings;
}

/** Undefined for a file that holds no object, unless it was named or `promisesObjects`. Then that is a finding. */
export async function findingsIn(
  file: string,
  bytes: Uint8Array,
  checking: Checking,
): Promise<LocatedFinding[] | undefined> {
  const { isNamed, settings } = checking;
  // Nobody can mend a CA's own copies.
  if (!isNamed && isArchived(file, bytes)) return undefined;
  const { sealed, unlocked } = await openForChecks(file, bytes, checking);
  if (!isNamed && 'items' in sealed && isOfAnotherProgram(file, bytes, sealed)) return undefined;
  const isVoid = !isNamed && sealed.entries.length === 0;
  if (isVoid && (!promisesObjects(file) || isStandIn(bytes))) return undefined;
  const findings = [
    // It may be a placeholder, and so fails only a gate that is strict.
    ...fileProblems(sealed, unlocked).map(problem =>
      isVoid ? { ...problem, severity: 'warning' as const } : problem,
    ),
    ...(await exposedKeys(sealed.entries, checking)),
    ...(await objectFindings(file, unlocked, checking)),
  ].filter(({ code }) => !settings.ignoredRules.includes(code));
  if (sealed.values) findings.sort((a, b) => (a.line ?? 1) - (b.line ?? 1));
  if (findings.length === 0 || bytes.length > 16 * MEGABYTE) return findings;
  const isWaived = commentWaivers(toLatin1(bytes));
  return findings.filter(({ code, line = 1 }) => !isWaived(code, line));
}

import { MEGABYTE } from '../base/host';
import type { Finding } from '../checks/lint';
import { isCommentedOut } from '../containers/formats/pem-faults';
import { encodingOf } from '../der/cursor';
import { chainNumberOf } from '../inspect/chain';
import { excerptOf, findEmbedded } from '../inspect/embedded';
import { type Entry, MOST_COMPANIONS, turnedOff } from '../inspect/entry';
import { openFile } from '../inspect/file';
import type { SignedMessage, SignerFacts, Status } from '../inspect/model';
import { sameBytes } from '../base/bytes';
import { worstOf } from '../inspect/worst';
import { Catalog, type IssuedObject } from './catalog';
import { withTrust } from './signer-trust';
import { type Judgement, statusAt, type StatusOptions, verdict } from './status';
import type { Catalogs } from './trust';

// The statuses of a file's objects. The thread that holds the file asks, and the one that holds the index answers.

/** Where chains and CRLs are looked for, besides the file itself. */
export type Surroundings = Omit<Catalogs, 'file'>;

/** An object that is asked about, with what it shows by itself. */
interface Asked {
  readonly index: number;
  /** Absent for a certificate or a CRL, and for a kind that has no status. */
  readonly own?: Judgement;
  /** The indices of the certificates that signed it. */
  readonly signers: readonly number[];
  readonly message?: SignedMessage;
}

/** It holds no secret. */
export interface StatusQuery {
  readonly asked: readonly Asked[];
  /** The certificates and CRLs that are asked about, and others of the file that may bear on them. */
  readonly objects: readonly IssuedObject[];
}

/** Their signatures are checked with their details. A lint rule tells of a wrong one. */
const SELF_SIGNED = ['request', 'spkac'];

export function issuedObjectsOf(entries: readonly Entry[], isEmbedded = false): IssuedObject[] {
  return entries.flatMap(({ heading: { kind }, der, parent, state, isOff, item }, index) =>
    (kind === 'certificate' || kind === 'crl') && !state && !isOff
      ? {
          kind,
          index,
          der,
          isInside: isEmbedded || parent !== undefined,
          chain: chainNumberOf({ item, parent }),
        }
      : [],
  );
}

const borrowedBy = (entries: readonly Entry[]) => entries.flatMap(({ borrowed = [] }) => borrowed);

/** With the signers' certificates that were found elsewhere, which are numbered after the file's own objects. */
export const judgedObjectsOf = (entries: readonly Entry[], isEmbedded = false): IssuedObject[] => [
  ...issuedObjectsOf(entries, isEmbedded),
  ...borrowedBy(entries).map((der, place) => ({
    kind: 'certificate' as const,
    index: entries.length + place,
    der,
    isInside: true,
  })),
];

function placeOfSigner(entries: readonly Entry[], message: number, signer: Uint8Array): number {
  const own = entries.findIndex(({ parent, der }) => parent === message && sameBytes(der, signer));
  const borrowed = own < 0 ? borrowedBy(entries).findIndex(der => sameBytes(der, signer)) : -1;
  return borrowed < 0 ? own : entries.length + borrowed;
}

async function askedOf(entries: readonly Entry[], index: number): Promise<Asked> {
  const entry = entries[index];
  if (!entry) return { index, signers: [] };
  const { heading, signing, details } = entry;
  const signed = await signing?.();
  const status = SELF_SIGNED.includes(heading.kind)
    ? (await details()).status
    : (signed?.status ?? heading.status);
  const signers = (signed?.signers ?? []).map(signer =>
    signer ? placeOfSigner(entries, index, encodingOf(signer.element)) : -1,
  );
  const fix = 'Do not rely on what it says, and get a new copy';
  const own =
    status &&
    (signed?.isForged ? verdict('bad', status.label, status.detail, ['wrong-signature', fix]) : { status });
  return { index, signers, ...(own && { own }), ...(signed?.message && { message: signed.message }) };
}

/** A view would take the whole file along. A long CRL is shared, so that the extension host copies nothing as it passes it on. */
function forAnotherThread(der: Uint8Array): Uint8Array {
  if (der.length < MEGABYTE) return new Uint8Array(der);
  const shared = new Uint8Array(new SharedArrayBuffer(der.length));
  shared.set(der);
  return shared;
}

export async function statusQueryOf(
  entries: readonly Entry[],
  indices: readonly number[],
): Promise<StatusQuery> {
  const asked = await Promise.all(indices.map(index => askedOf(entries, index)));
  const needed = new Set(asked.flatMap(({ index, signers }) => [index, ...signers]));
  const objects = judgedObjectsOf(entries)
    .filter(({ index }, place) => place < MOST_COMPANIONS || needed.has(index))
    .map(object => ({ ...object, der: forAnotherThread(object.der) }));
  return { asked, objects };
}

/** Asks about what `findEmbedded` finds, in its order. The order of certificates counts only in a PEM file. */
export async function embeddedQueryOf(text: string, isPem: boolean, now: Date): Promise<StatusQuery> {
  const entries: Entry[] = [];
  const firsts: number[] = [];
  const spans = await findEmbedded(text, now);
  const isAnyOn = spans.some(span => !isCommentedOut(text, span));
  for (const span of spans) {
    const isOff = isPem && isAnyOn && isCommentedOut(text, span);
    const start = entries.length;
    firsts.push(start);
    for (const entry of (await openFile(excerptOf(text, span), { now, passphrases: false })).entries)
      entries.push({
        ...(isOff ? turnedOff(entry) : entry),
        parent: entry.parent === undefined ? undefined : start + entry.parent,
      });
  }
  const { asked, objects } = await statusQueryOf(entries, firsts);
  return { asked, objects: isPem ? objects : objects.map(object => ({ ...object, isInside: true })) };
}

/** A signature is no better than its signer. One that has only expired since may have been good at the time. */
function bySigner({ status, finding }: Judgement): Judgement | undefined {
  if (status.level !== 'bad') return undefined;
  const detail = `${status.label.toLowerCase()}: ${status.detail}`;
  const level: Status['level'] = finding?.severity === 'error' ? 'bad' : 'warning';
  return { status: { level, label: 'Signer not valid', detail } };
}

/** Only intact content from trusted signers earns a tick. */
function soundSignature(status: Status, facts: readonly SignerFacts[]): Status {
  if (facts.some(({ trust }) => trust.level !== 'good'))
    return { ...status, detail: 'but its signer is not trusted for this' };
  const open = facts.find(({ content }) => content.level !== 'good');
  return open
    ? { ...status, detail: `but ${open.content.detail}` }
    : { level: 'good', label: status.label, detail: 'the content is intact, and its signer is trusted' };
}

/** Undefined for a kind that has no status, such as a key. */
async function judge(
  { index, own, signers, message }: Asked,
  file: string,
  catalogs: Catalogs,
  options: StatusOptions,
): Promise<Judgement | undefined> {
  const issued = await statusAt({ file, index }, catalogs, options);
  if (issued) return issued;
  const judged = [own];
  for (const signer of signers) {
    const found = await statusAt({ file, index: signer }, catalogs, options);
    judged.push(found && bySigner(found));
  }
  const worst = worstOf(judged);
  if (!worst || !message) return worst;
  const certificates = signers.map(signer => {
    const found = catalogs.file.issuedAt({ file, index: signer });
    return found && 'subject' in found ? found : undefined;
  });
  const facts = await withTrust(message, certificates, catalogs, options.now);
  const status = worst.status.level === 'good' ? soundSignature(worst.status, facts) : worst.status;
  return { ...worst, status, message: { source: message.source, signers: facts } };
}

export async function answerQuery(
  { asked, objects }: StatusQuery,
  file: string,
  surroundings: Surroundings,
  options: StatusOptions,
): Promise<(Judgement | undefined)[]> {
  const catalogs = { ...surroundings, file: Catalog.of(file, objects) };
  const judged = [];
  for (const one of asked) judged.push(await judge(one, file, catalogs, options));
  return judged;
}

/** Checking every chain of a larger file would take minutes. */
const MOST_JUDGED = 1000;

const PAST_LIMIT: Finding = {
  severity: 'info',
  code: 'not-checked',
  message: `Not checked: past the first 1,000 objects of a file, no chain is built. Split it up.`,
};

/** Judges the objects of a file that this thread has read, as each is asked for. */
export function judgeOfFile(
  entries: readonly Entry[],
  file: string,
  surroundings: Surroundings,
  options: StatusOptions,
  isEmbedded = false,
): (index: number) => Promise<Judgement | undefined> {
  const catalogs = { ...surroundings, file: Catalog.of(file, judgedObjectsOf(entries, isEmbedded)) };
  return async index => {
    const status = entries[index]?.heading.status;
    if (index >= MOST_JUDGED)
      return status && { status, ...(index === MOST_JUDGED && { finding: PAST_LIMIT }) };
    return judge(await askedOf(entries, index), file, catalogs, options);
  };
}

import { positionAt, type Source } from '../base/location';
import { asRefusal, CLEANABLE_CODES, Refusal } from '../base/problem';
import { count, quote, visible } from '../base/wording';
import { type Contents, sniff, withEncodedParts } from '../containers/formats';
import { explainForeign, explainForeignBlock } from '../containers/formats/foreign';
import {
  type AskPassphrase,
  FailedIntegrity,
  type Item,
  LONGEST_DUMP,
  MAX_OBJECTS,
} from '../containers/formats/format';
import { commentedOut, lenienciesOf } from '../containers/formats/leniency';
import { isKeystoreType } from '../containers/java/types';
import { Malformed, NestedTooDeep } from '../der/cursor';
import { KIND_NAMES, type ObjectKind } from '../der/kinds';
import { linkChains } from './chain';
import { type ReadOptions, type Entry, type ObjectReader, type Reading, turnedOff } from './entry';
import type { FileProblem } from './model';
import { attributeCertificateReader } from './objects/attribute-certificate';
import { certificateReader } from './objects/certificate';
import { pkcs7Reader } from './objects/cms';
import { crlReader } from './objects/crl';
import { keyTextReading } from './objects/key-text';
import { parametersReader, privateKeyReader, publicKeyReader, spkacReader } from './objects/keys';
import { ocspRequestReader, ocspResponseReader } from './objects/ocsp';
import { damaged, netscapeReader, otherReader, pairReader } from './objects/other';
import { pkcs12Reader } from './objects/pkcs12';
import { requestReader } from './objects/request';
import { sealedKeyReader, storeReader } from './objects/store';
import { sshCertificateReader } from './objects/ssh-certificate';
import { timestampRequestReader, timestampResponseReader } from './objects/timestamp';
import { encryptionFaults, keyMismatches } from './usability';

/** A store needs no row here. */
const READERS: Readonly<Partial<Record<ObjectKind, ObjectReader>>> = {
  certificate: certificateReader,
  'attribute-certificate': attributeCertificateReader,
  'certificate-pair': pairReader,
  request: requestReader,
  spkac: spkacReader,
  crl: crlReader,
  'private-key': privateKeyReader,
  'public-key': publicKeyReader,
  'ssh-certificate': sshCertificateReader,
  parameters: parametersReader,
  pkcs7: pkcs7Reader,
  pkcs12: pkcs12Reader,
  'netscape-sequence': netscapeReader,
  'ocsp-request': ocspRequestReader,
  'ocsp-response': ocspResponseReader,
  'timestamp-request': timestampRequestReader,
  'timestamp-response': timestampResponseReader,
  unknown: otherReader,
};

const DEEPEST_CONTAINER = 8;
const MOST_PROBLEMS = 1000;

export interface OpenedFile {
  readonly format: Contents['format'];
  /** What the file is made of, read or not. */
  readonly items: readonly Item[];
  /** Each container is followed by what it holds. */
  readonly entries: readonly Entry[];
  /** Those of the file. `problemsOf` adds those inside its objects. */
  readonly problems: readonly FileProblem[];
  /** Where bytes start that are part of no object. The warning at that offset says so. */
  readonly unreadFrom?: number | undefined;
}

interface OpeningOptions {
  readonly now: Date;
  /** Tried besides the empty one. With `false`, nothing is decrypted at all. */
  readonly passphrases?: readonly string[] | false;
  /** Given for a whole file, which is then also judged as other programs would read it. */
  readonly name?: string | undefined;
  /** Finds the file that a detached signature or a time stamp is for. */
  readonly covered?: ReadOptions['covered'];
  readonly signers?: ReadOptions['signers'];
}

class Locked extends Refusal {}
const EMPTY = new Refusal('It is empty.');

/** Never refuses: it gives what it could read, and a problem for each thing that it could not. */
export async function openFile(
  bytes: Uint8Array,
  { now, passphrases = [], name, covered, signers }: OpeningOptions,
): Promise<OpenedFile> {
  const contents = sniff(bytes);
  const { format, text, items, unreadFrom } = withEncodedParts(contents);
  const source = { path: '', text };
  const off = commentedOut(contents);
  const entries: Entry[] = [];
  const problems: FileProblem[] = [];

  async function add(item: Item, parent: number | undefined): Promise<void> {
    const holder = parent === undefined ? undefined : entries[parent];
    const line = holder?.line ?? lineFinder(source, item);
    const report = (problem: FileProblem) =>
      problems.length < MOST_PROBLEMS && problems.push(located(problem, line()));
    const foreign = explainForeignBlock(item);
    if (foreign) {
      report(otherFormat(foreign));
      return;
    }
    const depth = holder ? holder.depth + 1 : 0;
    const reading = await read(
      item,
      {
        now,
        covered,
        signers,
        unlock: open => unlock(item, open, holder?.state ? false : passphrases, report),
      },
      report,
    );
    if (!reading) return;
    // A spread with more after it would give each entry a shape of its own, which is larger than the entry.
    const entry = Object.assign({ der: item.der, item, parent, depth, line }, reading);
    const index = entries.push(off.has(item) || holder?.isOff ? turnedOff(entry) : entry) - 1;
    if (depth === DEEPEST_CONTAINER && reading.holds?.length)
      report(tooMuch('Containers are nested more than 8 deep here'));
    else for (const held of reading.holds ?? []) if (entries.length <= MAX_OBJECTS) await add(held, index);
  }

  let lastKey: number | undefined;
  for (const item of items.length <= MAX_OBJECTS ? items : []) {
    const place = entries.length;
    await add(item, item.isOfKey ? lastKey : undefined);
    if (!item.isOfKey) lastKey = entries.length > place ? place : undefined;
  }
  if (Math.max(items.length, entries.length) > MAX_OBJECTS) {
    return {
      format,
      items: [],
      entries: [],
      problems: [tooMuch(`This file holds more than ${count(MAX_OBJECTS, 'object')}`)],
    };
  }
  if (unreadFrom !== undefined) {
    const message = `The bytes from ${String(unreadFrom)} on are not part of any object, and were passed over. Some programs will refuse the file.`;
    problems.push({
      severity: 'warning',
      code: 'malformed-object',
      message,
      offset: unreadFrom,
      hasCleanCopy: name !== undefined,
    });
  }
  if (items.length === 0) problems.push(nothingFound(text, bytes));
  else if (name !== undefined) problems.push(...refusalsOf(bytes, contents, name, entries));
  const chained = await linkChains(entries);
  return {
    format,
    items,
    entries: chained.entries,
    unreadFrom,
    problems: [...problems, ...chained.faults.map(([entry, fault]) => located(fault, entry.line()))],
  };
}

/** It is made out here so as to keep nothing else alive. */
function lineFinder(source: Source, { start }: Item): Entry['line'] {
  return () => (start === undefined ? undefined : positionAt(source, start).line);
}

/** Why other programs will refuse what we have read. */
function refusalsOf(
  bytes: Uint8Array,
  contents: Contents,
  name: string,
  entries: readonly Entry[],
): FileProblem[] {
  const source = { path: '', text: contents.text };
  return [
    ...lenienciesOf(bytes, contents, name).map(({ severity, code, message, start }) =>
      located(
        {
          severity,
          code,
          message,
          hasCleanCopy: !isKeystoreType(contents.format) && CLEANABLE_CODES.some(known => known === code),
        },
        start === undefined ? undefined : positionAt(source, start).line,
      ),
    ),
    ...[...keyMismatches(entries), ...encryptionFaults(entries)]
      .slice(0, MOST_PROBLEMS)
      .map(([entry, fault]) => located(fault, entry.line())),
  ].slice(0, MOST_PROBLEMS);
}

export function faultsOf({ faults, line }: Entry): FileProblem[] {
  return (faults?.() ?? []).map(fault => located(fault, line()));
}

export function problemsOf({ problems, entries }: OpenedFile): FileProblem[] {
  return [...problems, ...entries.flatMap(faultsOf)];
}

/** A file that could not even be fetched. */
export function unopened({ code, message }: Pick<Refusal, 'code' | 'message'>): OpenedFile {
  return { format: 'unknown', items: [], entries: [], problems: [{ severity: 'error', code, message }] };
}

function readerOf({ kind, sealed, keyText }: Item): ObjectReader {
  if (keyText && kind !== 'ssh-certificate') return (item, options) => keyTextReading(item, keyText, options);
  return sealed ? sealedKeyReader : (READERS[kind] ?? storeReader);
}

async function read(
  item: Item,
  options: ReadOptions,
  report: (problem: FileProblem) => void,
): Promise<Reading | undefined> {
  const reading =
    item.der.length === 0 && item.fault
      ? EMPTY
      : await Promise.resolve()
          .then(() => readerOf(item)(item, options))
          .catch(asRefusal);
  const fault = item.fault ? new Refusal(item.fault) : reading;
  if (fault instanceof Refusal) report(damageOf(item, fault));
  if (!(reading instanceof Refusal)) return reading;
  return item.der.length > 0 ? damaged(item) : undefined;
}

function damageOf(item: Item, fault: Refusal): FileProblem {
  const what = item.kind === 'unknown' ? 'data' : KIND_NAMES[item.kind];
  const offset =
    fault instanceof Malformed ? fault.offset : item.fault && !item.keyText ? item.der.length : undefined;
  return {
    severity: 'error',
    ...(fault instanceof NestedTooDeep
      ? { code: 'limit-exceeded', message: `This ${what} is past a limit. ${fault.message}` }
      : {
          code: 'malformed-object',
          message: `This ${what} is damaged. ${fault.message} Get a new copy of it.`,
        }),
    ...(offset !== undefined && { offset }),
  };
}

async function unlock<T extends object>(
  { kind, sealed, alias }: Item,
  open: (ask: AskPassphrase, guess: boolean) => Promise<T>,
  passphrases: readonly string[] | false,
  report: (problem: FileProblem) => void,
): Promise<T | 'locked' | 'unreadable'> {
  if (!passphrases) return 'locked';
  // PKCS#12 has two forms of the empty passphrase, each as slow to try as the one that was given.
  const guess = kind !== 'pkcs12';
  const known = guess ? passphrases : [...new Set([...passphrases, ''])];
  const ask: AskPassphrase = failures => {
    const next = known[failures];
    return next === undefined ? Promise.reject(new Locked('No passphrase fits.')) : Promise.resolve(next);
  };
  try {
    return await open(ask, guess);
  } catch (error) {
    if (error instanceof Malformed) throw error;
    if (!(error instanceof Locked)) {
      const { code, message } = asRefusal(error);
      report({
        severity: 'error',
        code: code === 'invalid-value' ? 'malformed-object' : code,
        message: `This ${KIND_NAMES[kind]} cannot be opened. ${message}`,
      });
      return error instanceof FailedIntegrity ? 'locked' : 'unreadable';
    }
    if (sealed) {
      const message = `The key ${alias ? `${quote(alias)} ` : ''}has a passphrase of its own. Give that to open it.`;
      report({ severity: 'info', code: 'passphrase-needed', message });
      return 'locked';
    }
    report(
      passphrases.length > 0
        ? {
            severity: 'error',
            code: 'wrong-passphrase',
            message: `The passphrase is wrong for this ${KIND_NAMES[kind]}. Check it and try again.${isKeystoreType(kind) ? ' If it is sure to be right, the file was altered after Java wrote it.' : ''}`,
          }
        : {
            severity: 'info',
            code: 'passphrase-needed',
            message: isKeystoreType(kind)
              ? `The integrity of this ${KIND_NAMES[kind]} was not checked. Give its passphrase to check that and to open its keys.`
              : `This ${KIND_NAMES[kind]} is protected. Give its passphrase to see what it holds.`,
          },
    );
    return 'locked';
  }
}

function located(problem: FileProblem, line: number | undefined): FileProblem {
  return { ...problem, message: visible(problem.message), ...(line !== undefined && { line }) };
}

function otherFormat(what: string): FileProblem {
  return { severity: 'warning', code: 'other-format', message: `This is ${what}` };
}

function tooMuch(what: string): FileProblem {
  return { severity: 'error', code: 'limit-exceeded', message: `${what}, which is the limit. Split it up.` };
}

function nothingFound(text: string, bytes: Uint8Array): FileProblem {
  const foreign = explainForeign(text, bytes);
  if (foreign) return otherFormat(foreign);
  if (text.length > LONGEST_DUMP) {
    const message =
      'This file holds no PEM block and is not DER, and past 16 MB a hex dump is not read. Turn a dump into DER first, as with "xxd -r".';
    return { severity: 'error', code: 'unreadable-file', message };
  }
  const cause = text.trim() === '' ? 'is empty' : 'holds no PEM block and is not DER';
  const message = `This file ${cause}. A certificate starts with "-----BEGIN CERTIFICATE-----", or is binary DER.`;
  return { severity: 'error', code: 'unreadable-file', message };
}

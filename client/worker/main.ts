// The entry of the worker thread in which files are read, so that no size of file holds up the extension host.
import { sameBytes } from '../../core/base/bytes';
import type { Span } from '../../core/base/location';
import { messageOf, Refusal } from '../../core/base/problem';
import type { LintSettings } from '../../core/checks/lint/rule';
import { sniff } from '../../core/containers/formats';
import { cleanCopyOf } from '../../core/containers/formats/clean-copy';
import { isOfAnotherProgram } from '../../core/containers/formats/other-programs';
import { Browser } from '../../core/inspect/browser';
import { excerptOf, findEmbedded, summaryOf } from '../../core/inspect/embedded';
import type { FoundCertificate } from '../../core/inspect/entry';
import { exported, exportFacts, type ExportForm } from '../../core/inspect/export';
import { unopened } from '../../core/inspect/file';
import { inKeyForm, type KeyForm } from '../../core/inspect/key-forms';
import { embeddedQueryOf, statusQueryOf } from '../../core/workspace/file-status';
import { judgeAnswer, type LookUp, ocspRequestFor } from '../../core/workspace/look-ups';
import { indexQueryOf } from '../../core/workspace/relations';
import { signersToFind } from '../../core/workspace/signer-certificates';
import type { QueryName } from '../protocol';
import { performerOf } from './channel';
import { INDEX_JOBS } from './index-jobs';
import { EXPIRY_JOBS } from './expiry-jobs';
import { serve } from './parent';
import { SERVER_JOBS } from './server-jobs';
import { EDIT_JOBS } from './edit-jobs';
import { bytesOf, type Input } from './input';
import { OBJECT_JOBS } from './object-jobs';
import { current, followSelection, read } from './opened';
import { RESPONDER_JOBS } from './responder-jobs';
import { DATABASE_JOBS } from './database-jobs';

const JOBS = {
  ...EDIT_JOBS,
  ...INDEX_JOBS,
  ...EXPIRY_JOBS,
  ...SERVER_JOBS,
  ...OBJECT_JOBS,
  ...DATABASE_JOBS,
  ...RESPONDER_JOBS,
  /** The job of a thread that is started before it has a file. */
  start: () => undefined,
  async open(
    input: Input,
    passphrases: readonly string[],
    settings: LintSettings,
    name?: string,
    covered?: string,
    signers?: readonly FoundCertificate[],
  ) {
    const { bytes, file, isUnread } = await read(input, passphrases, name, covered, signers).catch(
      (error: unknown) => {
        // While a passphrase is tried, the tab keeps what it shows.
        if (passphrases.length > 0) throw error;
        return {
          bytes: new Uint8Array(),
          file: unopened({ code: 'unreadable-file', message: messageOf(error) }),
          isUnread: true,
        };
      },
    );
    if (!sameBytes(bytes, current.bytes)) current.edition++;
    Object.assign(current, { bytes, passphrases, browser: new Browser(file, new Date(), settings) });
    const overview = current.browser.overview();
    const title = file.entries[overview.first]?.heading.title.slice(0, 200) ?? '';
    const isOthers = !isUnread && name !== undefined && isOfAnotherProgram(name, bytes, file);
    return { ...overview, title, isOthers, edition: current.edition, selected: followSelection(file) };
  },
  select(index: number) {
    current.selection = { entries: current.browser.file.entries, index };
  },
  query: (name: QueryName & keyof Browser, values: readonly unknown[]) =>
    (current.browser[name] as (...parameters: readonly unknown[]) => unknown).call(
      current.browser,
      ...values,
    ),
  indexQuery: (index: number) => indexQueryOf(current.browser.file.entries, index),
  signersToFind: () => signersToFind(current.browser.file.entries),
  statusQuery: (indices: readonly number[]) => statusQueryOf(current.browser.file.entries, indices),
  ocspRequest: (certificate: Uint8Array, issuer: Uint8Array) =>
    Uint8Array.from(ocspRequestFor(certificate, issuer)),
  judgeAnswer: (lookUp: LookUp, bytes: Uint8Array) => judgeAnswer(lookUp, bytes, new Date()),
  exportFacts: (index: number) => exportFacts(current.browser.entry(index)),
  // A copy, since a view would take the whole file along.
  export: async (index: number, form: ExportForm) =>
    Uint8Array.from(await exported(current.browser.entry(index), form)),
  keyForm: async (index: number, form: KeyForm) =>
    Uint8Array.from(await inKeyForm(current.browser.entry(index), form, current.browser.file.entries)),
  async cleanCopy(input: Input, name: string) {
    const bytes = await bytesOf(input);
    if (!(bytes instanceof Uint8Array)) throw new Refusal(bytes.message);
    const copy = cleanCopyOf(sniff(bytes), name);
    return { ...copy, bytes: Uint8Array.from(copy.bytes) };
  },
  embedded: (text: string) => findEmbedded(text, new Date()),
  embeddedQuery: (text: string, isPem: boolean) => embeddedQueryOf(text, isPem, new Date()),
  excerpt: (text: string, span: Span) => Uint8Array.from(excerptOf(text, span)),
  summary: (text: string, span: Span) => summaryOf(excerptOf(text, span), new Date()),
};

export type FileJobs = typeof JOBS;

// One at a time, so that a question is never answered from a file that is half opened.
const perform = performerOf(JOBS);
let queue: Promise<unknown> = Promise.resolve();
serve(() => (...order) => {
  const result = queue.then(() => perform(...order));
  queue = result.catch(() => undefined);
  return result;
});

// The entry of the worker thread in which files are read, so that no size of file holds up the extension host.
import { parentPort } from 'node:worker_threads';
import type { Span } from '../../core/base/location';
import { Refusal } from '../../core/base/problem';
import type { LintSettings } from '../../core/checks/lint/rule';
import { Browser } from '../../core/inspect/browser';
import { excerptOf, findEmbedded, summaryOf } from '../../core/inspect/embedded';
import { comparable, exported, exportFacts, type ExportForm } from '../../core/inspect/export';
import { type OpenedFile, openFile, unopened } from '../../core/inspect/file';
import { leadOf } from '../../core/inspect/relations';
import type { QueryName } from '../protocol';
import { INDEX_JOBS } from './index-jobs';
import { bytesOf, type Input } from './input';
import { REGISTER_JOBS } from './register-jobs';

async function read(input: Input, passphrases: readonly string[]): Promise<OpenedFile> {
  const bytes = await bytesOf(input);
  return bytes instanceof Uint8Array ? openFile(bytes, { now: new Date(), passphrases }) : unopened(bytes);
}

let browser = new Browser({ format: 'unknown', entries: [], problems: [] }, new Date());

const JOBS = {
  ...INDEX_JOBS,
  ...REGISTER_JOBS,
  async open(input: Input, passphrases: readonly string[], settings: LintSettings) {
    browser = new Browser(await read(input, passphrases), new Date(), settings);
    return browser.overview();
  },
  query: (name: QueryName & keyof Browser, values: readonly unknown[]) =>
    (browser[name] as (...parameters: readonly unknown[]) => unknown).call(browser, ...values),
  lead: (index: number) => leadOf(browser.file.entries, index),
  async firstLead(input: Input) {
    const { entries } = await read(input, []);
    return leadOf(
      entries,
      entries.findIndex(({ heading }) => heading.kind === 'certificate'),
    );
  },
  exportFacts: (index: number) => exportFacts(browser.entry(index)),
  // A copy, since a view would take the whole file along.
  export: async (index: number, form: ExportForm) =>
    Uint8Array.from(await exported(browser.entry(index), form)),
  comparable: async (input: Input) => comparable(await read(input, [])),
  embedded: (text: string) => findEmbedded(text, new Date()),
  excerpt: (text: string, span: Span) => Uint8Array.from(excerptOf(text, span)),
  summary: (text: string, span: Span) => summaryOf(excerptOf(text, span), new Date()),
};

export type Jobs = typeof JOBS;

export interface Order {
  readonly id: number;
  readonly job: keyof Jobs;
  readonly values: readonly unknown[];
}

export interface Result {
  readonly id: number;
  readonly value?: unknown;
  readonly failure?: { readonly message: string; readonly isRefusal: boolean };
}

// One at a time, so that a question is never answered from a file that is half opened.
let queue = Promise.resolve();
parentPort?.on('message', ({ id, job, values }: Order) => {
  queue = queue.then(async () => {
    try {
      const value = await (JOBS[job] as (...parameters: readonly unknown[]) => unknown)(...values);
      parentPort?.postMessage(
        { id, value } satisfies Result,
        value instanceof Uint8Array ? [value.buffer as ArrayBuffer] : [],
      );
    } catch (error) {
      const isRefusal = error instanceof Refusal;
      parentPort?.postMessage({
        id,
        failure: { message: isRefusal ? error.message : String(error), isRefusal },
      } satisfies Result);
    }
  });
});

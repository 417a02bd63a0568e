import { Browser } from '../../core/inspect/browser';
import { coveredFile } from '../../core/inspect/covered';
import type { FoundCertificate } from '../../core/inspect/entry';
import { type OpenedFile, openFile, unopened } from '../../core/inspect/file';
import { successorOf } from '../../core/inspect/successor';
import { bytesOf, type Input } from './input';
import { files } from './parent';

export async function read(
  input: Input,
  passphrases: readonly string[],
  name?: string,
  content?: string,
  signers?: readonly FoundCertificate[],
): Promise<{ bytes: Uint8Array; file: OpenedFile; isUnread?: true }> {
  const bytes = await bytesOf(input);
  // A browser may have been given the one file, and nothing beside it.
  const covered = () => coveredFile(files, content).catch(() => undefined);
  return bytes instanceof Uint8Array
    ? { bytes, file: await openFile(bytes, { now: new Date(), passphrases, name, covered, signers }) }
    : { bytes: new Uint8Array(), file: unopened(bytes), isUnread: true };
}

interface Tab {
  bytes: Uint8Array;
  passphrases: readonly string[];
  browser: Browser;
  /** Counts the changes of `bytes`. */
  edition: number;
  /** The object on screen, among those of the last reading that had any. */
  selection?: { readonly entries: OpenedFile['entries']; readonly index: number } | undefined;
}

/** The file of the tab that this worker serves. */
export const current: Tab = {
  edition: 0,
  bytes: new Uint8Array(),
  passphrases: [],
  browser: new Browser({ format: 'unknown', items: [], entries: [], problems: [] }, new Date()),
};

/** Moves the selection along with its object, and gives its index. A container that was locked gives way to what it holds. */
export function followSelection({ entries }: OpenedFile): number | undefined {
  const { selection } = current;
  if (!selection || entries.length === 0) return undefined;
  const index = successorOf(selection.entries, selection.index, entries);
  const isOpened = selection.entries[selection.index]?.state === 'locked' && entries[index]?.holds?.length;
  current.selection = isOpened ? undefined : { entries, index };
  return current.selection?.index;
}

import * as vscode from 'vscode';
import { MAX_OBJECT_FILE_BYTES } from '../core/base/host';
import { tooLarge } from '../core/base/too-large';
import { quote } from '../core/base/wording';
import { EMBEDDING_NAMES, EMBEDDING_SUFFIXES } from '../core/inspect/embedded-names';
import { searchFolder } from './folder-search';
import { isOnDisk } from './reach';
import { excluded } from './settings';
import type { Input } from './worker/input';

export const MOST_FILES = 20_000;

/** "pem|crt|…". The build writes it in from the table of formats, whose readers the extension host has no use for. */
declare const BUILT_SUFFIXES: string;
export const SUFFIXES = BUILT_SUFFIXES.split('|');
/** Likewise, the files that are known by their whole names: as globs between commas, and as a regular expression. */
declare const BUILT_NAMES: string;
declare const NAMES_PATTERN: string;
export const KNOWN_NAME = new RegExp(NAMES_PATTERN, 'i');

/** A pattern for `findFiles`, which minds case. */
export const PKI_FILES = `**/{${SUFFIXES.map(suffix => `*.${suffix},*.${suffix.toUpperCase()}`).join(',')},${BUILT_NAMES}}`;

/** The same for the files of other kinds that may have certificates inside. */
export const EMBEDDING_FILES = `**/{${[...EMBEDDING_SUFFIXES.flatMap(suffix => [`*.${suffix}`, `*.${suffix.toUpperCase()}`]), ...EMBEDDING_NAMES].join(',')}}`;

export function fileName(uri: vscode.Uri): string {
  return uri.path.slice(uri.path.lastIndexOf('/') + 1);
}

export function unsavedDocument(uri: vscode.Uri): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find(
    document => document.isDirty && document.uri.toString() === uri.toString(),
  );
}

export function unsavedFiles(): { path: string; text: string }[] {
  return vscode.workspace.textDocuments
    .filter(({ isDirty, uri }) => isDirty && isOnDisk(uri))
    .map(document => ({ path: document.uri.fsPath, text: document.getText() }));
}

/** For the worker: from any file system that VS Code knows, or from the editor when it holds unsaved changes. */
export async function inputFor(uri: vscode.Uri): Promise<Input> {
  const unsaved = unsavedDocument(uri);
  if (unsaved) return { bytes: new TextEncoder().encode(unsaved.getText()) };
  if (isOnDisk(uri)) return { path: uri.fsPath };
  try {
    const { size } = await vscode.workspace.fs.stat(uri);
    if (size <= MAX_OBJECT_FILE_BYTES) return { bytes: await vscode.workspace.fs.readFile(uri) };
    const { code, message } = tooLarge(fileName(uri), MAX_OBJECT_FILE_BYTES);
    return { failure: { code, message } };
  } catch (error) {
    const gone = error instanceof vscode.FileSystemError && error.code === 'FileNotFound';
    const cause = gone
      ? 'does not exist here. It will show if it comes back'
      : 'cannot be read. Check that you may read it';
    return { failure: { code: 'unreadable-file', message: `${quote(fileName(uri))} ${cause}.` } };
  }
}

export function namedInputs(uris: readonly vscode.Uri[]) {
  return Promise.all(uris.map(async uri => [uri.toString(), await inputFor(uri)] as const));
}

/** Calls `changed` once the changes to a file, saved or not, have paused. */
export function watchFile(uri: vscode.Uri, changed: () => void): vscode.Disposable {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const ifOwn = (other: vscode.Uri) => {
    if (other.toString() !== uri.toString()) return;
    clearTimeout(timer);
    timer = setTimeout(changed, 100);
  };
  // The name is not used as the pattern, since it may hold brackets or stars.
  const watcher = vscode.workspace.createFileSystemWatcher(
    new vscode.RelativePattern(vscode.Uri.joinPath(uri, '..'), '*'),
  );
  return vscode.Disposable.from(
    watcher,
    watcher.onDidChange(ifOwn),
    watcher.onDidCreate(ifOwn),
    watcher.onDidDelete(ifOwn),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      ifOwn(document.uri);
    }),
    new vscode.Disposable(() => {
      clearTimeout(timer);
    }),
  );
}

/** In every workspace folder, less what the exclude settings leave out. */
export async function findFiles(pattern: string): Promise<vscode.Uri[]> {
  const found = await Promise.all(
    (vscode.workspace.workspaceFolders ?? []).map(folder =>
      searchFolder(folder.uri, pattern, excluded(folder.uri), MOST_FILES),
    ),
  );
  return found.flat().sort((a, b) => (a.path < b.path ? -1 : 1));
}

// Between URIs and the engine's paths, and the files at those paths.
import type { Connection } from 'vscode-languageserver';
import { URI } from 'vscode-uri';
import { disk, hasDisk, identityOf as identityOnDisk } from '#local';
import { fromBase64 } from '../core/base/bytes';
import type { WritableFiles } from '../core/base/host';
import { isWithin, resolve } from '../core/base/paths';
import { reasonOf, Refusal } from '../core/base/problem';
import { withVirtualFiles } from '../core/base/virtual-files';
import { addressAmong, isVirtual, virtualPath } from '../core/base/virtual-paths';

/** The workspace's folders that are on no disk. */
let virtualFolders: readonly URI[] = [];

/** The saved files, with no editor's text over them. */
export let savedFiles: WritableFiles = disk;

/** For a client that answers `pki/statFile`, `pki/readFile` and `pki/listFolder`. Each takes `{path}`. */
export function readThrough(connection: Connection, folders: readonly string[]): void {
  virtualFolders = folders.filter(uri => !hasDisk || !uri.startsWith('file:')).map(uri => URI.parse(uri));
  if (hasDisk && virtualFolders.length === 0) return;
  const ask = <T>(job: string, path: string) =>
    connection.sendRequest<T | null>(`pki/${job}`, { path }).then(
      answer => answer ?? undefined,
      (error: unknown) => Promise.reject(new Refusal(`${reasonOf(error)}.`, undefined, 'unreadable-file')),
    );
  savedFiles = withVirtualFiles(disk, {
    statFile: path => ask('statFile', path),
    readFile: path =>
      ask<string>('readFile', path).then(text => (text === undefined ? text : fromBase64(text))),
    listFolder: async path => (await ask<string[]>('listFolder', path)) ?? [],
  });
}

const folderLike = ({ scheme }: { scheme: string }) =>
  virtualFolders.find(folder => folder.scheme === scheme);

/** A text that is in no file, such as a revision from git, is read as if it were on the disk at its URI's path. */
export function pathOf(uri: string): string {
  const parts = URI.parse(uri);
  if (folderLike(parts) || (!hasDisk && parts.scheme === 'file')) return virtualPath(parts);
  return hasDisk ? parts.fsPath : parts.path;
}

/** Whether it is a file that can be read by its path. */
export function isStored(uri: string): boolean {
  return uri.startsWith('file:') || virtualFolders.some(folder => isWithin(virtualPath(folder), pathOf(uri)));
}

export function uriOfPath(path: string): string {
  const address = addressAmong(virtualFolders, path);
  return (address ? URI.from(address) : URI.file(path)).toString();
}

export const identityOf = (path: string) => (isVirtual(path) ? resolve(path) : identityOnDisk(path));

import {
  type ClientCapabilities,
  type Connection,
  DidChangeWatchedFilesNotification,
  type FileSystemWatcher,
  WatchKind,
} from 'vscode-languageserver';
import type { Files } from '../core/base/host';
import { basename, dirname } from '../core/base/paths';
import { asRefusal, Refusal } from '../core/base/problem';
import { uriOfPath } from './locations';

const MOST_WATCHED = 1000;

function register(connection: Connection, client: ClientCapabilities, watchers: FileSystemWatcher[]): void {
  if (client.workspace?.didChangeWatchedFiles?.dynamicRegistration)
    void connection.client.register(DidChangeWatchedFilesNotification.type, { watchers });
}

/** Configs as they change, and the files that they tend to name as those come and go. */
export function watchUsualFiles(connection: Connection, client: ClientCapabilities): void {
  register(connection, client, [
    { globPattern: '**/*.{cnf,conf,cfg,ext}' },
    {
      globPattern: '**/{*.pem,*.crt,*.key,*.srl,*.txt,*serial*,crlnumber,*certs}',
      kind: WatchKind.Create | WatchKind.Delete,
    },
  ]);
}

/** Gives a function that has included files watched, whatever their names and wherever they are. */
export function includeWatcher(
  connection: Connection,
  client: ClientCapabilities,
  files: Files,
): (paths: Iterable<string>) => void {
  const watched = new Set<string>();
  const literal = (text: string) => text.replace(/[*?[\]{}]/g, '?');
  const within = (folder: string, pattern: string): FileSystemWatcher => ({
    globPattern: client.workspace?.didChangeWatchedFiles?.relativePatternSupport
      ? { baseUri: uriOfPath(folder), pattern }
      : `${literal(folder.replaceAll('\\', '/'))}/${pattern}`,
  });
  async function watch(path: string): Promise<void> {
    const kind = await files.kind(path).catch(asRefusal);
    if (kind instanceof Refusal || kind === 'stream') return;
    register(connection, client, [
      kind === 'folder' ? within(path, '*') : within(dirname(path), literal(basename(path))),
    ]);
  }
  return paths => {
    for (const path of paths)
      if (watched.size < MOST_WATCHED && watched.size < watched.add(path).size) void watch(path);
  };
}

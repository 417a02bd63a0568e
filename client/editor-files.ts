// The files that only VS Code can reach, as the threads and the language server ask for them.
import * as vscode from 'vscode';
import { Refusal, reasonOf } from '../core/base/problem';
import type { EditorFiles } from '../core/base/virtual-files';
import { quote } from '../core/base/wording';
import { uriOf } from './locations';
import { hasPath } from './reach';

const ABSENT = ['FileNotFound', 'FileNotADirectory'];

async function ask<T>(path: string, step: (uri: vscode.Uri) => Thenable<T>): Promise<T | undefined> {
  const uri = uriOf(path);
  const refusal = (text: string) =>
    new Refusal(`${quote(vscode.workspace.asRelativePath(uri))} ${text}`, undefined, 'unreadable-file');
  if (!hasPath(uri))
    throw refusal('is outside the workspace, so it is not read. Add its folder to have it checked.');
  try {
    return await step(uri);
  } catch (error) {
    if (error instanceof vscode.FileSystemError && ABSENT.includes(error.code)) return undefined;
    throw refusal(`cannot be read: ${reasonOf(error)}.`);
  }
}

export const EDITOR_FILES: EditorFiles = {
  statFile: path =>
    ask(path, async uri => {
      const { type, size, mtime } = await vscode.workspace.fs.stat(uri);
      return { kind: type & vscode.FileType.Directory ? 'folder' : 'file', size, time: mtime } as const;
    }),
  // A copy, as it is handed over to another thread, and a file system may keep the one that it gives.
  readFile: path => ask(path, async uri => new Uint8Array(await vscode.workspace.fs.readFile(uri))),
  listFolder: async path =>
    ((await ask(path, uri => vscode.workspace.fs.readDirectory(uri))) ?? []).map(([name]) => name),
};

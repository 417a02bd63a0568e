// Between VS Code's URIs and the engine's paths.
import * as vscode from 'vscode';
import { addressOf, virtualPath } from '../core/base/virtual-paths';
import { hasPath, isOnDisk } from './reach';

export const pathOf = (uri: vscode.Uri): string => (isOnDisk(uri) ? uri.fsPath : virtualPath(uri));

/** Undefined for a text that the engine could not read again, such as a new one or a revision from git. */
export const ownPathOf = (uri: vscode.Uri): string | undefined => (hasPath(uri) ? pathOf(uri) : undefined);

export function uriOf(path: string): vscode.Uri {
  const address = addressOf(path);
  if (!address) return vscode.Uri.file(path);
  // Some file systems keep more in a query.
  const { query = '' } =
    vscode.workspace.workspaceFolders?.find(({ uri }) => uri.scheme === address.scheme)?.uri ?? {};
  return vscode.Uri.from({ ...address, query });
}

/** From its workspace folder, if it is in one. */
export const shortPath = (path: string): string => vscode.workspace.asRelativePath(uriOf(path));

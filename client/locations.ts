// Between VS Code's URIs and the engine's paths.
import * as vscode from 'vscode';
import { addressAmong, virtualPath } from '../core/base/virtual-paths';
import { hasPath, isOnDisk } from './reach';

export const pathOf = (uri: vscode.Uri): string => (isOnDisk(uri) ? uri.fsPath : virtualPath(uri));

/** Undefined for a text that the engine could not read again, such as a new one or a revision from git. */
export const ownPathOf = (uri: vscode.Uri): string | undefined => (hasPath(uri) ? pathOf(uri) : undefined);

export function uriOf(path: string): vscode.Uri {
  const address = addressAmong(vscode.workspace.workspaceFolders?.map(({ uri }) => uri) ?? [], path);
  return address ? vscode.Uri.from(address) : vscode.Uri.file(path);
}

/** From its workspace folder, if it is in one. */
export const shortPath = (path: string): string => vscode.workspace.asRelativePath(uriOf(path));

import * as vscode from 'vscode';
import { commit } from '../../core/ca/transaction';
import { holdsKey } from '../../core/der/sniff';
import { machine } from '../../core/node/machine';

export async function readIfThere(uri: vscode.Uri): Promise<Uint8Array | undefined> {
  try {
    return await vscode.workspace.fs.readFile(uri);
  } catch (error) {
    if (error instanceof vscode.FileSystemError && error.code === 'FileNotFound') return undefined;
    throw error;
  }
}

/** On disk, the file is replaced in one step, and only if it still holds `before`. A new one with a key is for its owner alone. */
export async function writeWhole(
  uri: vscode.Uri,
  bytes: Uint8Array,
  before: Uint8Array | undefined,
  secret = !before && holdsKey(bytes),
): Promise<void> {
  if (uri.scheme === 'file')
    await commit([{ path: uri.fsPath, before, after: [bytes], secret }], undefined, machine());
  else await vscode.workspace.fs.writeFile(uri, bytes);
}

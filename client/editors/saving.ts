import * as vscode from 'vscode';
import { machine } from '#local';
import type { Warning } from '../../core/base/problem';
import { commit } from '../../core/ca/transaction';
import { holdsKey } from '../../core/containers/formats';
import { pathOf } from '../locations';
import { showWarnings } from '../notifications';
import { hasPath, isOnDisk } from '../reach';
import { requireReplaceable } from '../tasks/authorities';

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
): Promise<Warning[]> {
  if (isOnDisk(uri))
    return commit([{ path: uri.fsPath, before, after: [bytes], secret }], undefined, machine());
  await vscode.workspace.fs.writeFile(uri, bytes);
  return [];
}

/** For a file that the user has named. A dialog asks before it replaces one, but knows nothing of keys and CAs. */
export async function writeAs(uri: vscode.Uri, bytes: Uint8Array, secret?: boolean): Promise<void> {
  const before = await readIfThere(uri);
  if (before && hasPath(uri)) await requireReplaceable({ path: pathOf(uri), before, after: [bytes] });
  showWarnings(await writeWhole(uri, bytes, before, secret));
}

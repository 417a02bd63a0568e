import * as vscode from 'vscode';
import { Refusal } from '../core/base/problem';
import { encodeText } from '../core/base/text';
import { quote } from '../core/base/wording';
import { tooLarge } from '../core/node/disk';

const MOST_FILES_SEARCHED = 5000;

export function fileName(uri: vscode.Uri): string {
  return uri.path.slice(uri.path.lastIndexOf('/') + 1);
}

export function unsavedDocument(uri: vscode.Uri): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find(
    document => document.isDirty && document.uri.toString() === uri.toString(),
  );
}

/** From any file system that VS Code knows, or from the editor when it holds unsaved changes. */
export async function readShown(uri: vscode.Uri, limit: number): Promise<Uint8Array> {
  const unsaved = unsavedDocument(uri);
  if (unsaved) return encodeText(unsaved.getText());
  try {
    if ((await vscode.workspace.fs.stat(uri)).size > limit) throw tooLarge(fileName(uri), limit);
    return await vscode.workspace.fs.readFile(uri);
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const gone = error instanceof vscode.FileSystemError && error.code === 'FileNotFound';
    const cause = gone
      ? 'no longer exists. It will show again if it comes back'
      : 'cannot be read. Check that you may read it';
    throw new Refusal(`${quote(fileName(uri))} ${cause}.`, undefined, 'unreadable-file');
  }
}

export async function findFiles(pattern: string): Promise<vscode.Uri[]> {
  const found = await vscode.workspace.findFiles(pattern, '**/node_modules/**', MOST_FILES_SEARCHED);
  return found.filter(({ scheme }) => scheme === 'file').sort((a, b) => a.path.localeCompare(b.path));
}

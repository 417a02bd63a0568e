import * as vscode from 'vscode';
import { Refusal } from '../../core/base/problem';
import { showFile } from '../editors/viewer';
import { sharedThread } from '../worker/thread';

/** What is decoded may be a key, so the tab is in no file and does not outlive the window. */
export function showBytes(
  name: string,
  bytes: Uint8Array,
  column: vscode.ViewColumn,
  origin: { sentFor?: string | undefined; takenFrom?: string } = {},
): void {
  showFile({ name, bytes, ...origin }, vscode.window.createWebviewPanel('pki.decoded', name, column));
}

/** With no selection, the object at the cursor, or else the whole text. A lens gives `offset`. */
export async function decodeSelection(uri: vscode.Uri | undefined, offset: unknown): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  const document = uri ? await vscode.workspace.openTextDocument(uri) : editor?.document;
  if (!document)
    throw new Refusal('No text is open. Select some PEM, base64 or hex, or use PKI: Decode Clipboard.');
  const selection =
    typeof offset !== 'number' && editor?.document === document ? editor.selection : undefined;
  const text = document.getText(selection?.isEmpty === false ? selection : undefined);
  const place =
    typeof offset === 'number'
      ? offset
      : selection?.isEmpty
        ? document.offsetAt(selection.active)
        : undefined;
  const span =
    place === undefined
      ? undefined
      : (await sharedThread.run('embedded', text)).findLast(
          ({ start, end }) => start <= place && place <= end,
        );
  const bytes = span ? await sharedThread.run('excerpt', text, span) : new TextEncoder().encode(text);
  showBytes('Decoded selection', bytes, vscode.ViewColumn.Beside, { takenFrom: document.uri.toString() });
}

export async function decodeClipboard(): Promise<void> {
  const text = await vscode.env.clipboard.readText();
  if (text.trim() === '')
    throw new Refusal('The clipboard holds no text. Copy some PEM, base64 or hex first.');
  showBytes('Decoded clipboard', new TextEncoder().encode(text), vscode.ViewColumn.Active);
}

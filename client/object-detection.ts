import * as vscode from 'vscode';

const LONGEST_TEXT_SEARCHED = 4_000_000;

export const hasObjectMark = (text: string) =>
  /-----BEGIN |LS0tLS1CRUdJTi|0tLS0tQkVHSU4g|tLS0tLUJFR0lOI|MII[\w+/]{40}|"kty"\s*:|(ssh|ecdsa)-\S{1,60}[ \t]+AAAA|BEGIN SSH2|PuTTY-User-Key/.test(
    text,
  );

/** A quick look, before any of the engine is loaded. */
export function mayHoldObjects(document: vscode.TextDocument): boolean {
  if (document.offsetAt(new vscode.Position(document.lineCount, 0)) > LONGEST_TEXT_SEARCHED) return false;
  return hasObjectMark(document.getText());
}

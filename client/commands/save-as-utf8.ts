import * as vscode from 'vscode';

/** The quick fix for a config that is saved as UTF-16. */
export async function saveAsUtf8(uri: vscode.Uri | undefined): Promise<void> {
  const document = uri
    ? await vscode.workspace.openTextDocument(uri)
    : vscode.window.activeTextEditor?.document;
  if (!document || (document.isDirty && !(await document.save()))) return;
  await vscode.workspace.fs.writeFile(document.uri, new TextEncoder().encode(document.getText()));
  // Otherwise the editor would go on reading, and saving, the file as UTF-16.
  await vscode.workspace.openTextDocument(document.uri, { encoding: 'utf8' });
}

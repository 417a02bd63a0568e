import * as vscode from 'vscode';

export const VIEWER = 'pki.viewer';
export const DATABASE = 'pki.database';
/** Read-only documents that list a file's fields, for comparing. */
export const FIELDS_SCHEME = 'pki-fields';

function uriOf(tab: vscode.Tab | undefined): vscode.Uri | undefined {
  const input = tab?.input;
  return input instanceof vscode.TabInputText || input instanceof vscode.TabInputCustom
    ? input.uri
    : undefined;
}

export function activeUri(): vscode.Uri | undefined {
  return uriOf(vscode.window.tabGroups.activeTabGroup.activeTab);
}

/** Opens a file in another editor, in place of its tab. A tab with unsaved changes stays. */
export async function reopen(
  given: vscode.Uri | undefined,
  editor: typeof VIEWER | typeof DATABASE | 'default',
): Promise<void> {
  const uri = given ?? activeUri() ?? (await vscode.window.showOpenDialog({ title: 'Open a PKI file' }))?.[0];
  if (!uri) return;
  await vscode.commands.executeCommand('vscode.openWith', uri, editor, { preview: false });
  const isOther = ({ input }: vscode.Tab) =>
    editor === 'default'
      ? input instanceof vscode.TabInputCustom && [VIEWER, DATABASE].includes(input.viewType)
      : input instanceof vscode.TabInputText;
  const { tabs } = vscode.window.tabGroups.activeTabGroup;
  const old = tabs.filter(tab => uriOf(tab)?.toString() === uri.toString() && isOther(tab) && !tab.isDirty);
  await vscode.window.tabGroups.close(old, true);
}

export function openAsText(uri: vscode.Uri | undefined): Promise<void> {
  return reopen(uri, 'default');
}

export function openInViewer(uri: vscode.Uri | undefined): Promise<void> {
  return reopen(uri, VIEWER);
}

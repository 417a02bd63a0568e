import * as vscode from 'vscode';
import { DATABASE, reopen } from './editors/switch';
import { hasPath, isOnDisk } from './reach';

const HEAD = 1024;

async function isDatabase(uri: vscode.Uri): Promise<boolean> {
  const head = isOnDisk(uri)
    ? await (await import('#shell')).shell.readHead(uri.fsPath, HEAD)
    : (await vscode.workspace.fs.readFile(uri)).subarray(0, HEAD);
  return /^[VRE]\t\d{12,14}Z\t/m.test(new TextDecoder().decode(head));
}

/** Most files named index.txt are something else, so one opens as text first, and as a table once it is seen to be a CA's. */
export function watchForDatabases(): vscode.Disposable {
  const { tabGroups } = vscode.window;
  async function look({ input }: vscode.Tab): Promise<void> {
    if (
      !(input instanceof vscode.TabInputText) ||
      !input.uri.path.endsWith('/index.txt') ||
      !hasPath(input.uri)
    )
      return;
    const isTable = ({ input: other }: vscode.Tab) =>
      other instanceof vscode.TabInputCustom && other.uri.fsPath === input.uri.fsPath;
    if (tabGroups.all.some(({ tabs }) => tabs.some(isTable)) || !(await isDatabase(input.uri))) return;
    // The editor comes a moment after its tab. One that was opened at a line, from a search or an error, stays.
    await new Promise(resolve => setTimeout(resolve, 150));
    const { activeTextEditor: editor } = vscode.window;
    const active = tabGroups.activeTabGroup.activeTab?.input;
    if (
      active instanceof vscode.TabInputText &&
      active.uri.fsPath === input.uri.fsPath &&
      editor?.selection.isEmpty !== false
    )
      await reopen(input.uri, DATABASE);
  }
  return tabGroups.onDidChangeTabs(({ opened }) => {
    for (const tab of opened) look(tab).catch(() => undefined);
  });
}

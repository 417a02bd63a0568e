import * as vscode from 'vscode';

export const VIEWER = 'pki.viewer';
export const DATABASE = 'pki.database';
/** Read-only documents that list a file's fields, for comparing. */
export const FIELDS_SCHEME = 'pki-fields';

const INSISTED = 'insistedOnViewer';
/** The files that the user has asked to see in the viewer, for as long as their tabs are open. */
const insisted = new Set<string>();
let memory: vscode.Memento | undefined;

function insistOnViewer(uri: vscode.Uri): void {
  insisted.add(uri.toString());
}

/** Asked of a file that is not ours. The answer outlives a reload of the window, as the tab does. */
export function isInsistedOn(uri: vscode.Uri): boolean {
  const isSo = insisted.has(uri.toString());
  if (isSo) void memory?.update(INSISTED, [...insisted]);
  return isSo;
}

const viewedIn = ({ input }: vscode.Tab) =>
  input instanceof vscode.TabInputCustom && input.viewType === VIEWER ? input.uri.toString() : undefined;

/** "Reopen Editor With" tells us nothing. It shows in that a file's text closes once its viewer has opened. */
export function watchForInsistence(state: vscode.Memento): vscode.Disposable {
  const { tabGroups } = vscode.window;
  memory = state;
  for (const file of state.get<string[]>(INSISTED, [])) insisted.add(file);
  return tabGroups.onDidChangeTabs(({ closed }) => {
    for (const tab of closed) {
      const file = uriOf(tab)?.toString();
      if (file === undefined) continue;
      const isViewed = ({ tabs }: vscode.TabGroup) => tabs.some(other => viewedIn(other) === file);
      if (tab.input instanceof vscode.TabInputText && isViewed(tab.group)) insisted.add(file);
      else if (viewedIn(tab) && !tabGroups.all.some(isViewed) && insisted.delete(file) && state.get(INSISTED))
        void state.update(INSISTED, insisted.size > 0 ? [...insisted] : undefined);
    }
  });
}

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
  if (editor === VIEWER) insistOnViewer(uri);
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

// VS Code chooses an editor by a file's name alone, so the viewer is also given files that are other programs'.
import * as vscode from 'vscode';
import { inert, showFailure } from '../notifications';
import { fileName } from '../workspace-files';
import { isInsistedOn, VIEWER } from './switch';

interface Side {
  readonly uri: vscode.Uri;
  readonly panel: vscode.WebviewPanel;
  /** Undefined while the file is being read. */
  isOthers?: boolean;
}

/** The viewer's panels that have not been handed over. A diff is two of them in one tab. */
const sides = new Set<Side>();
const { tabGroups } = vscode.window;
const run = vscode.commands.executeCommand;

/** VS Code does not say what the tab of such a diff holds, and news of a panel may come later than that of its tab. */
function sidesInFront(): Side[] {
  const { activeTab, viewColumn } = tabGroups.activeTabGroup;
  const shown = [...sides].filter(({ panel }) => panel.visible && panel.viewColumn === viewColumn);
  const input = activeTab?.input;
  if (input instanceof vscode.TabInputCustom)
    return input.viewType === VIEWER
      ? shown.filter(({ uri }) => uri.toString() === input.uri.toString())
      : [];
  return activeTab && input === undefined && shown.length === 2 ? shown : [];
}

/** VS Code's command keeps the tab's place, its preview state and the line that a search result was to show. */
async function reopenAsText(uri: vscode.Uri): Promise<void> {
  const { tabs, activeTab } = tabGroups.activeTabGroup;
  const others = tabs.filter(tab => tab !== activeTab);
  const place = others.findIndex(
    ({ input }) => input instanceof vscode.TabInputText && input.uri.toString() === uri.toString(),
  );
  const isMoved = place >= 0 && activeTab?.input instanceof vscode.TabInputCustom;
  const wasPinned = others[place]?.isPinned;
  await run('reopenActiveEditorWith', 'default');
  // A tab that the file had already has been pulled to where the viewer was.
  if (isMoved && wasPinned) await run('workbench.action.pinEditor');
  if (isMoved) await run('moveActiveEditor', { to: 'position', by: 'tab', value: place + 1 });
  vscode.window.setStatusBarMessage(
    `${inert(fileName(uri))} is not a PKI file. "PKI: Open in Viewer" shows why.`,
    5000,
  );
}

function look(): void {
  const inFront = sidesInFront();
  const [first] = inFront;
  if (!first || !inFront.every(({ uri, isOthers }) => isOthers === true && !isInsistedOn(uri))) return;
  for (const side of inFront) sides.delete(side);
  reopenAsText(first.uri).catch(showFailure);
}

/** Gives a panel's tab to the text editor if `isOthers`, as soon as it is in front. A diff stays if one side is ours. */
export function handOverIf(isOthers: Promise<boolean>, uri: vscode.Uri, panel: vscode.WebviewPanel): void {
  const side: Side = { uri, panel };
  const listeners = vscode.Disposable.from(
    panel.onDidChangeViewState(look),
    tabGroups.onDidChangeTabs(look),
    tabGroups.onDidChangeTabGroups(look),
  );
  sides.add(side);
  panel.onDidDispose(() => {
    sides.delete(side);
    listeners.dispose();
  });
  void isOthers.then(isSo => {
    side.isOthers = isSo;
    look();
  });
}

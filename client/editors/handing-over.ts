// VS Code chooses an editor by a file's name alone, so the viewer is also given files that are other programs'.
import * as vscode from 'vscode';
import { inert, showFailure } from '../notifications';
import { fileName } from '../workspace-files';
import { isInsistedOn } from './switch';

/** Whether each panel is to give way. The two sides of a diff are two panels in one tab. */
const verdicts = new Map<vscode.WebviewPanel, Promise<boolean>>();
const { tabGroups } = vscode.window;
const run = vscode.commands.executeCommand;

const isInFront = (panel: vscode.WebviewPanel) =>
  verdicts.has(panel) && panel.visible && panel.viewColumn === tabGroups.activeTabGroup.viewColumn;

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

/** Gives a panel's tab to the text editor if `isOthers`, as soon as it is in front. A diff stays if one side is ours. */
export function handOverIf(isOthers: Promise<boolean>, uri: vscode.Uri, panel: vscode.WebviewPanel): void {
  const verdict = isOthers.then(isSo => isSo && !isInsistedOn(uri));
  async function attempt(): Promise<void> {
    if (!(await verdict) || !isInFront(panel)) return;
    const sides = [...verdicts].filter(([side]) => isInFront(side));
    const mayGo = (await Promise.all(sides.map(([, answer]) => answer))).every(Boolean);
    if (!mayGo || !isInFront(panel) || isInsistedOn(uri)) return;
    for (const [side] of sides) verdicts.delete(side);
    await reopenAsText(uri);
  }
  const look = () => void attempt().catch(showFailure);
  const listeners = vscode.Disposable.from(
    panel.onDidChangeViewState(look),
    tabGroups.onDidChangeTabGroups(look),
  );
  verdicts.set(panel, verdict);
  panel.onDidDispose(() => {
    verdicts.delete(panel);
    listeners.dispose();
  });
  look();
}

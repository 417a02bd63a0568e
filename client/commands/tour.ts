import * as vscode from 'vscode';
import { name, publisher } from '../../package.json';

const OPEN = 'workbench.action.openWalkthrough';
const TOUR = `${publisher}.${name}#start`;
/** No event comes if the tab is in front already. */
const LONGEST_WAIT = 500;

/** VS Code tells extensions nothing of its own pages, such as Welcome and Settings. */
const isOwnPage = ({ input, isDirty }: vscode.Tab) => input === undefined && !isDirty;

/** VS Code ignores the request while its Welcome tab shows another walkthrough, so that tab is brought to the front and closed. */
export async function takeTour(): Promise<void> {
  const { tabGroups } = vscode.window;
  if (tabGroups.all.some(({ tabs }) => tabs.some(isOwnPage))) {
    let listener: vscode.Disposable | undefined;
    const shown = new Promise(resolve => {
      listener = tabGroups.onDidChangeTabs(resolve);
      setTimeout(resolve, LONGEST_WAIT);
    });
    await vscode.commands.executeCommand(OPEN);
    await shown;
    listener?.dispose();
    const { activeTab } = tabGroups.activeTabGroup;
    if (activeTab && isOwnPage(activeTab)) await tabGroups.close(activeTab);
  }
  await vscode.commands.executeCommand(OPEN, TOUR);
}

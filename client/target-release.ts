import * as vscode from 'vscode';
import { shell } from '#shell';
import { findRelease, type Release, RELEASE_VARIABLE, RELEASES } from '../core/base/release';
import { CONFIG_LANGUAGE, GENCONF_LANGUAGE } from './config-detection';

const SETTING = 'opensslVersion';

const settingsOf = (uri: vscode.Uri | undefined) => vscode.workspace.getConfiguration('pki', uri);
const activeUri = () => vscode.window.activeTextEditor?.document.uri;

function targetOf(uri: vscode.Uri | undefined): Release | undefined {
  return (
    findRelease(String(settingsOf(uri).get(SETTING))) ??
    findRelease(shell.environment[RELEASE_VARIABLE] ?? '')
  );
}

/** The language status item that shows the target, and leads to changing it. */
export function showRelease(): vscode.Disposable {
  const item = vscode.languages.createLanguageStatusItem('pki.opensslVersion', [
    CONFIG_LANGUAGE,
    GENCONF_LANGUAGE,
  ]);
  item.name = 'OpenSSL version';
  item.command = { command: 'pki.selectOpensslVersion', title: 'Select Version' };
  const update = () => {
    const release = targetOf(activeUri());
    item.text = release ? `OpenSSL ${release}` : 'Any OpenSSL';
    item.detail = release ? 'Checks and commands follow it' : 'An error is what all releases refuse';
  };
  update();
  return vscode.Disposable.from(
    item,
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.workspace.onDidChangeConfiguration(update),
  );
}

export async function selectRelease(): Promise<void> {
  const uri = activeUri();
  const current = targetOf(uri);
  const choices = [
    { label: 'Any OpenSSL', release: undefined },
    ...RELEASES.map(release => ({ label: `OpenSSL ${release}`, release })),
  ].map(choice => ({ ...choice, description: choice.release === current ? 'current' : '' }));
  const chosen = await vscode.window.showQuickPick(choices, {
    placeHolder: 'Select the release nearest to what "openssl version" prints',
  });
  if (!chosen) return;
  const settings = settingsOf(uri);
  const { Global, Workspace, WorkspaceFolder } = vscode.ConfigurationTarget;
  // A folder's own value would overrule the workspace's.
  const isOfFolder =
    vscode.workspace.workspaceFile && settings.inspect(SETTING)?.workspaceFolderValue !== undefined;
  const place = isOfFolder ? WorkspaceFolder : vscode.workspace.workspaceFolders ? Workspace : Global;
  await settings.update(SETTING, chosen.release ?? '', place);
}

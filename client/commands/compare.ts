import * as vscode from 'vscode';
import { Cancelled } from '../../core/base/problem';
import { activeUri, FIELDS_SCHEME } from '../editors/switch';
import { inert } from '../notifications';
import { Reader } from '../worker/reader';
import { fileName, findFiles, inputFor } from '../workspace-files';

/** The fields of the file that a `pki-fields:` URI stands for. */
export async function comparableText({ query }: vscode.Uri): Promise<string> {
  const reader = new Reader();
  try {
    return await reader.run('comparable', await inputFor(vscode.Uri.parse(query)));
  } finally {
    reader.dispose();
  }
}

async function showDifference(left: vscode.Uri, right: vscode.Uri, title: string): Promise<void> {
  // The time makes it a new document, so that the files are read again.
  const fields = (uri: vscode.Uri) =>
    vscode.Uri.from({
      scheme: FIELDS_SCHEME,
      path: `${uri.path} (fields)`,
      query: uri.toString(),
      fragment: String(Date.now()),
    });
  await vscode.commands.executeCommand('vscode.diff', fields(left), fields(right), title);
}

async function choose(placeHolder: string, except?: vscode.Uri): Promise<vscode.Uri> {
  const list = async (): Promise<(vscode.QuickPickItem & { uri?: vscode.Uri })[]> => [
    ...(await findFiles('**/*.{pem,crt,cer,cert,der,csr,req,crl,p7b}'))
      .filter(uri => uri.toString() !== except?.toString())
      .map(uri => ({ label: inert(vscode.workspace.asRelativePath(uri)), uri })),
    { label: '$(folder-opened) Browse…', alwaysShow: true },
  ];
  const picked = await vscode.window.showQuickPick(list(), {
    title: 'Compare',
    placeHolder,
    ignoreFocusOut: true,
  });
  const uri = picked && (picked.uri ?? (await vscode.window.showOpenDialog({ title: 'Compare' }))?.[0]);
  if (!uri) throw new Cancelled();
  return uri;
}

/** The Explorer passes the files that are selected as `selection`. */
export async function compare(uri: vscode.Uri | undefined, selection: unknown): Promise<void> {
  const given = [selection].flat().filter(other => other instanceof vscode.Uri);
  const active = vscode.window.activeTextEditor?.document.languageId ?? 'pem';
  const left =
    (given.length === 2 ? given[0] : uri) ??
    (active === 'pem' ? activeUri() : undefined) ??
    (await choose('The first file'));
  const right =
    given.find(other => other.toString() !== left.toString()) ??
    (await choose(`The file to compare ${inert(fileName(left))} with`, left));
  await showDifference(left, right, `${fileName(left)} ↔ ${fileName(right)}`);
}

interface GitExtension {
  getAPI(version: 1): { toGitUri(uri: vscode.Uri, revision: string): vscode.Uri };
}

export async function compareWithHead(given: vscode.Uri | undefined): Promise<void> {
  const uri = given ?? activeUri() ?? (await choose('The file to compare with its last commit'));
  const git = await vscode.extensions.getExtension<GitExtension>('vscode.git')?.activate();
  if (git) await showDifference(git.getAPI(1).toGitUri(uri, 'HEAD'), uri, `${fileName(uri)} (HEAD ↔ now)`);
  else
    void vscode.window.showErrorMessage(
      "VS Code's Git extension is off. Turn it on, or use PKI: Compare… on two files.",
    );
}

import * as vscode from 'vscode';
import { isAbsolute } from '../core/base/paths';
import { excludedBy, readLintSettings } from '../core/workspace/settings';
import { readWaivers, type Waived } from '../core/workspace/waivers';

const section = (uri?: vscode.Uri) => vscode.workspace.getConfiguration('pki', uri);

export const lintSettings = (uri: vscode.Uri | undefined) => readLintSettings(name => section(uri).get(name));

/** What pki.waivers leaves out for a file. */
export async function waivedFor(uri: vscode.Uri): Promise<Waived> {
  return (await readWaivers(section(uri).get('waivers')))(vscode.workspace.asRelativePath(uri, false));
}

export function trustedRoots(uri: vscode.Uri | undefined): vscode.Uri[] {
  const paths = section(uri).get('trustedRoots');
  const folder = (uri && vscode.workspace.getWorkspaceFolder(uri)) ?? vscode.workspace.workspaceFolders?.[0];
  return (Array.isArray(paths) ? paths : [])
    .map(String)
    .map(path =>
      folder && !isAbsolute(path) ? vscode.Uri.joinPath(folder.uri, path) : vscode.Uri.file(path),
    );
}

/** Its scope keeps a workspace from setting it. */
export const tokenModule = () => [section().get<string>('pkcs11Module')].find(Boolean);

export const trustsSystemRoots = () => section().get('trustSystemRoots') === true;

export const showsProblems = (uri: vscode.Uri | undefined) => section(uri).get('workspaceProblems') !== false;

/** One pattern for all that files.exclude and search.exclude leave out. Searches take one level of braces. */
export function excluded(folder: vscode.Uri): string {
  const patterns = ['files', 'search'].flatMap(name =>
    excludedBy(vscode.workspace.getConfiguration(name, folder).get('exclude')),
  );
  return `{${patterns.join(',')}}`;
}

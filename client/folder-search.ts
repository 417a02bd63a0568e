// Not every file system comes with a search, and VS Code then waits for one for ever.
import * as vscode from 'vscode';
import { inBatches, pause } from '../core/base/pace';

const PATIENCE = 3000;
const MOST_FOLDERS = 5000;

/** For each folder, whether it has a search. One that answers late is used from then on. */
const searchable = new Map<string, Promise<boolean>>();
/** Searches that run at the same time share one. */
const walks = new Map<string, Promise<vscode.Uri[]>>();

const matches = (pattern: vscode.GlobPattern, uri: vscode.Uri) =>
  vscode.languages.match({ pattern }, { uri, languageId: '' } as vscode.TextDocument) > 0;

/** It follows no link to a folder, so none can lead round in a circle. */
async function walk(top: vscode.Uri, excluded: string): Promise<vscode.Uri[]> {
  const leftOut = new vscode.RelativePattern(top, excluded);
  const files: vscode.Uri[] = [];
  for (let level = [top], room = MOST_FOLDERS; level.length > 0; room -= level.length) {
    const below: vscode.Uri[] = [];
    await inBatches(level.slice(0, Math.max(room, 0)), async folder => {
      const entries = await Promise.resolve(vscode.workspace.fs.readDirectory(folder)).catch(() => []);
      for (const [name, type] of entries) {
        const uri = vscode.Uri.joinPath(folder, name);
        if (matches(leftOut, uri)) continue;
        if (type === vscode.FileType.Directory) below.push(uri);
        else if (type & vscode.FileType.File) files.push(uri);
      }
    });
    level = below;
  }
  return files;
}

function hasSearch(folder: vscode.Uri): Promise<boolean> {
  const key = folder.toString();
  async function tryOut(): Promise<boolean> {
    // Beside a folder that has a search, one that has none is answered with nothing.
    const found = await vscode.workspace.findFiles(new vscode.RelativePattern(folder, '**/*'), null, 1);
    if (found.length > 0) searchable.set(key, Promise.resolve(true));
    return found.length > 0;
  }
  const answer = searchable.get(key) ?? Promise.race([tryOut(), pause(PATIENCE)]).then(Boolean, () => false);
  searchable.set(key, answer);
  return answer;
}

export async function searchFolder(
  folder: vscode.Uri,
  glob: string,
  excluded: string,
  most: number,
): Promise<vscode.Uri[]> {
  const pattern = new vscode.RelativePattern(folder, glob);
  if (folder.scheme === 'file' || (await hasSearch(folder)))
    return vscode.workspace.findFiles(pattern, excluded, most);
  const key = `${folder.toString()} ${excluded}`;
  const all = walks.get(key) ?? walk(folder, excluded).finally(() => walks.delete(key));
  walks.set(key, all);
  return (await all).filter(uri => matches(pattern, uri)).slice(0, most);
}

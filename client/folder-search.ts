// Not every file system comes with a search, and VS Code then waits for one for ever.
import * as vscode from 'vscode';
import { inBatches, pause } from '../core/base/pace';

const PATIENCE = 3000;
const MOST_FOLDERS = 5000;

/** The schemes whose search has once found something, and those whose search has kept us waiting. */
const [answering, silent] = [new Set<string>(), new Set<string>()];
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

export async function searchFolder(
  folder: vscode.Uri,
  glob: string,
  excluded: string,
  most: number,
): Promise<vscode.Uri[]> {
  const { scheme } = folder;
  const pattern = new vscode.RelativePattern(folder, glob);
  const search = async () => vscode.workspace.findFiles(pattern, excluded, most);
  if (scheme === 'file' || answering.has(scheme)) return search();
  if (!silent.has(scheme)) {
    const searched = search().then(found => {
      // Beside a folder that has a search, one that has none is answered with nothing.
      if (found.length > 0) answering.add(scheme);
      return found;
    });
    const found = await Promise.race([searched, pause(PATIENCE)]);
    if (found && answering.has(scheme)) return found;
    if (!found) silent.add(scheme);
  }
  const key = `${folder.toString()} ${excluded}`;
  const all = walks.get(key) ?? walk(folder, excluded).finally(() => walks.delete(key));
  walks.set(key, all);
  return (await all).filter(uri => matches(pattern, uri)).slice(0, most);
}

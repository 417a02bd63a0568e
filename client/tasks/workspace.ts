// What the tasks need to know of the workspace from VS Code. It loads none of the engine.
import * as vscode from 'vscode';
import type { ObjectKind } from '../../core/der/kinds';
import { readSettings } from '../../core/language/settings';
import { likelyDirectories } from '../../core/language/working-directory';
import type { Candidate } from '../../core/tasks/parts/authorities';
import type { Place } from '../../core/workspace/catalog';
import type { IndexQuery } from '../../core/workspace/relations';
import { findFiles } from '../workspace-files';

export const CONFIGS = '**/*.{cnf,conf,cfg,config}';
export const DATABASES = '**/index.txt';

const index = () => import('../workspace-index');

export const settingsFor = (uri: vscode.Uri | undefined) =>
  readSettings(vscode.workspace.getConfiguration(undefined, uri).get('pki'));

export const onDisk = (uris: readonly vscode.Uri[]) => uris.filter(({ scheme }) => scheme === 'file');

/** The files that may be a CA's config or database: the workspace's, and `more`. */
export async function authorityCandidates(more: readonly vscode.Uri[] = []): Promise<Candidate[]> {
  const found = onDisk([...more, ...(await Promise.all([CONFIGS, DATABASES].map(findFiles))).flat()]);
  return [...new Map(found.map(uri => [uri.fsPath, uri]))].map(([path, uri]) => {
    const { workingDirectory, environment } = settingsFor(uri);
    const folder = vscode.workspace.getWorkspaceFolder(uri) ?? vscode.workspace.workspaceFolders?.[0];
    return { path, environment, directories: likelyDirectories(path, folder?.uri.fsPath, workingDirectory) };
  });
}

const withPath = <Found extends Place>(place: Found): Found => ({
  ...place,
  file: vscode.Uri.parse(place.file).fsPath,
});

export async function listingsOf(kinds: readonly ObjectKind[], withEmbedded = false) {
  return (await (await index())[withEmbedded ? 'allListings' : 'listings'](...kinds))
    .filter(({ file }) => file.startsWith('file:'))
    .map(withPath);
}

export async function deployments() {
  const all = await listingsOf(['certificate', 'private-key'], true);
  return {
    embedded: all.filter(({ embedded }) => embedded),
    uses: await (await index()).currentServerUses(),
  };
}

export async function trustReportOf(query: IndexQuery, own: Place) {
  const trustReport = await (
    await index()
  ).trustReport(query, { ...own, file: vscode.Uri.file(own.file).toString() });
  return (
    trustReport && {
      ...trustReport,
      links: trustReport.links.map(link => ({
        ...link,
        ...(link.place && { place: withPath(link.place) }),
        ...(link.crl && { crl: withPath(link.crl) }),
      })),
    }
  );
}

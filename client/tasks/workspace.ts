// What the tasks need to know of the workspace from VS Code. It loads none of the engine.
import * as vscode from 'vscode';
import { isVirtual } from '../../core/base/virtual-paths';
import type { ObjectKind } from '../../core/der/kinds';
import { readSettings } from '../../core/language/settings';
import { likelyDirectories } from '../../core/language/working-directory';
import type { Candidate } from '../../core/tasks/parts/authorities';
import type { Place } from '../../core/workspace/catalog';
import type { IndexQuery } from '../../core/workspace/relations';
import { pathOf, uriOf } from '../locations';
import { hasPath, isOnDisk } from '../reach';
import { findFiles } from '../workspace-files';

export const CONFIGS = '**/*.{cnf,conf,cfg,config}';
export const DATABASES = '**/index.txt';

const index = () => import('../workspace-index');

export const settingsFor = (uri: vscode.Uri | undefined) =>
  readSettings(vscode.workspace.getConfiguration(undefined, uri).get('pki'));

export const onDisk = (uris: readonly vscode.Uri[]) => uris.filter(isOnDisk);

/** The files that may be a CA's config or database: the workspace's, and `more`. */
export async function authorityCandidates(more: readonly vscode.Uri[] = []): Promise<Candidate[]> {
  const found = [...more, ...(await Promise.all([CONFIGS, DATABASES].map(findFiles))).flat()].filter(hasPath);
  return [...new Map(found.map(uri => [pathOf(uri), uri]))].map(([path, uri]) => {
    const { workingDirectory, environment } = settingsFor(uri);
    const folder = vscode.workspace.getWorkspaceFolder(uri) ?? vscode.workspace.workspaceFolders?.[0];
    return {
      path,
      environment,
      directories: likelyDirectories(path, folder && pathOf(folder.uri), workingDirectory),
    };
  });
}

const withPath = <Found extends Place>(place: Found): Found => ({
  ...place,
  file: pathOf(vscode.Uri.parse(place.file)),
});

export async function listingsOf(kinds: readonly ObjectKind[], withEmbedded = false) {
  return (await (await index())[withEmbedded ? 'allListings' : 'listings'](...kinds)).map(withPath);
}

export async function deployments() {
  const all = await listingsOf(['certificate', 'private-key'], true);
  return {
    embedded: all.filter(({ embedded, file }) => embedded && !isVirtual(file)),
    uses: (await (await index()).currentServerUses()).filter(({ file }) => !isVirtual(file)),
  };
}

export async function trustReportOf(query: IndexQuery, own: Place) {
  const trustReport = await (await index()).trustReport(query, { ...own, file: uriOf(own.file).toString() });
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

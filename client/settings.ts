import { isAbsolute } from 'node:path';
import * as vscode from 'vscode';
import { type LintSettings, USUAL_LINT } from '../core/checks/lint/rule';
import { readSettings } from '../core/language/settings';

const section = (uri?: vscode.Uri) => vscode.workspace.getConfiguration('pki', uri);

export function lintSettings(uri: vscode.Uri | undefined): LintSettings {
  const days = section(uri).get('expiryWarningDays');
  return {
    profile: section(uri).get('lintProfile') === 'web' ? 'web' : 'private',
    expiryDays: typeof days === 'number' ? days : USUAL_LINT.expiryDays,
    ignoredRules: readSettings({ ignoredRules: section(uri).get('ignoredRules') }).ignoredRules,
  };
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

export const showsProblems = (uri: vscode.Uri | undefined) => section(uri).get('workspaceProblems') !== false;

/** Searches for files take one level of braces, so a pattern that goes inside them may have none. */
function withoutBraces(pattern: string): string[] {
  const [, before = '', choices, after = ''] = /^(.*)\{([^{}]*)\}(.*)$/.exec(pattern) ?? [];
  return choices === undefined
    ? [pattern]
    : choices.split(',').flatMap(choice => withoutBraces(before + choice + after));
}

/** One pattern for all that files.exclude and search.exclude leave out. */
export function excluded(folder: vscode.Uri): string {
  const patterns = ['files', 'search'].flatMap(name =>
    Object.entries(vscode.workspace.getConfiguration(name, folder).get<object>('exclude') ?? {}),
  );
  return `{${patterns.flatMap(([pattern, isOn]) => (isOn === true ? withoutBraces(pattern.replace(/^\.?\/|\/$/g, '')) : [])).join(',')}}`;
}

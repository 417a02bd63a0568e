import * as vscode from 'vscode';
import { mayBeServerConfig, mentionsTls } from '../core/workspace/servers/names';
import { hasPath } from './reach';

const MOST_LINES = 20_000;

/** A quick look, before any of the engine is loaded. */
export function isServerConfig(document: vscode.TextDocument): boolean {
  return (
    mayBeServerConfig(document.uri.path) &&
    hasPath(document.uri) &&
    mentionsTls(document.getText(new vscode.Range(0, 0, MOST_LINES, 0)))
  );
}

/** Calls `start` once, when a config that speaks of TLS is first open. */
export function watchForServerConfigs(start: () => void): vscode.Disposable {
  const look = (document: vscode.TextDocument) => {
    if (!isServerConfig(document)) return;
    watchers.dispose();
    start();
  };
  const watchers = vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(look),
    vscode.workspace.onDidChangeTextDocument(({ document }) => look(document)),
  );
  vscode.workspace.textDocuments.forEach(look);
  return watchers;
}

import * as vscode from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node';
import { CONFIG_LANGUAGE } from './config-detection';

export async function startLanguageClient(context: vscode.ExtensionContext): Promise<LanguageClient> {
  const watcher = vscode.workspace.createFileSystemWatcher('**/*.{cnf,conf,cfg,ext}');
  const client = new LanguageClient(
    'pki',
    'PKI Workbench',
    { module: context.asAbsolutePath('dist/server.js'), transport: TransportKind.ipc },
    {
      documentSelector: [{ language: CONFIG_LANGUAGE }],
      synchronize: { fileEvents: watcher },
      initializationOptions: () => ({ trusted: vscode.workspace.isTrusted, suggestAgain: true }),
    },
  );
  // The server learns the folders, and whether they are trusted, as it starts.
  context.subscriptions.push(
    watcher,
    vscode.workspace.onDidGrantWorkspaceTrust(() => client.restart()),
    vscode.workspace.onDidChangeWorkspaceFolders(() => client.restart()),
  );
  await client.start();
  return client;
}

import * as vscode from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node';
import { CONFIG_LANGUAGE, GENCONF_LANGUAGE } from './config-detection';
import { provideDerPreviews } from './editors/der-preview';

export async function startLanguageClient(context: vscode.ExtensionContext): Promise<LanguageClient> {
  // Configs as they change, and the files that they tend to name as those come and go.
  const watchers = [
    vscode.workspace.createFileSystemWatcher('**/*.{cnf,conf,cfg,ext}'),
    vscode.workspace.createFileSystemWatcher(
      '**/{*.pem,*.crt,*.key,*.srl,*.txt,*serial*,crlnumber,*certs}',
      false,
      true,
    ),
  ];
  const client = new LanguageClient(
    'pki',
    'PKI Workbench',
    { module: context.asAbsolutePath('dist/server.js'), transport: TransportKind.ipc },
    {
      documentSelector: [{ language: CONFIG_LANGUAGE }, { language: GENCONF_LANGUAGE }],
      synchronize: { fileEvents: watchers },
      initializationOptions: () => ({ trusted: vscode.workspace.isTrusted, vscode: true }),
    },
  );
  // The server learns the folders, and whether they are trusted, as it starts.
  context.subscriptions.push(
    ...watchers,
    vscode.workspace.onDidGrantWorkspaceTrust(() => client.restart()),
    vscode.workspace.onDidChangeWorkspaceFolders(() => client.restart()),
  );
  await client.start();
  context.subscriptions.push(provideDerPreviews(client));
  return client;
}

import type * as vscode from 'vscode';
import type { BaseLanguageClient, LanguageClientOptions } from 'vscode-languageclient';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node';

/** Its server is a process of its own. */
export function createClient(
  context: vscode.ExtensionContext,
  name: string,
  options: LanguageClientOptions,
): BaseLanguageClient & { restart(): Promise<void> } {
  const server = { module: context.asAbsolutePath('dist/server.js'), transport: TransportKind.ipc };
  return new LanguageClient('pki', name, server, options);
}

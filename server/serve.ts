import {
  type Connection,
  DidChangeConfigurationNotification,
  type ServerCapabilities,
  TextDocuments,
  TextDocumentSyncKind,
} from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { completion } from './completion';
import { diagnostics } from './diagnostics';
import { formatting } from './formatting';
import { hover } from './hover';
import { readOptions } from './options';
import { preview } from './preview';
import { quickFixes } from './quick-fixes';
import { structure } from './structure';
import { symbols } from './symbols';
import { watchUsualFiles } from './watchers';
import { Workspace } from './workspace';

const FEATURES = [diagnostics, completion, quickFixes, hover, symbols, structure, formatting, preview];

/** Answers on `connection`, whatever carries that. */
export function serve(connection: Connection): void {
  const documents = new TextDocuments(TextDocument);

  connection.onInitialize(parameters => {
    const options = readOptions(parameters.initializationOptions);
    const workspace = new Workspace(connection, documents, parameters, options);
    const client = parameters.capabilities;
    connection.onInitialized(() => {
      watchUsualFiles(connection, client);
      if (client.workspace?.didChangeConfiguration?.dynamicRegistration) {
        void connection.client.register(DidChangeConfigurationNotification.type, { section: 'pki' });
      }
    });
    const capabilities: ServerCapabilities = {
      textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
    };
    for (const feature of FEATURES)
      Object.assign(capabilities, feature({ connection, documents, workspace, client, options }));
    return { serverInfo: { name: 'PKI Workbench' }, capabilities };
  });

  documents.listen(connection);
  connection.listen();
}

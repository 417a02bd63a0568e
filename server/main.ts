import {
  createConnection,
  DidChangeConfigurationNotification,
  TextDocuments,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { COMPLETION_TRIGGERS, provideCompletion } from './completion';
import { publishDiagnostics } from './diagnostics';
import { Workspace } from './workspace';

const connection = createConnection();
const documents = new TextDocuments(TextDocument);

connection.onInitialize(parameters => {
  const workspace = new Workspace(connection, documents, parameters);
  publishDiagnostics(connection, documents, workspace);
  provideCompletion(connection, documents, workspace, parameters);
  connection.onInitialized(() => {
    if (parameters.capabilities.workspace?.didChangeConfiguration?.dynamicRegistration) {
      void connection.client.register(DidChangeConfigurationNotification.type, { section: 'pki' });
    }
  });
  return {
    serverInfo: { name: 'PKI Workbench' },
    capabilities: {
      textDocumentSync: TextDocumentSyncKind.Incremental,
      completionProvider: { triggerCharacters: COMPLETION_TRIGGERS },
    },
  };
});

documents.listen(connection);
connection.listen();

import { expect, onTestFinished } from 'vitest';
import { createProtocolConnection } from 'vscode-languageserver/node';

/** An editor's side of a language server that is already running. `uri` gives that of a file in the workspace. */
export async function talkTo(
  output,
  input,
  uri,
  { trusted = true, settings = {}, capabilities = {}, unsaved, hasFolder = true } = {},
) {
  const connection = createProtocolConnection(output, input);
  const published = new Map();
  connection.onNotification('textDocument/publishDiagnostics', ({ uri, diagnostics }) =>
    published.set(uri, diagnostics),
  );
  connection.onRequest('workspace/configuration', () => [
    { ignoredRules: ['relative-include'], ...settings },
  ]);
  connection.onRequest('pki/unsavedTexts', () =>
    Object.entries(unsaved).map(([name, text]) => ({ uri: uri(name), text })),
  );
  const asked = [];
  for (const method of ['client/registerCapability', 'workspace/applyEdit'])
    connection.onRequest(method, parameters => void asked.push(parameters));
  connection.listen();
  onTestFinished(() => connection.dispose());
  await connection.sendRequest('initialize', {
    processId: null,
    capabilities: { workspace: { configuration: true }, ...capabilities },
    rootUri: null,
    workspaceFolders: hasFolder ? [{ uri: uri(''), name: 'w' }] : null,
    initializationOptions: { trusted, delay: 0, vscode: unsaved !== undefined },
  });
  await connection.sendNotification('initialized', {});
  return {
    connection,
    uri,
    asked,
    ask: (method, name, more = {}) =>
      connection.sendRequest(`textDocument/${method}`, { textDocument: { uri: uri(name) }, ...more }),
    open: (name, text) =>
      connection.sendNotification('textDocument/didOpen', {
        textDocument: { uri: uri(name), languageId: 'openssl-conf', version: 1, text },
      }),
    diagnostics: name => expect.poll(() => published.get(uri(name))),
  };
}

import { spawn } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { createProtocolConnection } from 'vscode-languageserver/node';
import { CLI, Folder } from '../support/folder';

async function connect(folder, { trusted = true, settings = {} } = {}) {
  const server = spawn(process.execPath, [CLI, 'lsp', '--stdio']);
  const connection = createProtocolConnection(server.stdout, server.stdin);
  const published = new Map();
  const uri = name => pathToFileURL(folder.at(name)).href;
  connection.onNotification('textDocument/publishDiagnostics', ({ uri, diagnostics }) =>
    published.set(uri, diagnostics),
  );
  connection.onRequest('workspace/configuration', () => [settings]);
  connection.listen();
  onTestFinished(() => {
    connection.dispose();
    server.kill();
  });
  await connection.sendRequest('initialize', {
    processId: process.pid,
    capabilities: { workspace: { configuration: true } },
    workspaceFolders: [{ uri: uri(''), name: 'w' }],
    initializationOptions: { trusted },
  });
  await connection.sendNotification('initialized', {});
  return {
    connection,
    uri,
    open: (name, text) =>
      connection.sendNotification('textDocument/didOpen', {
        textDocument: { uri: uri(name), languageId: 'openssl-conf', version: 1, text },
      }),
    diagnostics: name => expect.poll(() => published.get(uri(name))),
  };
}

test('completes over the protocol, counting in UTF-16', async () => {
  const { connection, open, uri } = await connect(new Folder());
  await open('a.cnf', '[v3]\r\nsubjectAltName = DNS:😀, UR');
  const position = { line: 1, character: 27 };
  const items = await connection.sendRequest('textDocument/completion', {
    textDocument: { uri: uri('a.cnf') },
    position,
  });
  expect(items.find(({ label }) => label === 'URI:').textEdit).toEqual({
    newText: 'URI:',
    range: { start: { line: 1, character: 25 }, end: position },
  });
});

test('a fault in an included file shows on the .include line, until an unsaved edit mends it', async () => {
  const { open, diagnostics, uri } = await connect(new Folder({ 'etc/part.cnf': '\noops\n' }));
  await open('etc/a.cnf', '\n\n.include etc/part.cnf\n');
  await diagnostics('etc/a.cnf').toMatchObject([
    {
      code: 'missing-equals',
      range: { start: { line: 2 } },
      relatedInformation: [{ location: { uri: uri('etc/part.cnf'), range: { start: { line: 1 } } } }],
    },
  ]);
  await open('etc/part.cnf', 'oops = 1\n');
  await diagnostics('etc/a.cnf').toEqual([]);
});

test('settings give the working directory and the environment', async () => {
  const { open, diagnostics } = await connect(new Folder({ 'run/part.cnf': '' }), {
    settings: { workingDirectory: 'run', environment: { GIVEN: 'x' } },
  });
  await open('a.cnf', '.include part.cnf\na = $ENV::GIVEN\nb = $ENV::NOT_GIVEN\n');
  await diagnostics('a.cnf').toMatchObject([{ message: expect.stringContaining('NOT_GIVEN') }]);
});

test('in an untrusted workspace nothing outside it is read, even through a link', async () => {
  const [folder, outside] = [new Folder({ 'own.cnf': '' }), new Folder({ 'secret.cnf': 'hunter2\n' })];
  symlinkSync(outside.at('secret.cnf'), folder.at('link.cnf'));
  const { open, diagnostics } = await connect(folder, { trusted: false });
  await open('a.cnf', `.include own.cnf\n.include ${outside.at('secret.cnf')}\n.include link.cnf\n`);
  const unread = { code: 'include-not-read', message: expect.stringContaining('Restricted Mode') };
  await diagnostics('a.cnf').toMatchObject([unread, unread]);
});

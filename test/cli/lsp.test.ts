import { spawn } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { CLI, Folder } from '../support/folder';
import { talkTo } from '../support/language-server';

function connect(folder, options) {
  const server = spawn(process.execPath, [CLI, 'lsp', '--stdio']);
  onTestFinished(() => server.kill());
  return talkTo(server.stdout, server.stdin, name => pathToFileURL(folder.at(name)).href, options);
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

test('an unsaved edit counts for a file that is included through a link', async () => {
  const folder = new Folder({ 'real/part.cnf': 'oops\n' });
  symlinkSync('real', folder.at('current'));
  const { open, diagnostics } = await connect(folder);
  await open('a.cnf', '.include current/part.cnf\n');
  await diagnostics('a.cnf').toMatchObject([{ code: 'missing-equals' }]);
  await open('real/part.cnf', 'oops = 1\n');
  await diagnostics('a.cnf').toEqual([]);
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

test.each([
  [true, 'missing-equals'],
  [false, 'include-not-read'],
])('in a window with no folder, where trust is %s, an include gives %s', async (trusted, code) => {
  const folder = new Folder({ 'part.cnf': 'oops\n' });
  const { open, diagnostics } = await connect(folder, { trusted, hasFolder: false, unsaved: {} });
  await open('a.cnf', '.include part.cnf\n');
  const cause = trusted ? 'part.cnf' : 'Restricted Mode';
  await diagnostics('a.cnf').toMatchObject([{ code, message: expect.stringContaining(cause) }]);
});

test('a part of a config is read within the whole, and a name is followed and renamed across the two', async () => {
  const part = '[web]\nsubjectAltName = DNS:$host\nkeyUsage = none\n';
  const folder = new Folder({
    'main.cnf': 'host = a\n.include parts/web.cnf\n[req]\nx509_extensions = web\n',
    'parts/web.cnf': part,
  });
  const { open, diagnostics, ask, uri } = await connect(folder);
  await open('parts/web.cnf', part);
  await diagnostics('parts/web.cnf').toMatchObject([
    { code: 'invalid-value', range: { start: { line: 2 } } },
  ]);
  expect(await ask('definition', 'parts/web.cnf', { position: { line: 1, character: 23 } })).toMatchObject([
    { uri: uri('main.cnf'), range: { start: { line: 0 } } },
  ]);
  const position = { line: 0, character: 2 };
  expect(
    await ask('references', 'parts/web.cnf', { position, context: { includeDeclaration: false } }),
  ).toMatchObject([{ uri: uri('main.cnf'), range: { start: { line: 3 } } }]);
  expect(await ask('documentHighlight', 'parts/web.cnf', { position })).toHaveLength(1);
  const { changes } = await ask('rename', 'parts/web.cnf', { position, newName: 'site' });
  expect(Object.keys(changes).sort()).toEqual([uri('main.cnf'), uri('parts/web.cnf')]);
  await expect(ask('rename', 'parts/web.cnf', { position, newName: 'a b' })).rejects.toThrow(
    'letters, digits',
  );
});

test('a rename follows every includer, and starts from unsaved text in any language', async () => {
  const files = {
    'common/vars.inc': 'domain = a\n',
    'one/a.cnf': '.include ../common/vars.inc\n[req]\nx = $domain\n',
    'two/b.cnf': '.include ../common/vars.inc\ny = $ENV::UNSET.$domain\ny = ${domain}\n',
    'two/apart.cnf': 'domain = b\nz = $domain\n',
    'rspamd.conf': '.include "local.inc"\n',
    'local.inc': 'a = 1\n',
  };
  const unsaved = { 'common/vars.inc': 'org=Example\ndomain = a\n' };
  const { connection, open, ask, uri } = await connect(new Folder(files), {
    unsaved,
    capabilities: { workspace: { workspaceEdit: { documentChanges: true } } },
  });
  await open('one/a.cnf', files['one/a.cnf']);
  const { documentChanges } = await ask('rename', 'one/a.cnf', {
    position: { line: 2, character: 6 },
    newName: 'zone',
  });
  const results = Object.entries({ ...files, ...unsaved }).flatMap(([name, text]) =>
    documentChanges
      .filter(({ textDocument }) => textDocument.uri === uri(name))
      .map(({ textDocument, edits }) => [
        textDocument.version,
        TextDocument.applyEdits(TextDocument.create('', '', 0, text), edits),
      ]),
  );
  expect(results).toEqual([
    [null, 'org=Example\nzone = a\n'],
    [1, '.include ../common/vars.inc\n[req]\nx = $zone\n'],
    [null, '.include ../common/vars.inc\ny = $ENV::UNSET.$zone\ny = ${zone}\n'],
  ]);
  const isIncluded = name => connection.sendRequest('pki/isIncluded', { uri: uri(name) });
  expect(await Promise.all(['common/vars.inc', 'local.inc', 'two/apart.cnf'].map(isIncluded))).toEqual([
    true,
    false,
    false,
  ]);
});

test('included files are watched, and the preview follows them though no file is open', async () => {
  const folder = new Folder({
    'a/key.asn1': 'asn1 = SEQUENCE:s\n[s]\n.include more.inc\n',
    'a/more.inc': 'a = NULL\n',
  });
  const { connection, asked, uri } = await connect(folder, {
    capabilities: { workspace: { didChangeWatchedFiles: { dynamicRegistration: true } } },
  });
  const preview = () =>
    connection.sendRequest('pki/derPreview', { textDocument: { uri: uri('a/key.asn1') } });
  expect(await preview()).toMatch(/^4 bytes/);
  folder.write({ 'a/more.inc': 'a = INTEGER:1\n' });
  expect(await preview()).toMatch(/^5 bytes/);
  expect(
    asked.flatMap(({ registrations }) =>
      registrations[0].registerOptions.watchers.map(({ globPattern }) => globPattern),
    ),
  ).toEqual(
    expect.arrayContaining(['**/*.{cnf,conf,cfg,ext}', folder.at('a/key.asn1'), folder.at('a/more.inc')]),
  );
});

test('a client gets only what it can take', async () => {
  const { connection, open, ask, asked, uri } = await connect(new Folder(), {
    capabilities: { textDocument: { hover: { contentFormat: ['plaintext'] } } },
  });
  await open('a.cnf', '[req]\ndefault_md = sha2\n');
  const position = { line: 1, character: 2 };
  expect((await ask('hover', 'a.cnf', { position })).contents.kind).toBe('plaintext');
  expect(await ask('documentSymbol', 'a.cnf')).toMatchObject([
    { location: { uri: uri('a.cnf') } },
    { name: 'default_md' },
  ]);
  const [command] = await ask('codeAction', 'a.cnf', {
    range: { start: position, end: position },
    context: { diagnostics: [] },
  });
  await connection.sendRequest('workspace/executeCommand', command);
  expect(asked).toMatchObject([{ edit: { changes: { [uri('a.cnf')]: [{ newText: 'sha256' }] } } }]);
});

test('a request that is cancelled is not worked out', async () => {
  const server = spawn(process.execPath, [CLI, 'lsp', '--stdio']);
  onTestFinished(() => server.kill());
  const textDocument = { uri: 'untitled:a', languageId: 'openssl-conf', version: 1, text: '[req]\n' };
  const params = { textDocument, position: { line: 1, character: 0 } };
  const messages = [
    { id: 1, method: 'initialize', params: { processId: null, capabilities: {} } },
    { method: 'textDocument/didOpen', params },
    { id: 2, method: 'textDocument/completion', params },
    { method: '$/cancelRequest', params: { id: 2 } },
  ].map(message => JSON.stringify({ jsonrpc: '2.0', ...message }));
  let output = '';
  server.stdout.on('data', data => (output += data));
  // In one write, so that the cancellation is there whenever the request is.
  server.stdin.write(messages.map(json => `Content-Length: ${json.length}\r\n\r\n${json}`).join(''));
  await expect.poll(() => output).toContain('"id":2,"error":{"code":-32800');
});

test('a value cannot break out of its hover', async () => {
  const { open, ask } = await connect(new Folder());
  await open('a.cnf', 'a = "```\\n![x](https://example.com/x)"\nb = $a\n');
  const { contents } = await ask('hover', 'a.cnf', { position: { line: 1, character: 5 } });
  expect(contents.value).toMatch(/^````text\na = ```[^\n]*\n````$/);
});

test('a file that is saved as UTF-16 is reported, though the editor sends plain text', async () => {
  const { open, diagnostics } = await connect(
    new Folder({ 'a.cnf': Buffer.from('\ufeff[req]\n', 'utf16le') }),
  );
  await open('a.cnf', '[req]\n');
  await diagnostics('a.cnf').toMatchObject([{ code: 'file-encoding', severity: 1 }]);
});

test('the set-up in the docs works in Neovim', () => {
  const [, setUp] = /```lua\n(.*?)```/s.exec(readFileSync('docs/cli.md', 'utf8'));
  const folder = new Folder({
    'init.lua': setUp,
    'bin/': '',
    'openssl.cnf': '[req]\nx509_extensions=v3\n[v3]\nkeyUsage = digitalSignatur\n',
  });
  symlinkSync(CLI, folder.at('bin/pkiw'));
  const env = { PATH: `${folder.at('bin')}:${process.env.PATH}`, HOME: folder.path };
  const script = resolve('test/support/neovim.lua');
  const { stdout, stderr } = folder.run(
    'nvim',
    ['--headless', '-n', '-u', 'init.lua', 'openssl.cnf', '-c', `luafile ${script}`, '-c', 'cquit'],
    { env },
  );
  expect(stdout, stderr).toBe('invalid-value\nChange to digitalSignature\nkeyEncipherment\n');
  expect(folder.text('openssl.cnf')).toBe('[req]\nx509_extensions = v3\n[v3]\nkeyUsage = digitalSignature\n');
});

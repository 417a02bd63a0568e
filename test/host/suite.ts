// Runs inside VS Code's extension host, on the demo workspace: under @vscode/test-electron, and in `npm test`.
import assert from 'node:assert/strict';
import { X509Certificate } from 'node:crypto';
import * as vscode from 'vscode';
import { machine } from '../../core/node/machine';
import { ca } from '../../core/operations/ca';
import { Options } from '../../core/operations/options';
import { NOBODY } from '../../core/operations/unattended';
import { name, publisher } from '../../package.json';
import { eventually } from './eventually';

const root = () => vscode.workspace.workspaceFolders[0].uri;
const file = name => vscode.Uri.joinPath(root(), name);
const activeInput = () => vscode.window.tabGroups.activeTabGroup.activeTab?.input;
const chunkAt = path => /dist[/\\](?:lib-([\w-]+)-[\w-]{8}|([\w-]+))\.js$/.exec(path)?.findLast(Boolean);
const isLoaded = name => Object.keys(require.cache).some(path => chunkAt(path) === name);

const TESTS = {
  async 'activation loads neither the language client nor the engine'() {
    await vscode.extensions.getExtension(`${publisher}.${name}`).activate();
    assert.deepEqual(['extension', 'language-client', 'viewing', 'engine', 'workspace-index'].map(isLoaded), [
      true,
      false,
      false,
      false,
      false,
    ]);
  },

  async 'a certificate opens in the viewer, which starts no language server, and as text'() {
    await vscode.commands.executeCommand('vscode.open', file('ca/ca.crt'));
    await eventually(() => assert.equal(activeInput()?.viewType, 'pki.viewer'));
    await eventually(() =>
      assert.deepEqual(['language-client', 'viewing', 'engine'].map(isLoaded), [false, true, false]),
    );
    await vscode.commands.executeCommand('pki.openAsText', file('ca/ca.crt'));
    await eventually(() => assert.equal(vscode.window.activeTextEditor?.document.languageId, 'pem'));
  },

  async 'a config gets completions and diagnostics'() {
    const { uri } = await vscode.workspace.openTextDocument({
      language: 'openssl-conf',
      content: '[v3]\nkeyUsage = keyEnc',
    });
    await eventually(async () => {
      const { items } = await vscode.commands.executeCommand(
        'vscode.executeCompletionItemProvider',
        uri,
        new vscode.Position(1, 17),
      );
      assert.ok(items.some(({ label }) => label === 'keyEncipherment'));
    });
    await eventually(() =>
      assert.deepEqual(
        vscode.languages.getDiagnostics(uri).map(({ code }) => code),
        ['invalid-value'],
      ),
    );
  },

  async "the engine signs with this host's crypto"() {
    const options = new Options([['config', 'openssl.cnf'], ['in', 'www.example.com.csr'], ['batch']]);
    const plan = await ca.plan(options, {
      ...machine(),
      ...NOBODY,
      directory: root().fsPath,
      passphrase: async () => 'demo',
    });
    const authority = new X509Certificate(await vscode.workspace.fs.readFile(file('ca/ca.crt')));
    assert.ok(new X509Certificate((await plan.commit()).output).verify(authority.publicKey));
  },
};

export async function run() {
  const failures = [];
  for (const [name, test] of Object.entries(TESTS)) {
    await test().catch(error => failures.push(`${name}: ${error.message}`));
  }
  const report = { vscode: vscode.version, node: process.version, ran: Object.keys(TESTS).length, failures };
  console.log(`In-host suite: ${JSON.stringify(report)}`);
  assert.deepEqual(failures, []);
}

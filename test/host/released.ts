// Runs inside VS Code's extension host, and calls commands with the arguments that the last release took.
import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { eventually } from './eventually';

const file = name => vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, name);
const tabs = () => vscode.window.tabGroups.all.flatMap(group => group.tabs);
const hasTab = label => () =>
  assert.match(
    tabs()
      .map(tab => tab.label)
      .join('\n'),
    label,
  );
const hasText = text => () =>
  assert.match(vscode.workspace.textDocuments.map(document => document.getText()).join('\n'), text);

const CHAIN = 'www.example.com-chain.pem';

/** A number after the file is an object's place in it, or for a text an offset. */
const calls = () => [
  [
    'pki.openInViewer',
    [file(CHAIN)],
    () => assert.ok(tabs().some(({ input }) => input?.viewType === 'pki.viewer')),
  ],
  ['pki.openAsText', [file('www.example.com.csr')], hasText(/BEGIN CERTIFICATE REQUEST/)],
  ['pki.openAsGenconf', [file(CHAIN), 1], hasText(/asn1 *=[^]*Root CA/)],
  ['pki.reissue', [file('reissue.cnf')], hasTab(/^Reissue/m)],
  ['pki.editAndReissue', [file(CHAIN), 1], hasText(/commonName *= Issuing CA/)],
  ['pki.compare', [file(CHAIN), [file('root-ca/ca.crt'), file(CHAIN)]], hasTab(/ca\.crt ↔ www/)],
  ['pki.decodeSelection', [file(CHAIN), 1000], hasTab(/Decoded selection/)],
  ['pki.changePassphrase', [file('www.example.com.key')], hasTab(/^Change Passphrase/m)],
];

export async function run() {
  const failures = [];
  for (const [id, values, check] of calls()) {
    try {
      assert.throws(check, assert.AssertionError, 'It holds before the command has run.');
      await vscode.commands.executeCommand(id, ...values);
      await eventually(check);
    } catch (error) {
      failures.push(`${id}: ${error.message}`);
    }
  }
  const commands = (await vscode.commands.getCommands()).filter(id => id.startsWith('pki.'));
  console.log(`In-host suite: ${JSON.stringify({ commands, failures })}`);
}

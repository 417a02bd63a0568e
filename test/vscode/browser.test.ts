// As on github.dev: the extension is in the web worker host, and the workspace is on no disk.
import { readFileSync, writeFileSync } from 'node:fs';
import { rootCertificates } from 'node:tls';
import { buildSync } from 'esbuild';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { Folder } from '../support/folder';
import { hierarchy } from '../support/hierarchy';
import { openWorkbench } from '../support/workbench';

const folder = hierarchy();
const [www, issuing] = ['www.crt', 'issuing.crt'].map(folder.text);
folder.openssl('pkcs12 -export -in www.crt -inkey www.key -passout pass:secret -out www.p12');
const lost = new Folder();
lost.openssl('req -x509 -newkey ed25519 -noenc -keyout ca.key -subj /CN=Elsewhere -out ca.crt');
folder.write({
  'lost.crt': lost.openssl(
    "req -x509 -key ca.key -subj /CN=lost -CA ca.crt -CAkey ca.key -addext 'authorityInfoAccess=caIssuers;URI:http://ca.invalid/ca.crt'",
  ),
  'pki.code-workspace': JSON.stringify({ folders: [{ uri: 'vscode-vfs://github/team/pki' }] }),
  '.vscode/settings.json': '{ "pki.trustedRoots": ["root.crt"] }',
  '.gitignore': 'root.key\n',
  'serial.crt': www,
  'secret.yaml': `kind: Secret\ndata:\n  tls.crt: ${Buffer.from(www + issuing).toString('base64')}\n`,
  'nginx.conf':
    'server {\n  listen 443 ssl;\n  server_name other.example.com;\n  ssl_certificate www.crt;\n  ssl_certificate_key www.key;\n}\n',
  'openssl.cnf': '.include parts/profiles.inc\n.include /etc/ssl/more.cnf\n[req]\nx509_extensions = web_se',
  'parts/profiles.inc': '[web_server]\nkeyUsage = digitalSignature\n',
  'value.genconf': 'asn1 = SEQUENCE:all\n.include parts/fields.inc\n',
  'parts/fields.inc': '[all]\nname = UTF8:included\n',
});

function repositoryExtension() {
  const manifest = {
    name: 'repository',
    publisher: 'test',
    version: '1.0.0',
    engines: { vscode: '^1.100.0' },
    browser: './main.js',
    activationEvents: ['onFileSystem:vscode-vfs'],
    capabilities: { virtualWorkspaces: true, untrustedWorkspaces: { supported: true } },
    contributes: { commands: [{ command: 'repository.run', title: 'Run in Repository' }] },
  };
  const own = new Folder({ 'extension/package.json': JSON.stringify(manifest) });
  const output = { outfile: own.at('extension/main.js'), format: 'cjs', external: ['vscode'] };
  buildSync({ entryPoints: ['test/browser/repository.ts'], bundle: true, ...output });
  own.run('python3', '-m zipfile -c repository.vsix extension');
  return own.at('repository.vsix');
}

let code;
let page;

beforeAll(async () => {
  code = await openWorkbench(folder, {
    workspace: 'pki.code-workspace',
    others: [repositoryExtension()],
    settings: {
      'remote.extensionKind': { 'pki-workbench.pki-workbench': ['web'] },
      'pki.trustSystemRoots': true,
    },
  });
  ({ page } = code);
});
afterEach(() => code.closeEditors());
afterAll(() => code?.close());

async function run(line) {
  await code.runCommand('Run in Repository');
  await code.answer('File or command', line);
}

async function open(name) {
  await run(name);
  await code.activeTab.filter({ hasText: name.split('/').pop() }).waitFor();
}

const line = text => page.locator('.view-line', { hasText: text }).first();
const lens = text => page.locator('.codelens-decoration a', { hasText: text }).first();
const problems = () => page.locator('.markers-panel').innerText();

test('in the web worker host, a certificate opens with its chain, and the system’s roots are said to be unread', async () => {
  await page.getByText('DedicatedWorkerGlobalScope runs PKI Workbench').waitFor();
  await open('www.crt');
  await expect.poll(code.shown).toMatch(/issuing.crt[^]*in pki.trustedRoots[^]*www.key/);
  const shown = await code.shown();
  expect(shown).toContain(
    folder.openssl('x509 -in www.crt -noout -fingerprint -sha256').trim().split('=')[1],
  );
  expect(shown).toContain("a browser cannot read the system's roots");
  await code.screenshot('browser-certificate');
  await open('old.crt');
  await expect.poll(code.shown).toMatch(/Revoked[^]*revoked in issuing.crl/);
});

test('a PKCS#12 file opens with its passphrase, and a public root from the clipboard is known', async () => {
  await open('www.p12');
  await code.answer('kept in memory', 'wrong');
  await code.answer('is wrong', 'secret');
  await expect.poll(code.shown).toMatch(/www.example.com[^]*EC P-256/);
  await code.closeEditors();
  const root = rootCertificates.find(pem => Buffer.from(pem.slice(28), 'base64').includes('ISRG Root X1'));
  await page.locator('.editor-group-container').click();
  await page.evaluate(text => navigator.clipboard.writeText(text), root);
  await code.runCommand('PKI: Decode Clipboard');
  await expect.poll(code.shown).toMatch(/ISRG Root X1[^]*public root/);
});

test('an edit is signed anew and saved', async () => {
  await open('serial.crt');
  await code.webview.getByRole('tab', { name: 'ASN.1' }).click();
  await code.webview.getByRole('treeitem').filter({ hasText: 'serialNumber' }).click();
  await page.keyboard.press('F2');
  await code.webview.getByLabel('Value', { exact: true }).fill('4660');
  await page.keyboard.press('Enter');
  await page.locator('.tab.dirty').waitFor();
  await code.button('Re-sign with a Key…').click();
  await code.row('issuing.key').click();
  await expect.poll(code.shown).not.toContain('breaks');
  await code.runCommand('File: Save');
  await expect
    .poll(() => folder.tryOpenssl('x509 -in serial.crt -noout -serial').stdout)
    .toBe('serial=1234\n');
  expect(folder.openssl('verify -CAfile root.crt -untrusted issuing.crt serial.crt')).toContain('OK');
  await page.locator('.tab.dirty').waitFor({ state: 'detached' });
});

test('a config completes from an include, renames across it, and follows its changes', async () => {
  await open('openssl.cnf');
  await code.goTo(4, 25);
  await code.summon('Trigger Suggest', page.locator('.suggest-widget .focused', { hasText: 'web_server' }));
  await code.screenshot('browser-config');
  await page.keyboard.press('Tab');
  await code.summon('Rename Symbol', page.locator('.rename-box input'));
  await page.locator('.rename-box input').fill('site');
  await page.keyboard.press('Enter');
  await line('= site').waitFor();
  await code.runCommand('File: Save All');
  await expect.poll(() => folder.text('parts/profiles.inc')).toMatch(/^\[site\]/);
  await code.runCommand('View: Focus Problems');
  await code.page
    .locator('.markers-panel-action-filter input, .viewpane-filter input')
    .first()
    .fill('openssl.cnf');
  folder.write({ 'parts/profiles.inc': '[site]\nkeyUsage = signAnything\n' });
  await expect.poll(problems).toMatch(/In profiles.inc[^]*signAnything/);
  expect(await problems()).toMatch(
    /"\/etc\/ssl\/more.cnf" is outside the workspace, so a browser cannot read it/,
  );
  await code.screenshot('browser-problems');
  await code.page.locator('.viewpane-filter input').first().fill('.key');
  await expect.poll(problems).toContain('issuing.key');
  expect(await problems()).not.toContain('root.key');
  await code.runCommand('View: Toggle Panel Visibility');
});

test('a genconf file with an include is previewed', async () => {
  await open('value.genconf');
  await code.runCommand('PKI: Preview');
  await expect.poll(() => line('included').count()).toBe(1);
});

test('lenses show in YAML and in a server’s config', async () => {
  await open('secret.yaml');
  await lens(/www.example.com · Trusted/).click();
  await expect.poll(code.shown).toContain('www.example.com');
  await code.closeEditors();
  await open('nginx.conf');
  await lens('www.example.com').waitFor();
  await code.screenshot('browser-lens');
});

test('two certificates are compared', async () => {
  await open('www.crt');
  await code.button('More').click();
  await code.row('Compare with…').waitFor();
  expect(await page.locator('.quick-input-list').innerText()).not.toMatch(/Renew|Convert/);
  await code.row('Compare with…').click();
  await code.row('old.crt').click();
  await page.locator('.editor.modified .view-line', { hasText: 'CN=old.example.com' }).first().waitFor();
});

test('the overview and the side bar list the workspace', async () => {
  await run('pki.sideBar.focus');
  await page.locator('.sidebar .monaco-list-row', { hasText: 'Issuing CA' }).first().waitFor();
  await code.runCommand('PKI: Show Certificate Overview');
  await expect.poll(code.shown).toMatch(/old.example.com[^]*www.example.com/);
  await code.screenshot('browser-overview');
  await page.locator('.sidebar .monaco-list-row', { hasText: 'Database' }).first().click();
  await expect.poll(code.shown).toMatch(/index.txt[^]*old.example.com/);
  expect(await code.shown()).not.toMatch(/Renew…|Revoke…/);
  await code.screenshot('browser-database');
});

test('a command that needs a disk is hidden, and says why if it is run all the same', async () => {
  await page.locator('.command-center-center').click();
  await code.input.fill('>PKI: ');
  await code.row('Decode Clipboard').waitFor();
  expect(await page.locator('.quick-input-list').innerText()).not.toMatch(/New CA|Issue|Sign|Fetch/);
  await code.screenshot('browser-palette');
  await page.keyboard.press('Escape');
  await open('www.csr');
  await expect.poll(code.shown).toContain('Copy PEM');
  expect(await code.shown()).not.toContain('Sign Request');
  await open('lost.crt');
  await expect.poll(code.shown).toContain('A browser does not let an extension fetch these');
  await code.screenshot('browser-look-ups');
  await run('pki.newCa');
  await page.locator('.notification-toast', { hasText: /New CA.* needs a disk/ }).waitFor();
});

test('on Node too, a workspace that is on no disk has its includes and its index', async () => {
  for (const scope of ['User', 'Machine']) {
    const path = code.home.at(`data/${scope}/settings.json`);
    writeFileSync(path, readFileSync(path, 'utf8').replace('["web"]', '["workspace"]'));
  }
  await code.reload();
  await page.getByText('DedicatedWorkerGlobalScope lacks PKI Workbench').waitFor();
  await code.waitForExtension();
  await open('value.genconf');
  await code.runCommand('PKI: Preview');
  await line('included').waitFor();
  await code.closeEditors();
  await open('www.crt');
  await expect.poll(code.shown).toMatch(/issuing.crt[^]*in pki.trustedRoots[^]*www.key/);
});

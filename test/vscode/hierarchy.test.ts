import { execFile } from 'node:child_process';
import { createServer } from 'node:https';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { Folder } from '../support/folder';
import { carryOut } from '../support/tasks';
import { openWorkbench } from '../support/workbench';

// One story in two folders, of which VS Code has only one open at a time.

const [online, offline] = [new Folder(), new Folder()];
const PLAIN = { 'Encrypt the key with a passphrase': false };
let code;

beforeAll(async () => {
  await carryOut(offline, 'newCa', { encrypt: '', url: 'http://pki.example.com' });
  code = await openWorkbench(online);
});
afterAll(() => code?.close());

const treeRow = text => code.page.locator('.pane-body .monaco-list-row', { hasText: text }).first();
const showSideBar = () => code.page.locator('.activitybar').getByRole('tab', { name: 'PKI' }).click();

/** VS Code loses a click on a row that is being replaced. We then click again, as a person would. */
function openForm(row, title) {
  const click = async () => {
    await treeRow(row).click();
    await code.activeTab.filter({ hasText: title }).waitFor({ timeout: 15_000 });
  };
  return vi.waitFor(click, { timeout: 90_000 });
}

async function moveTo(folder) {
  const address = new URL(code.page.url());
  address.searchParams.set('folder', folder.path);
  await code.page.goto(address.href);
  await code.page.locator('.statusbar').waitFor();
  await code.waitForExtension();
}

async function fill(values) {
  for (const [label, value] of Object.entries(values)) {
    const field = code.webview.getByLabel(label, { exact: true });
    if (typeof value === 'boolean') await field.setChecked(value);
    else await (value.choice ? field.selectOption(value.choice) : field.fill(value));
  }
}

/** Waits for the plan, ticks what it asks, and presses the button. */
async function submit(verb, expected) {
  await code.webview.locator('.outcome[aria-busy=false]', { hasText: expected }).waitFor();
  for (const box of await code.webview.locator('.confirmations input').all()) await box.check();
  await code.screenshot(`hierarchy-${verb.replace(' ', '-')}`);
  const form = await code.activeTab.getAttribute('aria-label');
  await code.button(verb).click();
  await code.page.getByRole('tab', { name: form, exact: true }).waitFor({ state: 'detached' });
  await code.closeEditors();
}

/** What curl gets from a server with these files, when it trusts only `root`. */
async function fetched(folder, stem, root) {
  const files = { key: folder.text(`${stem}.key`), cert: folder.text(`${stem}-chain.pem`) };
  const server = createServer(files, (_, response) => response.end('hello'));
  await new Promise(resolve => server.listen(0, '127.0.0.1', resolve));
  const words = ['-sS', '--noproxy', '*', '--cacert', offline.at(`root-ca/${root}`)];
  return promisify(execFile)('curl', [...words, `https://127.0.0.1:${server.address().port}/`])
    .then(({ stdout }) => stdout)
    .finally(() => server.close());
}

test("an offline root signs an intermediate's request, and curl accepts a server under it", async () => {
  await code.runCommand('PKI: New CA');
  await fill({ Kind: { choice: 'request' }, ...PLAIN });
  expect(await code.webview.getByLabel('Permitted names').isVisible()).toBe(false);
  await code.webview.getByText('Advanced', { exact: true }).click();
  await fill({ 'Permitted names': 'localhost\n127.0.0.0/8' });
  await submit('Create Request', /permitted;DNS:localhost/);

  offline.write({ 'sub.csr': online.bytes('issuing-ca/ca.csr') });
  await moveTo(offline);
  await code.openFile('sub.csr');
  await code.runCommand('PKI: Sign Certificate Request');
  await submit('Sign', /Intermediate CA certificate/);

  offline.openssl([
    'crl2pkcs7',
    '-nocrl',
    '-certfile',
    'root-ca/ca.crt',
    '-certfile',
    'sub.crt',
    '-out',
    online.at('reply.p7b'),
  ]);
  await moveTo(online);
  await showSideBar();
  await treeRow('Waiting for its certificate').waitFor();
  await treeRow('reply.p7b').waitFor();
  await openForm('Import the reply', "Import CA's Certificate");
  await fill({ Reply: { choice: online.at('reply.p7b') } });
  await submit('Import', /ca-issuers.pem/);
  await treeRow('Database').waitFor();
  await code.runCommand('PKI: Issue Certificate');
  await fill({ Names: 'localhost, 127.0.0.1' });
  await submit('Issue', /CN=Issuing CA/);
  expect(await fetched(online, 'localhost', 'ca.crt')).toBe('hello');
});

test('after a rollover, curl accepts old and new certificates with either root', async () => {
  await carryOut(offline, 'issueCertificate', { names: '127.0.0.1', stem: 'old' });
  await moveTo(offline);
  await showSideBar();
  await code.runCommand('PKI: Roll CA Over');
  await fill({ ...PLAIN, 'Days of validity': '400' });
  await submit('Roll Over', /ca-key1-by-key2.crt/);
  await treeRow('CRL of an earlier key').waitFor();
  await code.runCommand('PKI: Issue Certificate');
  await fill({ Names: '127.0.0.1', 'Save as': 'new' });
  await submit('Issue', /new-chain.pem/);
  for (const root of ['ca.crt', 'ca-key1.crt'])
    for (const stem of ['old', 'new']) expect(await fetched(offline, stem, root)).toBe('hello');

  await openForm(/Renew (by|this)/, 'Renew CA');
  await fill({ 'Days of validity': '3650' });
  await submit('Renew CA', /-days 3650/);
  await treeRow(/Renew (by|this)/).waitFor({ state: 'detached' });
  expect(await fetched(offline, 'old', 'ca.crt')).toBe('hello');
});

test('a stranger is adopted and cross-signed, and the root is published', async () => {
  offline.openssl(
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 900 -subj /CN=Far -addext basicConstraints=critical,CA:TRUE -keyout far.key -out far.crt',
  );
  await treeRow('far.crt').waitFor();
  await code.openFile('far.crt');
  await code.runCommand('PKI: Cross-Sign');
  await submit('Cross-Sign', /far-by-root-ca.crt/);
  await code.runCommand('PKI: Publish CA');
  await submit('Publish', /root-ca-key2.crl/);
  await code.openFile('far.crt');
  await code.runCommand('PKI: Adopt CA');
  await fill(PLAIN);
  await submit('Adopt', /The key matches/);
  expect(offline.openssl('verify -CAfile root-ca/ca.crt far-by-root-ca.crt')).toContain('OK');
  expect(
    offline.tryOpenssl('crl -noout -inform DER -in public/root-ca.crl -CAfile root-ca/ca-key1.crt').stderr,
  ).toContain('verify OK');
  expect(offline.text('far/ca.crt')).toBe(offline.text('far.crt'));
});

import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { hierarchy } from '../support/hierarchy';
import { openWorkbench } from '../support/workbench';

const folder = hierarchy();
const [www, issuing, root] = ['www.crt', 'issuing.crt', 'root.crt'].map(folder.text);
folder.write({
  'chain.pem': www + issuing + root,
  'glued.pem': www.trimEnd() + issuing,
  'secret.yaml': `data:\n  ca.crt: ${btoa(root)}\n  tls.crt: ${btoa(www)}\n`,
});
let code;

beforeAll(async () => {
  code = await openWorkbench(folder);
});
afterEach(() => code.closeEditors());
afterAll(() => code?.close());

const chosen = label => code.webview.getByLabel(label, { exact: true }).locator('option:checked').innerText();
const subjectOf = name => folder.openssl(`x509 -inform DER -in ${name} -noout -subject`);
const ownSubject = name => folder.openssl(`x509 -in ${name} -noout -subject`);

async function convert(output) {
  await code.webview.getByLabel('Save as').fill(output);
  await code.webview.locator('.outcome[aria-busy=false]', { hasText: output }).waitFor();
  await code.screenshot(`object-${output}`);
  await code.button('Convert').click();
  await code.page.getByRole('tab', { name: output }).waitFor();
}

async function select(title) {
  await code.openFile('chain.pem');
  await code.webview.locator('nav').getByText(title, { exact: true }).click();
  await code.webview.getByRole('heading', { name: title }).waitFor();
}

test("More and the palette take the object that is selected in a file's tab", async () => {
  await select('Issuing CA');
  await code.button('More').click();
  await code.row('Convert').click();
  await code.page.getByRole('tab', { name: 'Convert' }).waitFor();
  await convert('second.der');
  expect(subjectOf('second.der')).toBe(ownSubject('issuing.crt'));
  await code.closeEditors();
  await select('Root CA');
  await code.runCommand('PKI: Verify');
  await expect.poll(() => chosen('Certificate')).toBe('Root CA · chain.pem');
});

test("Convert starts from a program, and waits for the user's word on a key with no passphrase", async () => {
  await code.openFile('www.crt');
  await code.runCommand('PKI: Convert');
  await code.webview.getByLabel('For', { exact: true }).selectOption('nginx');
  await code.webview
    .locator('.outcome[aria-busy=false]', { hasText: 'ssl_certificate_key www-key.pem' })
    .waitFor();
  await code.screenshot('convert-nginx');
  expect(await code.button('Convert').isDisabled()).toBe(true);
  await code.webview.getByLabel('Write the private key unencrypted').check();
  await code.button('Convert').click();
  await code.page.getByRole('tab', { name: 'www-fullchain.pem' }).waitFor();
  expect(['www-fullchain.pem', 'www-key.pem'].map(folder.text)).toEqual([
    www + issuing,
    folder.text('www.key'),
  ]);
});

test('the palette takes the certificate at the cursor in YAML', async () => {
  await code.openFile('secret.yaml');
  await code.goTo(3, 30);
  await code.runCommand('PKI: Convert');
  await convert('embedded.der');
  expect(subjectOf('embedded.der')).toBe(ownSubject('www.crt'));
});

test('a certificate in a tab that has no file is reissued', async () => {
  await code.openFile('secret.yaml');
  await code.goTo(3, 30);
  await code.runCommand('PKI: Decode Selection');
  await code.button('More').click();
  await code.row('Edit and Reissue').click();
  await code.page.getByRole('tab', { name: 'Reissue from This Config' }).click();
  await code.runCommand('Notifications: Clear All Notifications');
  await expect.poll(code.shown).toMatch(/The config is as the original[^]*Certificate to be written/);
  await code.screenshot('object-reissue');
  await code.runCommand('View: Close All Editors');
  await code.page.getByRole('button', { name: "Don't Save" }).click();
});

test('the viewer and Problems each save a clean copy of a file that others refuse', async () => {
  await code.openFile('glued.pem');
  await code.webview.getByText('END and the next BEGIN are on one line').waitFor();
  await code.screenshot('object-glued');
  await code.button('Save a Clean Copy').click();
  await code.page.getByRole('tab', { name: 'glued-clean.pem' }).waitFor();
  await code.runCommand('View: Focus Problems');
  const problem = code.page.locator('.markers-panel .monaco-list-row', { hasText: 'on one line' });
  await problem.click();
  await problem.hover();
  await problem.locator('.markers-panel-action-quickfix:not(.disabled)').click();
  await code.page.getByRole('menuitem', { name: 'Save a clean copy' }).hover();
  await code.page.keyboard.press('Enter');
  await code.page.getByRole('tab', { name: 'glued-clean-2.pem' }).waitFor();
  expect(['glued-clean.pem', 'glued-clean-2.pem'].map(folder.text)).toEqual([www + issuing, www + issuing]);
});

import { afterAll, beforeAll, expect, test } from 'vitest';
import { hierarchy } from '../support/hierarchy';
import { openWorkbench } from '../support/workbench';

const folder = hierarchy();
const [www, issuing, root] = ['www.crt', 'issuing.crt', 'root.crt'].map(folder.text);
folder.write({ 'serial.crt': `Ours\n${www}`, 'chain.pem': root + www + issuing });
folder.openssl('pkcs12 -export -in www.crt -inkey www.key -passout pass:old -out www.p12');
folder.write({
  'pair.pem': root + www,
  'secret.yaml': `kind: Secret\ndata:\n  tls.crt: ${Buffer.from(issuing).toString('base64')}\n`,
});
let code;

beforeAll(async () => {
  code = await openWorkbench(folder);
});
afterAll(() => code?.close());

const serialRow = () => code.webview.getByRole('treeitem').filter({ hasText: 'serialNumber' });
const isDirty = async () => (await code.activeTab.getAttribute('class')).includes('dirty');

test('a serial is changed in the tree, undone, redone, kept over a reload, signed anew and saved', async () => {
  await code.openFile('serial.crt');
  await code.webview.getByRole('tab', { name: 'ASN.1' }).click();
  const before = await serialRow().innerText();
  await serialRow().click();
  await code.page.keyboard.press('F2');
  const value = code.webview.getByLabel('Value', { exact: true });
  await value.fill('12x');
  await value.press('Enter');
  await expect.poll(code.shown).toContain('not a whole number');
  await code.screenshot('edit-refused');
  await value.fill('4660');
  await value.press('Enter');
  await expect.poll(code.shown).toMatch(/breaks its signature[^]*4660/);
  await code.screenshot('edit-tree');

  await code.page.keyboard.press('Control+Z');
  await expect.poll(async () => [await serialRow().innerText(), await isDirty()]).toEqual([before, false]);
  await code.page.keyboard.press('Control+Y');
  await expect.poll(isDirty).toBe(true);
  await code.reload();
  await expect.poll(code.shown).toMatch(/breaks its signature[^]*4660/);
  expect(folder.text('serial.crt')).toBe(`Ours\n${www}`);

  await code.button('Re-sign with a Key…').click();
  await code.row('issuing.key').click();
  await expect.poll(code.shown).not.toContain('breaks');
  await code.runCommand('File: Save');
  await expect.poll(isDirty).toBe(false);
  expect(
    folder.openssl('x509 -in serial.crt -noout -serial') +
      folder.openssl('verify -CAfile root.crt -untrusted issuing.crt serial.crt'),
  ).toBe('serial=1234\nserial.crt: OK\n');
  expect(folder.text('serial.crt')).toMatch(/^Ours\n/);
  await code.closeEditors();
});

test("a chain's order is fixed, and a version that appeared on disk meanwhile is kept", async () => {
  await code.openFile('chain.pem');
  await code.button('Sort into Chain Order').click();
  await expect.poll(isDirty).toBe(true);
  await code.screenshot('edit-bundle');
  folder.write({ 'chain.pem': root });
  await code.runCommand('File: Save');
  await code.page.getByRole('button', { name: 'Save and Keep Both' }).click();
  await expect.poll(isDirty).toBe(false);
  expect(['chain.pem', 'chain.theirs-1.pem'].map(folder.text)).toEqual([www + issuing + root, root]);
  expect(folder.openssl('verify -CAfile root.crt -untrusted chain.pem chain.pem')).toContain('OK');

  await code.button('Split into Files').click();
  await expect.poll(() => Object.keys(folder.contents())).toContain('chain-parts/3-Root_CA.pem');
  await code.button('Remove').click();
  await expect.poll(isDirty).toBe(true);
  await code.runCommand('File: Revert File');
  await expect.poll(() => code.webview.locator('nav').innerText()).toContain('3 certificates');
  await code.closeEditors();
});

test('a PKCS#12 file gets a new passphrase, and no backup holds its key', async () => {
  await code.openFile('www.p12');
  await code.answer('kept in memory', 'old');
  await code.button('Change Passphrase…').click();
  await code.answer('new passphrase', 'new');
  await code.answer('Repeat', 'new');
  const backups = () => Object.values(code.home.contents()).filter(text => text.startsWith('{"format":1,'));
  // On a busy machine, backups of the certificates that were edited before may still be there.
  await expect.poll(() => backups().filter(text => !text.includes('BEGIN CERTIFICATE')).length).toBe(1);
  const secret = folder.tryOpenssl('pkey -in www.key -outform DER').bytes.toString('latin1', 7, 39);
  expect(backups().join('')).not.toContain(secret);
  await code.runCommand('File: Save');
  await expect.poll(isDirty).toBe(false);
  expect(folder.openssl('pkcs12 -in www.p12 -passin pass:new -noenc')).toContain(folder.text('www.key'));
  await code.closeEditors();
});

test('the second object of a file stays selected, and is edited, saved, re-signed, compared and removed', async () => {
  const { keyboard } = code.page;
  const options = () => code.webview.getByRole('option').count();
  await code.openFile('pair.pem');
  await code.webview.getByRole('option').nth(1).click();
  await expect.poll(() => code.webview.locator('h1').innerText()).toBe('www.example.com');
  folder.write({ 'pair.pem': folder.text('old.crt') + root + www });
  await code.webview
    .getByRole('option', { selected: true })
    .and(code.webview.locator('#objects-2'))
    .waitFor();

  await code.webview.getByRole('tab', { name: 'ASN.1' }).click();
  await serialRow().dblclick();
  const value = code.webview.getByLabel('Value', { exact: true });
  await value.fill('4660');
  await keyboard.press('Control+S');
  const third = () => folder.text('pair.pem').match(/-----BEGIN[^]*?END.*\n/g)[2];
  await expect.poll(() => folder.openssl('x509 -noout -serial', { input: third() })).toBe('serial=1234\n');
  const find = code.webview.getByLabel('Find', { exact: true });
  await find.pressSequentially('x');
  await keyboard.press('Control+Z');
  await expect.poll(() => find.inputValue()).toBe('');

  await code.button('Re-sign with a Key…').click();
  await expect.poll(() => code.row('.key').innerText()).toMatch(/issuing.key[^]*The issuer's key/);
  expect(await isDirty()).toBe(false);
  await code.screenshot('edit-resign');
  await code.row('root.key').click();
  await code.page.getByRole('button', { name: 'Sign Anyway' }).click();
  await expect.poll(isDirty).toBe(true);
  await code.button('Re-sign with a Key…').click();
  await code.row('issuing.key').click();
  await expect.poll(code.shown).not.toContain('Re-sign');

  await code.button('Remove').dblclick();
  await expect.poll(options).toBe(2);
  await code.runCommand('File: Save');
  await expect.poll(() => folder.text('pair.pem')).toBe(folder.text('old.crt') + root);
  await code.runCommand('PKI: Compare…');
  await code.row('chain.pem').waitFor();
  await code.input.fill('secret.yaml');
  await code.row('secret.yaml').click();
  await code.activeTab.filter({ hasText: 'pair.pem › Root CA ↔ secret.yaml' }).waitFor();
  await code.closeEditors();
});

async function discard() {
  await code.runCommand('View: Close All Editors');
  await code.page.getByRole('button', { name: "Don't Save" }).click();
  await code.page.locator('.tab').first().waitFor({ state: 'detached' });
}

test('a name is added to a certificate, which is then reissued', async () => {
  // A notification would lie over the button of a form that opens beside an editor.
  await code.runCommand('Notifications: Clear All Notifications');
  await code.openFile('www.crt');
  await code.button('More').click();
  await code.row('Edit and Reissue').click();
  await code.page.getByRole('tab', { name: 'Reissue' }).waitFor();
  await expect.poll(code.shown).toContain('The config is as the original');
  await code.page.locator('.editor-instance .view-line').getByText('string_mask').click();
  await code.page.keyboard.press('Control+End');
  await code.page.keyboard.type('DNS.2 = new.example');
  await expect.poll(code.shown).toMatch(/DNS\s+Added\s+new.example[^]*www.example.com, new.example/);
  expect(await code.shown()).not.toContain('copy_extensions');
  await code.screenshot('edit-reissue');
  await code.button('Reissue').click();
  await code.page.getByRole('tab', { name: 'www-new.crt' }).waitFor();
  expect(
    folder.openssl('verify -CAfile root.crt -untrusted issuing.crt -verify_hostname new.example www-new.crt'),
  ).toContain('OK');
  expect(folder.text('www.crt')).toBe(www);
  await discard();
});

test('DER opens as genconf and is generated again, and a key asks first', async () => {
  await code.openFile('www.key');
  await code.runCommand('PKI: Open as ASN.1 Config');
  await code.page.locator('.monaco-dialog-box').getByRole('button', { name: 'Cancel' }).click();
  await code.openFile('root.crt');
  await code.runCommand('PKI: Open as ASN.1 Config');
  await code.activeTab.filter({ hasText: 'Untitled' }).waitFor();
  await code.runCommand('PKI: Preview DER');
  const preview = code.page.locator('.editor-group-container').last();
  await preview.locator('.view-lines', { hasText: /OBJECT\s+commonName/ }).waitFor();
  await code.runCommand('View: Close Editors in Other Groups');
  await code.runCommand('PKI: Generate DER');
  await expect.poll(code.shown).toContain('generated.der');
  await code.screenshot('edit-genconf');
  await code.button('Generate').click();
  await code.page.getByRole('tab', { name: 'generated.der' }).waitFor();
  expect(folder.openssl('x509 -inform DER -in generated.der')).toBe(root);
});

import { afterAll, beforeAll, expect, test } from 'vitest';
import { signedFiles, stampSignature } from '../support/signed-files';
import { carryOut, PASSPHRASE } from '../support/tasks';
import { openWorkbench } from '../support/workbench';

const folder = signedFiles().write({ '.vscode/settings.json': '{ "pki.trustedRoots": ["root.crt"] }' });
let code;

beforeAll(async () => {
  folder.openssl(
    'cms -sign -nocerts -nodetach -in note.txt -signer alice.crt -inkey alice.key -outform DER -out bare.p7m',
  );
  stampSignature(folder, 'bare.p7m', 'stamped.p7m');
  await carryOut(folder, 'newCa', {});
  code = await openWorkbench(folder);
});
afterAll(() => code?.close());
const treeRow = text => code.page.locator('.pane-body .monaco-list-row', { hasText: text }).first();

test("a detached signature's tab gives three facts, and follows its file", async () => {
  await code.openFile('fw.bin.p7s');
  await expect.poll(code.shown).toMatch(/Signed by\s+alice[^]*Intact[^]*Trusted for signing/);
  await code.screenshot('message-tab');
  folder.write({ 'fw.bin': 'other' });
  await expect.poll(code.shown).toMatch(/Signature invalid[^]*Changed/);
});

test("the tab finds a signer's certificate in the workspace, and shows a time stamp", async () => {
  await code.closeEditors();
  await code.openFile('stamped.p7m');
  await expect
    .poll(code.shown)
    .toMatch(/found in "alice.crt"[^]*Intact[^]*Trusted for signing[^]*today's date/);
  await code.screenshot('message-stamped');
});

test('a time stamp that is apart from its file is checked against the one that is chosen', async () => {
  folder.write({ 'apart.tsr': folder.bytes('fw.bin.tsr'), 'stamped.bin': 'firm\0ware\n' });
  await code.closeEditors();
  await code.openFile('apart.tsr');
  await code.button('Check Against a File…').click();
  await expect.poll(() => code.input.inputValue()).toContain(folder.path);
  await code.input.fill(folder.at('stamped.bin'));
  await code.input.press('Enter');
  await expect.poll(code.shown).toMatch(/Intact[^]*stamped.bin/);
  await code.screenshot('message-stamp');
  folder.write({ 'stamped.bin': 'other' });
  await expect.poll(code.shown).toMatch(/Changed/);
});

test('a message is decrypted with the key from the workspace', async () => {
  await code.closeEditors();
  await code.openFile('secret.txt.p7m');
  await code.button('Decrypt…').click();
  await code.activeTab.filter({ hasText: 'Decrypt File' }).waitFor();
  await expect.poll(code.shown).toMatch(/secret.txt/);
  await code.screenshot('message-decrypt');
  await code.button('Decrypt').click();
  await expect.poll(() => folder.contents()['secret.txt']).toBe('one\ntwo\n');
});

test('the forms sign, verify and encrypt', async () => {
  await code.closeEditors();
  const rows = '.explorer-folders-view .monaco-list-row';
  // The Explorer may still move its rows for a file that was just written, and the click then meets another.
  await expect
    .poll(async () => {
      await code.page.keyboard.press('Escape');
      await code.page
        .locator(rows, { hasText: /^note.txt$/ })
        .first()
        .click({ button: 'right' });
      return code.page.locator(`${rows}.focused`).innerText();
    })
    .toMatch(/^note.txt\s*$/);
  await code.chooseInMenu('Sign or Encrypt', 'Sign File');
  await code.activeTab.filter({ hasText: 'Sign File' }).waitFor();
  await code.webview.getByLabel('Sign as', { exact: true }).selectOption(folder.at('alice.crt'));
  await expect.poll(code.shown).toMatch(/note.txt-2.p7s/);
  await code.screenshot('message-sign');
  await code.button('Sign').click();
  await code.activeTab.filter({ hasText: 'p7s' }).waitFor();
  await code.closeEditors();
  await code.openFile('inside.p7m');
  await code.button('Save Content…').click();
  await code.activeTab.filter({ hasText: 'Verify Sig' }).waitFor();
  await expect.poll(code.shown).toMatch(/Valid\s+signed by/);
  await code.screenshot('message-verify');
  await code.closeEditors();
  await code.runCommand('PKI: Encrypt File');
  await code.webview.getByLabel('For', { exact: true }).selectOption(folder.at('bob.crt'));
  await expect.poll(code.shown).toMatch(/And for/);
});

test("a CA's responder starts and stops from the side bar", async () => {
  await code.page.locator('.activitybar').getByRole('tab', { name: 'PKI' }).click();
  await treeRow('Root CA').click({ button: 'right' });
  await code.page.getByRole('menuitem', { name: 'Start OCSP Responder…' }).waitFor();
  await code.page.keyboard.press('Escape');
  await code.runCommand('PKI: Start OCSP Responder');
  await code.answer(/Which port/, '0');
  await code.answer(/passphrase of the CA/, 'bad');
  await code.answer(/That is wrong/, PASSPHRASE);
  const [url] = /http:\S+\d/.exec(await treeRow('OCSP responder').innerText());
  const ca = Object.keys(folder.contents()).find(name => /(^|\/)ca.crt$/.test(name));
  const ask = () => folder.tryOpenssl(`ocsp -issuer ${ca} -serial 5 -CAfile ${ca} -url ${url}`);
  expect(ask()).toMatchObject({
    stdout: expect.stringContaining('unknown'),
    stderr: expect.stringContaining('verify OK'),
  });
  await code.screenshot('message-responder');
  await treeRow('OCSP responder').hover();
  await treeRow('OCSP responder')
    .getByRole('button', { name: /Stop OCSP/ })
    .click();
  await treeRow('OCSP responder').waitFor({ state: 'detached' });
  expect(ask().stderr).toMatch(/onnect/);
});

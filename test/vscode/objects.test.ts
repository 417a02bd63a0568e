import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { hierarchy } from '../support/hierarchy';
import { issuePointing, ocspAnswer, serveHttp } from '../support/pointers';
import { openWorkbench } from '../support/workbench';

const folder = hierarchy();
const [www, issuing, root] = ['www.crt', 'issuing.crt', 'root.crt'].map(folder.text);
folder.write({
  'chain.pem': www + issuing + root,
  'glued.pem': www.trimEnd() + issuing,
  'secret.yaml': `data:\n  ca.crt: ${btoa(root)}\n  tls.crt: ${btoa(www)}\n`,
});
let code;

// The certificate names `direct`, which must hear nothing. VS Code uses no proxy for 127.0.0.1.
const online = hierarchy();
const direct = await serveHttp((_, response) => response.end(), '127.0.0.2');
const proxy = await serveHttp(({ url }, response, body) =>
  response.end(
    url.endsWith('/ocsp')
      ? ocspAnswer(online, body)
      : online.bytes(url.endsWith('/crl') ? 'issuing.crl' : 'issuing.crt'),
  ),
);

beforeAll(async () => {
  code = await openWorkbench(folder, { settings: { 'http.proxy': proxy.origin } });
});
afterEach(() => code.closeEditors());
afterAll(() => Promise.all([code, direct, proxy].map(one => one?.close())));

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
  await code.runCommand('PKI: Verify Certificate…');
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

test("a certificate's tab and the review say who will refuse it", async () => {
  folder.openssl(
    'req -config make.cnf -x509 -newkey ed25519 -noenc -keyout ed.key -out ed.crt -days 890 -subj /CN=ed.example.com -CA issuing.crt -CAkey issuing.key -addext subjectAltName=DNS:ed.example.com',
  );
  await code.openFile('ed.crt');
  await code.webview.getByText("Refused by Chromium, Firefox, Apple's systems and NSS's tools.").click();
  await expect.poll(code.shown).toMatch(/Use a key of P-256[^]*over 825 days[^]*from its documentation/);
  await code.screenshot('clients');
  await code.closeEditors();
  await code.runCommand('PKI: Run OpenSSL Command');
  await code.webview
    .getByRole('textbox')
    .first()
    .fill(
      'openssl x509 -req -in www.csr -copy_extensions copy -CA issuing.crt -CAkey issuing.key -out again.crt',
    );
  await expect.poll(code.shown).toContain('All 12 accept it');
  await code.screenshot('clients-review');
});

test("a certificate's tab fetches on request, through VS Code's proxy", async () => {
  issuePointing(online, 'new.crt', direct.origin);
  online.openssl('ca -config make.cnf -revoke new.crt -crl_reason superseded');
  folder.write({ 'new.crt': online.bytes('new.crt') });
  await code.openFile('new.crt');
  await expect.poll(code.shown).toContain(`${direct.origin}/issuer`);
  expect(proxy.asked).toEqual([]);
  await code.screenshot('look-ups-offered');
  await code.button('Fetch Issuer').click();
  await expect.poll(code.shown).toContain('Issuer found');
  await code.button('Fetch CRL').click();
  await expect.poll(code.shown).toContain('Not revoked');
  await code.button('Ask OCSP Responder').click();
  await code.webview.locator('header', { hasText: 'Revoked' }).waitFor();
  await code.screenshot('look-ups-answered');
  expect(proxy.asked.map(({ url }) => url)).toEqual(
    ['issuer', 'crl', 'ocsp'].map(path => `${direct.origin}/${path}`),
  );
  expect(direct.asked).toEqual([]);
  await code.button('Save…').first().click();
  await expect.poll(() => code.input.inputValue()).toContain('Issuing-CA.crt');
  await code.input.press('Enter');
  await expect.poll(code.shown).not.toContain('Fetch Issuer');
  expect(folder.text('Issuing-CA.crt')).toBe(online.text('issuing.crt'));
  await code.button('Show').last().click();
  await code.page.getByRole('tab', { name: /\.ors/ }).waitFor();
});

import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { demoCa } from '../support/authority';
import { mozillaRoots, VECTORS } from '../support/data';
import { hostileCertificate } from '../support/hostile';
import { openWorkbench } from '../support/workbench';

const ROOT = mozillaRoots().find(path => path.endsWith('ISRG_Root_X1.crt'));
const folder = demoCa();
folder.openssl(`x509 -in ${ROOT} -outform DER -out root.der`);
folder.write({
  'roots.pem': mozillaRoots()
    .map(path => readFileSync(path, 'utf8'))
    .join(''),
  'site.pem': readFileSync(`${VECTORS}/x509/badssl-sct.pem`),
  'hostile.crt': hostileCertificate().bytes('hostile.crt'),
  'combined.pem': folder.text('leaf.key') + folder.text('demoCA/cacert.pem'),
  'changing.crt': folder.text('demoCA/cacert.pem').slice(0, 300),
});
let code;

beforeAll(async () => {
  code = await openWorkbench(folder);
});
afterEach(() => code.closeEditors());
afterAll(() => code?.close());

const title = () => code.webview.locator('h1').innerText();

test('a DER root opens in a tab, and its fingerprint can be copied', async () => {
  await code.openFile('root.der');
  await expect.poll(title).toBe('ISRG Root X1');
  expect(await code.shown()).toMatch(
    /Root CA certificate[^]*Issued by[^]*self-signed[^]*RSA 4096 bits[^]*Certificate Sign, CRL Sign/,
  );
  await code.screenshot('viewer-root');
  await code.webview.getByRole('button', { name: 'Copy SHA-256', exact: true }).click();
  await expect
    .poll(code.clipboard)
    .toBe(folder.openssl(`x509 -in ${ROOT} -noout -fingerprint -sha256`).trim().split('=')[1]);
  await code.webview.getByRole('button', { name: 'Copy PEM' }).click();
  await expect.poll(code.clipboard).toBe(folder.openssl(`x509 -in ${ROOT}`));
});

test('one click switches a PEM file to text, and one back', async () => {
  await code.openFile('site.pem');
  await expect.poll(code.shown).toMatch(/Expired\s+\d+ years ago/);
  await code.webview.getByRole('button', { name: 'Open as Text' }).click();
  await code.page.locator('.view-line', { hasText: 'BEGIN' }).waitFor();
  await expect.poll(() => code.page.locator('.tab').count()).toBe(1);
  await code.screenshot('pem-as-text');
  await code.page.locator('.editor-actions').getByRole('button', { name: 'Open in Viewer' }).click();
  await expect.poll(title).toBe('invalid-expected-sct.badssl.com');
  await expect.poll(() => code.page.locator('.tab').count()).toBe(1);
});

test('a bundle is a list, which can be filtered and walked by keys', async () => {
  await code.openFile('roots.pem');
  await code.webview.getByText(`${mozillaRoots().length} certificates`).waitFor();
  await code.screenshot('viewer-bundle');
  await code.webview.getByLabel('Filter').fill('isrg root x');
  await expect.poll(title).toBe('ISRG Root X1');
  await code.webview.getByRole('listbox').press('ArrowDown');
  await expect.poll(title).toBe('ISRG Root X2');
});

test('a request shows its signature, and a key beside a certificate is masked until it is revealed', async () => {
  await code.openFile('leaf.csr');
  await expect.poll(code.shown).toMatch(/Certificate request\s+www.example.com[^]*Signature valid/);
  await code.screenshot('viewer-request');
  await code.closeEditors();
  await code.openFile('combined.pem');
  await expect.poll(title).toBe('Example CA');
  await code.webview.getByRole('option', { name: 'Private key' }).click();
  await expect.poll(title).toBe('EC P-256');
  const secret = /priv:\s+(?:00:)?([\w:]{20})/
    .exec(folder.openssl('pkey -in leaf.key -noout -text'))[1]
    .toUpperCase();
  expect(await code.shown()).not.toContain(secret);
  await code.screenshot('viewer-key');
  await code.webview.getByRole('button', { name: 'Reveal Secrets' }).click();
  await expect.poll(code.shown).toContain(secret);
});

test('markup, a NUL and a right-to-left override in a name show as visible text', async () => {
  await code.openFile('hostile.crt');
  await expect.poll(title).toBe('<script>alert(1)</script>');
  expect(await code.shown()).toContain('O=bank.example<U+0000>.evil.example, OU=invoice<U+202E>fdp.exe');
  expect(await code.webview.locator('main script').count()).toBe(0);
  await code.screenshot('viewer-hostile');
});

test('a broken file says what is wrong, and the tab follows when it is mended', async () => {
  await code.openFile('changing.crt');
  await expect.poll(code.shown).toContain('may be cut short');
  await code.screenshot('viewer-broken');
  // The watcher starts in its own time, so the file is written until it has been noticed.
  const mend = () => folder.write({ 'changing.crt': folder.text('demoCA/cacert.pem') }) && title();
  await expect.poll(mend, { interval: 1000 }).toBe('Example CA');
});

test.each([
  ['Dark Modern', 'vs-dark', 'vscode-dark'],
  ['Dark High Contrast', 'hc-black', 'vscode-high-contrast'],
  ['Light High Contrast', 'hc-light', 'vscode-high-contrast-light'],
  ['Light Modern', 'vs', 'vscode-light'],
])('the viewer takes its colours from %s', async (theme, workbenchClass, pageClass) => {
  await code.useTheme(theme, workbenchClass);
  await code.openFile('site.pem');
  await code.webview.locator(`body.${pageClass} h1`).waitFor();
  const background = element => element.ownerDocument.defaultView.getComputedStyle(element).backgroundColor;
  expect(await code.webview.locator('body').evaluate(background)).toBe(
    await code.page.locator('.part.editor > .content').evaluate(background),
  );
  await code.screenshot(`viewer-${workbenchClass}`);
});

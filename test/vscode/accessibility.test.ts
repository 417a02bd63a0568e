import { readFileSync, rmSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { NAME, serverFiles, serveTls } from '../support/connections';
import { issuePointing, serveHttp } from '../support/pointers';
import { crl } from '../support/samples';
import { screensIn, SMALL } from '../support/screens';
import { carryOut } from '../support/tasks';
import { openWorkbench } from '../support/workbench';

// Only VS Code's own pickers are worked with the mouse here. Our pages get nothing but keys.

const { folder, pem } = serverFiles();
const responder = await serveHttp((_, response) => response.end(folder.bytes('issuing.crl')));
let code, screens;

beforeAll(async () => {
  issuePointing(folder, 'new.crt', responder.origin);
  // So that the forms find one CA.
  rmSync(folder.at('make.cnf'));
  for (const name of ['leaf.p12', 'store.jks', 'signed.p7m'])
    folder.write({ [name]: readFileSync(`fixtures/seeds/${name}`) });
  folder.write({
    'mixed.pem': pem('issuing www root'),
    'serial.crt': pem('www'),
    'cut.crt': pem('www').slice(0, 300),
    'long.crl': await crl({
      entries: Array.from({ length: 500 }, (_, place) => [(1n << 150n) + BigInt(place), 1]),
    }),
  });
  await carryOut(folder, 'newCa', { encrypt: '' });
  const list = Array.from({ length: 20 }, (_, place) => `host-${place + 1}.test`).join('\n');
  await carryOut(folder, 'issueFromList', {
    list,
    days: '20',
    pem: 'yes',
    passphrase: 'x',
    rounds: '1',
    'passphrase-again': 'x',
  });
  code = await openWorkbench(folder);
  await open('root.crt', 'Root CA');
  screens = await screensIn(code);
  await code.closeEditors();
  // The side bar keeps the 300 pixels that it had in the large window.
  await code.page.setViewportSize(SMALL);
});
afterEach(() => code.closeEditors());
afterAll(() => Promise.all([code?.close(), responder.close()]));

const shows = expected => code.webview.locator('.page', { hasText: expected }).waitFor();
const field = label => code.webview.getByLabel(label, { exact: true });
const role = (kind, name = undefined) => code.webview.getByRole(kind, { name });
const hasFocus = control => control.and(screens.focused).waitFor();
const planned = expected =>
  code.webview.locator('.outcome[aria-busy=false]', { hasText: expected }).waitFor();
const type = text => code.page.keyboard.type(text);

async function press(...keys) {
  for (const key of keys) await code.page.keyboard.press(key);
}

async function open(name, expected) {
  await code.openFile(name);
  await shows(expected);
}

async function activate(control, key = 'Tab') {
  await screens.tabTo(control, key);
  await press('Enter');
}

/** The row that the keyboard is on, as a screen reader finds it. */
const activeRow = () =>
  screens.focused.evaluate(
    list => list.ownerDocument.getElementById(list.getAttribute('aria-activedescendant'))?.textContent,
  );

test('a certificate is read, copied and looked up', async () => {
  await open('new.crt', /Clients.*Check online/);
  await hasFocus(role('main'));
  await activate(field('Copy SHA-256').first());
  await expect
    .poll(code.clipboard)
    .toBe(folder.openssl('x509 -in new.crt -noout -fingerprint -sha256').trim().split('=')[1]);
  await expect.poll(screens.announced).toContain('Copied');
  await activate(code.webview.locator('summary', { hasText: 'Clients' }));
  await activate(code.webview.locator('summary', { hasText: 'Check online' }));
  const fetch = code.button('Fetch CRL').last();
  await activate(fetch);
  await code.button('Save…').waitFor();
  await hasFocus(fetch);
  await screens.check('certificate');
});

test('a value is found in the tree, the bytes and the text, and is edited', async () => {
  await open('serial.crt', 'Clients');
  await screens.tabTo(role('tab', 'Details'));
  await press('End');
  await shows('Signature Algorithm');
  await screens.check('text');
  await press('ArrowLeft');
  await screens.tabTo(role('tree'));
  await shows('serialNumber');
  await press('Control+f');
  await type('serialNumber');
  await shows('1 found');
  await screens.tabTo(role('grid'));
  await expect.poll(activeRow).toBe('02');

  await press('Shift+Tab', 'F2');
  await hasFocus(field('Value'));
  await press('Escape');
  await hasFocus(role('tree'));
  await press('Shift+Tab', 'ArrowLeft');
  await hasFocus(code.button('Delete (Del)'));
  await press('Home', 'Enter');
  await hasFocus(field('Value'));
  await type('12x\n');
  await role('alert').getByText('not a whole number').waitFor();
  await screens.check('node-editor');
  await press('End', 'Backspace', 'Enter');
  await hasFocus(role('tree'));
  await expect.poll(screens.announced).toContain('An edit breaks its signature');
  await screens.check('tree-edited');
  await press('Control+s');
  await expect.poll(() => folder.openssl('x509 -in serial.crt -noout -serial')).toBe('serial=0C\n');
  await screens.tabTo(role('tab', 'ASN.1'), 'Shift+Tab');
  await press('Home');
});

test('a bundle is put in order', async () => {
  await open('mixed.pem', 'Trust');
  await hasFocus(role('listbox'));
  await screens.check('bundle');
  await press('Shift+Tab', 'ArrowRight', 'ArrowRight');
  await hasFocus(code.button('Move Earlier'));
  await press('Enter');
  await role('option').first().filter({ hasText: NAME }).waitFor();
  await hasFocus(code.button('Move Earlier'));
  await press('Control+s');
  await expect.poll(() => folder.text('mixed.pem')).toBe(pem('www issuing root'));
  await screens.tabTo(role('tab', 'Details'));
  await press('ArrowRight');
  await shows('serialNumber');
  await screens.check('bundle-tree');
  await press('Home');
});

test.each([
  ['request', 'www.csr', 'Related files'],
  ['message', 'signed.p7m', 'Signed by'],
  ['damaged', 'cut.crt', 'cut short'],
])('the tab of a %s', async (name, file, expected) => {
  await open(file, expected);
  await screens.check(name);
});

test("a key's secrets are revealed", async () => {
  await open('www.key', 'Related files');
  await screens.check('key');
  await activate(code.button('Reveal Secrets'));
  await hasFocus(code.button('Hide Secrets'));
  await role('img', 'Hidden').waitFor({ state: 'detached' });
});

test("a CRL's row is kept while it is scrolled away", async () => {
  await open('long.crl', '500 revoked');
  await screens.tabTo(role('grid'));
  await press('End');
  const last = ((1n << 150n) + 499n).toString(16).toUpperCase();
  await expect.poll(activeRow).toContain(last);
  await screens.check('crl');
  await role('grid').evaluate(list => list.scrollTo(0, 0));
  await code.webview.locator('[aria-rowindex="1"]').waitFor();
  expect(await activeRow()).toContain(last);
  await press('Control+c');
  await expect.poll(code.clipboard).toBe(last);
});

test('PKCS#12 is unlocked', async () => {
  await code.openFile('leaf.p12');
  await code.page.locator('.quick-input-message', { hasText: 'kept in memory' }).waitFor();
  await press('Escape');
  await shows('Enter Passphrase…');
  // If the question came before the page had the keyboard, VS Code gives it back to the frame around the page.
  await press('Tab');
  await screens.check('pkcs12-locked');
  await activate(code.button('Enter Passphrase…'));
  await code.answer('kept in memory', 'secret');
  await role('option', 'EC P-256').waitFor();
  await screens.check('pkcs12');
});

test('a Java keystore is unlocked', async () => {
  await open('store.jks', 'Enter Its Passphrase…');
  await screens.check('jks-locked');
  await activate(code.button('Enter Its Passphrase…'));
  await code.answer('kept in memory', 'secret');
  await code.button('Enter Its Passphrase…').waitFor({ state: 'detached' });
  await screens.check('jks');
});

test('the overview is folded and narrowed', async () => {
  await code.runCommand('PKI: Show Certificate Overview');
  await shows('old.example.com');
  await screens.tabTo(role('treegrid'));
  await press('ArrowDown', 'ArrowRight');
  await role('region', 'The selected certificate').waitFor();
  await screens.check('overview');
  await press('ArrowLeft');
  await code.webview.locator('[aria-level="1"][data-active=true]').waitFor();
  await press('ArrowLeft');
  await code.webview.locator('[aria-expanded=false][data-active=true]').waitFor();
  await activate(code.webview.locator('.periods > .soon'), 'Shift+Tab');
  await expect.poll(screens.announced).toMatch(/\d+ rows?/);
});

test("rows of a CA's database that lie apart are chosen and revoked", async () => {
  await open('root-ca/index.txt', 'host-1.test');
  await screens.tabTo(role('grid'));
  await press('ArrowDown', 'Control+ArrowDown', 'Control+ArrowDown', 'Space');
  await expect.poll(screens.announced).toContain('2 selected');
  await screens.check('database');
  await activate(code.button('Revoke 2…'), 'Shift+Tab');
  await code.activeTab.filter({ hasText: 'Revoke' }).waitFor();
  await expect.poll(() => code.page.locator('iframe.webview:visible').count()).toBe(1);
  await planned(/Revokes 2 certificates/);
  await screens.check('form-table');
  await code.webview.locator('.inputs input:visible').first().focus();
  await code.page.keyboard.down('Enter');
  await hasFocus(code.webview.locator('.buttons > button').first());
  // A second one with no release between them is the repeat of a held key.
  await code.page.keyboard.down('Enter');
  await code.page.keyboard.up('Enter');
  await planned(/Revokes 2 certificates/);
  expect(folder.text('root-ca/index.txt')).not.toMatch(/^R/m);
  await press('Control+Enter');
  await expect.poll(() => folder.text('root-ca/index.txt').match(/(?<=^R.*host-)\d+/gm)).toEqual(['1', '3']);
  await code.page.getByRole('tab', { name: /^Revoke/ }).waitFor({ state: 'detached' });
});

test("a request's review", async () => {
  await open('www.csr', 'Related files');
  await activate(code.button('Sign Request…'));
  await code.activeTab.filter({ hasText: 'Sign' }).waitFor();
  await expect.poll(() => code.page.locator('iframe.webview:visible').count()).toBe(1);
  await planned('Will be issued');
  await press('Escape', 'Tab', 'Enter');
  await hasFocus(code.webview.locator('.outcome'));
  await screens.check('form-review');
});

test('Enter in a long form goes to what is wrong, and then does the work', async () => {
  await code.runCommand('PKI: New CA');
  await hasFocus(field('New passphrase'));
  await type('secret');
  await press('Tab');
  await type('secret');
  await activate(code.webview.locator('summary', { hasText: 'Advanced' }));
  await screens.tabTo(field('Country'), 'Shift+Tab');
  await type('USA');
  await planned('fill in: Country');
  await expect.poll(screens.announced).toContain('Country: ');
  await screens.check('form-error');
  await press('Escape');
  await hasFocus(code.button('Cancel'));
  await activate(code.button('Create CA'), 'Shift+Tab');
  await hasFocus(field('Country'));
  await press('End', 'Backspace');
  await planned('Files to write');
  await screens.check('form-plan');
  await press('Enter');
  await code.page.getByRole('tab', { name: /^New CA/ }).waitFor({ state: 'detached' });
  expect(folder.openssl('x509 -in issuing-ca/ca.crt -noout -subject')).toContain('C = US,');
});

test('an objection is ticked, and the result is shown', async () => {
  await code.runCommand('PKI: Run OpenSSL Command');
  await hasFocus(field('Command'));
  await code.page.keyboard.insertText(
    'openssl x509 -in root.crt -noout -text\nopenssl x509 -in root.crt -out cut.crt',
  );
  await planned('cut.crt (changed)');
  await press('Control+Enter');
  await hasFocus(field('Overwrite "cut.crt"'));
  await screens.check('form-objection');
  await press('Space', 'Enter');
  await planned('Subject: CN = Root CA');
  expect(folder.text('cut.crt')).toBe(pem('root'));
  await hasFocus(code.webview.locator('.outcome'));
  await screens.check('form-result');
});

test("a server's chain is fetched", async () => {
  const port = await serveTls(folder);
  await code.runCommand('PKI: Fetch Certificates');
  await hasFocus(field('Host'));
  await type(`127.0.0.1:${port}`);
  await planned(`127.0.0.1:${port}`);
  await screens.check('form-short');
  await press('Enter');
  await code.activeTab.filter({ hasText: `127.0.0.1:${port}` }).waitFor();
  await expect.poll(() => code.page.locator('iframe.webview:visible').count()).toBe(1);
  await shows('Chain, as sent');
  await screens.check('connection');
});

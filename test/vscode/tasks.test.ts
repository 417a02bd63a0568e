import { execFile } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { createServer } from 'node:https';
import { promisify } from 'node:util';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { Folder } from '../support/folder';
import { PASSPHRASE, replay } from '../support/tasks';
import { openWorkbench } from '../support/workbench';

// These tests are one story, in one folder that starts empty.

const folder = new Folder();
const VERIFY = 'verify -CAfile root-ca/ca.crt -untrusted issuing-ca/ca.crt';
let code, server;

beforeAll(async () => {
  code = await openWorkbench(folder);
});
afterEach(() => code.closeEditors());
afterAll(async () => {
  server?.close();
  await code?.close();
});

const treeRow = text => code.page.locator('.pane-body .monaco-list-row', { hasText: text }).first();
const tree = () => code.page.locator('.sidebar .pane-body').innerText();
const NEW = { 'New passphrase': PASSPHRASE, 'Repeat it': PASSPHRASE };
const ISSUING = { 'Passphrase of issuing-ca/private/ca.key': PASSPHRASE };

/** Fills in the open form by its labels, and waits for its plan to match `expected`. */
async function fill(name, values, expected) {
  for (const [label, value] of Object.entries(values)) {
    const field = code.webview.getByLabel(label, { exact: true });
    if (typeof value === 'boolean') await field.setChecked(value);
    else
      await (value.file
        ? field.selectOption(folder.at(value.file))
        : value.choice
          ? field.selectOption(value.choice)
          : field.fill(value));
  }
  await code.webview.locator('.outcome[aria-busy=false]', { hasText: expected }).waitFor();
  await code.screenshot(`task-${name.replace(/\W+/g, '-')}`);
}

async function submit(verb) {
  const form = await code.activeTab.getAttribute('aria-label');
  await code.button(verb).click();
  await code.page.getByRole('tab', { name: form, exact: true }).waitFor({ state: 'detached' });
}

async function perform(title, values, expected, verb) {
  await code.runCommand(`PKI: ${title}`);
  await fill(title, values, expected);
  if (verb) await submit(verb);
}

test('the welcome view leads to a root, and the palette to an intermediate', async () => {
  await code.page.locator('.activitybar').getByRole('tab', { name: 'PKI' }).click();
  await code.page.getByRole('button', { name: 'New CA', exact: true }).click();
  await fill('wrong', { Country: 'USA' }, /fill in: Country/);
  await fill('root', { Country: 'US', ...NEW }, /Root CA certificate to be written/);
  expect(folder.contents()).toEqual({});
  await submit('Create CA');
  await code.closeEditors();
  await perform(
    'New CA',
    { 'Passphrase of root-ca/private/ca.key': PASSPHRASE, ...NEW },
    /Intermediate CA certificate/,
    'Create CA',
  );
  expect(folder.openssl('verify -x509_strict -CAfile root-ca/ca.crt issuing-ca/ca.crt')).toContain('OK');
});

test("a server's certificate is issued, curl accepts it, and it is fetched back", async () => {
  await perform('Issue Certificate', { Names: 'localhost, 127.0.0.1', ...ISSUING }, /CN=Issuing CA/, 'Issue');
  await code.activeTab.filter({ hasText: 'localhost.crt' }).waitFor();
  server = createServer(
    { key: folder.text('localhost.key'), cert: folder.text('localhost-chain.pem') },
    (_, response) => response.end('hello'),
  );
  await new Promise(resolve => server.listen(0, '127.0.0.1', resolve));
  const address = `127.0.0.1:${server.address().port}`;
  expect(
    (
      await promisify(execFile)('curl', [
        '-sS',
        '--noproxy',
        '*',
        '--cacert',
        folder.at('root-ca/ca.crt'),
        `https://${address}/`,
      ])
    ).stdout,
  ).toBe('hello');
  await code.closeEditors();
  await perform('Fetch Certificates', { Host: address }, /s_client/, 'Fetch');
  await expect.poll(code.shown).toMatch(/only found in the workspace[^]*This is localhost/);
});

const CERTIFICATE = { Certificate: { file: 'localhost.crt' } };

test.each([
  [
    'Verify Certificate',
    { ...CERTIFICATE, 'For the name': 'other.example' },
    /Not valid.*hostname mismatch/s,
  ],
  ['Match Key', { 'Certificate or request': { file: 'localhost.crt' } }, /They match/],
  ['Update Database', ISSUING, /Up to date/],
  ['Check and Repair', ISSUING, /No problem in 1 row/],
])('%s answers in its form', async (title, values, expected) => {
  await perform(title, values, expected);
  expect(await code.shown()).toMatch(expected);
});

test.each([
  ['New Private Key', NEW, 'Create Key', 'pkey -noout -passin env:PASSPHRASE -in new.key'],
  ['New Request', { Names: 'mail.example' }, 'Create Request', 'req -noout -verify -in mail.example.csr'],
  [
    'New Self-Signed',
    { 'Common name': 'dev' },
    'Create Certificate',
    'verify -CAfile dev.crt -verify_ip ::1 dev.crt',
  ],
  [
    'Request from Certificate',
    { Certificate: { file: 'dev.crt' } },
    'Create Request',
    'req -noout -verify -in dev.csr',
  ],
  [
    'Build Chain',
    { ...CERTIFICATE, 'Save as': 'all.pem' },
    'Save Chain',
    'verify -CAfile root-ca/ca.crt -untrusted all.pem all.pem',
  ],
  ['Convert', { File: { file: 'dev.crt' } }, 'Convert', 'x509 -noout -inform DER -in dev.der'],
  [
    'Export PKCS#12',
    { ...CERTIFICATE, ...NEW },
    'Export',
    'pkcs12 -noout -passin env:PASSPHRASE -in localhost.p12',
  ],
  [
    'Unpack PKCS#12',
    {
      'Passphrase of localhost.p12': PASSPHRASE,
      'Encrypt the key with a passphrase': false,
      'Save as': 'out',
    },
    'Unpack',
    'pkey -noout -in out.key',
  ],
  [
    'Change Passphrase',
    { Key: { file: 'dev.key' }, ...NEW },
    'Save',
    'pkey -noout -passin env:PASSPHRASE -in dev-new.key',
  ],
  [
    'Trust Settings',
    { Certificate: { file: 'dev.crt' }, Mail: { choice: 'Rejected' } },
    'Save',
    'x509 -noout -in dev-trusted.pem',
  ],
])('%s writes a file that openssl reads', async (title, values, verb, check) => {
  await perform(title, values, /Files to write/, verb);
  expect(folder.tryOpenssl(check, { env: { PASSPHRASE } }).status).toBe(0);
});

test('a chain is built from PKCS#7 that lists its root first', async () => {
  folder.openssl(
    'crl2pkcs7 -nocrl -certfile root-ca/ca.crt -certfile issuing-ca/ca.crt -certfile localhost.crt -out sent.p7b',
  );
  await code.openFile('sent.p7b');
  await perform('Build Chain', {}, /Complete.*localhost → Issuing CA/s, 'Save Chain');
  expect(folder.text('sent-chain.pem')).toBe(folder.text('localhost-chain.pem'));
});

test('a pasted command shows its plan, and asks before it overwrites', async () => {
  await perform(
    'Run OpenSSL Command',
    {
      Command: 'openssl x509 -in localhost.crt -subject -noout\nopenssl x509 -in localhost.crt -out dev.der',
    },
    /dev.der \(changed\)/,
  );
  expect(await code.button('Run').isDisabled()).toBe(true);
  await code.webview.getByLabel('Overwrite "dev.der"').check();
  await code.button('Run').click();
  await expect.poll(code.shown).toContain('subject=CN = localhost');
  expect(folder.text('dev.der')).toBe(folder.text('localhost.crt'));
});

test('a pasted command prints a structure field by field', async () => {
  await perform(
    'Run OpenSSL Command',
    { Command: 'openssl asn1parse -in localhost.crt -item PKCS7' },
    /It reads as X509\./,
  );
  const rare = 'openssl genrsa -primes 3 -camellia128 -passout pass:secret -out rare.key';
  await fill('item', { Command: `${rare}\nopenssl asn1parse -in localhost.crt -item X509` }, /rare\.key/);
  await code.button('Run').click();
  await expect.poll(code.shown).toMatch(/cert_info:\s+version: 2/);
  await code.screenshot('task-item-printed');
  expect(folder.openssl('pkey -in rare.key -passin pass:secret -noout -text')).toContain('3 primes');
});

test("a tutorial's lines take the passphrase off a key, and compare its modulus", async () => {
  const lines = [
    'rsa -in rare.key -passin pass:secret -out open.key',
    'rsa -in open.key -check -noout',
    'rsa -in open.key -noout -modulus > modulus',
    'md5 modulus',
  ];
  await perform(
    'Run OpenSSL Command',
    { Command: lines.map(line => `openssl ${line}`).join('\n') },
    /open\.key/,
  );
  await code.button('Run').click();
  await expect.poll(code.shown).toContain('RSA key ok');
  expect(folder.text('modulus')).toBe(folder.openssl('rsa -in open.key -noout -modulus'));
  expect(await code.shown()).toContain(folder.openssl('md5 modulus').trim());
  await code.screenshot('task-key-commands');
});

test('the side bar follows openssl, and renews', async () => {
  // It asks for the renewal of dev.crt, and so is pending too.
  rmSync(folder.at('dev.csr'));
  await expect
    .poll(tree)
    .toMatch(/Root CA[^]*Issuing CA[^]*Pending requests\s*1\s*mail.example[^]*Files by expiry/);
  replay(folder, 'cd issuing-ca; openssl ca -batch -config openssl.cnf -days 3 -in ../mail.example.csr');
  await expect.poll(tree).toMatch(/Issuing CA.*\s+Expiring\s*1\s*mail.example/);
  await expect.poll(tree).not.toContain('Pending requests');
  await treeRow(/mail.example.*until/).hover();
  await treeRow(/mail.example.*until/)
    .getByRole('button', { name: 'Renew' })
    .click();
  await fill('renew', ISSUING, /Certificate to be written/);
  await submit('Renew');
  expect(folder.openssl(`${VERIFY} mail.example.crt`)).toContain('OK');
});

test('a row of the side bar stands for its own request, the second of its file', async () => {
  const request = name =>
    folder.openssl(`req -new -newkey ed25519 -noenc -keyout /dev/null -subj /CN=${name}`);
  folder.write({ 'pair.csr': request('first.example') + request('second.example') });
  await treeRow('second.example').hover();
  await treeRow('second.example').getByRole('button', { name: 'Sign' }).click();
  await code.row('Issuing CA').click();
  await code.page.locator('.quick-input-widget input[type=password]').fill(PASSPHRASE);
  await code.page.keyboard.press('Enter');
  await fill('second', {}, /Certificate to be written\s*second.example/);
  await submit('Sign');
  expect(folder.openssl('x509 -in second.example.crt -noout -subject')).toContain('second.example');
});

test("index.txt opens as a table, from which the server's certificate is revoked, and openssl then refuses it", async () => {
  await code.openFile('issuing-ca/index.txt');
  await code.webview.getByLabel('Find').fill('localhost');
  await expect.poll(code.shown).toContain('1 row\n');
  await code.screenshot('database');
  await code.button('Revoke…').click();
  await code.activeTab.filter({ hasText: 'Revoke' }).waitFor();
  await expect.poll(() => code.page.locator('iframe.webview:visible').count()).toBe(1);
  await fill(
    'revoke',
    { ...ISSUING, Reason: { choice: 'keyCompromise' }, 'Issue a new CRL now': false },
    /Will be revoked/,
  );
  await submit('Revoke');
  expect(existsSync(folder.at('issuing-ca/ca.crl'))).toBe(false);
  await expect.poll(tree).toMatch(/CRL\s*none found, and 1 change to publish/);

  await code.openFile('issuing-ca/openssl.cnf');
  await code.page.locator('.codelens-decoration a', { hasText: 'Generate CRL' }).click();
  await fill('crl', ISSUING, /1 certificate/);
  await submit('Issue CRL');
  expect(folder.tryOpenssl(`${VERIFY} -crl_check -CRLfile issuing-ca/ca.crl localhost.crt`).stderr).toContain(
    'certificate revoked',
  );
  await expect.poll(tree).toMatch(/Revoked\s*1\s*CRL\s*Current: the next is due in 30 days/);
  await expect.poll(tree).toMatch(/localhost\.crt\s*Revoked: .* · localhost/);
  await code.screenshot('side-bar-revoked');
});

test('the log has the commands and no passphrase, and the walkthrough opens', async () => {
  await code.runCommand('PKI: Show Log');
  await expect
    .poll(async () => (await code.page.locator('.panel .view-lines').innerText()).replaceAll('\xa0', ' '))
    .toContain('openssl ca -config openssl.cnf -name this_ca -gencrl');
  const logs = Object.entries(code.home.contents()).filter(([name]) => name.includes('/logs/'));
  expect(logs.filter(([, text]) => text.includes('openssl genpkey'))).toHaveLength(1);
  expect(logs.filter(([, text]) => text.includes(PASSPHRASE))).toEqual([]);
  // VS Code itself ignores a request for a walkthrough while it shows another.
  await code.runCommand('Welcome: Open Walkthrough');
  await code.row('Learn the Fundamentals').click();
  await code.page.locator('.getting-started-step.expanded').waitFor();
  await code.runCommand('PKI: Take the Tour');
  await code.page.locator('.getting-started-step', { hasText: 'Issue a certificate' }).waitFor();
  await code.screenshot('walkthrough');
});

test('a database of a million rows is scrolled, sorted and searched', async () => {
  const row = place =>
    `V\t${40 + (place % 9)}0101000000Z\t\t${(place + 0x100000).toString(16).toUpperCase()}\tunknown\t/CN=host-${place}\n`;
  folder.write({ 'big/index.txt': Array.from({ length: 1_000_000 }, (_, place) => row(place)).join('') });
  await code.openFile('big/index.txt');
  await expect.poll(code.shown).toContain('1,000,000 rows');
  await code.webview.getByRole('grid').press('End');
  await expect.poll(code.shown).toContain('host-999999');
  await code.button('Sort by Expires (UTC)').click();
  await code.webview.getByLabel('Find').fill('host-77777');
  await expect.poll(code.shown).toMatch(/11 rows[^]*2040-01-01[^]*2048-01-01/);
});

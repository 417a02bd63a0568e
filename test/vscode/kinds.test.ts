import { existsSync, readFileSync, statSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { longCrl, serialAt } from '../../scripts/long-crl';
import { everyKind } from '../support/kinds';
import { openWorkbench } from '../support/workbench';

const folder = everyKind();
const git = line =>
  expect(folder.run('git', `-c user.name=test -c user.email=test@example.com ${line}`).status).toBe(0);
const seed = name => readFileSync(`fixtures/seeds/${name}`, 'utf8');
let code;

beforeAll(async () => {
  folder.write({
    'tracked.crt': folder.text('leaf.crt'),
    'cut.der': folder.tryOpenssl('x509 -in leaf.crt -outform DER').bytes.subarray(0, 200),
    ...Object.fromEntries(
      ['ssh-locked-cert.pub', 'ssh-locked.ppk', 'ssh-ed25519.pub', 'ssh-4716.pub'].map(name => [
        name,
        seed(name),
      ]),
    ),
    authorized_keys: `${seed('ssh-authorized')}no-ptty ${seed('ssh-ed25519.pub')}`,
    'more.jks': readFileSync('fixtures/seeds/store.jks'),
    id_ecdsa: seed('ssh-locked'),
    'keys.json': seed('set.jwks'),
    'secret.yaml': `kind: Secret\ndata:\n  tls.crt: ${folder.bytes('chain.pem').toString('base64')}\nstringData:\n  ca.crt: |\n${folder.text('root.crt').replace(/^(?=.)/gm, '    ')}`,
  });
  for (const [program, line] of [
    [
      'keytool',
      '-importkeystore -srckeystore more.jks -srcstorepass secret -destkeystore java.p12 -deststorepass secret',
    ],
    ['ssh-keygen', "-t ed25519 -N '' -f ending"],
    ['ssh-keygen', '-s ending -I bob -n bob -V +5d ending.pub'],
  ])
    expect(folder.run(program, line).status).toBe(0);
  for (const line of ['init -q', 'add .', 'commit -qm first']) git(line);
  folder.write({
    'tracked.crt': folder.text('tsa.crt'),

    'long.crl': longCrl(1_000_000),
    // 49 bytes an entry, so these are on either side of 4 MB.
    'fits.crl': longCrl(85_590),
    'over.crl': longCrl(85_600),
  });
  code = await openWorkbench(folder);
});
afterEach(() => code.closeEditors());
afterAll(() => code?.close());

const title = () => code.webview.locator('h1').innerText();
const tab = name => code.webview.getByRole('tab', { name });

test.each([
  ['attribute.der', /Attribute certificate.*operator@example.com/s],
  ['vendor.crt', /UPN user@corp.example.*WebServer/s],
  ['leaf.spkac', /Signature valid.*hello/s],
  ['issuer.crl', /Current.*1234.*Key Compromise/s],
  ['public.pem', /Public key.*EC P-256/s],
  ['dh.pem', /Diffie-Hellman 2048 bits/],
  ['bundle.p7b', /2 certificates and 1 CRL/],
  ['signed.p7m', /Signed message.*Signature valid/s],
  ['enveloped.p7m', /Encrypted message.*aes-256-cbc/s],
  ['netscape.pem', /Example Root/],
  ['status.orq', /OCSP request.*Serial 1234/s],
  ['status.ors', /Revoked.*Key Compromise/s],
  ['stamp.tsq', /Time-stamp request/],
  ['stamp.tsr', /Time stamp.*Example Clock.*Signature valid/s],
  ['other.der', /ASN.1 SET.*anything/s],
  ['chain.pem', /www.example.com/],
  ['muddled.pem', /Out of order/],
  ['cut.der', /Damaged certificate.*cut short.*CN=Example Issuer/s],
])('%s opens in a tab', async (name, expected) => {
  await code.openFile(name);
  await expect.poll(code.shown).toMatch(expected);
  await code.screenshot(`kind-${name}`);
});

test('PKCS#12 asks for its passphrase, again after a wrong one, and its key is exported for its owner alone', async () => {
  await code.openFile('leaf.p12');
  const prompt = text => code.page.locator('.quick-input-widget', { hasText: text }).waitFor();
  await prompt('Passphrase for leaf.p12');
  await code.input.fill('wrong');
  await code.input.press('Enter');
  await prompt('That passphrase is wrong');
  await code.screenshot('kind-pkcs12-locked');
  await code.input.fill('secret');
  await code.input.press('Enter');
  await expect.poll(title).toBe('www.example.com');
  await code.screenshot('kind-pkcs12');

  await code.webview.getByRole('option', { name: 'EC P-256' }).click();
  await expect.poll(title).toBe('EC P-256');
  await code.button('More').click();
  await code.row('Export…').click();
  await code.row('PEM').filter({ hasText: 'Text' }).click();
  await code.page.locator('.monaco-dialog-box').getByRole('button', { name: 'Export' }).click();
  await expect.poll(() => code.input.inputValue()).toContain('EC_P-256.pem');
  await code.input.press('Enter');
  await expect.poll(() => existsSync(folder.at('EC_P-256.pem'))).toBe(true);
  expect([folder.text('EC_P-256.pem'), statSync(folder.at('EC_P-256.pem')).mode & 0o777]).toEqual([
    folder.text('leaf.key'),
    0o600,
  ]);
});

test('the tree and the bytes select in each other, by keys too, and the view outlives a hidden tab and a reload', async () => {
  await code.openFile('chain.pem');
  await code.webview.getByRole('option', { name: 'Example Issuer' }).click();
  await expect.poll(title).toBe('Example Issuer');
  await tab('Details').press('ArrowRight');
  const selected = () => code.webview.locator('[role=treeitem][aria-selected=true]').innerText();
  await expect.poll(selected).toContain('Certificate');
  await code.webview.getByRole('tree').press('ArrowDown');
  await code.webview.getByRole('tree').press('ArrowDown');
  await expect
    .poll(async () => (await code.webview.locator('.hex :is(.header, .content)').allInnerTexts()).join(' '))
    .toBe('A0 03 02 01 02');
  await code.webview.getByRole('gridcell').nth(16).click();
  await expect.poll(selected).toContain('serialNumber');
  await code.screenshot('view-asn1');

  await tab('OpenSSL Text').click();
  await code.page.keyboard.press('Control+f');
  await code.page.keyboard.type('ca:true');
  await expect.poll(() => code.webview.locator('.hit').innerText()).toContain('CA:TRUE');
  await code.screenshot('view-text');

  await code.activeTab.dblclick();
  await code.openFile('message.txt');
  await code.openFile('chain.pem');
  await expect.poll(code.shown).toContain('Subject: CN = Example Issuer');
  await code.reload();
  await expect.poll(code.shown, { timeout: 90_000 }).toContain('Subject: CN = Example Issuer');
});

test('a CRL of a million entries scrolls to its end, and is searched', async () => {
  await code.openFile('long.crl');
  const list = code.webview.getByRole('grid');
  await expect.poll(() => list.innerText()).toContain(serialAt(0));
  await list.evaluate(element => element.scrollTo(0, element.scrollHeight / 2));
  await expect
    .poll(async () => Math.round((await list.getByRole('row').first().getAttribute('aria-rowindex')) / 1000))
    .toBe(500);
  await list.press('End');
  await expect.poll(() => list.locator('[aria-selected=true]').innerText()).toContain(serialAt(999_999));
  await code.screenshot('long-crl');
  await code.webview.getByLabel('Find').fill(serialAt(765_432).toLowerCase());
  await expect.poll(code.shown).toMatch(new RegExp(`1 revoked certificate found.*${serialAt(765_432)}`, 's'));
  await tab('ASN.1').click();
  await code.webview.getByRole('treeitem', { name: '10,001 to 20,000' }).waitFor();
});

test('an object is copied up to 4 MB, and no further', async () => {
  await code.openFile('fits.crl');
  await code.button('Copy PEM').click();
  const expected = folder.openssl('crl -inform DER -in fits.crl');
  await expect.poll(async () => (await code.clipboard()) === expected).toBe(true);
  await code.closeEditors();
  await code.openFile('over.crl');
  await code.button('Copy PEM').click();
  await code.page.locator('.notification-toast', { hasText: 'too much for the clipboard' }).waitFor();
  await code.runCommand('Notifications: Clear All Notifications');
});

test('PEM in YAML gets a lens and a hover, which open it', async () => {
  await code.openFile('secret.yaml');
  const lenses = code.page.locator('.codelens-decoration a');
  await expect
    .poll(() => lenses.allInnerTexts())
    .toEqual([expect.stringMatching(/www.example.com.*Revoked.*2.more/), expect.stringContaining('Example')]);
  await code.page
    .locator('.view-line')
    .nth(7)
    .hover({ position: { x: 100, y: 8 } });
  await code.page.locator('.monaco-hover', { hasText: 'Root CA certificate' }).waitFor();
  await code.screenshot('embedded');
  await code.page.locator('.monaco-hover').getByText('Open in Viewer').click();
  await expect.poll(title).toBe('Example Root');
  await code.closeEditors();
  await code.openFile('secret.yaml');
  await lenses.first().click();
  await code.webview.getByText('3 certificates').waitFor();
});

test('the clipboard is decoded, and PEM as text has an outline', async () => {
  await code.page.evaluate(`navigator.clipboard.writeText('${folder.bytes('stamp.tsq').toString('hex')}')`);
  await code.runCommand('PKI: Decode Clipboard');
  await expect.poll(code.shown).toContain('Time-stamp request');
  await code.closeEditors();
  await code.openFile('chain.pem');
  await code.button('Open as Text').click();
  await code.page.locator('.codelens-decoration a').first().waitFor();
  await code.runCommand('Go to Symbol in Editor');
  await code.row('Example Issuer').waitFor();
  await code.screenshot('pem-outline');
  await code.page.keyboard.press('Escape');
});

const changed = side =>
  code.page.locator(`.monaco-diff-editor .editor.${side} .view-lines`).first().innerText();

test('two certificates are compared field by field', async () => {
  await code.openFile('leaf.crt');
  await expect.poll(title).toBe('www.example.com');
  await code.runCommand('PKI: Compare…');
  await code.row('attribute.der').waitFor();
  await code.input.fill('tsa.crt');
  await code.row('tsa.crt').click();
  await expect.poll(() => changed('modified')).toMatch(/Purposes:\s+Time\sStamping/);
  await code.screenshot('compare');
});

test('a protected file asks for its passphrase before it is compared', async () => {
  await code.openFile('tsa.crt');
  await code.runCommand('PKI: Compare…');
  await code.row('attribute.der').waitFor();
  await code.input.fill('leaf.p12');
  await code.row('leaf.p12').click();
  await code.answer('for this comparison', 'wrong');
  await code.answer('is wrong', 'secret');
  await code.row('www.example.com').click();
  await expect.poll(() => changed('modified')).toContain('www.example.com');
  await code.screenshot('compare-pkcs12');
});

test('in a narrow group a bundle is listed above its fields, which stay readable', async () => {
  await code.openFile('bundle.p7b');
  await code.webview.locator('.summary').waitFor();
  await code.page.setViewportSize({ width: 700, height: 800 });
  const box = selector => code.webview.locator(selector).first().boundingBox();
  await expect.poll(async () => (await box('nav')).y < (await box('main')).y).toBe(true);
  expect((await box('.summary dd')).width).toBeGreaterThan(150);
  await code.screenshot('viewer-narrow');
  await code.page.setViewportSize({ width: 1400, height: 900 });
});

test('from Source Control, a changed certificate is compared with its last commit, and that revision opens in the viewer', async () => {
  await code.page.locator('.activitybar').getByRole('tab', { name: 'Source Control' }).click();
  const change = code.page.locator('.scm-view .monaco-list-row', { hasText: 'tracked.crt' });
  const titles = () =>
    Promise.all(
      [0, 1].map(side =>
        code.page
          .frameLocator('iframe.webview:visible')
          .nth(side)
          .frameLocator('#active-frame')
          .locator('h1')
          .innerText(),
      ),
    );
  await change.click();
  await expect.poll(async () => (await titles()).sort()).toEqual(['Example Clock', 'www.example.com']);
  await code.page.getByRole('button', { name: 'Compare Fields with Last Commit' }).click();
  await expect.poll(() => changed('original')).toMatch(/CN=www.example.com/);
  await code.screenshot('compare-commit');
});

const lens = text => code.page.locator('.codelens-decoration a', { hasText: text }).first();

async function copyAs(label) {
  await code.button('More').click();
  await code.row(label).click();
}

test('SSH files keep their editor, and a lens opens each key', async () => {
  await code.openFile('authorized_keys');
  await lens('Wrong').waitFor();
  await lens('RSA').click();
  await expect.poll(code.shown).toMatch(/Fingerprint.*SHA256:.*from, command, no-pty/s);
  await code.screenshot('ssh-authorized-keys');
  await code.closeEditors();
  await code.openFile('ssh-locked-cert.pub');
  await lens('alice').click();
  await expect.poll(code.shown).toMatch(/SSH user certificate.*alice, root/s);
  await code.screenshot('ssh-certificate');
  await code.closeEditors();
  await code.openFile('id_ecdsa');
  await lens('SSH').click();
  await code.webview.getByText('ssh-locked-cert.pub').waitFor();
  await code.answer('kept in memory', 'secret');
  await code.button('Reveal Secrets').waitFor();
  await code.screenshot('ssh-private-key');
});

test('a .ppk is unlocked, and copied for OpenSSH and as a JWK', async () => {
  await code.openFile('ssh-locked.ppk');
  await code.answer('kept in memory', 'secret');
  await code.button('Reveal Secrets').waitFor();
  await copyAs('Copy Public Key as OpenSSH');
  await expect.poll(code.clipboard).toBe(folder.text('ssh-ed25519.pub'));
  await code.button('More').click();
  await code.row('Copy Private Key as JWK').waitFor();
  await code.screenshot('ppk');
  await code.row('Copy Private Key as JWK').click();
  await code.page.locator('.monaco-dialog-box').getByRole('button', { name: 'Copy' }).click();
  await expect.poll(code.clipboard).toMatch(/"kty": "OKP".*"d":/s);
});

test('a JWK Set in a .json has a lens, which opens it with its findings', async () => {
  await code.openFile('keys.json');
  await lens('3').click();
  await code.webview.getByRole('option', { name: 'Ed25519' }).click();
  await expect.poll(code.shown).toMatch(/holds private parts.*Thumbprint/s);
  await code.screenshot('jwks');
});

test("Java's stores open, and one is unlocked, edited, undone and saved", async () => {
  folder.write({
    cacerts: readFileSync('/etc/ssl/certs/java/cacerts'),
    'store.jks': readFileSync('fixtures/seeds/store.jks'),
    'store.jceks': readFileSync('fixtures/seeds/store.jceks'),
    'damaged.jks': readFileSync('fixtures/seeds/store.jks').fill('x', 18, 19),
    'empty.bks': Buffer.from(`0000000200000014${'00'.repeat(20)}0000040000${'00'.repeat(20)}`, 'hex'),
  });
  const rows = () => code.webview.getByRole('listbox').innerText();
  const unlock = async () => {
    await code.button('Enter Its Passphrase…').click();
    await code.answer('kept in memory', 'secret');
  };
  const look = async (shot, expected) => {
    await expect.poll(code.shown).toMatch(expected);
    await code.screenshot(`kind-${shot}`);
  };
  for (const [name, expected] of [
    ['cacerts', /integrity is not checked/],
    ['empty.bks', /Bouncy Castle keystore/],
    ['store.jceks', /integrity is not checked/],
    ['damaged.jks', /integrity is not checked/],
  ]) {
    await code.closeEditors();
    await code.openFile(name);
    await look(name, expected);
  }
  await unlock();
  await look('damaged.jks', /fails its integrity check/);
  await code.closeEditors();

  await code.openFile('store.jks');
  await unlock();
  await expect.poll(code.shown).not.toMatch(/integrity is not checked/);
  await code.webview.getByRole('option').first().click();
  await look('store-itself', /Trusted certificates/);
  await code.webview.getByRole('option', { name: /www.example.com/ }).click();
  await expect.poll(title).toBe('www.example.com');
  await code.button('Rename…').click();
  await code.answer('alias', 'site');
  await expect.poll(rows).toContain('site');
  await code.button("Change a Key's Passphrase…").click();
  await code.answer('new passphrase', 'its-own');
  await code.answer('Repeat', 'its-own');
  await look('store.jks', /apart from the store's/);
  await code.webview.getByRole('option', { name: /Private key/ }).click();
  await look('store-key', /Private key/);
  await code.button('Remove').click();
  await expect.poll(rows).not.toContain('site');
  await code.page.keyboard.press('Control+Z');
  await expect.poll(rows).toContain('site');
  await code.runCommand('File: Save');
  const request = '-certreq -keystore store.jks -storepass secret -alias site -keypass its-own';
  await expect.poll(() => folder.run('keytool', request).stdout).toContain('CERTIFICATE REQUEST');
});

test("RFC 4716 and Java's PKCS#12 open, and a keystore is added to and compared", async () => {
  await code.openFile('ssh-4716.pub');
  await lens('SSH').click();
  await expect.poll(code.shown).toMatch(/Fingerprint.*SHA256:.*RFC 4716/s);
  await code.screenshot('rfc-4716');
  expect(await code.shown()).not.toContain('ssh-4716.pub');
  await code.closeEditors();

  await code.openFile('java.p12');
  await code.answer('kept in memory', 'secret');
  await code.webview.getByRole('option', { name: /Private key/ }).click();
  await expect.poll(code.shown).toContain('PrivateKeyEntry');
  await code.screenshot('java-pkcs12');
  await code.closeEditors();

  await code.openFile('more.jks');
  await code.button('Enter Its Passphrase…').click();
  await code.answer('kept in memory', 'secret');
  await expect.poll(code.shown).not.toMatch(/integrity is not checked/);
  await code.button('Add from a File…').click();
  await code.row('bundle.p7b').waitFor();
  await code.input.fill('tsa.crt');
  await code.row('tsa.crt').click();
  await code.webview.getByRole('option', { name: /Example Clock/ }).click();
  await expect.poll(title).toBe('Example Clock');
  await code.screenshot('keystore-add');
  await code.runCommand('File: Save');
  await expect
    .poll(() => folder.run('keytool', '-list -keystore more.jks -storepass secret').stdout)
    .toContain('example clock');

  await code.runCommand('PKI: Compare…');
  await code.row('attribute.der').waitFor();
  await code.input.fill('leaf.crt');
  await code.row('leaf.crt').click();
  await expect.poll(() => changed('modified')).toContain('www.example.com');
  await code.page.locator('.activitybar').getByRole('tab', { name: 'PKI' }).click();
  await code.page.locator('.sidebar .monaco-list-row', { hasText: 'ending-cert.pub' }).waitFor();
  await code.screenshot('keystore-compare');
});

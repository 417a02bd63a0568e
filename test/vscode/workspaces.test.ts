import { cpSync, renameSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { makeDemo } from '../../scripts/demo';
import { demoCa } from '../support/authority';
import { deployment } from '../support/deployment';
import { Folder, words } from '../support/folder';
import { openWorkbench } from '../support/workbench';

const SIGN = 'PKI: Sign Certificate Request';
let code;

test('of two CAs in subfolders, the demo signs an open request with another profile, as its openssl command does', async () => {
  const folder = new Folder();
  await makeDemo(folder.at('the demo'));
  cpSync(demoCa().path, folder.at('other'), { recursive: true });
  folder.write({ 'the demo/www.example.com.crt': 'not to be overwritten' });
  const replay = folder.copy();
  code = await openWorkbench(folder, { settings: { 'workbench.colorTheme': 'Default Dark Modern' } });
  onTestFinished(code.close);

  await code.openFile('www.example.com.csr');
  await code.button('Sign Request…').click();
  await code.row('Example CA').waitFor();
  await code.screenshot('sign-choose-ca');
  await code.row('Example Demo CA').click();
  await code.answer('Type the passphrase', 'demo');
  await code.activeTab.filter({ hasText: 'Sign www' }).waitFor();
  await code.webview.getByLabel('Profile').selectOption('client');
  await expect.poll(code.shown).toContain('TLS Web Client Authentication');
  await code.screenshot('sign-review-dark');
  const [, command] = /openssl (ca .*\.crt)/.exec(
    await code.webview.getByLabel('Commands', { exact: true }).textContent(),
  );
  await code.button('Sign').click();
  await code.activeTab.filter({ hasText: 'www.example.com-2.crt' }).waitFor();

  replay.run('sh', [
    '-c',
    'cd "the demo" && exec openssl "$@"',
    '-',
    ...words(command),
    '-passin',
    'pass:demo',
  ]);
  const describe = place =>
    place.openssl("x509 -in 'the demo/www.example.com-2.crt' -noout -text -certopt no_validity,no_sigdump");
  expect(describe(folder)).toBe(describe(replay));
  expect(
    folder.openssl(
      "verify -x509_strict -purpose sslclient -CAfile 'the demo/ca/ca.crt' 'the demo/www.example.com-2.crt'",
    ),
  ).toContain('OK');
  expect(folder.text('the demo/www.example.com.crt')).toBe('not to be overwritten');
});

test('in a workspace of two folders with spaces in their paths, a CA in one signs a request in the other', async () => {
  const folder = new Folder({
    'both.code-workspace': JSON.stringify({ folders: [{ path: 'web site' }, { path: 'the ca' }] }),
    'web site/notes.txt': '',
  });
  await makeDemo(folder.at('the ca'));
  renameSync(folder.at('the ca/www.example.com.csr'), folder.at('web site/my request.csr'));
  code = await openWorkbench(folder, { workspace: 'both.code-workspace' });
  onTestFinished(code.close);
  await code.openFile('my request.csr');
  await code.webview.locator('h1').waitFor();
  await code.runCommand(SIGN);
  await code.answer('Type the passphrase', 'demo');
  await code.activeTab.filter({ hasText: 'Sign' }).waitFor();
  await expect.poll(() => code.page.locator('iframe.webview:visible').count()).toBe(1);
  await code.webview.locator('.outcome[aria-busy=false]').waitFor();
  await code.screenshot('sign-two-folders');
  await code.button('Sign').click();
  await code.activeTab.filter({ hasText: 'my request.crt' }).waitFor();
  expect(folder.openssl(['verify', '-CAfile', 'the ca/ca/ca.crt', 'web site/my request.crt'])).toContain(
    'OK',
  );
  expect(folder.text('the ca/ca/index.txt')).toContain('www.example.com');
});

test('certificates inside other files are in Problems, the side bar and the overview', async () => {
  const { folder, made } = deployment();
  folder.write({
    '.vscode/settings.json': JSON.stringify({ 'pki.waivers': { 'app/': true } }),
    'java/soon.p12': made.bytes('soon.p12'),
    'web/nginx.conf':
      'server {\n  listen 443 ssl;\n  server_name www.example.com;\n  ssl_certificate www.pem;\n  ssl_certificate_key www.key;\n}\n',
  });
  code = await openWorkbench(folder, { settings: { 'workbench.colorTheme': 'Default Dark Modern' } });
  onTestFinished(code.close);
  const { page, webview } = code;

  await code.runCommand('PKI: Show Certificate Overview');
  await expect.poll(code.shown).toContain('5 certificates from 2 issuers');
  const row = title => webview.getByRole('row').filter({ hasText: title });
  await expect.poll(() => row('old.example.com').innerText()).toContain('Revoked');
  await row('soon.example.com').click();
  await code.screenshot('overview-dark');
  await code.useTheme('Light Modern', 'vs');
  await webview.getByLabel('Group by issuer').uncheck();
  await code.button('Sort by Certificate').click();
  await expect.poll(() => webview.getByRole('row').first().innerText()).toContain('Issuing CA');
  await row('www.example.com').click();
  await code.screenshot('overview-light');
  folder.write({ 'more.yaml': `a: ${btoa(made.text('impostor.crt'))}\n` });
  await expect.poll(code.shown).toContain('6 certificates');
  await row('soon.example.com').click();
  await code.button('vpn/client.ovpn:3').click();
  await code.activeTab.filter({ hasText: 'client.ovpn' }).waitFor();

  await code.runCommand('Focus on Certificates View');
  await page.getByRole('treeitem').filter({ hasText: 'secret.yaml:3' }).click();
  await code.activeTab.filter({ hasText: 'secret.yaml' }).waitFor();
  await code.runCommand('View: Focus Problems');
  const problems = page.locator('.markers-panel');
  await page.getByPlaceholder(/^Filter \(e\.g\. text, \*\*/).fill('expires soon');
  await expect.poll(() => problems.innerText()).toMatch(/secret\.yaml[^]*values\.yml[^]*client\.ovpn/);
  expect(await problems.innerText()).not.toContain('settings.json');
  await code.screenshot('embedded-problems');
});

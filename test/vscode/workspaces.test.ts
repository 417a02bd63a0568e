import { cpSync, renameSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { makeDemo } from '../../scripts/demo';
import { demoCa } from '../support/authority';
import { deployment } from '../support/deployment';
import { serverFiles } from '../support/deployments';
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

  // The fix in a server's config opens Renew, with the CA that issued it.
  folder.write({
    '.vscode/settings.json': JSON.stringify({ 'pki.expiryWarningDays': 3000 }),
    'site.conf': 'server {\n  ssl_certificate /etc/ssl/www.example.com-2.crt;\n}\n',
  });
  await code.openFile('site.conf');
  await code.goTo(2, 25);
  const renew = code.page.locator('.action-widget .monaco-list-row', { hasText: 'Renew…' });
  await code.summon('Quick Fix', renew);
  await expect
    .poll(async () => {
      await code.page.keyboard.press('ArrowDown');
      return renew.getAttribute('class');
    })
    .toContain('focused');
  await code.page.keyboard.press('Enter');
  await code.activeTab.filter({ hasText: 'Renew' }).waitFor();
  await expect.poll(() => code.page.locator('iframe.webview:visible').count()).toBe(1);
  await expect.poll(code.shown).toContain('Passphrase of the demo/ca/private/ca.key');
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
  const row = title => webview.getByRole('row').filter({ has: webview.locator('.name', { hasText: title }) });
  await expect.poll(() => row('old.example.com').innerText()).toContain('Revoked');
  await expect.poll(() => row('www.example.com').innerText()).toContain('nginx');
  await row('www.example.com').click();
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

test("a server's config has lenses, links, Problems and fixes, in Restricted Mode too, and the viewer knows of it", async () => {
  const made = serverFiles();
  const outside = new Folder({ 'a.pem': made['api.chain'] });
  const site = (names, certificate, key) =>
    `server {\n    listen 443 ssl;\n    server_name ${names};\n    ssl_certificate     ${certificate};\n    ssl_certificate_key ${key};\n}\n`;
  const folder = new Folder({
    'compose.yaml': 'services:\n  web:\n    volumes:\n      - ./certs:/etc/nginx/ssl:ro\n',
    'site.conf':
      site('www.example.test', '/etc/nginx/ssl/www.pem', '/etc/nginx/ssl/api.key') +
      site('api.example.test shop.example.test', 'certs/api.pem', 'certs/api.key') +
      site('www.example.test', '/srv/tls/soon.crt', '/srv/tls/soon.key') +
      site('outside.example.test', outside.at('a.pem'), '$key'),
    'certs/www.pem': made['www.chain'],
    'certs/api.pem': made['api.chain'],
    ...Object.fromEntries(
      ['www.key', 'api.key', 'soon.crt', 'soon.key', 'root.crt'].map(name => [`certs/${name}`, made[name]]),
    ),
  });
  code = await openWorkbench(folder, {
    restricted: true,
    settings: { 'workbench.colorTheme': 'Default Dark Modern' },
  });
  onTestFinished(code.close);
  const { page } = code;
  const lenses = async () =>
    (await page.locator('.codelens-decoration').allInnerTexts()).join('\n').replaceAll('\xa0', ' ');

  await code.openFile('site.conf');
  await expect
    .poll(lenses)
    .toMatch(/www · Wrong key · expires in \d+ days · certs\/www.pem \(by a Compose volume\)/);
  await expect.poll(lenses).toContain('certs/soon.crt (by its name)');
  await code.runCommand('View: Focus Problems');
  await page.getByPlaceholder(/^Filter \(e\.g\. text, \*\*/).fill('**/site.conf');
  const problems = () => page.locator('.markers-panel').innerText();
  await expect.poll(problems).toContain('"shop.example.test" is not covered');
  expect(await problems()).not.toContain('outside.example.test');
  await code.screenshot('server-config-dark');

  await code.openFile('site.conf');
  await code.goTo(5, 30);
  const fix = page.locator('.action-widget .monaco-list-row.focused', {
    hasText: 'Use the matching key, /etc/nginx/ssl/www.key',
  });
  await code.summon('Quick Fix', fix);
  await page.keyboard.press('Enter');
  await expect.poll(problems).not.toContain('key-mismatch');
  await expect.poll(lenses).toContain('Matches: "www"');
  await code.useTheme('Light Modern', 'vs');
  await code.screenshot('server-config-light');

  await page.locator('.detected-link', { hasText: 'api.pem' }).click({ modifiers: ['Control'] });
  await code.activeTab.filter({ hasText: 'api.pem' }).waitFor();
  await expect
    .poll(code.shown)
    .toContain('nginx, as the certificate for api.example.test and shop.example.test');
  await code.button('site.conf:10').scrollIntoViewIfNeeded();
  await code.screenshot('server-used-by');
  await code.button('site.conf:10').click();
  await code.activeTab.filter({ hasText: 'site.conf' }).waitFor();

  await code.goTo(16, 30);
  await code.summon(
    'Quick Fix',
    page.locator('.action-widget .monaco-list-row.focused', { hasText: 'Build Chain' }),
  );
  await page.keyboard.press('Enter');
  await expect.poll(code.shown).toContain('soon → issuing → upper');
});

test('HTTPS for Development takes one press, and then shows what to paste', async () => {
  const [folder, home] = [new Folder(), new Folder()];
  vi.stubEnv('PKIW_DEV_CA', home.at('dev-ca'));
  onTestFinished(() => void vi.unstubAllEnvs());
  code = await openWorkbench(folder);
  onTestFinished(() => code.close());
  await code.runCommand('PKI: HTTPS for Development');
  const names = code.webview.getByLabel('Names', { exact: true });
  await names.fill('example.com');
  await expect.poll(code.shown).toContain('is a public name');
  await names.fill('localhost, app.test');
  await code.webview.locator('.outcome[aria-busy=false]', { hasText: 'Signed by a new CA' }).waitFor();
  await code.screenshot('dev-plan');
  await code.button('Create Certificate').click();
  await expect.poll(code.shown).toMatch(/NODE_EXTRA_CA_CERTS[^]*ssl_certificate_key/);
  await code.screenshot('dev-done');
  const root = home.at('dev-ca/ca.crt');
  expect(folder.openssl(`verify -CAfile ${root} -verify_hostname app.test localhost.crt`)).toContain('OK');
});

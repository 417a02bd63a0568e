import { renameSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { hierarchy } from '../support/hierarchy';
import { openWorkbench } from '../support/workbench';

const folder = hierarchy().write({
  'attic/': '',
  '.vscode/settings.json': '{ "search.exclude": { "**/{attic,cellar}": true } }',
});
let code;

beforeAll(async () => {
  code = await openWorkbench(folder);
});
afterAll(() => code?.close());

test("a certificate's tab draws its chain, and follows the workspace and the settings", async () => {
  await code.openFile('www.crt');
  await expect
    .poll(code.shown)
    .toMatch(
      /Not trusted[^]*only found in the workspace[^]*Not revoked[^]*issuing.crt[^]*root.crt[^]*Private key\s*www.key/,
    );
  await code.screenshot('trust-workspace');

  renameSync(folder.at('issuing.crt'), folder.at('attic/issuing.crt'));
  await expect.poll(code.shown).toMatch(/Issuer not found. Its issuer, CN=Issuing CA/);
  await code.screenshot('trust-no-issuer');
  renameSync(folder.at('attic/issuing.crt'), folder.at('issuing.crt'));
  folder.write({ '.vscode/settings.json': '{ "pki.trustedRoots": ["root.crt", "gone.crt"] }' });
  await expect.poll(code.shown).toMatch(/Chain incomplete[^]*"gone.crt", in which no certificate/);
  await code.screenshot('trust-incomplete');
  await code.webview.getByRole('button', { name: 'Add Issuing CA to This File' }).click();
  await expect.poll(code.shown).toMatch(/Trusted by your settings\s+expires in/);
  await code.webview.getByText('Trusted by your settings · Signed by the next').waitFor();
  await code.screenshot('trust-completed');
  await code.runCommand('File: Revert File');
  await expect.poll(code.shown).toMatch(/Chain incomplete/);

  await code.webview.getByRole('button', { name: 'issuing.crt' }).click();
  await code.activeTab.filter({ hasText: 'issuing.crt' }).waitFor();
});

test('a revoked certificate links to the CRL, and its findings are in its tab and in Problems', async () => {
  await code.openFile('old.crt');
  await expect
    .poll(code.shown)
    .toMatch(
      /Revoked\s+its CA withdrew it on[^]*Likely private key[^]*Findings[^]*IP address is given as a DNS name/,
    );
  await code.runCommand('View: Focus Problems');
  await expect
    .poll(() => code.page.locator('.markers-panel').innerText())
    .toMatch(/old.crt[^]*Revoked: its CA withdrew it on[^]*IP address is given/);
  await code.screenshot('trust-revoked');
  await code.webview.getByRole('button', { name: 'revoked in issuing.crl' }).click();
  await code.activeTab.filter({ hasText: 'issuing.crl' }).waitFor();
});

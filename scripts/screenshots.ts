// Makes the README's pictures from the packaged extension on the demo, and the icon from its drawing.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { makeDemo } from './demo';
import { explorerRow, runCommand, withPage } from './served-page';

const SETTINGS = {
  'workbench.colorTheme': 'Default Dark Modern',
  'editor.minimap.enabled': false,
  'files.autoSave': 'off',
  'pki.trustedRoots': ['ca/ca.crt'],
};

async function takeAll(page: Page): Promise<void> {
  const webview = page.frameLocator('iframe.webview:visible').frameLocator('#active-frame');
  async function take(name: string): Promise<void> {
    await page.mouse.move(200, 600);
    await page.waitForTimeout(2000);
    await page.screenshot({ path: `docs/images/${name}.png`, animations: 'disabled' });
  }

  await explorerRow(page, 'openssl.cnf').click();
  await page.locator('.codelens-decoration').first().waitFor();
  await runCommand(page, 'PKI: Sign Certificate Request');
  await page.locator('.quick-input-list .monaco-list-row', { hasText: 'www.example.com.csr' }).click();
  await page.locator('.quick-input-box input[type=password]').fill('demo');
  await page.keyboard.press('Enter');
  await webview.locator('.outcome[aria-busy=false]').waitFor();
  await take('review');

  await webview.getByRole('button', { name: 'Sign', exact: true }).click();
  await page.getByRole('tab', { name: 'www.example.com.crt' }).waitFor();
  await webview.locator('h1').waitFor();
  await runCommand(page, 'Notifications: Clear All Notifications');
  await page.locator('.activitybar').getByRole('tab', { name: 'PKI' }).click();
  await take('viewer');

  await page.getByRole('tab', { name: 'openssl.cnf' }).click();
  await runCommand(page, 'View: Focus Problems');
  await page
    .locator('.view-lines')
    .first()
    .click({ position: { x: 600, y: 30 } });
  await page.keyboard.press('Control+End');
  await page.keyboard.type(
    '\n[mail]\nsubjectAltName   = DNS:10.0.0.1\nkeyUsage         = digitalSignatur\nextendedKeyUsage = ',
  );
  await page.keyboard.press('Escape');
  await page.mouse.wheel(0, 300);
  await page.keyboard.press('Control+Space');
  await page.locator('.suggest-widget .monaco-list-row').first().waitFor();
  await take('config');
}

async function main(): Promise<void> {
  const root = mkdtempSync(join(tmpdir(), 'pki-screenshots-'));
  const folder = await makeDemo(join(root, 'demo'));
  await withPage({ home: join(root, 'home'), settings: SETTINGS }, async (page, url) => {
    await page.setContent(readFileSync('media/icon.svg', 'utf8'));
    await page.locator('svg').screenshot({ path: 'media/icon.png', omitBackground: true });
    await page.setViewportSize({ width: 1200, height: 760 });
    await page.goto(url({ folder }));
    await takeAll(page);
  });
  rmSync(root, { recursive: true, maxRetries: 5 });
}

void main();

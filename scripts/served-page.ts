import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { chromium, type Page } from 'playwright-core';
import { onPath, requirePackages } from './system-packages';
import { BROWSER_FLAGS, installServer, type ServerOptions, startServer } from './vscode-server';

type Url = Awaited<ReturnType<typeof startServer>>['url'];

/** Serves VS Code with the packaged extension, and gives `use` a blank page to load it in. */
export async function withPage(
  options: Pick<ServerOptions, 'home' | 'settings'>,
  use: (page: Page, url: Url) => Promise<void>,
): Promise<void> {
  requirePackages({ chromium: () => onPath('chromium') !== undefined });
  installServer();
  const server = await startServer({ ...options, token: randomUUID(), vsix: resolve('pki-workbench.vsix') });
  try {
    const browser = await chromium.launch({ executablePath: onPath('chromium') ?? '', args: BROWSER_FLAGS });
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
    await use(page, server.url).finally(() => browser.close());
  } finally {
    server.stop();
  }
}

export async function runCommand(page: Page, title: string): Promise<void> {
  await page.locator('.command-center-center').click();
  await page.locator('.quick-input-box input').fill(`>${title}`);
  await page.locator('.quick-input-list .monaco-list-row', { hasText: title }).first().click();
}

export const explorerRow = (page: Page, name: string) =>
  page.locator('.explorer-folders-view').getByText(name, { exact: true });

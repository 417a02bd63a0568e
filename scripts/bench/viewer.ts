import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { longCrl } from '../long-crl';
import { explorerRow, runCommand } from '../served-page';
import { bundle, writeMany } from './catalog';
import { type Cost, median } from './measure';
import { longestStall, withProbe } from './probe';
import { report, reportGrowth, reportStall } from './report';

const ROUNDS = 5;

/** From the click in the Explorer to the frame after the one in which the page's heading is drawn. */
async function firstPaint(page: Page, name: string): Promise<number> {
  const row = explorerRow(page, name);
  await row.hover();
  const start = Date.now();
  await page.mouse.down();
  await page.mouse.up();
  const painted = Number(
    (await page.waitForEvent('console', message => message.text().startsWith('Painted')))
      .text()
      .split(' ')[1],
  );
  await runCommand(page, 'View: Close All Editors');
  await page.locator('iframe.webview').first().waitFor({ state: 'detached' });
  return painted - start;
}

/** VS Code writes a webview's document anew, so each frame is watched by a timer and not by an observer. */
const WATCH = `if (window.parent !== window.top) {
  const timer = setInterval(() => {
    if (!document.querySelector('h1')) return;
    clearInterval(timer);
    requestAnimationFrame(() => setTimeout(() => console.log('Painted ' + Date.now())));
  }, 5);
}`;

export async function viewer(folder: string): Promise<void> {
  const files = {
    'one.pem': bundle(1),
    'one.md': '# Title\n\nText.\n',
    '144.pem': bundle(144),
    '1440.pem': bundle(1440),
    'long.crl': longCrl(1_000_000),
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);

  const settings = { 'workbench.editorAssociations': { '*.md': 'vscode.markdown.preview.editor' } };
  await withProbe(folder, { settings, script: WATCH }, async page => {
    const times = new Map(Object.keys(files).map(name => [name, [] as number[]]));
    for (let round = 0; round <= ROUNDS; round++) {
      for (const [name, list] of times) list.push(await firstPaint(page, name));
      if (round === 0) await runCommand(page, 'Read the Probe');
    }
    const stall = await longestStall(page);
    // The first round only warms up.
    const cost = (name: string): Cost => ({ milliseconds: median(times.get(name)?.slice(1) ?? []) });
    report('First paint of a certificate', 'Markdown preview', cost('one.pem'), cost('one.md'), {
      target: 1,
      reason:
        'Nine tenths of both times pass before either page is written, most of them while the served VS Code installs a service worker for the webview. Our page then draws in about as long as the preview does.',
    });
    reportGrowth('First paint of a bundle, 144 to 1,440', cost('1440.pem'), cost('144.pem'));
    reportGrowth('First paint, one certificate to a CRL of 1,000,000', cost('long.crl'), cost('one.pem'));
    reportStall('Bundles and a CRL of 1,000,000 entries open', stall, 100);

    writeMany(folder, 10_000);
    for (const name of ['144.pem', '1440.pem', 'long.crl', 'many.pem']) rmSync(join(folder, name));
    await page.reload();
    await page.waitForTimeout(15_000);
    await longestStall(page);
    await explorerRow(page, 'one.pem').click();
    await page.frameLocator('iframe.webview').frameLocator('#active-frame').locator('.trust').waitFor();
    await page.waitForTimeout(15_000);
    reportStall('10,000 files are indexed and linted', await longestStall(page), 100);
  });
}

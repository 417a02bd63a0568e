import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { explorerRow, runCommand, withPage } from '../served-page';
import { median } from './measure';
import { report } from './report';

const ROUNDS = 7;

/** By VS Code's own count, under Show Running Extensions, in a window with one JSON file open. */
export async function activation(demo: string): Promise<void> {
  const folder = join(demo, 'plain');
  mkdirSync(folder);
  writeFileSync(join(folder, 'a.json'), '{}\n');
  const times = { 'PKI Workbench': [] as number[], 'JSON Language Features': [] as number[] };
  await withPage({ home: join(demo, '.home') }, async (page, url) => {
    for (let round = 0; round < ROUNDS; round++) {
      await page.goto(url({ folder }));
      await explorerRow(page, 'a.json').click();
      await page.waitForTimeout(8000);
      await runCommand(page, 'Developer: Show Running Extensions');
      for (const [name, list] of Object.entries(times)) {
        const row = page.locator('.runtime-extensions-editor .monaco-list-row', { hasText: name });
        list.push(Number(/(\d+)ms/.exec(await row.locator('.activation-time').innerText())?.[1]));
      }
      await runCommand(page, 'View: Close All Editors');
    }
  });
  const cost = (name: keyof typeof times) => ({ milliseconds: median(times[name]) });
  report('Activate', "VS Code's JSON extension", cost('PKI Workbench'), cost('JSON Language Features'), {
    target: 0.5,
  });
}

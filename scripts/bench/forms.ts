import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCommand } from '../served-page';
import { database } from './authority';
import { longestStall, withProbe } from './probe';
import { reportStall } from './report';

/** Each stall is counted from before the command, so the first includes the loading of the forms' code. */
export async function forms(folder: string): Promise<void> {
  writeFileSync(join(folder, 'ca/index.txt'), database(1_000_000, false));
  await withProbe(folder, {}, async page => {
    const form = page.frameLocator('iframe.webview:visible').frameLocator('#active-frame');
    const field = (label: string | RegExp) => form.getByLabel(label, { exact: true });
    async function measure(work: string, command: string, verb: string, fill: () => Promise<void>) {
      await longestStall(page);
      await runCommand(page, `PKI: ${command}`);
      await fill();
      await form.getByRole('button', { name: verb, exact: true }).click({ timeout: 120_000 });
      await page.getByRole('tab', { name: command, exact: true }).waitFor({ state: 'detached' });
      reportStall(`A form ${work}`, await longestStall(page), 50);
      await runCommand(page, 'View: Close All Editors');
    }
    await measure('makes an RSA key of 4096 bits', 'New Private Key', 'Create Key', async () => {
      await field('Encrypt the key with a passphrase').uncheck();
      await field('Key').selectOption('rsa4096');
    });
    await measure('plans and signs on 1,000,000 rows', 'Issue Certificate', 'Issue', async () => {
      await field(/^Passphrase of/).fill('demo');
      await field('Names').pressSequentially('new.example.com', { delay: 300 });
    });
  });
}

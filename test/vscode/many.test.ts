import { readdirSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Folder } from '../support/folder';
import { carryOut } from '../support/tasks';
import { openWorkbench } from '../support/workbench';

const folder = new Folder();
const hosts = Array.from({ length: 20 }, (_, place) => `host-${place + 1}.test`);
let code;

beforeAll(async () => {
  await carryOut(folder, 'newCa', { encrypt: '' });
  await carryOut(folder, 'issueFromList', {
    list: hosts.join('\n'),
    days: '10',
    pem: 'yes',
    passphrase: 'x',
    rounds: '1',
    'passphrase-again': 'x',
  });
  folder.write({
    'nginx.conf': `server {\n  listen 443 ssl;\n  server_name host-1.test;\n  ssl_certificate certificates/host-1.test-chain.pem;\n  ssl_certificate_key certificates/host-1.test.key;\n}\n`,
  });
  code = await openWorkbench(folder);
});
afterAll(() => code?.close());

const treeRow = text => code.page.locator('.pane-body .monaco-list-row', { hasText: text }).first();
const field = label => code.webview.getByLabel(label, { exact: true });

async function submit(name, expected, verb) {
  await code.webview.locator('.outcome[aria-busy=false]', { hasText: expected }).waitFor();
  await code.screenshot(`many-${name}`);
  const form = await code.activeTab.getAttribute('aria-label');
  await code.button(verb).click();
  await code.page.getByRole('tab', { name: form, exact: true }).waitFor({ state: 'detached' });
}

test('rows are chosen in the side bar and in the table, and a list is pasted', async () => {
  await code.page.locator('.activitybar').getByRole('tab', { name: 'PKI' }).click();
  await treeRow('host-1.test').click({ modifiers: ['Control'] });
  await treeRow('host-2.test').click({ modifiers: ['Control'] });
  await treeRow('host-2.test').getByRole('button', { name: 'Renew' }).click();
  await field('Make a new key for each').check();
  await field('Replace the files that hold the old ones').check();
  await field('Days of validity').fill('200');
  await submit('renew', /Replaces 6 files[^]*nginx.conf:4/, 'Renew 2 certificates');
  expect(folder.openssl('x509 -in certificates/host-1.test-chain.pem -noout -pubkey')).toBe(
    folder.openssl('pkey -in certificates/host-1.test.key -pubout'),
  );
  expect(readdirSync(folder.at('replaced')).filter(name => name.endsWith('.key'))).toHaveLength(2);

  await code.openFile('root-ca/index.txt');
  const row = name => code.webview.getByRole('row').filter({ hasText: name }).first();
  await row('host-3.test').click();
  await row('host-5.test').click({ modifiers: ['Shift'] });
  await code.button('Revoke 3…').waitFor();
  await row('host-8.test').click({ modifiers: ['Control'] });
  await code.screenshot('many-table');
  await code.button('Revoke 4…').click();
  await submit('revoke', /Revokes 4 certificates for good/, 'Revoke 4 certificates');
  expect(folder.text('root-ca/index.txt').match(/(?<=^R.*host-)\d+/gm)).toEqual(['3', '4', '5', '8']);

  await code.closeEditors();
  await code.openFile('root-ca/index.txt');
  await row('host-3.test').click();
  await code.page.keyboard.press('Control+a');
  await code.button('Export 22…').click();
  await submit('export', /Exports 22 certificates/, 'Export 22 certificates');
  await code.button('Renew All Expiring…').click();
  await submit('expiring', /Renews 14 certificates/, 'Renew 14 certificates');
  expect([readdirSync(folder.at('exported')).length, readdirSync(folder.at('renewed')).length]).toEqual([
    22, 14,
  ]);

  await code.closeEditors();
  await code.runCommand('PKI: Issue from a List');
  await field('Or paste the list').fill(
    'Name\tE-mail\tRoom\nZoë Lee\tzoe@example.com\t4\nBo\tbo@example.com\t5',
  );
  await field('Give each file a random passphrase').check();
  await submit('list', /Issues 2 certificates/, 'Issue 2 certificates');
  folder.openssl('verify -CAfile root-ca/ca.crt -purpose sslclient certificates/Bo.crt');
});

import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { STOCK_CONFIG } from '../support/data';
import { Folder } from '../support/folder';
import { openWorkbench } from '../support/workbench';

const folder = new Folder({
  'openssl.cnf': readFileSync(STOCK_CONFIG),
  'server.conf': '[req]\nreq_extensions = v3_rq\n\n[v3_req]\nsubjectAltName = DNS:$host\n',
  'my.cnf': '[mysqld]\nskip-networking\n',
});
let code;

beforeAll(async () => {
  code = await openWorkbench(folder);
});
afterAll(() => code?.close());

const language = () => code.page.locator('[id="status.editor.mode"]').innerText();
const suggestion = label => code.page.locator('.suggest-widget .monaco-list-row.focused', { hasText: label });

test("keyUsage = keyEnc completes in Debian's stock config", async () => {
  const { keyboard } = code.page;
  await code.openFile('openssl.cnf');
  await expect.poll(language).toContain('OpenSSL Config');
  const line = folder.text('openssl.cnf').split('\n').indexOf('[ usr_cert ]') + 1;
  await keyboard.press('Control+g');
  await code.input.fill(`:${line}`);
  await keyboard.press('Enter');
  await keyboard.press('End');
  await keyboard.type('\nkeyUsage = keyEnc');
  // The server may still be starting, in which case the list is asked for again.
  await expect
    .poll(
      async () => {
        if (await suggestion('keyEncipherment').isVisible()) return true;
        await keyboard.press('Control+Space');
        return false;
      },
      { interval: 1000 },
    )
    .toBe(true);
  await code.screenshot('completion');
  await keyboard.press('Tab');

  // A key's completion leads on to its values.
  await keyboard.type('\nextendedK');
  await suggestion('extendedKeyUsage').waitFor();
  await keyboard.press('Tab');
  await suggestion('serverAuth').waitFor();
  await code.screenshot('completion-values');
  await keyboard.press('Tab');
  await keyboard.press('Control+s');
  await expect
    .poll(() => folder.text('openssl.cnf'))
    .toContain('[ usr_cert ]\nkeyUsage = keyEncipherment\nextendedKeyUsage = serverAuth\n');
});

test('a config is known by its content, and its faults are listed under Problems', async () => {
  await code.openFile('server.conf');
  await expect.poll(language).toContain('OpenSSL Config');
  await code.page.keyboard.press('Control+Shift+m');
  const problems = () => code.page.locator('.markers-panel').innerText();
  await expect.poll(problems).toContain('There is no section "v3_rq". Did you mean "v3_req"?');
  await expect.poll(problems).toContain('$host has no value');
  await code.screenshot('diagnostics');
});

test("another program's .cnf is left alone", async () => {
  await code.openFile('my.cnf');
  await expect.poll(language).toMatch(/Plain Text|Ini|Properties/);
});

import { afterAll, beforeAll, expect, test } from 'vitest';
import { Folder } from '../support/folder';
import { replay } from '../support/tasks';
import { openWorkbench } from '../support/workbench';

// Markup for HTML, for Markdown and for VS Code's icons, a command for a shell, and a way out of a folder.
const NAME = '../<img src=x>[a](command:b)$(bug)`>pwned`**c**';
const CONFIG = `comment = '${NAME}'
[ca]
default_ca = ca
database = index.txt
new_certs_dir = .
rand_serial = yes
certificate = ca.crt
private_key = ca.key
default_md = sha256
default_days = 9
policy = policy
[policy]
CN = supplied
[v3]
keyUsage = $comment
`;

const folder = new Folder({ 'openssl.cnf': CONFIG, 'index.txt': '' });
for (const [name, more] of Object.entries({ ca: '-x509 -out ca.crt', leaf: '-out leaf.csr' }))
  folder.openssl([
    ...`req -newkey ed25519 -noenc -keyout ${name}.key ${more} -subj`.split(' '),
    `/CN=${name}${NAME.replace('/', '\\/')}`,
  ]);
folder.write({ 'secret.yaml': `tls.crt: ${folder.bytes('ca.crt').toString('base64')}\n` });
const untouched = folder.copy();
let code;

beforeAll(async () => {
  code = await openWorkbench(folder);
});
afterAll(() => code?.close());

async function expectAsText(outlet, shown = NAME) {
  const text = async () => (await outlet.innerText()).replaceAll('\u200a', '').replaceAll('\xa0', ' ');
  await expect.poll(text).toContain(shown);
  expect(await outlet.locator('img, strong:text-is("c"), .codicon-bug, a:text-is("a")').count()).toBe(0);
}

/** By keys, since a long line's middle is off the screen. */
async function hoverOn(line, column) {
  const hover = code.page.locator('.monaco-hover:visible', { hasText: 'pwned' });
  await code.goTo(line, column);
  await code.summon('Show or Focus Hover', hover);
  return hover;
}

test("a config's value stays text in a hover, an inlay hint and Problems", async () => {
  await code.openFile('openssl.cnf');
  // VS Code cuts an inlay hint short.
  await expectAsText(code.page.locator('.view-line', { hasText: 'keyUsage' }), NAME.slice(0, 40));
  await expectAsText(await hoverOn(15, 15));
  await code.runCommand('View: Focus Problems');
  await expectAsText(code.page.locator('.markers-panel'), NAME.split(':')[0]);
});

test('a subject stays text in a lens and a hover', async () => {
  await code.openFile('secret.yaml');
  await expectAsText(code.page.locator('.codelens-decoration:visible'));
  await expectAsText(await hoverOn(1, 15));
  await code.closeEditors();
});

test('and in the review, the notification, the side bar, the table and the log', async () => {
  await code.page.locator('.activitybar').getByRole('tab', { name: 'PKI' }).click();
  await expectAsText(code.page.locator('.sidebar .monaco-list-row').first());
  await code.openFile('leaf.csr');
  await code.runCommand('PKI: Sign Certificate Request');
  await code.activeTab.filter({ hasText: 'Sign' }).waitFor();
  await expect.poll(() => code.page.locator('iframe.webview:visible').count()).toBe(1);
  await expectAsText(code.webview.locator('.outcome'));
  const commands = await code.webview.locator('pre').last().textContent();
  await code.webview.getByRole('button', { name: 'Sign', exact: true }).click();
  await expectAsText(code.page.locator('.notification-toast', { hasText: 'Signed' }));
  await expectAsText(code.page.locator('.sidebar .monaco-list-row', { hasText: 'until' }));
  await code.screenshot('hostile');
  await code.closeEditors();
  await code.openFile('index.txt');
  await expectAsText(code.webview.getByRole('grid'), NAME.slice(3));

  replay(untouched, commands.replace(folder.path, untouched.path));
  expect(Object.keys(untouched.contents())).toContain('leaf.crt');
  expect([folder, untouched].flatMap(one => Object.keys(one.contents())).join()).not.toContain('pwned');
});

test('a page may load nothing, and runs no script but its own', async () => {
  const policy = await code.webview
    .locator('meta[http-equiv=Content-Security-Policy]')
    .getAttribute('content');
  expect(policy).toMatch(
    /^default-src 'none'; script-src 'nonce-[\w-]+'; style-src 'nonce-[\w-]+'; font-src data:$/,
  );
});

// A project that has nothing to do with PKI, but has files with our suffixes.
import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { Folder } from '../support/folder';
import { openWorkbench } from '../support/workbench';

const key = readFileSync('fixtures/seeds/rsa.key', 'utf8');
const folder = new Folder({
  'a.txt': 'first\n',
  'b.txt': 'last\n',
  'master.key': '30c1f2a97be04d5583aa0e6b7c9d1f24',
  'slides.key': 'PK\x03\x04\0\0\0\0Index/Document.iwa',
  'dev.req': 'flask==2.0\n',
  'And.tst': `${'eval,\n'.repeat(40)}needle;\n`,
  'cut.key': key.slice(0, 300),
  'replaced.key': key,
});
let code;

beforeAll(async () => {
  for (const line of ['init -q', 'add .', 'commit -qm first'])
    expect(folder.run('git', `-c user.name=test -c user.email=test@example.com ${line}`).status).toBe(0);
  folder.write({ 'dev.req': 'flask==3.0\n', 'replaced.key': 'moved to the vault\n' });
  code = await openWorkbench(folder);
});
afterEach(() => code.closeEditors());
afterAll(() => code?.close());

const explorerRow = name => code.page.locator('.explorer-folders-view').getByRole('treeitem', { name });
const text = shown => code.page.locator('.editor-instance .view-lines', { hasText: shown }).first();
async function sideBar(name) {
  await code.page.locator('.activitybar').getByRole('tab', { name }).click();
  // Off the button, whose tooltip would cover the rows.
  await code.page.mouse.move(700, 600);
}

/** A tab that is only a preview is in brackets. */
const tabs = () =>
  code.page.locator('.tab .tab-label').evaluateAll(labels =>
    labels.map(label => {
      const name = label.querySelector('.monaco-icon-label-container').textContent;
      return label.classList.contains('italic') ? `(${name})` : name;
    }),
  );

async function palette() {
  await code.page.locator('.command-center-center').click();
  await code.input.fill('>PKI: ');
  await code.row('PKI: Convert').waitFor();
  const titles = await code.page.locator('.quick-input-list .label-name').allInnerTexts();
  await code.page.keyboard.press('Escape');
  return titles.join('\n');
}

test('the palette and the Explorer offer nothing for a CA or a certificate that is not there', async () => {
  await expect
    .poll(palette)
    .not.toMatch(/Check and Repair|Cross-Sign|Adopt|Decode Selection|Edit and Reissue/);
  await explorerRow('a.txt').dblclick();
  await explorerRow('a.txt').click({ button: 'right' });
  await code.page.getByRole('menuitem', { name: 'Copy Path' }).first().waitFor();
  expect(await code.page.getByRole('menuitem', { name: /Sign or Encrypt|PKI/ }).count()).toBe(0);
  await code.page.keyboard.press('Escape');
});

test('a file goes to the text editor in its place, as a preview or not, and a second time too', async () => {
  for (const name of ['a.txt', 'b.txt']) await code.openFile(name);
  await code.page.getByRole('tab', { name: 'a.txt' }).click();
  await explorerRow('master.key').click();
  await text('30c1f2').waitFor();
  await expect.poll(tabs).toEqual(['a.txt', '(master.key)', 'b.txt']);
  await explorerRow('slides.key').click();
  await code.page.getByText('it is either binary').waitFor();
  await expect.poll(tabs).toEqual(['a.txt', '(slides.key)', 'b.txt']);
  await code.openFile('dev.req');
  await text('flask').waitFor();
  const all = ['a.txt', '(slides.key)', 'dev.req', 'b.txt'];
  await expect.poll(tabs).toEqual(all);

  await code.page.getByRole('tab', { name: 'b.txt' }).click();
  await code.openFile('dev.req');
  await text('flask').waitFor();
  await expect.poll(tabs).toEqual(all);
});

test('a search result is shown at its line', async () => {
  await code.runCommand('Search: Find in Files');
  await code.page.locator('.search-view textarea').first().fill('needle');
  await code.page.locator('.search-view .match', { hasText: 'needle' }).click();
  await code.page.locator('[id="status.editor.selection"]', { hasText: 'Ln 41,' }).waitFor();
  expect(await tabs()).toEqual(['(And.tst)']);
});

test('a change is shown as a diff of text, unless one side is ours', async () => {
  await sideBar('Source Control');
  const change = name => code.page.locator('.scm-view .monaco-list-row', { hasText: name }).click();
  await change('dev.req');
  await code.page.locator('.monaco-diff-editor .editor.modified', { hasText: 'flask==3.0' }).waitFor();
  expect(await tabs()).toEqual(['(dev.req (Working Tree))']);
  await change('replaced.key');
  const side = place =>
    code.page.frameLocator('iframe.webview:visible').nth(place).frameLocator('#active-frame');
  await expect
    .poll(async () =>
      (await Promise.all([0, 1].map(place => side(place).locator('main').innerText()))).join(),
    )
    .toMatch(/^(?=[^]*RSA)(?=[^]*Nothing could be read)/);
  await sideBar('Explorer');
});

test('the viewer stays when it is asked for, also after a reload, and for a damaged file of ours', async () => {
  await code.openFile('cut.key');
  await expect.poll(code.shown).toMatch(/damaged/);
  await code.openFile('dev.req');
  await text('flask').waitFor();
  await code.runCommand('View: Reopen Editor With...');
  await code.row('PKI Viewer').click();
  await expect.poll(code.shown).toMatch(/dev.req[^]*holds no PEM block/);
  await code.openFile('master.key');
  await text('30c1f2').waitFor();
  await code.openFile('slides.key');
  await code.page.getByText('it is either binary').waitFor();
  await code.runCommand('PKI: Open in Viewer');
  await expect.poll(code.shown).toMatch(/Open With….*Keynote/s);

  await code.reload();
  await expect.poll(code.shown).toMatch(/Keynote/);
  await code.page.getByRole('tab', { name: 'master.key' }).click();
  await text('30c1f2').waitFor();
  await code.page.getByRole('tab', { name: 'dev.req' }).click();
  await expect.poll(code.shown).toMatch(/dev.req/);
  expect(await tabs()).toEqual(['cut.key', 'dev.req', 'master.key', 'slides.key']);
});

test('the commands of a CA appear with its config', async () => {
  folder.write({ 'root.conf': '[ca]\ndefault_ca = root\n[root]\ndatabase = root.db\n' });
  await code.openFile('a.txt');
  await expect.poll(palette).toMatch(/Check and Repair CA/);
});

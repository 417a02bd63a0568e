import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { chromium } from 'playwright-core';
import { CURRENT, OLDEST } from '../../scripts/hosts/vscode';
import { onPath } from '../../scripts/system-packages';
import { BROWSER_FLAGS, startServer } from '../../scripts/vscode-server';
import { Folder } from './folder';

// A served VS Code has one origin for all webviews, so of two that start at once, one may wait for ever for its own
// service worker. That worker only fetches resources, and our pages load none.
const WITHOUT_SERVICE_WORKER = `if (location.pathname.endsWith('/webview/browser/pre/index.html'))
  history.replaceState(null, '', location.href + '&disableServiceWorker=true')`;

// VS Code sets up much of itself when the browser is idle, which on a busy machine comes late.
const NEVER_IDLE = `requestIdleCallback = (work, { timeout = 30000 } = {}) =>
    setTimeout(work, timeout, { didTimeout: true, timeRemaining: () => 15 });
  cancelIdleCallback = id => clearTimeout(id)`;

/** Generous, because no test measures time. */
const PATIENCE = 60_000;

const RELEASE = process.env.PKI_VSCODE === 'current' ? CURRENT : OLDEST;

export const SCREENSHOTS = `test-results/screenshots/${RELEASE.version}`;

/** The pages of the windows that are open. */
export const windows = new Set();

/** A real VS Code on a folder, in headless Chromium. It has the packaged extension unless `payload` names another. */
export async function openWorkbench(
  folder,
  {
    settings = {},
    workspace = undefined,
    restricted = false,
    payload = undefined,
    onConsole = undefined,
    others = [],
  } = {},
) {
  const home = new Folder();
  const server = await startServer({
    home: home.path,
    token: randomUUID(),
    release: RELEASE,
    restricted,
    others,
    development: Boolean(payload),
    settings: {
      'editor.minimap.enabled': false,
      'files.autoSave': 'off',
      'workbench.tips.enabled': false,
      // It would announce the servers of other tests, in notifications that lie over buttons.
      'remote.autoForwardPorts': false,
      // The defaults of these three differ between the releases.
      'security.workspace.trust.startupPrompt': 'never',
      'workbench.editor.useModal': 'off',
      'workbench.secondarySideBar.defaultVisibility': 'hidden',
      ...(process.env.PKI_THEME && { 'workbench.colorTheme': process.env.PKI_THEME }),
      ...settings,
    },
    ...(!payload && { vsix: resolve('pki-workbench.vsix') }),
  });
  let window;
  const close = async () => {
    await window?.close();
    server.stop();
  };
  try {
    const address = server.url({
      ...(workspace ? { workspace: folder.at(workspace) } : { folder: folder.path }),
      ...(payload && { payload: JSON.stringify(payload) }),
    });
    window = await visitWorkbench(address, onConsole);
    if (!payload) await window.waitForExtension();
    return { ...window, home, close, url: server.url };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Loads a VS Code that is being served at `address`. */
export async function visitWorkbench(address, onConsole = undefined) {
  const browser = await chromium.launch({ executablePath: onPath('chromium'), args: BROWSER_FLAGS });
  try {
    const page = await browser.newPage({
      viewport: { width: 1400, height: 900 },
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    page.setDefaultTimeout(PATIENCE);
    windows.add(page.once('close', () => windows.delete(page)));
    await page.addInitScript(WITHOUT_SERVICE_WORKER);
    if (process.env.PKI_NEVER_IDLE) await page.addInitScript(NEVER_IDLE);
    if (onConsole) page.on('console', message => onConsole(message.text()));
    await page.goto(address);
    await page.locator('.statusbar').waitFor();
    return { page, close: () => browser.close(), ...actionsOn(page) };
  } catch (error) {
    await browser.close();
    throw error;
  }
}

/** Runs in the page, in one turn: it either chooses the row, or throws and has chosen nothing. */
function clickIfShown(row, label) {
  if (!row.checkVisibility() || !row.textContent.toLowerCase().includes(label.toLowerCase()))
    throw new Error(`"${label}" has left the picker.`);
  row.click();
}

function actionsOn(page) {
  const input = page.locator('.quick-input-box input');
  const row = label => page.locator('.quick-input-list .monaco-list-row', { hasText: label }).first();

  /** A busy VS Code drops a picker, a hover or a menu when late news comes in. We then ask again, as a person would. */
  async function persist(ask) {
    for (const deadline = Date.now() + PATIENCE; ;) {
      try {
        return await ask({ timeout: 5000 });
      } catch (error) {
        if (Date.now() > deadline) throw error;
        await page.keyboard.press('Escape');
      }
    }
  }

  async function typeInPicker(typed, briefly) {
    // A webview that has the focus would swallow F1, and one that takes it closes the picker.
    await page.locator('.command-center-center').click(briefly);
    // Off the button, whose tooltip would come up.
    await page.mouse.move(200, 15);
    await input.fill(typed, briefly);
  }

  const choose = (typed, label) =>
    persist(async briefly => {
      await typeInPicker(typed, briefly);
      await row(label).waitFor(briefly);
      await row(label).evaluate(clickIfShown, label, briefly);
    });

  const runCommand = title => choose(`>${title}`, title);
  const webview = page.frameLocator('iframe.webview:visible').frameLocator('#active-frame');
  const activeTab = page.locator('.editor-group-container.active .tab.active');
  return {
    input,
    row,
    runCommand,
    activeTab,
    webview,
    shown: () => webview.locator('main').innerText(),
    button: name => webview.getByRole('button', { name, exact: true }),
    /** Goes down the context menu that is open. A menu takes no click in its first moments, but it takes keys. */
    async chooseInMenu(...path) {
      for (const name of path) {
        await page.getByRole('menuitem', { name }).hover();
        await page.keyboard.press('Enter');
      }
    },
    async answer(prompt, text) {
      await page.locator('.quick-input-message', { hasText: prompt }).waitFor();
      await input.fill(text);
      await input.press('Enter');
    },
    /** Its commands are in the palette sooner, while a busy VS Code would still open a certificate as plain text. */
    async waitForExtension() {
      await runCommand('Developer: Show Running Extensions');
      const list = page.locator('.runtime-extensions-editor .monaco-list');
      const ours = list.locator('.monaco-list-row', { hasText: /PKI Workbench.*Activation: \d+ms/ });
      // Only the rows in view exist, and their order is not fixed. The list is under two screens long.
      await persist(async briefly => {
        await list.press('Home', briefly);
        if (await ours.isVisible()) return;
        await list.press('End', briefly);
        await ours.waitFor({ timeout: 500 });
      });
      await activeTab.getByRole('button', { name: 'Close' }).click();
      await list.waitFor({ state: 'detached' });
    },
    goTo: (line, column = 1) =>
      persist(async briefly => {
        await typeInPicker(`:${line}:${column}`, briefly);
        await row(`Go to line ${line}`).waitFor(briefly);
        await input.press('Enter', briefly);
        await page.locator('[id="status.editor.selection"]', { hasText: `Ln ${line},` }).waitFor(briefly);
      }),
    /** Runs a command that only shows something, until `widget` is there. */
    summon: (command, widget) =>
      persist(async briefly => {
        await runCommand(command);
        await widget.waitFor(briefly);
      }),
    async openFile(name) {
      const base = name.split('/').pop();
      // A row is the name and then the folder. One of the same name may be there from before.
      await choose(name, base + name.slice(0, -base.length - 1));
      await activeTab.filter({ hasText: base }).waitFor();
    },
    async closeEditors() {
      await runCommand('View: Close All Editors');
      await page.locator('.tab').first().waitFor({ state: 'detached' });
      await page.locator('iframe.webview').first().waitFor({ state: 'detached' });
    },
    /** Until an unsaved edit is backed up, VS Code has the browser ask before it leaves. We stay, and try again. */
    async reload() {
      let settle;
      const stay = dialog => dialog.dismiss().then(() => settle(false));
      page.on('dialog', stay).once('load', () => settle(true));
      for (let isLoaded = false; !isLoaded;) {
        const outcome = new Promise(resolve => (settle = resolve));
        await runCommand('Developer: Reload Window');
        isLoaded = await outcome;
      }
      page.off('dialog', stay);
    },
    async useTheme(name, className) {
      await runCommand('Preferences: Color Theme');
      await input.and(page.getByPlaceholder('Select Color Theme')).waitFor();
      await row(/Light|Dark/).waitFor();
      await input.fill(name);
      await row(name).click();
      await page.locator(`.monaco-workbench.${className}`).waitFor();
    },
    clipboard: () => page.evaluate('navigator.clipboard.readText()'),
    screenshot: name => page.screenshot({ path: `${SCREENSHOTS}/${name}.png`, animations: 'disabled' }),
  };
}

import * as vscode from 'vscode';
import { shell } from '#shell';
import { dispatch, type Handlers, type Page } from '../protocol';
import { showFailure } from '../notifications';
import { inBrowser } from '../reach';

let assets: readonly [script: string, style: string] | undefined;

export async function copy(text: string): Promise<void> {
  await vscode.env.clipboard.writeText(text);
  vscode.window.setStatusBarMessage('Copied', 2000);
}

/** Loads the webview's code into a panel, and gives the function that shows a page in it. */
export function mountPage(panel: vscode.WebviewPanel, handlers: Handlers): (page: Page) => void {
  const { webview } = panel;
  // They go into the page itself, font and all: it draws sooner, and may then load nothing at all.
  const [script, style] = (assets ??= [shell.readPageFile('main.js'), shell.readPageFile('main.css')]);
  const nonce = shell.randomId();
  let open = true;

  const listener = webview.onDidReceiveMessage((message: unknown) =>
    Promise.resolve()
      .then(() => dispatch(message, { copy, ...handlers }))
      .catch(showFailure),
  );
  panel.onDidDispose(() => {
    open = false;
    listener.dispose();
  });
  webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [] };
  // No text from a file is ever put into this HTML: it arrives in messages, and is rendered as text nodes.
  webview.html = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'; font-src data:">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <style nonce="${nonce}">${style}</style>
  </head>
  <body${inBrowser ? ' data-in-browser' : ''}><script nonce="${nonce}">${script}</script></body>
</html>`;
  return page => {
    if (open) void webview.postMessage(page);
  };
}

import * as vscode from 'vscode';
import { dispatch, type Handlers, type Page } from '../protocol';
import { showFailure } from '../notifications';

export async function copy(text: string): Promise<void> {
  await vscode.env.clipboard.writeText(text);
  vscode.window.setStatusBarMessage('Copied', 2000);
}

/** Loads the webview's code into a panel, and gives the function that shows a page in it. */
export function mountPage(
  panel: vscode.WebviewPanel,
  extensionUri: vscode.Uri,
  handlers: Handlers,
): (page: Page) => void {
  const { webview } = panel;
  const root = vscode.Uri.joinPath(extensionUri, 'dist', 'webview');
  const asset = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(root, name)).toString();
  const own = webview.cspSource;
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
  webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [root] };
  // No text from a file is ever put into this HTML: it arrives in messages, and is rendered as text nodes.
  webview.html = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${own}; style-src ${own}; font-src ${own}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link rel="stylesheet" href="${asset('main.css')}">
  </head>
  <body><script src="${asset('main.js')}"></script></body>
</html>`;
  return page => {
    if (open) void webview.postMessage(page);
  };
}

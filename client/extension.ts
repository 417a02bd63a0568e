import * as vscode from 'vscode';
import { openAsText, openInViewer, VIEWER } from './editors/switch';
import { watchForConfigs } from './config-detection';

// Activation loads only this bundle. The language client and the engine are bundles of their own.
const engine = () => import('./engine');
let languageClient: Promise<{ stop(): Promise<void> }> | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const viewer: vscode.CustomReadonlyEditorProvider = {
    openCustomDocument: uri => ({ uri, dispose: () => undefined }),
    async resolveCustomEditor({ uri }, panel) {
      (await engine()).showFile(uri, panel, context.extensionUri);
    },
  };
  // Menus pass a URI, and key bindings may pass anything.
  const command = (id: string, run: (uri: vscode.Uri | undefined) => Promise<void>) =>
    vscode.commands.registerCommand(id, (uri: unknown) => run(uri instanceof vscode.Uri ? uri : undefined));

  context.subscriptions.push(
    vscode.window.registerCustomEditorProvider(VIEWER, viewer, {
      supportsMultipleEditorsPerDocument: true,
      webviewOptions: { enableFindWidget: true },
    }),
    command('pki.openAsText', openAsText),
    command('pki.openInViewer', openInViewer),
    command('pki.signRequest', async uri => (await engine()).signRequest(uri, context.extensionUri)),
    watchForConfigs(() => {
      languageClient ??= import('./language-client').then(({ startLanguageClient }) =>
        startLanguageClient(context),
      );
    }),
  );
}

export async function deactivate(): Promise<void> {
  await (await languageClient)?.stop();
}

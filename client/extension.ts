import * as vscode from 'vscode';
import { saveAsUtf8 } from './commands/save-as-utf8';
import { previewDer } from './editors/der-preview';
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
  const startServer = () =>
    (languageClient ??= import('./language-client').then(({ startLanguageClient }) =>
      startLanguageClient(context),
    ));
  // Menus pass a URI, the language server passes its text, and key bindings may pass anything.
  const asUri = (argument: unknown) =>
    argument instanceof vscode.Uri
      ? argument
      : typeof argument === 'string'
        ? vscode.Uri.parse(argument)
        : undefined;
  const command = (id: string, run: (uri: vscode.Uri | undefined) => Promise<void>) =>
    vscode.commands.registerCommand(id, (uri: unknown) => run(asUri(uri)));

  context.subscriptions.push(
    vscode.window.registerCustomEditorProvider(VIEWER, viewer, {
      supportsMultipleEditorsPerDocument: true,
      webviewOptions: { enableFindWidget: true },
    }),
    command('pki.openAsText', openAsText),
    command('pki.openInViewer', openInViewer),
    command('pki.signRequest', async uri => (await engine()).signRequest(uri, context.extensionUri)),
    command('pki.previewDer', uri => previewDer(uri, startServer)),
    command('pki.saveAsUtf8', saveAsUtf8),
    watchForConfigs(() => void startServer()),
  );
}

export async function deactivate(): Promise<void> {
  await (await languageClient)?.stop();
}

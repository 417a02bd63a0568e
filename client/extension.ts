import * as vscode from 'vscode';
import { saveAsUtf8 } from './commands/save-as-utf8';
import { watchForConfigs } from './config-detection';
import { previewDer } from './editors/der-preview';
import { FIELDS_SCHEME, openAsText, openInViewer, VIEWER } from './editors/switch';

// Activation loads only this bundle. The language client, the viewer and the engine are bundles of their own.
const engine = () => import('./engine');
const viewing = () => import('./viewing');
let languageClient: Promise<{ stop(): Promise<void> }> | undefined;

const LONGEST_TEXT_SEARCHED = 4_000_000;

function mayHoldObjects(document: vscode.TextDocument): boolean {
  if (document.offsetAt(new vscode.Position(document.lineCount, 0)) > LONGEST_TEXT_SEARCHED) return false;
  return /-----BEGIN |LS0tLS1CRUdJTi|MII[\w+/]{40}/.test(document.getText());
}

function indexFor({ languageId }: vscode.TextDocument): void {
  if (languageId === 'pem') void import('./workspace-index');
}

/** Menus pass a URI, links a URI's text, and key bindings anything. */
function asUri(argument: unknown): vscode.Uri | undefined {
  if (typeof argument === 'string') return vscode.Uri.parse(argument);
  return argument instanceof vscode.Uri ? argument : undefined;
}

export function activate(context: vscode.ExtensionContext): void {
  const { extensionUri } = context;
  const viewer: vscode.CustomReadonlyEditorProvider = {
    openCustomDocument: uri => ({ uri, dispose: () => undefined }),
    async resolveCustomEditor({ uri }, panel) {
      (await viewing()).showFile(uri, panel, extensionUri);
    },
  };
  const startServer = () =>
    (languageClient ??= import('./language-client').then(({ startLanguageClient }) =>
      startLanguageClient(context),
    ));
  const command = (id: string, run: (uri: vscode.Uri | undefined, more: unknown) => Promise<void>) =>
    vscode.commands.registerCommand(id, (uri: unknown, more: unknown) => run(asUri(uri), more));
  const showsLenses = (document: vscode.TextDocument) =>
    vscode.workspace.getConfiguration('pki', document).get('lenses') === true;

  context.subscriptions.push(
    vscode.window.registerCustomEditorProvider(VIEWER, viewer, { supportsMultipleEditorsPerDocument: true }),
    command('pki.openAsText', openAsText),
    command('pki.openInViewer', openInViewer),
    command('pki.compare', async (uri, selection) => (await viewing()).compare(uri, selection)),
    command('pki.compareWithHead', async uri => (await viewing()).compareWithHead(uri)),
    command('pki.decodeSelection', async (uri, offset) =>
      (await viewing()).decodeSelection(uri, offset, extensionUri),
    ),
    command('pki.decodeClipboard', async () => (await viewing()).decodeClipboard(extensionUri)),
    command('pki.signRequest', async uri => (await engine()).signRequest(uri, extensionUri)),
    command('pki.previewDer', uri => previewDer(uri, startServer)),
    command('pki.saveAsUtf8', saveAsUtf8),
    vscode.workspace.registerTextDocumentContentProvider(FIELDS_SCHEME, {
      provideTextDocumentContent: async uri => (await viewing()).comparableText(uri),
    }),
    vscode.languages.registerCodeLensProvider('*', {
      provideCodeLenses: async document =>
        showsLenses(document) && mayHoldObjects(document) ? (await viewing()).lensesIn(document) : [],
    }),
    vscode.languages.registerHoverProvider('*', {
      provideHover: async (document, position) =>
        mayHoldObjects(document) ? (await viewing()).hoverAt(document, position) : undefined,
    }),
    vscode.languages.registerDocumentSymbolProvider('pem', {
      provideDocumentSymbols: async document =>
        mayHoldObjects(document) ? (await viewing()).symbolsIn(document) : [],
    }),
    vscode.workspace.onDidOpenTextDocument(indexFor),
    watchForConfigs(() => void startServer()),
  );
  vscode.workspace.textDocuments.forEach(indexFor);
}

export async function deactivate(): Promise<void> {
  await (await languageClient)?.stop();
}

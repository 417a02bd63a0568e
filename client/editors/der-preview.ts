import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { CONFIG_LANGUAGE, GENCONF_LANGUAGE } from '../config-detection';

const SCHEME = 'pki-der';
const DELAY_MILLISECONDS = 150;

/** A read-only document that holds the DER of a genconf file, and follows its edits. */
export function provideDerPreviews(client: LanguageClient): vscode.Disposable {
  const changed = new vscode.EventEmitter<vscode.Uri>();
  let timer: NodeJS.Timeout | undefined;
  // Any edit may be to a file that the previewed one includes.
  function refresh({ uri }: vscode.TextDocument): void {
    if (uri.scheme === SCHEME) return;
    clearTimeout(timer);
    timer = setTimeout(() => {
      for (const preview of vscode.workspace.textDocuments)
        if (preview.uri.scheme === SCHEME) changed.fire(preview.uri);
    }, DELAY_MILLISECONDS);
  }
  return vscode.Disposable.from(
    changed,
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      refresh(document);
    }),
    vscode.workspace.onDidOpenTextDocument(refresh),
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      onDidChange: changed.event,
      async provideTextDocumentContent({ query }) {
        const text = await client.sendRequest<string | null>('pki/derPreview', {
          textDocument: { uri: query },
        });
        return text ?? 'Open the file again to see its DER.\n';
      },
    }),
  );
}

/** `started` resolves once the language server runs. */
export async function previewDer(
  uri: vscode.Uri | undefined,
  started: () => Promise<unknown>,
): Promise<void> {
  const source = uri ?? vscode.window.activeTextEditor?.document.uri;
  if (!source) {
    void vscode.window.showErrorMessage(
      'No file is open. Open one that starts with "asn1 = SEQUENCE:section".',
    );
    return;
  }
  const document = await vscode.workspace.openTextDocument(source);
  if (![CONFIG_LANGUAGE, GENCONF_LANGUAGE].includes(document.languageId))
    await vscode.languages.setTextDocumentLanguage(document, GENCONF_LANGUAGE);
  await started();
  const preview = vscode.Uri.from({ scheme: SCHEME, path: `${source.path} (DER)`, query: source.toString() });
  await vscode.window.showTextDocument(preview, {
    viewColumn: vscode.ViewColumn.Beside,
    preserveFocus: true,
    preview: false,
  });
}

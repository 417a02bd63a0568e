import * as vscode from 'vscode';
import type { BaseLanguageClient } from 'vscode-languageclient';
import { CONFIG_LANGUAGE, GENCONF_LANGUAGE } from '../config-detection';

const SCHEME = 'pki-der';
const DELAY_MILLISECONDS = 150;

/**
 * A read-only file that holds the DER of a genconf file, and follows its edits. It comes from a file system, as VS Code
 * does not restore the tabs of a content provider. `started` resolves once the language server runs.
 */
export function provideDerPreviews(
  started: () => Promise<BaseLanguageClient>,
): vscode.Disposable & { refresh: () => void } {
  const changed = new vscode.EventEmitter<vscode.FileChangeEvent[]>();
  let mtime = Date.now();
  let timer: ReturnType<typeof setTimeout> | undefined;
  function refresh(): void {
    clearTimeout(timer);
    timer = setTimeout(() => {
      const previews = vscode.workspace.textDocuments.filter(({ uri }) => uri.scheme === SCHEME);
      mtime = Math.max(mtime + 1, Date.now());
      if (previews.length > 0)
        changed.fire(previews.map(({ uri }) => ({ type: vscode.FileChangeType.Changed, uri })));
    }, DELAY_MILLISECONDS);
  }
  // Any edit may be to a file that the previewed one includes.
  const edited = ({ uri }: vscode.TextDocument) => {
    if (uri.scheme !== SCHEME) refresh();
  };
  const refuse = () => {
    throw vscode.FileSystemError.NoPermissions();
  };
  const files: vscode.FileSystemProvider = {
    onDidChangeFile: changed.event,
    watch: () => vscode.Disposable.from(),
    stat: () => ({ type: vscode.FileType.File, ctime: 0, mtime, size: 0 }),
    async readFile({ query }) {
      const text = await (
        await started()
      ).sendRequest<string | null>('pki/derPreview', { textDocument: { uri: query } });
      return new TextEncoder().encode(
        text ?? 'The file is gone, or cannot be read. Its DER will show if it comes back.\n',
      );
    },
    readDirectory: () => [],
    createDirectory: refuse,
    writeFile: refuse,
    delete: refuse,
    rename: refuse,
  };
  const disposable = vscode.Disposable.from(
    changed,
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      edited(document);
    }),
    vscode.workspace.onDidOpenTextDocument(edited),
    vscode.workspace.registerFileSystemProvider(SCHEME, files, { isReadonly: true, isCaseSensitive: true }),
  );
  return Object.assign(disposable, { refresh });
}

export async function previewDer(uri: vscode.Uri | undefined): Promise<void> {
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
  // A file system takes only a path from its root, which an untitled text does not have.
  const path = `${source.path.replace(/^\/?/, '/')} (DER)`;
  const preview = vscode.Uri.from({ scheme: SCHEME, path, query: source.toString() });
  await vscode.window.showTextDocument(preview, {
    viewColumn: vscode.ViewColumn.Beside,
    preserveFocus: true,
    preview: false,
  });
}

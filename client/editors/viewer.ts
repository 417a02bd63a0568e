import * as vscode from 'vscode';
import { asRefusal, Refusal } from '../../core/base/problem';
import { visible } from '../../core/base/wording';
import { MAX_OBJECT_FILE_BYTES } from '../../core/containers/object-file';
import { type OpenedFile, openFile } from '../../core/inspect/file';
import { showFailure } from '../notifications';
import { fileName, readShown } from '../workspace-files';
import { copy, mountPage } from './page';
import { openAsText } from './switch';

async function open(uri: vscode.Uri): Promise<OpenedFile> {
  const bytes = await readShown(uri, MAX_OBJECT_FILE_BYTES).catch(asRefusal);
  if (!(bytes instanceof Refusal)) return openFile(bytes, new Date());
  return {
    format: 'unknown',
    entries: [],
    problems: [{ severity: 'error', code: bytes.code, message: bytes.message }],
  };
}

/** Shows a file in a custom editor's panel, and follows it as it changes. */
export function showFile(uri: vscode.Uri, panel: vscode.WebviewPanel, extensionUri: vscode.Uri): void {
  let file = open(uri);
  let wanted = 0;
  let renders = 0;
  let shownBefore = false;

  async function render(): Promise<void> {
    const turn = ++renders;
    const { format, entries, problems } = await file;
    // A key beside its certificate, as in a server's .pem, is not what the file was opened for.
    const selected = entries[wanted]
      ? wanted
      : Math.max(
          0,
          entries.findIndex(({ pem }) => pem),
        );
    const entry = entries[selected];
    const object = await entry?.inspect();
    if (turn !== renders) return;
    const headings = entries.map(({ heading }) => heading);
    show({
      page: 'file',
      name: visible(fileName(uri)),
      text: format !== 'der',
      headings,
      problems,
      selected,
      object,
      hasPem: Boolean(entry?.pem),
    });
  }

  function select(index: number): Promise<void> {
    wanted = index;
    return render();
  }

  function reload(): void {
    file = open(uri);
    render().catch(showFailure);
  }

  const show = mountPage(panel, extensionUri, {
    ready(index) {
      // The page loads anew each time its tab is shown, which may be days after the dates were judged.
      if (shownBefore) file = open(uri);
      shownBefore = true;
      return select(index);
    },
    select,
    async copyPem(index) {
      const pem = (await file).entries[index]?.pem?.();
      if (pem) await copy(pem);
    },
    openAsText: () => openAsText(uri),
    signRequest: () => vscode.commands.executeCommand('pki.signRequest', uri),
  });

  const ifOwn = (changed: vscode.Uri) => {
    if (changed.toString() === uri.toString()) reload();
  };
  // The name is not used as the pattern, since it may hold brackets or stars.
  const watcher = vscode.workspace.createFileSystemWatcher(
    new vscode.RelativePattern(vscode.Uri.joinPath(uri, '..'), '*'),
  );
  const subscriptions = vscode.Disposable.from(
    watcher,
    watcher.onDidChange(ifOwn),
    watcher.onDidCreate(ifOwn),
    watcher.onDidDelete(ifOwn),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      ifOwn(document.uri);
    }),
  );
  panel.onDidDispose(() => {
    subscriptions.dispose();
  });
}

import * as vscode from 'vscode';
import type { BaseLanguageClient } from 'vscode-languageclient';
import { commandName } from '../core/base/command-name';
import { offerCleanCopies } from './clean-copy-fix';
import { saveAsUtf8 } from './commands/save-as-utf8';
import { CONFIG_LANGUAGE, offerStarts, watchForConfigs } from './config-detection';
import { configLenses } from './config-lenses';
import { keepContextKeys, noteObjects, setKey } from './context-keys';
import { watchForDatabases } from './database-detection';
import { previewDer, provideDerPreviews } from './editors/der-preview';
import type { PkiDocument } from './editors/document';
import {
  DATABASE,
  FIELDS_SCHEME,
  openAsText,
  openInViewer,
  VIEWER,
  watchForInsistence,
} from './editors/switch';
import { mayHoldObjects } from './object-detection';
import { isOffered } from './reach';
import { watchForServerConfigs } from './server-detection';
import type { Node } from './views/nodes';

// Activation loads only this bundle. The language client, the viewer, the forms and the side bar are bundles of their own.
const forms = () => import('./forms');
const responders = () => import('./views/responders');
const viewing = () => {
  setKey('hasViewed', true);
  return import('./viewing');
};
let languageClient: Promise<BaseLanguageClient> | undefined;

function indexFor({ languageId }: vscode.TextDocument): void {
  if (languageId === 'pem') void import('./workspace-index');
}

/** Menus pass a URI, the side bar a node that has one, links a URI's text, and key bindings anything. */
function asUri(argument: unknown): vscode.Uri | undefined {
  if (typeof argument === 'string') return vscode.Uri.parse(argument);
  const { uri = argument } = Object(argument) as { uri?: unknown };
  return uri instanceof vscode.Uri ? uri : undefined;
}

type Command = (uri: vscode.Uri | undefined, more: unknown, selection: unknown) => Promise<void>;

interface Manifest {
  readonly contributes: { readonly commands: readonly { command: string; title: string }[] };
}

const showsLenses = (document: vscode.TextDocument) =>
  vscode.workspace.getConfiguration('pki', document).get('lenses') === true;

/** Its menus are hidden, but a key binding or a link may still run it. */
function sayOff(title: string): Promise<void> {
  void vscode.window.showInformationMessage(
    `${commandName(title)} needs a disk, a socket or another program, which a browser does not have. Use desktop VS Code, or a codespace.`,
  );
  return Promise.resolve();
}

function registerEditors(): vscode.Disposable[] {
  const edits = new vscode.EventEmitter<vscode.CustomDocumentEditEvent<PkiDocument>>();
  const viewer: vscode.CustomEditorProvider<PkiDocument> = {
    onDidChangeCustomDocument: edits.event,
    async openCustomDocument(uri, { backupId }) {
      const document = new (await viewing()).PkiDocument(uri, edit => edits.fire(edit));
      if (backupId !== undefined) await document.restore(backupId);
      return document;
    },
    resolveCustomEditor: async (document, panel) => (await viewing()).showFile(document, panel),
    saveCustomDocument: document => document.save(),
    saveCustomDocumentAs: (document, target) => document.saveAs(target),
    revertCustomDocument: document => Promise.resolve().then(() => document.revert()),
    backupCustomDocument: (document, { destination }) => document.backup(destination),
  };
  const table: vscode.CustomReadonlyEditorProvider = {
    openCustomDocument: uri => ({ uri, dispose: () => undefined }),
    resolveCustomEditor: async ({ uri }, panel) => (await viewing()).showDatabase(uri, panel),
  };
  return [
    vscode.window.registerCustomEditorProvider(VIEWER, viewer, { supportsMultipleEditorsPerDocument: true }),
    vscode.window.registerCustomEditorProvider(DATABASE, table),
  ];
}

export function activate(context: vscode.ExtensionContext): void {
  const treeChanges = new vscode.EventEmitter<undefined>();
  const lensChanges = new vscode.EventEmitter<void>();
  let sideBar: Promise<{ childrenOf(node: Node | undefined): Promise<Node[]> }> | undefined;
  const startServer = (): Promise<BaseLanguageClient> =>
    (languageClient ??= import('./language-client').then(({ startLanguageClient }) =>
      startLanguageClient(context, previews.refresh),
    ));
  const previews = provideDerPreviews(startServer);
  const commands: Record<string, Command | undefined> = {
    'pki.openAsText': openAsText,
    'pki.openInViewer': openInViewer,
    'pki.compare': async (uri, selection) => (await viewing()).compare(uri, selection),
    'pki.compareWithHead': async uri => (await viewing()).compareWithHead(uri),
    'pki.decodeSelection': async (uri, offset) => (await viewing()).decodeSelection(uri, offset),
    'pki.decodeClipboard': async () => (await viewing()).decodeClipboard(),
    'pki.previewDer': previewDer,
    'pki.editAndReissue': async (uri, index) => (await viewing()).editAndReissue(uri, index),
    'pki.openAsGenconf': async (uri, index) => (await viewing()).openAsGenconf(uri, index),
    'pki.saveAsUtf8': saveAsUtf8,
    'pki.selectOpensslVersion': async () => (await import('./language-client')).selectRelease(),
    'pki.takeTour': async () => (await forms()).takeTour(),
    'pki.saveCleanCopy': async uri => (await viewing()).saveCleanCopy(uri),
    'pki.showOverview': async () => (await viewing()).showExpiry(),
    'pki.startResponder': async (uri, section) => (await responders()).startResponder(uri, section),
    'pki.stopResponder': async (uri, section) => (await responders()).stopResponder(uri, section),
    'pki.showLog': async () => (await forms()).showLog(),
  };
  // Each of the manifest's other commands is one of core's tasks.
  const register = ({ command: id, title }: Manifest['contributes']['commands'][number]) => {
    const run: Command =
      commands[id] ??
      (async (uri, more, selection) =>
        (await forms()).startTask({ id, title: commandName(title), uri, more, selection }));
    return vscode.commands.registerCommand(id, (first: unknown, more: unknown) => {
      if (!isOffered(id)) return sayOff(title);
      const { section, object } = Object(first) as Partial<Node>;
      return run(asUri(first), section ?? object ?? more, more);
    });
  };

  context.subscriptions.push(
    ...registerEditors(),
    ...(context.extension.packageJSON as Manifest).contributes.commands.map(register),
    vscode.window.createTreeView<Node>('pki.sideBar', {
      canSelectMany: true,
      treeDataProvider: {
        onDidChangeTreeData: treeChanges.event,
        getTreeItem: node => Object.assign(new vscode.TreeItem(''), node),
        getChildren: async node =>
          (
            await (sideBar ??= import('./views/side-bar').then(
              ({ SideBar }) => new SideBar(() => treeChanges.fire(undefined)),
            ))
          ).childrenOf(node),
      },
    }),
    vscode.languages.registerCodeLensProvider(CONFIG_LANGUAGE, {
      provideCodeLenses: document => (showsLenses(document) ? configLenses(document) : []),
    }),
    keepContextKeys(),
    watchForInsistence(context.workspaceState),
    watchForDatabases(),
    offerCleanCopies(),
    vscode.workspace.registerTextDocumentContentProvider(FIELDS_SCHEME, {
      provideTextDocumentContent: async uri => (await viewing()).comparableText(uri),
    }),
    vscode.languages.registerCodeLensProvider('*', {
      onDidChangeCodeLenses: lensChanges.event,
      provideCodeLenses: async document =>
        noteObjects(document) && showsLenses(document)
          ? (await viewing()).lensesIn(document, () => lensChanges.fire())
          : [],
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
    watchForServerConfigs(() => void import('./workspace-index')),
    watchForConfigs(startServer),
    offerStarts(startServer, showsLenses),
    previews,
  );
  vscode.workspace.textDocuments.forEach(indexFor);
}

export async function deactivate(): Promise<void> {
  await (await languageClient)?.stop();
}

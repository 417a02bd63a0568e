import * as vscode from 'vscode';
import type { BaseLanguageClient } from 'vscode-languageclient';
import { hasOpenSslName, isGenconf, isOpenSslConfig, mayBePart } from '../core/language/recognise';
import { hasPath } from './reach';

export const CONFIG_LANGUAGE = 'openssl-conf';
export const GENCONF_LANGUAGE = 'asn1-genconf';

/** What VS Code takes these suffixes for when it knows no better. */
const GENERIC_LANGUAGES = ['plaintext', 'properties', 'ini'];
const SHARED_SUFFIX = /(\.(cnf|conf|cfg|ext|asn1?)|\/[^./]+)$/i;
const LINES_READ = 2000;
const LINES_WATCHED = 50;
const MOST_INCLUDERS = 200;

const nameOf = ({ path }: vscode.Uri) => path.slice(path.lastIndexOf('/') + 1);

async function textOf(uri: vscode.Uri): Promise<string> {
  const { type, size } = await vscode.workspace.fs.stat(uri);
  return type & vscode.FileType.File && size < 1e6
    ? new TextDecoder().decode(await vscode.workspace.fs.readFile(uri))
    : '';
}

async function searchAround(uri: vscode.Uri): Promise<vscode.Uri[]> {
  const [configs, leftOut] = ['**/*.{cnf,conf,cfg}', '**/node_modules/**'];
  const folder = uri.scheme === 'file' ? undefined : vscode.workspace.getWorkspaceFolder(uri);
  return folder
    ? (await import('./folder-search')).searchFolder(folder.uri, configs, leftOut, MOST_INCLUDERS)
    : vscode.workspace.findFiles(configs, leftOut, MOST_INCLUDERS);
}

/** Whether any file has an `.include` that could lead to `uri`. It spares other people's settings files the language server. */
async function mayBeIncluded(uri: vscode.Uri): Promise<boolean> {
  // Only the server keeps its reading within an untrusted workspace.
  if (!vscode.workspace.isTrusted) return false;
  const folder = vscode.Uri.joinPath(uri, '..');
  const beside = (await vscode.workspace.fs.readDirectory(folder)).map(([name]) =>
    vscode.Uri.joinPath(folder, name),
  );
  const anywhere = await searchAround(uri);
  for (const other of [
    ...beside.filter(({ path }) => /\.(cnf|conf|cfg|genconf|asn1?)$/i.test(path)).slice(0, MOST_INCLUDERS),
    ...anywhere,
  ]) {
    const text = await textOf(other).catch(() => '');
    if (text.includes('.include') && [uri, folder].some(named => text.includes(nameOf(named)))) return true;
  }
  return false;
}

/** Starts the server whenever an OpenSSL config is open. A file with a shared suffix is known by its content, or by the config that includes it. */
export function watchForConfigs(start: () => Promise<BaseLanguageClient>): vscode.Disposable {
  // Each file's language is set once, so that a user can switch it back.
  const claimed = new Set<string>();
  let isRunning = false;
  const headOf = (document: vscode.TextDocument) => document.getText(new vscode.Range(0, 0, LINES_READ, 0));
  const isFree = ({ languageId, uri, isClosed }: vscode.TextDocument) =>
    !isClosed && GENERIC_LANGUAGES.includes(languageId) && !claimed.has(uri.toString());

  function claim(document: vscode.TextDocument, language: string): void {
    claimed.add(document.uri.toString());
    void vscode.languages.setTextDocumentLanguage(document, language);
  }

  function look(document: vscode.TextDocument): void {
    const { languageId, uri } = document;
    if (languageId === CONFIG_LANGUAGE || languageId === GENCONF_LANGUAGE) {
      // The manifest takes every openssl*.cnf, whatever it holds.
      const isMistaken =
        /^openssl.+\.cnf$/i.test(nameOf(uri)) &&
        !claimed.has(uri.toString()) &&
        !hasOpenSslName(nameOf(uri), headOf(document)) &&
        !isOpenSslConfig(headOf(document));
      if (isMistaken) claim(document, 'ini');
      else {
        claimed.add(uri.toString());
        isRunning = true;
        void start();
      }
    } else if (isFree(document) && SHARED_SUFFIX.test(uri.path) && isOpenSslConfig(headOf(document))) {
      claim(document, isGenconf(headOf(document)) ? GENCONF_LANGUAGE : CONFIG_LANGUAGE);
    }
  }

  async function claimIfIncluded(document: vscode.TextDocument): Promise<void> {
    const { uri } = document;
    if (!hasPath(uri) || !isFree(document) || !mayBePart(headOf(document))) return;
    // A folder that cannot be read includes nothing.
    if (!isRunning && !(await mayBeIncluded(uri).catch(() => false))) return;
    const isIncluded = await (await start()).sendRequest<boolean>('pki/isIncluded', { uri: uri.toString() });
    if (isIncluded && isFree(document)) claim(document, CONFIG_LANGUAGE);
  }

  /** A config that is opened or saved may include files that are open already. */
  function lookAround(document: vscode.TextDocument): void {
    look(document);
    const includes =
      [CONFIG_LANGUAGE, GENCONF_LANGUAGE].includes(document.languageId) &&
      headOf(document).includes('.include');
    for (const other of includes ? vscode.workspace.textDocuments : [document]) void claimIfIncluded(other);
  }

  // A change of language also closes the document, but opens it again at once.
  function release({ uri }: vscode.TextDocument): void {
    setTimeout(() => {
      const reopened = vscode.workspace.textDocuments.some(
        document => document.uri.toString() === uri.toString(),
      );
      if (!reopened) claimed.delete(uri.toString());
    });
  }

  vscode.workspace.textDocuments.forEach(lookAround);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(lookAround),
    // A new file is known as soon as its first telling line is typed.
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (document.lineCount < LINES_WATCHED) look(document);
    }),
    vscode.workspace.onDidSaveTextDocument(lookAround),
    vscode.workspace.onDidCloseTextDocument(release),
  );
}

const START = 'pki.startConfig';

/** An empty file could become anyone's, so it is only offered a start as a config. */
export function offerStarts(
  start: () => Promise<BaseLanguageClient>,
  showsLenses: (document: vscode.TextDocument) => boolean,
): vscode.Disposable {
  const selector = [
    CONFIG_LANGUAGE,
    ...GENERIC_LANGUAGES.map(language => ({ language, pattern: '**/*.{cnf,ext}' })),
  ];
  return vscode.Disposable.from(
    vscode.languages.registerCodeLensProvider(selector, {
      provideCodeLenses: document =>
        document.lineCount < 3 && document.getText().trim() === '' && showsLenses(document)
          ? [
              new vscode.CodeLens(new vscode.Range(0, 0, 0, 0), {
                title: 'Start an OpenSSL Config…',
                command: START,
                arguments: [document.uri],
              }),
            ]
          : [],
    }),
    vscode.commands.registerCommand(START, async (uri: vscode.Uri) => {
      const document = await vscode.workspace.openTextDocument(uri);
      await vscode.window.showTextDocument(
        await vscode.languages.setTextDocumentLanguage(document, CONFIG_LANGUAGE),
      );
      await start();
      await vscode.commands.executeCommand('editor.action.triggerSuggest');
    }),
  );
}

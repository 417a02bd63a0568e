import * as vscode from 'vscode';
import { isGenconf, isOpenSslConfig } from '../core/language/recognise';

export const CONFIG_LANGUAGE = 'openssl-conf';
export const GENCONF_LANGUAGE = 'asn1-genconf';

/** What VS Code takes these suffixes for when it knows no better. */
const GENERIC_LANGUAGES = ['plaintext', 'properties', 'ini'];
const SHARED_SUFFIX = /(\.(cnf|conf|cfg|ext|asn1?)|\/[^./]+)$/i;
const LINES_READ = 2000;
const LINES_WATCHED = 50;

/** Calls `found` whenever an OpenSSL config is open. Files with a shared suffix are known by their content. */
export function watchForConfigs(found: () => void): vscode.Disposable {
  // Each file is claimed once, so that a user can switch it back.
  const claimed = new Set<string>();

  function look(document: vscode.TextDocument): void {
    const { languageId, uri } = document;
    const head = () => document.getText(new vscode.Range(0, 0, LINES_READ, 0));
    if (languageId === CONFIG_LANGUAGE || languageId === GENCONF_LANGUAGE) {
      found();
    } else if (
      GENERIC_LANGUAGES.includes(languageId) &&
      SHARED_SUFFIX.test(uri.path) &&
      !claimed.has(uri.toString()) &&
      isOpenSslConfig(head())
    ) {
      claimed.add(uri.toString());
      void vscode.languages.setTextDocumentLanguage(
        document,
        isGenconf(head()) ? GENCONF_LANGUAGE : CONFIG_LANGUAGE,
      );
    }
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

  vscode.workspace.textDocuments.forEach(look);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(look),
    // A new file is known as soon as its first telling line is typed.
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (document.lineCount < LINES_WATCHED) look(document);
    }),
    vscode.workspace.onDidSaveTextDocument(look),
    vscode.workspace.onDidCloseTextDocument(release),
  );
}

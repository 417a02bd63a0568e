import * as vscode from 'vscode';
import { type BaseLanguageClient, LSPErrorCodes, ResponseError } from 'vscode-languageclient';
import { createClient } from '#language-client';
import { toBase64 } from '../core/base/bytes';
import { messageOf } from '../core/base/problem';
import { CONFIG_LANGUAGE, GENCONF_LANGUAGE } from './config-detection';
import { EDITOR_FILES } from './editor-files';
import { hasPath } from './reach';
import { showRelease } from './target-release';

export { selectRelease } from './target-release';

/** A config can include a file in any language, and the server hears only of edits in its own. */
function unsavedTexts(): { uri: string; text: string }[] {
  return vscode.workspace.textDocuments
    .filter(
      ({ uri, isDirty, languageId }) =>
        isDirty && hasPath(uri) && ![CONFIG_LANGUAGE, GENCONF_LANGUAGE].includes(languageId),
    )
    .map(document => ({ uri: document.uri.toString(), text: document.getText() }));
}

/** The server reads the files that are on no disk through us. Their bytes travel as base64. */
function lendFiles(client: BaseLanguageClient): void {
  for (const job of ['statFile', 'readFile', 'listFolder'] as const)
    client.onRequest<unknown, unknown>(`pki/${job}`, ({ path }: { path: string }) =>
      EDITOR_FILES[job](path).then(
        answer => (answer instanceof Uint8Array ? toBase64(answer) : (answer ?? null)),
        (error: unknown) => new ResponseError(LSPErrorCodes.RequestFailed, messageOf(error)),
      ),
    );
}

export async function startLanguageClient(
  context: vscode.ExtensionContext,
  filesChanged: () => void,
): Promise<BaseLanguageClient> {
  const client = createClient(context, 'PKI Workbench', {
    documentSelector: [{ language: CONFIG_LANGUAGE }, { language: GENCONF_LANGUAGE }],
    initializationOptions: () => ({ trusted: vscode.workspace.isTrusted, vscode: true }),
  });
  // The server learns the folders, and whether they are trusted, as it starts.
  context.subscriptions.push(
    showRelease(),
    vscode.workspace.onDidGrantWorkspaceTrust(() => client.restart()),
    vscode.workspace.onDidChangeWorkspaceFolders(() => client.restart()),
  );
  client.onRequest('pki/unsavedTexts', unsavedTexts);
  lendFiles(client);
  client.onNotification('pki/filesChanged', filesChanged);
  await client.start();
  return client;
}

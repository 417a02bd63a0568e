import type { CancellationToken, TextDocumentIdentifier } from 'vscode-languageserver';
import { previewDer } from '../core/language/features/preview';
import type { Feature } from './feature';

/** `pki/derPreview` takes `{textDocument}`, and gives the text that shows a genconf file's DER. */
export const preview: Feature = ({ connection, workspace }) => {
  connection.onRequest(
    'pki/derPreview',
    ({ textDocument }: { textDocument: TextDocumentIdentifier }, token: CancellationToken) =>
      workspace.afresh({ textDocument }, token, ({ analysis }) => previewDer(analysis)),
  );
  return {};
};

import { LSPErrorCodes, ResponseError, type TextEdit, type WorkspaceEdit } from 'vscode-languageserver';
import type { Edit } from '../core/base/problem';
import type { Feature } from './feature';
import { rangeOf } from './ranges';
import type { OpenConfig } from './workspace';

/** Refuses edits to a file that has changed since they were worked out. A client that can is told which version they are for. */
export function workspaceEdit(
  edits: readonly Edit[],
  { uriOf }: OpenConfig,
  { documents, client }: Pick<Parameters<Feature>[0], 'documents' | 'client'>,
): WorkspaceEdit {
  const changes: Record<string, TextEdit[]> = {};
  for (const { location, text } of edits) {
    const uri = uriOf(location.source);
    if (!changes[uri] && (documents.get(uri)?.getText() ?? location.source.text) !== location.source.text)
      throw new ResponseError(LSPErrorCodes.ContentModified, 'A file changed meanwhile. Try again.');
    (changes[uri] ??= []).push({ range: rangeOf(location), newText: text });
  }
  if (!client.workspace?.workspaceEdit?.documentChanges) return { changes };
  return {
    documentChanges: Object.entries(changes).map(([uri, own]) => ({
      textDocument: { uri, version: documents.get(uri)?.version ?? null },
      edits: own,
    })),
  };
}

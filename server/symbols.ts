import {
  DocumentHighlightKind,
  LSPErrorCodes,
  ResponseError,
  type TextDocumentPositionParams,
} from 'vscode-languageserver/node';
import { attempt, Refusal } from '../core/base/problem';
import {
  checkRenameable,
  type Occurrence,
  occurrenceAt,
  occurrencesLike,
  rename,
} from '../core/language/features/symbols';
import type { Feature } from './feature';
import { rangeOf, workspaceEdit } from './ranges';
import type { OpenConfig } from './workspace';

/** Definition, references, highlights and rename, of sections and variables. */
export const symbols: Feature = ({ connection, workspace }) => {
  const onSymbol = <T>(
    request: TextDocumentPositionParams,
    answer: (config: OpenConfig, target: Occurrence) => T,
  ) =>
    workspace.about(request, (config, offset) => {
      const target = occurrenceAt(config, offset);
      const result = target && attempt(() => answer(config, target));
      if (result instanceof Refusal) throw new ResponseError(LSPErrorCodes.RequestFailed, result.message);
      return result;
    });
  const places = (request: TextDocumentPositionParams, wanted: (occurrence: Occurrence) => boolean) =>
    onSymbol(request, ({ analysis, uriOf }, target) =>
      occurrencesLike(analysis, target)
        .filter(wanted)
        .map(({ location }) => ({ uri: uriOf(location.source), range: rangeOf(location) })),
    );

  connection.onDefinition(request => places(request, ({ defines }) => defines));
  connection.onReferences(request =>
    places(request, ({ defines }) => !defines || request.context.includeDeclaration),
  );
  connection.onDocumentHighlight(request =>
    onSymbol(request, ({ analysis, tree }, target) =>
      occurrencesLike(analysis, target)
        .filter(({ location }) => location.source.path === tree.source.path)
        .map(({ location, defines }) => ({
          range: rangeOf(location),
          kind: defines ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
        })),
    ),
  );
  connection.onPrepareRename(request =>
    onSymbol(request, ({ analysis }, target) => {
      checkRenameable(analysis, target);
      return { range: rangeOf(target.location), placeholder: target.name };
    }),
  );
  connection.onRenameRequest(request =>
    onSymbol(request, ({ analysis, uriOf }, target) =>
      workspaceEdit(rename(analysis, target, request.newName), uriOf),
    ),
  );
  return {
    definitionProvider: true,
    referencesProvider: true,
    documentHighlightProvider: true,
    renameProvider: { prepareProvider: true },
  };
};

import {
  type DocumentSymbol,
  FoldingRangeKind,
  SemanticTokensBuilder,
  type SymbolInformation,
  SymbolKind,
} from 'vscode-languageserver';
import type { Source } from '../core/base/location';
import {
  foldsOf,
  hintsOf,
  linksOf,
  MEANINGS,
  meaningsOf,
  type OutlineEntry,
  outlineOf,
} from '../core/language/features/structure';
import type { Feature } from './feature';
import { uriOfPath } from './locations';
import { positionOf, rangeOf } from './ranges';

function toSymbol(
  source: Source,
  { name, detail, start, end, selection, children }: OutlineEntry,
): DocumentSymbol {
  return {
    name,
    detail,
    kind: children ? SymbolKind.Namespace : SymbolKind.Property,
    range: rangeOf({ source, start, end: Math.max(end, selection.end) }),
    selectionRange: rangeOf({ source, start: selection.start, end: selection.end }),
    children: children?.map(child => toSymbol(source, child)) ?? [],
  };
}

function flattened(
  uri: string,
  symbols: readonly DocumentSymbol[],
  containerName?: string,
): SymbolInformation[] {
  return symbols.flatMap(({ name, kind, range, children = [] }) => [
    { name, kind, location: { uri, range }, ...(containerName !== undefined && { containerName }) },
    ...flattened(uri, children, name),
  ]);
}

/** Outline, folds, links, inlay hints and semantic tokens. */
export const structure: Feature = ({ connection, workspace, client }) => {
  const { documentSymbol, foldingRange } = client.textDocument ?? {};
  connection.onDocumentSymbol((request, token) =>
    workspace.about(request, token, config => {
      const outline = outlineOf(config).map(entry => toSymbol(config.tree.source, entry));
      return documentSymbol?.hierarchicalDocumentSymbolSupport
        ? outline
        : flattened(request.textDocument.uri, outline);
    }),
  );
  connection.onFoldingRanges((request, token) =>
    workspace.about(request, token, config =>
      foldsOf(config)
        .map(({ start, end, comment }) => ({
          startLine: positionOf(config.tree.source, start).line,
          endLine: positionOf(config.tree.source, end).line,
          ...(comment && { kind: FoldingRangeKind.Comment }),
        }))
        .filter(({ startLine, endLine }) => endLine > startLine)
        .slice(0, foldingRange?.rangeLimit),
    ),
  );
  connection.onDocumentLinks((request, token) =>
    workspace.about(request, token, async config =>
      (await linksOf(config)).map(({ path, ...span }) => ({
        range: rangeOf({ source: config.tree.source, ...span }),
        target: uriOfPath(path),
      })),
    ),
  );
  connection.languages.inlayHint.on(({ textDocument, range }, token) =>
    workspace.about({ textDocument }, token, config =>
      hintsOf(config)
        .map(({ offset, text }) => ({
          position: positionOf(config.tree.source, offset),
          label: text,
          paddingLeft: true,
        }))
        .filter(({ position: { line } }) => range.start.line <= line && line <= range.end.line),
    ),
  );
  connection.languages.semanticTokens.on(async (request, token) => {
    const tokens = new SemanticTokensBuilder();
    await workspace.about(request, token, config => {
      for (const { meaning, ...span } of meaningsOf(config)) {
        const { start, end } = rangeOf({ source: config.tree.source, ...span });
        if (start.line === end.line)
          tokens.push(
            start.line,
            start.character,
            end.character - start.character,
            MEANINGS.indexOf(meaning),
            0,
          );
      }
    });
    return tokens.build();
  });
  return {
    documentSymbolProvider: true,
    foldingRangeProvider: true,
    documentLinkProvider: {},
    inlayHintProvider: true,
    semanticTokensProvider: { full: true, legend: { tokenTypes: [...MEANINGS], tokenModifiers: [] } },
  };
};

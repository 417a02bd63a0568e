import type { Position, Range, TextEdit, WorkspaceEdit } from 'vscode-languageserver/node';
import { type Location, positionAt, type Source } from '../core/base/location';
import type { Edit } from '../core/base/problem';

export function positionOf(source: Source, offset: number): Position {
  const { line, column } = positionAt(source, offset);
  return { line: line - 1, character: column - 1 };
}

export function rangeOf({ source, start, end }: Location): Range {
  return { start: positionOf(source, start), end: positionOf(source, end) };
}

export function workspaceEdit(edits: readonly Edit[], uriOf: (source: Source) => string): WorkspaceEdit {
  const changes: Record<string, TextEdit[]> = {};
  for (const { location, text } of edits)
    (changes[uriOf(location.source)] ??= []).push({ range: rangeOf(location), newText: text });
  return { changes };
}

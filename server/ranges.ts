import type { Position, Range } from 'vscode-languageserver';
import { type Location, positionAt, type Source } from '../core/base/location';

export function positionOf(source: Source, offset: number): Position {
  const { line, column } = positionAt(source, offset);
  return { line: line - 1, character: column - 1 };
}

export function rangeOf({ source, start, end }: Location): Range {
  return { start: positionOf(source, start), end: positionOf(source, end) };
}

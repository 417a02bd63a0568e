import type { Range } from 'vscode-languageserver/node';
import { type Location, positionAt } from '../core/base/location';

export function rangeOf({ source, start, end }: Location): Range {
  const position = (offset: number) => {
    const { line, column } = positionAt(source, offset);
    return { line: line - 1, character: column - 1 };
  };
  return { start: position(start), end: position(end) };
}

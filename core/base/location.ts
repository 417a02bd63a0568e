import { visible } from './wording';

/** A text file, or an editor's unsaved view of one. */
export interface Source {
  readonly path: string;
  readonly text: string;
}

/** From `start` up to `end`, in UTF-16 units. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Location extends Span {
  readonly source: Source;
}

/** Counted from 1. */
interface Position {
  readonly line: number;
  readonly column: number;
}

/** Where lines start, as far as anyone has asked. The first line of a long file then costs nothing. */
const lineStarts = new WeakMap<Source, number[]>();

const LINE_END = /\r*\n|\r/g;

export function positionAt(source: Source, offset: number): Position {
  // Editors do not count a byte-order mark as a column.
  const starts = lineStarts.get(source) ?? [source.text.startsWith('\ufeff') ? 1 : 0];
  lineStarts.set(source, starts);
  for (let last = starts.at(-1) ?? 0; last < offset; starts.push(last)) {
    LINE_END.lastIndex = last;
    // The end is noted too, or a long last line would be searched anew for each place in it.
    last = LINE_END.test(source.text) ? LINE_END.lastIndex : Number.MAX_SAFE_INTEGER;
  }
  const line = lastAtOrBefore(starts, offset, start => start);
  return { line: line + 1, column: Math.max(0, offset - (starts[line] ?? 0)) + 1 };
}

/** The index of the last of the sorted `items` that starts at or before `offset`; 0 when none does. */
export function lastAtOrBefore<T>(items: readonly T[], offset: number, startOf: (item: T) => number): number {
  let low = 0;
  let high = items.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (startOf(items[middle] as T) <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** "openssl.cnf:12" */
export function describeLocation({ source, start }: Location, path = source.path): string {
  return `${visible(path)}:${String(positionAt(source, start).line)}`;
}

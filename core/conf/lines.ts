import { lastAtOrBefore, type Span } from '../base/location';

/** Where a run of a joined line starts, in the line and in the file. */
interface Part {
  readonly at: number;
  readonly from: number;
}

/** What OpenSSL reads as one line: the lines of the file that backslashes join, without their line ends. */
export interface JoinedLine extends Span {
  readonly text: string;
  readonly parts: readonly Part[];
}

export function readJoinedLine(file: string, start: number): JoinedLine {
  const parts: Part[] = [];
  let text = '';
  let end = start;
  for (let joined = true; joined && end < file.length;) {
    const from = end === 0 && file.startsWith('\ufeff') ? 1 : end;
    const newline = file.indexOf('\n', from);
    end = newline < 0 ? file.length : newline + 1;
    let stop = end;
    while (stop > from && (file[stop - 1] === '\n' || file[stop - 1] === '\r')) stop--;
    const run = file.slice(from, stop);
    // OpenSSL looks at two characters only, so three backslashes at the end join nothing.
    joined = run.endsWith('\\') && !run.endsWith('\\\\');
    parts.push({ at: text.length, from });
    text += joined ? run.slice(0, -1) : run;
  }
  return { text, parts, start, end };
}

/** Where the characters from `start` to `end` of a joined line stand in the file. */
export function spanInFile({ parts }: JoinedLine, start: number, end: number): Span {
  const offsetOf = (index: number): number => {
    const part = parts[lastAtOrBefore(parts, index, ({ at }) => at)];
    return part ? part.from + index - part.at : 0;
  };
  return { start: offsetOf(start), end: end > start ? offsetOf(end - 1) + 1 : offsetOf(start) };
}

/** The place in a joined line of an offset in the file. */
export function indexInLine({ parts, text }: JoinedLine, offset: number): number {
  const index = lastAtOrBefore(parts, offset, ({ from }) => from);
  const part = parts[index];
  if (!part) return 0;
  return Math.min(part.at + Math.max(0, offset - part.from), parts[index + 1]?.at ?? text.length);
}

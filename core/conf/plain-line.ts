import type { Line, Statement, Token } from './tree';

// Nearly every line of a real config is empty, a comment or `key = value` with nothing to expand. One pattern reads those
// several times as fast as the scanner does, and gives the same.

const SPACE = /[ \t]*/.source;
const KEY = /\w[\w.-]*/.source;
const VALUE = /[^\s#\\"'`$](?:[^\r\n#\\"'`$]*[^\s#\\"'`$])?/.source;
const COMMENT = /#[^\r\n\\]*/.source;
const PLAIN = new RegExp(`(?:(${KEY})(${SPACE})=(${SPACE})(${VALUE})(${SPACE}))?(${COMMENT})?(\\r?\\n)`, 'y');

const BLANK: Statement = { kind: 'blank' };
const NO_FAULTS: Line['faults'] = [];

/** The line at `start`, if it is of those kinds. */
export function plainLine(file: string, start: number): Line | undefined {
  PLAIN.lastIndex = start;
  const match = PLAIN.exec(file);
  if (!match) return undefined;
  const {
    1: name,
    2: before = '',
    3: after = '',
    4: written = '',
    5: gap = '',
    6: comment = '',
    7: ending = '',
  } = match;
  const end = PLAIN.lastIndex;
  const tokens: Token[] = [];
  let statement = BLANK;
  if (name !== undefined) {
    const key = { text: name, start, end: start + name.length };
    const equals = key.end + before.length;
    const from = equals + 1 + after.length;
    const to = from + written.length;
    const pieces = [{ kind: 'literal', text: written, start: from, end: to } as const];
    statement = {
      kind: 'setting',
      section: undefined,
      key,
      value: { text: written, start: from, end: to, pieces },
    };
    tokens.push({ kind: 'key', start, end: key.end });
    if (before) tokens.push({ kind: 'space', start: key.end, end: equals });
    tokens.push({ kind: 'punctuation', start: equals, end: equals + 1 });
    if (after) tokens.push({ kind: 'space', start: equals + 1, end: from });
    tokens.push({ kind: 'value', start: from, end: to });
    if (gap && comment) tokens.push({ kind: 'space', start: to, end: to + gap.length });
  }
  const stop = end - ending.length;
  if (comment) tokens.push({ kind: 'comment', start: stop - comment.length, end: stop });
  tokens.push({ kind: 'space', start: comment ? stop : stop - gap.length, end });
  const parts = [{ at: 0, from: start }];
  return { text: file.slice(start, stop), parts, start, end, statement, tokens, faults: NO_FAULTS };
}

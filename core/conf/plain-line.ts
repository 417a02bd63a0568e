import type { Line, Statement, Token } from './tree';

// Nearly every line of a real config is empty, a comment or `key = value` with nothing to expand. One pattern reads those
// several times as fast as the scanner does, and gives the same.

const SPACE = /[ \t]*/.source;
const KEY = /\w[\w.-]*/.source;
const VALUE = /[^\s#\\"'`$](?:[^\r\n#\\"'`$]*[^\s#\\"'`$])?/.source;
const END = /(?:#[^\r\n\\]*)?\r?\n/.source;
const BLANK_LINE = new RegExp(END, 'y');
const SETTING_LINE = new RegExp(`(${KEY})(${SPACE}=${SPACE})(${VALUE})${SPACE}${END}`, 'y');

const BLANK: Statement = { kind: 'blank' };
const NO_FAULTS: Line['faults'] = [];

/** A check of the file asks for neither its parts nor its tokens, so those are made on demand. */
class PlainLine implements Line {
  readonly text: string;
  readonly faults = NO_FAULTS;

  constructor(
    file: string,
    readonly start: number,
    readonly end: number,
    readonly statement: Statement,
  ) {
    this.text = file.slice(start, end - (end - start > 1 && file[end - 2] === '\r' ? 2 : 1));
  }

  get parts(): Line['parts'] {
    return [{ at: 0, from: this.start }];
  }

  get tokens(): Token[] {
    const { text, start, statement } = this;
    const tokens: Token[] = [];
    const add = (kind: Token['kind'], end: number) => {
      const from = tokens.at(-1)?.end ?? start;
      if (end > from) tokens.push({ kind, start: from, end });
    };
    if (statement.kind === 'setting') {
      const equals = start + text.indexOf('=');
      add('key', statement.key.end);
      add('space', equals);
      add('punctuation', equals + 1);
      add('space', statement.value.start);
      add('value', statement.value.end);
    }
    if (text.includes('#')) {
      add('space', start + text.indexOf('#'));
      add('comment', start + text.length);
    }
    add('space', this.end);
    return tokens;
  }
}

/** The line at `start`, if it is of those kinds. */
export function plainLine(file: string, start: number): Line | undefined {
  BLANK_LINE.lastIndex = start;
  if (BLANK_LINE.test(file)) return new PlainLine(file, start, BLANK_LINE.lastIndex, BLANK);
  SETTING_LINE.lastIndex = start;
  const match = SETTING_LINE.exec(file);
  if (!match) return undefined;
  const { 1: name = '', 2: equals = '', 3: text = '' } = match;
  const key = { text: name, start, end: start + name.length };
  const from = key.end + equals.length;
  const end = from + text.length;
  const value = { text, start: from, end, pieces: [{ kind: 'literal', text, start: from, end } as const] };
  return new PlainLine(file, start, SETTING_LINE.lastIndex, {
    kind: 'setting',
    section: undefined,
    key,
    value,
  });
}

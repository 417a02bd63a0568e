import type { Line, Literal, Statement, Token, Value, Word } from './tree';

// Nearly every line of a real config is empty, a comment, a header, or `key = value` with at most a `$dir` at its start.
// One pattern reads each of those several times as fast as the scanner does, and gives the same.

const SPACE = /[ \t]*/.source;
const KEY = /\w[\w.-]*/.source;
const VALUE = /[^\s#\\"'`$](?:[^\r\n#\\"'`$]*[^\s#\\"'`$])?/.source;
const END = /(?:#[^\r\n\\]*)?\r?\n/.source;
const BLANK_LINE = new RegExp(SPACE + END, 'y');
const HEADER_LINE = new RegExp(`(\\[${SPACE})(${KEY})${SPACE}\\]${SPACE}${END}`, 'y');
const SETTING_LINE = new RegExp(
  `(${SPACE})(${KEY})(${SPACE}=${SPACE})(?:(\\$\\w+)(?=/))?(${VALUE})${SPACE}${END}`,
  'y',
);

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
      add('space', statement.key.start);
      add('key', statement.key.end);
      add('space', equals);
      add('punctuation', equals + 1);
      add('space', statement.value.start);
      add('value', statement.value.end);
    } else if (statement.kind === 'section') {
      const closer = start + text.indexOf(']');
      add('punctuation', start + 1);
      add('space', statement.name.start);
      add('section', statement.name.end);
      add('space', closer);
      add('punctuation', closer + 1);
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
export function plainLine(file: string, start: number, dollarInNames: boolean): Line | undefined {
  BLANK_LINE.lastIndex = start;
  if (BLANK_LINE.test(file)) return new PlainLine(file, start, BLANK_LINE.lastIndex, BLANK);
  return file[start] === '[' ? header(file, start) : setting(file, start, dollarInNames);
}

const wordAt = (start: number, text: string): Word => ({ text, start, end: start + text.length });

function header(file: string, start: number): Line | undefined {
  HEADER_LINE.lastIndex = start;
  const match = HEADER_LINE.exec(file);
  if (!match) return undefined;
  const { 1: opener = '', 2: text = '' } = match;
  const name = wordAt(start + opener.length, text);
  return new PlainLine(file, start, HEADER_LINE.lastIndex, { kind: 'section', name });
}

function setting(file: string, start: number, dollarInNames: boolean): Line | undefined {
  SETTING_LINE.lastIndex = start;
  const match = SETTING_LINE.exec(file);
  if (!match) return undefined;
  const { 1: indent = '', 2: name = '', 3: equals = '', 4: variable = '', 5: text = '' } = match;
  if (variable && dollarInNames) return undefined;
  const key = wordAt(start + indent.length, name);
  const from = key.end + equals.length;
  const middle = from + variable.length;
  const end = middle + text.length;
  const literal: Literal = { kind: 'literal', text, start: middle, end };
  const pieces: Value['pieces'] = variable
    ? [
        {
          kind: 'variable',
          section: undefined,
          name: variable.slice(1),
          text: variable,
          start: from,
          end: middle,
        },
        literal,
      ]
    : [literal];
  const value = { text: variable + text, start: from, end, pieces };
  return new PlainLine(file, start, SETTING_LINE.lastIndex, {
    kind: 'setting',
    section: undefined,
    key,
    value,
  });
}

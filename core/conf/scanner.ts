import type { Span } from '../base/location';
import type { DiagnosticCode } from '../base/problem';
import { type JoinedLine, spanInFile } from './lines';
import type { SyntaxFault, Token, Word } from './tree';

export const QUOTES = '"\'`';
const SPACE = /[ \t\r]/;
const SPACE_RUN = /[ \t\r]*/y;
const NAME_RUN = /[\w!%&*+,./;?@^|~-]*/y;
const NAME_RUN_WITH_DOLLAR = /[\w!%&*+,./;?@^|~$-]*/y;

/** Moves along one joined line, and keeps the tokens and faults that are found in it. */
export class Scanner {
  index = 0;
  /** The line without its comment. */
  readonly text: string;
  readonly faults: SyntaxFault[] = [];
  private readonly found: Token[] = [];

  constructor(
    readonly line: JoinedLine,
    /** `.pragma dollarid:on`: `$` is a letter, and only `${…}` and `$(…)` expand. */
    readonly dollarInNames: boolean,
  ) {
    this.text = line.text.slice(0, commentStart(line.text));
  }

  get character(): string | undefined {
    return this.text[this.index];
  }

  /** Where the text ends, not counting spaces. */
  get contentEnd(): number {
    let end = this.text.length;
    while (end > this.index && SPACE.test(this.text.charAt(end - 1))) end--;
    return end;
  }

  skipSpace(): void {
    this.skip(SPACE_RUN);
  }

  /** Moves past what a sticky pattern matches. */
  skip(run: RegExp): void {
    run.lastIndex = this.index;
    if (run.test(this.text)) this.index = run.lastIndex;
  }

  /** Moves past `punctuation` if it comes next. */
  accept(punctuation: string): boolean {
    if (!this.text.startsWith(punctuation, this.index)) return false;
    this.mark('punctuation', this.word(this.index, (this.index += punctuation.length)));
    return true;
  }

  /** Moves past a key or section name, which may be empty. */
  name(): Word {
    const start = this.index;
    this.skip(this.dollarInNames ? NAME_RUN_WITH_DOLLAR : NAME_RUN);
    while (this.character === '\\') {
      this.index = Math.min(this.index + 2, this.text.length);
      this.skip(this.dollarInNames ? NAME_RUN_WITH_DOLLAR : NAME_RUN);
    }
    return this.word(start, this.index);
  }

  word(start: number, end: number): Word {
    const span = spanInFile(this.line, start, end);
    return { text: this.line.text.slice(start, end), start: span.start, end: span.end };
  }

  mark<T extends Span>(kind: Token['kind'], span: T): T {
    if (span.end > span.start) this.found.push({ kind, start: span.start, end: span.end });
    return span;
  }

  fail(code: DiagnosticCode, { start, end }: Span, message: string): void {
    this.faults.push({ code, start, end, message, fatal: true });
  }

  warn(code: DiagnosticCode, { start, end }: Span, message: string): void {
    this.faults.push({ code, start, end, message, fatal: false });
  }

  /** What was marked, with the gaps filled. */
  tokens(): Token[] {
    const tokens: Token[] = [];
    let offset = this.line.start;
    for (const token of this.found.toSorted((a, b) => a.start - b.start)) {
      if (token.start > offset) tokens.push({ kind: 'space', start: offset, end: token.start });
      tokens.push(token);
      offset = token.end;
    }
    if (offset < this.line.end) tokens.push({ kind: 'space', start: offset, end: this.line.end });
    return tokens;
  }
}

function commentStart(text: string): number {
  let quote: string | undefined;
  for (let index = text.search(/[#\\"'`]|$/); index < text.length; index++) {
    const character = text.charAt(index);
    if (character === '\\') index++;
    else if (quote) quote = character === quote ? undefined : quote;
    else if (character === '#') return index;
    else if (QUOTES.includes(character)) quote = character;
  }
  return text.length;
}

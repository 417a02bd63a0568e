import type { Source, Span } from '../base/location';
import type { DiagnosticCode } from '../base/problem';
import type { JoinedLine } from './lines';

// The syntax tree of a config. Its lines cover every character of the file, in order, and each line's tokens
// cover every character of the line. All spans are offsets in the file.

export interface Token extends Span {
  /** `space` also stands for line ends, joining backslashes and a byte-order mark. */
  readonly kind: 'space' | 'comment' | 'punctuation' | 'directive' | 'section' | 'key' | 'value' | 'ignored';
}

export interface Word extends Span {
  readonly text: string;
}

/** Plain, quoted or escaped text. `text` is what it stands for. */
export interface Literal extends Word {
  readonly kind: 'literal';
}

export interface Variable extends Span {
  readonly kind: 'variable';
  readonly section: string | undefined;
  readonly name: string;
  /** The reference as it is written. */
  readonly text: string;
  /** The closing bracket that it lacks. */
  readonly unclosed?: string;
}

export interface Value extends Word {
  readonly pieces: readonly (Literal | Variable)[];
}

export type Statement =
  | { readonly kind: 'blank' }
  | { readonly kind: 'section'; readonly name: Word }
  | {
      readonly kind: 'setting';
      readonly section: Word | undefined;
      readonly key: Word;
      readonly value: Value;
    }
  | { readonly kind: 'include'; readonly section: Word | undefined; readonly path: Value }
  | { readonly kind: 'pragma'; readonly name: Word; readonly value: Word }
  | { readonly kind: 'invalid' };

export interface SyntaxFault extends Span {
  readonly code: DiagnosticCode;
  readonly message: string;
  /** OpenSSL refuses the file here. Otherwise it goes on, though hardly as the author meant. */
  readonly fatal: boolean;
}

export interface Line extends JoinedLine {
  readonly statement: Statement;
  readonly tokens: readonly Token[];
  readonly faults: readonly SyntaxFault[];
}

export interface SyntaxTree {
  readonly source: Source;
  readonly lines: readonly Line[];
}

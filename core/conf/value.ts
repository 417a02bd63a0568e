import { QUOTES, type Scanner } from './scanner';
import type { Literal, Value, Variable } from './tree';

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', b: '\b' };
const CLOSERS: Readonly<Record<string, string>> = { '{': '}', '(': ')' };
const REFERENCE = /\$([{(]?)(?:(\w*)::)?(\w*)/y;
const REFERENCE_WITH_DOLLARS = /\$([{(])(?:([\w$]*)::)?([\w$]*)/y;

/** What a section's name stands for, once its backslashes are read. */
export function unescapeName(name: string): string {
  return name.replace(/\\(.?)/gs, (_, character: string) => ESCAPES[character] ?? character);
}

/** Reads the rest of the line as a value. */
export function readValue(scanner: Scanner): Value {
  scanner.skipSpace();
  const start = scanner.index;
  const text = scanner.text.slice(0, scanner.contentEnd);
  const pieces: (Literal | Variable)[] = [];
  let plainFrom = start;
  let openedAt: number | undefined;

  /** Ends the run of plain text at `index`, and starts the next at `resume`. */
  const cut = (index: number, resume: number, piece?: Literal | Variable) => {
    if (index > plainFrom) pieces.push({ kind: 'literal', ...scanner.word(plainFrom, index) });
    if (piece) pieces.push(piece);
    plainFrom = resume;
  };

  const special = text.slice(start).search(/[\\"'`$]|$/);
  for (let index = start + special; index < text.length; index = Math.max(index + 1, plainFrom)) {
    const character = text.charAt(index);
    if (character === '\\') {
      // Inside quotes, a backslash only takes away the next character's meaning: "\n" is the letter n.
      const next = text.charAt(index + 1);
      const meaning = openedAt === undefined ? (ESCAPES[next] ?? next) : next;
      const end = index + 1 + next.length;
      cut(index, end, { kind: 'literal', ...scanner.word(index, end), text: meaning });
    } else if (openedAt === undefined ? QUOTES.includes(character) : character === text[openedAt]) {
      openedAt = openedAt === undefined ? index : undefined;
      cut(index, index + 1);
    } else if (character === '$' && openedAt === undefined) {
      const variable = readVariable(scanner, index);
      if (variable) cut(index, index + variable.text.length, variable);
    }
  }
  cut(text.length, text.length);

  if (openedAt !== undefined) {
    const mark = text.charAt(openedAt);
    scanner.warn(
      'unclosed-quote',
      scanner.word(openedAt, text.length),
      `This ${mark} starts a quote that is never closed, so OpenSSL leaves it out of the value. ` +
        `Close the quote, or write \\${mark} for the character itself.`,
    );
  }
  scanner.index = text.length;
  const whole = scanner.word(start, text.length);
  return scanner.mark('value', { text: whole.text, start: whole.start, end: whole.end, pieces });
}

function readVariable(scanner: Scanner, start: number): Variable | undefined {
  const pattern = scanner.dollarInNames ? REFERENCE_WITH_DOLLARS : REFERENCE;
  pattern.lastIndex = start;
  const match = pattern.exec(scanner.text);
  if (!match) return undefined;
  const [, opener = '', section, name = ''] = match;
  const closer = CLOSERS[opener] ?? '';
  const closed = scanner.text.startsWith(closer, pattern.lastIndex);
  const word = scanner.word(start, pattern.lastIndex + (closed ? closer.length : 0));
  if (closed) return { kind: 'variable', section, name, ...word };
  scanner.fail(
    'unclosed-variable',
    word,
    `${word.text} should be followed by "${closer}". A variable's name holds only letters, digits and "_". ` +
      'For a dollar sign, write \\$.',
  );
  return { kind: 'variable', section, name, ...word, unclosed: closer };
}

/** Text as the value of a line, so that it is read back as it is. */
export function quoteValue(text: string): string {
  const controls: Record<string, string> = { '\n': 'n', '\r': 'r', '\t': 't', '\b': 'b' };
  // A line cannot end in an escaped space or backslash, but it can in empty quotes.
  return text
    .replace(/[\\#$"'`\n\r\t\b]|^\s/g, mark => `\\${controls[mark] ?? mark}`)
    .replace(/[\s\\]$/, '$&""');
}

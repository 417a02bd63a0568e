import { quote } from '../base/wording';
import { readJoinedLine } from './lines';
import { plainLine } from './plain-line';
import { Scanner } from './scanner';
import type { Line, Statement, Word } from './tree';
import { readValue, unescapeName } from './value';

/**
 * Parses the line at `start`. A file is parsed line by line as it is loaded, because a pragma, in it or in a file
 * that it includes, changes what `$` means in the lines after it.
 */
export function parseLine(file: string, start: number, dollarInNames: boolean): Line {
  return plainLine(file, start, dollarInNames) ?? scanLine(file, start, dollarInNames);
}

/** Any line, by the whole grammar. */
export function scanLine(file: string, start: number, dollarInNames: boolean): Line {
  const line = readJoinedLine(file, start);
  const scanner = new Scanner(line, dollarInNames);
  const statement = readStatement(scanner);
  readComment(scanner);
  // Spreading an object into a larger one is slow in V8, and this runs for every line at each keystroke.
  return {
    text: line.text,
    parts: line.parts,
    start,
    end: line.end,
    statement,
    tokens: scanner.tokens(),
    faults: scanner.faults,
  };
}

function readStatement(scanner: Scanner): Statement {
  scanner.skipSpace();
  if (scanner.character === undefined) return { kind: 'blank' };
  if (scanner.accept('[')) return readSectionHeader(scanner);

  const start = scanner.index;
  const first = scanner.name();
  const section = scanner.accept('::') ? scanner.mark('section', first) : undefined;
  const key = section ? scanner.name() : first;
  const keyEnd = scanner.index;
  scanner.skipSpace();
  const spaced = scanner.index > keyEnd;
  const assigned = scanner.accept('=');

  // OpenSSL compares only the start of the word, so `.includes` includes too.
  const isDirective = (name: string) =>
    key.text.startsWith(name) && (spaced || assigned || key.text !== name);
  if (isDirective('.pragma')) return readPragma(scanner, scanner.mark('directive', key));
  if (isDirective('.include')) {
    scanner.mark('directive', key);
    return { kind: 'include', section, path: readValue(scanner) };
  }

  scanner.mark('key', key);
  if (assigned) return { kind: 'setting', section, key, value: readValue(scanner) };
  const rest = scanner.mark('ignored', scanner.word(scanner.index, scanner.contentEnd));
  const whole = scanner.word(start, rest.text ? scanner.contentEnd : keyEnd);
  scanner.fail('missing-equals', whole, explainMissingEquals(key.text, rest.text, spaced));
  return { kind: 'invalid' };
}

function explainMissingEquals(key: string, rest: string, spaced: boolean): string {
  const [next = ''] = rest;
  if (key === '.include') return 'Write a space and the path of a file or folder after .include.';
  if (key === '.pragma') return 'Write a space and name:value after .pragma, such as dollarid:on.';
  if (/^(;|\/\/)/.test(key)) return 'OpenSSL does not read this line as a comment. Start a comment with "#".';
  if (/\s|\u200b|\ufeff/.test(next)) {
    const code = next.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
    return `This line holds U+${code}, which OpenSSL does not take for a space. Replace it with a plain space.`;
  }
  if (next === ':') return `A key and its value are separated by "=", not ":". Write ${quote(`${key} = …`)}.`;
  if (!rest.includes('=') && key)
    return `${quote(key)} has no "=" after it. Write "key = value", or start a comment with "#".`;
  if (spaced && /\w/.test(next))
    return `A key cannot hold a space, and ${quote(key)} has no "=" after it. Join the words.`;
  return `A key cannot hold ${quote(next)}. Write "key = value" with a plain key, or start a comment with "#".`;
}

function readSectionHeader(scanner: Scanner): Statement {
  scanner.skipSpace();
  const start = scanner.index;
  let end = start;
  while (scanner.name().text) {
    end = scanner.index;
    scanner.skipSpace();
  }
  const name = scanner.mark('section', scanner.word(start, end));
  const closed = scanner.accept(']');
  scanner.skipSpace();
  const rest = scanner.mark('ignored', scanner.word(scanner.index, scanner.contentEnd));
  const [next] = rest.text;

  if (closed && next) {
    scanner.warn(
      'ignored-text',
      rest,
      'OpenSSL ignores what follows "]". Move it to a line of its own, or put "#" before it.',
    );
  } else if (next) {
    scanner.fail(
      'invalid-section-header',
      rest,
      `A section's name cannot hold ${quote(next)}. Remove it, and end the name with "]".`,
    );
  } else if (!closed) {
    const header = scanner.word(scanner.text.indexOf('['), end);
    scanner.fail('invalid-section-header', header, 'This section header is not closed. Add "]".');
  }
  // A broken header still opens its section, so that the keys below it are not blamed as well.
  return { kind: 'section', name: { ...name, text: unescapeName(name.text) } };
}

function readPragma(scanner: Scanner, directive: Word): Statement {
  scanner.skipSpace();
  const start = scanner.index;
  const end = scanner.contentEnd;
  const whole = scanner.mark('value', scanner.word(start, end));
  const colon = whole.text.indexOf(':');
  if (colon <= 0 || colon === whole.text.length - 1) {
    scanner.fail(
      'invalid-pragma',
      whole.text ? whole : directive,
      'A pragma is name:value, such as dollarid:on.',
    );
    return { kind: 'invalid' };
  }
  let nameEnd = start + colon;
  while (' \t\r'.includes(scanner.text.charAt(nameEnd - 1))) nameEnd--;
  scanner.index = start + colon + 1;
  scanner.skipSpace();
  return { kind: 'pragma', name: scanner.word(start, nameEnd), value: scanner.word(scanner.index, end) };
}

function readComment(scanner: Scanner): void {
  const { line, text } = scanner;
  scanner.mark('comment', scanner.word(text.length, line.text.length));
  if (line.parts.length === 1) return;
  const swallowed = line.parts.find((part, index) => {
    const run = line.text.slice(part.at, line.parts[index + 1]?.at);
    return part.at > text.length && /^\s*[^#\s]/.test(run);
  });
  if (swallowed) {
    scanner.warn(
      'continued-comment',
      scanner.word(swallowed.at, line.text.length),
      'The comment above ends in a backslash, which makes this line part of it. Remove the backslash.',
    );
  }
}

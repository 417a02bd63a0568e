import type { Source } from '../../base/location';
import { dirname } from '../../base/paths';
import type { Bases, Directive, Named, Word } from './endpoint';

// The pieces that the programs' readers share.

/** Deeper blocks are read as if they were not nested. */
export const DEEPEST_BLOCK = 64;
const LONGEST_LINE = 65_536;

/** A variable, a template's placeholder, or a key that is in no file. */
export const isUnknowable = (text: string) =>
  /[$<>{}\0]|%\w*[%(]|@\w+@|__[A-Z_]+__|^(data|engine|store|pkcs11):/.test(text);

export function wordAt(source: Source, start: number, text: string): Word {
  return { source, start, end: start + text.length, text };
}

/** Each line that is not blank, less the spaces around it. */
export function linesOf(source: Source): Word[] {
  return Array.from(source.text.matchAll(/\S[^\r\n]*/g), ({ 0: line, index }) =>
    wordAt(source, index, line.slice(0, LONGEST_LINE).trimEnd()),
  );
}

/** Takes off the quotes around a word, if it has them. */
export function unquoted(word: Word): Word {
  const { text, start, end } = word;
  return text.length > 1 && /^["']/.test(text) && text.endsWith(text.charAt(0))
    ? { ...word, text: text.slice(1, -1), start: start + 1, end: end - 1 }
    : word;
}

export function split({ source, start, text }: Word, pattern = /"[^"]*"|'[^']*'|\S+/g): Word[] {
  // A template's placeholder is part of one word, whatever it holds.
  const masked = text.replace(/\{\{[^{}\n]*\}\}|<%[^%\n]*%>/g, found => '$'.repeat(found.length));
  return Array.from(masked.matchAll(pattern), match =>
    unquoted(wordAt(source, start + match.index, match[0])),
  );
}

export function rewritten(word: Word, pattern: RegExp, replacement: string): Word {
  return { ...word, text: word.text.replace(pattern, replacement) };
}

/** The words of a line up to its comment, with quotes and backslashes as a shell has them. */
export function shellWords(line: Word): Word[] {
  const words = split(line, /#.*|(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|[^\s#])+/g);
  return words
    .filter(({ source, start, text }) => !text.startsWith('#') || /["']/.test(source.text.charAt(start - 1)))
    .map(word => rewritten(word, /\\([\\ #"'])|["']/g, '$1'));
}

export function directiveOf([first, ...args]: readonly Word[]): Directive[] {
  return first ? [{ name: first.text, args }] : [];
}

/** For each line that fits `pattern`, which has the flag `d` and gives a name and a value. */
export function settingsOf(lines: readonly Word[], pattern: RegExp): Directive[] {
  return lines.flatMap(({ source, start, text }) => {
    const match = pattern.exec(text);
    const [, name, value = ''] = match ?? [];
    const offset = match?.indices?.[2]?.[0] ?? text.length;
    return name === undefined ? [] : { name, args: [unquoted(wordAt(source, start + offset, value))] };
  });
}

/** The first argument of each directive of that name. */
export function valuesOf(directives: readonly Directive[], ...names: string[]): Word[] {
  return directives.flatMap(({ name, args: [value] }) => (value && names.includes(name) ? value : []));
}

/** Of a setting that the last mention decides. An empty one is not set. */
export function lastOf(directives: readonly Directive[], ...names: string[]): Word | undefined {
  const last = valuesOf(directives, ...names).at(-1);
  return last?.text ? last : undefined;
}

export const has = (directives: readonly Directive[], name: string) =>
  directives.some(directive => directive.name === name);

export function named(word: Word, bases: Bases, path = word.text): Named {
  return { ...bases, word, path };
}

/** The files of those settings that are set. */
export function allNamed(words: readonly (Word | undefined)[], bases: Bases): Named[] {
  return words.flatMap(word => (word ? named(word, bases) : []));
}

export const beside = ({ path }: Source, home?: string): Bases => ({ starts: [dirname(path)], home });

/** For a part of a config, which lies a folder or two below the main file. */
export function around({ path }: Source, home: string): Bases {
  const folder = dirname(path);
  return { starts: [folder, dirname(folder), dirname(dirname(folder))], home };
}

export const isAbsoluteOnServer = (path: string) => /^([a-z]:)?[/\\]/i.test(path);

export function under(folder: string | undefined, path: string): string {
  return folder === undefined || isAbsoluteOnServer(path) ? path : `${folder.replace(/\/$/, '')}/${path}`;
}

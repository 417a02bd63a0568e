import { isAbsolute, relative, resolve } from 'node:path';
import { parseArgs, type ParseArgsConfig } from 'node:util';
import { describeLocation } from '../core/base/location';
import { Refusal, type Warning } from '../core/base/problem';
import { isTokenUri, withoutPin } from '../core/base/tokens';
import { quote } from '../core/base/wording';
import { disk } from '../core/node/disk';
import { readAll } from './input';
import { clearProgress } from './progress';

/** Takes the words after its name, and gives the exit status. */
export type Command = (words: readonly string[]) => Promise<number>;

export interface Listing {
  readonly summary: string;
  /** Its `USAGE` is what `--help` prints, and gives the shells its flags. */
  readonly load: () => Promise<{ run: Command; USAGE?: string }>;
}

export function columns(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}\n`).join('');
}

/** Prints `usage` and gives true when the words ask for help. */
export function showedHelp(words: readonly string[], usage: string): boolean {
  const asked = words.some(word => /^(-h|--?help)$/.test(word));
  if (asked) process.stdout.write(usage);
  return asked;
}

/** For the commands that are not OpenSSL's, and so take `--flags` and files. None logs in to a token, and each prints its files' names. */
export function parseFlags<Flags extends NonNullable<ParseArgsConfig['options']>>(
  command: string,
  words: readonly string[],
  options: Flags,
) {
  try {
    const { values, positionals } = parseArgs({ args: [...words], options, allowPositionals: true });
    return { values, positionals: positionals.map(withoutPin) };
  } catch (error) {
    const stray = words.find(
      word => /^-./.test(word) && !Object.hasOwn(options, /^--([^=]*)/.exec(word)?.[1] ?? ''),
    );
    const reason = stray
      ? `${quote(stray)} is not an option of pkiw ${command}`
      : (error as Error).message.replace(/\. .*/s, '');
    throw new Refusal(`${reason}. "pkiw ${command} --help" lists the options.`);
  }
}

export function oneFile(command: string, files: readonly string[]): string {
  const [file, ...more] = files;
  if (file === undefined || more.length > 0)
    throw new Refusal(`pkiw ${command} takes one file. Write "pkiw ${command} FILE".`);
  return file;
}

export function wholeNumber(flag: string, text: string | undefined): number | undefined {
  if (text !== undefined && !/^\d+$/.test(text))
    throw new Refusal(`${flag} takes a whole number, not ${quote(text)}. Give one.`);
  return text === undefined ? undefined : Number(text);
}

/** "-" is standard input. */
export async function readArgument(path: string, limit: number): Promise<Uint8Array> {
  if (isTokenUri(path))
    throw new Refusal(
      `${quote(path)} is on a token, and is no file. "pkiw pkey -pubout -in URI" prints its public key.`,
      undefined,
      'unreadable-file',
    );
  const bytes = path === '-' ? await readAll(limit) : await disk.read(resolve(path), limit);
  if (!bytes)
    throw new Refusal(`${quote(path)} does not exist. Check the path.`, undefined, 'unreadable-file');
  return bytes;
}

/** Relative when it is under the working directory. */
export function shownPath(path: string): string {
  if (!isAbsolute(path)) return path;
  const short = relative(process.cwd(), path);
  return short.startsWith('..') ? path : short;
}

export function printProblem(severity: 'error' | 'warning', { location, message }: Warning): void {
  clearProgress();
  const place = location ? describeLocation(location, shownPath(location.source.path)) : 'pkiw';
  process.stderr.write(`${place}: ${severity}: ${message}\n`);
}

import { type Files, MEGABYTE } from '../base/host';
import type { Source, Span } from '../base/location';
import { Refusal } from '../base/problem';
import { decodeText, decodeUtf16, findStrayByte } from '../base/text';
import { quote } from '../base/wording';
import type { SyntaxFault } from './tree';

/** For a config together with all that it includes. */
export const MAX_CONFIG_BYTES = 8 * MEGABYTE;

export interface ConfigSource extends Source {
  /** The file is saved in UTF-16. `text` holds what it says all the same, so that it can be checked. */
  readonly utf16?: boolean;
}

export function sourceOf(path: string, bytes: Uint8Array): ConfigSource {
  const wide = decodeUtf16(bytes);
  return wide === undefined ? { path, text: decodeText(bytes) } : { path, text: wide, utf16: true };
}

export async function readSource(files: Files, path: string): Promise<ConfigSource> {
  const bytes = await files.read(path, MAX_CONFIG_BYTES);
  if (!bytes)
    throw new Refusal(
      `The config ${quote(path)} does not exist. Check the path.`,
      undefined,
      'unreadable-file',
    );
  return sourceOf(path, bytes);
}

/** What is wrong with the way that the file was saved. */
export function encodingFaults({ text, utf16 }: ConfigSource): SyntaxFault[] {
  const at = (start: number): Span => ({ start, end: Math.min(start + 1, text.length) });
  const checks = [
    {
      index: utf16 ? 0 : -1,
      fatal: true,
      message: 'This file is saved as UTF-16, which OpenSSL cannot read. Save it as UTF-8.',
    },
    {
      index: text.indexOf('\0'),
      fatal: true,
      message: 'This line holds a NUL byte, at which OpenSSL drops text without a word. Remove it.',
    },
    {
      index: text.includes('\n') ? -1 : text.search(/\r[^\r]/),
      fatal: false,
      message:
        'Lines here end in a bare CR, so OpenSSL reads the file as one line. Save it with LF or CRLF line ends.',
    },
    {
      // In a comment such bytes do no harm.
      index:
        findStrayByte(text) < 0
          ? -1
          : findStrayByte(text.replace(/#.*/g, comment => ' '.repeat(comment.length))),
      fatal: false,
      message:
        'This file is not UTF-8. OpenSSL takes such bytes as Latin-1, and refuses them under "utf8 = yes". ' +
        'Save it as UTF-8 and set "utf8 = yes".',
    },
  ];
  return checks
    .filter(({ index }) => index >= 0)
    .map(({ index, fatal, message }) => ({ code: 'file-encoding', ...at(index), fatal, message }));
}

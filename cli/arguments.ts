import { readFileSync } from 'node:fs';
import { fromLatin1 } from '../core/base/bytes';
import { Refusal } from '../core/base/problem';
import { decodeText } from '../core/base/text';

/** Node turns bytes that are not UTF-8 into U+FFFD, which would change a name or a passphrase. Linux still has them. */
export function readArguments(): string[] {
  const words = process.argv.slice(2);
  const spoilt = words.findIndex(word => word.includes('\ufffd'));
  if (spoilt < 0) return words;
  try {
    const raw = readFileSync('/proc/self/cmdline', 'latin1').split('\0');
    return raw.slice(-words.length - 1, -1).map(word => decodeText(fromLatin1(word)));
  } catch {
    throw new Refusal(
      `Argument ${String(spoilt + 1)} is not UTF-8. Set the terminal, or save the script, as UTF-8.`,
    );
  }
}

import { decodeUtf16 } from '../../base/text';
import { quote } from '../../base/wording';
import type { Item, Remark } from '../formats/format';

type SshLeniency = Remark & { readonly start?: number | undefined };

const WAY_OUT = 'A clean copy ("pkiw export --clean") mends that.';

/** OpenSSH takes a private key only exactly as it writes one. */
function privateKeyFault(text: string, { start, end }: { start: number; end: number }): string | undefined {
  const written = text.slice(start, end);
  if (start > 0) return 'Something stands before the BEGIN line';
  if (written.includes('\r')) return 'Its lines end as on Windows';
  if (!/^-----BEGIN [A-Z ]+-----\n[^-]+\n-----END [A-Z ]+-----$/.test(written))
    return 'Its BEGIN and END lines are not lines of their own';
  return text[end] === '\n' ? undefined : 'No line end follows the END line';
}

/** Why OpenSSH or PuTTY will refuse a file of theirs that we have read. */
export function sshLeniencies(
  bytes: Uint8Array,
  text: string,
  items: readonly Item[],
  name: string,
): SshLeniency[] {
  const [first] = items;
  if (!first?.keyText || first.fault) return [];
  const isPutty = first.keyText.format.startsWith('PuTTY');
  const told = (code: Remark['code'], fault: string, start?: number, way = WAY_OUT): SshLeniency[] => [
    {
      severity: 'warning',
      code,
      message: `${fault}, so ${isPutty ? 'PuTTY' : 'OpenSSH'} may not read it. ${way}`,
      start,
    },
  ];
  if (decodeUtf16(bytes) !== undefined)
    return told('pem-encoding', 'The text is saved as UTF-16, as Windows PowerShell does with ">"');
  if (text.startsWith('\ufeff')) return told('pem-encoding', 'The text starts with a byte-order mark');
  if (isPutty)
    return first.start !== 0 || /^[ \t]/m.test(text.slice(0, first.keyText.end))
      ? told('pem-layout', 'Something stands before its lines')
      : [];
  if (/(^|[/\\])authorized_keys2?$/.test(name)) {
    const block = items.find(({ keyText, kind }) => keyText?.format === 'RFC 4716' || kind === 'private-key');
    if (block)
      return told(
        'ssh-option',
        'This key is a block where one line is expected',
        block.start,
        'Use More > Copy to get its public key as an OpenSSH line.',
      );
    const unread = items.find(({ start = 0 }) =>
      /\S[ \t]*$/.test(text.slice(Math.max(0, start - 20), start)),
    );
    if (unread)
      return told(
        'ssh-option',
        'What stands before this key is no list of options',
        unread.start,
        'Check its quotes and its commas.',
      );
    const stray = items.find(({ keyText }) => keyText?.hosts !== undefined);
    if (stray)
      return told(
        'ssh-option',
        `${quote(stray.keyText?.hosts ?? '')} before this key is no option`,
        stray.start,
        'Remove it.',
      );
  }
  const fault = first.kind === 'private-key' && privateKeyFault(text, first.keyText);
  return fault ? told('pem-layout', fault, first.start) : [];
}

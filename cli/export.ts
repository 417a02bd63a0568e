import { MAX_OBJECT_FILE_BYTES } from '../core/base/host';
import { Cancelled, Refusal } from '../core/base/problem';
import { encodeText } from '../core/base/text';
import { count, quote, visible } from '../core/base/wording';
import { sniff } from '../core/containers/formats';
import { cleanCopyOf } from '../core/containers/formats/clean-copy';
import { configOf, genconfOf, holdsSecret, reissueConfigOf } from '../core/editing/texts';
import { exportFacts } from '../core/inspect/export';
import { openFile } from '../core/inspect/file';
import { type Command, oneFile, parseFlags, printProblem, readArgument, showedHelp } from './command';
import { personAtTerminal } from './person';

export const USAGE = `Usage: pkiw export --conf | --genconf [--object N] [--reveal] FILE
       pkiw export --clean [--reveal] FILE

Prints an object as text that can be edited, and that OpenSSL turns back.

  --conf      A certificate or a request, as a config for "openssl req".
  --genconf   Any DER, as a file for "openssl asn1parse -genconf".
  --clean     Instead, all the file's objects, saved so that other programs read them.
  --object N  Which object, counted from 0 as "pkiw inspect" lists them. The default is the first that fits.
  --reveal    Print a private key without asking.

With --conf, --for-reissue names the original in the config, as "pkiw reissue" needs it.
`;

export const run: Command = async words => {
  if (showedHelp(words, USAGE)) return 0;
  const { values, positionals } = parseFlags('export', words, {
    conf: { type: 'boolean' },
    'for-reissue': { type: 'boolean' },
    genconf: { type: 'boolean' },
    clean: { type: 'boolean' },
    object: { type: 'string' },
    reveal: { type: 'boolean' },
  });
  if (values['for-reissue'] && !values.conf)
    throw new Refusal('--for-reissue goes with --conf. Give that too.');
  if ([values.conf, values.genconf, values.clean].filter(Boolean).length !== 1)
    throw new Refusal('pkiw export needs one of --conf, --genconf and --clean. Give one.');
  const file = oneFile('export', positionals);
  if (values.clean && values.object !== undefined)
    throw new Refusal('--clean copies the whole file. Leave out --object.');
  if (values.clean) return printClean(file, values.reveal);
  const { entries, problems, unreadFrom } = await openFile(await readArgument(file, MAX_OBJECT_FILE_BYTES), {
    now: new Date(),
    passphrases: false,
  });
  const fitting = entries.filter(({ heading, parent }) =>
    values.conf ? ['certificate', 'request'].includes(heading.kind) : parent === undefined,
  );
  const entry =
    values.object === undefined
      ? (fitting[0] ?? entries[0])
      : /^\d+$/.test(values.object) && entries[Number(values.object)];
  const fault = problems.find(
    ({ severity }) =>
      severity === 'error' && (!entry || entry.state === 'unreadable' || entry.item.fault !== undefined),
  );
  if (fault) throw new Refusal(fault.message);
  if (!entry)
    throw new Refusal(
      `${quote(file)} holds ${count(entries.length, 'object')}. Give --object a number below that.`,
    );
  if (values.genconf && !values.reveal && holdsSecret(entry)) await confirmSecret();
  const config = () =>
    values['for-reissue'] ? reissueConfigOf(entry, file, file === '-' ? [] : entries) : configOf(entry);
  printText(await (values.conf ? config() : genconfOf(entry)));
  if (values.object === undefined && fitting.length > 1)
    printProblem('warning', {
      message: `This is the first of ${count(fitting.length, 'object')}. --object chooses another.`,
    });
  const unread =
    unreadFrom !== undefined &&
    problems.findLast(({ code, offset }) => code === 'malformed-object' && offset === unreadFrom);
  if (unread) printProblem('warning', unread);
  return 0;
};

async function confirmSecret(): Promise<void> {
  if (!process.stdin.isTTY)
    throw new Refusal('This would print a private key or another secret. Give --reveal if you mean to.');
  const answer = await personAtTerminal().ask('This prints a private key or another secret. Go on? [y/n]: ');
  if (!/^y/i.test(answer ?? '')) throw new Cancelled();
}

/** A config has no escape for a control character, so only a file or a pipe gets one as it is. */
function printText(text: string): void {
  const shown = process.stdout.isTTY ? text.split('\n').map(visible).join('\n') : text;
  process.stdout.write(encodeText(shown));
  if (shown !== text)
    printProblem('warning', {
      message:
        'Characters that cannot be seen are shown by their codes. Send the output to a file to keep them.',
    });
}

async function printClean(file: string, reveal: boolean | undefined): Promise<number> {
  const { bytes, suffix, isText } = cleanCopyOf(sniff(await readArgument(file, MAX_OBJECT_FILE_BYTES)), file);
  if (!isText && process.stdout.isTTY)
    throw new Refusal(`The clean copy is binary. Send it to a file, as with "> clean${suffix}".`);
  const { entries } = await openFile(bytes, { now: new Date(), passphrases: false });
  if (!reveal && entries.some(entry => exportFacts(entry).isSecret)) await confirmSecret();
  process.stdout.write(bytes);
  return 0;
}

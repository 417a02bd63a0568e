import type { Person } from '../core/base/host';
import { Refusal } from '../core/base/problem';
import { decodeText, findStrayByte } from '../core/base/text';
import { machine } from '../core/node/machine';
import { CONVERT_OPTIONS, type ConvertOption } from '../core/operations/convert/options';
import { type Option, Options } from '../core/operations/options';
import { columns, type Command, parseFlags, showedHelp } from './command';
import { toJson } from './json';
import { personAtTerminal } from './person';

const FLAGS = Object.entries<Option>(CONVERT_OPTIONS).filter(([, { operand }]) => !operand);

export const USAGE = `Usage: pkiw convert FILE... --to FORMAT --out FILE [OPTION...]
       pkiw convert FILE... --for PROGRAM --out FILE [OPTION...]

Writes what the files hold in another format, and says what that format cannot hold.

${columns(FLAGS.map(([name, { value = '', help }]) => [`--${name} ${value}`.trim(), help]))}`;

/** A script is never left waiting for an answer. */
function person(): Person {
  const atTerminal = personAtTerminal();
  const refusing = (message: string) => () => Promise.reject(new Refusal(message));
  return process.stdin.isTTY
    ? atTerminal
    : {
        ...atTerminal,
        passphrase: refusing('It is encrypted. Give its passphrase with --passin.'),
        newPassphrase: refusing(
          'What is written needs a passphrase. Give one with --passout, or give --no-passphrase to write it unencrypted.',
        ),
      };
}

export const run: Command = async words => {
  if (showedHelp(words, USAGE)) return 0;
  const types = FLAGS.map(([name, { value }]) => [name, { type: value ? 'string' : 'boolean' }] as const);
  const { values, positionals } = parseFlags('convert', words, Object.fromEntries(types));
  const given = [...positionals.map(file => ['files', file] as const), ...Object.entries(values)];
  const options = new Options(
    given.map(([name, value]) =>
      typeof value === 'string' ? [name as ConvertOption, value] : [name as ConvertOption],
    ),
    CONVERT_OPTIONS,
  );
  const host = { ...machine(), ...person() };
  const { convert } = await import('../core/operations/convert');
  const { output, report } = await (await convert.plan(options, host)).commit();
  const text = decodeText(output);
  if (process.stdout.isTTY && (text.includes('\0') || findStrayByte(text) >= 0))
    throw new Refusal('This format is binary. Write it to a file.');
  if (options.has('json')) process.stdout.write(`${toJson(JSON.parse(text))}\n`);
  else {
    process.stdout.write(output);
    host.tell(report);
  }
  return 0;
};

import { type Host, MEGABYTE } from '../core/base/host';
import { Cancelled, Refusal } from '../core/base/problem';
import { decodeText } from '../core/base/text';
import { quote, visible } from '../core/base/wording';
import { readArgument, shownPath } from './command';
import { ask } from './terminal';

const MOST_TRIES = 3;

/** Reads a source as `-passin` names it. No message repeats the source: it may be the passphrase itself. */
async function readSource(source: string): Promise<string> {
  const [, kind, detail = ''] = /^(pass|env|file|fd):(.*)$/s.exec(source) ?? [];
  if (kind === 'pass') return detail;
  if (kind === 'env') {
    const value = process.env[detail];
    if (value === undefined)
      throw new Refusal(`The environment variable ${quote(detail)} is not set. Set it to the passphrase.`);
    return value;
  }
  if (source === 'stdin' || source === 'fd:0') return (await ask('', { hidden: true })) ?? '';
  if (kind === undefined)
    throw new Refusal(
      'A passphrase is given as pass:TEXT, env:NAME, file:PATH, fd:NUMBER or stdin. Use one of them.',
    );
  const [line = ''] = decodeText(
    await readArgument(kind === 'fd' ? `/dev/fd/${detail}` : detail, MEGABYTE),
  ).split('\n');
  return line;
}

/** Answers from `source` when there is one, and otherwise asks the person at the terminal. */
export async function passphraseFrom(source: string | undefined): Promise<Host['passphrase']> {
  const given = source === undefined ? undefined : await readSource(source);
  let typed: string | undefined;
  return async ({ path, failures }) => {
    if (failures >= (given === undefined ? MOST_TRIES : 1))
      throw new Refusal('The passphrase is wrong. Check it and try again.');
    if (given !== undefined) return given;
    if (typed !== undefined && failures === 0) return typed;
    if (!process.stdin.isTTY)
      throw new Refusal(
        'It is encrypted, and there is no terminal to ask at. Give its passphrase with -passin.',
      );
    typed = await ask(
      `${failures > 0 ? 'That was wrong. ' : ''}Passphrase for ${visible(shownPath(path))}: `,
      { hidden: true },
    );
    if (typed === undefined) throw new Cancelled();
    return typed;
  };
}

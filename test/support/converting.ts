import { Refusal } from '../../core/base/problem';
import { convert } from '../../core/operations/convert';
import { parseOptions } from '../../core/operations/options';
import { words } from './folder';

/** Runs `pkiw convert --json` in this process. A refusal gives its message. */
export async function converted(folder, line) {
  const options = parseOptions('convert', convert.options, [...words(line), '--json']);
  const newPassphrase = () => Promise.reject(new Refusal('A passphrase was asked for.'));
  try {
    const { output } = await (await convert.plan(options, { ...folder.host(), newPassphrase })).commit();
    return JSON.parse(Buffer.from(output).toString());
  } catch (error) {
    if (error instanceof Refusal) return error.message;
    throw error;
  }
}

/** The same for a line that must work. It gives what was lost, as "2 certificate". */
export async function lossesOf(folder, line) {
  const result = await converted(folder, line);
  if (typeof result === 'string') throw new Error(`${line} failed: ${result}`);
  return result.lost.map(({ count, code }) => `${count} ${code}`);
}

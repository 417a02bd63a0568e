import { openSync } from 'node:fs';
import { Cancelled } from '../core/base/problem';
import { readLine } from './input';

/** The terminal, even when standard input is a pipe. Undefined when there is none. */
async function openTerminal(): Promise<NodeJS.ReadStream | undefined> {
  if (process.stdin.isTTY) return process.stdin;
  const { ReadStream } = await import('node:tty');
  try {
    return new ReadStream(openSync('/dev/tty', 'r'));
  } catch {
    return undefined;
  }
}

/**
 * Asks on standard error and reads a line; undefined at the end of input. As in OpenSSL, a passphrase comes from the
 * terminal if there is one, and every other answer from standard input.
 */
export async function ask(question: string, { hidden = false } = {}): Promise<string | undefined> {
  const input = process.stdin.isTTY || (hidden && question) ? await openTerminal() : undefined;
  if (!input) {
    process.stderr.write(question);
    const line = await readLine();
    if (question) process.stderr.write('\n');
    return line;
  }
  const { createInterface } = await import('node:readline');
  const { Writable } = await import('node:stream');
  const silent = new Writable({ write: (_chunk, _encoding, done) => done() });
  const reader = createInterface({ input, output: hidden ? silent : process.stderr, terminal: true });
  if (hidden) process.stderr.write(question);
  try {
    return await new Promise<string | undefined>((resolve, reject) => {
      reader.once('SIGINT', () => reject(new Cancelled())).once('close', resolve);
      reader.question(question, resolve);
    });
  } finally {
    reader.close();
    if (input !== process.stdin) input.destroy();
    if (hidden) process.stderr.write('\n');
  }
}

import { createInterface, type Interface } from 'node:readline';
import { Writable } from 'node:stream';

let piped: { reader: Interface; lines: AsyncIterator<string> } | undefined;

/** Asks on standard error and reads a line. Undefined at the end of input, or on Ctrl+C. */
export async function ask(question: string, { hidden = false } = {}): Promise<string | undefined> {
  if (!process.stdin.isTTY) {
    process.stderr.write(question);
    const line = await nextPipedLine();
    if (question) process.stderr.write('\n');
    return line;
  }
  const silent = new Writable({
    write(_chunk, _encoding, done) {
      done();
    },
  });
  const reader = createInterface({
    input: process.stdin,
    output: hidden ? silent : process.stderr,
    terminal: true,
  });
  if (hidden) process.stderr.write(question);
  const answer = await new Promise<string | undefined>(resolve => {
    reader.once('close', resolve).question(question, resolve);
  });
  reader.close();
  if (hidden || answer === undefined) process.stderr.write('\n');
  return answer;
}

async function nextPipedLine(): Promise<string | undefined> {
  if (!piped) {
    const reader = createInterface({ input: process.stdin, crlfDelay: Infinity });
    piped = { reader, lines: reader[Symbol.asyncIterator]() };
  }
  const line = await piped.lines.next();
  return line.done ? undefined : line.value;
}

/** Lets the process end even though its input is still open. */
export function releaseInput(): void {
  piped?.reader.close();
  if (piped) process.stdin.destroy();
}

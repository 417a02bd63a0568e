import { writeSync } from 'node:fs';
import { printProblem } from './command';

const BATCH = 1 << 16;

let stream: NodeJS.WriteStream | undefined;

function onFailure(error: NodeJS.ErrnoException): void {
  // A reader that has had enough, such as `head`, is no error.
  if (error.code === 'EPIPE') return;
  printProblem('error', {
    message: `Standard output cannot be written (${error.code ?? error.message}). Check where it leads, and that the disk has space.`,
  });
  process.exit(1);
}

/** With its failures reported. */
export const standardOutput = () => (stream ??= process.stdout.on('error', onFailure));

/** Gives what is left for the stream, which also meets any failure. Making that stream takes a twentieth of a short command's time. */
export function writeDirectly(bytes: Uint8Array): Uint8Array {
  try {
    return stream ? bytes : bytes.subarray(writeSync(1, bytes));
  } catch {
    return bytes;
  }
}

/** False once the reader has gone, as `head` does. */
export const write = (text: string | Uint8Array) =>
  new Promise<boolean>(resolve => standardOutput().write(text, error => resolve(!error)));

/** Prints no faster than the reader takes it, so that a long output is never held whole. False once the reader has gone. */
export async function printPieces(pieces: AsyncIterable<string> | Iterable<string>): Promise<boolean> {
  let batch = '';
  for await (const piece of pieces) {
    batch += piece;
    if (batch.length < BATCH) continue;
    if (!(await write(batch))) return false;
    batch = '';
  }
  return write(batch);
}

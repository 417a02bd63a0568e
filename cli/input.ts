import { readSync } from 'node:fs';
import { concat, toLatin1 } from '../core/base/bytes';
import { decodeText } from '../core/base/text';
import { MEGABYTE } from '../core/base/host';
import { tooLarge } from '../core/base/too-large';

// Standard input may hold answers and then data, so one buffer serves both. Text is read no further than it is needed,
// so that the next program gets the rest.

let source: AsyncIterator<Buffer> | undefined;
let buffered: Uint8Array[] = [];
let whole: Uint8Array | undefined;

/** False at the end. */
async function fill(limit: number): Promise<boolean> {
  source ??= (process.stdin as AsyncIterable<Buffer>)[Symbol.asyncIterator]();
  const chunk = await source.next();
  if (chunk.done) return false;
  buffered.push(chunk.value);
  if (buffered.reduce((size, { length }) => size + length, 0) > limit)
    throw tooLarge('standard input', limit);
  return true;
}

export async function readLine(): Promise<string | undefined> {
  readSparingly(/\n/);
  while (!buffered.at(-1)?.includes(0x0a) && (await fill(MEGABYTE)));
  const bytes = concat(buffered);
  const end = bytes.indexOf(0x0a);
  buffered = end < 0 ? [] : [bytes.subarray(end + 1)];
  if (bytes.length === 0) return undefined;
  return decodeText(end < 0 ? bytes : bytes.subarray(0, end)).replace(/\r$/, '');
}

/** A byte at a time, until a line matches. False when none has within 64 KB of text. */
function readSparingly(enough: RegExp): boolean {
  if (source) return false;
  if (buffered.some(part => enough.test(toLatin1(part)))) return true;
  const head = Buffer.alloc(65536);
  let size = 0;
  let lineStart = 0;
  let found = false;
  try {
    while (!found && size < head.length && head[size - 1] !== 0 && readSync(0, head, size, 1, null) === 1) {
      if (head[size++] !== 0x0a) continue;
      found = enough.test(head.toString('latin1', lineStart, size));
      lineStart = size;
    }
  } catch {
    // Such input, which cannot be waited for in this way, is read as a stream.
  }
  buffered.push(head.subarray(0, size));
  return found;
}

/** All that is left. It can be asked for again, as a key and its certificate may both be in it. */
export async function readAll(limit: number, enough?: RegExp): Promise<Uint8Array> {
  if (enough && readSparingly(enough)) return concat(buffered);
  while (!whole && (await fill(limit)));
  return (whole ??= concat(buffered.splice(0)));
}

/** All that is left, without keeping it. */
export async function* readPieces(): AsyncGenerator<Uint8Array> {
  if (whole) yield whole;
  else
    do yield* buffered.splice(0);
    while (await fill(Infinity));
}

/** Lets the process end even though its input is still open. */
export function releaseInput(): void {
  if (source) process.stdin.destroy();
}

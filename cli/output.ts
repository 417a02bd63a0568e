const BATCH = 1 << 16;

/** False once the reader has gone, as `head` does. */
export const write = (text: string | Uint8Array) =>
  new Promise<boolean>(resolve => process.stdout.write(text, error => resolve(!error)));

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

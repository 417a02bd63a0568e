// The content of a detached signature, which may be far too long to hold, and is written out only once it has passed.
import { concat, sameBytes } from '../../base/bytes';
import { MAX_OBJECT_FILE_BYTES, MEGABYTE } from '../../base/host';
import { isNullDevice, isWindows } from '../../base/paths';
import { Refusal } from '../../base/problem';
import type { ObjectFile } from '../../containers/object-file';
import { type Pieces, sha256 } from '../../crypto/digests';
import { writeContent } from './files';
import type { MessageRun } from './options';

export interface Checked {
  /** Is called once. */
  readonly pieces: () => Pieces;
  /** Plans to write what was read. */
  readonly handOn: () => Promise<void>;
}

/** More than this of a file is not kept, but read a second time. */
const MOST_KEPT = 16 * MEGABYTE;

/** The second reading hands on no piece that differs from the first's. */
async function* again(
  file: ObjectFile,
  pieces: Pieces,
  prints: readonly Uint8Array[],
): AsyncGenerator<Uint8Array> {
  const changed = () =>
    file.refusal('changed after it was checked, so what was written is not all of it. Try again.');
  let place = 0;
  for await (const piece of pieces) {
    const print = prints[place++];
    if (!print || !sameBytes(sha256.hash(piece), print)) throw changed();
    yield piece;
  }
  if (place < prints.length) throw changed();
}

export async function detachedContent(
  run: MessageRun,
  canonical: (pieces: Pieces) => Pieces,
): Promise<Checked> {
  const { options, host } = run;
  const file = run.file(options.get('content'), 'The content');
  const read = () => canonical(file.pieces());
  if (isNullDevice(options.get('out')?.text ?? '') && !options.has('text'))
    return { pieces: read, handOn: () => Promise.resolve() };

  const isFile = (await host.files.kind(file.path)) === 'file';
  const size = isFile ? Number((await host.files.stamp(file.path)).split(' ')[1] ?? 0) : 0;
  const tooLong = () =>
    new Refusal(
      `The content is larger than ${String(MAX_OBJECT_FILE_BYTES / MEGABYTE)} MB, and cannot be kept to be written out. Add -out ${isWindows ? 'NUL' : '/dev/null'} to check it without that.`,
      undefined,
      'limit-exceeded',
    );
  const readsTwice = size > MOST_KEPT && host.emit !== undefined && !options.has('text');
  if (!readsTwice && size > MAX_OBJECT_FILE_BYTES) throw tooLong();
  // Each piece, or only its digest.
  const kept: Uint8Array[] = [];
  return {
    async *pieces() {
      let length = 0;
      for await (const piece of read()) {
        if (!readsTwice && (length += piece.length) > MAX_OBJECT_FILE_BYTES) throw tooLong();
        kept.push(readsTwice ? sha256.hash(piece) : new Uint8Array(piece));
        yield piece;
      }
    },
    async handOn() {
      if (!readsTwice) return writeContent(run, concat(kept));
      run.protect([{ path: file.path, what: 'is the content that is being checked' }]);
      (await run.output(options.get('out'))).append(() => again(file, read(), kept));
    },
  };
}

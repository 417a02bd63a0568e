import { MAX_OBJECT_FILE_BYTES } from '../../core/base/host';
import { asRefusal, type Refusal } from '../../core/base/problem';
import { files } from './parent';

export type Failure = Pick<Refusal, 'code' | 'message'>;

/** A file that the worker reads for itself, what a file holds, or why that could not be had. */
export type Input =
  { readonly path: string } | { readonly bytes: Uint8Array } | { readonly failure: Failure };

const GONE: Failure = {
  code: 'unreadable-file',
  message: 'This file no longer exists. It will show again if it comes back.',
};

export async function bytesOf(input: Input, limit = MAX_OBJECT_FILE_BYTES): Promise<Uint8Array | Failure> {
  if ('failure' in input) return input.failure;
  return 'bytes' in input ? input.bytes : ((await files.read(input.path, limit).catch(asRefusal)) ?? GONE);
}

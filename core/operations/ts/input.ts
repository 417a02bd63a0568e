import { fromHex } from '../../base/bytes';
import { quote } from '../../base/wording';
import { infoOf, readToken } from '../../checks/timestamp';
import type { Excerpt } from '../../conf/excerpt';
import { readTimestampResponse } from '../../containers/timestamp';
import { readElement } from '../../der/cursor';
import * as der from '../../der/write';
import type { TsRun } from './options';

export function hashIn(written: Excerpt): Uint8Array {
  const hash = fromHex(written.text);
  if (hash) return hash;
  throw written.refusal(`${quote(written.text)} is not a hash. Write pairs of hex digits.`);
}

export function readResponse(bytes: Uint8Array) {
  const response = readTimestampResponse(bytes);
  const data = response.token && readToken(response.token);
  return { ...response, bytes, stamp: data && { data, info: infoOf(data) } };
}

/** The response in -in. A bare token is taken for one that was granted, with or without -token_in. */
export async function responseIn(run: TsRun) {
  const file = run.file(run.options.get('in'), 'The response');
  const [item] = await file.items('timestamp-response', 'pkcs7');
  return file.read(item, ({ kind, der: bytes }) =>
    readResponse(
      kind === 'pkcs7'
        ? der.sequence(der.sequence(der.integer(0)), bytes.subarray(0, readElement(bytes).end))
        : bytes,
    ),
  );
}

import { fromLatin1, numberToHex, toBigInt } from '../base/bytes';
import type { Machine } from '../base/host';
import { Refusal } from '../base/problem';
import { quote } from '../base/wording';
import { sourceOf } from '../conf/source';

/** The hex number that a `serial`, `.srl` or `crlnumber` file starts with. */
export function readCounter(path: string, bytes: Uint8Array): bigint {
  const source = sourceOf(path, bytes);
  const text = source.text.replace(/^\ufeff/, '').replace(/\\\r?\n/g, '');
  const digits = /^[0-9a-f]*/i.exec(text)?.[0] ?? '';
  if (digits !== '' && digits.length % 2 === 0) return BigInt(`0x${digits}`);
  const [line = ''] = text.split(/\r?\n/);
  const message = digits
    ? `This file holds ${quote(line)}, but a serial has an even number of hex digits. Write "0${digits}".`
    : `This file ${line ? `holds ${quote(line)}` : 'has no number'}, but it should start with the next serial in hex, such as "01".`;
  throw new Refusal(message, { source, start: 0, end: line.length });
}

export function writeCounter(value: bigint): Uint8Array {
  return fromLatin1(`${numberToHex(value).replace(/.{70}(?!$)/g, '$&\\\n')}\n`);
}

/** 159 bits: the most that fits RFC 5280's 20 bytes and stays positive. */
export function randomSerial(host: Machine): bigint {
  return BigInt.asUintN(159, toBigInt(host.random(20)));
}

import { toBase64, toBigInt, toHex } from '../../base/bytes';
import { contentOf, type Element, expectTag, Malformed } from '../../der/cursor';
import { Tag } from '../../der/tags';
import { formatDate } from '../../der/time';
import { chunks, dateText } from '../text/forms';
import { defineExtension } from './type';

/** By TLS's numbers for the digest and the kind of key. Logs may use only these two (RFC 6962 2.1.4). */
const ALGORITHMS: Readonly<Record<string, string>> = {
  '0401': 'sha256WithRSAEncryption',
  '0403': 'ecdsa-with-SHA256',
};

/** Steps through TLS's encoding, in which a vector follows its two-byte length. */
function tlsReader(bytes: Uint8Array, element: Element) {
  let offset = 0;
  const take = (length: number) => {
    if (offset + length > bytes.length) throw new Malformed(element.start, 'a timestamp is cut short');
    return bytes.subarray(offset, (offset += length));
  };
  return { take, vector: () => take(Number(toBigInt(take(2)))), done: () => offset === bytes.length };
}

function readTimestamp(bytes: Uint8Array, element: Element) {
  const { take, vector } = tlsReader(bytes, element);
  if (take(1)[0] !== 0) throw new Malformed(element.start, 'a timestamp has an unknown version');
  const [log, time] = [take(32), new Date(Number(toBigInt(take(8))))];
  if (Number.isNaN(time.getTime())) throw new Malformed(element.start, "a timestamp's time is out of range");
  const [extensions, algorithm] = [vector(), toHex(take(2))];
  return { log, time, extensions, algorithm: ALGORITHMS[algorithm] ?? algorithm, signature: vector() };
}

// RFC 6962 3.3
export const signedCertificateTimestamps = defineExtension({
  oid: '1.3.6.1.4.1.11129.2.4.2',
  title: 'Signed certificate timestamps',
  help: 'Promises by transparency logs to publish this certificate.',
  read(element) {
    const list = tlsReader(
      tlsReader(contentOf(expectTag(element, Tag.octetString, 'the timestamps')), element).vector(),
      element,
    );
    const timestamps = [];
    while (!list.done()) timestamps.push(readTimestamp(list.vector(), element));
    return timestamps;
  },
  view: timestamps => ({
    children: timestamps.map(({ log, time, algorithm, signature }) => ({
      label: 'Logged',
      value: formatDate(time),
      children: [
        { label: 'Log ID', value: toBase64(log), code: true },
        { label: 'Signature', value: toHex(signature, ':'), note: algorithm, code: true },
      ],
    })),
  }),
  text(timestamps, { margin }) {
    const below = `\n${margin}${' '.repeat(16)}`;
    const rows = (bytes: Uint8Array) =>
      chunks(bytes, 16)
        .map(row => toHex(row, ':'))
        .join(`:${below}`);
    return timestamps
      .flatMap(({ log, time, extensions, algorithm, signature }) => [
        'Signed Certificate Timestamp:',
        '    Version   : v1 (0x0)',
        `    Log ID    : ${rows(log)}`,
        `    Timestamp : ${dateText(time, time.toISOString().slice(-5, -1))}`,
        `    Extensions: ${rows(extensions) || 'none'}`,
        `    Signature : ${algorithm}${below}${rows(signature)}`,
      ])
      .map(line => margin + line)
      .join('\n');
  },
});

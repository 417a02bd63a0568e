// Puts a renewed certificate, or its new key, in the place of the old one, and leaves the rest of the file as it is.
import { concat, fromBase64, sameBytes } from '../../base/bytes';
import { attempt, Refusal } from '../../base/problem';
import { encodingOf } from '../../der/cursor';
import { type Certificate, readCertificate } from '../../x509/certificate';
import { namesAsIssuer, seemsRoot } from '../../x509/issuers';
import { FORMATS, sniff } from '.';
import { base64Runs } from './base64';
import type { Item, NewObject, Original } from './format';
import { encodedLike, withBase64 } from './text-layout';

/** What `openssl ca` writes above a certificate. */
const DESCRIPTION = /(?<=^|\n)Certificate:\r?\n {4}Data:\r?\n(?:(?:[ \t].*)?\r?\n)*$/;

/** Gives the file with one of its own items exchanged, or undefined if none is to be. */
type Swap = (file: Original, format: 'pem' | 'der') => Uint8Array | undefined;

function opened(bytes: Uint8Array) {
  const { format, ...contents } = sniff(bytes);
  return { format, file: { ...contents, bytes } };
}

/** The parts of a text that are files in base64, as in a Kubernetes secret. */
function encodedFiles({ text, items }: Original, format: string) {
  const blocks = format === 'pem' ? items.flatMap(({ block }) => block ?? []) : [];
  return base64Runs(text)
    .filter(run => !blocks.some(({ start, end }) => start <= run.start && run.start < end))
    .map(span => ({ span, bytes: fromBase64(text.slice(span.start, span.end).replace(/\s/g, '')) }));
}

/** The other formats say more of an object than its bytes, or are sealed. */
const isOpen = (format: string) => ['pem', 'base64', 'unknown'].includes(format);

function swapOnce(bytes: Uint8Array, swap: Swap, isInner = false): Uint8Array | undefined {
  const { format, file } = opened(bytes);
  const swapped = format === 'pem' || format === 'der' ? swap(file, format) : undefined;
  if (swapped || isInner || !isOpen(format)) return swapped;
  for (const inner of encodedFiles(file, format)) {
    const fresh = swapOnce(inner.bytes, swap, true);
    if (fresh) return withBase64(file, inner.span, inner.bytes, fresh);
  }
  return undefined;
}

function swapAll(bytes: Uint8Array, swap: Swap): Uint8Array | undefined {
  let last: Uint8Array | undefined;
  for (let next = swapOnce(bytes, swap); next; next = swapOnce(next, swap)) last = next;
  return last;
}

/** Those that `withCertificate` and `withKey` can reach. */
export function exchangeableItems(bytes: Uint8Array): readonly Item[] {
  const { format, file } = opened(bytes);
  const own = (one: ReturnType<typeof opened>) =>
    one.format === 'pem' || one.format === 'der' ? one.file.items : [];
  const inner = isOpen(format) ? encodedFiles(file, format).flatMap(one => own(opened(one.bytes))) : [];
  return [...own({ format, file }), ...inner];
}

/** OpenSSL's trust settings may follow it. */
export const isCopyOf = ({ kind, der }: Item, certificate: Uint8Array) =>
  kind === 'certificate' && sameBytes(der.subarray(0, certificate.length), certificate);

/** Undefined if `old` is not there, or cannot be exchanged. A description of it goes with it. */
export function withCertificate(
  bytes: Uint8Array,
  old: Uint8Array,
  fresh: Uint8Array,
): Uint8Array | undefined {
  if (sameBytes(old, fresh)) return bytes;
  return swapAll(bytes, (file, format) => {
    const place = file.items.findIndex(item => isCopyOf(item, old));
    const item = file.items[place];
    if (!item) return undefined;
    const { text } = file;
    const start = item.block?.start ?? 0;
    const [stale] = DESCRIPTION.exec(text.slice(file.items[place - 1]?.block?.end ?? 0, start)) ?? [];
    if (stale) return encodedLike(file, text.slice(0, start - stale.length) + text.slice(start));
    return FORMATS[format].replace?.(file, item, concat([fresh, item.der.subarray(old.length)]));
  });
}

/** The issuers of `old` among the items that follow it, up to a root. */
export function issuersAfter(old: Certificate, following: readonly Item[]): Certificate[] {
  const chain = [old];
  for (const { kind, der } of following) {
    const next = kind === 'certificate' && attempt(() => readCertificate(der));
    if (!next || next instanceof Refusal || seemsRoot(next)) break;
    if (!chain.some(below => namesAsIssuer(below, next))) break;
    chain.push(next);
  }
  return chain.slice(1);
}

/** In each chain where `fresh` has taken the place of `old`, puts `issuers` in place of the CA's earlier certificates. */
export function withIssuers(
  bytes: Uint8Array,
  old: Certificate,
  fresh: Uint8Array,
  issuers: readonly Uint8Array[],
): Uint8Array | undefined {
  return swapAll(bytes, (file, format) => {
    for (const [place, item] of format === 'pem' ? file.items.entries() : []) {
      const following = isCopyOf(item, fresh) ? file.items.slice(place + 1) : [];
      const had = issuersAfter(old, following);
      const isDone = issuers.every((der, step) => following[step] && isCopyOf(following[step], der));
      if (had.length === 0 || isDone) continue;
      const isStale = (one: Certificate | undefined) =>
        one && (namesAsIssuer(old, one) || issuers.some(der => sameBytes(der, encodingOf(one.element))));
      const kept = [...file.items.keys()].filter(other => !isStale(had[other - place - 1]));
      const added = issuers.map(der => ({ label: 'CERTIFICATE', der }));
      return FORMATS.pem.rearrange?.(file, [...kept.slice(0, place + 1), ...added, ...kept.slice(place + 1)]);
    }
    return undefined;
  });
}

/** Likewise for a private key, which `old` spells as its file does. */
export function withKey(bytes: Uint8Array, old: Uint8Array, fresh: NewObject): Uint8Array | undefined {
  if (sameBytes(old, fresh.der)) return bytes;
  return swapAll(bytes, (file, format) => {
    const found = file.items.find(({ kind, der }) => kind === 'private-key' && sameBytes(der, old));
    if (!found) return undefined;
    if (format === 'der') return FORMATS.der.replace?.(file, found, fresh.der);
    const members = file.items.map((item, place) => (item === found ? fresh : place));
    return FORMATS.pem.rearrange?.(file, members);
  });
}

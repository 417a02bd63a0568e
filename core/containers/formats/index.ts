import { toLatin1 } from '../../base/bytes';
import { decodeText, decodeUtf16 } from '../../base/text';
import type { ObjectKind } from '../../der/kinds';
import { readLoneBlock } from '../../der/pem';
import { base64, encodedIn } from './base64';
import { der } from './der';
import { foreign } from './foreign';
import type { Format, Found, Source, Store } from './format';
import { hex } from './hex';
import { jceks, jks } from './jks';
import { jwk, openssh, putty } from './key-texts';
import { mime } from './mime';
import { itemOfBlock, pem } from './pem';
import { pkcs12 } from './pkcs12';
import { pkcs7 } from './pkcs7';

/** The first that reads a file has it. Those from `der` on take much that is not theirs, so one with a mark of its own goes before them. */
export const FORMATS = {
  pkcs7,
  pkcs12,
  jks,
  jceks,
  foreign,
  der,
  mime,
  jwk,
  putty,
  openssh,
  pem,
  hex,
  base64,
} as const;

type FormatName = keyof typeof FORMATS;

const HYPHEN = 0x2d;
const LONGEST_LONE_BLOCK = 16_384;

const ROWS = Object.entries(FORMATS) as [FormatName, Format][];
const STORES = new Map(ROWS.flatMap(([, { store }]) => (store ? [[store.kind, store] as const] : [])));

export interface Contents extends Found {
  readonly format: FormatName | 'unknown';
  /** Empty for a binary file. */
  readonly text: string;
}

/** Splits a file into its objects. What they are is found from their bytes, never from the file's name. */
export function sniff(bytes: Uint8Array): Contents {
  // A CA's folder has thousands of these, and no other format need be asked about them.
  const text = bytes[0] === HYPHEN && bytes.length <= LONGEST_LONE_BLOCK ? toLatin1(bytes) : '';
  const block = readLoneBlock(text);
  return block ? { items: [itemOfBlock(block)], format: 'pem', text } : contentsOf(bytes, 0);
}

function contentsOf(bytes: Uint8Array, depth: number): Contents {
  let text: string | undefined;
  const source = { bytes, depth, text: () => (text ??= textOf(bytes)), unwrap: unwrapper(depth) };
  for (const [format, { read, isBinary }] of ROWS) {
    const found = read?.(source);
    if (found) return { ...found, format, text: isBinary ? '' : source.text() };
  }
  return { format: 'unknown', text: source.text(), items: [] };
}

function unwrapper(depth: number): Source['unwrap'] {
  return bytes => {
    const { format, ...found } = contentsOf(bytes, depth + 1);
    return { ...found, isBinary: format !== 'unknown' && FORMATS[format].isBinary === true };
  };
}

function textOf(bytes: Uint8Array): string {
  const wide = decodeUtf16(bytes);
  if (wide && !toLatin1(bytes).includes('-----BEGIN')) return wide;
  // PowerShell's >> appends UTF-16 to a file of any encoding. PEM is ASCII, so dropping the zeros is enough.
  const text = decodeText(bytes);
  return text.includes('-\0-\0-\0') ? text.replaceAll('\0', '') : text;
}

/** Adds what is in base64 between PEM blocks, as in a Kubernetes secret. That is only to show: OpenSSL reads none of it. */
export function withEncodedParts(contents: Contents): Contents {
  const { format, text, items } = contents;
  const source = { text: () => text, unwrap: unwrapper(0) };
  const gaps = format === 'pem' ? [0, ...items.map(({ block }) => block?.end)] : [];
  const more = gaps
    .flatMap((start, place) => encodedIn(source, start, items[place]?.start))
    .filter(({ kind, fault }) => kind !== 'unknown' && !fault);
  return more.length > 0 ? { format: 'base64', text, items: [...items, ...more] } : contents;
}

/** Undefined for a kind that is no store. */
export function storeOf(kind: ObjectKind): Store | undefined {
  return STORES.get(kind);
}

export function holdsKey(bytes: Uint8Array): boolean {
  return sniff(bytes).items.some(({ kind }) => kind === 'private-key' || storeOf(kind));
}

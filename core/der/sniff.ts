import { fromBase64 } from '../base/bytes';
import { attempt, Refusal } from '../base/problem';
import { decodeText, decodeUtf16 } from '../base/text';
import { childrenOf, type Element, itemsOf, readElement } from './cursor';
import { type PemBlock, readPemBlocks } from './pem';
import { constructedTag, Tag } from './tags';

export type ObjectKind =
  | 'certificate'
  | 'request'
  | 'crl'
  | 'private-key'
  | 'public-key'
  | 'parameters'
  | 'pkcs7'
  | 'pkcs12'
  | 'unknown';

export const KIND_NAMES: Readonly<Record<ObjectKind, string>> = {
  certificate: 'certificate',
  request: 'certificate request',
  crl: 'certificate revocation list',
  'private-key': 'private key',
  'public-key': 'public key',
  parameters: 'set of key parameters',
  pkcs7: 'PKCS#7 container',
  pkcs12: 'PKCS#12 container',
  unknown: 'block of other data',
};

/** One object of a file, not yet decoded. */
export interface Item {
  readonly kind: ObjectKind;
  readonly der: Uint8Array;
  /** Absent in a binary file. */
  readonly block?: PemBlock;
}

export interface Contents {
  readonly format: 'pem' | 'der' | 'base64' | 'unknown';
  /** Empty for a binary file. */
  readonly text: string;
  readonly items: readonly Item[];
  /** Where a binary file goes on with bytes that are no object. */
  readonly unreadFrom?: number;
}

/** Splits a file into its objects. What they are is found from their bytes, never from the file's name. */
export function sniff(bytes: Uint8Array): Contents {
  if (startsAsDer(bytes)) return { format: 'der', text: '', ...splitDer(bytes) };
  const text = decodeUtf16(bytes) ?? decodeText(bytes);
  const blocks = readPemBlocks(text);
  if (blocks.length > 0) return { format: 'pem', text, items: blocks.map(itemOfBlock) };
  const decoded = /[^A-Za-z0-9+/=\s]/.test(text) ? undefined : fromBase64(text);
  if (decoded && startsAsDer(decoded)) return { format: 'base64', text, ...splitDer(decoded) };
  return { format: 'unknown', text, items: [] };
}

/** A SEQUENCE's tag is also the digit 0, so what follows it must not look like text. */
function startsAsDer(bytes: Uint8Array): boolean {
  const [tag, length = 0, inner = 0xff] = bytes;
  if (tag !== Tag.sequence) return false;
  if (length >= 0x80) return length <= 0x84;
  return inner <= Tag.oid || (inner === Tag.sequence && length + 2 === bytes.length);
}

function splitDer(bytes: Uint8Array): Pick<Contents, 'items' | 'unreadFrom'> {
  const items: Item[] = [];
  let rest = bytes;
  while (startsAsDer(rest)) {
    const whole = attempt(() => readElement(rest));
    const der = whole instanceof Refusal ? rest : rest.subarray(0, whole.end);
    items.push({ kind: kindOfDer(der), der });
    rest = rest.subarray(der.length);
  }
  const padding = rest.every(byte => byte === 0 || byte === 0x0a || byte === 0x0d || byte === 0x20);
  return padding ? { items } : { items, unreadFrom: bytes.length - rest.length };
}

const KINDS_BY_LABEL: readonly (readonly [RegExp, ObjectKind])[] = [
  [/PRIVATE KEY/, 'private-key'],
  [/PUBLIC KEY$/, 'public-key'],
  [/CERTIFICATE REQUEST$/, 'request'],
  [/^(X\.?509 |TRUSTED )?CERTIFICATE$/, 'certificate'],
  [/CRL$/, 'crl'],
  [/PARAMETERS$/, 'parameters'],
  [/^(PKCS ?#?7|CMS)/, 'pkcs7'],
];

function itemOfBlock(block: PemBlock): Item {
  const labelled = KINDS_BY_LABEL.find(([pattern]) => pattern.test(block.label))?.[1] ?? 'unknown';
  // Parameters and old-style keys are all rows of INTEGERs, and only the label tells them apart.
  const trustLabel = labelled === 'parameters' || labelled === 'private-key';
  const found = trustLabel ? labelled : kindOfDer(block.bytes);
  return { kind: found === 'unknown' ? labelled : found, der: block.bytes, block };
}

const LETTERS = new Map<number, string>([
  [Tag.integer, 'i'],
  [Tag.bitString, 'b'],
  [Tag.octetString, 'o'],
  [Tag.oid, 'd'],
  [Tag.sequence, 'S'],
  [Tag.utcTime, 't'],
  [Tag.generalizedTime, 't'],
  [constructedTag(0), '0'],
]);

/** The outer values as letters, with those inside a first SEQUENCE in brackets. */
const KINDS_BY_SHAPE: readonly (readonly [RegExp, ObjectKind])[] = [
  [/^\(0?iSSSSS.*\)Sb$/, 'certificate'],
  [/^\(iSS0?\)Sb$/, 'request'],
  [/^\(i?SSt.*\)Sb$/, 'crl'],
  [/^(iSo|io|i{6}|\(d.\)o$)/, 'private-key'],
  [/^(\(d.?\)b|ii)$/, 'public-key'],
  [/^d0$/, 'pkcs7'],
  [/^iSS?$/, 'pkcs12'],
];

function kindOfDer(der: Uint8Array): ObjectKind {
  const letter = (element: Element) => LETTERS.get(element.tag) ?? '?';
  const shape = attempt(() =>
    itemsOf(readElement(der), 'the object')
      .map((child, index) =>
        index === 0 && child.tag === Tag.sequence
          ? `(${childrenOf(child).map(letter).join('')})`
          : letter(child),
      )
      .join(''),
  );
  if (shape instanceof Refusal) return 'unknown';
  return KINDS_BY_SHAPE.find(([pattern]) => pattern.test(shape))?.[1] ?? 'unknown';
}

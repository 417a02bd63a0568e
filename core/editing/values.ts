import { concat, fromHex, fromLatin1, toHex } from '../base/bytes';
import { attempt, Refusal } from '../base/problem';
import { decodeText, encodeText } from '../base/text';
import { quote, suggest, visible } from '../base/wording';
import { Excerpt } from '../conf/excerpt';
import { parseInteger, parseOid } from '../conf/items';
import { contentOf, type Element, readElement } from '../der/cursor';
import { standardOids } from '../der/oids';
import { forbiddenCharacter, readString, stringContent } from '../der/strings';
import { CONSTRUCTED, Tag, tagName } from '../der/tags';
import { parseTime, readTime } from '../der/time';
import { readBoolean, readInteger, readOid } from '../der/values';
import * as der from '../der/write';
import { describeIpAddress, parseIpAddress } from '../x509/ip-address';

const LONGEST_BITS = 8;
const LONGEST_HEX = 100_000;

type Notation = keyof typeof NOTATIONS;

interface Codec {
  /** Undefined, or a refusal, when the value cannot be written this way without loss. */
  readonly show: (element: Element) => string | undefined;
  /** Gives the content. */
  readonly read: (text: string, tag: number) => Uint8Array;
}

const contentIn = (encoding: Uint8Array) => contentOf(readElement(encoding));

function readTimeText(text: string, tag: number): Uint8Array {
  const digits = text.replace(/\D/g, '').padEnd(14, '0');
  if (
    !/^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d)?)?$/.test(text) ||
    !parseTime(`${digits}Z`, Tag.generalizedTime)
  )
    throw new Refusal(`${quote(text)} is not a time. Write one as 2030-12-31 23:59:59.`);
  if (tag === Tag.utcTime && (digits < '1950' || digits >= '2050'))
    throw new Refusal(
      'A UTCTime holds only the years 1950 to 2049. Change its tag to GeneralizedTime first.',
    );
  return fromLatin1(`${digits.slice(tag === Tag.utcTime ? 2 : 0)}Z`);
}

const NOTATIONS = {
  boolean: {
    show: element => (readBoolean(element) ? 'TRUE' : 'FALSE'),
    read: text => Uint8Array.of(text === 'TRUE' ? 0xff : 0),
  },
  integer: {
    show: element =>
      contentOf(element).length <= 6 || readInteger(element) < 0n
        ? String(readInteger(element))
        : `0x${readInteger(element).toString(16).toUpperCase()}`,
    read: text => contentIn(der.integer(parseInteger(new Excerpt(text.trim())))),
  },
  oid: {
    show: element => standardOids().long(readOid(element, element.tag)),
    read: text => contentIn(der.oid(parseOid(new Excerpt(text.trim()), standardOids()))),
  },
  time: { show: element => readTime(element).date?.toISOString().slice(0, 19), read: readTimeText },
  text: {
    show(element) {
      const text = readString(element) ?? decodeText(contentOf(element));
      return visible(text) === text ? text : undefined;
    },
    read(text, tag) {
      const culprit = forbiddenCharacter(tag, text);
      if (culprit !== undefined)
        throw new Refusal(
          `A ${tagName(tag)} cannot hold ${quote(culprit)}. Remove it, or change the tag to UTF8String first.`,
        );
      return tag === Tag.octetString ? encodeText(text) : stringContent(tag, text);
    },
  },
  address: {
    show: element =>
      [4, 16].includes(contentOf(element).length) ? describeIpAddress(contentOf(element)) : undefined,
    read(text) {
      const address = parseIpAddress(text.trim());
      if (!address) throw new Refusal(`${quote(text)} is not an IP address. Write one such as 192.0.2.1.`);
      return address;
    },
  },
  bits: {
    show(element) {
      const [unused = 8, ...bytes] = contentOf(element).subarray(0, LONGEST_BITS + 2);
      const digits = bytes.map(byte => byte.toString(2).padStart(8, '0')).join('');
      return unused < 8 && bytes.length <= LONGEST_BITS ? digits.slice(0, digits.length - unused) : undefined;
    },
    read(text) {
      const digits = text.replace(/\s/g, '');
      if (/[^01]/.test(digits))
        throw new Refusal('Bits are written as 0 and 1, the first on the left. Remove the rest.');
      return concat([
        Uint8Array.of(-digits.length & 7),
        Uint8Array.from(digits.match(/.{1,8}/g) ?? [], byte => parseInt(byte.padEnd(8, '0'), 2)),
      ]);
    },
  },
  hex: {
    show: element => (contentOf(element).length <= LONGEST_HEX ? toHex(contentOf(element), ' ') : undefined),
    read(text) {
      const digits = text.replace(/[\s:]/g, '');
      const bytes = digits === '' ? new Uint8Array() : fromHex(digits);
      if (!bytes) throw new Refusal(`That is not hex. Write pairs of digits, such as 0A 1B.`);
      return bytes;
    },
  },
} satisfies Record<string, Codec>;

const BY_TAG: Readonly<Record<number, Notation>> = {
  [Tag.boolean]: 'boolean',
  [Tag.integer]: 'integer',
  [Tag.enumerated]: 'integer',
  [Tag.oid]: 'oid',
  [Tag.utcTime]: 'time',
  [Tag.generalizedTime]: 'time',
  [Tag.bitString]: 'bits',
};

/** The ways in which a value can be typed, the most fitting first, each with its present text. `name` is its field's. */
export function notationsOf(element: Element, name: string): { notation: Notation; text: string }[] {
  const isString = readString(element) !== undefined;
  const own =
    name === 'iPAddress'
      ? 'address'
      : name === 'registeredID'
        ? 'oid'
        : (BY_TAG[element.tag] ??
          (isString || (element.tag >= 0x40 && !(element.tag & CONSTRUCTED)) ? 'text' : undefined));
  const wanted: Notation[] = [
    ...(own ? [own] : []),
    'hex',
    ...(element.tag === Tag.octetString ? (['text'] as const) : []),
  ];
  return wanted.flatMap(notation => {
    const text = attempt(() => NOTATIONS[notation].show(element));
    // A value that is broken can still be typed anew in its own way.
    return typeof text === 'string'
      ? [{ notation, text }]
      : text && notation === own
        ? [{ notation, text: '' }]
        : [];
  });
}

export function contentFrom(notation: string, text: string, tag: number): Uint8Array {
  if (!Object.hasOwn(NOTATIONS, notation))
    throw new Refusal('That is no way to write a value. Choose another.');
  return NOTATIONS[notation as Notation].read(text, tag);
}

const UNIVERSAL = new Map(Object.values(Tag).map(tag => [tagName(tag), tag]));
const CLASSES = ['UNIVERSAL', 'APPLICATION', '', 'PRIVATE'];

const TAG_NAMES = [...UNIVERSAL.keys()];

/** "INTEGER", "[0]" or "[APPLICATION 3]". A tag in brackets is constructed if `isConstructed` says so. */
export function readTag(text: string, isConstructed: boolean): { tag: number; number: number } {
  const [, word = '', digits] =
    /^\[\s*(UNIVERSAL|APPLICATION|PRIVATE|)\s*(\d{1,9})\s*\]$/i.exec(text.trim()) ?? [];
  const number = Number(digits);
  if (digits !== undefined)
    return {
      tag:
        (CLASSES.indexOf(word.toUpperCase()) << 6) |
        (isConstructed ? CONSTRUCTED : 0) |
        Math.min(number, 0x1f),
      number,
    };
  const tag = [...UNIVERSAL].find(([name]) => name.toLowerCase() === text.trim().toLowerCase())?.[1];
  if (tag === undefined)
    throw new Refusal(
      `${quote(text)} is not a tag. ${suggest(text, TAG_NAMES, 'Write a type such as INTEGER, or a number such as [0] or [APPLICATION 3].')}`,
    );
  return { tag, number: tag & 0x1f };
}

import { compareBytes, toLatin1 } from '../../base/bytes';
import { attempt } from '../../base/problem';
import { quote } from '../../base/wording';
import { childrenOf, contentOf, type Element, encodingOf, unwrap } from '../../der/cursor';
import { forbiddenCharacter, readString } from '../../der/strings';
import { CONSTRUCTED, Tag, TagClass, tagName } from '../../der/tags';
import { basicConstraints } from '../../x509/extensions/basic-constraints';
import { keyUsage } from '../../x509/extensions/key-usage';
import { must, type Rules, type LintTarget } from './rule';

const STRICT = 'Strict parsers refuse that. Have it made again by a program that writes DER';

/** Finds the first value for which `isWrong` holds. */
const anyValue =
  (isWrong: (element: Element) => boolean) =>
  ({ elements }: LintTarget) => {
    const wrong = elements.find(isWrong);
    return wrong && `the ${tagName(wrong.tag, wrong.number)} at byte ${String(wrong.start)}`;
  };

const byteAt = ({ bytes, contentStart, contentEnd }: Element, place: number) =>
  bytes[place < 0 ? contentEnd + place : contentStart + place] ?? 0;
const sizeOf = ({ contentStart, contentEnd }: Element) => contentEnd - contentStart;

function hasLooseLength(element: Element): boolean {
  const { number, start, contentStart, contentEnd, end } = element;
  const size = sizeOf(element);
  const shortest = size < 0x80 ? 2 : 2 + Math.ceil((32 - Math.clz32(size)) / 8);
  return end !== contentEnd || (number < 0x1f && contentStart - start > shortest);
}

function isUnsorted(set: Element): boolean {
  const items = childrenOf(set).map(encodingOf);
  return items.some((item, place) => compareBytes(items[place - 1] ?? item, item) > 0);
}

const startsWithFalse = (parts: readonly Element[]) =>
  parts.some(part => part.tag === Tag.boolean && byteAt(part, 0) === 0);

export const ENCODING_RULES = {
  'der-length': must(
    'X.690 10.1',
    'A length is indefinite, or is written with more bytes than it needs',
    STRICT,
    anyValue(hasLooseLength),
  ),
  'der-split-string': must(
    'X.690 10.2',
    'A string is written in pieces',
    STRICT,
    anyValue(
      ({ tag }) =>
        tag >= CONSTRUCTED && tag < TagClass.application && tag !== Tag.sequence && tag !== Tag.set,
    ),
  ),
  'der-boolean': must(
    'X.690 11.1',
    'TRUE is not written as FF',
    STRICT,
    anyValue(element => element.tag === Tag.boolean && byteAt(element, 0) % 0xff !== 0),
  ),
  'der-integer': must(
    'X.690 8.3.2',
    'A number starts with a byte that it does not need',
    STRICT,
    anyValue(
      element =>
        element.tag === Tag.integer &&
        sizeOf(element) > 1 &&
        byteAt(element, 0) === (byteAt(element, 1) < 0x80 ? 0 : 0xff),
    ),
  ),
  'der-default': must(
    'X.690 11.5',
    'A default value is written out',
    STRICT,
    ({ certificate, extensions, extension }) => {
      const constraints = extension(basicConstraints);
      if (certificate?.versionElement && certificate.version === 1n) return 'version 1';
      if (extensions.some(({ element }) => startsWithFalse(childrenOf(element)))) return 'critical, as FALSE';
      return (
        constraints &&
        attempt(() => startsWithFalse(childrenOf(unwrap(constraints.value)))) === true &&
        'CA:FALSE'
      );
    },
  ),
  'der-set-order': must(
    'X.690 11.6',
    'The values of a SET are out of order',
    STRICT,
    anyValue(element => element.tag === Tag.set && attempt(() => isUnsorted(element)) === true),
  ),
  'der-unused-bits': must(
    'X.690 11.2.1',
    'The unused bits of a BIT STRING are not zero',
    STRICT,
    anyValue(
      element =>
        element.tag === Tag.bitString &&
        sizeOf(element) > 1 &&
        byteAt(element, -1) % (1 << byteAt(element, 0)) > 0,
    ),
  ),
  'der-named-bits': must(
    'X.690 11.2.2',
    'keyUsage has trailing zero bits',
    STRICT,
    ({ extension, value }) => {
      const last = value(keyUsage)?.at(-1);
      const found = extension(keyUsage);
      const bits = found && last !== undefined ? unwrap(found.value) : undefined;
      return bits && (sizeOf(bits) - 1) * 8 - byteAt(bits, 0) !== Number(last) + 1;
    },
  ),
  'string-characters': must(
    'X.680 41',
    'A string holds a character that its type does not allow',
    'Make it again as a UTF8String, or without that character',
    anyValue(element => {
      if (element.tag < Tag.utf8String || element.tag >= CONSTRUCTED) return false;
      const text = readString(element) ?? '';
      return element.tag === Tag.utf8String
        ? /\p{Cs}/u.test(text)
        : forbiddenCharacter(element.tag, text) !== undefined;
    }),
  ),
  'time-form': must(
    'RFC 5280 4.1.2.5',
    'A time is not a valid date, or is not in whole seconds of UTC',
    'Issue it with a time such as 20300101000000Z',
    ({ times }) => {
      const texts = times.map(({ element }) => toLatin1(contentOf(element)));
      const wrong = texts.find(
        (text, place) =>
          !times[place]?.date ||
          !/^\d+Z$/.test(text) ||
          text.length !== (times[place].element.tag === Tag.utcTime ? 13 : 15),
      );
      return wrong !== undefined && quote(wrong);
    },
  ),
  'time-type': must(
    'RFC 5280 4.1.2.5',
    'A date before 2050 is a GeneralizedTime',
    'Issue it with a UTCTime',
    ({ times }) =>
      times.some(
        ({ date, element }) =>
          element.tag === Tag.generalizedTime &&
          date &&
          date.getUTCFullYear() >= 1950 &&
          date.getUTCFullYear() < 2050,
      ),
  ),
} satisfies Rules;

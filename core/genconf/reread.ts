import { concat } from '../base/bytes';
import { attempt, Refusal } from '../base/problem';
import { childrenOf, contentOf, type Element, readElement } from '../der/cursor';
import { CONSTRUCTED, Tag, TagClass } from '../der/tags';
import { readOid } from '../der/values';
import * as der from '../der/write';

const NEVER_IN_PIECES: readonly number[] = [Tag.boolean, Tag.integer, Tag.null, Tag.oid, Tag.enumerated];

const joined = (element: Element, depth: number): Uint8Array =>
  element.tag & CONSTRUCTED && depth < 6
    ? concat(childrenOf(element).map(piece => joined(piece, depth + 1)))
    : contentOf(element);

function fits(number: number, content: Uint8Array): boolean {
  const [{ length }, [first = 0, second = 0]] = [content, content];
  const isNumber = length === 1 || (length > 1 && first !== (second < 0x80 ? 0 : 0xff));
  const checks: Record<number, boolean> = {
    [Tag.boolean]: length === 1,
    [Tag.integer]: isNumber,
    [Tag.enumerated]: isNumber,
    [Tag.bitString]: length > 0 && first < 8,
    [Tag.null]: length === 0,
    [Tag.oid]:
      number !== Tag.oid ||
      !(attempt(() => readOid(readElement(der.element(Tag.oid, content)))) instanceof Refusal),
    [Tag.bmpString]: length % 2 === 0,
    [Tag.universalString]: length % 4 === 0,
  };
  return checks[number] ?? true;
}

/**
 * OpenSSL reads each value back once it has tagged it, so one that IMPLICIT gives a universal tag must suit that type, and
 * comes out as the type is usually written. Undefined when it does not suit.
 */
export function reread(bytes: Uint8Array): Uint8Array | undefined {
  const element = readElement(bytes);
  const { tag, number } = element;
  if (tag >= TagClass.application) return bytes;
  if (number === 16 || number === 17)
    return tag & CONSTRUCTED ? bytes : der.element(CONSTRUCTED, contentOf(element), number);
  const content = Uint8Array.from(joined(element, 0));
  if ((tag & CONSTRUCTED && NEVER_IN_PIECES.includes(number)) || !fits(number, content)) return undefined;
  const last = content.length - 1;
  if (number === Tag.bitString && last > 0)
    content[last] = (content[last] ?? 0) & (0xff << (content[0] ?? 0));
  return der.element(TagClass.universal, content, number);
}

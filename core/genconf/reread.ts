import { contentOf, readElement } from '../der/cursor';
import { primitiveContent } from '../der/primitive';
import { CONSTRUCTED, TagClass } from '../der/tags';
import * as der from '../der/write';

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
  const content = primitiveContent(element, number);
  return content && der.element(TagClass.universal, content, number);
}

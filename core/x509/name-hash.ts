import { concat, sameBytes, toHex, toLatin1 } from '../base/bytes';
import { encodeText } from '../base/text';
import { md5, sha1 } from '../crypto/digests';
import { encodingOf, readElement } from '../der/cursor';
import { readString } from '../der/strings';
import { Tag } from '../der/tags';
import * as der from '../der/write';
import { type Attribute, encodeRdn, type Name } from './name';

function folded(attribute: Attribute): Attribute {
  const { tag } = attribute.value;
  const text =
    tag === Tag.numericString || tag === Tag.generalString ? undefined : readString(attribute.value);
  if (text === undefined) return attribute;
  const plain = text
    .replace(/[ \t\n\v\f\r]+/g, ' ')
    .replace(/^ | $/g, '')
    .replace(/[A-Z]/g, letter => letter.toLowerCase());
  return { oid: attribute.oid, value: readElement(der.element(Tag.utf8String, encodeText(plain))) };
}

/** The form in which OpenSSL compares names: UTF-8, with ASCII case and runs of white space folded. */
function canonical({ rdns }: Name): Uint8Array {
  return concat(rdns.filter(rdn => rdn.length > 0).map(rdn => encodeRdn(rdn.map(folded))));
}

const keys = new WeakMap<Name, string>();

/** By their encodings, since each certificate of a CA has a copy of that CA's name. */
const recent = new Map<string, string>();
const MOST_RECENT = 64;
const LONGEST_RECENT = 1024;

/** The same for names that are equal. That of a name starts with that of any name above it. */
export function nameKey(name: Name): string {
  const known = keys.get(name);
  if (known !== undefined) return known;
  const encoded = toLatin1(encodingOf(name.element));
  const key = recent.get(encoded) ?? toLatin1(canonical(name));
  if (recent.size === MOST_RECENT) recent.clear();
  if (encoded.length <= LONGEST_RECENT) recent.set(encoded, key);
  keys.set(name, key);
  return key;
}

export function isSameName(one: Name, other: Name): boolean {
  return sameBytes(encodingOf(one.element), encodingOf(other.element)) || nameKey(one) === nameKey(other);
}

/** The name of a certificate's link in a folder of trusted ones. `old` is that of OpenSSL before 1.0. */
export function nameHash(name: Name, old = false): string {
  const digest = old ? md5.hash(encodingOf(name.element)) : sha1.hash(canonical(name));
  return toHex(digest.subarray(0, 4).toReversed()).toLowerCase();
}

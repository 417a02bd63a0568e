import { count, quote } from '../base/wording';
import type { Setting } from '../conf/config';
import type { Excerpt } from '../conf/excerpt';
import { parseOid } from '../conf/items';
import { readElement } from '../der/cursor';
import type { OidNames } from '../der/oids';
import { forbiddenCharacter, stringContent } from '../der/strings';
import { Tag, tagName } from '../der/tags';
import * as der from '../der/write';
import { charactersOf } from '../genconf/primitives';
import type { Attribute, Rdn } from './name';

interface Rule {
  readonly min?: number;
  readonly max?: number;
  /** The one string type that the attribute takes. Others are UTF8String, as under `string_mask = utf8only`. */
  readonly tag?: number;
}

const COUNTRY: Rule = { min: 2, max: 2, tag: Tag.printableString };
const upTo = (max: number): Rule => ({ min: 1, max });

/** The bounds of RFC 5280 appendix A, as far as OpenSSL enforces them. */
const RULES: Readonly<Record<string, Rule>> = {
  C: COUNTRY,
  jurisdictionC: COUNTRY,
  ST: upTo(128),
  L: upTo(128),
  O: upTo(64),
  OU: upTo(64),
  CN: upTo(64),
  GN: upTo(32768),
  SN: upTo(32768),
  initials: upTo(32768),
  name: upTo(32768),
  emailAddress: { ...upTo(128), tag: Tag.ia5String },
  serialNumber: { ...upTo(64), tag: Tag.printableString },
  dnQualifier: { tag: Tag.printableString },
  DC: { min: 1, tag: Tag.ia5String },
  unstructuredName: { min: 1 },
  unstructuredAddress: { min: 1 },
  challengePassword: { min: 1 },
  friendlyName: { tag: Tag.bmpString },
  CSPName: { tag: Tag.bmpString },
  c3: { min: 3, max: 3, tag: Tag.printableString },
  n3: { min: 3, max: 3, tag: Tag.numericString },
  INN: { ...upTo(12), tag: Tag.numericString },
  OGRN: { ...upTo(13), tag: Tag.numericString },
  SNILS: { ...upTo(11), tag: Tag.numericString },
  dnsName: { max: 253 },
};

/** One attribute from its text. Without `utf8`, each byte of the text counts as a character. */
export function makeAttribute(oid: string, value: Excerpt, oids: OidNames, utf8: boolean): Attribute {
  const { min = 0, max = Infinity, tag = Tag.utf8String } = RULES[oids.short(oid)] ?? {};
  const text = charactersOf(value, utf8);
  const { length } = Array.from(text);
  const field = oids.long(oid);
  if (length < min || length > max) {
    const bound = min === max ? 'exactly' : length < min ? 'at least' : 'at most';
    const limit = count(length < min ? min : max, 'character');
    throw value.refusal(
      `${field} is ${quote(value.text)}, but it takes ${bound} ${limit}. Change the value.`,
    );
  }
  if (forbiddenCharacter(tag, text) !== undefined) {
    const culprit = quote(forbiddenCharacter(tag, value.text) ?? value.text);
    throw value.refusal(`${field} is a ${tagName(tag)}, which cannot hold ${culprit}. Remove it.`);
  }
  return { oid, value: readElement(der.element(tag, stringContent(tag, text))) };
}

/** `1.OU` is a second OU: all up to the first dot, colon or comma only keeps a section's keys apart. */
export function withoutPrefix(key: Excerpt): Excerpt {
  const index = key.text.search(/[.:,]/);
  return index >= 0 && index < key.text.length - 1 ? key.slice(index + 1) : key;
}

/** A name from a section of `type = value` lines. `+type` shares the place of the line before it. */
export function rdnsFromSettings(settings: readonly Setting[], oids: OidNames): Rdn[] {
  const rdns: Attribute[][] = [];
  for (const { name, value } of settings) {
    const type = withoutPrefix(name);
    const joined = type.after('+');
    const attribute = makeAttribute(parseOid(joined ?? type, oids), value, oids, false);
    const last = rdns.at(-1);
    if (joined && last) last.push(attribute);
    else rdns.push([attribute]);
  }
  return rdns;
}

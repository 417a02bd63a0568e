import type { Field } from '../../base/field';
import { REFERENCE } from '../../base/release';
import { quote } from '../../base/wording';
import type { ValueContext } from '../../conf/context';
import type { Excerpt } from '../../conf/excerpt';
import { type Item, readList, valueOf } from '../../conf/items';
import { type Element, unwrap } from '../../der/cursor';
import { constructedTag } from '../../der/tags';
import * as der from '../../der/write';
import { type GeneralName, generalNameField, readGeneralNames } from '../general-name';
import { encodeGeneralNames } from '../general-name-syntax';
import { describeName, encodeRdn, type Rdn, readRdn } from '../name';
import { rdnsFromSettings } from '../name-syntax';
import { onelineName, standaloneName } from '../text/names';
import { encodeFlags, type Flag, flagTitles } from './flags';
import { itemsIn, type TextStyle } from './type';

// What CRL distribution points and a CRL's own issuing distribution point have in common (RFC 5280 4.2.1.13).

export const REASONS: readonly Flag[] = [
  ['unused', 'Unused', 'A bit with no meaning.'],
  ['keyCompromise', 'Key Compromise', "The subject's key leaked."],
  ['CACompromise', 'CA Compromise', "A CA's key leaked."],
  ['affiliationChanged', 'Affiliation Changed', "The subject's name or details changed."],
  ['superseded', 'Superseded', 'A newer certificate replaces it.'],
  ['cessationOfOperation', 'Cessation Of Operation', 'It is no longer needed.'],
  ['certificateHold', 'Certificate Hold', 'It is suspended for now.'],
  ['privilegeWithdrawn', 'Privilege Withdrawn', 'A right that it stated was taken away.'],
  ['AACompromise', 'AA Compromise', "An attribute authority's key leaked."],
];

export type PointName = { readonly full: readonly GeneralName[] } | { readonly relative: Rdn };

export function readPointName(tagged: Element): PointName {
  const choice = unwrap(tagged);
  return choice.tag === constructedTag(1)
    ? { relative: readRdn(choice) }
    : { full: readGeneralNames(choice, constructedTag(0)) };
}

export function pointNameFields(name: PointName | undefined): Field[] {
  if (!name) return [];
  if ('full' in name) return name.full.map(generalNameField);
  return [{ label: 'Name under the issuer', value: describeName({ rdns: [name.relative] }) }];
}

export function reasonFields(bits: readonly number[] | undefined): Field[] {
  return bits ? [{ label: 'Only these reasons', value: flagTitles(REASONS, bits).join(', ') }] : [];
}

/** It has no line end. In OpenSSL 3.0, what comes next runs on. */
export function namesText(title: string, names: readonly GeneralName[], { margin, oids }: TextStyle): string {
  return `${margin}${title}:\n${names.map(name => `${margin}  ${standaloneName(name, oids)}`).join('\n')}`;
}

export function pointNameText(name: PointName | undefined, style: TextStyle): string {
  if (!name) return '';
  if ('full' in name)
    return (
      namesText('Full Name', name.full, style) + ((style.oids.release ?? REFERENCE) === '3.0' ? '' : '\n')
    );
  return `${style.margin}Relative Name:\n${style.margin}  ${onelineName({ rdns: [name.relative] }, style.oids)}\n`;
}

export function reasonsText(
  title: string,
  bits: readonly number[] | undefined,
  { margin }: TextStyle,
): string {
  return bits ? `${margin}${title}:\n${margin}  ${flagTitles(REASONS, bits).join(', ') || '<EMPTY>'}\n` : '';
}

const isPointName = ({ name }: Item): boolean => name.text === 'fullname' || name.text === 'relativename';

export function encodePointName(items: readonly Item[], context: ValueContext): Uint8Array | undefined {
  const [item, second] = items.filter(isPointName);
  if (second)
    throw second.name.refusal('A distribution point has one fullname or one relativename. Remove this one.');
  if (!item) return undefined;
  const value = valueOf(item);
  if (item.name.text === 'fullname') return der.explicit(0, der.implicit(0, encodeNames(value, context)));
  const [rdn, ...more] = rdnsFromSettings(context.section(value, 'directory-name'), {
    ...context,
    utf8: false,
  });
  if (!rdn || more.length > 0) {
    throw value.refusal(
      `A relativename is one part of a name. Give ${quote(value.text)} one line, or start the others with "+".`,
    );
  }
  return der.explicit(0, der.implicit(1, encodeRdn(rdn)));
}

export function encodeNames(value: Excerpt, context: ValueContext): Uint8Array {
  return encodeGeneralNames(itemsIn(value, context, 'general-names'), context);
}

export function encodeReasons(value: Excerpt): Uint8Array {
  return encodeFlags(
    REASONS,
    readList(value).map(({ name }) => name),
    'a reason for revocation',
  );
}

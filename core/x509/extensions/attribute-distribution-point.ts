import { since } from '../../base/release';
import type { ValueContext } from '../../conf/context';
import { type Item, parseBoolean } from '../../conf/items';
import { readSequence } from '../../der/cursor';
import { constructedTag, primitiveTag } from '../../der/tags';
import { readBoolean, readNamedBits } from '../../der/values';
import * as der from '../../der/write';
import { encodeGeneralNames } from '../general-name-syntax';
import {
  encodePointName,
  encodeReasons,
  pointNameFields,
  pointNameText,
  readPointName,
  reasonFields,
  reasonsText,
} from './distribution-point';
import { defineExtension, listSyntax } from './type';

/** In the order of their tags, from [2] on, each with its default. */
export const ATTRIBUTE_POINT_FLAGS = [
  ['indirectCRL', 'Indirect CRL', false],
  ['containsUserAttributeCerts', 'Contains User Attribute Certificates', true],
  ['containsAACerts', 'Contains Attribute Authority (AA) Certificates', true],
  ['containsSOAPublicKeyCerts', 'Contains Source Of Authority (SOA) Public Key Certificates', true],
] as const;

/** OpenSSL reads only the first item, which is a name or else a section that spells the point out. */
function encode([item]: readonly Item[], context: ValueContext): Uint8Array {
  if (!item) return der.sequence();
  if (item.value) return der.sequence(der.explicit(0, der.implicit(0, encodeGeneralNames([item], context))));
  const settings = context.section(item.name, 'attribute-point');
  const valueOf = (key: string) => settings.find(({ name }) => name.text === key)?.value;
  const reasons = valueOf('reasons');
  return der.sequence(
    encodePointName(settings, context),
    reasons && der.implicit(1, encodeReasons(reasons)),
    ...ATTRIBUTE_POINT_FLAGS.map(([key, , usual], place) => {
      const value = valueOf(key);
      return value && parseBoolean(value) !== usual && der.implicit(place + 2, der.boolean(!usual));
    }),
  );
}

// X.509 (2019) 17.3.2.3
export const attributeDistributionPoint = defineExtension({
  oid: '2.5.29.63',
  key: 'aAissuingDistributionPoint',
  releases: since('3.5'),
  title: "Attribute authority's distribution point",
  help: 'For a CRL of attribute certificates: where it is published, and which of them it covers.',
  asn1: `
    AAIssuingDistPointSyntax ::= SEQUENCE {
      distributionPoint           [0] EXPLICIT DistributionPointName OPTIONAL,
      onlySomeReasons             [1] BIT STRING OPTIONAL,
      indirectCRL                 [2] BOOLEAN DEFAULT FALSE,
      containsUserAttributeCerts  [3] BOOLEAN DEFAULT TRUE,
      containsAACerts             [4] BOOLEAN DEFAULT TRUE,
      containsSOAPublicKeyCerts   [5] BOOLEAN DEFAULT TRUE }`,
  read: element =>
    readSequence(element, 'the distribution point', cursor => {
      const name = cursor.optional(constructedTag(0));
      const reasons = cursor.optional(primitiveTag(1));
      const scope = ATTRIBUTE_POINT_FLAGS.flatMap(([, title, usual], place) => {
        const value = cursor.optional(primitiveTag(place + 2));
        return (value ? readBoolean(value) : usual) ? [title] : [];
      });
      return { name: name && readPointName(name), reasons: reasons && readNamedBits(reasons), scope };
    }),
  view: ({ name, reasons, scope }) => ({
    children: [
      ...pointNameFields(name),
      ...reasonFields(reasons),
      ...scope.map(value => ({ label: 'Scope', value })),
    ],
  }),
  text: ({ name, reasons, scope }, style) =>
    pointNameText(name, style) +
    reasonsText('Reasons', reasons, style) +
    scope.map(title => `${style.margin}${title}: TRUE\n`).join(''),
  syntax: listSyntax([{ text: 'URI:', help: 'The address of the CRL.' }], encode, 'general-names'),
});

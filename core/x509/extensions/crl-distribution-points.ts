import { nameLines } from '../name-syntax';
import { REASONS } from './distribution-point';
import { namesSection, type SectionWriter } from '../general-name-syntax';
import type { ValueContext } from '../../conf/context';
import type { Item } from '../../conf/items';
import { type Element, itemsOf, rangeOf, readSequence } from '../../der/cursor';
import { constructedTag, primitiveTag } from '../../der/tags';
import { readNamedBits } from '../../der/values';
import * as der from '../../der/write';
import { generalNameField, readGeneralNames } from '../general-name';
import { encodeGeneralNames } from '../general-name-syntax';
import {
  encodeNames,
  encodePointName,
  encodeReasons,
  namesText,
  pointNameFields,
  pointNameText,
  readPointName,
  reasonFields,
  reasonsText,
} from './distribution-point';
import { defineExtension, listSyntax } from './type';

function readPoint(element: Element) {
  return readSequence(element, 'a distribution point', cursor => {
    const name = cursor.optional(constructedTag(0));
    const reasons = cursor.optional(primitiveTag(1));
    const issuer = cursor.optional(constructedTag(2));
    return {
      element,
      name: name && readPointName(name),
      reasons: reasons && readNamedBits(reasons),
      issuer: issuer && readGeneralNames(issuer, issuer.tag),
    };
  });
}

function writePoint({ name, reasons, issuer }: ReturnType<typeof readPoint>, section: SectionWriter): string {
  const full = name && 'full' in name ? name.full : undefined;
  const [only] = full ?? [];
  if (full?.length === 1 && only?.type === 'URI' && !only.text.includes(',') && !reasons && !issuer)
    return `URI:${only.text}`;
  return section('crl_point', () => [
    ...(full ? [['fullname', namesSection(full, section)] as const] : []),
    ...(name && 'relative' in name
      ? [['relativename', section('relative_name', () => nameLines({ rdns: [name.relative] }))] as const]
      : []),
    ...(reasons ? [['reasons', reasons.map(bit => REASONS[bit]?.[0]).join(', ')] as const] : []),
    ...(issuer ? [['CRLissuer', namesSection(issuer, section)] as const] : []),
  ]);
}

/** An item is a name, or else a section that spells the point out. */
function encodePoint(item: Item, context: ValueContext): Uint8Array {
  if (item.value) return der.sequence(der.explicit(0, der.implicit(0, encodeGeneralNames([item], context))));
  const settings = context.section(item.name, 'distribution-point');
  const [reasons, issuer] = ['reasons', 'CRLissuer'].map(
    key => settings.find(({ name }) => name.text === key)?.value,
  );
  return der.sequence(
    encodePointName(settings, context),
    reasons && der.implicit(1, encodeReasons(reasons)),
    issuer && der.implicit(2, encodeNames(issuer, context)),
  );
}

function distributionPoints(oid: string, title: string, help: string, asn1: string) {
  return defineExtension({
    oid,
    title,
    help,
    asn1,
    read: element => itemsOf(element, 'the distribution points').map(readPoint),
    write: (points, section) => points.map(point => writePoint(point, section)).join(', '),
    view: points => ({
      children: points.flatMap(({ element, name, reasons, issuer = [] }) => {
        const issuers = issuer.map(entry => ({ ...generalNameField(entry), label: 'CRL issuer' }));
        const fields = [...pointNameFields(name), ...reasonFields(reasons), ...issuers];
        return fields.length > 1 ? [{ label: 'Point', range: rangeOf(element), children: fields }] : fields;
      }),
    }),
    text(points, style) {
      const old = style.oids.release === '1.1.1' ? '\n' : '';
      const texts = points.map(
        ({ name, reasons, issuer }) =>
          pointNameText(name, style) +
          reasonsText('Reasons', reasons, style) +
          (issuer ? namesText('CRL Issuer', issuer, style) + old : ''),
      );
      return old + texts.join('\n');
    },
    syntax: listSyntax(
      [{ text: 'URI:', help: 'The address of the CRL, usually over plain http.' }],
      (items, context) => der.sequenceOf(items.map(item => encodePoint(item, context))),
      'general-names',
    ),
  });
}

// RFC 5280 4.2.1.13
export const crlDistributionPoints = distributionPoints(
  '2.5.29.31',
  'CRL distribution points',
  'Where to download the list that would revoke this certificate.',
  `
    CRLDistributionPoints/CRL_DIST_POINTS ::= SEQUENCE OF DistributionPoint
    DistributionPoint/DIST_POINT ::= SEQUENCE {
      distributionPoint/distpoint  [0] EXPLICIT DistributionPointName OPTIONAL,
      reasons                      [1] BIT STRING OPTIONAL,
      cRLIssuer/CRLissuer          [2] GeneralNames OPTIONAL }
    DistributionPointName/DIST_POINT_NAME ::= CHOICE {
      fullName/name.fullname                     [0] GeneralNames,
      nameRelativeToCRLIssuer/name.relativename  [1] RelativeDistinguishedName }`,
);

// RFC 5280 4.2.1.15
export const freshestCrl = distributionPoints(
  '2.5.29.46',
  'Freshest CRL',
  'Where to download delta CRLs.',
  'FreshestCRL ::= CRLDistributionPoints',
);

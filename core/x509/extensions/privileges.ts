import { toHex } from '../../base/bytes';
import { since } from '../../base/release';
import { parseBoolean, parseInteger, valueOf } from '../../conf/items';
import { contentOf, expectTag } from '../../der/cursor';
import { Tag } from '../../der/tags';
import * as der from '../../der/write';
import { parseHex } from '../../genconf/primitives';
import { terms } from '../term';
import { integerText } from '../text/forms';
import { attributeDistributionPoint } from './attribute-distribution-point';
import { basicConstraints } from './basic-constraints';
import { extendedKeyUsage } from './extended-key-usage';
import { marker } from './markers';
import { nameConstraints } from './name-constraints';
import { defineExtension, type ExtensionType, inline, listSyntax } from './type';

// The extensions of X.509's privilege management that OpenSSL has a syntax for. Most serve attribute certificates.

const releases = since('3.5');

type About = readonly [oid: string, key: string, title: string, help: string];

const MARKERS: readonly About[] = [
  [
    '2.5.29.56',
    'noRevAvail',
    'No revocation available',
    'The issuer publishes no revocation of this certificate.',
  ],
  ['2.5.29.50', 'sOAIdentifier', 'Source of authority', 'The subject is where a chain of privileges starts.'],
  ['2.5.29.61', 'indirectIssuer', 'Indirect issuer', "The holder may issue privileges on another's behalf."],
  ['2.5.29.62', 'noAssertion', 'No assertion', 'The holder may pass its privileges on, but not use them.'],
  ['2.5.29.65', 'singleUse', 'Single use', 'The privileges may be used only once.'],
  ['2.5.29.66', 'groupAC', 'Group certificate', 'The holder is a group.'],
];

const NAME_LIMITS: readonly About[] = [
  [
    '2.5.29.42',
    'delegatedNameConstraints',
    'Delegated name constraints',
    'The names to which privileges may be passed on.',
  ],
  ['2.5.29.69', 'holderNameConstraints', 'Holder name constraints', 'The names that later holders may have.'],
];

const POLICY_LISTS: readonly About[] = [
  [
    '2.5.29.52',
    'acceptableCertPolicies',
    'Acceptable certificate policies',
    "The policies, by OID, that later holders' certificates must follow.",
  ],
  [
    '2.5.29.57',
    'acceptablePrivPolicies',
    'Acceptable privilege policies',
    'The policies, by OID, under which the privileges may be used.',
  ],
];

/** One with the value of `model`. No config is written with it, as 3.0 could not read that. */
function like(model: ExtensionType, asn1: string, [oid, key, title, help]: About): ExtensionType {
  const { text, syntax } = model;
  return {
    oid,
    key,
    title,
    help,
    asn1,
    releases,
    read: element => model.read(element),
    view: element => model.view(element),
    ...(text && { text }),
    ...(syntax && { syntax: model === extendedKeyUsage ? { ...syntax, terms: [] } : syntax }),
  };
}

const basicAttributeConstraints = defineExtension({
  oid: '2.5.29.41',
  key: 'basicAttConstraints',
  releases,
  title: 'Basic attribute constraints',
  help: 'Whether the holder may pass its privileges on, and how many times.',
  asn1: `
    BasicAttConstraintsSyntax ::= SEQUENCE {
      authority          BOOLEAN DEFAULT FALSE,
      pathLenConstraint  INTEGER OPTIONAL }`,
  read: element => {
    const { ca, pathLength } = basicConstraints.read(element);
    return [
      `authority:${ca ? 'TRUE' : 'FALSE'}`,
      ...(pathLength === undefined ? [] : [`pathlen:${integerText(pathLength)}`]),
    ];
  },
  view: items => ({ value: items.join(', ') }),
  text: inline,
  syntax: listSyntax(
    terms({
      'authority:TRUE': 'It may pass them on.',
      'authority:FALSE': 'It may not.',
      'pathlen:': 'How many more authorities may stand below this one.',
    }),
    items => {
      const stray = items.find(({ name }) => name.text !== 'authority' && name.text !== 'pathlen');
      if (stray) throw stray.name.isNot('a constraint on attributes', ['authority', 'pathlen']);
      const valuesOf = (key: string) => items.filter(({ name }) => name.text === key).map(valueOf);
      const length = valuesOf('pathlen').map(parseInteger).at(-1);
      return der.sequence(
        valuesOf('authority').map(parseBoolean).at(-1) && der.boolean(true),
        length !== undefined && der.integer(length),
      );
    },
  ),
});

// RFC 5755 4.3.1
const auditIdentity = defineExtension({
  oid: '1.3.6.1.5.5.7.1.4',
  key: 'ac-auditIdentity',
  releases,
  title: 'Audit identity',
  help: 'What stands for the holder in audit trails, in hex.',
  asn1: 'AuditIdentity ::= OCTET STRING',
  read: element => toHex(contentOf(expectTag(element, Tag.octetString, 'the identity')), ':'),
  view: value => ({ value, code: true }),
  text: (value, { margin }) => margin + value,
  syntax: { shape: 'single', terms: [], encode: value => der.octetString(parseHex(value)) },
});

export const privilegeExtensions: readonly ExtensionType[] = [
  ...MARKERS.map(about => {
    const [oid, , title, help] = about;
    return like(marker({ oid, title, help }, 'NULL', 'NULL'), 'NULL', about);
  }),
  ...NAME_LIMITS.map(about => like(nameConstraints, 'NameConstraints', about)),
  ...POLICY_LISTS.map(about => like(extendedKeyUsage, 'SEQUENCE OF OBJECT IDENTIFIER', about)),
  basicAttributeConstraints,
  auditIdentity,
  attributeDistributionPoint,
];

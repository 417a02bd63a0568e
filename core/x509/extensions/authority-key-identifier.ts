import { fromBigInt, numberToHex, toHex } from '../../base/bytes';
import { REFERENCE, isSince, since } from '../../base/release';
import { quote } from '../../base/wording';
import { isAmong, type Item, onlyIn } from '../../conf/items';
import { meantBy } from '../../conf/meaning';
import { contentOf, readSequence } from '../../der/cursor';
import { type OidNames } from '../../der/oids';
import { constructedTag, primitiveTag } from '../../der/tags';
import { readInteger } from '../../der/values';
import * as der from '../../der/write';
import { generalNameField, readGeneralNames } from '../general-name';
import { directoryName } from '../general-name-syntax';
import { terms } from '../term';
import { integerText } from '../text/forms';
import { listedName } from '../text/names';
import { keyIdentifier, subjectKeyIdentifier } from './subject-key-identifier';
import { defineExtension, type ExtensionContext, findValue, issuerOf, listSyntax, stacked } from './type';

/** Before 3.5, a word may be repeated, and any qualifier but "always" is passed over. */
function checkQualifiers(items: readonly Item[], oids: OidNames): void {
  for (const [place, { name, value }] of items.entries()) {
    const isRepeat = items.findIndex(other => other.name.text === name.text) < place;
    if (isRepeat && isSince(oids.release, '3.5'))
      throw name.refusal(`${quote(name.text)} is given twice. Remove one.`);
    if (!value || value.text === 'always' || !isSince(oids.release, '3.5')) continue;
    if (value.text !== 'nonss') throw value.isNot('a qualifier', ['always']);
    if (!isSince(oids.release, '4.0')) throw onlyIn(since('4.0'), value, 'Remove it');
  }
}

function encode(items: readonly Item[], { target, oids }: ExtensionContext): Uint8Array {
  const [first] = items;
  if (items.length === 1 && first?.name.text === 'none') {
    if (isAmong(since('3.0'), oids)) return der.sequence();
    throw onlyIn(since('3.0'), first.name, 'Remove the line');
  }
  const stray = items.find(({ name }) => name.text !== 'keyid' && name.text !== 'issuer')?.name;
  if (stray) {
    throw stray.misspelt(
      `${quote(stray.text)} does not identify an issuer.`,
      meantBy(stray.text, ['keyid', 'issuer']),
      'Use keyid or issuer.',
    );
  }
  checkQualifiers(items, oids);
  if (!target || !first) return der.sequence();

  const issuer = issuerOf(target, first.name);
  const selfSigned = issuer.self && target.ownKey === true;
  const [byKey, byIssuer] = ['keyid', 'issuer'].map(word => items.findLast(({ name }) => name.text === word));
  const always = (item: Item | undefined) => item?.value?.text === 'always';
  const release = oids.release ?? REFERENCE;
  const isThree = release === '3.0' || release === '3.5';
  // Which of the two a self-signed certificate gets unasked is what the releases differ in most.
  const wants = (item: Item | undefined, skipsOwn: boolean): item is Item =>
    item !== undefined &&
    (always(item) || !selfSigned || !(skipsOwn || (release === '4.0' && item.value?.text === 'nonss')));
  let keyId: Uint8Array | undefined;
  if (wants(byKey, isThree)) {
    keyId =
      isThree && issuer.self && !selfSigned ? undefined : findValue(issuer.extensions, subjectKeyIdentifier);
    if (!keyId?.length) keyId = isThree && issuer.self ? keyIdentifier(issuer.publicKey) : undefined;
    if ((always(byKey) || (!byIssuer && release === '3.0')) && (keyId?.length ?? 0) <= 2) {
      throw byKey.name.refusal(
        issuer.self
          ? 'There is no subjectKeyIdentifier to point to yet. Put "subjectKeyIdentifier = hash" above this line.'
          : 'The CA\'s certificate has no subjectKeyIdentifier to point to. Write "keyid, issuer" to fall back on its name and serial.',
      );
    }
  }
  const named = always(byIssuer) || (wants(byIssuer, release === '3.5') && !keyId);
  return der.sequence(
    keyId && der.implicit(0, der.octetString(keyId)),
    named && der.implicit(1, der.sequence(directoryName(issuer.issuer))),
    named && der.implicit(2, der.integer(issuer.serial)),
  );
}

// RFC 5280 4.2.1.1
export const authorityKeyIdentifier = defineExtension({
  oid: '2.5.29.35',
  title: 'Authority key identifier',
  help: "Which of the issuer's keys signed this, so that the right CA certificate can be found.",
  asn1: `
    AuthorityKeyIdentifier/AUTHORITY_KEYID ::= SEQUENCE {
      keyIdentifier/keyid               [0] OCTET STRING OPTIONAL,
      authorityCertIssuer/issuer        [1] GeneralNames OPTIONAL,
      authorityCertSerialNumber/serial  [2] INTEGER OPTIONAL }`,
  read: element =>
    readSequence(element, 'the authority key identifier', cursor => {
      const keyId = cursor.optional(primitiveTag(0));
      const issuer = cursor.optional(constructedTag(1));
      const serial = cursor.optional(primitiveTag(2));
      return {
        keyId: keyId && contentOf(keyId),
        issuer: issuer ? readGeneralNames(issuer, issuer.tag) : [],
        serial: serial && readInteger(serial),
      };
    }),
  view({ keyId, issuer, serial }) {
    const key = keyId && { value: toHex(keyId, ':'), code: true };
    if (key && issuer.length === 0 && serial === undefined) return key;
    return {
      children: [
        ...(key ? [{ label: 'Key identifier', ...key }] : []),
        ...issuer.map(name => ({ ...generalNameField(name), label: "CA's issuer" })),
        ...(serial === undefined ? [] : [{ label: "CA's serial", value: numberToHex(serial), code: true }]),
      ],
    };
  },
  text: ({ keyId, issuer, serial }, style) =>
    stacked(
      [
        ...(keyId
          ? [
              (issuer.length > 0 || serial !== undefined || style.oids.release === '1.1.1' ? 'keyid:' : '') +
                toHex(keyId, ':'),
            ]
          : []),
        ...issuer.map(name => listedName(name, style.oids)),
        ...(serial === undefined
          ? []
          : [
              `serial:${style.oids.release === '4.0' ? integerText(serial) : toHex(fromBigInt(serial), ':')}`,
            ]),
      ],
      style,
    ),
  syntax: listSyntax(
    [
      ...terms({
        keyid: "The issuer's key identifier. In OpenSSL 3, a self-signed certificate leaves it out.",
        'keyid:always': "The issuer's key identifier, even in a self-signed certificate.",
        issuer: "The name and serial that identify the issuer's certificate, if there is no key identifier.",
        'issuer:always':
          "The name and serial that identify the issuer's certificate. A renewed CA will not match them.",
      }),
      ...terms({ none: 'Leave the extension out.' }, since('3.0')),
      ...terms(
        {
          'keyid:nonss': "The issuer's key identifier, except in a self-signed certificate.",
          'issuer:nonss': 'As issuer, except in a self-signed certificate.',
        },
        since('4.0'),
      ),
    ],
    encode,
  ),
});

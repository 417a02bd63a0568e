import { sameBytes } from '../../base/bytes';
import { quote } from '../../base/wording';
import { childrenOf, contentOf, Cursor, encodingOf } from '../../der/cursor';
import { standardOids } from '../../der/oids';
import { Tag, tagName } from '../../der/tags';
import { subjectAltName } from '../../x509/extensions/subject-alt-name';
import { type Attribute, attributeText } from '../../x509/name';
import { must, type Rules, should, type LintTarget } from './rule';

/** RFC 5280 appendix A.1 */
const LONGEST: Readonly<Record<string, number>> = {
  CN: 64,
  O: 64,
  OU: 64,
  L: 128,
  ST: 128,
  title: 64,
  serialNumber: 64,
  pseudonym: 128,
  emailAddress: 255,
};
const OLD_STRINGS: readonly number[] = [Tag.t61String, Tag.bmpString, Tag.universalString];

/** Only the subject: a CA must copy its own name as it is. */
const anyAttribute =
  (isWrong: (type: string, text: string, attribute: Attribute) => boolean) =>
  ({ subject }: LintTarget) => {
    const typeOf = ({ oid }: Attribute) => standardOids().short(oid);
    const wrong = subject?.rdns
      .flat()
      .find(attribute => isWrong(typeOf(attribute), attributeText(attribute), attribute));
    return wrong && `${typeOf(wrong)}, the ${tagName(wrong.value.tag)} ${quote(attributeText(wrong))}`;
  };

export const FIELD_RULES = {
  'wrong-version': must(
    'RFC 5280 4.1.2.1',
    'It has extensions but is not version 3, or its version does not exist',
    'Issue it as version 3',
    ({ certificate, extensions }) =>
      certificate && (certificate.version < (extensions.length > 0 ? 3n : 1n) || certificate.version > 3n),
  ),
  'version-1': should(
    'RFC 8446 4.4.2.2',
    'It is a version 1 certificate, which many TLS libraries refuse',
    'Issue it with a section of extensions',
    ({ certificate, seemsRoot, isServer }) => certificate?.version === 1n && (!seemsRoot || isServer),
  ),
  'request-version': must(
    'RFC 2986 4.1',
    'The request is not version 1, the only one there is',
    'Make it again with another program',
    ({ request }) => request && request.version !== 1n,
  ),
  'request-without-attributes': must(
    'RFC 2986 4.1',
    'The request lacks its field of attributes, which must be there even when empty. OpenSSL reads it, but Go and GnuTLS refuse it',
    'Make it again with another program',
    ({ request }) => request && childrenOf(new Cursor(request.element).any('the body')).length < 4,
  ),
  'request-signature': must(
    'RFC 2986 3',
    'The request is not signed with the key that it holds',
    'Ask for a new one',
    ({ request }) => request?.isForged,
  ),
  'serial-not-positive': must(
    'RFC 5280 4.1.2.2',
    'The serial number is zero or negative',
    'Issue it with one of 1 or more',
    ({ certificate }) => certificate && certificate.serial <= 0n,
  ),
  'serial-too-long': must(
    'RFC 5280 4.1.2.2',
    'The serial number is longer than 20 bytes',
    'Issue it with one of at most 159 bits',
    ({ certificate }) => certificate && contentOf(certificate.serialElement).length > 20,
  ),
  'algorithm-mismatch': must(
    'RFC 5280 4.1.1.2',
    'It names two different signature algorithms',
    'Have it signed again',
    ({ algorithms: [inner, outer] }) =>
      inner && outer && !sameBytes(encodingOf(inner.element), encodingOf(outer.element)),
  ),
  'empty-issuer': must(
    'RFC 5280 4.1.2.4',
    "The issuer's name is empty",
    'Give the CA a subject',
    ({ issuer }) => issuer?.rdns.length === 0,
  ),
  'empty-subject': must(
    'RFC 5280 4.1.2.6',
    'The subject is empty, which is allowed only for an end entity with a critical subjectAltName',
    'Give it a subject, or write "subjectAltName = critical, …"',
    ({ certificate, isCa, extension }) =>
      certificate?.subject.rdns.length === 0 && (isCa || !extension(subjectAltName)?.critical),
  ),
  'dates-reversed': must(
    'RFC 5280 4.1.2.5',
    'It ends before it starts, so it will never be valid',
    'Check the dates',
    ({ certificate, crl }) =>
      Number((certificate?.notAfter ?? crl?.nextUpdate)?.date) <
      Number((certificate?.notBefore ?? crl?.thisUpdate)?.date),
  ),
  'unique-identifier': must(
    'RFC 5280 4.1.2.8',
    'It has a unique identifier, which CAs may no longer write',
    'Issue it without',
    ({ certificate }) => (certificate?.issuerUniqueId ?? certificate?.subjectUniqueId) !== undefined,
  ),
  'name-length': must(
    'RFC 5280 appendix A.1',
    'A field of the subject is empty or too long',
    'Leave it out, or shorten it',
    anyAttribute((type, text) => text === '' || Array.from(text).length > (LONGEST[type] ?? Infinity)),
  ),
  'country-code': must(
    'RFC 5280 appendix A.1',
    'The country is not a PrintableString of two letters',
    'Use its ISO 3166 code, such as US',
    anyAttribute(
      (type, text, { value }) =>
        type === 'C' && (value.tag !== Tag.printableString || !/^[A-Za-z]{2}$/.test(text)),
    ),
  ),
  'old-string-type': should(
    'RFC 5280 4.1.2.6',
    'A field of the subject has a string type that is only for names from older certificates',
    'Set "string_mask = utf8only"',
    anyAttribute((_, __, { value }) => OLD_STRINGS.includes(value.tag)),
  ),
  'name-control-character': should(
    'RFC 4518 2.2',
    'A field of the subject holds a control character, so programs disagree on what it says',
    'Remove the character',
    anyAttribute((_, text) => /\p{Cc}/u.test(text)),
  ),
} satisfies Rules;

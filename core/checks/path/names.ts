import type { Certificate } from '../../x509/certificate';
import { nameConstraints } from '../../x509/extensions/name-constraints';
import { subjectAltName } from '../../x509/extensions/subject-alt-name';
import { findValue } from '../../x509/extensions/type';
import { readString } from '../../der/strings';
import { type GeneralName, generalNameField } from '../../x509/general-name';
import { isSelfIssued } from '../../x509/issuers';
import { AttributeOid, attributesOf, attributeText } from '../../x509/name';
import { nameKey } from '../../x509/name-hash';
import type { Fault, FaultKind } from './faults';

// RFC 5280 4.2.1.10

const MOST_COMPARISONS = 1 << 20;
const SMTP_UTF8_MAILBOX = '1.3.6.1.5.5.7.8.9';
const HOST_NAME = /^\w([\w-]*\w)?(\.\w([\w-]*\w)?)+$/;

function namesOf({ subject, extensions }: Certificate, isLeaf: boolean, sparesMail: boolean): GeneralName[] {
  const { element } = subject;
  const texts = (oid: string) => attributesOf(subject, oid).map(attributeText);
  // RFC 9598 6: such a mailbox is under the constraints on e-mail addresses.
  const alternatives = (findValue(extensions, subjectAltName) ?? []).map((name): GeneralName =>
    name.type === 'otherName' && name.oid === SMTP_UTF8_MAILBOX
      ? { element, type: 'email', text: readString(name.value) ?? '' }
      : name,
  );
  // Clients that find no DNS name take the common name for one, so it must not be a way around the constraints.
  const hosts =
    isLeaf && !alternatives.some(({ type }) => type === 'DNS')
      ? texts(AttributeOid.commonName).filter(text => text.length < 256 && HOST_NAME.test(text))
      : [];
  const mail = sparesMail && findValue(extensions, subjectAltName) ? [] : texts(AttributeOid.email);
  return [
    ...(subject.rdns.length > 0 ? [{ element, type: 'dirName', name: subject } as const] : []),
    ...mail.map(text => ({ element, type: 'email', text }) as const),
    ...alternatives,
    ...hosts.map(text => ({ element, type: 'DNS', text }) as const),
  ];
}

/** Or the reason why that cannot be told. */
function isWithin(name: GeneralName, base: GeneralName): boolean | FaultKind {
  if (name.type === 'dirName' && base.type === 'dirName')
    return nameKey(name.name).startsWith(nameKey(base.name));
  if (name.type === 'IP' && base.type === 'IP') {
    const { length } = name.address;
    if (length !== 4 && length !== 16) return 'name-syntax';
    return (
      base.address.length === 2 * length &&
      name.address.every(
        (byte, place) => ((byte ^ (base.address[place] ?? 0)) & (base.address[length + place] ?? 0)) === 0,
      )
    );
  }
  if (!('text' in name && 'text' in base)) return 'constraint-type';
  const text = name.text.toLowerCase();
  const wanted = base.text.toLowerCase();
  if (name.type === 'DNS')
    return wanted === '' || text === wanted || text.endsWith(wanted.startsWith('.') ? wanted : `.${wanted}`);
  const host =
    name.type === 'email'
      ? /@([^@]*)$/.exec(text)?.[1]
      : /^[^:]*:\/\/(?:[^/?#]*@)?([^:/?#]+)/.exec(text)?.[1];
  if (host === undefined || /\P{ASCII}/u.test(host)) return 'name-syntax';
  const at = base.text.lastIndexOf('@');
  // Case matters before the "@".
  if (name.type === 'email' && at >= 0)
    return (
      host === wanted.slice(at + 1) &&
      (at === 0 || name.text.slice(0, -host.length) === base.text.slice(0, at + 1))
    );
  return wanted.startsWith('.') ? host.endsWith(wanted) : host === wanted;
}

/** With `sparesMail`, a subject's emailAddress is not taken for an e-mail name if there is a subjectAltName. */
export function nameFaults(chain: readonly Certificate[], { sparesMail = false } = {}): Fault[] {
  const constraints = chain.map(({ extensions }) => findValue(extensions, nameConstraints) ?? []);
  return [...chain.entries()].reverse().flatMap(([depth, certificate]): Fault[] => {
    const sides = constraints.slice(depth + 1).flat();
    if (sides.length === 0 || (depth > 0 && isSelfIssued(certificate))) return [];
    const names = namesOf(certificate, depth === 0, sparesMail);
    if (names.length * sides.reduce((sum, { bases }) => sum + bases.length, 0) > MOST_COMPARISONS)
      return [{ kind: 'not-checked', depth, detail: 'it has too many names for so many constraints' }];
    for (const name of names) {
      for (const { excludes, bases, hasRange } of sides) {
        const results = bases
          .filter(
            base =>
              base.type === name.type &&
              (base.type !== 'otherName' || ('oid' in name && name.oid === base.oid)),
          )
          .map(base => (hasRange ? 'constraint-range' : isWithin(name, base)));
        const doubt = results.find(result => typeof result === 'string');
        const kind =
          doubt ??
          (excludes
            ? results.includes(true) && 'excluded'
            : results.length > 0 && !results.includes(true) && 'not-permitted');
        if (kind) return [{ kind, depth, detail: generalNameField(name).value }];
      }
    }
    return [];
  });
}

import { nearest } from '../base/wording';
import { DEMANDS } from '../ca/policy';
import type { Section } from '../conf/config';
import { withoutSuffix } from '../conf/items';
import { standardOids } from '../der/oids';
import { extensionKeys, isExtensionKey } from '../x509/extension-syntax';
import { GENERAL_NAME_HELP } from '../x509/general-name-syntax';
import { withoutPrefix } from '../x509/name-syntax';
import { keyOf } from './schema/keys';
import { NAME_FIELDS } from './schema/name-fields';
import type { Role } from './schema/role';

/** Keys that the sections of tsa and cmp use as well, and which therefore tell nothing. */
const COMMON_KEYS = new Set(['dir', 'serial', 'RANDFILE', 'policy']);

export function isNameField(word: string): boolean {
  const oid = standardOids().find(word.replace(/^\+|_(default|min|max|value)$/g, ''));
  return oid !== undefined && Object.hasOwn(NAME_FIELDS, standardOids().long(oid));
}

/** The role that most of a section's keys speak for. It is used when nothing refers to the section. */
export function inferRole({ settings }: Section): Role | undefined {
  const votes = new Map<Role, number>();
  for (const { name, value } of settings.values()) {
    const field = isNameField(withoutPrefix(name).text);
    const knownTo = (role: Role) => !COMMON_KEYS.has(name.text) && keyOf(role, name.text) !== undefined;
    const evidence: [Role, boolean][] = [
      ['extensions', isExtensionKey(name.text) || /^(critical,\s*)?(DER|ASN1):/.test(value.text)],
      ['ca', knownTo('ca')],
      ['req', knownTo('req')],
      ['tsa', /^(signer_(cert|key|digest)|default_policy)$/.test(name.text)],
      [
        'asn1-items',
        /^((IMP|EXP)(LICIT)?:\d+\w?,\s*)?(SEQUENCE|SET|OID|INTEGER|UTF8String|FORMAT|OCTWRAP|BITWRAP)[:,]/.test(
          value.text,
        ),
      ],
      ['policy', field && Object.hasOwn(DEMANDS, value.text)],
      ['name', field && !Object.hasOwn(DEMANDS, value.text)],
      ['general-names', Object.hasOwn(GENERAL_NAME_HELP, withoutSuffix(name))],
    ];
    for (const [role, speaks] of evidence) if (speaks) votes.set(role, (votes.get(role) ?? 0) + 1);
  }
  // One demand makes a policy: a misspelt or half-typed one beside it must not turn the section into a name.
  if (votes.has('policy') && (votes.get('name') ?? 0) <= 2 * (votes.get('policy') ?? 0)) votes.delete('name');
  const isMisspeltExtension = (key: string) =>
    key.length > 7 &&
    nearest(
      key,
      extensionKeys().map(entry => entry.key),
    );
  if (votes.size === 0 && [...settings.keys()].slice(0, 3).some(isMisspeltExtension)) return 'extensions';
  return [...votes].sort((a, b) => b[1] - a[1])[0]?.[0];
}

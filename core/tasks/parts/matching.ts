import { standardOids } from '../../der/oids';
import { Tag } from '../../der/tags';
import type { Certificate } from '../../x509/certificate';
import { AttributeOid, attributesOf, attributeText } from '../../x509/name';
import type { KnownAuthority } from './authorities';
import { subjectWord } from './names';

// What a request needs in order to pass a policy's "match".

/** The subject, after those fields of the CA's own name that its policy wants matched and that it lacks. */
export function withMatchedFields(subject: string, known: KnownAuthority | undefined): string {
  if (!known?.certificate) return subject;
  const { authority, certificate } = known;
  const policy = authority.config.sections.get(authority.get('policy')?.text ?? '');
  const parts = [...(policy?.settings.values() ?? [])].flatMap(({ name, value }) => {
    const oid = standardOids().find(name.text) ?? '';
    const [own] = value.text === 'match' ? attributesOf(certificate.subject, oid) : [];
    return own && !subject.includes(`/${standardOids().short(oid)}=`)
      ? [[standardOids().short(oid), attributeText(own)] as const]
      : [];
  });
  return parts.length > 0 ? subjectWord(parts) + subject : subject;
}

/** A config for `req` that writes names with the string types of the CA's own. */
export function requestConfig(authority?: Certificate): string {
  const [organization] = authority ? attributesOf(authority.subject, AttributeOid.organization) : [];
  return `[req]\ndistinguished_name = req\n${organization && organization.value.tag !== Tag.utf8String ? 'string_mask = default\n' : ''}`;
}

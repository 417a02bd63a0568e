import { toLatin1 } from '../../base/bytes';
import { isSince } from '../../base/release';
import { contentOf, Malformed } from '../../der/cursor';
import type { OidNames } from '../../der/oids';
import { Tag } from '../../der/tags';
import { type GeneralName, TEXT_OTHER_NAMES } from '../general-name';
import { ipAddressText } from '../ip-address';
import { type Name, slashForm } from '../name';
import { dotted } from './forms';
import { nameText, ONELINE } from './name-style';

export function onelineName(name: Pick<Name, 'rdns'>, oids: OidNames): string {
  return nameText(name, ONELINE, oids);
}

function otherNameText(name: Extract<GeneralName, { type: 'otherName' }>): string | undefined {
  const known = TEXT_OTHER_NAMES.get(name.oid);
  if (known && known.tag !== name.value.tag)
    throw new Malformed(name.value.start, `a ${known.label} has the wrong type`);
  return known && `${known.label}::${toLatin1(contentOf(name.value))}`;
}

/** A name as it stands in a one-line list, such as subjectAltName's. */
export function listedName(name: GeneralName, oids: OidNames): string {
  switch (name.type) {
    case 'email':
    case 'DNS':
    case 'URI': {
      const text = toLatin1(contentOf(name.element)).replace(/\0$/, '');
      if (text.includes('\0')) throw new Malformed(name.element.start, 'a name holds a NUL');
      return `${name.type}:${text}`;
    }
    case 'dirName':
      return `DirName:${truncatedSlashForm(name.name, oids)}`;
    case 'otherName': {
      if (oids.release === '1.1.1') return standaloneName(name, oids);
      const readable = name.value.tag === Tag.utf8String || name.value.tag === Tag.ia5String;
      const plain = `${oids.long(name.oid)}::${readable ? toLatin1(contentOf(name.value)) : '<unsupported>'}`;
      const text = otherNameText(name) ?? plain;
      return `othername: ${isSince(oids.release, '3.5') ? text.replace('::', ':') : text}`;
    }
    default:
      return standaloneName(name, oids);
  }
}

/** Only the attributes that fit OpenSSL's buffer of 256 bytes. */
function truncatedSlashForm(name: Name, oids: OidNames): string {
  const rdns = [...name.rdns];
  while (slashForm({ ...name, rdns }, oids).length > 255) rdns.splice(Math.min(rdns.length - 1, 64));
  return slashForm({ ...name, rdns }, oids);
}

/** A name as it stands on a line of its own, such as in a distribution point. */
export function standaloneName(name: GeneralName, oids: OidNames): string {
  switch (name.type) {
    case 'email':
    case 'DNS':
    case 'URI':
      return `${name.type}:${dotted(contentOf(name.element))}`;
    case 'IP':
      return `IP Address:${ipAddressText(name.address)}`;
    case 'dirName':
      return `DirName:${onelineName(name.name, oids)}`;
    case 'RID':
      return `Registered ID:${oids.long(name.oid)}`;
    case 'otherName':
      if (oids.release === '1.1.1') return 'othername:<unsupported>';
      return `othername:${otherNameText(name)?.replace('::', ':') ?? '<unsupported>'}`;
    default:
      return `${name.type}:<unsupported>`;
  }
}

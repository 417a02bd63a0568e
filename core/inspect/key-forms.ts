import { Refusal } from '../base/problem';
import { FORMATS } from '../containers/formats';
import type { NewKey } from '../containers/formats/format';
import { readPrivateKey } from '../crypto/private-key';
import { readElement } from '../der/cursor';
import { readCertificate } from '../x509/certificate';
import type { Entry } from './entry';

/** The first two are of the public key, whatever the object is. */
const KEY_FORMS = ['jwk', 'openssh', 'private-jwk', 'private-openssh'] as const;
export type KeyForm = (typeof KEY_FORMS)[number];

export function keyFormsOf({ heading: { kind }, publicKey, state }: Entry): readonly KeyForm[] {
  if (!publicKey && kind !== 'certificate') return [];
  return kind === 'private-key' && !state ? KEY_FORMS : ['jwk', 'openssh'];
}

/** What a JWK says of its key's purpose, which a copy of it must not lose. */
const KEPT_MEMBERS = ['use', 'alg'];

/** An object's key in another format, and not encrypted. `entries` are all that its file holds. */
export async function inKeyForm(entry: Entry, form: KeyForm, entries: readonly Entry[]): Promise<Uint8Array> {
  const { heading, der, item } = entry;
  const isCertificate = heading.kind === 'certificate';
  const publicKey = isCertificate ? readCertificate(der).publicKey : entry.publicKey;
  if (!publicKey || !keyFormsOf(entry).includes(form))
    throw new Refusal('This holds no such key that can be read.');
  const held = entries.filter(
    other => other.item.isOfKey && other.item.kind === 'certificate' && entries[other.parent ?? -1] === entry,
  );
  const key: NewKey = {
    key: form.startsWith('private') ? await readPrivateKey(readElement(der)) : publicKey,
    name: item.alias ?? entry.comment,
    sshKey: item.keyText?.sshKey,
    certificates: isCertificate ? [der] : held.map(other => other.der),
    members: Object.fromEntries(KEPT_MEMBERS.map(member => [member, item.keyText?.jwk?.[member]])),
  };
  // With no passphrase, all that is random is a number that OpenSSH keeps twice.
  const draft = { keys: [key], random: (length: number) => new Uint8Array(length) };
  return FORMATS[form.endsWith('jwk') ? 'jwk' : 'openssh'].writeKeys(draft);
}

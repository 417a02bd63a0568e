import { isSameKey } from '../crypto/same-key';
import { encodingOf } from '../der/cursor';
import type { Identity } from '../tls/model';
import type { Certificate } from '../x509/certificate';
import { openPrivateKey } from './key-file';
import type { ObjectFile } from './object-file';

/** What a TLS client proves itself with: the certificate that a key of the file fits, and then the others. */
export async function identityOf(certificates: readonly Certificate[], keys: ObjectFile): Promise<Identity> {
  for (const item of await keys.items('private-key')) {
    const key = await keys.read(item, () => openPrivateKey(item, keys.ask));
    const own = certificates.find(({ publicKey }) => isSameKey(publicKey, key.publicKey));
    if (!own) continue;
    const chain = [own, ...certificates.filter(other => other !== own)];
    return { certificates: chain.map(({ element }) => new Uint8Array(encodingOf(element))), key: key.pkcs8 };
  }
  throw keys.refusal("is not the client certificate's. Give the key that the certificate was issued for.");
}

import type { Host } from '../base/host';
import { Refusal } from '../base/problem';
import { readAlgorithm } from '../crypto/algorithm';
import { type Decryptor, decryptorOf, pemDecryptor } from '../crypto/pbe';
import { type PrivateKey, readPrivateKey } from '../crypto/private-key';
import { contentOf, itemsOf, Malformed, readElement, readSequence } from '../der/cursor';
import type { Item } from '../der/sniff';
import { Tag } from '../der/tags';

/** PKCS#8, PKCS#1 or SEC1; plain, or encrypted the new way (RFC 5958 3) or the old (RFC 1423). */
export async function openPrivateKey(
  item: Item,
  path: string,
  host: Pick<Host, 'passphrase'>,
): Promise<PrivateKey> {
  if (item.block?.label.startsWith('OPENSSH')) {
    throw new Refusal(
      'It is in OpenSSH\'s own format. Convert a copy with "ssh-keygen -p -m PKCS8 -f FILE".',
    );
  }
  const sealed = encryptionOf(item);
  if (!sealed) return readPrivateKey(readElement(item.der));
  // The empty passphrase is tried unasked; it is failure number -1.
  for (let failures = -1; ; failures++) {
    const passphrase = failures < 0 ? '' : await host.passphrase({ path, failures });
    const plain = await sealed.decrypt(passphrase, sealed.data);
    const key = plain && keyUnlessNoise(plain);
    if (key) return key;
  }
}

function encryptionOf({ der, block }: Item): { decrypt: Decryptor; data: Uint8Array } | undefined {
  const dekInfo = block?.headers.get('DEK-Info');
  if (dekInfo !== undefined) return { decrypt: pemDecryptor(dekInfo), data: der };
  const element = readElement(der);
  if (itemsOf(element, 'a private key')[0]?.tag !== Tag.sequence) return undefined;
  return readSequence(element, 'an encrypted key', cursor => ({
    decrypt: decryptorOf(readAlgorithm(cursor.any('the encryption'))),
    data: contentOf(cursor.next(Tag.octetString, 'the encrypted key')),
  }));
}

/** One wrong passphrase in 256 yields valid padding around noise. */
function keyUnlessNoise(plain: Uint8Array): PrivateKey | undefined {
  try {
    return readPrivateKey(readElement(plain));
  } catch (error) {
    if (error instanceof Malformed) return undefined;
    throw error;
  }
}

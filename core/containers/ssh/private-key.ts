import { fromLatin1, sameBytes } from '../../base/bytes';
import { attempt, Refusal } from '../../base/problem';
import { encodeText } from '../../base/text';
import { count, quote } from '../../base/wording';
import { cipherNamed } from '../../crypto/ciphers';
import { withinLimit } from '../../crypto/pbe';
import { Malformed } from '../../der/cursor';
import * as der from '../../der/write';
import type { KeyLock } from '../formats/format';
import { ecSecret, pkcs8Of, rsaParts, rsaSecret } from '../key-numbers';
import { isCertificateType, readKeyFields, readSshKey, type SshKey } from './public-key';
import { Wire } from './wire';

// OpenSSH's PROTOCOL.key.

export const OPENSSH_LABEL = 'OPENSSH PRIVATE KEY';
export const OPENSSH_MAGIC = fromLatin1('openssh-key-v1\0');
/** ssh-keygen's own default is 16 or 24, and guides advise 100. */
const MOST_BCRYPT_ROUNDS = 1024;

export const sshCiphers = () => import('../../crypto/ssh-ciphers');

interface OpenedSshKey {
  readonly pkcs8: Uint8Array;
  readonly comment: string;
}

/** A file of a private key. That of a key on a security key has neither `plain` nor `lock`, as it holds only a handle. */
export interface SshKeyFile {
  readonly key: SshKey;
  readonly comment?: string;
  readonly plain?: Uint8Array;
  readonly lock?: KeyLock;
}

/** The lengths of the key and the IV, and the name of the cipher in `crypto/`. */
const CIPHERS = new Map<string, readonly [number, number, string]>([
  ...[128, 192, 256].flatMap(bits =>
    ['ctr', 'cbc'].map(
      mode => [`aes${String(bits)}-${mode}`, [bits / 8, 16, `AES-${String(bits)}-${mode}`]] as const,
    ),
  ),
  ['3des-cbc', [24, 8, 'des3']],
  ['aes128-gcm@openssh.com', [16, 12, 'openGcm']],
  ['aes256-gcm@openssh.com', [32, 12, 'openGcm']],
  ['chacha20-poly1305@openssh.com', [64, 0, 'openChaCha']],
]);

export const unknownEncryption = (name: string) =>
  new Refusal(
    `Encryption with ${quote(name)} is not supported. Save the key again in the program that made it.`,
    undefined,
    'unsupported-encryption',
  );

export const damagedInside = (cause: string) =>
  new Refusal(`The passphrase is right, but the file is damaged. ${cause} Restore it from a backup.`);

export function readOpenSshKey(bytes: Uint8Array): SshKeyFile {
  const wire = new Wire(bytes);
  if (!sameBytes(wire.take(OPENSSH_MAGIC.length, 'the header'), OPENSSH_MAGIC))
    throw new Malformed(0, 'it does not start with "openssh-key-v1"');
  const cipher = wire.text('the cipher');
  const derivation = wire.text('the key derivation');
  const options = new Wire(wire.string('the key derivation'));
  if (wire.uint32('the number of keys') !== 1)
    throw new Malformed(wire.offset - 4, 'the number of keys is not 1, as OpenSSH needs it to be');
  const key = readSshKey(wire.string('the public key'));
  const data = wire.string('the private key');
  const tag = wire.rest();
  if (key.application !== undefined) return { key };
  if (cipher === 'none') {
    const opened = readPrivatePart(data, key);
    if (!opened) throw new Refusal('Its two check numbers differ.');
    return { key, plain: opened.pkcs8, comment: opened.comment };
  }
  const salt = derivation === 'bcrypt' ? options.string('the salt') : undefined;
  const rounds = salt ? options.uint32('the rounds') : 0;
  if (salt && (salt.length === 0 || salt.length > 1024)) throw new Refusal('Its salt is empty or too long.');
  if (data.length === 0 || data.length % (cipher.startsWith('aes') ? 16 : 8) !== 0)
    throw new Refusal('Its encrypted part is not of whole blocks.');

  async function open(passphrase: string): Promise<OpenedSshKey | undefined> {
    const [keyLength = 0, ivLength = 0, name] = CIPHERS.get(cipher) ?? [];
    if (!name || !salt) throw unknownEncryption(salt ? cipher : derivation);
    withinLimit(rounds, MOST_BCRYPT_ROUNDS);
    if (passphrase === '') return undefined;
    const library = await sshCiphers();
    const derived = library.bcryptKey(encodeText(passphrase), salt, rounds, keyLength + ivLength);
    const secret = { key: derived.slice(0, keyLength), iv: derived.slice(keyLength) };
    const decrypted =
      name === 'openGcm' || name === 'openChaCha'
        ? library[name](secret.key, secret.iv, data)
        : { plain: await cipherNamed(name).run(false, secret, data), tag };
    const opened = attempt(() => readPrivatePart(decrypted.plain, key));
    if (opened instanceof Refusal) throw damagedInside(opened.message);
    if (opened && !sameBytes(decrypted.tag, tag)) throw damagedInside('Its authentication tag is wrong.');
    return opened;
  }
  return { key, lock: { description: `${cipher}, ${derivation} with ${count(rounds, 'round')}`, open } };
}

/** Undefined where the two check numbers differ, as they do under a wrong passphrase. */
function readPrivatePart(bytes: Uint8Array, stated: SshKey): OpenedSshKey | undefined {
  const wire = new Wire(bytes);
  if (wire.uint32('the check numbers') !== wire.uint32('the check numbers')) return undefined;
  const type = wire.text("the key's type");
  if (isCertificateType(type)) throw new Refusal('It has a certificate in the place of its key.');
  if (type !== stated.type) throw new Refusal('Its two halves are of different types.');
  const pkcs8 = pkcs8Of(stated, readSecret(wire, stated));
  const comment = wire.text('the comment');
  if (wire.rest().some((byte, place) => byte !== ((place + 1) & 0xff)))
    throw new Refusal('Its padding is wrong.');
  return { pkcs8, comment };
}

function readSecret(wire: Wire, stated: SshKey): Uint8Array {
  const requireStated = (bytes: Uint8Array, expected: Uint8Array) => {
    if (!sameBytes(bytes, expected)) throw new Refusal('Its two copies of the public key differ.');
  };
  if (stated.type === 'ssh-rsa') {
    const [n = 0n, e = 0n, d = 0n, , p = 0n, q = 0n] = ['n', 'e', 'd', 'iqmp', 'p', 'q'].map(name =>
      wire.number(name),
    );
    requireStated(rsaParts(n, e).bits, stated.bits);
    return rsaSecret({ n, e, d, p, q });
  }
  requireStated(readKeyFields(wire, stated.type).blob, stated.blob);
  if (stated.type === 'ssh-dss') return der.integer(wire.number('the secret'));
  if (stated.type.startsWith('ecdsa')) return ecSecret(stated, wire.number('the secret'));
  const pair = wire.string('the secret');
  requireStated(pair.subarray(stated.bits.length), stated.bits);
  return der.octetString(pair.subarray(0, stated.bits.length));
}

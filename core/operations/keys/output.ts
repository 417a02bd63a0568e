import { toHex } from '../../base/bytes';
import type { Host } from '../../base/host';
import { Refusal } from '../../base/problem';
import { count } from '../../base/wording';
import type { Excerpt } from '../../conf/excerpt';
import { sealKey, traditionalOf, traditionalPem } from '../../containers/key-file';
import { cipherNamed } from '../../crypto/ciphers';
import { sha256 } from '../../crypto/digests';
import type { PrivateKey } from '../../crypto/keys/key';
import { type Protection, USUAL_ROUNDS } from '../../crypto/pbe';
import { encodingOf } from '../../der/cursor';
import type { Output, Run } from '../run';
import type { KEY_OPTIONS } from '../shared/common-options';
import type { KeyInput } from './input';

/** OpenSSL's least for a passphrase that is typed. */
const SHORTEST_PASSPHRASE = 4;

export function usualProtection(cipher: string, rounds = USUAL_ROUNDS): Protection {
  return { scheme: 'pbkdf2', cipher: cipherNamed(cipher), digest: sha256, rounds };
}

const LONGEST_SALT = 1024;

export function saltLength(asked: number | undefined): number | undefined {
  if (asked === undefined || asked <= LONGEST_SALT) return asked;
  throw new Refusal(`A salt has at most ${count(LONGEST_SALT, 'byte')} here. Use a shorter one, such as 16.`);
}

export function protectionWith(cipher: Excerpt | undefined): Protection | undefined {
  return cipher && usualProtection(cipher.text);
}

/** `passphrase` is the option that gives the new key's. */
export function warnWithoutCipher<Name extends string>(
  run: Run<Name | 'cipher'>,
  passphrase: NoInfer<Name>,
): void {
  if (!run.options.has('cipher'))
    run.unused([passphrase], 'without a cipher, so the key is not encrypted. Add -aes256');
}

interface KeyForm {
  readonly protection?: Protection | undefined;
  readonly traditional?: boolean;
  readonly asDer?: boolean;
}

export async function writeKey(
  output: Output,
  key: Pick<PrivateKey, 'pkcs8'> | PrivateKey,
  form: KeyForm,
  host: Host,
): Promise<void> {
  const { protection, traditional = false, asDer = false } = form;
  const passphrase = protection ? await host.newPassphrase('the key', SHORTEST_PASSPHRASE) : '';
  if (traditional && 'publicKey' in key) {
    const encryption =
      protection && protection.scheme !== 'old' ? { cipher: protection.cipher, passphrase } : undefined;
    output.write(asDer ? traditionalOf(key).der : await traditionalPem(key, encryption, host.random), {
      secret: true,
    });
  } else if (protection) {
    const seal = () => sealKey(key.pkcs8, protection, passphrase, host.random);
    // A form plans anew at every keystroke, and many rounds are slow by design.
    const work = JSON.stringify(['sealed key', toHex(key.pkcs8), protection, passphrase]);
    output.writeObject('ENCRYPTED PRIVATE KEY', await (host.remember?.(work, seal) ?? seal()), asDer);
  } else {
    output.writeObject('PRIVATE KEY', key.pkcs8, asDer);
  }
}

/** Writes the key as rsa, ec and dsa do: its public half under -pubout, or if that is all there is. */
export async function writeEitherKey<Name extends string>(
  run: Run<Name | keyof typeof KEY_OPTIONS>,
  output: Output,
  { key, publicKey }: KeyInput,
  traditional: boolean,
): Promise<void> {
  const { options } = run;
  const asDer = options.isDer('outform');
  const protection = protectionWith(options.get('cipher'));
  if (!key || options.has('pubout')) {
    run.unused(['cipher', 'passout'], 'for a public key');
    output.writeObject('PUBLIC KEY', encodingOf(publicKey.element), asDer);
    return;
  }
  warnWithoutCipher(run, 'passout');
  if (protection && asDer && traditional)
    throw new Refusal(
      'This form of key can be encrypted only as PEM. For DER use "pkiw pkcs8 -topk8 -outform DER".',
    );
  await writeKey(output, key, { protection, asDer, traditional }, run.host);
}

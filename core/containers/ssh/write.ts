import { concat, fromLatin1, toBase64, toBigInt } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { encodeText } from '../../base/text';
import { cipherNamed } from '../../crypto/ciphers';
import type { PrivateKey } from '../../crypto/keys/key';
import { describeKey, KeyOid, type PublicKey } from '../../crypto/public-key';
import type { KeyDraft } from '../formats/format';
import { isPrivate, publicHalf, secretBytes, uncompressedPoint } from '../key-numbers';
import { OPENSSH_LABEL, OPENSSH_MAGIC, sshCiphers } from './private-key';
import { keyLine } from './public-key';
import { strings, uint32 } from './wire';

/** As ssh-keygen has had it since 9.4. */
const ROUNDS = 24;

async function publicFields(key: PublicKey): Promise<{ type: string; fields: Uint8Array }> {
  const { details, algorithm, bits } = key;
  if (details.type === 'rsa' && algorithm.oid === KeyOid.rsa && details.modulus >= 1n << 1023n)
    return { type: 'ssh-rsa', fields: strings(details.exponent, details.modulus) };
  if (details.type === 'fixed' && details.scheme.name === 'Ed25519')
    return { type: 'ssh-ed25519', fields: strings(bits) };
  if (details.type === 'ec' && /^P-(256|384|521)$/.test(details.curve.nist ?? '')) {
    const name = `nistp${String(details.curve.bits)}`;
    return {
      type: `ecdsa-sha2-${name}`,
      fields: strings(name, await uncompressedPoint(details.curve, bits)),
    };
  }
  // Its signatures have room for two numbers of 160 bits.
  if (details.type === 'dsa' && details.group && details.group.q < 1n << 160n)
    return { type: 'ssh-dss', fields: strings(details.group.p, details.group.q, details.group.g, details.y) };
  throw new Refusal(
    `OpenSSH cannot use this key, which is ${describeKey(key)}. It takes Ed25519, RSA of 1024 bits or more, and EC on P-256, P-384 or P-521.`,
  );
}

function privateFields(key: PrivateKey, fields: Uint8Array): Uint8Array {
  const { details, bits } = key.publicKey;
  const number = (name: string) => toBigInt(secretBytes(key, name));
  if (details.type === 'rsa')
    return strings(
      details.modulus,
      details.exponent,
      ...['privateExponent', 'coefficient', 'prime1', 'prime2'].map(number),
    );
  return concat([
    fields,
    strings(details.type === 'fixed' ? concat([secretBytes(key, 'priv'), bits]) : number('priv')),
  ]);
}

async function privateKeyFile(
  key: PrivateKey,
  comment: string,
  { passphrase, random }: KeyDraft,
): Promise<Uint8Array> {
  const { type, fields } = await publicFields(key.publicKey);
  const check = random(4);
  const unpadded = concat([check, check, strings(type), privateFields(key, fields), strings(comment)]);
  const length = -unpadded.length & (passphrase ? 15 : 7);
  let data = concat([unpadded, Uint8Array.from({ length }, (_, place) => place + 1)]);
  let protection = strings('none', 'none', '');
  if (passphrase) {
    const salt = random(16);
    const derived = (await sshCiphers()).bcryptKey(encodeText(passphrase), salt, ROUNDS, 48);
    data = await cipherNamed('AES-256-CTR').run(
      true,
      { key: derived.slice(0, 32), iv: derived.slice(32) },
      data,
    );
    protection = strings('aes256-ctr', 'bcrypt', concat([strings(salt), uint32(ROUNDS)]));
  }
  const digits = toBase64(
    concat([OPENSSH_MAGIC, protection, uint32(1), strings(concat([strings(type), fields]), data)]),
  );
  return fromLatin1(
    `-----BEGIN ${OPENSSH_LABEL}-----\n${digits.replace(/.{1,70}/g, '$&\n')}-----END ${OPENSSH_LABEL}-----\n`,
  );
}

/** One private key, or a line for each public one. */
export async function writeOpenSsh(draft: KeyDraft): Promise<Uint8Array> {
  const [first, second] = draft.keys;
  if (first && !second && isPrivate(first.key)) return privateKeyFile(first.key, first.name ?? '', draft);
  if (draft.keys.some(({ key }) => isPrivate(key)))
    throw new Refusal("OpenSSH's file for a private key holds that one key alone. Convert each on its own.");
  let text = '';
  for (const { key, name, sshKey } of draft.keys) {
    const { type, fields } = await publicFields(publicHalf(key));
    text += keyLine(sshKey ?? { type, blob: concat([strings(type), fields]) }, name);
  }
  return encodeText(text);
}

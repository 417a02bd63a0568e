// Writes an EnvelopedData (RFC 5652 6), an AuthEnvelopedData (RFC 5083) or an EncryptedData (RFC 5652 8).
import { BitString } from 'asn1js';
import * as pkijs from 'pkijs';
import { Refusal } from '../../base/problem';
import { type Digest, sha1, sha256 } from '../../crypto/digests';
import { readAlgorithm } from '../../crypto/algorithm';
import { generateEc } from '../../crypto/keys/ec';
import type { Random } from '../../crypto/keys/key';
import { type Oaep, rsaEncrypt } from '../../crypto/keys/transport';
import { encodeProtection, readEncryption } from '../../crypto/pbe';
import { describeKey, KeyOid } from '../../crypto/public-key';
import { childrenOf, encodingOf, readElement } from '../../der/cursor';
import { constructedTag, primitiveTag, Tag } from '../../der/tags';
import * as der from '../../der/write';
import type { Certificate } from '../../x509/certificate';
import { contentInfo, ContentType } from '../pkcs7';
import { agreedKey, ECDH_SCHEMES } from './agreement';
import { bytesOf, identifierOf, issuerAndSerialOf, keyIdOf, octets } from './bridge';
import { type ContentCipher, encryptContent, newContentKey } from './content-cipher';
import { KEY_WRAPS, type KeyWrap, PASSWORD_WRAP, wrapForPassword } from './key-wrap';
import { encodeOaep } from './oaep';

export interface CertifiedRecipient {
  readonly certificate: Certificate;
  readonly byKeyId?: boolean;
  /** For RSA. Without it, PKCS#1 v1.5. */
  readonly oaep?: Oaep | undefined;
  /** The rest is for EC. */
  readonly kdfDigest?: Digest | undefined;
  readonly withCofactor?: boolean;
  readonly wrap?: KeyWrap | undefined;
}

export type RecipientDraft =
  | CertifiedRecipient
  | { readonly password: string }
  | { readonly secretKey: Uint8Array; readonly keyId: Uint8Array };

/** A password can be guessed at leisure by whoever has the message, and OpenSSL's 2,048 rounds hardly slow that. */
const PASSWORD_ROUNDS = 600_000;

interface Sealing {
  readonly cipher: ContentCipher;
  readonly key: Uint8Array;
  readonly random: Random;
}

async function byTransport({ certificate, byKeyId, oaep }: CertifiedRecipient, { key, random }: Sealing) {
  const value = new pkijs.KeyTransRecipientInfo({
    rid: byKeyId ? octets(keyIdOf(certificate)) : issuerAndSerialOf(certificate),
    keyEncryptionAlgorithm: identifierOf(
      oaep ? encodeOaep(oaep) : der.sequence(der.oid(KeyOid.rsa), der.nothing()),
    ),
    encryptedKey: octets(await rsaEncrypt(certificate.publicKey, key, oaep, random)),
  });
  return new pkijs.RecipientInfo({ variant: 1, value });
}

async function byAgreement(recipient: CertifiedRecipient, { cipher, key, random }: Sealing) {
  const { certificate, byKeyId, kdfDigest: digest = sha1, withCofactor } = recipient;
  const { details } = certificate.publicKey;
  const fitting = cipher.block.name.startsWith('DES') ? 'des3-wrap' : `aes${String(key.length * 8)}-wrap`;
  const wrap = recipient.wrap ?? KEY_WRAPS.find(({ name }) => name === fitting);
  const scheme = ECDH_SCHEMES[digest.name]?.[withCofactor ? 1 : 0];
  if (details.type !== 'ec')
    throw new Refusal(
      `A message cannot be encrypted for a key of the kind ${describeKey(certificate.publicKey)}. Ask for a certificate with an RSA or EC key.`,
    );
  if (!wrap || scheme === undefined)
    throw new Refusal(`ECDH cannot derive a key with ${digest.name}. Use sha256.`);
  const ephemeral = await generateEc(details.curve, 'uncompressed', random);
  const kek = await agreedKey(ephemeral, certificate.publicKey, { ...wrap, digest });
  const rid = byKeyId
    ? {
        variant: 2,
        value: new pkijs.RecipientKeyIdentifier({ subjectKeyIdentifier: octets(keyIdOf(certificate)) }),
      }
    : { variant: 1, value: issuerAndSerialOf(certificate) };
  const encryptedKey = new pkijs.RecipientEncryptedKey({
    rid: new pkijs.KeyAgreeRecipientIdentifier(rid),
    encryptedKey: octets(await wrap.wrap(kek, key, random)),
  });
  const originator = new pkijs.OriginatorPublicKey({
    algorithm: new pkijs.AlgorithmIdentifier({ algorithmId: KeyOid.ec }),
    publicKey: new BitString({ valueHex: ephemeral.publicKey.bits }),
  });
  const value = new pkijs.KeyAgreeRecipientInfo({
    version: 3,
    originator: new pkijs.OriginatorIdentifierOrKey({ variant: 3, value: originator }),
    keyEncryptionAlgorithm: identifierOf(der.sequence(der.oid(scheme), wrap.algorithm)),
    recipientEncryptedKeys: new pkijs.RecipientEncryptedKeys({ encryptedKeys: [encryptedKey] }),
  });
  return new pkijs.RecipientInfo({ variant: 2, value });
}

async function bySharedKey(secretKey: Uint8Array, keyId: Uint8Array, { key, random }: Sealing) {
  const wrap = KEY_WRAPS.find(({ keyLength }) => keyLength === secretKey.length);
  if (!wrap) throw new Refusal('A shared key has 16, 24 or 32 bytes. Give such a key, in hex.');
  const value = new pkijs.KEKRecipientInfo({
    version: 4,
    kekid: new pkijs.KEKIdentifier({ keyIdentifier: octets(keyId) }),
    keyEncryptionAlgorithm: identifierOf(wrap.algorithm),
    encryptedKey: octets(await wrap.wrap(secretKey, key, random)),
  });
  return new pkijs.RecipientInfo({ variant: 3, value });
}

/** RFC 3211 has the two halves of PBES2, in fields of their own. */
async function byPassword(password: string, { cipher, key, random }: Sealing) {
  const protection = {
    scheme: 'pbkdf2',
    cipher: cipher.block,
    digest: sha256,
    rounds: PASSWORD_ROUNDS,
  } as const;
  const pbes2 = readAlgorithm(readElement(encodeProtection(protection, random)));
  const [derivation = new Uint8Array(), encryption] = childrenOf(pbes2.parameters ?? pbes2.element).map(
    encodingOf,
  );
  const kek = await readEncryption(pbes2).keyFor(password);
  const value = new pkijs.PasswordRecipientinfo({
    version: 0,
    keyDerivationAlgorithm: identifierOf(derivation),
    keyEncryptionAlgorithm: identifierOf(der.sequence(der.oid(PASSWORD_WRAP), encryption)),
    encryptedKey: octets(await wrapForPassword(cipher.block, kek, key, random)),
  });
  return new pkijs.RecipientInfo({ variant: 4, value });
}

function recipientInfo(recipient: RecipientDraft, sealing: Sealing): Promise<pkijs.RecipientInfo> {
  if ('password' in recipient) return byPassword(recipient.password, sealing);
  if ('secretKey' in recipient) return bySharedKey(recipient.secretKey, recipient.keyId, sealing);
  return (recipient.certificate.publicKey.details.type === 'rsa' ? byTransport : byAgreement)(
    recipient,
    sealing,
  );
}

async function encryptedContentInfo(content: Uint8Array, { cipher, key, random }: Sealing) {
  const { algorithm, text, tag } = await encryptContent(cipher, key, content, random);
  return {
    info: der.sequence(der.oid(ContentType.data), algorithm, der.element(primitiveTag(0), text)),
    tag,
  };
}

/** Gives a ContentInfo. */
export async function encryptMessage(
  content: Uint8Array,
  recipients: readonly RecipientDraft[],
  cipher: ContentCipher,
  random: Random,
): Promise<Uint8Array> {
  const sealing = { cipher, key: newContentKey(cipher, random), random };
  const infos: Uint8Array[] = [];
  for (const recipient of recipients) infos.push(bytesOf(await recipientInfo(recipient, sealing)));
  const { info, tag } = await encryptedContentInfo(content, sealing);
  if (tag)
    return contentInfo(
      ContentType.authEnveloped,
      der.sequence(der.integer(0), der.setOf(infos), info, der.octetString(tag)),
    );
  // RFC 5652 6.1
  const isPlain =
    infos.every(([first]) => first === Tag.sequence) &&
    !recipients.some(one => 'byKeyId' in one && one.byKeyId);
  const version = infos.some(([first]) => first === constructedTag(3)) ? 3 : isPlain ? 0 : 2;
  return contentInfo(ContentType.enveloped, der.sequence(der.integer(version), der.setOf(infos), info));
}

/** A message with no recipients, under a key that both sides have. */
export async function encryptUnderKey(
  content: Uint8Array,
  key: Uint8Array,
  cipher: ContentCipher,
  random: Random,
): Promise<Uint8Array> {
  if (cipher.isAuthenticated)
    throw new Refusal(
      "An EncryptedData has no place for GCM's tag. Use -aes256, or -encrypt with -secretkeyid.",
    );
  if (key.length !== cipher.block.keyLength)
    throw new Refusal(
      `${cipher.block.name} takes a key of ${String(cipher.block.keyLength)} bytes. Give such a key, in hex.`,
    );
  const { info } = await encryptedContentInfo(content, { cipher, key, random });
  return contentInfo(ContentType.encrypted, der.sequence(der.integer(0), info));
}

// Opens an encrypted message. Why that failed is never told, as it would let a sender learn about the key (RFC 3218).
import * as pkijs from 'pkijs';
import { concat, sameBytes } from '../../base/bytes';
import { asRefusal, Refusal } from '../../base/problem';
import { readAlgorithm } from '../../crypto/algorithm';
import { unsupportedEncryption } from '../../crypto/ciphers';
import { digestNamed } from '../../crypto/digests';
import type { PrivateKey, Random } from '../../crypto/keys/key';
import { rsaDecrypt } from '../../crypto/keys/transport';
import { readEncryption } from '../../crypto/pbe';
import { KeyOid, makePublicKey } from '../../crypto/public-key';
import { encodingOf, Malformed, readElement } from '../../der/cursor';
import { displayOids } from '../../der/display-oids';
import { constructedTag, Tag } from '../../der/tags';
import * as der from '../../der/write';
import type { Certificate } from '../../x509/certificate';
import { isParty, readEnvelope, type Recipient } from '../cms';
import { ContentType, octetsOf, readContentInfo } from '../pkcs7';
import { agreedKey, ECDH_SCHEMES } from './agreement';
import { algorithmOf, bytesOf, schemaOf } from './bridge';
import { openerOf } from './content-cipher';
import { KEY_WRAPS, PASSWORD_WRAP, unwrapForPassword } from './key-wrap';
import { readOaep, RSA_OAEP } from './oaep';

interface PrivateOpening {
  readonly key: PrivateKey;
  /** Says which recipient the key is. Without it, each is tried. */
  readonly certificate?: Certificate | undefined;
  /** The sender's, where ECDH used its key and not one made for the message. */
  readonly originator?: Certificate | undefined;
}

export type Opening =
  | PrivateOpening
  | { readonly password: string }
  | { readonly secretKey: Uint8Array; readonly keyId?: Uint8Array | undefined };

const MOST_KEYS_TRIED = 1000;
const MOST_PASSWORDS_TRIED = 4;
const PBES2 = '1.2.840.113549.1.5.13';

type ContentKey = Promise<Uint8Array | undefined> | undefined;

const bytesIn = ({ valueBlock }: { valueBlock: { valueHexView: Uint8Array } }) => valueBlock.valueHexView;

/** pkijs throws plain errors at what it cannot read. */
function reading<T>({ element }: Recipient, step: () => T): T {
  try {
    return step();
  } catch {
    throw new Malformed(element.start, "a recipient's part of the message cannot be read");
  }
}

function fromTransport(
  info: pkijs.KeyTransRecipientInfo,
  recipient: Recipient,
  key: PrivateKey,
  random: Random,
): ContentKey {
  const { algorithmId } = info.keyEncryptionAlgorithm;
  const oaep =
    algorithmId === RSA_OAEP ? reading(recipient, () => readOaep(info.keyEncryptionAlgorithm)) : undefined;
  if (!oaep && algorithmId !== KeyOid.rsa) throw unsupportedEncryption(displayOids().long(algorithmId));
  return rsaDecrypt(key, bytesIn(info.encryptedKey), oaep, random);
}

async function fromAgreement(
  info: pkijs.KeyAgreeRecipientInfo,
  { place }: Recipient,
  { key, originator }: PrivateOpening,
): Promise<Uint8Array | undefined> {
  const { oid, parameters } = algorithmOf(info.keyEncryptionAlgorithm);
  const digest = digestNamed(Object.keys(ECDH_SCHEMES).find(name => ECDH_SCHEMES[name]?.includes(oid)) ?? '');
  const wrapOid = parameters && readAlgorithm(parameters).oid;
  const wrap = KEY_WRAPS.find(other => other.oid === wrapOid);
  if (!digest || !parameters || !wrap)
    throw unsupportedEncryption(displayOids().long(digest ? (wrapOid ?? oid) : oid));
  const stated: unknown = info.originator.value;
  if (stated instanceof pkijs.OriginatorPublicKey && stated.algorithm.algorithmId !== KeyOid.ec)
    return undefined;
  const peer =
    stated instanceof pkijs.OriginatorPublicKey
      ? makePublicKey(encodingOf(key.publicKey.algorithm.element), bytesIn(stated.publicKey))
      : originator?.publicKey;
  if (!peer)
    throw new Refusal(
      "It was encrypted with its sender's own key. Give the sender's certificate with -originator.",
    );
  const derivation = {
    digest,
    algorithm: encodingOf(parameters),
    keyLength: wrap.keyLength,
    userMaterial: info.ukm && bytesIn(info.ukm),
  };
  // Another recipient's point may be on another curve.
  const kek = await agreedKey(key, peer, derivation).catch(asRefusal);
  const wrapped = info.recipientEncryptedKeys.encryptedKeys[place]?.encryptedKey;
  return kek instanceof Refusal || !wrapped ? undefined : wrap.unwrap(kek, bytesIn(wrapped));
}

function fromSharedKey(
  info: pkijs.KEKRecipientInfo,
  secretKey: Uint8Array,
  keyId: Uint8Array | undefined,
): ContentKey {
  const wrap = KEY_WRAPS.find(({ oid }) => oid === info.keyEncryptionAlgorithm.algorithmId);
  const isNamed = !keyId || sameBytes(keyId, bytesIn(info.kekid.keyIdentifier));
  return isNamed && wrap?.keyLength === secretKey.length
    ? wrap.unwrap(secretKey, bytesIn(info.encryptedKey))
    : undefined;
}

async function fromPassword(
  info: pkijs.PasswordRecipientinfo,
  password: string,
): Promise<Uint8Array | undefined> {
  const { oid, parameters } = algorithmOf(info.keyEncryptionAlgorithm);
  if (oid !== PASSWORD_WRAP || !parameters || !info.keyDerivationAlgorithm)
    throw unsupportedEncryption(displayOids().long(oid));
  const halves = der.sequence(bytesOf(info.keyDerivationAlgorithm), encodingOf(parameters));
  const { cipher, keyFor } = readEncryption(readAlgorithm(readElement(der.sequence(der.oid(PBES2), halves))));
  return unwrapForPassword(cipher, await keyFor(password), bytesIn(info.encryptedKey));
}

async function contentKeyOf(
  recipient: Recipient,
  opening: Opening,
  random: Random,
): Promise<Uint8Array | undefined> {
  const { value } = reading(
    recipient,
    () => new pkijs.RecipientInfo({ schema: schemaOf(encodingOf(recipient.element)) }),
  );
  if ('password' in opening)
    return value instanceof pkijs.PasswordRecipientinfo ? fromPassword(value, opening.password) : undefined;
  if ('secretKey' in opening)
    return value instanceof pkijs.KEKRecipientInfo
      ? fromSharedKey(value, opening.secretKey, opening.keyId)
      : undefined;
  if (value instanceof pkijs.KeyAgreeRecipientInfo) return fromAgreement(value, recipient, opening);
  return value instanceof pkijs.KeyTransRecipientInfo
    ? fromTransport(value, recipient, opening.key, random)
    : undefined;
}

/** Those that `opening` may be, by what anyone can see. */
function candidatesFor(recipients: readonly Recipient[], opening: Opening): Recipient[] {
  const tagged = (tag: number) => recipients.filter(({ element }) => element.tag === tag);
  if (!('key' in opening)) return tagged(constructedTag('password' in opening ? 3 : 2));
  const { key, certificate } = opening;
  const tag = { [KeyOid.rsa as string]: Tag.sequence, [KeyOid.ec]: constructedTag(1) }[
    key.publicKey.algorithm.oid
  ];
  return tagged(tag ?? -1).filter(
    ({ party }) => !certificate || (party !== undefined && isParty(certificate, party)),
  );
}

/**
 * `message` is a ContentInfo. Undefined when it cannot be decrypted with this. What is refused is only what anyone can
 * see without a key: a damaged structure, or an algorithm that is not supported.
 */
export async function decryptMessage(
  message: Uint8Array,
  opening: Opening,
  random: Random,
): Promise<Uint8Array | undefined> {
  const { type, content } = readContentInfo(readElement(message));
  if (
    !content ||
    ![ContentType.enveloped, ContentType.authEnveloped, ContentType.encrypted].some(one => one === type)
  )
    throw new Refusal(`It is not an encrypted message, but ${displayOids().long(type)}. Check the file.`);
  const { recipients, cipher, encrypted, attributes, mac } = readEnvelope(content);
  const opener = openerOf(cipher);
  if (!encrypted)
    throw new Refusal('The encrypted content is not in the message. Ask for one that holds it.');
  // Otherwise the tag could be evaded by naming another cipher.
  if (opener.isAuthenticated !== (type === ContentType.authEnveloped)) return undefined;
  const sealed = {
    text: octetsOf(encrypted),
    tag: mac && octetsOf(mac),
    // RFC 5083 2.2: they are covered under the tag of a SET.
    associated: attributes && concat([Uint8Array.of(Tag.set), encodingOf(attributes).subarray(1)]),
  };
  if (type === ContentType.encrypted)
    return 'secretKey' in opening ? opener.open(opening.secretKey, sealed) : undefined;

  const candidates = candidatesFor(recipients, opening);
  const most = 'password' in opening ? MOST_PASSWORDS_TRIED : MOST_KEYS_TRIED;
  if (candidates.length > most)
    throw new Refusal(
      `Over ${String(most)} recipients would have to be tried, which is the limit. Give the certificate, or ask for a message with fewer.`,
      undefined,
      'limit-exceeded',
    );
  let key: Uint8Array | undefined;
  const refusals: Refusal[] = [];
  for (const recipient of candidates) {
    const found = await contentKeyOf(recipient, opening, random).catch(asRefusal);
    if (found instanceof Refusal) refusals.push(found);
    else if (found?.length === opener.keyLength) key ??= found;
  }
  if (refusals[0] && refusals.length === candidates.length) throw refusals[0];
  // A key that could not be had costs as much time as one that is wrong.
  const plain = await opener.open(key ?? random(opener.keyLength), sealed);
  return key && plain;
}

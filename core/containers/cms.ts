import { concat, fromLatin1, sameBytes, toLatin1 } from '../base/bytes';
import { type Algorithm, readAlgorithm } from '../crypto/algorithm';
import { type Digest, digestNamed, hashOf, type Message, shake256 } from '../crypto/digests';
import { KeyOid } from '../crypto/public-key';
import { schemeOf, schemeOid } from '../crypto/signature-schemes';
import { bestOf, type Verdict } from '../crypto/verdict';
import { unsupported, verify } from '../crypto/verify';
import {
  childrenOf,
  contentOf,
  Cursor,
  type Element,
  encodingOf,
  expectTag,
  readSequence,
} from '../der/cursor';
import { CONSTRUCTED, constructedTag, primitiveTag, Tag } from '../der/tags';
import { readInteger, readOid } from '../der/values';
import { type AttributeSet, readAttribute } from '../x509/attribute';
import type { Certificate } from '../x509/certificate';
import { subjectKeyIdentifier } from '../x509/extensions/subject-key-identifier';
import { findValue } from '../x509/extensions/type';
import { type Name, readName } from '../x509/name';
import { isSameName } from '../x509/name-hash';
import { listed, octetsOf, readContentInfo, walkSignedData } from './pkcs7';

// RFC 5652

export const AttributeOid = {
  contentType: '1.2.840.113549.1.9.3',
  messageDigest: '1.2.840.113549.1.9.4',
  signingTime: '1.2.840.113549.1.9.5',
  capabilities: '1.2.840.113549.1.9.15',
  signingCertificate: '1.2.840.113549.1.9.16.2.12',
  signingCertificateV2: '1.2.840.113549.1.9.16.2.47',
} as const;

const FAMILIES: Readonly<Record<string, 'rsa' | 'ec' | 'dsa'>> = {
  [KeyOid.rsa]: 'rsa',
  [KeyOid.ec]: 'ec',
  [KeyOid.dsa]: 'dsa',
};

/** Which certificate a signer or a recipient has. */
export type Party = { readonly issuer: Name; readonly serial: bigint } | { readonly keyId: Uint8Array };

export interface SignerInfo {
  readonly party: Party;
  readonly digest: Algorithm;
  readonly signedAttributes: Element | undefined;
  readonly attributes: readonly AttributeSet[];
  readonly unsignedAttributes: readonly AttributeSet[];
  readonly algorithm: Algorithm;
  readonly signature: Uint8Array;
}

export interface SignedData {
  readonly digests: readonly Algorithm[];
  readonly contentType: string;
  /** Undefined when it is detached. */
  readonly content: Uint8Array | undefined;
  readonly certificates: readonly Element[];
  readonly crls: readonly Element[];
  readonly signers: readonly SignerInfo[];
}

function readParty(element: Element): Party {
  if (element.tag !== Tag.sequence)
    return {
      keyId: contentOf(element.tag & CONSTRUCTED ? new Cursor(element).any('the key identifier') : element),
    };
  return readSequence(element, 'an issuer and a serial', cursor => ({
    issuer: readName(cursor.any('the issuer')),
    serial: readInteger(cursor.next(Tag.integer, 'the serial number')),
  }));
}

export function readSignedData(element: Element): SignedData {
  const { digests, encapContentInfo, certificates, crls, signerInfos } = walkSignedData(element);
  const { type, content } = readContentInfo(encapContentInfo);
  return {
    digests: listed(digests).map(readAlgorithm),
    contentType: type,
    // PKCS#7 lets content be of any type, as Authenticode's is. Its content octets are what is signed (RFC 2315 9.3).
    content: content && (content.number === Tag.octetString ? octetsOf(content) : contentOf(content)),
    certificates: listed(certificates),
    crls: listed(crls),
    signers: listed(signerInfos).map(readSigner),
  };
}

function readSigner(element: Element): SignerInfo {
  return readSequence(element, 'a signer', cursor => {
    cursor.next(Tag.integer, "a signer's version");
    const party = readParty(cursor.any("a signer's identity"));
    const digest = readAlgorithm(cursor.any("a signer's digest"));
    const signedAttributes = cursor.optional(constructedTag(0));
    const algorithm = readAlgorithm(cursor.any("a signer's algorithm"));
    const signature = octetsOf(cursor.any('the signature'));
    const attributes = listed(signedAttributes).map(readAttribute);
    const unsignedAttributes = listed(cursor.optional(constructedTag(1))).map(readAttribute);
    return { party, digest, signedAttributes, attributes, unsignedAttributes, algorithm, signature };
  });
}

export function isParty(certificate: Certificate, party: Party): boolean {
  if (!('keyId' in party))
    return certificate.serial === party.serial && isSameName(certificate.issuer, party.issuer);
  const keyId = findValue(certificate.extensions, subjectKeyIdentifier);
  return keyId !== undefined && sameBytes(keyId, party.keyId);
}

/** A time stamp on a signature, from RFC 3161 A and from Authenticode. */
export const TOKEN_ATTRIBUTES = ['1.2.840.113549.1.9.16.2.14', '1.3.6.1.4.1.311.3.3.1'];

export const stampsOn = ({ unsignedAttributes }: SignerInfo): Element[] =>
  unsignedAttributes.filter(({ oid }) => TOKEN_ATTRIBUTES.includes(oid)).flatMap(({ values }) => values);

export type SignerVerdict = Verdict | 'content-changed' | 'no-content' | 'no-certificate';

/** RFC 8419 3.1 names SHAKE256 so beside signed attributes. OpenSSL neither writes nor reads it. */
const SHAKE256_WITH_LENGTH = '2.16.840.1.101.3.4.2.18';

/** What a signer hashes the content with. */
export function messageDigestOf({ oid, parameters }: Algorithm): Digest | undefined {
  const hasFullLength =
    oid === SHAKE256_WITH_LENGTH && parameters?.tag === Tag.integer && readInteger(parameters) === 512n;
  // Some old signers name the signature's algorithm here.
  return hasFullLength || oid === shake256.oid ? shake256 : (digestNamed(oid) ?? schemeOf(oid)?.digest);
}

/** RFC 5652 11: each of these comes at most once, with one value, and only among the signed attributes. */
function hasSoundAttributes({ attributes, unsignedAttributes }: SignerInfo): boolean {
  return [AttributeOid.contentType, AttributeOid.messageDigest, AttributeOid.signingTime].every(wanted => {
    const [first, second] = attributes.filter(({ oid }) => oid === wanted);
    return (
      !second &&
      (!first || first.values.length === 1) &&
      !unsignedAttributes.some(({ oid }) => oid === wanted)
    );
  });
}

export const signedValue = ({ attributes }: SignerInfo, wanted: string) =>
  attributes.find(({ oid }) => oid === wanted)?.values[0];

/** Says whether the signer's key signed the content, and nothing about whether its certificate is trusted. */
export function checkSigner(
  data: SignedData,
  signer: SignerInfo,
  certificate: Certificate | undefined,
  detached?: Uint8Array,
): Promise<SignerVerdict> {
  // Mail is signed with CRLF line ends, whatever it is saved with (RFC 8551 3.1.1).
  const contents = data.content
    ? [data.content]
    : detached
      ? [fromLatin1(toLatin1(detached).replace(/\r*\n/g, '\r\n')), detached]
      : [];
  return checkSignerOver(data, signer, certificate, contents);
}

/** What a command was told not to check. */
export interface Skipped {
  readonly attributes?: boolean;
  readonly content?: boolean;
}

/** As `checkSigner`. Any one of `contents` may be what was signed. */
export async function checkSignerOver(
  data: SignedData,
  signer: SignerInfo,
  certificate: Certificate | undefined,
  contents: readonly Message[],
  skipped: Skipped = {},
): Promise<SignerVerdict> {
  if (!certificate) return 'no-certificate';
  const digest = messageDigestOf(signer.digest);
  if (!digest) return unsupported('digest', signer.digest.oid);
  // 5.1: a verifier that reads in one pass hashes only with the digests that are announced.
  if (!data.digests.some(announced => messageDigestOf(announced) === digest)) return 'invalid';
  // A signer may name only the kind of key, and the digest apart.
  const family = FAMILIES[signer.algorithm.oid];
  const algorithm = {
    ...signer.algorithm,
    oid: (family && schemeOid(family, digest)) ?? signer.algorithm.oid,
  };
  const check = (message: Message) =>
    verify(certificate.publicKey, { algorithm, message, value: signer.signature });

  if (!signer.signedAttributes) {
    if (skipped.content) return 'valid';
    const verdicts = await Promise.all(contents.map(check));
    return verdicts.length > 0 ? bestOf(verdicts) : 'no-content';
  }
  // 5.4: the attributes are signed under the tag of a SET.
  const verdict = skipped.attributes
    ? 'valid'
    : await check(concat([Uint8Array.of(Tag.set), encodingOf(signer.signedAttributes).subarray(1)]));
  if (verdict !== 'valid') return verdict;
  const stated = signedValue(signer, AttributeOid.messageDigest);
  const type = signedValue(signer, AttributeOid.contentType);
  if (!stated || !hasSoundAttributes(signer) || !type || readOid(type) !== data.contentType) return 'invalid';
  if (skipped.content) return 'valid';
  if (contents.length === 0) return 'no-content';
  return contents.some(content => sameBytes(hashOf(digest, content), contentOf(stated)))
    ? 'valid'
    : 'content-changed';
}

export interface Recipient {
  /** Its RecipientInfo, and its place among the keys there. */
  readonly element: Element;
  readonly place: number;
  readonly method: string;
  readonly party?: Party;
}

const METHODS = ['Key transport', 'Key agreement', 'Shared key', 'Passphrase', 'Other'];

interface Envelope {
  readonly recipients: Recipient[];
  readonly cipher: Algorithm;
  readonly encrypted: Element | undefined;
  /** In an AuthEnvelopedData, the tag and the attributes that it covers. */
  readonly mac: Element | undefined;
  readonly attributes: Element | undefined;
}

/** EnvelopedData (6.1), AuthEnvelopedData (RFC 5083 2.1), and EncryptedData (8), which has no recipients. */
export function readEnvelope(element: Element): Envelope {
  const cursor = new Cursor(expectTag(element, Tag.sequence, 'the envelope'));
  cursor.any('the version');
  cursor.optional(constructedTag(0));
  const infos = cursor.optional(Tag.set);
  const content = new Cursor(cursor.next(Tag.sequence, 'the encrypted content'));
  content.any('the content type');
  const recipients = listed(infos).flatMap((info): Recipient[] => {
    const method = METHODS[info.tag === Tag.sequence ? 0 : info.number] ?? 'Other';
    const parts = childrenOf(info);
    const keys =
      info.tag === constructedTag(1)
        ? childrenOf(parts.at(-1) ?? info).map(key => childrenOf(key)[0])
        : [info.tag === Tag.sequence ? parts[1] : undefined];
    return keys.map((key, place) => ({
      element: info,
      place,
      method,
      ...(key && { party: readParty(key) }),
    }));
  });
  const cipher = readAlgorithm(content.any('the cipher'));
  const encrypted = content.optional(primitiveTag(0)) ?? content.optional(constructedTag(0));
  const attributes = cursor.optional(constructedTag(1));
  return { recipients, cipher, encrypted, attributes, mac: cursor.optional(Tag.octetString) };
}

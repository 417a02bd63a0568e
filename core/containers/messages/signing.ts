// Writes a SignedData (RFC 5652 5).
import { Attribute, SignedAndUnsignedAttributes, SignerInfo } from 'pkijs';
import { compareBytes, concat, toHex } from '../../base/bytes';
import { readAlgorithm } from '../../crypto/algorithm';
import {
  type Digest,
  digestNamed,
  hashOf,
  isWhole,
  type Message,
  sha1,
  sha256,
  shake256,
} from '../../crypto/digests';
import type { Signer } from '../../crypto/keys/key';
import { KeyOid } from '../../crypto/public-key';
import { schemeOf } from '../../crypto/signature-schemes';
import { childrenOf, type Element, encodingOf, readElement } from '../../der/cursor';
import { standardOids } from '../../der/oids';
import { constructedTag, primitiveTag, Tag } from '../../der/tags';
import { readInteger } from '../../der/values';
import * as der from '../../der/write';
import type { Certificate } from '../../x509/certificate';
import { AttributeOid } from '../cms';
import { contentInfo, ContentType, listed, readContentInfo, walkSignedData } from '../pkcs7';
import { bytesOf, identifierOf, issuerAndSerialOf, keyIdOf, octets, schemaOf } from './bridge';

export interface SignerDraft {
  readonly certificate: Certificate;
  readonly signer: Signer;
  /** For the content, where the signer has none of its own. */
  readonly digest?: Digest | undefined;
  /** Names the certificate by its key identifier, and not by its issuer and serial. */
  readonly byKeyId?: boolean;
  /** To be signed, with the content's type and digest. Without them, the content itself is signed. */
  readonly attributes?: readonly Uint8Array[] | undefined;
  /** PKCS#7 gives a digest NULL parameters, which CMS leaves out (RFC 5754 2). */
  readonly isPkcs7?: boolean;
}

const attribute = (oid: string, value: Uint8Array) => der.sequence(der.oid(oid), der.setOf([value]));

export const signingTime = (time: Date) => attribute(AttributeOid.signingTime, der.time(time));

/** RFC 2634 5.4 for SHA-1, and otherwise RFC 5035 3. The signer's own certificate comes first. */
export function signingCertificate(
  certificates: readonly Certificate[],
  digest: Digest,
  { withIssuer }: { withIssuer: boolean | ((place: number) => boolean) },
): Uint8Array {
  const ids = certificates.map(({ element, issuer, serialElement }, place) =>
    der.sequence(
      digest !== sha1 && digest !== sha256 && der.sequence(der.oid(digest.oid)),
      der.octetString(digest.hash(encodingOf(element))),
      (typeof withIssuer === 'function' ? withIssuer(place) : withIssuer) &&
        der.sequence(der.sequence(der.explicit(4, encodingOf(issuer.element))), encodingOf(serialElement)),
    ),
  );
  const oid = digest === sha1 ? AttributeOid.signingCertificate : AttributeOid.signingCertificateV2;
  return attribute(oid, der.sequence(der.sequenceOf(ids)));
}

/** Those that OpenSSL announces, best first, each with the bits of its key where that varies. */
const CAPABILITIES: readonly (readonly [cipher: string, bits?: number])[] = [
  ['AES-256-CBC'],
  ['AES-192-CBC'],
  ['AES-128-CBC'],
  ['DES-EDE3-CBC'],
  ['RC2-CBC', 128],
  ['RC2-CBC', 64],
  ['DES-CBC'],
  ['RC2-CBC', 40],
];

/** RFC 8551 2.5.2 */
export function capabilities(): Uint8Array {
  const ciphers = CAPABILITIES.map(([name, bits]) =>
    der.sequence(der.oid(standardOids().find(name) ?? name), bits !== undefined && der.integer(bits)),
  );
  return attribute(AttributeOid.capabilities, der.sequenceOf(ciphers));
}

const ED448 = '1.3.101.113';

/** What the content is hashed with. RFC 8419 2.3 and RFC 9882 3.3 say which goes with a key that has none. */
export function contentDigestOf({ signer, digest, certificate }: SignerDraft): Digest {
  const usual = certificate.publicKey.algorithm.oid === ED448 ? shake256 : digestNamed('sha512');
  return signer.digest ?? digest ?? usual ?? sha256;
}

/** `content` may be its digest by `contentDigestOf`, unless a key such as EdDSA's signs it with no attributes. */
export async function makeSignerInfo(
  draft: SignerDraft,
  contentType: string,
  content: Message,
): Promise<Uint8Array> {
  const { certificate, signer, byKeyId, attributes, isPkcs7 } = draft;
  const digest = contentDigestOf(draft);
  const signedAttrs =
    attributes &&
    new SignedAndUnsignedAttributes({
      type: 0,
      attributes: [
        attribute(AttributeOid.contentType, der.oid(contentType)),
        attribute(AttributeOid.messageDigest, der.octetString(hashOf(digest, content))),
        ...attributes,
      ].map(bytes => new Attribute({ schema: schemaOf(bytes) })),
    });
  // 5.4: the attributes are signed under the tag of a SET. Content goes as its digest, so that a preview's is the same.
  const signed = signedAttrs
    ? concat([Uint8Array.of(Tag.set), bytesOf(signedAttrs).subarray(1)])
    : signer.digest && isWhole(content)
      ? { digest, hash: digest.hash(content) }
      : content;
  // RFC 3370 3.2: PKCS#1 v1.5 goes by the name of its key, which every verifier must take.
  const isPkcs1 = schemeOf(readAlgorithm(readElement(signer.algorithm)).oid)?.family === 'rsa';
  return bytesOf(
    new SignerInfo({
      version: byKeyId ? 3 : 1,
      sid: byKeyId
        ? schemaOf(der.element(primitiveTag(0), keyIdOf(certificate)))
        : issuerAndSerialOf(certificate),
      digestAlgorithm: identifierOf(der.sequence(der.oid(digest.oid), isPkcs7 && der.nothing())),
      ...(signedAttrs && { signedAttrs }),
      signatureAlgorithm: identifierOf(
        isPkcs1 ? der.sequence(der.oid(KeyOid.rsa), der.nothing()) : signer.algorithm,
      ),
      signature: octets(await signer.sign(signed)),
    }),
  );
}

interface SignedDataDraft {
  readonly contentType: string;
  /** Left out when it is detached. */
  readonly content?: Uint8Array | undefined;
  readonly certificates: readonly Uint8Array[];
  readonly crls?: readonly Uint8Array[];
  readonly signerInfos: readonly Uint8Array[];
  /** PKCS#7 keeps certificates in the order given, and CMS sorts them. */
  readonly isPkcs7?: boolean;
}

const distinct = (items: readonly Uint8Array[]) => [
  ...new Map(items.map(item => [toHex(item), item])).values(),
];

function assemble(encapsulated: Uint8Array, draft: SignedDataDraft, leastVersion: bigint): Uint8Array {
  const { contentType, certificates, crls = [], signerInfos, isPkcs7 } = draft;
  const signers = signerInfos.map(info => childrenOf(readElement(info)));
  const isLater = contentType !== ContentType.data || signers.some(([, id]) => id?.tag !== Tag.sequence);
  const list = (number: number, items: readonly Uint8Array[]) =>
    items.length > 0 &&
    der.element(
      constructedTag(number),
      concat(isPkcs7 ? distinct(items) : distinct(items).sort(compareBytes)),
    );
  return contentInfo(
    ContentType.signed,
    der.sequence(
      der.integer(isLater && !isPkcs7 && leastVersion < 3n ? 3n : leastVersion),
      der.setOf(distinct(signers.flatMap(([, , digest]) => (digest ? [encodingOf(digest)] : [])))),
      encapsulated,
      list(0, certificates),
      list(1, crls),
      der.setOf(signerInfos),
    ),
  );
}

/** Gives a ContentInfo. */
export function encodeSignedData(draft: SignedDataDraft): Uint8Array {
  return assemble(contentInfo(draft.contentType, draft.content && der.octetString(draft.content)), draft, 1n);
}

/** A ContentInfo with all that the SignedData `data` holds, as it was encoded, and more signers. */
export function addSigners(
  data: Element,
  added: Pick<SignedDataDraft, 'certificates' | 'signerInfos' | 'isPkcs7'>,
): Uint8Array {
  const { version, encapContentInfo, certificates, crls, signerInfos } = walkSignedData(data);
  return assemble(
    encodingOf(encapContentInfo),
    {
      ...added,
      contentType: readContentInfo(encapContentInfo).type,
      certificates: [...listed(certificates).map(encodingOf), ...added.certificates],
      crls: listed(crls).map(encodingOf),
      signerInfos: [...listed(signerInfos).map(encodingOf), ...added.signerInfos],
    },
    readInteger(version),
  );
}

import { readAlgorithm } from '../crypto/algorithm';
import type { Digest } from '../crypto/digests';
import type { Random } from '../crypto/keys/key';
import { encodePbmac1, type Protection, readPbmac1 } from '../crypto/pbe';
import { readElement } from '../der/cursor';
import * as der from '../der/write';
import { seal, sealKey } from './key-file';
import { computeMac, type Mac, X509_CERTIFICATE } from './pkcs12';
import { BagType } from './pkcs12-safes';
import { contentInfo, ContentType, dataContentInfo } from './pkcs7';

// RFC 7292

export function encodeBag(type: string, value: Uint8Array, attributes: readonly Uint8Array[]): Uint8Array {
  return der.sequence(der.oid(type), der.explicit(0, value), attributes.length > 0 && der.setOf(attributes));
}

/** A certificate or a key for a new bag, with its encoded attributes. */
interface BagDraft {
  readonly der: Uint8Array;
  readonly attributes: readonly Uint8Array[];
}

export function certificateBag({ der: bytes, attributes }: BagDraft): Uint8Array {
  return encodeBag(BagType.certificate, contentInfo(X509_CERTIFICATE, der.octetString(bytes)), attributes);
}

export function encryptedSafe({ algorithm, data }: { algorithm: Uint8Array; data: Uint8Array }): Uint8Array {
  return contentInfo(
    ContentType.encrypted,
    der.sequence(
      der.integer(0),
      der.sequence(der.oid(ContentType.data), algorithm, der.implicit(0, der.octetString(data))),
    ),
  );
}

interface Pkcs12Draft {
  readonly certificates: readonly BagDraft[];
  readonly keys: readonly BagDraft[];
  readonly certificateProtection: Protection | undefined;
  readonly keyProtection: Protection | undefined;
  readonly mac: MacDraft | undefined;
}

interface MacDraft extends Omit<Mac, 'salt'> {
  readonly saltLength?: number | undefined;
  /** Makes it a PBMAC1, whose key comes from PBKDF2 with this digest. */
  readonly pbkdf2?: Digest | undefined;
}

export async function encodeMac(mac: MacDraft, passphrase: string, data: Uint8Array, random: Random) {
  const { digest, pbkdf2, rounds } = mac;
  const salt = random(mac.saltLength ?? 8);
  const algorithm = pbkdf2
    ? encodePbmac1(digest, pbkdf2, salt, rounds)
    : der.sequence(der.oid(digest.oid), der.nothing());
  const key = pbkdf2 && (await readPbmac1(readAlgorithm(readElement(algorithm))).keyFor(passphrase));
  const value = key ? digest.hmac(key, data) : await computeMac({ digest, salt, rounds }, passphrase, data);
  return der.sequence(
    der.sequence(algorithm, der.octetString(value)),
    der.octetString(salt),
    rounds > 1 && der.integer(rounds),
  );
}

export async function encodePkcs12(
  draft: Pkcs12Draft,
  passphrase: string,
  random: Random,
): Promise<Uint8Array> {
  const { certificates, keys, certificateProtection, keyProtection, mac } = draft;
  const certificateBags = der.sequenceOf(certificates.map(certificateBag));
  const keyBags: Uint8Array[] = [];
  for (const key of keys)
    keyBags.push(
      keyProtection
        ? encodeBag(
            BagType.shroudedKey,
            await sealKey(key.der, keyProtection, passphrase, random),
            key.attributes,
          )
        : encodeBag(BagType.key, key.der, key.attributes),
    );
  const safes = der.sequence(
    certificates.length > 0 &&
      (certificateProtection
        ? encryptedSafe(await seal(certificateBags, certificateProtection, passphrase, random))
        : dataContentInfo(certificateBags)),
    keys.length > 0 && dataContentInfo(der.sequenceOf(keyBags)),
  );
  const macData = mac && (await encodeMac(mac, passphrase, safes, random));
  return der.sequence(der.integer(3), dataContentInfo(safes), macData);
}

// The encryption of a message's content: a block cipher in CBC mode (RFC 3565, RFC 3370), or AES-GCM (RFC 5084).
import { platform } from '#crypto';
import { Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import type { Algorithm } from '../../crypto/algorithm';
import { type Cipher, decrypt, encrypt, findCipher } from '../../crypto/ciphers';
import type { Random } from '../../crypto/keys/key';
import { readCipher } from '../../crypto/pbe';
import { contentOf, readSequence } from '../../der/cursor';
import { standardOids } from '../../der/oids';
import { Tag } from '../../der/tags';
import { readInteger } from '../../der/values';
import * as der from '../../der/write';

export interface ContentCipher {
  readonly oid: string;
  /** For GCM, the same AES in CBC mode. */
  readonly block: Cipher;
  readonly isAuthenticated: boolean;
}

const GCM_BITS: Readonly<Record<string, number>> = {
  '2.16.840.1.101.3.4.1.6': 128,
  '2.16.840.1.101.3.4.1.26': 192,
  '2.16.840.1.101.3.4.1.46': 256,
};

/** By any of OpenSSL's names. Those with keys of 64 bits or fewer, and RC2, are only read. */
export function contentCipherNamed(name: string): ContentCipher {
  const bits = /^(?:id-)?aes-?(\d+)-gcm$/i.exec(name)?.[1];
  const block = findCipher(bits ? `aes${bits}` : name);
  const oid = block && standardOids().find(bits ? `id-aes${bits}-GCM` : block.name);
  if (block && oid !== undefined && /^(AES|CAMELLIA|ARIA|DES-EDE3).*-CBC$/.test(block.name))
    return { oid, block, isAuthenticated: bits !== undefined };
  throw new Refusal(
    `Messages are not encrypted with ${quote(name)} here. Use -aes-256-gcm, or -aes256 for older readers.`,
    undefined,
    'unsupported-encryption',
  );
}

/** A DES key has odd parity in each byte, which some readers check. */
export function newContentKey({ block }: ContentCipher, random: Random): Uint8Array {
  const withParity = (byte: number) => byte ^ (byte.toString(2).replaceAll('0', '').length % 2 === 0 ? 1 : 0);
  const key = random(block.keyLength);
  return block.name.startsWith('DES') ? key.map(withParity) : key;
}

interface Encrypted {
  readonly text: Uint8Array;
  /** GCM's. */
  readonly tag?: Uint8Array | undefined;
  /** What else the tag covers. */
  readonly associated?: Uint8Array | undefined;
}

export async function encryptContent(
  { oid, block, isAuthenticated }: ContentCipher,
  key: Uint8Array,
  content: Uint8Array,
  random: Random,
): Promise<Encrypted & { algorithm: Uint8Array }> {
  const iv = random(isAuthenticated ? 12 : block.blockLength);
  if (!isAuthenticated)
    return {
      algorithm: der.sequence(der.oid(oid), der.octetString(iv)),
      text: await encrypt(block, { key, iv }, content),
    };
  const { text, tag } = platform.sealAesGcm(key, iv, content);
  return {
    algorithm: der.sequence(der.oid(oid), der.sequence(der.octetString(iv), der.integer(tag.length))),
    text,
    tag,
  };
}

interface Opener {
  readonly keyLength: number;
  readonly isAuthenticated: boolean;
  /** Undefined for every failure alike. */
  open(key: Uint8Array, encrypted: Encrypted): Promise<Uint8Array | undefined>;
}

/** Refuses a cipher that is not supported, which anyone can see without a key. */
export function openerOf(algorithm: Algorithm): Opener {
  const bits = GCM_BITS[algorithm.oid];
  if (bits === undefined) {
    const { cipher, iv } = readCipher(algorithm);
    const fits = (key: Uint8Array, { length }: Uint8Array) =>
      key.length === cipher.keyLength &&
      iv.length === cipher.blockLength &&
      (cipher.isStream === true || (length > 0 && length % cipher.blockLength === 0));
    return {
      keyLength: cipher.keyLength,
      isAuthenticated: false,
      open: async (key, { text }) => (fits(key, text) ? decrypt(cipher, { key, iv }, text) : undefined),
    };
  }
  const { nonce, tagLength } = readSequence(
    algorithm.parameters ?? algorithm.element,
    "GCM's parameters",
    cursor => {
      const value = contentOf(cursor.next(Tag.octetString, 'the nonce'));
      const length = cursor.optional(Tag.integer);
      return { nonce: value, tagLength: length ? Number(readInteger(length)) : 12 };
    },
  );
  return {
    keyLength: bits / 8,
    isAuthenticated: true,
    open(key, { text, tag, associated }) {
      // RFC 5084 3.2. A tag that was cut short could be guessed.
      const fits =
        tag?.length === tagLength &&
        tagLength >= 12 &&
        tagLength <= 16 &&
        key.length === bits / 8 &&
        nonce.length > 0 &&
        nonce.length <= 128;
      return Promise.resolve(fits ? platform.openAesGcm(key, nonce, text, tag, associated) : undefined);
    },
  };
}

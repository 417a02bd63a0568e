import { createDecipheriv } from 'node:crypto';
import des from 'des.js';
import { concat } from '../base/bytes';
import { Refusal } from '../base/problem';
import { quote } from '../base/wording';

export interface Cipher {
  /** OpenSSL's name for it. */
  readonly name: string;
  readonly keyLength: number;
  readonly blockLength: number;
  /** Whole blocks in CBC mode, with the padding left on. */
  readonly decryptBlocks: (key: Uint8Array, iv: Uint8Array, data: Uint8Array) => Uint8Array;
}

function aes(bits: number): Cipher {
  const name = `AES-${String(bits)}-CBC`;
  return {
    name,
    keyLength: bits / 8,
    blockLength: 16,
    decryptBlocks: (key, iv, data) =>
      createDecipheriv(name.toLowerCase(), key, iv).setAutoPadding(false).update(data),
  };
}

/** With one, two or three keys. Triple DES whose keys repeat is the shorter kind. */
function tripleDes(name: string, keyLength: number): Cipher {
  return {
    name,
    keyLength,
    blockLength: 8,
    decryptBlocks(key, iv, data) {
      const keys = concat([key, key, key]).subarray(0, 24);
      const cipher = des.CBC.instantiate(des.EDE).create({ type: 'decrypt', key: keys, iv, padding: false });
      return Uint8Array.from([...cipher.update(data), ...cipher.final()]);
    },
  };
}

const CIPHERS = [
  aes(128),
  aes(192),
  aes(256),
  tripleDes('DES-EDE3-CBC', 24),
  tripleDes('DES-EDE-CBC', 16),
  tripleDes('DES-CBC', 8),
];

export function unsupportedEncryption(name: string): Refusal {
  return new Refusal(
    `It is encrypted with ${quote(name)}, which is not supported. Encrypt it again with AES.`,
  );
}

export function cipherNamed(name: string): Cipher {
  const cipher = CIPHERS.find(candidate => candidate.name === name.toUpperCase());
  if (!cipher) throw unsupportedEncryption(name);
  return cipher;
}

/** Undefined when the padding is wrong, as it nearly always is under a wrong key. */
export function decrypt(
  cipher: Cipher,
  key: Uint8Array,
  iv: Uint8Array,
  data: Uint8Array,
): Uint8Array | undefined {
  if (iv.length !== cipher.blockLength || data.length === 0 || data.length % cipher.blockLength !== 0) {
    throw new Refusal(`Its ${cipher.name} data is damaged or cut short. Restore the file from a backup.`);
  }
  const padded = cipher.decryptBlocks(key, iv, data);
  const padding = padded.at(-1) ?? 0;
  const valid =
    padding >= 1 &&
    padding <= cipher.blockLength &&
    padded.subarray(-padding).every(byte => byte === padding);
  return valid ? padded.subarray(0, -padding) : undefined;
}

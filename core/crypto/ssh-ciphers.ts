// What only encrypted SSH keys need. It is loaded late.
import { ctr, gcm } from '@noble/ciphers/aes.js';
import { chacha20orig } from '@noble/ciphers/chacha.js';
import { poly1305 } from '@noble/ciphers/_poly1305.js';
import { argon2dAsync, argon2iAsync, argon2idAsync } from '@noble/hashes/argon2.js';
import { pbkdf } from 'bcrypt-pbkdf';

export const ARGON2 = { Argon2d: argon2dAsync, Argon2i: argon2iAsync, Argon2id: argon2idAsync };

export function bcryptKey(
  passphrase: Uint8Array,
  salt: Uint8Array,
  rounds: number,
  length: number,
): Uint8Array {
  const key = new Uint8Array(length);
  if (pbkdf(passphrase, passphrase.length, salt, salt.length, key, length, rounds) !== 0)
    throw new Error('bcrypt takes no empty passphrase or salt');
  return key;
}

/** Both give the plain text whatever the tag is, so that a damaged key can be told from a wrong passphrase. */
export function openGcm(key: Uint8Array, iv: Uint8Array, data: Uint8Array) {
  const plain = ctr(key, Uint8Array.of(...iv, 0, 0, 0, 2)).decrypt(data);
  return { plain, tag: gcm(key, iv).encrypt(plain).subarray(-16) };
}

/** OpenSSH's PROTOCOL.chacha20poly1305, for packet 0 with no length before it. */
export function openChaCha(keys: Uint8Array, _iv: Uint8Array, data: Uint8Array) {
  const key = keys.slice(0, 32);
  const nonce = new Uint8Array(8);
  return {
    plain: chacha20orig(key, nonce, new Uint8Array(data), undefined, 1),
    tag: poly1305(data, chacha20orig(key, nonce, new Uint8Array(32))),
  };
}

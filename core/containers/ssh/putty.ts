import { platform } from '#crypto';
import { concat, fromHex, sameBytes } from '../../base/bytes';
import { attempt, Refusal } from '../../base/problem';
import { encodeText } from '../../base/text';
import { count, quote } from '../../base/wording';
import { sha1 } from '../../crypto/digests';
import { withinLimit } from '../../crypto/pbe';
import { decodeBase64 } from '../../der/pem';
import * as der from '../../der/write';
import { ecSecret, pkcs8Of, rsaSecret } from '../key-numbers';
import { damagedInside, type SshKeyFile, sshCiphers, unknownEncryption } from './private-key';
import { isCertificateType, readSshKey, type SshKey } from './public-key';
import { strings, uint32, Wire } from './wire';

// Versions 2 and 3 of the format in appendix C of PuTTY's manual.

/** In KiB. PuTTYgen takes 8 MB, and as many passes as fill a tenth of a second. */
const MOST_MEMORY = 256 * 1024;
const MOST_WORK = 8 * MOST_MEMORY;
const MOST_LANES = 64;
const MOST_LINES = 1000;

interface Keys {
  readonly key: Uint8Array;
  readonly iv: Uint8Array;
  readonly macKey: Uint8Array;
}

/** The values of the headers. One that counts lines stands for those lines. */
function headersOf(text: string): (name: string) => string {
  const lines = text.split(/\r\n|[\r\n]/, MOST_LINES);
  const headers = new Map<string, string>();
  for (let place = 0; place < lines.length; place++) {
    const [, name = '', value = ''] = /^[ \t]*([\w-]+): ?(.*)/s.exec(lines[place] ?? '') ?? [];
    const length = name.endsWith('-Lines') && /^\d+\s*$/.test(value) ? Number(value) : undefined;
    headers.set(name, length === undefined ? value : lines.slice(place + 1, place + 1 + length).join(''));
    place += length ?? 0;
  }
  return name => {
    const value = headers.get(name);
    if (value === undefined) throw new Refusal(`It has no ${quote(name)} line, so it may be cut short.`);
    return name === 'Comment' ? value : value.trim();
  };
}

function base64In(header: (name: string) => string, name: string): Uint8Array {
  const { bytes, fault } = decodeBase64(header(name));
  if (fault) throw new Refusal(`What follows its ${quote(name)} line is not base64.`);
  return bytes;
}

function sha1Keys(passphrase: string): Keys {
  const secret = encodeText(passphrase);
  return {
    key: concat([0, 1].map(turn => sha1.hash(concat([uint32(turn), secret])))).subarray(0, 32),
    iv: new Uint8Array(16),
    macKey: sha1.hash(encodeText(`putty-private-key-file-mac-key${passphrase}`)),
  };
}

function argon2Of(header: (name: string) => string) {
  const name = header('Key-Derivation');
  const [m = 0, t = 0, p = 0] = ['Memory', 'Passes', 'Parallelism'].map(part => {
    const value = header(`Argon2-${part}`);
    if (!/^\d+$/.test(value)) throw new Refusal(`Its "Argon2-${part}" is not a number.`);
    return Number(value);
  });
  const salt = fromHex(header('Argon2-Salt'));
  if (!salt || salt.length < 8) throw new Refusal('Its salt is not hex, or is too short.');
  async function derive(passphrase: string): Promise<Keys | undefined> {
    if (name !== 'Argon2d' && name !== 'Argon2i' && name !== 'Argon2id') throw unknownEncryption(name);
    withinLimit(withinLimit(m, MOST_MEMORY) * t, MOST_WORK);
    if (m < 8 * withinLimit(p, MOST_LANES))
      throw new Refusal('Its key derivation has too little memory for its lanes.');
    if (passphrase === '' || !salt) return undefined;
    const bytes = await (
      await sshCiphers()
    ).ARGON2[name](encodeText(passphrase), salt, { m, t, p, dkLen: 80 });
    return { key: bytes.subarray(0, 32), iv: bytes.subarray(32, 48), macKey: bytes.subarray(48) };
  }
  return { description: `${name} with ${String(m)} KiB and ${count(t, 'round')}`, derive };
}

/** Since 0.78, PuTTY keeps a key's certificate in the place of its public half. */
export function readPuttyKey(
  text: string,
  version: string,
): SshKeyFile & { certificate: Uint8Array | undefined } {
  const header = headersOf(text);
  const type = header(`PuTTY-User-Key-File-${version}`);
  const cipher = header('Encryption');
  const comment = header('Comment');
  const blob = base64In(header, 'Public-Lines');
  const data = base64In(header, 'Private-Lines');
  const mac = fromHex(header('Private-MAC')) ?? new Uint8Array();
  const key = readSshKey(blob);
  const certificate = isCertificateType(type) ? blob : undefined;
  const hasItsMac = (macKey: Uint8Array, plain: Uint8Array) =>
    sameBytes(
      mac,
      platform.hmac(version === '2' ? 'sha1' : 'sha256', macKey, strings(type, cipher, comment, blob, plain)),
    );
  const wrongMac = 'Its MAC is wrong, as it is after any change by hand, even to the comment.';
  if (cipher === 'none') {
    if (!hasItsMac(version === '2' ? sha1Keys('').macKey : new Uint8Array(), data))
      throw new Refusal(wrongMac);
    return { key, certificate, comment, plain: readPrivatePart(data, key) };
  }
  if (data.length % 16 !== 0) throw new Refusal('Its encrypted part is not of whole blocks.');
  const argon2 = version === '2' ? undefined : argon2Of(header);

  async function open(passphrase: string) {
    if (cipher !== 'aes256-cbc') throw unknownEncryption(cipher);
    const keys = argon2 ? await argon2.derive(passphrase) : sha1Keys(passphrase);
    if (!keys) return undefined;
    const plain = platform.aesCbc(false, keys.key, keys.iv, data);
    if (hasItsMac(keys.macKey, plain)) return { pkcs8: readPrivatePart(plain, key), comment };
    // Noise starts with the length of a number that fits about once in a million times.
    if (attempt(() => new Wire(plain).string('the secret')) instanceof Refusal) return undefined;
    throw damagedInside(wrongMac);
  }
  return {
    key,
    certificate,
    comment,
    lock: { description: `${cipher}, ${argon2?.description ?? 'one round of SHA-1'}`, open },
  };
}

function readPrivatePart(bytes: Uint8Array, key: SshKey): Uint8Array {
  const wire = new Wire(bytes);
  if (key.type === 'ssh-dss') return pkcs8Of(key, der.integer(wire.number('the secret')));
  if (key.type.startsWith('ecdsa')) return pkcs8Of(key, ecSecret(key, wire.number('the secret')));
  if (key.type === 'ssh-rsa') {
    const stated = new Wire(key.blob);
    stated.string('the type');
    const numbers = { e: stated.number('e'), n: stated.number('n'), d: wire.number('d') };
    return pkcs8Of(key, rsaSecret({ ...numbers, p: wire.number('p'), q: wire.number('q') }));
  }
  // PuTTY takes the seed for a little-endian number, and some releases leave out the zeros at its end.
  const seed = wire.string('the secret');
  return pkcs8Of(
    key,
    der.octetString(concat([seed, new Uint8Array(Math.max(0, key.bits.length - seed.length))])),
  );
}

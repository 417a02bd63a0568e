import { indexOfBytes } from '../base/bytes';
import { groupBy } from '../base/group';
import { attempt, Refusal } from '../base/problem';
import { quote } from '../base/wording';
import { sealOf } from '../containers/key-file';
import { sha1 } from '../crypto/digests';
import { OLD_SCHEMES } from '../crypto/pbe';
import { keyIdOf } from '../crypto/same-key';
import { encodingOf } from '../der/cursor';
import { piecesIn, readPiece } from '../der/lenient';
import { standardOids } from '../der/oids';
import * as der from '../der/write';
import { readCertificate } from '../x509/certificate';
import { groupOf, isOrdered } from './chain';
import type { Entry } from './entry';
import type { FileProblem } from './model';

// Why a program will refuse a file whose objects are each sound, and saved as they should be.

/** The ciphers that OpenSSL 3 has only in its legacy provider. */
const LEGACY_CIPHER = /^(RC[24]|DES-CBC$)/;

/** A key among certificates is taken for the key of the first, or in a container for that of any. */
export function keyMismatches(entries: readonly Entry[]): [Entry, FileProblem][] {
  const ofKind = (wanted: string) =>
    groupBy(
      entries.filter(({ heading, state, isOff }) => heading.kind === wanted && !state && !isOff),
      groupOf,
    );
  const keys = ofKind('private-key');
  if (keys.size === 0) return [];
  const certificates = ofKind('certificate');
  return [...keys].flatMap(([place, group]) => {
    const beside = certificates.get(place) ?? [];
    const ids = beside.map(entry => keyIdOf(readCertificate(entry.der).publicKey));
    const known = new Set(ids);
    const [first] = beside;
    return group.flatMap((key): [Entry, FileProblem][] => {
      if (!first || !key.publicKey) return [];
      const id = keyIdOf(key.publicKey);
      const title = quote(first.heading.title);
      const message = !known.has(id)
        ? `This private key does not match ${beside.length > 1 ? `${title} or any other certificate here` : `the certificate ${title}`}, so a server refuses the pair: nginx says "key values mismatch". Use the key that the certificate was requested with.`
        : isOrdered(key) && group.length === 1 && ids[0] !== id
          ? `This private key does not match the first certificate, ${title}, which ${key.parent === undefined ? 'nginx and curl take' : 'Java takes'} for its own. Put ${quote(beside[ids.indexOf(id)]?.heading.title ?? '')} first.`
          : undefined;
      return message ? [[key, { severity: 'warning', code: 'key-mismatch', message }]] : [];
    });
  });
}

const legacy = (what: string, cipher: string, way: string): FileProblem => ({
  severity: 'warning',
  code: 'incompatible-encryption',
  message: `This ${what} is encrypted with ${cipher}, which OpenSSL 3 and curl refuse as unsupported unless their legacy provider is loaded. ${way}`,
});

/** It takes no passphrase, as the algorithms are named outside what they encrypt. */
export function encryptionFaults(entries: readonly Entry[]): [Entry, FileProblem][] {
  return entries.flatMap((entry): [Entry, FileProblem][] => {
    const fault = encryptionFault(entry);
    return fault ? [[entry, fault]] : [];
  });
}

function encryptionFault({ item, heading: { kind } }: Entry): FileProblem | undefined {
  if (kind === 'pkcs12') return pkcs12Fault(item.der);
  const sealed = kind === 'private-key' ? attempt(() => sealOf(item)) : undefined;
  const cipher = sealed instanceof Refusal ? undefined : sealed?.scheme.cipher.name;
  return cipher !== undefined && LEGACY_CIPHER.test(cipher)
    ? legacy('key', cipher, 'Encrypt it again with AES-256.')
    : undefined;
}

function pkcs12Fault(bytes: Uint8Array): FileProblem | undefined {
  const [, safes, mac] = piecesIn(readPiece(bytes), 3).map(encodingOf);
  const mentions = (part: Uint8Array | undefined, name: string) =>
    part !== undefined && indexOfBytes(part, der.oid(standardOids().find(name) ?? name)) >= 0;
  const [, old] =
    [...OLD_SCHEMES].find(([name, { cipher }]) => LEGACY_CIPHER.test(cipher) && mentions(safes, name)) ?? [];
  if (old) return legacy('PKCS#12 file', old.cipher, 'Give "openssl pkcs12" -legacy, or export it again.');
  if (!mentions(safes, 'PBES2') && (!mac || mentions(mac, sha1.oid))) return undefined;
  return {
    severity: 'info',
    code: 'incompatible-encryption',
    message:
      'Older macOS, Android and Windows, up to Server 2016, answer "wrong password" to a PKCS#12 file with AES or a SHA-2 MAC, as this is. For them, export it with 3DES and SHA-1, or with -legacy.',
  };
}

import { createHash, generateKeyPairSync, sign } from 'node:crypto';
import * as der from '../core/der/write';

/** The serial of an entry of `longCrl`: 16 bytes that look random. */
export function serialAt(place: number): string {
  return `4${createHash('sha1').update(String(place)).digest('hex').slice(1, 32)}`.toUpperCase();
}

/** A CRL as DER, with 49 bytes for each entry. */
export function longCrl(entries: number): Uint8Array {
  const date = der.time(new Date('2025-01-01T00:00:00Z'));
  const reason = der.sequence(der.sequence(der.oid('2.5.29.21'), der.octetString(Uint8Array.of(10, 1, 1))));
  const entry = der.sequence(der.element(2, new Uint8Array(16)), date, reason);
  const list = Buffer.alloc(entries * entry.length, entry);
  for (let place = 0; place < entries; place++) list.write(serialAt(place), place * entry.length + 4, 'hex');
  const algorithm = der.sequence(der.oid('1.2.840.10045.4.3.2'));
  const issuer = der.sequence(
    der.setOf([der.sequence(der.oid('2.5.4.3'), der.element(12, Buffer.from('Busy CA')))]),
  );
  const body = der.sequence(
    der.integer(1),
    algorithm,
    issuer,
    date,
    der.time(new Date('2049-01-01T00:00:00Z')),
    der.element(0x30, list),
  );
  return der.sequence(
    body,
    algorithm,
    der.bitString(sign('sha256', body, generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey)),
  );
}

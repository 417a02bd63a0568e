import type { Handshake, Server } from './model';

// We offer old and rare algorithms too, so that an old server can be looked at. Real clients do not.

/** By their whole names, as Bun takes no pattern. */
const CIPHERS = ['AES128-GCM-SHA256', 'AES256-GCM-SHA384', 'CHACHA20-POLY1305'].flatMap(cipher => [
  `ECDHE-ECDSA-${cipher}`,
  `ECDHE-RSA-${cipher}`,
]);
const GROUPS = ['X25519', 'P-256', 'P-384'];
const SIGNATURES = ['ECDSA', 'RSA-PSS', 'RSA'].flatMap(key => [`${key}+SHA256`, `${key}+SHA384`]);

/** What was agreed on that some current clients lack, in words. `isRare` if OpenSSL and curl are among them. */
export function unusualChoice({ protocol, cipher = '', keyExchange, isSignedWithSha1 }: Handshake) {
  if (protocol !== 'TLSv1.2' && protocol !== 'TLSv1.3') return undefined;
  if (isSignedWithSha1) return { choice: 'a handshake that is signed with SHA-1', isRare: true };
  if (!/^(TLS_|ECDHE-(RSA|ECDSA)-)(AES_?\d+[_-]GCM|CHACHA20)/.test(cipher))
    return {
      choice: `the cipher ${cipher}`,
      isRare: /CAMELLIA|ARIA|CCM|SEED|IDEA|DES|RC4|NULL/.test(cipher),
    };
  return keyExchange && !GROUPS.includes(keyExchange.name)
    ? { choice: `the group ${keyExchange.name}`, isRare: false }
    : undefined;
}

/** Only what every current client has. `first` is the handshake with the wider offer. */
export const currentOffer = (first: Handshake): Partial<Server> => ({
  minVersion: 'TLSv1.2',
  ciphers: CIPHERS.join(':'),
  groups: GROUPS.join(':'),
  ...(first.isSignedWithSha1 && { signatures: SIGNATURES.join(':') }),
});

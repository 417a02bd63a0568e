import { concat, fromLatin1 } from '../base/bytes';
import { Extension, RecordType, wireNumber, wireVector } from './wire';

/** ECDSA, EdDSA, RSA-PSS, RSA for certificates, and ML-DSA. Nothing is verified, so any may be named. */
const SIGNATURES = [
  0x0403, 0x0503, 0x0603, 0x0807, 0x0808, 0x0804, 0x0805, 0x0806, 0x0809, 0x080a, 0x080b, 0x0401, 0x0501,
  0x0601, 0x0904, 0x0905, 0x0906,
];

interface Offer {
  readonly random: Uint8Array;
  readonly name: string;
  readonly alpn: readonly string[];
  /** Each group with its public key. */
  readonly shares: readonly (readonly [group: number, key: Uint8Array])[];
}

const pair = (value: number) => wireNumber(2, value);
const extension = (type: number, body: ArrayLike<number>) => concat([pair(type), wireVector(2, body)]);

/** A ClientHello for TLS 1.3 alone (RFC 8446 4.1.2), as a message and as a record. */
export function clientHello({ random, name, alpn, shares }: Offer) {
  const protocols = alpn.map(protocol => wireVector(1, fromLatin1(protocol)));
  const extensions = [
    ...(name ? [extension(Extension.serverName, wireVector(2, [0], wireVector(2, fromLatin1(name))))] : []),
    ...(alpn.length > 0 ? [extension(Extension.alpn, wireVector(2, ...protocols))] : []),
    extension(Extension.statusRequest, [1, 0, 0, 0, 0]),
    extension(Extension.groups, wireVector(2, ...shares.map(([group]) => pair(group)))),
    extension(Extension.signatureAlgorithms, wireVector(2, ...SIGNATURES.map(pair))),
    extension(Extension.versions, wireVector(1, pair(0x0304))),
    extension(
      Extension.keyShare,
      wireVector(2, ...shares.flatMap(([group, key]) => [pair(group), wireVector(2, key)])),
    ),
  ];
  const body = wireVector(
    3,
    pair(0x0303),
    random,
    wireVector(1),
    wireVector(2, ...[0x1301, 0x1302, 0x1303].map(pair)),
    wireVector(1, [0]),
    wireVector(2, ...extensions),
  );
  const message = concat([Uint8Array.of(1), body]);
  return { message, record: concat([Uint8Array.of(RecordType.handshake, 3, 1), wireVector(2, message)]) };
}

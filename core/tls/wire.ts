// TLS's own encoding: big-endian numbers, and vectors that start with their length (RFC 8446 3).

/** The bytes end before a value does. */
export class CutShort extends Error {}

export class WireReader {
  offset = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get left(): number {
    return this.bytes.length - this.offset;
  }

  take(length: number): Uint8Array {
    if (length > this.left) throw new CutShort();
    return this.bytes.subarray(this.offset, (this.offset += length));
  }

  number(size: number): number {
    return this.take(size).reduce((value, byte) => value * 256 + byte, 0);
  }

  /** `size` is that of its length. */
  vector(size: number): Uint8Array {
    return this.take(this.number(size));
  }

  /** A vector's items. */
  list<Item>(size: number, read: (reader: WireReader) => Item): Item[] {
    const inner = new WireReader(this.vector(size));
    const items: Item[] = [];
    while (inner.left > 0) items.push(read(inner));
    return items;
  }

  /** By their types. A hello before TLS 1.3 may end without any. */
  extensions(): Map<number, WireReader> {
    const read = (item: WireReader) => [item.number(2), new WireReader(item.vector(2))] as const;
    return new Map(this.left > 0 ? this.list(2, read) : []);
  }
}

export const wireNumber = (size: number, value: number) =>
  Uint8Array.from({ length: size }, (_, place) => Math.floor(value / 256 ** (size - 1 - place)) % 256);

export function wireVector(size: number, ...parts: readonly ArrayLike<number>[]): Uint8Array {
  const content = parts.flatMap(part => Array.from(part));
  return Uint8Array.from([...wireNumber(size, content.length), ...content]);
}

export const Extension = {
  serverName: 0,
  statusRequest: 5,
  groups: 10,
  signatureAlgorithms: 13,
  alpn: 16,
  versions: 43,
  authorities: 47,
  keyShare: 51,
  renegotiation: 0xff01,
} as const;

export const RecordType = { changeCipher: 20, alert: 21, handshake: 22, data: 23 } as const;

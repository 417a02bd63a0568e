import { OID_TABLE } from './oid-table';

export interface NamedOid {
  readonly oid: string;
  readonly short: string;
  readonly long: string;
}

/** The names of object identifiers: OpenSSL's own, and those that a config adds. */
export class OidNames {
  private readonly byOid = new Map<string, NamedOid>();
  private readonly byShort = new Map<string, NamedOid>();
  private readonly byLong = new Map<string, NamedOid>();

  constructor(
    readonly own: readonly NamedOid[],
    private readonly base?: OidNames,
  ) {
    for (const entry of own) {
      if (!this.byOid.has(entry.oid)) this.byOid.set(entry.oid, entry);
      this.byShort.set(entry.short, entry);
      this.byLong.set(entry.long, entry);
    }
  }

  entry(oid: string): NamedOid | undefined {
    return this.base?.entry(oid) ?? this.byOid.get(oid);
  }

  short(oid: string): string {
    return this.entry(oid)?.short ?? oid;
  }

  long(oid: string): string {
    return this.entry(oid)?.long ?? oid;
  }

  findShort(name: string): string | undefined {
    return this.base?.findShort(name) ?? this.byShort.get(name)?.oid;
  }

  /** The OID for a short name, a long name or dotted numbers. Case matters. */
  find(text: string): string | undefined {
    return this.findShort(text) ?? this.findLong(text) ?? parseDotted(text);
  }

  *names(): Iterable<string> {
    if (this.base) yield* this.base.names();
    yield* this.byShort.keys();
    yield* this.byLong.keys();
  }

  private findLong(name: string): string | undefined {
    return this.base?.findLong(name) ?? this.byLong.get(name)?.oid;
  }
}

/** OpenSSL also takes spaces for dots, an empty arc for 0, and a dot at the end. */
export function parseDotted(text: string): string | undefined {
  if (!/^[0-2][. ][0-9. ]{1,1000}$/.test(text)) return undefined;
  const arcs = text.replace(/[. ]$/, '').split(/[. ]/).map(BigInt);
  const [first = 0n, second = 0n] = arcs;
  return first < 2n && second >= 40n ? undefined : arcs.join('.');
}

/** From later releases of OpenSSL, in the table's form. */
const LATER_OIDS = `2.16.840.1.101.3.4.3.17|id-ml-dsa-44|ML-DSA-44
2.16.840.1.101.3.4.3.18|id-ml-dsa-65|ML-DSA-65
2.16.840.1.101.3.4.3.19|id-ml-dsa-87|ML-DSA-87`;

let standard: OidNames | undefined;

export function standardOids(): OidNames {
  standard ??= new OidNames(
    (OID_TABLE + LATER_OIDS)
      .trim()
      .split('\n')
      .map(row => {
        const [oid = '', short = '', long = short] = row.split('|');
        return { oid, short, long };
      }),
  );
  return standard;
}

/** "serverAuth (1.3.6.1.5.5.7.3.1)", or the numbers alone. */
export function describeOid(oid: string): string {
  const entry = standardOids().entry(oid);
  return entry ? `${entry.long} (${oid})` : oid;
}

import { type Release } from '../base/release';
import { OID_TABLE } from './oid-table';

export interface NamedOid {
  readonly oid: string;
  readonly short: string;
  readonly long: string;
}

/** The names of object identifiers: OpenSSL's own, and those that a config adds. */
export class OidNames {
  private readonly byOid = new Map<string, NamedOid | undefined>();
  private byName: { readonly short: Map<string, string>; readonly long: Map<string, string> } | undefined;

  /** `rows` are in the table's form. They are searched as text, because indexing them all takes longer than most runs. */
  constructor(
    private readonly rows: string,
    private readonly base?: OidNames,
    private readonly target?: Release,
  ) {}

  /** The target, whose names these are. What encodes or prints with them follows it in all else too. */
  get release(): Release | undefined {
    return this.target ?? this.base?.release;
  }

  /** Those that are not from `base`. */
  get own(): NamedOid[] {
    return this.rows.split('\n').filter(Boolean).map(readRow);
  }

  with(added: readonly NamedOid[]): OidNames {
    const plain = (name: string) => name.replace(/[|\n]/g, ' ');
    return new OidNames(
      `\n${added.map(({ oid, short, long }) => `${oid}|${plain(short)}|${plain(long)}\n`).join('')}`,
      this,
    );
  }

  isSame(other: OidNames): boolean {
    return this.rows === other.rows && this.base === other.base && this.target === other.target;
  }

  entry(oid: string): NamedOid | undefined {
    if (!this.byOid.has(oid)) {
      const start = this.rows.indexOf(`\n${oid}|`) + 1;
      const own = start > 0 ? readRow(this.rows.slice(start, this.rows.indexOf('\n', start))) : undefined;
      // Files can hold any number of OIDs that have no name, so only names are kept.
      if (!own) return this.base?.entry(oid);
      this.byOid.set(oid, this.base?.entry(oid) ?? own);
    }
    return this.byOid.get(oid);
  }

  short(oid: string): string {
    return this.entry(oid)?.short ?? oid;
  }

  long(oid: string): string {
    return this.entry(oid)?.long ?? oid;
  }

  findShort(name: string): string | undefined {
    return this.findName('short', name);
  }

  /** The OID for a short name, a long name or dotted numbers. Case matters. */
  find(text: string): string | undefined {
    return this.findName('short', text) ?? this.findName('long', text) ?? parseDotted(text);
  }

  names(): string[] {
    return [...(this.base?.names() ?? []), ...this.index().short.keys(), ...this.index().long.keys()];
  }

  private findName(kind: 'short' | 'long', name: string): string | undefined {
    return this.base?.findName(kind, name) ?? this.index()[kind].get(name);
  }

  private index() {
    const by = (kind: 'short' | 'long') => new Map(this.own.map(entry => [entry[kind], entry.oid]));
    return (this.byName ??= { short: by('short'), long: by('long') });
  }
}

function readRow(row: string): NamedOid {
  const [oid = '', short = '', long = short] = row.split('|');
  return { oid, short, long };
}

/** OpenSSL also takes spaces for dots, an empty arc for 0, and a dot at the end. */
export function parseDotted(text: string): string | undefined {
  if (!/^[0-2][. ][0-9. ]{1,1000}$/.test(text)) return undefined;
  const arcs = text.replace(/[. ]$/, '').split(/[. ]/).map(BigInt);
  const [first = 0n, second = 0n] = arcs;
  return first < 2n && second >= 40n ? undefined : arcs.join('.');
}

/** The algorithms of OpenSSL 3.5 and later that we have too, in the table's form. */
export const LATER_OIDS = `2.16.840.1.101.3.4.3.17|id-ml-dsa-44|ML-DSA-44
2.16.840.1.101.3.4.3.18|id-ml-dsa-65|ML-DSA-65
2.16.840.1.101.3.4.3.19|id-ml-dsa-87|ML-DSA-87
2.16.840.1.101.3.4.4.1|id-alg-ml-kem-512|ML-KEM-512
2.16.840.1.101.3.4.4.2|id-alg-ml-kem-768|ML-KEM-768
2.16.840.1.101.3.4.4.3|id-alg-ml-kem-1024|ML-KEM-1024
2.16.840.1.101.3.4.3.20|id-slh-dsa-sha2-128s|SLH-DSA-SHA2-128s
2.16.840.1.101.3.4.3.21|id-slh-dsa-sha2-128f|SLH-DSA-SHA2-128f
2.16.840.1.101.3.4.3.22|id-slh-dsa-sha2-192s|SLH-DSA-SHA2-192s
2.16.840.1.101.3.4.3.23|id-slh-dsa-sha2-192f|SLH-DSA-SHA2-192f
2.16.840.1.101.3.4.3.24|id-slh-dsa-sha2-256s|SLH-DSA-SHA2-256s
2.16.840.1.101.3.4.3.25|id-slh-dsa-sha2-256f|SLH-DSA-SHA2-256f
2.16.840.1.101.3.4.3.26|id-slh-dsa-shake-128s|SLH-DSA-SHAKE-128s
2.16.840.1.101.3.4.3.27|id-slh-dsa-shake-128f|SLH-DSA-SHAKE-128f
2.16.840.1.101.3.4.3.28|id-slh-dsa-shake-192s|SLH-DSA-SHAKE-192s
2.16.840.1.101.3.4.3.29|id-slh-dsa-shake-192f|SLH-DSA-SHAKE-192f
2.16.840.1.101.3.4.3.30|id-slh-dsa-shake-256s|SLH-DSA-SHAKE-256s
2.16.840.1.101.3.4.3.31|id-slh-dsa-shake-256f|SLH-DSA-SHAKE-256f`;

const STANDARD = new OidNames(`${OID_TABLE}${LATER_OIDS}\n`);

export function standardOids(): OidNames {
  return STANDARD;
}

import { bitLength, fromLatin1, toHex } from '../../base/bytes';
import { type Element, itemsOf, readSequence } from '../../der/cursor';
import { Tag } from '../../der/tags';
import { readBitString, readUnsigned } from '../../der/values';
import * as der from '../../der/write';
import { sha256 } from '../digests';

/** OpenSSL's limits. */
export const MIN_DH_BITS = 512;
export const MAX_DH_BITS = 10000;

/** With `q` it is in X9.42's form (RFC 3279 2.3.3), and without it in that of PKCS #3. */
export interface DhGroup {
  readonly p: bigint;
  readonly g: bigint;
  readonly q?: bigint | undefined;
  /** (p - 1) / q */
  readonly j?: bigint | undefined;
  /** How many bits a private value should have. */
  readonly privateBits?: number | undefined;
  readonly origin?: { readonly seed: Uint8Array; readonly counter: bigint } | undefined;
}

export function readDhGroup(element: Element, hasOrder: boolean): DhGroup {
  return readSequence(element, 'Diffie-Hellman parameters', cursor => {
    const next = (name: string) => readUnsigned(cursor.next(Tag.integer, name));
    const p = next('p');
    const g = next('g');
    const q = hasOrder ? next('q') : undefined;
    const extra = cursor.optional(Tag.integer);
    const more = extra && readUnsigned(extra);
    if (!hasOrder) return { p, g, privateBits: more ? Number(more) : undefined };
    const validation = cursor.optional(Tag.sequence);
    const origin =
      validation &&
      readSequence(validation, "the parameters' seed", parts => ({
        seed: readBitString(parts.next(Tag.bitString, 'the seed')),
        counter: readUnsigned(parts.next(Tag.integer, 'the counter')),
      }));
    return { p, g, q, j: more, origin };
  });
}

export function encodeDhGroup({ p, g, q, j, privateBits, origin }: DhGroup): Uint8Array {
  const numbers = q === undefined ? [p, g, privateBits] : [p, g, q, j];
  return der.sequence(
    ...numbers.map(number => number !== undefined && der.integer(number)),
    origin && der.sequence(der.bitString(origin.seed), der.integer(origin.counter)),
  );
}

export const GROUP_LABELS = {
  dh: 'DH PARAMETERS',
  dhx: 'X9.42 DH PARAMETERS',
  dsa: 'DSA PARAMETERS',
} as const;
type GroupKind = keyof typeof GROUP_LABELS;

export const dhLabel = ({ q }: DhGroup) => (q === undefined ? GROUP_LABELS.dh : GROUP_LABELS.dhx);

/** Undefined for a curve. Bare DER has no label, and is told by which number divides p - 1. */
export function kindOfGroup(element: Element, label: string | undefined): GroupKind | undefined {
  const parts = element.tag === Tag.sequence ? itemsOf(element, 'the parameters') : [];
  if (parts[1]?.tag !== Tag.integer) return undefined;
  const labelled = (['dh', 'dhx', 'dsa'] as const).find(kind => GROUP_LABELS[kind] === label);
  const [p = 1n, second = 0n, third = 0n] = parts.filter(({ tag }) => tag === Tag.integer).map(readUnsigned);
  const isOrder = (number: bigint) => number > 65536n && (p - 1n) % number === 0n;
  return labelled ?? (isOrder(second) ? 'dsa' : isOrder(third) ? 'dhx' : 'dh');
}

interface NamedGroup {
  readonly name: string;
  readonly source: string;
  /** The first half of the SHA-256 of "p,g" in decimal. */
  readonly mark: string;
  /** What is added to the digits of e or pi to give a safe prime. The groups of RFC 5114 have no such recipe. */
  readonly offset?: number;
}

const groupsOf = (source: string, rows: readonly (readonly [string, string, number?])[]) =>
  rows.map(([name, mark, offset]): NamedGroup => ({ name, source, mark, ...(offset && { offset }) }));

const NAMED_GROUPS = [
  ...groupsOf('RFC 7919', [
    ['ffdhe2048', '7490BC71D1D4A59588BF4B87E32887B0', 560316],
    ['ffdhe3072', 'A9C230B9FE573A5FDB30AD32D0ED9A2E', 2625351],
    ['ffdhe4096', '0DAA00C28ED3CF79D937440FB8A2969E', 5736041],
    ['ffdhe6144', '59D6E8AEB27E09E6039C97D0B012387D', 15705020],
    ['ffdhe8192', 'E8AA1D158EBB5E7BA48D26646A8D1147', 10965728],
  ]),
  ...groupsOf('RFC 3526', [
    ['modp_1536', '3F1F2FAA3DCCCE9A5E5E586711717208', 741804],
    ['modp_2048', '9CA19E40B40C600F6967BBCFFFD0EE9D', 124476],
    ['modp_3072', 'A723234A056C23FA53E1884BA07210E8', 1690314],
    ['modp_4096', '22F7902E3BAB3A5CA9CCE38F80192D5C', 240904],
    ['modp_6144', 'F0250E39DAB53048B4C3A40AE7C69DA4', 929484],
    ['modp_8192', '19C808B4A7BAABEB122202763B0B0C1B', 4743158],
  ]),
  ...groupsOf('RFC 5114', [
    ['dh_1024_160', 'B131C7A36FE7E51751188F1C5B126167'],
    ['dh_2048_224', 'C99E15AAEF9AF3332B91B91F053B7C52'],
    ['dh_2048_256', '207EC77AC1B0296D0A8D4C37FD81F452'],
  ]),
];

export function standardGroupOf({ p, g }: DhGroup): NamedGroup | undefined {
  if (bitLength(p) > MAX_DH_BITS || g >= p) return undefined;
  const mark = toHex(sha256.hash(fromLatin1([p, g].join())).subarray(0, 16));
  return NAMED_GROUPS.find(group => group.mark === mark);
}

/** Those that `dhGroupNamed` gives. */
export const DH_GROUP_NAMES = NAMED_GROUPS.flatMap(({ name, offset }) => (offset ? name : []));

/** e times `one`. */
function scaledE(one: bigint): bigint {
  let sum = 0n;
  for (let term = one, n = 1n; term > 0n; term /= n++) sum += term;
  return sum;
}

/** Pi times `one`, by Machin's formula. */
function scaledPi(one: bigint): bigint {
  const arccot = (x: bigint) => {
    let sum = 0n;
    for (let power = one / x, n = 1n; power !== 0n; power /= -x * x, n += 2n) sum += power / n;
    return sum;
  };
  return 16n * arccot(5n) - 4n * arccot(239n);
}

/** RFC 7919 appendix A and RFC 3526 define each prime by this formula. */
export function dhGroupNamed(name: string): DhGroup | undefined {
  const { offset } = NAMED_GROUPS.find(group => group.name === name) ?? {};
  if (!offset) return undefined;
  const bits = BigInt(name.slice(-4));
  const spare = 64n;
  const digits = (name.startsWith('ffdhe') ? scaledE : scaledPi)(1n << (bits - 130n + spare)) >> spare;
  return { p: (1n << bits) - (1n << (bits - 64n)) + ((digits + BigInt(offset)) << 64n) - 1n, g: 2n };
}

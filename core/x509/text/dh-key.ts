import { bitLength } from '../../base/bytes';
import type { Release } from '../../base/release';
import { type DhGroup, standardGroupOf } from '../../crypto/keys/dh-group';
import { bytesText, indented, numberRows } from './forms';

export function dhGroupText(group: DhGroup, indent: number, release?: Release): string {
  const { p, q, g, j, origin, privateBits } = group;
  const numbers = Object.entries({ P: p, Q: q, G: g, J: j })
    .map(([label, value]) => (value === undefined ? '' : numberRows(`${label}:   `, value, indent, release)))
    .join('');
  const seed = origin
    ? bytesText('SEED', origin.seed, indent, release) +
      indented(indent, [`pcounter: ${String(origin.counter)}`])
    : '';
  const name = standardGroupOf(group)?.name;
  return (
    (name ? indented(indent, [`GROUP: ${name}`]) : numbers + seed) +
    (privateBits ? indented(indent, [`recommended-private-length: ${String(privateBits)} bits`]) : '')
  );
}

export function dhParametersText(group: DhGroup, indent: number, release?: Release): string {
  return (
    indented(indent, [`DH Parameters: (${String(bitLength(group.p))} bit)`]) +
    dhGroupText(group, indent, release)
  );
}

import { bitLength } from '../../base/bytes';
import { byChance, type Host } from '../../base/host';
import { Refusal, type Warning } from '../../base/problem';
import { isSince, targetIn } from '../../base/release';
import { quote, suggestOneOf } from '../../base/wording';
import type { Excerpt } from '../../conf/excerpt';
import { usualPrivateBits } from '../../crypto/keys/dh';
import { DH_GROUP_NAMES, type DhGroup, dhGroupNamed } from '../../crypto/keys/dh-group';
import { type Generator, safePrimeSearch } from '../../crypto/keys/safe-prime';

export function parseDhGroup({ text }: Excerpt): DhGroup {
  const group = dhGroupNamed(text.toLowerCase());
  if (group) return group;
  throw new Refusal(`${quote(text)} is not a group that can be made. ${suggestOneOf(text, DH_GROUP_NAMES)}`);
}

export function parseGenerator(text = '2'): Generator {
  const generator = ([2, 3, 5] as const).find(number => String(number) === text);
  if (!generator) throw new Refusal(`${quote(text)} is not a generator that is supported. Use 2, 3 or 5.`);
  return generator;
}

export async function generateSafeGroup(host: Host, bits: number, generator: Generator): Promise<DhGroup> {
  // A form keeps the search and not its promise, so that a keystroke neither fails it nor starts it over.
  const search = byChance(host, ['safe prime', bits, generator], () =>
    safePrimeSearch(bits, generator, host.random),
  );
  return {
    p: await search(host.progress),
    g: BigInt(generator),
    privateBits: isSince(targetIn(host.environment), '3.5') ? usualPrivateBits(bits) : undefined,
  };
}

export function weakGroup({ p }: DhGroup): Warning[] {
  const message = `A group of ${String(bitLength(p))} bits is too small for current servers and clients. Use 2048 bits or more.`;
  return bitLength(p) < 2048 ? [{ message }] : [];
}

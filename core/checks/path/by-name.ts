import type { Name } from '../../x509/name';
import { nameKey } from '../../x509/name-hash';

/** Looks items up by a name, as OpenSSL compares names. */
export function byName<Item>(
  items: readonly Item[],
  nameOf: (item: Item) => Name,
): (name: Name) => readonly Item[] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = nameKey(nameOf(item));
    const group = groups.get(key) ?? [];
    group.push(item);
    groups.set(key, group);
  }
  return name => groups.get(nameKey(name)) ?? [];
}

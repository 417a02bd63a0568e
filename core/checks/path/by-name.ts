import { groupBy } from '../../base/group';
import type { Name } from '../../x509/name';
import { nameKey } from '../../x509/name-hash';

/** Looks items up by a name, as OpenSSL compares names. */
export function byName<Item>(
  items: readonly Item[],
  nameOf: (item: Item) => Name,
): (name: Name) => readonly Item[] {
  const groups = groupBy(items, item => nameKey(nameOf(item)));
  return name => groups.get(nameKey(name)) ?? [];
}

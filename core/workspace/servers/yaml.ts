import type { Source } from '../../base/location';
import type { Word } from './endpoint';
import { DEEPEST_BLOCK, unquoted } from './words';

/** A value of a YAML file. One that is absent, or of another shape, has no word, no items and no members. */
export interface Value {
  /** A scalar. */
  readonly word?: Word;
  readonly items: readonly Value[];
  readonly members: ReadonlyMap<string, Value>;
}

const ABSENT: Value = { items: [], members: new Map() };

export function at(value: Value, ...keys: string[]): Value {
  return keys.reduce((inner, key) => inner.members.get(key) ?? ABSENT, value);
}

export const textAt = (value: Value, ...keys: string[]) => at(value, ...keys).word?.text;

/** What could be read of each document. An alias shares its anchor's value, so that none can blow the file up. */
export async function readYaml(source: Source): Promise<Value[]> {
  const { parseAllDocuments, isAlias, isMap, isScalar, isSeq } = await import('yaml');
  const anchors = new Map<string, Value>();

  function convert(node: unknown, depth: number): Value {
    if (isScalar(node)) {
      const [start = 0, end = 0] = node.range ?? [];
      const place = unquoted({ source, start, end, text: source.text.slice(start, end) });
      return { ...ABSENT, word: { ...place, text: String(node.value) } };
    }
    if (isSeq(node)) return { ...ABSENT, items: node.items.map(item => valueOf(item, depth + 1)) };
    if (!isMap(node)) return ABSENT;
    // A key may itself be a map, as in a template's {{ }}. Its text would double with each level.
    const nameOf = (key: unknown) => (isScalar(key) ? String(key.value) : '');
    const own = new Map(node.items.map(({ key, value }) => [nameOf(key), valueOf(value, depth + 1)]));
    const merged = own.get('<<') ?? ABSENT;
    const inherited = [merged, ...merged.items].reverse().flatMap(({ members }) => [...members]);
    return { ...ABSENT, members: new Map([...inherited.slice(0, 200), ...own]) };
  }

  function valueOf(node: unknown, depth: number): Value {
    if (isAlias(node)) return anchors.get(node.source) ?? ABSENT;
    const value = depth < DEEPEST_BLOCK ? convert(node, depth) : ABSENT;
    const { anchor } = Object(node) as { anchor?: string };
    if (anchor !== undefined) anchors.set(anchor, value);
    return value;
  }

  try {
    const options = {
      schema: 'failsafe',
      uniqueKeys: false,
      prettyErrors: false,
      logLevel: 'error',
    } as const;
    return parseAllDocuments(source.text, options).map(({ contents }) => valueOf(contents, 0));
  } catch (error) {
    // Nesting that overflows the stack.
    if (error instanceof RangeError) return [];
    throw error;
  }
}

// The package's main file loads its parts in a way that a bundler cannot follow.
import { parse, type ParseError } from 'jsonc-parser/lib/esm/main.js';

/** JSON with comments and trailing commas, as far as it can be read. `faultAt` is the offset of the first mistake. */
export function parseJsonc(text: string): { value: unknown; faultAt: number | undefined } {
  const faults: ParseError[] = [];
  const value: unknown = parse(text, faults, { allowTrailingComma: true, allowEmptyContent: true });
  return { value, faultAt: faults[0]?.offset };
}

// Most runs have no pattern to match, so load this with `import()`.
import ignore from 'ignore';

/** Whether a path matches. It is relative, with "/" between its parts and after a folder. */
export type Matcher = (path: string) => boolean;

/** `lines` are written as in .gitignore. */
export function matcherOf(lines: readonly string[], ignoresCase: boolean): Matcher {
  const rules = ignore({ ignorecase: ignoresCase, allowRelativePaths: true }).add([...lines]);
  return path => rules.ignores(path);
}

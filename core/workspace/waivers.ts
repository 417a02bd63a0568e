/** Whether findings with a code are left out. With no code: whether all are. */
export type Waived = (code?: string) => boolean;

const NOT_WAIVED: Waived = () => false;

/** Takes a path from the workspace folder, with "/" between its parts. Nothing outside that folder is waived. */
type Waivers = (path: string) => Waived;

/** `setting` is whatever the user typed for `pki.waivers`: patterns, each with `true` or a list of codes. */
export async function readWaivers(setting: unknown): Promise<Waivers> {
  const rows = Object.entries(typeof setting === 'object' ? (setting ?? {}) : {}) as [string, unknown][];
  if (rows.length === 0) return () => NOT_WAIVED;
  const { matcherOf } = await import('./patterns');
  const waivers = rows.map(([pattern, value]) => ({
    matches: matcherOf([pattern.replace(/^\.\//, '/')], false),
    isWhole: value === true,
    codes: [value].flat(),
  }));
  return path => {
    if (/^(\.\.?(\/|$)|\/|[a-z]:|$)/i.test(path)) return NOT_WAIVED;
    const fitting = waivers.filter(({ matches }) => matches(path));
    return code => fitting.some(({ isWhole, codes }) => isWhole || codes.includes(code));
  };
}

const codesIn = (line: string | undefined, marker: string) =>
  new RegExp(String.raw`(?:#|;|//)\s*${marker}:([\w\t ,-]+)`).exec(line ?? '')?.[1]?.split(/[\s,]+/) ?? [];

const IS_COMMENT = /^\s*(#|;|\/\/)/;
/** A YAML key whose value starts on the next line, or one of OpenVPN's tags. */
const OPENS_VALUE = /(:|[|>][-+\d]*)\s*(#.*)?$/;

/**
 * `# pki-ignore: CODE` on a line or above it, and `# pki-ignore-file: CODE` anywhere, as in an OpenSSL config. No comment
 * can stand inside a value, so one at the line that opens the value counts too. Lines count from 1.
 */
export function commentWaivers(text: string): (code: string, line: number) => boolean {
  if (!text.includes('pki-ignore')) return () => false;
  const lines = text.split(/\r*\n|\r/);
  const everywhere = lines.flatMap(line => codesIn(line, 'pki-ignore-file'));
  const at = (place: number) => {
    const above = lines[place - 1] ?? '';
    return [lines[place], IS_COMMENT.test(above) ? above : ''].flatMap(line => codesIn(line, 'pki-ignore'));
  };
  return (code, line) =>
    [
      ...everywhere,
      ...at(line - 1),
      ...(OPENS_VALUE.test(lines[line - 2] ?? '') ? at(line - 2) : []),
    ].includes(code);
}

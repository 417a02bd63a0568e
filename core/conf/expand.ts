import { lastAtOrBefore, type Location, type Source, type Span } from '../base/location';
import type { DiagnosticCode } from '../base/problem';
import { byteLength } from '../base/text';
import { quote, suggest } from '../base/wording';
import { DEFAULT_SECTION, lookUp, type Section, type Setting } from './config';
import { Excerpt } from './excerpt';
import type { Value, Variable } from './tree';

/** OpenSSL's limit, in bytes with a closing NUL, on a value that holds a variable. */
const MAX_EXPANDED_LENGTH = 65536;

/** The config as far as it has been read: a variable sees only the lines above it. */
export interface Scope {
  readonly sections: ReadonlyMap<string, Section>;
  readonly environment: Readonly<Record<string, string | undefined>>;
  readonly variables: Set<Setting>;
  /** `message` is asked for only while diagnostics are still being kept. */
  fail(code: DiagnosticCode, span: Span, message: () => string): void;
}

interface Origin extends Span {
  readonly at: number;
  /** Each character of the result stands for one of the source. */
  readonly verbatim: boolean;
}

export function expand(value: Value, source: Source, section: string, scope: Scope): Omit<Setting, 'name'> {
  const origins: Origin[] = [];
  let text = '';
  let certain = true;
  let size = byteLength(value.text) + 1;

  for (const piece of value.pieces) {
    const found =
      piece.kind === 'literal' ? { text: piece.text, certain: true } : resolve(piece, section, scope);
    if (piece.kind === 'variable') size += byteLength(found.text) - piece.text.length;
    if (piece.kind === 'variable' && size > MAX_EXPANDED_LENGTH) {
      scope.fail(
        'value-too-long',
        piece,
        () => `With ${piece.text} this value passes OpenSSL's limit of 65,535 bytes. Shorten it.`,
      );
      [text, certain] = ['', false];
      break;
    }
    const verbatim = piece.kind === 'literal' && piece.text.length === piece.end - piece.start;
    origins.push({ at: text.length, start: piece.start, end: piece.end, verbatim });
    text += found.text;
    certain &&= found.certain;
  }

  const locate = (start: number, end: number): Location => {
    const originAt = (index: number) => origins[lastAtOrBefore(origins, index, ({ at }) => at)];
    const [first, last] = [originAt(start), originAt(end - 1)];
    if (!first || !last || end <= start) return { source, start: value.start, end: value.end };
    return {
      source,
      start: first.verbatim ? first.start + start - first.at : first.start,
      end: last.verbatim ? last.start + end - last.at : last.end,
    };
  };
  return { value: new Excerpt(text, locate), certain };
}

function resolve(variable: Variable, current: string, scope: Scope): { text: string; certain: boolean } {
  if (variable.unclosed) return { text: '', certain: false };
  const { name, section = current } = variable;
  const fromEnvironment = section === 'ENV' && !scope.sections.get(section)?.settings.has(name);
  const inherited =
    fromEnvironment && Object.hasOwn(scope.environment, name) ? scope.environment[name] : undefined;
  if (inherited !== undefined) return { text: inherited, certain: false };

  const setting = lookUp(scope, section, name);
  if (setting) {
    scope.variables.add(setting);
    return { text: setting.value.text, certain: setting.certain && !fromEnvironment };
  }
  if (fromEnvironment && name) {
    scope.fail(
      'unset-environment-variable',
      variable,
      () =>
        `The environment variable ${name} is not set, and without it OpenSSL refuses the whole file. ` +
        `Set it, or give it a default with "${name} = …" above the first section.`,
    );
  } else {
    scope.fail('undefined-variable', variable, () => explainUndefined(variable, section, scope));
  }
  return { text: '', certain: false };
}

function explainUndefined({ name, text }: Variable, section: string, scope: Scope): string {
  if (name === '')
    return `${quote(text)} starts a variable, but no name follows. For a dollar sign, write \\$.`;
  if (!scope.sections.has(section) && text.includes('::')) {
    const fix = suggest(
      section,
      [...scope.sections.keys(), 'ENV'],
      'Move that section up, or correct its name.',
    );
    return `${text} has no value: no section ${quote(section)} stands above this line. ${fix}`;
  }
  const keysOf = (owner: string) => scope.sections.get(owner)?.settings.keys() ?? [];
  const owner = [...scope.sections.values()].find(({ settings }) => settings.has(name));
  const fix =
    owner && /^\w+$/.test(owner.name)
      ? `For the one in [${owner.name}], write \${${owner.name}::${name}}.`
      : suggest(
          name,
          [...keysOf(section), ...keysOf(DEFAULT_SECTION)],
          `Set it above, or write \${ENV::${name}} for the environment's, or \\$ for a dollar sign.`,
        );
  const place = section === DEFAULT_SECTION ? '' : ` in ${quote(section)} or in the default section`;
  return `${text} has no value: ${quote(name)} is not set above this line${place}. ${fix}`;
}

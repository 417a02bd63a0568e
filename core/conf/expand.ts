import { variableIn } from '../base/environment';
import { lastAtOrBefore, type Location, type Source, type Span } from '../base/location';
import type { DiagnosticCode } from '../base/problem';
import { byteLength } from '../base/text';
import { quote, suggest } from '../base/wording';
import {
  DEFAULT_SECTION,
  isSecretKey,
  lookUp,
  type Resolved,
  type Section,
  type VariableUse,
} from './config';
import { Excerpt } from './excerpt';
import type { Value, Variable } from './tree';

/** OpenSSL's limit, in bytes with a closing NUL, on a value that holds a variable. */
const MAX_EXPANDED_LENGTH = 65536;

/** The config as far as it has been read: a variable sees only the lines above it. */
export interface Scope {
  readonly sections: ReadonlyMap<string, Section>;
  readonly environment: Readonly<Record<string, string | undefined>>;
  readonly declared: Readonly<Record<string, string>>;
  readonly uses: VariableUse[];
  /** `message` is asked for only while diagnostics are still being kept. */
  fail(code: DiagnosticCode, span: Span, message: () => string): void;
}

interface Origin extends Span {
  readonly at: number;
  /** Each character of the result stands for one of the source. */
  readonly verbatim: boolean;
}

export function expand(value: Value, source: Source, section: string, scope: Scope): Resolved {
  const only = value.pieces.length === 1 ? value.pieces[0] : undefined;
  // Most values stand for just what is written.
  if (only?.kind === 'literal' && only.text.length === value.end - value.start) {
    const locate = (start: number, end: number): Location =>
      end > start
        ? { source, start: value.start + start, end: value.start + end }
        : { source, start: value.start, end: value.end };
    return { value: new Excerpt(only.text, locate), certain: true, concealed: false };
  }
  return expandPieces(value, source, section, scope);
}

function expandPieces(value: Value, source: Source, section: string, scope: Scope): Resolved {
  const origins: Origin[] = [];
  let text = '';
  let certain = true;
  let concealed = false;
  let size = byteLength(value.text) + 1;

  for (const piece of value.pieces) {
    const found =
      piece.kind === 'literal'
        ? { text: piece.text, certain: true, concealed: false }
        : record(piece, source, section, scope);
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
    concealed ||= found.concealed;
  }

  const locate = (start: number, end: number): Location => {
    const originAt = (index: number) => origins[lastAtOrBefore(origins, index, ({ at }) => at)];
    const first = originAt(start);
    const last = originAt(end - 1);
    if (!first || !last || end <= start) return { source, start: value.start, end: value.end };
    return {
      source,
      start: first.verbatim ? first.start + start - first.at : first.start,
      end: last.verbatim ? last.start + end - last.at : last.end,
    };
  };
  return { value: new Excerpt(text, locate), certain, concealed };
}

function record(variable: Variable, source: Source, section: string, scope: Scope): VariableUse {
  const use = { source, variable, ...resolve(variable, section, scope) };
  scope.uses.push(use);
  return use;
}

function resolve(
  variable: Variable,
  current: string,
  scope: Scope,
): Omit<VariableUse, 'source' | 'variable'> {
  const failed = { text: '', certain: false, concealed: false, setting: undefined };
  if (variable.unclosed) return failed;
  const { name, section = current } = variable;
  const fromEnvironment = section === 'ENV' && !scope.sections.get(section)?.settings.has(name);
  const setting = lookUp(scope, section, name);
  const [declared, inherited] = [scope.declared, scope.environment].map(values =>
    fromEnvironment ? variableIn(values, name) : undefined,
  );
  if (declared !== undefined) return { text: declared, certain: true, concealed: isSecretKey(name), setting };
  if (inherited !== undefined) return { text: inherited, certain: false, concealed: true, setting };
  if (setting)
    return {
      text: setting.value.text,
      certain: setting.certain && !fromEnvironment,
      concealed: setting.concealed,
      setting,
    };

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
  return failed;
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

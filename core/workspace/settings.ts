// The settings that the editor and `pkiw` share. Each takes whatever the user typed.
import { type LintSettings, USUAL_LINT } from '../checks/lint/rule';

export const textsIn = (value: unknown): string[] => (Array.isArray(value) ? value.map(String) : []);

/** `get` takes a setting's name without "pki.". */
export function readLintSettings(get: (name: string) => unknown): LintSettings {
  const days = get('expiryWarningDays');
  return {
    profile: get('lintProfile') === 'web' ? 'web' : 'private',
    expiryDays: typeof days === 'number' ? days : USUAL_LINT.expiryDays,
    ignoredRules: textsIn(get('ignoredRules')),
  };
}

function withoutBraces(pattern: string): string[] {
  const [, before = '', choices, after = ''] = /^(.*)\{([^{}]*)\}(.*)$/.exec(pattern) ?? [];
  return choices === undefined
    ? [pattern]
    : choices.split(',').flatMap(choice => withoutBraces(before + choice + after));
}

/** The patterns that `files.exclude` or `search.exclude` turns on, from the workspace folder and with no braces. */
export function excludedBy(setting: unknown): string[] {
  return Object.entries(Object(setting) as object).flatMap(([pattern, isOn]) =>
    isOn === true ? withoutBraces(pattern.replace(/^\.?\/|\/$/g, '')) : [],
  );
}

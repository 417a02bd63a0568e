import type { Location } from '../../base/location';
import type { Diagnostic, DiagnosticCode, Fix, Severity } from '../../base/problem';
import { DEFAULT_SECTION, lookUp, type Section } from '../../conf/config';
import type { Analysis, Use } from '../analyse';
import type { Role } from '../schema/role';

/** Finds one family of mistakes that neither the loader nor an encoder refuses. */
export type Rule = (analysis: Analysis) => Iterable<Diagnostic>;

export function finding(
  severity: Severity,
  code: DiagnosticCode,
  location: Location | undefined,
  message: string,
  fixes: readonly Fix[] = [],
): Diagnostic[] {
  return location ? [{ severity, code, location, message, fixes }] : [];
}

export function sectionsWith({ used }: Analysis, ...roles: Role[]): Analysis['used'] {
  return used.filter(entry => roles.includes(entry[1].role));
}

interface SectionRule {
  readonly roles: readonly Role[];
  /**
   * What else decides whether `check` finds anything, besides the section's lines, its use and the OID names. They are
   * compared by identity, so another section is given as its memory. What only words a finding need not be listed.
   */
  readonly restsOn?: (analysis: Analysis, section: Section) => readonly unknown[];
  readonly check: (analysis: Analysis, section: Section, use: Use) => Iterable<Diagnostic>;
}

/** A rule that goes section by section. After an edit it leaves out those that passed, unless the edit bears on them. */
export function forEachSection(rule: SectionRule): Rule {
  return analysis => {
    const found: Diagnostic[] = [];
    for (const [section, use] of sectionsWith(analysis, ...rule.roles)) {
      const passed = analysis.memories.get(section.name)?.passed;
      const inputs = [use.role, use.inferred, use.lenient, ...(rule.restsOn?.(analysis, section) ?? [])];
      const before = passed?.get(rule);
      if (before?.length === inputs.length && before.every((input, place) => input === inputs[place]))
        continue;
      const { length } = found;
      for (const diagnostic of rule.check(analysis, section, use)) found.push(diagnostic);
      if (found.length === length) passed?.set(rule, inputs);
    }
    return found;
  };
}

/** For `restsOn`: the default section, where each key is also looked for, and the sections that `keys` name. */
export function topAndNamed(...keys: string[]) {
  return ({ config, memories }: Analysis, { name }: Section) => [
    memories.get(DEFAULT_SECTION),
    ...keys.map(key => memories.get(lookUp(config, name, key)?.value.text ?? DEFAULT_SECTION)),
  ];
}

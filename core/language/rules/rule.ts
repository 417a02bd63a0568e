import type { Location } from '../../base/location';
import type { Diagnostic, DiagnosticCode, Fix, Severity } from '../../base/problem';
import type { Section } from '../../conf/config';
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

export function* sectionsWith(
  { uses, config }: Analysis,
  ...roles: Role[]
): Iterable<readonly [Section, Use]> {
  for (const [name, known] of uses) {
    const section = config.sections.get(name);
    for (const use of known) if (section && roles.includes(use.role)) yield [section, use];
  }
}

import { SEVERITIES, type Severity } from '../../base/problem';
import { visible } from '../../base/wording';
import { ALT_NAME_RULES } from './alt-names';
import { CRL_RULES } from './crl';
import { DATE_RULES } from './dates';
import { ENCODING_RULES } from './encoding';
import { EXTENSION_RULES } from './extensions';
import { FIELD_RULES } from './fields';
import type { LintSettings, Rule, Rules, LintTarget } from './rule';
import { SERVER_RULES } from './server';
import { STRENGTH_RULES } from './strength';
import { USAGE_RULES } from './usage';
import { WEB_RULES } from './web';

const USUAL_GROUPS: Readonly<Record<string, Rules>> = {
  Dates: DATE_RULES,
  Encoding: ENCODING_RULES,
  Fields: FIELD_RULES,
  'Keys and digests': STRENGTH_RULES,
  Extensions: EXTENSION_RULES,
  'Constraints and usages': USAGE_RULES,
  'Alternative names': ALT_NAME_RULES,
  'TLS servers': SERVER_RULES,
  CRLs: CRL_RULES,
};

/** Under their headings in docs/lint-rules.md. The ids are public and stable. */
export const RULE_GROUPS: Readonly<Record<string, Rules<never>>> = {
  ...USUAL_GROUPS,
  'The public web': WEB_RULES,
};

const USUAL_RULES = Object.values(USUAL_GROUPS).flatMap(rules => Object.entries(rules));

export const RULE_IDS = Object.values(RULE_GROUPS).flatMap(rules => Object.keys(rules));

export interface Finding {
  readonly severity: Severity;
  /** The rule's id. */
  readonly code: string;
  readonly message: string;
}

/** A tab's heading and a plan both show the dates already. */
export function withoutDates(settings: LintSettings): LintSettings {
  return { ...settings, ignoredRules: [...settings.ignoredRules, ...Object.keys(DATE_RULES)] };
}

/** The gravest first. */
export async function lint(target: LintTarget, settings: LintSettings, now: Date): Promise<Finding[]> {
  const findings = lintPrivate(target, settings, now);
  if (settings.profile !== 'web') return findings;
  const suffixes = await import('./public-suffixes');
  return [...findings, ...broken(Object.entries(WEB_RULES), target, suffixes, settings)].sort(byGravity);
}

/** Without the rules of the web profile, which alone have something to load. */
export function lintPrivate(target: LintTarget, settings: LintSettings, now: Date): Finding[] {
  return broken(USUAL_RULES, target, { now, expiryDays: settings.expiryDays }, settings).sort(byGravity);
}

const byGravity = (a: Finding, b: Finding) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity);

function broken<Given>(
  rules: readonly (readonly [string, Rule<Given>])[],
  target: LintTarget,
  given: Given,
  { ignoredRules }: LintSettings,
): Finding[] {
  const findings: Finding[] = [];
  for (const [code, { severity, clause, fault, fix, check }] of rules) {
    const found = check(target, given);
    if (!found || ignoredRules.includes(code)) continue;
    findings.push({
      severity,
      code,
      message: visible(
        `${fault}${found === true ? '' : `: ${found}`} (${(code in DATE_RULES ? target.period?.clause : undefined) ?? clause}). ${fix}.`,
      ),
    });
  }
  return findings;
}

import { quote } from '../base/wording';
import { type Finding, lint } from '../checks/lint';
import { DATE_RULES } from '../checks/lint/dates';
import type { LintSettings } from '../checks/lint/rule';
import type { Entry } from './entry';

export type LocatedFinding = Finding & { readonly line?: number };

/** What the lint rules say of an object, after what its status says. */
export async function findingsOf(
  { lintTarget, line, depth, heading }: Entry,
  settings: LintSettings,
  now: Date,
  ofStatus?: Finding,
  isEmbedded = false,
): Promise<LocatedFinding[]> {
  const ofRules = lintTarget ? await lint(await lintTarget(), settings, now) : [];
  const leading = ofStatus && !settings.ignoredRules.includes(ofStatus.code) ? [ofStatus] : [];
  // Renewing is no way out for what is revoked.
  const isRevoked = leading[0]?.code === 'revoked';
  const findings = [...leading, ...ofRules.filter(({ code }) => !isRevoked || !(code in DATE_RULES))];
  const place = findings.length > 0 ? line() : undefined;
  // The objects in a container, or in one run of base64, all have its line.
  const name = depth > 0 || isEmbedded ? `${quote(heading.title)}: ` : '';
  return findings.map(finding => ({
    ...finding,
    message: name + finding.message,
    ...(place !== undefined && { line: place }),
  }));
}

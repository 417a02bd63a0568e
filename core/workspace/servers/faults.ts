import type { DiagnosticCode, Severity } from '../../base/problem';
import { quote } from '../../base/wording';
import { DATE_RULES } from '../../checks/lint/dates';
import type { LintTarget } from '../../checks/lint/rule';
import { KIND_NAMES, type ObjectKind } from '../../der/kinds';
import type { StatusOptions } from '../status';
import type { Named, Program, Taken } from './endpoint';
import { entriesOf, type Held } from './held';

/** A file that a config names, and that was found. */
export interface Opened extends Taken {
  readonly named: Named;
  readonly held: Held;
}

/** Something wrong with a file as it is used. */
export interface Fault {
  readonly severity: Severity;
  readonly code: DiagnosticCode | keyof typeof DATE_RULES;
  /** For the lens. */
  readonly label: string;
  readonly message: string;
  readonly fix?: 'build-chain' | 'renew' | 'reissue' | 'clean-copy' | 'matching-key' | undefined;
}

/** Why the program gets no object of that kind from a file. */
export function formFault(
  { held, how, named }: Opened,
  kind: ObjectKind,
  program: Program,
): Fault | undefined {
  const { fault, isBlank, isStandIn } = held;
  if (isStandIn || (isBlank && (how === 'name' || how === 'inline'))) return undefined;
  const start = `${program.name} cannot read ${quote(named.path)}`;
  const unusable = { severity: 'error', code: 'unusable-file', label: 'Cannot be read' } as const;
  if (fault)
    return {
      ...unusable,
      message: `${start}: ${fault.cause}. ${fault.way}.`,
      fix: fault.isCleanable ? 'clean-copy' : undefined,
    };
  if (entriesOf(held, kind).length > 0) return undefined;
  const other = held.entries.find(({ heading, isOff }) => heading.kind !== 'unknown' && !isOff)?.heading.kind;
  const instead = other ? `, but a ${KIND_NAMES[other]}` : '';
  return {
    ...unusable,
    message: `${start}: it holds no ${KIND_NAMES[kind]}${instead}. Name the file that does.`,
  };
}

const DATES = {
  expired: ['error', 'Expired', 'expired on', 'so clients refuse it. Renew it'],
  expiring: ['warning', 'Renew soon', 'expires on', 'which is soon. Renew it'],
  'not-yet-valid': ['warning', 'Not yet valid', 'is not valid yet:', 'and clients refuse it until then'],
  'crl-overdue': [
    'error',
    'Out of date',
    'was to be replaced on',
    'so all that it covers is refused. Issue a new CRL',
  ],
} as const;

/** The lint rules decide. In a config that uses the object, most of them mean an outage. */
export function dateFaults(target: LintTarget, title: string, options: StatusOptions): Fault[] {
  return (Object.keys(DATES) as (keyof typeof DATES)[]).flatMap(code => {
    const when = DATE_RULES[code].check(target, options);
    const [severity, label, verb, outcome] = DATES[code];
    const fix = code.startsWith('expir') ? 'renew' : undefined;
    return typeof when === 'string'
      ? { severity, code, label, message: `${quote(title)} ${verb} ${when}, ${outcome}.`, fix }
      : [];
  });
}

import { type Location, positionAt } from '../../base/location';
import { relative, sep } from '../../base/paths';
import type { Diagnostic } from '../../base/problem';
import { quote, visible } from '../../base/wording';
import type { Status } from '../../inspect/model';
import { worstOf } from '../../inspect/worst';
import type { Fault, Opened } from './faults';
import type { Role, ServerFinding, ServerFix, ServerReport, LineSpan, Use } from './model';
import { ROUTES } from './names';

const MOST_IN_CONFIG = 500;

/** A word that runs over several lines is cut at the end of the first. */
function lineSpanOf({ source, start, end }: Location): LineSpan {
  const { line, column } = positionAt(source, start);
  const length = source.text.slice(start, end).search(/[\r\n]|$/);
  return { line, column, endColumn: column + length };
}

const keyOf = ({ source, start }: Location, more: string) => `${source.path}\0${String(start)}\0${more}`;

export function statusOf({ severity, label }: Fault, detail: string): { status: Status } | undefined {
  if (severity !== 'error' && severity !== 'warning') return undefined;
  return { status: { level: severity === 'error' ? 'bad' : 'warning', label, detail } };
}

/** Gathers findings and uses. A line that many servers inherit has each once. */
export class Report {
  private readonly findings = new Map<string, ServerFinding>();
  private readonly uses = new Map<string, Use & { names: string[] }>();
  private readonly unfound = new Map<string, string>();
  private readonly totals = new Map<string, number>();

  constructor(
    private readonly root: string,
    private readonly ignoredRules: readonly string[],
  ) {}

  addDiagnostic({ location, severity, code, message, fixes = [] }: Diagnostic): void {
    const edits = fixes.flatMap(({ title, edits }) =>
      edits.map(({ text }) => ({ kind: 'edit' as const, title, text })),
    );
    this.add(location, '', { severity, code, message, fixes: edits });
  }

  /** `files` are those that it rests on. `fixes` is asked only if the finding is new. */
  async addFault(
    at: Location,
    fault: Fault,
    files: readonly Opened[],
    fixes: () => Promise<ServerFix[]>,
  ): Promise<void> {
    const { severity, code } = fault;
    const taken = [...new Set(files)].flatMap(({ file, how }) =>
      ROUTES[how] ? `${quote(this.short(file))} (${ROUTES[how]})` : [],
    );
    const message = visible(fault.message + (taken.length > 0 ? ` Read from ${taken.join(' and ')}.` : ''));
    if (!this.findings.has(keyOf(at, code + message)))
      this.add(at, message, { severity, code, message, fixes: await fixes() });
  }

  addUse(
    at: Location,
    { file, how, named }: Opened,
    facts: { program: string; role: Role; title: string; names: readonly string[] },
    { status, end }: { status?: Status | undefined; end?: number | undefined },
  ): void {
    const key = keyOf(at, facts.role + file);
    const known = this.uses.get(key);
    const names = known?.names ?? [];
    for (const name of facts.names)
      if (names.length < MOST_IN_CONFIG && !names.includes(name)) names.push(name);
    const worst = worstOf([known?.status && { status: known.status }, status && { status }]);
    const inside = named.content?.at;
    this.uses.set(key, {
      ...facts,
      ...lineSpanOf(at),
      ...worst,
      ...(inside && { fileLine: lineSpanOf(inside).line }),
      ...(end && { end }),
      title: visible(facts.title.slice(0, 200)),
      config: at.source.path,
      written: named.path,
      file,
      how,
      names,
    });
  }

  addUnfound(at: Location): void {
    this.unfound.set(keyOf(at, ''), at.source.path);
  }

  of(only: readonly string[] | undefined): ServerReport {
    const wanted = only && new Set(only);
    const inOrder = <T extends LineSpan>(all: Iterable<T>, fileOf: (one: T) => string) =>
      [...all]
        .filter(one => !wanted || wanted.has(fileOf(one)))
        .sort(
          (a, b) =>
            Number(fileOf(a) > fileOf(b)) - Number(fileOf(a) < fileOf(b)) ||
            a.line - b.line ||
            a.column - b.column,
        );
    return {
      findings: inOrder(this.findings.values(), ({ file }) => file),
      uses: inOrder(this.uses.values(), ({ config }) => config),
      unfound: [...this.unfound.values()].filter(config => !wanted || wanted.has(config)),
    };
  }

  private short(file: string): string {
    return relative(this.root, file).replaceAll(sep, '/');
  }

  private add(at: Location, more: string, finding: Omit<ServerFinding, keyof LineSpan | 'file'>): void {
    const file = at.source.path;
    const total = this.totals.get(file) ?? 0;
    if (total >= MOST_IN_CONFIG || this.ignoredRules.includes(finding.code)) return;
    this.totals.set(file, total + 1);
    this.findings.set(keyOf(at, finding.code + more), { file, ...lineSpanOf(at), ...finding });
  }
}

// What a verb prints: the form's plan, or what came of it.
import { numberToHex } from '../../core/base/bytes';
import { variableIn } from '../../core/base/environment';
import type { Machine } from '../../core/base/host';
import { isWindows } from '../../core/base/paths';
import type { Refusal, Warning } from '../../core/base/problem';
import { encodeText } from '../../core/base/text';
import { withoutPin } from '../../core/base/tokens';
import { count, visible } from '../../core/base/wording';
import { describeClients } from '../../core/checks/clients/report';
import { flatText } from '../../core/inspect/fields';
import { ownerOf } from '../../core/inspect/objects/certificate';
import { newsOf } from '../../core/tasks/engine/news';
import type { TaskPlan } from '../../core/tasks/engine/plan';
import type { ComparedRow, Preview } from '../../core/tasks/engine/preview';
import { pathWord } from '../../core/tasks/engine/script';
import type { Draft, Written } from '../../core/tasks/engine/session';
import { shellNamed, shellText } from '../../core/tasks/engine/shell-text';
import { outputOf } from '../../core/tasks/engine/staging';
import type { Guide, Table, Task } from '../../core/tasks/engine/task';
import type { CertificateBody } from '../../core/x509/certificate';
import { describeName } from '../../core/x509/name';
import { columns } from '../command';
import { toJson } from '../json';
import type { Invocation } from './flags';
import type { Verb } from './model';
import { flagFor } from './usage';
import { forVerb } from './wording';

const MOST_FILES_LISTED = 40;

export interface Report {
  readonly output: Uint8Array;
  /** For standard error. */
  readonly said: string;
  readonly status: number;
  /** What would stop the same command without --dry-run. */
  readonly refusal?: Refusal;
}

interface Occasion {
  readonly verb: Verb;
  readonly invocation: Invocation;
  readonly host: Machine;
  readonly session: { readonly task: Task };
}

const lines = (text: string) => text.replace(/[^\n\t]+/g, visible).replace(/(?<=[^\n])$/, '\n');
const indented = (text: string) => lines(text).replace(/^(?=.)/gm, '  ');

function changeText({ label, requested, issued, fate }: ComparedRow): string {
  return fate === 'dropped'
    ? `The request's ${label}, ${requested}, is dropped.`
    : `The request's ${label}, ${requested}, is overridden with ${issued}.`;
}

/** All that the form would show in amber or red. */
export function warningsOf({ warnings, previews }: TaskPlan): Warning[] {
  const remarks = previews.flatMap(({ object, findings, compared = [], clients }) =>
    [
      ...findings
        .filter(({ severity }) => severity === 'error' || severity === 'warning')
        .map(({ message, code }) => `${message} [${code}]`),
      ...compared.filter(({ fate }) => fate === 'dropped' || fate === 'overridden').map(changeText),
      ...(clients && clients.level !== 'good' ? [describeClients(clients).trim()] : []),
    ].map(text => ({ message: `${visible(object.title)}: ${text}` })),
  );
  return [...warnings, ...remarks];
}

function previewText({ object }: Preview): string {
  const rows = object.summary.map(field => [visible(field.label), visible(flatText(field))] as const);
  return `${object.description} to be written: ${visible(object.title)}\n${columns(rows)}`;
}

function tableText({ title, columns: heads, rows }: Table): string {
  const all = [heads, ...rows].map(row => row.map(visible));
  const widths = heads.map((_, place) =>
    all.reduce((most, row) => Math.max(most, row[place]?.length ?? 0), 0),
  );
  const lineOf = (row: readonly string[]) =>
    row.map((cell, place) => cell.padEnd(widths[place] ?? 0)).join('  ');
  return `${visible(title)}:\n${all.map(row => `  ${lineOf(row).trimEnd()}\n`).join('')}`;
}

const guideText = (guides: readonly Guide[]) =>
  guides
    .map(({ title, blocks }) => {
      const parts = blocks.map(({ label, text }) => `  # ${label}\n${indented(text)}`);
      return `\n${title}:\n\n${parts.join('\n')}`;
    })
    .join('');

/** A plan's serials are not those that a later run would give. */
function certificateJson(certificate: CertificateBody, isReal: boolean) {
  return {
    title: ownerOf(certificate),
    subject: describeName(certificate.subject),
    issuer: describeName(certificate.issuer),
    notBefore: certificate.notBefore.date?.toISOString(),
    notAfter: certificate.notAfter.date?.toISOString(),
    ...(isReal && { serial: numberToHex(certificate.serial) }),
  };
}

function optionsJson(verb: Verb, { fields, values }: Draft) {
  const entries = fields
    .filter(({ kind }) => kind !== 'password')
    .map(({ id, kind, initial }) => {
      const value = values[id] ?? initial;
      const shown = kind === 'check' ? value === 'yes' : withoutPin(value);
      return [flagFor(verb, id)?.name ?? id, shown] as const;
    });
  return Object.fromEntries(entries);
}

/** Without `outcome`, nothing was written. */
export function report(occasion: Occasion, draft: Draft & { plan: TaskPlan }, outcome?: Written): Report {
  const { verb, invocation, host, session } = occasion;
  const plan = outcome?.written ?? draft.plan;
  const { intent, staged, answer, script } = plan;
  const isDry = invocation.common.has('dry-run');
  const status =
    outcome && intent.prints ? (staged.ending?.status ?? 0) : Number(answer?.status.level === 'bad');
  const shell = shellNamed(variableIn(host.environment, 'SHELL') ?? (isWindows ? 'powershell' : ''));
  const commands = () => shellText(staged.steps, script.root, shell);
  const files = staged.changes.map(({ path, before }) => ({
    path: pathWord(path, script.root, script.root),
    isNew: !before,
  }));
  const news = outcome && files.length > 0 ? forVerb(newsOf(outcome), verb) : undefined;
  const printed = outcome && intent.prints ? outputOf(staged) : undefined;
  const said = printed ? plan.said + staged.results.map(result => result.outcome.report).join('') : '';
  // Before a change, the answer of any other task says what will be.
  const found = !outcome || session.task.safe || status !== 0 ? answer?.status : undefined;
  const heading = found && { ...found, detail: forVerb(found.detail, verb) };
  const details = answer?.text && forVerb(answer.text, verb);
  const guides = outcome ? intent.guides : undefined;
  if (invocation.common.has('json')) {
    const json = {
      isWritten: news !== undefined,
      message: news,
      status: heading,
      details,
      output: printed && new TextDecoder().decode(printed),
      files,
      certificates: plan.certificates.map(one => certificateJson(one, outcome !== undefined)),
      warnings: [...warningsOf(plan), ...(outcome?.warnings ?? [])].map(({ message }) =>
        forVerb(message, verb),
      ),
      confirmations: plan.confirmations.map(text => forVerb(text, verb)),
      tables: plan.tables,
      guides,
      options: optionsJson(verb, draft),
      commands: commands(),
    };
    return { output: encodeText(`${toJson(json)}\n`), said, status };
  }
  if (printed) return { output: printed, said, status };
  const listed = staged.changes.flatMap(({ essential, backup }, place) =>
    isDry || !(essential ?? backup) ? (files[place] ?? []) : [],
  );
  const list = listed
    .slice(0, MOST_FILES_LISTED)
    .map(({ path, isNew }) => `${path}${isNew ? '' : ' (changed)'}\n`);
  const more = listed.length > list.length ? `and ${count(listed.length - list.length, 'other')}\n` : '';
  const parts = [
    heading && lines([heading.label, heading.detail].filter(Boolean).join(': ')),
    details && lines(details),
    ...(isDry ? [...plan.previews.map(previewText), ...plan.tables.map(tableText)] : []),
    news && lines(news),
    list.length > 0 &&
      !news?.startsWith('Wrote') &&
      `${isDry ? 'Would write' : 'Wrote'}:\n${indented(list.join('') + more)}`,
    isDry && `With OpenSSL:\n${indented(commands())}`,
    guides && guideText(guides),
  ];
  return { output: encodeText(parts.filter(Boolean).join('')), said, status };
}

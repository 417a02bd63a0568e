import { describeLocation, type Location, positionAt } from '../../core/base/location';
import { isAbsolute } from '../../core/base/paths';
import { count, visible } from '../../core/base/wording';
import type { TaskPlan } from '../../core/tasks/engine/plan';
import { isScratch, pathWord, type Step } from '../../core/tasks/engine/script';
import type { Draft, Session } from '../../core/tasks/engine/session';
import { type Shell, shellText } from '../../core/tasks/engine/shell-text';
import type { FormPage, Notice } from '../protocol';

const MOST_FILES_LISTED = 40;
const MOST_PREVIEWS = 100;
const LONGEST_TEXT = 100_000;

const isRevocation = (step: Step) =>
  step.kind === 'command' && step.words.some(word => /^--?revoke(_serial|_old)?$/.test(word));

export interface LocatedNotice extends Notice {
  readonly range?: ReturnType<typeof rangeOf>;
}

/** All of a draft that the extension host knows. */
export interface DraftPage extends Pick<FormPage, 'fields' | 'differences' | 'verb' | 'plan'> {
  readonly number: number;
  readonly refusal: LocatedNotice | undefined;
  readonly warnings: readonly LocatedNotice[];
  /** The paths of the files that the plan rests on. */
  readonly inputs: readonly string[];
}

export const shownText = (text: string) => text.slice(0, LONGEST_TEXT).replace(/[^\n\t]+/g, visible);

export function commandsOf({ intent, script, staged }: TaskPlan, shell: Shell): string {
  return shellText(intent.connects ? script.steps : staged.steps, script.root, shell);
}

/** At the end of a line, so that what is copied is no half of a command. */
function cutShort(commands: string): string {
  if (commands.length <= LONGEST_TEXT) return commands;
  const start = commands.slice(0, commands.lastIndexOf('\n', LONGEST_TEXT) + 1);
  return `${start}# The rest is too long to show here. All of it goes into the log.\n`;
}

function rangeOf({ source, start, end }: Location) {
  return { path: source.path, start: positionAt(source, start), end: positionAt(source, end) };
}

export function draftPage(
  number: number,
  { task, context: { root } }: Session,
  { fields, plan, differences, refusal }: Draft,
  shell: Shell,
): DraftPage {
  const short = (path: string) => visible(pathWord(path, root, root));
  function noticeOf(message: string, location: Location | undefined): LocatedNotice {
    const isInFile = location && isAbsolute(location.source.path) && !isScratch(location.source.path);
    return {
      message: visible(message),
      place: isInFile ? describeLocation(location, short(location.source.path)) : undefined,
      ...(isInFile && { range: rangeOf(location) }),
    };
  }
  const hint =
    refusal?.code === 'unset-environment-variable' ? ' The setting pki.environment can also give it.' : '';
  const files =
    plan?.staged.changes.map(({ path, before }) => `${short(path)}${before ? ' (changed)' : ''}`) ?? [];
  const left = files.length - MOST_FILES_LISTED;
  return {
    number,
    fields,
    differences,
    verb: plan?.intent.verb ?? task.verb,
    refusal: refusal && noticeOf(refusal.message + hint, refusal.location),
    warnings: plan?.warnings.map(({ message, location }) => noticeOf(message, location)) ?? [],
    inputs: plan?.staged.inputs.map(({ path }) => path) ?? [],
    plan: plan && {
      hasWork: plan.intent.prints === true || plan.intent.connects !== undefined || files.length > 0,
      revokes: plan.script.steps.some(isRevocation),
      previews: plan.previews.slice(0, MOST_PREVIEWS),
      tables: plan.tables.map(table => ({ ...table, rows: table.rows.map(row => row.map(visible)) })),
      confirmations: plan.confirmations,
      answer: plan.answer && {
        status: { ...plan.answer.status, detail: visible(plan.answer.status.detail) },
        text: shownText(plan.answer.text ?? ''),
      },
      files: [...files.slice(0, MOST_FILES_LISTED), ...(left > 0 ? [`and ${count(left, 'other')}`] : [])],
      commands: plan.intent.isForMany ? cutShort(commandsOf(plan, shell)) : commandsOf(plan, shell),
    },
  };
}

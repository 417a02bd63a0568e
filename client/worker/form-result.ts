import { isSamePath, resolve } from '../../core/base/paths';
import { decodeText } from '../../core/base/text';
import { count, visible } from '../../core/base/wording';
import type { Status } from '../../core/inspect/model';
import { newsOf } from '../../core/tasks/engine/news';
import type { TaskPlan } from '../../core/tasks/engine/plan';
import type { Written } from '../../core/tasks/engine/session';
import type { Shell } from '../../core/tasks/engine/shell-text';
import { outputOf, type Staged } from '../../core/tasks/engine/staging';
import type { FormPage } from '../protocol';
import { commandsOf, shownText } from './form-page';

/** What the user is told once a task is done. */
export interface Done {
  readonly commands: string;
  readonly paths: readonly string[];
  readonly warnings: readonly string[];
  readonly news: string;
  readonly opens: string | undefined;
  /** With this, the form stays open to show it. */
  readonly output: FormPage['output'];
}

/** A shell's status is that of its last command, and must not hide an earlier failure. */
function statusOf({ ending, changes }: Staged): Status {
  const { status = 0, failures = 0 } = ending ?? {};
  const detail = `exit status ${String(status)}${changes.length > 0 ? `, ${count(changes.length, 'file')} written` : ''}`;
  if (status !== 0) return { level: 'bad', label: 'Failed', detail };
  return failures > 0
    ? { level: 'warning', label: `Done, but ${count(failures, 'command')} failed`, detail }
    : { level: 'good', label: 'Done', detail };
}

function printedBy({ staged, said }: TaskPlan): FormPage['output'] {
  const output = decodeText(outputOf(staged));
  const text = /(?![\t\n\r])[\p{Cc}\p{Cs}]/u.test(output)
    ? 'The output is not text. Write it to a file with -out.\n'
    : output;
  const remarks = staged.ending?.remarks.map(remark => `${remark}\n`).join('') ?? '';
  return {
    status: statusOf(staged),
    text: shownText(said + staged.results.map(({ outcome }) => outcome.report).join('') + text + remarks),
  };
}

export function doneOf(outcome: Written, shell: Shell): Done {
  const { written, warnings } = outcome;
  const { intent, staged } = written;
  const paths = staged.changes.map(({ path }) => resolve(path));
  const opens = paths.find(path => isSamePath(path, intent.opens));
  return {
    commands: commandsOf(written, shell),
    paths,
    warnings: warnings.map(({ message }) => message),
    news: newsOf(outcome),
    opens,
    output: intent.prints
      ? printedBy(written)
      : intent.guides && {
          status: { level: 'good', label: 'Done', detail: visible(newsOf(outcome)) },
          text: '',
          guides: intent.guides,
        },
  };
}

import type { Source } from '../../core/base/location';
import { Cancelled, messageOf, Refusal } from '../../core/base/problem';
import { TASKS } from '../../core/tasks';
import { type Draft, Session } from '../../core/tasks/engine/session';
import { type Shell, shellNamed } from '../../core/tasks/engine/shell-text';
import type { Task } from '../../core/tasks/engine/task';
import { objectionsTo } from '../../core/tasks/parts/objections';
import { authorityChoices, passphraseFits, requestChoices } from '../../core/tasks/parts/signing-choices';
import type { Server } from '../../core/tls/model';
import type { Runner } from './channel';
import { contextOf, type FormServices, type Setting } from './form-context';
import { commandsOf, type DraftPage, draftPage } from './form-page';
import { type Done, doneOf } from './form-result';

interface Opening extends Setting {
  /** The command's. */
  readonly id: string;
  readonly isTrusted: boolean;
  /** The user's, for the logged commands. */
  readonly shellPath: string;
}

/** What a draft is made from. */
interface Filling {
  /** Counts up. A draft that a later one overtakes is given up. */
  readonly number: number;
  /** That of the draft on screen. Earlier ones can no longer be committed. */
  readonly shown: number;
  readonly values: Draft['values'];
  readonly requests: readonly string[];
  readonly document: Source | undefined;
  readonly unsaved?: readonly Source[] | undefined;
}

type Outcome =
  | { readonly changed: DraftPage }
  | { readonly done: Done }
  | { readonly server: Server; readonly commands: string };

/** One form, as its thread keeps it. Keys, passphrases and plans stay here, and the extension host gets only what it shows. */
class OpenForm {
  readonly session: Session;
  readonly forget: () => void;
  readonly closing = new AbortController();
  private readonly shell: Shell;
  private readonly drafts = new Map<number, Draft>();
  private filling: Filling = { number: 0, shown: 0, values: {}, requests: [], document: undefined };
  private latest = 0;

  constructor(
    { id, isTrusted, shellPath, ...setting }: Opening,
    private readonly host: Runner<FormServices>,
  ) {
    const task: Task = TASKS[id as keyof typeof TASKS];
    if (!task.safe && !isTrusted)
      throw new Refusal(
        'Signing is off in Restricted Mode, because a config decides which files are read and written. Trust this workspace to go on.',
      );
    const { context, forget } = contextOf({ ...setting, isTrusted }, host, this.closing.signal);
    this.forget = forget;
    this.shell = shellNamed(shellPath);
    this.session = new Session(task, {
      ...context,
      isRestricted: !isTrusted,
      requests: () => this.filling.requests,
      document: () => this.filling.document,
      unsaved: () => this.filling.unsaved ?? [],
    });
  }

  async draft(filling: Filling): Promise<DraftPage> {
    const { number, shown, values } = filling;
    this.filling = filling;
    this.latest = number;
    for (const old of this.drafts.keys()) if (old < shown) this.drafts.delete(old);
    // A failure of the platform, or a bug, is shown in the form as a refusal is.
    const draft = await this.session.draft(values, this.progressOf(number)).catch((error: unknown): Draft => {
      if (error instanceof Cancelled) throw error;
      return { values, fields: this.drafts.get(shown)?.fields ?? [], refusal: new Refusal(messageOf(error)) };
    });
    if (number !== this.latest) throw new Cancelled();
    return this.keep(number, draft);
  }

  /** Does what the draft `shown` planned. A new draft, if one is needed, gets `number`. */
  async commit(shown: number, number: number): Promise<Outcome> {
    const { session, shell } = this;
    const draft = this.drafts.get(shown);
    const plan = draft?.plan;
    if (!plan) throw new Refusal('This plan is out of date. Check it again.');
    this.latest = number;
    if (plan.intent.connects) return { server: plan.intent.connects, commands: commandsOf(plan, shell) };
    this.forget();
    const result = await session.commit({ ...draft, plan }, this.progressOf(number));
    if ('changed' in result) return { changed: this.keep(number, result.changed) };
    this.drafts.clear();
    return { done: doneOf(result, shell) };
  }

  private keep(number: number, draft: Draft): DraftPage {
    this.drafts.set(number, draft);
    return draftPage(number, this.session, draft, this.shell);
  }

  private progressOf(number: number) {
    return (text: string) => {
      if (number !== this.latest) throw new Cancelled();
      void this.host('progress', number, text);
    };
  }
}

export function formJobs(host: Runner<FormServices>) {
  let form: OpenForm;
  return {
    /** Comes first, and gives what the button says. */
    open(opening: Opening) {
      form = new OpenForm(opening, host);
      return form.session.task.verb;
    },
    /** Needs no form. */
    objections: (setting: Setting, der: Uint8Array) =>
      objectionsTo(contextOf(setting, host, new AbortController().signal).context, der),
    forget: () => form.forget(),
    /** For a thread that cannot be ended yet. */
    close: () => form.closing.abort(),
    draft: (filling: Filling) => form.draft(filling),
    commit: (shown: number, number: number) => form.commit(shown, number),
    requestChoices: () => requestChoices(form.session.context),
    authorityChoices: () => authorityChoices(form.session.context),
    passphraseFits: (key: string, passphrase: string) =>
      passphraseFits(form.session.context, key, passphrase),
  };
}

export type FormJobs = ReturnType<typeof formJobs>;

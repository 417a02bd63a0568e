import type { Host, Machine, Person, WritableFiles } from '../../base/host';
import { basename } from '../../base/paths';
import { asRefusal, Refusal, type Warning } from '../../base/problem';
import { forForm } from '../../base/ways-out';
import { PartlyDone, StalePlan } from '../../ca/transaction';
import { areAlike, commitOrReplan } from '../../operations/replan';
import { NOBODY } from '../../operations/unattended';
import { protectedFilesOf } from '../parts/authorities';
import type { TaskContext } from './context';
import { type FormField, Incomplete } from './fields';
import { Form } from './form';
import { Memory } from './memory';
import { ownPassphrases, personOf } from './person';
import { planOf, type TaskPlan } from './plan';
import { workspaceRecords } from './records';
import { Script } from './script';
import { stage, type Staged } from './staging';
import type { Intent, Task } from './task';

/** After this long, what is dated from the moment of planning is planned again before it is written. */
const FRESH_MILLISECONDS = 60_000;

/** A form as it stands. With neither a plan nor a refusal, a field needs the user. */
export interface Draft {
  readonly values: Readonly<Record<string, string>>;
  readonly fields: readonly FormField[];
  readonly differences?: Form['differences'];
  readonly plan?: TaskPlan;
  readonly refusal?: Refusal;
}

export interface Written {
  readonly written: TaskPlan;
  readonly warnings: readonly Warning[];
  readonly hasSigned: boolean;
}

/** One run of a task, from its first form to its files. */
export class Session {
  private readonly memory = new Memory();
  /** The memory's round in which each plan was begun. */
  private readonly rounds = new WeakMap<TaskPlan, number>();

  constructor(
    readonly task: Task,
    readonly context: TaskContext,
  ) {}

  /** Changes nothing and signs nothing. `progress` may throw `Cancelled`. */
  async draft(
    values: Draft['values'],
    progress: Person['progress'] = NOBODY.progress,
    files = this.context.machine.files,
  ): Promise<Draft> {
    const form = this.form(values, progress, files);
    const shown = () => ({ values, fields: form.fields, differences: form.differences });
    const { round } = this.memory;
    try {
      const script = new Script(this.context.root);
      const time = this.context.machine.now();
      const intent = await this.task.describe(form, script);
      form.ready();
      script.steps.unshift(...form.copies.stepsFor(script.steps));
      const plan = await this.run(form, { intent, script, time }, files, progress);
      this.rounds.set(plan, round);
      return { ...shown(), plan };
    } catch (error) {
      const isWaiting =
        error instanceof Incomplete ||
        (error instanceof Refusal &&
          form.fields.some(
            field => field.kind === 'password' && (field.missing === true || field.error !== undefined),
          ));
      return { ...shown(), ...(!isWaiting && { refusal: this.reworded(asRefusal(error)) }) };
    }
  }

  /** Signs and writes the draft's files. If more than serials and times has changed, it writes nothing and gives the new draft. */
  async commit(
    approved: Draft & { plan: TaskPlan },
    progress: Person['progress'] = NOBODY.progress,
  ): Promise<Written | { changed: Draft }> {
    const { machine } = this.context;
    const { values, plan: first } = approved;
    const outcome = await commitOrReplan<Draft, Written>({
      approved,
      host: { files: machine.files, waiting: progress },
      lockedPath: first.staged.lockedPath,
      planAgain: files => this.draft(values, progress, files),
      isAlike: ({ plan }) => plan !== undefined && areAlike(gistOf(first), gistOf(plan)),
      commit: async ({ plan = first }, files) => {
        if (plan === first && Number(machine.now()) - Number(plan.time) > FRESH_MILLISECONDS)
          throw new StalePlan(this.context.root);
        // Its keys and serials are those of a plan that has been written.
        if (this.rounds.get(plan) !== this.memory.round) throw new StalePlan(this.context.root);
        const hasSigned = plan.staged.toSign.size > 0;
        // With nothing to sign, the preview's files are the real ones.
        const written = hasSigned
          ? {
              ...(await this.run(this.form(values, progress, files), plan, files, progress, plan.staged)),
              ...(plan.intent.isForMany && { warnings: plan.warnings, confirmations: plan.confirmations }),
            }
          : plan;
        const warnings = await written.staged.commit({ ...machine, ...NOBODY, files, waiting: progress });
        return { written, warnings: warnings.map(this.worded), hasSigned };
      },
    }).catch((error: unknown) => {
      if (error instanceof PartlyDone) this.memory.spend();
      throw error instanceof Refusal ? this.reworded(error) : error;
    });
    if ('changed' in outcome) return outcome;
    this.memory.spend();
    return outcome.result;
  }

  private readonly words = (text: string) =>
    this.task.ways === 'command' ? text : forForm(text, this.task.ways);

  private readonly worded = (warning: Warning) => ({ ...warning, message: this.words(warning.message) });

  /** It keeps its class, which tells how far a commit got. */
  private reworded(refusal: Refusal): Refusal {
    refusal.message = this.words(refusal.message);
    return refusal;
  }

  private form(values: Draft['values'], progress: Person['progress'], files: WritableFiles): Form {
    const { memory, context } = this;
    const machine: Machine = {
      ...context.machine,
      files,
      remember: memory.remember,
      steady: memory.steady('form'),
    };
    return new Form({ ...context, machine }, values, progress);
  }

  /** Runs a script in memory. It is signed only when it has a `preview`, and then exactly as that was. */
  private async run(
    form: Form,
    { intent, script, time }: { intent: Intent; script: Script; time: Date },
    files: WritableFiles,
    progress: Person['progress'],
    preview?: Staged,
  ): Promise<TaskPlan> {
    const said: string[] = [];
    const chains: (readonly Uint8Array[])[] = [];
    const host: Host = {
      ...form.context.machine,
      ...personOf(form, said, progress),
      files,
      now: () => time,
      records: workspaceRecords(form, chains),
      isJudged: preview !== undefined && intent.isForMany === true,
      steady: this.memory.steady('script'),
    };
    const staged = await stage(intent.connects ? [] : script.steps, host, {
      preview,
      keepsPlan: intent.isForMany === true,
      pasted: intent.pasted,
      ownPassphrase: ownPassphrases(form),
      workspaceFiles: async () => (await this.context.authorities()).flatMap(protectedFilesOf),
    }).catch((error: unknown) => {
      if (error instanceof Refusal)
        error.message = error.message.replace(
          /"([^"]+)"/g,
          (whole, path: string) => intent.aliases?.get(basename(path)) ?? whole,
        );
      throw error;
    });
    const plan = await planOf({ intent, script, staged, time, chains, said: said.join('') }, form);
    const { warnings, confirmations, answer } = plan;
    return {
      ...plan,
      warnings: warnings.map(this.worded),
      confirmations: confirmations.map(this.words),
      answer: answer?.text === undefined ? answer : { ...answer, text: this.words(answer.text) },
    };
  }
}

function gistOf({ certificates, confirmations, warnings, answer, previews, intent, tables }: TaskPlan) {
  const titles = previews.map(({ object }) => object.title);
  return { certificates, warnings, shown: [titles, confirmations, answer, intent.opens, tables] };
}

// Fills in a task's form from a command line, and presses its button.
import type { Host } from '../../core/base/host';
import { Refusal } from '../../core/base/problem';
import { requireHarmless } from '../../core/ca/protection';
import { Excerpt } from '../../core/conf/excerpt';
import { passphraseFiles } from '../../core/operations/shared/passphrases';
import { TASKS } from '../../core/tasks';
import type { TaskPlan } from '../../core/tasks/engine/plan';
import { moduleOf } from '../../core/tasks/engine/secret-fields';
import { type Draft, Session } from '../../core/tasks/engine/session';
import { type Invocation, readInvocation, seeHelp } from './flags';
import type { Verb } from './model';
import { report, type Report, warningsOf } from './report';
import { Secrets } from './secrets';
import {
  fill,
  type Filled,
  requireNamed,
  requireUsed,
  requireValid,
  settleChoices,
  withSerials,
} from './values';
import { forVerb } from './wording';

/** A plan is made again here only when more than its serials has changed. */
const MOST_PLANS = 20;

interface Run {
  readonly verb: Verb;
  readonly invocation: Invocation;
  readonly host: Host;
  readonly filled: Filled;
  readonly secrets: Secrets;
  readonly session: Session;
}

/** Ticks the box for each PKCS#11 module that the command line may load, and says whether there was any. */
async function allowModules({ invocation, host, filled: { values } }: Run, { fields }: Draft) {
  if (!host.mayLoad) return false;
  const typed = [...invocation.given.values()].flatMap(given => given.values);
  const boxes = fields.filter(({ id }) => moduleOf(id) !== undefined && !Object.hasOwn(values, id));
  for (const { id } of boxes) {
    const module = moduleOf(id) ?? '';
    const spellings = [module, encodeURI(module), encodeURIComponent(module)].map(
      one => `module-path=${one}`,
    );
    await host.mayLoad(
      module,
      typed.some(word => word.split(/[?&]/).some(part => spellings.includes(part))),
    );
    values[id] = 'yes';
  }
  return boxes.length > 0;
}

/** Drafts until the form has a plan, or needs what the command line has not given. */
async function plannedDraft(run: Run): Promise<Draft & { plan: TaskPlan }> {
  const { verb, invocation, host, filled, secrets, session } = run;
  for (;;) {
    const draft = await session.draft({ ...filled.values }, host.progress);
    const { plan, refusal, fields } = draft;
    if (settleChoices(verb, invocation, fields, filled.values)) continue;
    try {
      await requireNamed(verb, invocation, draft, filled);
      requireValid(verb, invocation, draft);
      const answers = await secrets.answer(draft);
      Object.assign(filled.values, answers);
      if (answers ?? (await allowModules(run, draft))) continue;
      if (!plan) throw refusal ?? new Refusal(`Something that it needs is missing. ${seeHelp(verb)}`);
    } catch (error) {
      // A misspelt flag is the likelier cause.
      if (error instanceof Refusal) requireUsed(verb, invocation, draft);
      throw error;
    }
    requireUsed(verb, invocation, draft);
    secrets.requireUsed(verb, draft);
    return { ...draft, plan };
  }
}

/** What the form would ask a tick for, and no flag has said yes to. */
function withheld(
  verb: Verb,
  { common }: Invocation,
  { confirmations, overwrites }: TaskPlan,
): Refusal | undefined {
  const open = confirmations.filter(
    text => !common.has('yes') && !(common.has('force') && overwrites.includes(text)),
  );
  if (open.length === 0) return undefined;
  const flag = open.every(text => overwrites.includes(text)) ? '--force' : '--yes';
  return new Refusal(
    `This needs your consent, so nothing was signed or written. Give ${flag} to agree to:${open.map(text => `\n  ${forVerb(text, verb)}`).join('')}`,
  );
}

async function carryOut(run: Run): Promise<Report> {
  const { verb, invocation, host, session } = run;
  const sources = ['passin', 'passout'].flatMap(name => invocation.common.get(name) ?? []);
  const kept = passphraseFiles(
    sources.map(source => new Excerpt(source)),
    host,
  );
  for (let plans = 1; plans <= MOST_PLANS; plans++) {
    const draft = await plannedDraft(run);
    const { plan } = draft;
    const { changes, overwritten } = plan.staged;
    await requireHarmless(
      changes.filter(({ path }) => overwritten.includes(path)),
      kept,
      host.files,
    );
    for (const warning of warningsOf(plan))
      host.warn({ ...warning, message: forVerb(warning.message, verb) });
    const refusal = withheld(verb, invocation, plan);
    if (invocation.common.has('dry-run'))
      return { ...report(run, draft), ...(refusal && { status: 1, refusal }) };
    if (refusal) throw refusal;
    if (changes.length === 0 && !plan.intent.prints) return report(run, draft);
    const outcome = await session.commit(draft, host.progress);
    if ('changed' in outcome) continue;
    for (const warning of outcome.warnings)
      host.warn({ ...warning, message: forVerb(warning.message, verb) });
    return report(run, draft, outcome);
  }
  throw new Refusal('Its files kept changing, so nothing was signed or written. Try again.');
}

/** With `canAsk`, a passphrase that no flag gives is asked for. */
export async function runVerb(verb: Verb, words: readonly string[], host: Host, canAsk: boolean) {
  try {
    const invocation = await withSerials(verb, readInvocation(verb, words), host);
    const secrets = await Secrets.read(invocation, host, canAsk);
    const filled = await fill(verb, invocation, host);
    const session = new Session(TASKS[verb.id as keyof typeof TASKS], filled.context);
    return await carryOut({ verb, invocation, host, filled, secrets, session });
  } catch (error) {
    if (error instanceof Refusal) error.message = forVerb(error.message, verb);
    throw error;
  }
}

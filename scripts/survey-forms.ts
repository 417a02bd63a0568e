// Finds the fields of every form, for the flags of its verb. A form shows a field only when it applies, so each is
// opened on sample files, and then with every box ticked and every choice made in turn.
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { ProjectFiles } from '../cli/verbs/context';
import { choiceWord, type KnownField, type KnownForm } from '../cli/verbs/model';
import { DONE_BY } from '../cli/verbs/table';
import { commandName } from '../core/base/command-name';
import { Refusal } from '../core/base/problem';
import { configOf } from '../core/editing/texts';
import { openFile } from '../core/inspect/file';
import { machine } from '../core/node/machine';
import { TASKS } from '../core/tasks';
import type { TaskContext } from '../core/tasks/engine/context';
import { type FormField, Incomplete } from '../core/tasks/engine/fields';
import { Form } from '../core/tasks/engine/form';
import { Script } from '../core/tasks/engine/script';
import { passphraseOwner } from '../core/tasks/engine/secret-fields';
import { Session } from '../core/tasks/engine/session';
import type { Task } from '../core/tasks/engine/task';
import { contributes } from '../package.json';

type Values = Readonly<Record<string, string>>;

/** What each form is started on. */
const SUBJECTS = ['a.test.crt', 'a.test.csr', 'a.test.p12', 'issuing/ca.crt', 'root/ca.crt'];
/** The forms that take a message are started on these instead. */
const MESSAGES: Readonly<Record<string, readonly string[]>> = {
  'pki.verifySignature': ['a.test.crt.p7s', 'signed.p7m'],
  'pki.decryptFile': ['a.test.crt.p7m'],
};
/** Each shows fields that no box and no choice leads to. */
const TYPED: readonly Values[] = [
  {},
  { 'token-key': 'pkcs11:object=sample' },
  { serials: '01' },
  { expiring: 'yes', within: '9999' },
];
const SAMPLE_PASSPHRASE = 'a sample';

async function contextIn(folder: string): Promise<TaskContext> {
  const environment = { HOME: join(folder, '.home'), USERPROFILE: join(folder, '.home') };
  return (
    await ProjectFiles.of({ ...machine(), directory: folder, environment, tokens: undefined })
  ).context();
}

async function makeSamples(folder: string): Promise<void> {
  const secret = { passphrase: SAMPLE_PASSPHRASE, 'passphrase-again': SAMPLE_PASSPHRASE };
  // The search for files ends at the top of a project.
  writeFileSync(join(folder, '.git'), '');
  const file = join(folder, 'a.test.crt');
  for (const [task, values] of [
    [TASKS['pki.newCa'], { folder: 'root', encrypt: '' }],
    [TASKS['pki.newCa'], { folder: 'issuing', encrypt: '' }],
    [TASKS['pki.issueCertificate'], { names: 'a.test' }],
    [TASKS['pki.exportPkcs12'], { certificate: join(folder, 'a.test.crt'), old: 'yes', ...secret }],
    [TASKS['pki.signFile'], { file, certificate: file }],
    [TASKS['pki.signFile'], { file, certificate: file, attached: 'yes', output: 'signed.p7m' }],
    [TASKS['pki.encryptFile'], { file, recipient: file }],
  ] as const) {
    const session = new Session(task, await contextIn(folder));
    const { plan, ...draft } = await session.draft(values);
    if (!plan) throw draft.refusal ?? new Error(`A sample needs more: ${JSON.stringify(draft.fields)}`);
    await session.commit({ ...draft, plan });
  }
}

/** To a person, a number and a path are text like any other. */
class SurveyedForm extends Form {
  readonly kinds = new Map<string, KnownField['kind']>();

  override number(...given: Parameters<Form['number']>): string {
    this.kinds.set(given[0], 'number');
    return super.number(...given);
  }

  override path(...given: Parameters<Form['path']>): string {
    this.kinds.set(given[0], 'path');
    return super.path(...given);
  }
}

/** The form as far as it goes, with something in each field that needs it. */
async function opened(task: Task, context: TaskContext, values: Values): Promise<SurveyedForm> {
  const form = new SurveyedForm(context, values);
  try {
    await task.describe(form, new Script(context.root));
  } catch (error) {
    if (!(error instanceof Refusal || error instanceof Incomplete)) throw error;
  }
  const needed = form.fields.filter(({ id, missing }) => missing && !Object.hasOwn(values, id));
  const sampleFor = ({ kind, choices }: FormField) =>
    kind === 'password' ? SAMPLE_PASSPHRASE : (choices?.[0]?.value ?? 'b.test');
  const more = Object.fromEntries(needed.map(field => [field.id, sampleFor(field)]));
  return needed.length > 0 ? opened(task, context, { ...values, ...more }) : form;
}

function knownField(form: SurveyedForm, field: FormField, needs: KnownField['needs']): KnownField {
  const { id, label, hint } = field;
  const choices = field.choices?.map(({ value }) => value) ?? [];
  const paths = field.kind === 'choice' ? choices.filter(value => isAbsolute(value)) : [];
  const ofPaths = paths.length === 0 ? undefined : paths[0]?.includes('.cnf#') ? 'ca' : 'config';
  const kind = form.kinds.get(id) ?? ofPaths ?? (field.kind as KnownField['kind']);
  return {
    id,
    label,
    kind,
    ...(hint && !hint.includes(form.context.root) && { hint }),
    ...(kind === 'choice' && id !== 'token-key' && { choices: [...new Set(choices.map(choiceWord))] }),
    ...(needs && { needs }),
  };
}

async function survey(task: Task, contexts: readonly TaskContext[]): Promise<Omit<KnownForm, 'title'>> {
  const fields: KnownField[] = [];
  const tried = new Set<string>();
  const areOn = new Set<string>();
  let encrypts = false;
  const queue = TYPED.flatMap((values, place) =>
    contexts
      .slice(0, place > 0 ? 1 : undefined)
      .map(context => ({ context, values, needs: undefined as KnownField['needs'] })),
  );
  for (const { context, values, needs } of queue) {
    const form = await opened(task, context, values);
    let place = 0;
    for (const field of form.fields) {
      const { id, kind, initial, choices = [] } = field;
      if (kind === 'password') encrypts ||= passphraseOwner(id) === undefined;
      // One with a colon is named after something in a file.
      if (kind === 'password' || id.includes(':')) continue;
      const known = fields.findIndex(other => other.id === id);
      if (known < 0) fields.splice(place, 0, knownField(form, field, needs));
      place = (known < 0 ? place : known) + 1;
      if (kind === 'check' && initial === 'yes') areOn.add(id);
      const others =
        kind === 'check' ? ['', 'yes'] : kind === 'choice' ? choices.map(({ value }) => value) : [];
      for (const value of others.filter(other => other !== initial))
        if (tried.size < tried.add(`${id}=${value}`).size)
          queue.push({ context, values: { ...values, [id]: value }, needs: [id, value] });
    }
  }
  return {
    fields: fields.map(({ needs, ...field }) => ({
      ...field,
      ...(areOn.has(field.id) && { isOn: true }),
      ...(needs && { needs: [needs[0], isAbsolute(needs[1]) ? '' : needs[1]] as const }),
    })),
    // Pasted lines ask for theirs only as they run.
    encrypts: encrypts || task.ways === 'command',
  };
}

/** By the ids of their tasks. */
export async function surveyForms(): Promise<Record<string, KnownForm>> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'pki-forms-')));
  try {
    await makeSamples(folder);
    const context = await contextIn(folder);
    const contexts: TaskContext[] = SUBJECTS.map(name => ({ ...context, subject: join(folder, name) }));
    for (const name of ['a.test.crt', 'issuing/ca.crt']) {
      const [entry] = (
        await openFile(readFileSync(join(folder, name)), { now: new Date(), passphrases: false })
      ).entries;
      const text = entry ? await configOf(entry, name) : '';
      contexts.push({ ...context, document: () => ({ path: 'the config', text }) });
    }
    const forms: Record<string, KnownForm> = {};
    for (const [id, task] of Object.entries<Task>(TASKS).filter(
      ([other]) => !Object.hasOwn(DONE_BY, other),
    )) {
      const title = commandName(contributes.commands.find(({ command }) => command === id)?.title ?? id);
      const own = MESSAGES[id]?.map(name => ({ ...context, subject: join(folder, name) }));
      forms[id] = { title, ...(await survey(task, own ?? contexts)) };
    }
    return forms;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

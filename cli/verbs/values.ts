// From what was typed to a form's values, and what is wrong with that by the form's own fields.
import { resolve } from 'node:path';
import type { Machine } from '../../core/base/host';
import { Refusal } from '../../core/base/problem';
import { isTokenUri, withoutPin } from '../../core/base/tokens';
import { listOf, quote, suggestOneOf } from '../../core/base/wording';
import { readSource } from '../../core/conf/source';
import type { TaskContext } from '../../core/tasks/engine/context';
import type { FormField } from '../../core/tasks/engine/fields';
import type { Draft } from '../../core/tasks/engine/session';
import { LOOSE } from '../../core/tasks/parts/issuer';
import { distinctAuthorities, ProjectFiles } from './context';
import { type Invocation, notAnOption, seeHelp } from './flags';
import { choiceWord, type Verb } from './model';
import { conditionOf, flagFor, synopsisOf } from './usage';

const SERIAL = /^(0x)?[\da-f]+(:[\da-f]{2})*$/i;

/** A form, filled in from a command line. */
export interface Filled {
  readonly context: TaskContext;
  readonly values: Record<string, string>;
  readonly projectFiles: ProjectFiles;
}

/** The boxes that a person would tick to see the fields that were given. */
function impliedValues(verb: Verb, { given, common }: Invocation): Record<string, string> {
  return {
    ...verb.defaults?.(given),
    ...(common.has('passout') && { encrypt: 'yes' }),
    ...(given.has('key') && { reuse: 'yes' }),
    ...(given.has('ca-certificate') && { ca: LOOSE }),
  };
}

/** Where a verb takes serials, a word that is hex and names no file is one. */
export async function withSerials(verb: Verb, invocation: Invocation, machine: Machine): Promise<Invocation> {
  const { values = [], typed = '' } = invocation.given.get('certificate') ?? {};
  if (!flagFor(verb, 'serials') || values.length === 0 || invocation.given.has('serials')) return invocation;
  for (const word of values)
    if (!SERIAL.test(word) || (await machine.files.kind(resolve(machine.directory, word)))) return invocation;
  const given = new Map(invocation.given).set('serials', { typed, values, isSwitch: false });
  given.delete('certificate');
  return { ...invocation, given };
}

export async function fill(verb: Verb, invocation: Invocation, machine: Machine): Promise<Filled> {
  const projectFiles = await ProjectFiles.of(machine);
  async function existing(typed: string): Promise<string> {
    const path = resolve(machine.directory, typed);
    if (typed === '' || !(await machine.files.kind(path)))
      throw new Refusal(`${quote(typed)} does not exist. Check the path.`, undefined, 'unreadable-file');
    projectFiles.include(path);
    return path;
  }
  for (const typed of invocation.common.get('with') ?? []) await existing(typed);
  const values = impliedValues(verb, invocation);
  let several: string[] = [];
  for (const [id, given] of invocation.given) {
    const kind = flagFor(verb, id)?.kind;
    const read: string[] = [];
    for (const typed of given.values)
      if (kind === 'ca')
        read.push((await projectFiles.authorityAt(resolve(machine.directory, typed), typed)).id);
      else
        read.push(
          (kind === 'file' || kind === 'config') && !isTokenUri(typed) ? await existing(typed) : typed,
        );
    if (kind === 'file' && read.length > 1) several = read;
    else values[id] = read.join(kind === 'lines' ? '\n' : ', ');
  }
  const subject = invocation.document === undefined ? undefined : await existing(invocation.document);
  const source = subject === undefined ? undefined : await readSource(machine.files, subject);
  const context: TaskContext = {
    ...projectFiles.context(),
    subject,
    document: () => source,
    ...(several.length > 0 && { requests: () => several, selected: several.map(file => ({ file })) }),
  };
  return { context, values, projectFiles };
}

function flagOf(verb: Verb, { given }: Invocation, id: string): string {
  return given.get(id)?.typed ?? `--${flagFor(verb, id)?.name ?? id}`;
}

/** Puts each choice as its form spells it, and says whether any has changed. A form would take its default for a wrong one. */
export function settleChoices(
  verb: Verb,
  invocation: Invocation,
  fields: readonly FormField[],
  values: Filled['values'],
): boolean {
  for (const { id, kind, choices = [] } of fields) {
    const given = invocation.given.get(id);
    const typed = values[id] ?? '';
    if (!given) continue;
    if (given.isSwitch !== (kind === 'check'))
      throw new Refusal(`${given.typed} ${given.isSwitch ? 'needs a' : 'takes no'} value. ${seeHelp(verb)}`);
    if (kind !== 'choice' || choices.some(({ value }) => value === typed)) continue;
    const meant = choices.find(({ value }) => choiceWord(value).toLowerCase() === typed.toLowerCase());
    const words = [...new Set(choices.map(({ value }) => choiceWord(value)))];
    if (!meant) {
      const isPath = ['ca', 'config'].includes(flagFor(verb, id)?.kind ?? '');
      const way = isPath ? 'Name another.' : suggestOneOf(typed, words);
      throw new Refusal(`${given.typed} cannot be ${quote(given.values.join())}. ${way}`);
    }
    values[id] = meant.value;
    return true;
  }
  return false;
}

/** A person sees which file and which CA a form has picked. A script must name them, wherever there is a choice. */
export async function requireNamed(
  verb: Verb,
  { given }: Invocation,
  { fields }: Draft,
  { context, values, projectFiles }: Filled,
): Promise<void> {
  const [operand = ''] = verb.operands;
  const isOptional = operand === 'csv' && given.has('list');
  if (!given.has(operand) && !isOptional && fields.some(({ id, kind }) => id === operand && kind === 'file'))
    throw new Refusal(`Name the file. Write "${synopsisOf(verb)}".`);
  for (const { id, initial, choices = [] } of fields) {
    const isNamed = () =>
      Object.hasOwn(values, id) || Object.values(values).some(value => withoutPin(value) === initial);
    if (isTokenUri(initial) && choices.length > 1 && !isNamed()) {
      const keys = choices.slice(0, 10).map(({ value, label }) => `\n  ${value}  (${label})`);
      throw new Refusal(`There are several keys on tokens. Give --${id} one of these:${keys.join('')}`);
    }
    if (flagFor(verb, id)?.kind !== 'ca' || Object.hasOwn(values, id)) continue;
    if (verb.findsCa && given.has(operand)) continue;
    const found = distinctAuthorities((await context.authorities()).filter(one => one.filesPresent > 0));
    const name = `--${flagFor(verb, id)?.name ?? id}`;
    if (initial === LOOSE) throw new Refusal(`No CA was found here. Name its folder with ${name}.`);
    const names = found.slice(0, 10).map(one => quote(projectFiles.nameOf(one, found)));
    if (found.length > 1)
      throw new Refusal(`There are several CAs here. Give ${name} ${listOf(names, 'or')}.`);
  }
}

/** Any form has these only while there are such chain files, or such keys. */
const IF_NEEDED = ['chains', 'earlier-keys'];

/** Whether the other options leave a field out, whatever the files hold. */
export function isRuledOut(verb: Verb, id: string, values: Draft['values']): boolean {
  const [other, wanted] = flagFor(verb, id)?.needs ?? [];
  if (other !== undefined) return (values[other] ?? (flagFor(verb, other)?.isOn ? 'yes' : '')) !== wanted;
  return id.startsWith('crl') && (values['new-crl'] === '' || values.publish === '');
}

/** A line that runs again and again must not fail on the day when the files leave one of its flags nothing to do. */
function isSpare(verb: Verb, id: string, { values, plan }: Draft): boolean {
  const findsNone = values.expiring === 'yes' && plan?.staged.changes.length === 0;
  const isListed = [...IF_NEEDED, ...(verb.ifNeeded ?? [])].includes(id);
  const isOwn =
    flagFor(verb, id) !== undefined || (id === 'earlier-keys' && flagFor(verb, 'crl') !== undefined);
  const mayAllBeReplaced = id === 'folder' && values.replace === 'yes';
  const isForOne = ['certificate', 'serials', 'output', 'key-output', 'move'].includes(id);
  return isOwn && ((findsNone && !isForOne) || isListed || mayAllBeReplaced) && !isRuledOut(verb, id, values);
}

/** The flags that the form has no field for. Until it has a plan, only those that it is not known to have. */
export function requireUsed(verb: Verb, { given }: Invocation, draft: Draft): void {
  const { fields, plan } = draft;
  for (const [id, { typed, values }] of given) {
    const flag = flagFor(verb, id);
    const field = fields.find(other => other.id === id && other.kind !== 'password');
    if (field || (flag?.kind === 'file' && values.length > 1)) continue;
    if (isSpare(verb, id, draft)) {
      // No field has checked it, and a slip should not wait for the day when it is needed.
      const [value = ''] = values;
      if (flag?.kind === 'number' && !/^\d*$/.test(value.trim()))
        throw new Refusal(`${typed} cannot be ${quote(value)}. Give a whole number.`);
      continue;
    }
    if (!flag) throw notAnOption(verb, typed);
    if (!plan) continue;
    const condition = conditionOf(verb, flag);
    throw new Refusal(
      `${typed} has no effect with these files and options. ${condition ? `It goes with ${condition}.` : 'Leave it out.'}`,
    );
  }
}

export function requireValid(verb: Verb, invocation: Invocation, { fields }: Draft): void {
  for (const { id, label, kind, error, missing } of fields) {
    if (kind === 'password') continue;
    const flag = flagOf(verb, invocation, id);
    const file = kind === 'file' ? invocation.given.get(id)?.values[0] : undefined;
    if (error !== undefined)
      throw new Refusal(
        `${file === undefined ? (flag.startsWith('-') ? flag : label) : quote(file)}: ${error}`,
      );
    const way = verb.operands[0] === id ? `Write "${synopsisOf(verb)}".` : `Give ${flag}.`;
    if (missing) throw new Refusal(`${quote(label)} is missing. ${way}`);
  }
}

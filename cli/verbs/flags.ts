// From a verb's words to what was given for each field. Whether the form has that field is for the form to say.
import { Refusal } from '../../core/base/problem';
import { quote, suggest } from '../../core/base/wording';
import type { Flag, Verb } from './model';
import { COMMON_FLAGS, flagFor, isList, synopsisOf, takesSeveral } from './usage';

interface Given {
  /** As it was typed, for messages. */
  readonly typed: string;
  /** A switch has "yes" or nothing. */
  readonly values: readonly string[];
  readonly isSwitch: boolean;
}

export interface Invocation {
  /** By the ids of their fields. */
  readonly given: ReadonlyMap<string, Given>;
  /** The flags that are no field's, each with its values. */
  readonly common: ReadonlyMap<string, readonly string[]>;
  readonly document: string | undefined;
}

const REPEATABLE = ['passin', 'with'];

export const seeHelp = ({ name }: Verb) => `"pkiw ${name} --help" lists the options.`;

export function notAnOption(verb: Verb, typed: string): Refusal {
  const names = [...verb.flags.map(({ name }) => name), ...Object.keys(COMMON_FLAGS)];
  const way = suggest(
    typed,
    names.map(name => `--${name}`),
    seeHelp(verb),
  );
  return new Refusal(`${quote(typed)} is not an option of pkiw ${verb.name}. ${way}`);
}

class Reader {
  readonly given = new Map<string, Given>();
  readonly common = new Map<string, string[]>();

  constructor(private readonly verb: Verb) {}

  add({ id, kind }: Pick<Flag, 'id' | 'kind'>, typed: string, value: string): void {
    const earlier = this.given.get(id);
    if (earlier && !isList({ id, kind }) && !takesSeveral(this.verb, id))
      throw new Refusal(
        earlier.typed === typed
          ? `${typed} is given twice. Give it once.`
          : `${earlier.typed} and ${typed} set the same thing. Give one of them.`,
      );
    this.given.set(id, { typed, values: [...(earlier?.values ?? []), value], isSwitch: kind === 'check' });
  }

  /** It takes the flag's value from `rest`, unless that is `attached` with "=". */
  flag(name: string, attached: string | undefined, rest: string[]): void {
    const typed = `--${name}`;
    const hasNext = rest[0] !== undefined && !rest[0].startsWith('--');
    const value = () => {
      if (attached === undefined && !hasNext)
        throw new Refusal(`${typed} needs a value. ${seeHelp(this.verb)}`);
      return attached ?? rest.shift() ?? '';
    };
    const tick = () => {
      if (attached !== undefined) throw new Refusal(`${typed} takes no value. Remove it.`);
      return name.startsWith('no-') ? '' : 'yes';
    };
    const common = Object.hasOwn(COMMON_FLAGS, name) ? COMMON_FLAGS[name] : undefined;
    const flag = this.verb.flags.find(
      other => other.name === name || (other.kind === 'check' && `no-${other.name}` === name),
    );
    if (name === 'no-passphrase') this.add({ id: 'encrypt', kind: 'check' }, typed, tick());
    else if (common) {
      const earlier = this.common.get(name) ?? [];
      if (earlier.length > 0 && common.value && !REPEATABLE.includes(name))
        throw new Refusal(`${typed} is given twice. Give it once.`);
      this.common.set(name, [...earlier, common.value ? value() : tick()]);
    } else if (flag) this.add(flag, typed, flag.kind === 'check' ? tick() : value());
    else if (/^(new-)?(pass(phrase|word)?|pin)\b/.test(name))
      throw new Refusal(
        'A passphrase is never a plain flag. Give --passin or --passout a source, such as env:NAME or file:PATH.',
      );
    else if (flagFor(this.verb, name.replace(/^no-/, ''))) throw notAnOption(this.verb, typed);
    // Some fields come from the user's own files, such as the prompts of a config.
    else if (attached !== undefined || hasNext) this.add({ id: name, kind: 'text' }, typed, value());
    else this.add({ id: name.replace(/^no-/, ''), kind: 'check' }, typed, tick());
  }

  operands(words: readonly string[]): void {
    const { verb } = this;
    for (const [place, word] of words.entries()) {
      const flag = flagFor(verb, verb.operands[Math.min(place, verb.operands.length - 1)] ?? '');
      // The word is not repeated, as it may be a passphrase that lost its flag.
      if (!flag || (place >= verb.operands.length && !isList(flag) && !takesSeveral(verb, flag.id)))
        throw new Refusal(`There is a word too many. Write "${synopsisOf(verb)}".`);
      this.add(flag, flag.id === 'names' ? 'NAME' : flag.id.toUpperCase(), word);
    }
  }
}

export function readInvocation(verb: Verb, words: readonly string[]): Invocation {
  const reader = new Reader(verb);
  const operands: string[] = [];
  const rest = [...words];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const [, name, attached] = /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    if (word === '--') operands.push(...rest.splice(0));
    else if (name !== undefined) reader.flag(name, attached, rest);
    else if (/^[-\u2010-\u2015\u2212]./.test(word)) throw notAnOption(verb, word.replace(/=.*/s, ''));
    else operands.push(word);
  }
  const document = verb.document === undefined ? undefined : operands.shift();
  if (verb.document !== undefined && document === undefined)
    throw new Refusal(`Name the file. Write "${synopsisOf(verb)}".`);
  reader.operands(operands);
  return { given: reader.given, common: reader.common, document };
}

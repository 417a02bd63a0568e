import { Refusal } from '../base/problem';
import { withoutPin } from '../base/tokens';
import { listOf, quote, suggest } from '../base/wording';
import { Excerpt } from '../conf/excerpt';

export interface Option {
  /** What its value is, in one word, or the formats that it takes, as in PEM|DER. A switch has none. */
  readonly value?: string;
  readonly help: string;
  readonly aliases?: readonly string[];
  /** It holds a passphrase, and is left out wherever a command is shown. */
  readonly secret?: boolean;
  /** What is shown for a secret, where the command would do something else without the option. */
  readonly shownAs?: string;
  /** OpenSSL does not have it. */
  readonly own?: boolean;
  /** All the words after it are its values. */
  readonly rest?: boolean;
  /** It is known so that it can be refused, for the reason in `help`. */
  readonly refused?: boolean;
  /** Any other value is refused. */
  readonly choices?: readonly string[];
  /** It is written as its own value, like -sha256. This tells which words are one. */
  readonly spelledAs?: (word: string) => boolean;
  /** It takes the words that belong to no option. */
  readonly operand?: boolean;
}

export type OptionTable<Name extends string = string> = Readonly<Record<Name, Option>>;

/** The options of one run, in the order given. */
export class Options<Name extends string> {
  private readonly values = new Map<Name, string[]>();

  constructor(
    readonly given: readonly (readonly [name: Name, value?: string])[],
    private readonly table: OptionTable<Name>,
  ) {
    for (const [name, value] of given) {
      const values = this.values.get(name) ?? [];
      if (value !== undefined) values.push(value);
      this.values.set(name, values);
    }
  }

  has(...names: Name[]): boolean {
    return names.some(name => this.values.has(name));
  }

  all(name: Name): Excerpt[] {
    return (this.values.get(name) ?? []).map(value => Excerpt.ofOption(name, value));
  }

  /** The last value given. */
  get(name: Name): Excerpt | undefined {
    return this.all(name).at(-1);
  }

  /** As it was typed: `-aes256` is the option named `cipher`. */
  spelling(name: Name): string {
    return `-${this.table[name].spelledAs ? (this.get(name)?.text ?? name) : name}`;
  }

  /** Of several options that exclude each other, the one given last. */
  last<Choice extends Name>(...names: Choice[]): Choice | undefined {
    return this.given.map(([name]) => name as Choice).findLast(name => names.includes(name));
  }

  /** Those of `names` that were given, each once, in the order of their last mention. */
  inOrder<Choice extends Name>(names: readonly Choice[]): Choice[] {
    const place = (name: Name) => this.given.findLastIndex(([other]) => other === name);
    return names.filter(name => place(name) >= 0).sort((a, b) => place(a) - place(b));
  }

  /** A whole number, no less than `least`. */
  number(name: Name, least = 1): number | undefined {
    const value = this.get(name);
    return value && wholeNumber(name, value.text, least);
  }

  isDer(name: Name): boolean {
    return /^d/i.test(this.get(name)?.text ?? '');
  }
}

/** The value of the option `name`. */
export function wholeNumber(name: string, written: string, least = 1): number {
  // Offsets that are cut from a listing keep their padding.
  const text = written.trimStart();
  if (/^([+-]?\d+|0x[0-9a-f]+)$/i.test(text) && Number(text) >= least && Number.isSafeInteger(Number(text)))
    return Number(text);
  throw new Refusal(
    `-${name} takes a whole number${least > -Infinity ? ` of ${String(least)} or more` : ''}, not ${quote(text)}. Give one.`,
  );
}

/** As OpenSSL takes them: `-name`, `--name`, and the value after a space or "=". */
export function parseOptions<Name extends string>(
  command: string,
  table: OptionTable<Name>,
  words: readonly string[],
): Options<Name> {
  const names = Object.keys(table) as Name[];
  const typed = names.filter(name => !table[name].spelledAs && !table[name].operand);
  const seeHelp = `"pkiw ${command} -help" lists the options.`;
  const given: [Name, string?][] = [];
  const rest = [...words];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === '--') continue;
    const [, written, attached] = /^--?([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    const name =
      written === undefined
        ? names.find(candidate => table[candidate].operand)
        : (typed.find(candidate => candidate === written || table[candidate].aliases?.includes(written)) ??
          names.find(candidate => table[candidate].spelledAs?.(written)));
    if (name === undefined) {
      // A stray word is not repeated: it may be a passphrase that lost its option.
      const argument = `Argument ${String(words.length - rest.length)}`;
      if (/^[\u2010-\u2015\u2212]/.test(word))
        throw new Refusal(
          `${argument} starts with a typographic dash, as on some web pages. Type a plain "-" there.`,
        );
      if (written === undefined) throw new Refusal(`${argument} belongs to no option. ${seeHelp}`);
      throw new Refusal(
        `${quote(`-${written}`)} is not an option that pkiw ${command} supports. ${suggest(
          `-${written}`,
          typed.map(other => `-${other}`),
          seeHelp,
        )}`,
      );
    }
    const option = table[name];
    if (option.refused) throw new Refusal(`-${name} is refused. ${option.help}`);
    if (option.spelledAs ?? option.operand) given.push([name, written ?? word]);
    else if (option.rest) given.push([name], ...remainder(name, typed, rest.splice(0)));
    else if (option.value !== undefined)
      given.push([name, checked(name, option.value, attached ?? rest.shift(), option.choices)]);
    else if (attached === undefined) given.push([name]);
    else throw new Refusal(`-${name} takes no value. Remove it.`);
  }
  return new Options(given, table);
}

function remainder<Name extends string>(
  name: Name,
  names: readonly Name[],
  words: readonly string[],
): [Name, string][] {
  const late = names.find(other => words.includes(`-${other}`));
  if (late)
    throw new Refusal(`-${late} comes after -${name}, where every word is a file. Put -${name} last.`);
  return words.map(word => [name, word]);
}

function checked(name: string, kind: string, value: string | undefined, choices?: readonly string[]): string {
  if (value === undefined) throw new Refusal(`-${name} needs a value. Write -${name} ${kind}.`);
  if (choices && !choices.includes(value))
    throw new Refusal(
      `-${name} ${quote(value)} is not supported. Use ${listOf(choices, 'or')}, or leave it out.`,
    );
  const formats = kind.split('|');
  const format = value
    .toUpperCase()
    .replace(/^PKCS12$/, 'P12')
    .replace(/^P$/, 'PEM')
    .replace(/^D$/, 'DER');
  if (formats.length === 1 || formats.includes(format)) return value;
  throw new Refusal(`-${name} cannot be ${quote(value)}. Use ${listOf(formats, 'or')}.`);
}

/** Each option that is not refused, as it is typed, with what it does. */
export function optionRows(table: OptionTable): [usage: string, help: string][] {
  return Object.entries(table)
    .filter(([, { refused }]) => !refused)
    .map(([name, { value = '', aliases = [], help, spelledAs, operand, own }]) => {
      const spellings = [name, ...aliases].map(word => `-${word}`).join(', ');
      return [
        operand ? value : spelledAs ? `-${value}` : `${spellings} ${value}`.trim(),
        own ? `${help} Not in OpenSSL.` : help,
      ];
    });
}

/** As `commandWords`, for a command that OpenSSL lacks and that so takes `--flags`. */
export function ownCommandWords<Name extends string>(
  command: string,
  table: OptionTable<Name>,
  { given }: Options<Name>,
): string[] {
  const words = given.flatMap(([name, value]) => {
    const { secret, operand } = table[name];
    if (secret) return [];
    if (value === undefined) return [`--${name}`];
    return operand ? [value] : value.startsWith('-') ? [`--${name}=${value}`] : [`--${name}`, value];
  });
  return ['pkiw', command, ...words];
}

/** The command that does the same, without any passphrase. It is `openssl` unless it has an option of our own. */
export function commandWords<Name extends string>(
  command: string,
  table: OptionTable<Name>,
  { given }: Options<Name>,
): string[] {
  const words = given.flatMap(([name, value]) => {
    const { secret, shownAs, spelledAs, operand, rest } = table[name];
    if (secret) return shownAs === undefined ? [] : [`-${name}`, shownAs];
    if (value === undefined) return [`-${name}`];
    return spelledAs ? [`-${value}`] : (operand ?? rest) ? [value] : [`-${name}`, withoutPin(value)];
  });
  return [given.some(([name]) => table[name].own) ? 'pkiw' : 'openssl', command, ...words];
}

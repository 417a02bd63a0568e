import { Refusal } from '../base/problem';
import { quote, suggest } from '../base/wording';
import { Excerpt } from '../conf/excerpt';

export interface Option {
  /** What its value is, in one word. A switch has none. */
  readonly value?: string;
  readonly help: string;
  /** Another name for it. */
  readonly alias?: string;
  /** It holds a passphrase, and is left out wherever a command is shown. */
  readonly secret?: boolean;
}

export type OptionTable<Name extends string = string> = Readonly<Record<Name, Option>>;

/** The options of one run, in the order given. */
export class Options<Name extends string> {
  constructor(readonly given: readonly (readonly [name: Name, value?: string])[]) {}

  has(name: Name): boolean {
    return this.given.some(([other]) => other === name);
  }

  /** The last value given. */
  get(name: Name): Excerpt | undefined {
    const value = this.given.findLast(([other]) => other === name)?.[1];
    return value === undefined ? undefined : new Excerpt(value);
  }
}

/** As OpenSSL takes them: `-name`, `--name`, and the value after a space or "=". */
export function parseOptions<Name extends string>(
  command: string,
  table: OptionTable<Name>,
  words: readonly string[],
): Options<Name> {
  const names = Object.keys(table) as Name[];
  const given: [Name, string?][] = [];
  const rest = [...words];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const [, written, attached] = /^--?([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    const seeHelp = `"pkiw ${command} -help" lists the options.`;
    // The word is not repeated: it may be a passphrase that lost its option.
    if (written === undefined)
      throw new Refusal(`Argument ${String(words.length - rest.length)} belongs to no option. ${seeHelp}`);
    const name = names.find(candidate => candidate === written || table[candidate].alias === written);
    if (name === undefined) {
      const fix = suggest(
        `-${written}`,
        names.map(candidate => `-${candidate}`),
        seeHelp,
      );
      throw new Refusal(`${quote(`-${written}`)} is not an option that pkiw ${command} supports. ${fix}`);
    }
    const needed = table[name].value;
    const value = needed === undefined ? attached : (attached ?? rest.shift());
    if (needed === undefined && value !== undefined) throw new Refusal(`-${name} takes no value. Remove it.`);
    if (needed !== undefined && value === undefined)
      throw new Refusal(`-${name} needs a value. Write -${name} ${needed}.`);
    given.push(value === undefined ? [name] : [name, value]);
  }
  return new Options(given);
}

/** Each option as it is typed, with what it does. */
export function optionRows(table: OptionTable): [usage: string, help: string][] {
  return Object.entries(table).map(([name, { value, alias, help }]) => [
    `-${name}${alias ? `, -${alias}` : ''}${value ? ` ${value}` : ''}`,
    help,
  ]);
}

/** The `openssl` command that does the same, quoted for a POSIX shell, without any passphrase. */
export function equivalentCommand<Name extends string>(
  command: string,
  table: OptionTable<Name>,
  options: Options<Name>,
): string {
  const quoted = (word: string) =>
    /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  const words = options.given
    .filter(([name]) => !table[name].secret)
    .flatMap(([name, value]) => (value === undefined ? [`-${name}`] : [`-${name}`, quoted(value)]));
  return ['openssl', command, ...words].join(' ');
}

// A shell's script only asks `pkiw`, so it never goes out of date, and all four shells offer the same.
import { Refusal } from '../core/base/problem';
import { quote, suggestOneOf } from '../core/base/wording';
import { OPERATIONS } from '../core/operations';
import type { OptionTable } from '../core/operations/options';
import { type Command, type Listing, showedHelp } from './command';
import { SCRIPTS } from './completion-scripts';
import { VERBS } from './verbs/table';

const SHELLS = Object.keys(SCRIPTS);

const USAGE = `Usage: pkiw completion ${SHELLS.join('|')}

Prints the script that completes pkiw's commands, options and choices. To load it in every new shell:

  bash        Add  eval "$(pkiw completion bash)"  to ~/.bashrc
  zsh         Add  eval "$(pkiw completion zsh)"  to ~/.zshrc, after compinit
  fish        Run  pkiw completion fish > ~/.config/fish/completions/pkiw.fish
  PowerShell  Add  pkiw completion powershell | Out-String | Invoke-Expression  to $PROFILE
`;

interface Offer {
  readonly word: string;
  readonly help?: string;
}

interface KnownOption extends Offer {
  readonly takesValue: boolean;
  readonly choices?: readonly string[] | undefined;
}

const alternatives = (value: string) => (value.includes('|') ? value.split('|') : undefined);

function optionsOfTable(table: OptionTable): KnownOption[] {
  return Object.entries(table)
    .filter(([, { refused, spelledAs, operand }]) => !refused && !spelledAs && !operand)
    .flatMap(([name, { value, help, choices, aliases = [] }]) =>
      [name, ...aliases].map(word => ({
        word: `-${word}`,
        help,
        takesValue: value !== undefined,
        choices: choices ?? alternatives(value ?? ''),
      })),
    );
}

/** The flags of a synopsis, and of the rows below it. A row's choices are "a|b", or end a sentence as ": a, b or c." */
function optionsOfUsage(usage: string): KnownOption[] {
  const rows = [...usage.matchAll(/^ {2}(-\S+(?:, -\S+)*)(?: (\S+))? {2,}(.*)$/gm)];
  const inRows = rows.flatMap(([, names = '', value, help = '']) => {
    const listed = /: ([\w.-]+(?:, [\w.-]+)* or [\w.-]*\w)\.(?: |$)/.exec(help)?.[1]?.split(/, | or /);
    const choices = alternatives(value ?? '') ?? listed;
    return names
      .split(', ')
      .flatMap(name => (name.includes('[no-]') ? ['', 'no-'].map(no => name.replace('[no-]', no)) : name))
      .map(word => ({ word, help, takesValue: value !== undefined, choices }));
  });
  const inText = [...usage.matchAll(/(?<=[\s[|])(--[a-z][\w-]*)(?: ([A-Z]+\b|[a-z]+(?:\|[a-z]+)+))?/g)].map(
    ([, word = '', value]) => ({ word, takesValue: value !== undefined, choices: alternatives(value ?? '') }),
  );
  const all = [...inRows, ...inText];
  return all.filter(option => all.find(({ word }) => word === option.word) === option);
}

async function optionsOf(name: string, command: Listing): Promise<KnownOption[]> {
  const operation = Object.hasOwn(OPERATIONS, name) ? OPERATIONS[name] : undefined;
  const flags = VERBS.find(verb => verb.name === name)?.flags ?? [];
  const options = operation
    ? optionsOfTable((await operation.load()).options)
    : optionsOfUsage((await command.load()).USAGE ?? '');
  return [
    ...options.map(option => ({
      ...option,
      choices: flags.find(flag => `--${flag.name}` === option.word)?.choices ?? option.choices,
    })),
    { word: operation ? '-help' : '--help', help: 'List the options.', takesValue: false },
  ];
}

/** For the word that follows `before`. With none, the shell offers files. */
async function offersFor(
  commands: Readonly<Record<string, Listing>>,
  before: readonly string[],
  current: string,
): Promise<Offer[]> {
  const [name] = before;
  if (name === undefined || before.join() === 'help')
    return Object.entries(commands).map(([word, { summary }]) => ({ word, help: summary }));
  if (name === 'completion') return before.length > 1 ? [] : SHELLS.map(word => ({ word }));
  const command = Object.hasOwn(commands, name) ? commands[name] : undefined;
  if (!command || before.includes('--')) return [];
  const options = await optionsOf(name, command);
  const [, attachedTo] = /^(-[^=]+)=/.exec(current) ?? [];
  const open = options.find(({ word, takesValue }) => takesValue && word === (attachedTo ?? before.at(-1)));
  if (open)
    return (open.choices ?? []).map(choice => ({ word: attachedTo ? `${attachedTo}=${choice}` : choice }));
  return current.startsWith('-') ? options : [];
}

export function completionOf(commands: Readonly<Record<string, Listing>>) {
  const run: Command = async words => {
    const [first = '', ...before] = words;
    // The word at the cursor is attached to the flag, since Windows PowerShell drops an empty argument.
    const [, current] = /^--word=(.*)$/s.exec(first) ?? [];
    if (current !== undefined) {
      const offers = (await offersFor(commands, before, current)).filter(({ word }) =>
        word.startsWith(current),
      );
      const lineOf = ({ word, help }: Offer) =>
        `${word}${help ? `\t${help.replace(/\.(?: .*)?$/s, '')}` : ''}\n`;
      process.stdout.write(offers.map(lineOf).join(''));
      return 0;
    }
    if (showedHelp(words, USAGE)) return 0;
    if (words.length !== 1) throw new Refusal(`Name one shell. Write "pkiw completion ${SHELLS.join('|')}".`);
    const script = Object.entries(SCRIPTS).find(
      ([name]) => name === first.replace('pwsh', 'powershell'),
    )?.[1];
    if (script === undefined)
      throw new Refusal(`There are no completions for ${quote(first)}. ${suggestOneOf(first, SHELLS)}`);
    process.stdout.write(script);
    return 0;
  };
  return { run, USAGE };
}

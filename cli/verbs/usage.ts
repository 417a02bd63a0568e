import { listOf } from '../../core/base/wording';
import { columns } from '../command';
import { choiceWord, type Flag, type Verb } from './model';

/** The flags that are no field's. One with no `value` is a switch. */
export const COMMON_FLAGS: Readonly<Record<string, { value?: string; help: string }>> = {
  passin: {
    value: 'SOURCE',
    help: "A key's passphrase or a token's PIN, from env:NAME, file:PATH, fd:NUMBER, stdin or pass:TEXT.",
  },
  passout: { value: 'SOURCE', help: 'The passphrase to encrypt the output with, given as for --passin.' },
  'no-passphrase': { help: 'Write the key unencrypted.' },
  with: { value: 'PATH', help: 'Another file or folder in which to look for CAs, issuers, keys and CRLs.' },
  force: { help: 'Overwrite files. A private key is never overwritten.' },
  yes: { help: 'Answer yes to every confirmation, including those for overwriting files.' },
  'dry-run': { help: 'Show the plan, and sign and write nothing.' },
  json: { help: 'Print the outcome as JSON.' },
};

const VALUE_NAMES = {
  text: 'TEXT',
  lines: 'TEXT',
  number: 'N',
  check: '',
  choice: 'CHOICE',
  file: 'FILE',
  path: 'PATH',
  ca: 'FOLDER',
  config: 'FILE',
};

/** The fields that hold a list, so that their flags can be repeated. */
export const isList = ({ id, kind }: Pick<Flag, 'id' | 'kind'>) =>
  kind === 'lines' || id === 'names' || id === 'serials';

/** Naming a key or a CA's certificate makes its field appear with no other flag. */
const SELF_REVEALING = ['key', 'token-key', 'ca', 'ca-certificate', 'ca-key'];

export const flagFor = ({ flags }: Verb, id: string) => flags.find(flag => flag.id === id);

/** What makes the form show a field, as it is typed. */
export function conditionOf(verb: Verb, { id, needs }: Flag): string | undefined {
  const other = needs && !SELF_REVEALING.includes(id) && flagFor(verb, needs[0]);
  if (!other || other.kind === 'ca' || other.kind === 'config') return undefined;
  return other.kind === 'check'
    ? `--${needs[1] ? '' : 'no-'}${other.name}`
    : `--${other.name} ${choiceWord(needs[1])}`;
}

function helpOf(verb: Verb, flag: Flag): string {
  const condition = conditionOf(verb, flag);
  const label = flag.label.replace(/\.$/, '');
  return [
    flag.choices ? `${label}: ${listOf(flag.choices, 'or')}.` : `${label}.`,
    flag.hint,
    isList(flag) && 'It may be repeated.',
    condition && `Only with ${condition}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

type Row = [usage: string, help: string];

/** An operand can be given by its flag too, which needs no row. */
export function fieldRowsOf(verb: Verb): Row[] {
  return verb.flags
    .filter(({ id }) => !verb.operands.includes(id) || id === 'output')
    .map(flag => {
      const value = { stem: 'STEM', 'token-key': 'URI' }[flag.id] ?? VALUE_NAMES[flag.kind];
      return [`--${flag.isOn ? '[no-]' : ''}${flag.name} ${value}`.trim(), helpOf(verb, flag)];
    });
}

function optionRowsOf(verb: Verb): Row[] {
  const isUsed = (name: string) =>
    name === 'no-passphrase' ? flagFor(verb, 'encrypt') !== undefined : name !== 'passout' || verb.encrypts;
  return [
    ...fieldRowsOf(verb),
    ...Object.entries(COMMON_FLAGS)
      .filter(([name]) => isUsed(name))
      .map(([name, { value = '', help }]): Row => [`--${name} ${value}`.trim(), help]),
  ];
}

/** The fields that take several files, which a form gets from a selection. */
export const takesSeveral = (verb: Verb, id: string) =>
  (id === 'request' && verb.id === 'pki.signRequest') ||
  (id === 'certificate' && flagFor(verb, 'serials') !== undefined);

export function synopsisOf(verb: Verb): string {
  const operands = verb.operands.map((id, place) => {
    const word = id === 'names' ? 'NAME...' : id === 'output' ? 'FILE' : id.toUpperCase();
    return place > 0 ? `[${word}]` : takesSeveral(verb, id) ? `${word}...` : word;
  });
  return ['pkiw', verb.name, verb.document ?? [], operands, '[OPTION...]'].flat().join(' ');
}

export const usageOf = (verb: Verb) =>
  `Usage: ${synopsisOf(verb)}\n\n${verb.summary}\n\n${columns(optionRowsOf(verb))}`;

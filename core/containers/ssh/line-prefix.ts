import type { Field } from '../../base/field';
import { quote, suggest } from '../../base/wording';
import type { Remark } from '../formats/format';

// What stands before a key on its line: options in authorized_keys, hosts in known_hosts, signers in allowed_signers.

const NEGATABLE = [
  'agent-forwarding',
  'port-forwarding',
  'pty',
  'user-rc',
  'x11-forwarding',
  'touch-required',
  'verify-required',
];
const FLAGS = ['cert-authority', 'restrict', ...NEGATABLE, ...NEGATABLE.map(name => `no-${name}`)];
const WITH_VALUES = [
  'command',
  'environment',
  'expiry-time',
  'from',
  'permitlisten',
  'permitopen',
  'principals',
  'tunnel',
];
const KNOWN = [...FLAGS, ...WITH_VALUES];

const QUOTED = String.raw`"(?:\\"|[^"])*"`;
const OPTION = new RegExp(`(?:${QUOTED}|[^,])+`, 'g');
const WORD = new RegExp(`(?:${QUOTED}|\\S)+`, 'g');
const WHOLE_VALUE = new RegExp(`^${QUOTED}$`);
const HOSTS = /^(\|1\|[\w+/=]+\|[\w+/=]+|[\w*?![][\w*?![\].:,@%+-]*(?<!:))$/;
const LONGEST = 16_384;

export interface LinePrefix {
  readonly fields: readonly Field[];
  readonly remarks: readonly Remark[];
  readonly role?: string | undefined;
  readonly hosts?: string;
  /** From `expiry-time`. */
  readonly expires?: Date | undefined;
}

const refused = (fault: string, way: string): Remark => ({
  severity: 'error',
  code: 'ssh-option',
  message: `${fault}, so sshd passes over this key. ${way}`,
});

/** The time is the server's own unless a Z follows. That is not known here, so UTC stands in. */
function expiryOf(value: string): Date | undefined {
  const [, year, month, day, hour = '00', minute = '00', second = '00'] =
    /^"(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?(?:Z|UTC)?"$/i.exec(value) ?? [];
  const date = new Date(`${[year, month, day].join('-')}T${hour}:${minute}:${second}Z`);
  return Number.isNaN(Number(date)) ? undefined : date;
}

/** How to tell a right value, with its quotes, and an example of one. */
const SHAPES = new Map<string, readonly [(value: string) => boolean, string]>([
  ['expiry-time', [value => expiryOf(value) !== undefined, '203012312359']],
  ['environment', [value => /^"\w+=/.test(value), 'NAME=value']],
  ['permitopen', [value => /[:/](\*|[\w-]+)"$/.test(value), 'host:80']],
  ['tunnel', [value => /^"(\d+|any)"$/i.test(value), '0']],
]);
const ONLY_ONCE = ['command', 'from', 'principals'];

function faultOf(written: string, value: string | undefined): Remark[] {
  const name = written.toLowerCase();
  if (!KNOWN.includes(name))
    return [refused(`${quote(written)} is no option of authorized_keys`, suggest(name, KNOWN, 'Remove it.'))];
  if (FLAGS.includes(name))
    return value === undefined ? [] : [refused(`${quote(written)} takes no value`, 'Remove the value.')];
  if (!WHOLE_VALUE.test(value ?? ''))
    return [refused(`${quote(written)} needs a value in double quotes`, `Write it as ${name}="…".`)];
  const [shape, example = ''] = SHAPES.get(name) ?? [];
  return shape?.(value ?? '') === false
    ? [refused(`The value of ${quote(written)} has the wrong form`, `Write it as in ${name}="${example}".`)]
    : [];
}

function faultsAmong(names: readonly string[]): Remark[] {
  const twice = ONLY_ONCE.filter(name => names.indexOf(name) < names.lastIndexOf(name));
  const isStray = names.includes('principals') && !names.includes('cert-authority');
  return [
    ...twice.map(name => refused(`${quote(name)} is given twice`, 'Keep one.')),
    ...(isStray
      ? [refused('"principals" is only for the key of a CA', 'Remove it, or add cert-authority.')]
      : []),
  ];
}

function optionsIn(words: readonly string[]) {
  return words
    .flatMap(word => word.match(OPTION) ?? [])
    .map(option => {
      const [, name = '', value] = /^([^=]*)(?:=(.*))?$/s.exec(option) ?? [];
      return { name, value };
    });
}

function optionsField(options: ReturnType<typeof optionsIn>): Field[] {
  const children = options.map(({ name, value }) => ({
    label: name,
    ...(value !== undefined && { value: value.replace(/^"|"$|\\(?=")/g, '') }),
  }));
  const value = options.map(({ name }) => name).join(', ');
  return children.length > 0 ? [{ label: 'Options', value, children }] : [];
}

/** Undefined for what is none of the three, such as a key of YAML or a line of a script. */
export function readPrefix(prefix: string): LinePrefix | undefined {
  const words = prefix.length > LONGEST ? undefined : (prefix.match(WORD) ?? []);
  if (!words) return undefined;
  const [first, second = ''] = words;
  if (first === undefined) return { fields: [], remarks: [] };
  const options = optionsIn(words);
  const isOption = ({ name, value }: (typeof options)[number]) =>
    KNOWN.includes(name.toLowerCase()) ||
    /^no-[a-z\d-]+$/i.test(name) ||
    (/^[a-z-]+$/.test(name) && WHOLE_VALUE.test(value ?? ''));
  if (optionsIn([first]).some(isOption)) {
    const named = (wanted: string) => options.find(({ name }) => name.toLowerCase() === wanted);
    const spaced =
      words.length > 1
        ? [refused('There is a space among its options', 'Put only commas between them.')]
        : [];
    return {
      fields: optionsField(options),
      remarks: [
        ...spaced,
        ...faultsAmong(options.map(({ name }) => name.toLowerCase())),
        ...options.flatMap(({ name, value }) => faultOf(name, value)),
      ],
      role: named('cert-authority') && 'SSH CA key',
      expires: expiryOf(named('expiry-time')?.value ?? ''),
    };
  }
  const marker =
    first === '@cert-authority' ? 'SSH CA key' : first === '@revoked' ? 'Revoked SSH key' : undefined;
  const hosts = marker ? second : first;
  const more = optionsIn(words.slice(marker ? 2 : 1));
  if (!HOSTS.test(hosts) || !more.every(isOption)) return undefined;
  const value = hosts.startsWith('|') ? { note: 'hashed' } : { value: hosts.replaceAll(',', ', ') };
  return {
    fields: [{ label: hosts.includes('@') ? 'Signers' : 'Hosts', ...value }, ...optionsField(more)],
    remarks: [],
    role: marker,
    hosts,
  };
}

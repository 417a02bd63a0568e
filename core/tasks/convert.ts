import { count } from '../base/wording';
import { type Contents, storeOf } from '../containers/formats';
import type { Item } from '../containers/formats/format';
import { isEncryptedKey } from '../containers/key-file';
import { writePem } from '../der/pem';
import { WRITERS } from '../operations/convert';
import { type Program, PROGRAMS } from '../operations/convert/programs';
import type { Writer } from '../operations/convert/writing';
import type { Form } from './engine/form';
import { at, type Script, type Slot } from './engine/script';
import { newPassphraseFields } from './engine/secret-fields';
import type { Intent, Task } from './engine/task';
import { type ConvertedKind, FORMAT_CHOICES, type FormatChoice } from './parts/convert-formats';
import { entryField, identityInputs, type Inputs, partsIn, trustInputs } from './parts/convert-inputs';
import { informOf, outputFrom } from './parts/files';
import { encryptionFields, keyProtection } from './parts/keys';

const KINDS = Object.keys(FORMAT_CHOICES) as [ConvertedKind, ...ConvertedKind[]];
const OF_NO_USE_TO_PROGRAMS: readonly ConvertedKind[] = ['request', 'crl', 'public-key', 'ssh-certificate'];

const TARGETS = [
  { value: '', label: 'Any program: I choose the format' },
  ...(Object.keys(PROGRAMS) as (keyof typeof PROGRAMS)[]).map(value => ({
    value,
    label: PROGRAMS[value].title,
  })),
] as const;

const UNENCRYPTED = 'Write the private key unencrypted, so that anyone who gets the file can use it';

interface Protection {
  readonly encrypts: boolean;
  /** The user's word for a key with no passphrase, unless they have turned that off themselves. */
  readonly confirmations: readonly string[];
}

function protectionFields(
  form: Form,
  { keyEncryption, isStore, shortestPassphrase }: Writer,
  usual: boolean,
): Protection {
  if (keyEncryption === 'impossible') return { encrypts: false, confirmations: [UNENCRYPTED] };
  if (isStore) newPassphraseFields(form, shortestPassphrase);
  const encrypts = isStore === true || encryptionFields(form, usual);
  return { encrypts, confirmations: encrypts || form.isChanged('encrypt') ? [] : [UNENCRYPTED] };
}

/** Adds the command, whose warnings say what is lost and whose report says what each file gets. */
function run(
  script: Script,
  { files, entry, warnings = [] }: Inputs,
  words: Slot,
  protection?: Protection,
): Intent {
  const isWaived = protection?.encrypts === false;
  script.run()`convert ${files.map(at)} ${entry !== undefined && ['--entry', entry]} ${words} ${isWaived && '--no-passphrase'}`;
  const isPart = entry !== undefined || [words].flat().some(word => word === '--only' || word === '--for');
  return {
    shows: [],
    warnings,
    confirmations: protection?.confirmations ?? [],
    answer: staged => ({
      status:
        staged.warnings.length + warnings.length > 0
          ? { level: 'warning', label: 'Ready', detail: 'read the warnings above first' }
          : {
              level: 'good',
              label: 'Ready',
              detail: isPart ? 'this is what will be written' : 'nothing is lost',
            },
      text: staged.results.map(({ outcome }) => outcome.report).join(''),
    }),
  };
}

async function forProgram(
  form: Form,
  script: Script,
  input: string,
  name: keyof typeof PROGRAMS,
): Promise<Intent> {
  const { writer, ending, keyEnding, takes }: Program = PROGRAMS[name];
  const inputs = await (takes
    ? identityInputs(form, script, input, false)
    : trustInputs(form, script, input));
  // A server has to start with nobody there to type.
  const protection = takes && protectionFields(form, writer, false);
  const hint = name === 'kubernetes' ? "The secret's name." : 'The alias, or friendly name.';
  const alias =
    takes && writer.keepsNames
      ? form.text('name', 'Name', {
          optional: true,
          hint: `${hint} Leave it empty for one from the certificate.`,
        })
      : '';
  const path = await form.output('output', 'Save as', await outputFrom(form, input, ending));
  const keyPath =
    keyEnding &&
    (await form.output('keyOutput', 'Save the key as', await outputFrom(form, input, keyEnding)));
  const words = [
    ...['--for', name, '--out', at(path)],
    ...(keyPath ? ['--key-out', at(keyPath)] : []),
    ...(alias ? ['--name', alias] : []),
  ];
  return { ...run(script, inputs, words, protection), ...((keyPath ?? !takes) && { opens: path }) };
}

async function toFormat(
  form: Form,
  script: Script,
  input: string,
  { to, flags, ending }: FormatChoice,
): Promise<Intent> {
  const writer = WRITERS[to];
  const takesKeys = writer.keyEncryption !== undefined && !flags.includes('certificates');
  let inputs: Inputs;
  if (writer.isStore && takesKeys) inputs = await identityInputs(form, script, input, true);
  else {
    const parts = await partsIn(form, input, takesKeys);
    inputs = { files: [input], parts, entry: takesKeys ? entryField(form, parts, true) : undefined };
  }
  const keys = inputs.parts.filter(({ kind }) => kind === 'private-key');
  const isOutdone = to === 'der' && inputs.parts.some(({ kind }) => kind === 'certificate');
  const isSecret =
    takesKeys && !flags.includes('public-keys') && !isOutdone && (keys.length > 0 || writer.isStore === true);
  const wasEncrypted = keys.some(key => key.wasStored === true || isEncryptedKey(key));
  const protection = isSecret ? protectionFields(form, writer, wasEncrypted) : undefined;
  const path = await form.output('output', 'Save as', await outputFrom(form, input, ending));
  const intent = run(script, inputs, ['--to', to, ...flags, '--out', at(path)], protection);
  // In a text editor a private key would be on the screen.
  return isSecret && (to === 'jwk' || to === 'openssh') ? intent : { ...intent, opens: path };
}

/** One of OpenSSL's own commands does it, so that the log has that. */
async function withOpenSsl(
  form: Form,
  script: Script,
  input: string,
  chosen: readonly Item[],
  { command, ending }: { command: string; ending: string },
): Promise<Intent> {
  const words = command.split(' ');
  const isKey = chosen[0]?.kind === 'private-key';
  if (isKey) await form.unlock(input);
  const protection =
    isKey && !command.includes('-pubout')
      ? protectionFields(form, WRITERS.pem, chosen.some(isEncryptedKey))
      : undefined;
  if (protection && command.startsWith('pkcs8')) words.push(...keyProtection(protection.encrypts));
  else if (protection?.encrypts) words.push('-aes256');
  const path = await form.output('output', 'Save as', await outputFrom(form, input, ending));

  const isBundle = command.startsWith('crl2pkcs7');
  const allPem = () => chosen.map(({ der }) => writePem('CERTIFICATE', der)).join('');
  const isWhole = isBundle || (command === 'x509' && chosen.length > 1);
  if (isBundle) {
    const isPem = (await form.contents(input))?.format === 'pem';
    script.run()`${words} -certfile ${at(isPem ? input : script.scratch('pem', allPem()))} -out ${at(path)}`;
  } else if (isWhole) script.write(path, allPem());
  else script.run()`${words} ${await informOf(form, input)} -in ${at(input)} -out ${at(path)}`;
  const left = isWhole ? 0 : chosen.length - 1;
  const message = `Only the first is converted, and ${count(left, 'other')} left out. PKCS#7 can hold several certificates.`;
  return {
    shows: [],
    opens: path,
    warnings: left > 0 ? [{ message }] : [],
    confirmations: protection?.confirmations ?? [],
  };
}

/** OpenSSL reads no other, or would drop its aliases and trust settings without a word. */
function suitsOpenSsl({ items }: Contents): boolean {
  return items.every(
    ({ kind, keyText, block }) => !storeOf(kind) && !keyText && block?.label !== 'TRUSTED CERTIFICATE',
  );
}

export const convert: Task = {
  verb: 'Convert',
  safe: true,
  async describe(form, script) {
    const forOpenSsl = await form.input('input', 'File', KINDS, { readsAll: true });
    form.ready();
    // A copy for OpenSSL has lost its key IDs and comments.
    const input = form.copies.savedFileOf(forOpenSsl);
    const contents = await form.contents(input);
    const items = contents?.items ?? [];
    const kinds = KINDS.filter(kind => items.some(item => item.kind === kind));
    const target =
      kinds.some(kind => !OF_NO_USE_TO_PROGRAMS.includes(kind)) &&
      form.choice('target', 'For', TARGETS).value;
    if (target) return forProgram(form, script, input, target);

    const [first = 'certificate', ...others] = kinds;
    const choice = (kind: ConvertedKind) => ({ value: kind, label: kind.replace('-', ' ') });
    const kind =
      others.length > 0
        ? form.choice('part', 'Convert its', [choice(first), ...others.map(choice)]).value
        : first;
    const isText =
      (await form.contents(forOpenSsl))?.format !== 'der' && !items.some(({ keyText }) => keyText);
    const format = form.choice<FormatChoice>(
      'format',
      'To',
      FORMAT_CHOICES[kind],
      isText || kind === 'pkcs7' ? undefined : 'PEM',
    );
    const { command, ending } = format;
    const chosen = items.filter(item => item.kind === kind);
    // Of several keys the user is to choose.
    const isOne = chosen.length === 1 || !kind.endsWith('-key');
    return command !== undefined && contents && suitsOpenSsl(contents) && isOne
      ? withOpenSsl(form, script, forOpenSsl, chosen, { command, ending })
      : toFormat(form, script, input, format);
  },
};

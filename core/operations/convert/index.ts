// `pkiw convert`, which the form runs too: read into holdings, select, write, and compare the two for what was lost.
import type { Host } from '../../base/host';
import { Refusal } from '../../base/problem';
import { encodeText } from '../../base/text';
import { wayOut } from '../../base/ways-out';
import { quote, suggestOneOf, visible } from '../../base/wording';
import type { Excerpt } from '../../conf/excerpt';
import { holdsKey } from '../../containers/formats';
import { hasSuffix } from '../../containers/formats/suffixes';
import { defineOperation } from '../operation';
import type { Run } from '../run';
import { passphraseFiles, withPassphraseSources } from '../shared/passphrases';
import { type Holdings, holdingsOf, NOTHING, SELECTIONS } from './holdings';
import { jwk, openssh } from './key-writers';
import { describeListed, type Listed, listingOf, type Loss, lostLabels, lostObjects, tally } from './losses';
import { CONVERT_OPTIONS, type ConvertOption, FORMAT_NAMES, PROGRAM_NAMES, SELECTION_NAMES } from './options';
import { type Part, partsOf, publicIfLocked } from './parts';
import { der, pem, pkcs7, pkcs8 } from './plain-writers';
import { explainNoIdentity, fitFor, type Program, PROGRAMS } from './programs';
import { jks, pkcs12, truststore } from './store-writers';
import type { Settings, Writer, Written } from './writing';

export const WRITERS = { pem, der, pkcs7, pkcs8, pkcs12, jks, truststore, jwk, openssh } satisfies Record<
  (typeof FORMAT_NAMES)[number],
  Writer
>;

/** The formats and programs for which each of these options means something. */
const FITS: Partial<Record<ConvertOption, readonly string[]>> = {
  'key-out': ['pem', 'nginx'],
  der: ['der', 'pkcs7', 'pkcs8'],
  traditional: ['pem', 'der', 'nginx', 'haproxy', 'kubernetes'],
  legacy: ['pkcs12', 'windows', 'legacy'],
  only: FORMAT_NAMES,
  name: ['pkcs12', 'jks', 'truststore', 'jwk', 'openssh', ...PROGRAM_NAMES.slice(2)],
};

type ConvertRun = Run<ConvertOption>;

/** Public, as what `--json` prints. */
interface Conversion {
  readonly files: readonly {
    readonly path: string;
    readonly encrypted: boolean;
    readonly objects: readonly Listed[];
  }[];
  readonly lost: readonly Loss[];
  readonly warnings: readonly string[];
  /** How to give the files to the program that they are for. */
  readonly usage?: string | undefined;
}

function oneOf<Name extends string>(option: string, value: Excerpt | undefined, names: readonly Name[]) {
  const name = names.find(other => other === value?.text.toLowerCase());
  if (value && !name)
    throw new Refusal(`--${option} cannot be ${quote(value.text)}. ${suggestOneOf(value.text, names)}`);
  return name;
}

function targetOf({ options }: ConvertRun): { writer: Writer; program: Program | undefined } {
  const format = oneOf('to', options.get('to'), FORMAT_NAMES);
  const name = oneOf('for', options.get('for'), PROGRAM_NAMES);
  const writer = format ? WRITERS[format] : name && PROGRAMS[name].writer;
  if (!writer || (format && name))
    throw new Refusal('Give either --to FORMAT or --for PROGRAM. "pkiw convert --help" lists them.');
  const chosen = format ?? name ?? '';
  for (const [option, fitting] of Object.entries(FITS))
    if (options.has(option as ConvertOption) && !fitting.includes(chosen))
      throw new Refusal(`--${option} does not go with ${chosen}. Leave it out.`);
  return { writer, program: name && PROGRAMS[name] };
}

async function readHoldings(run: ConvertRun, writer: Writer): Promise<Holdings> {
  const { options, host } = run;
  const only = oneOf('only', options.get('only'), SELECTION_NAMES);
  const opensKeys = writer.keyEncryption !== undefined && only !== 'certificates';
  const passin = options.get('key-passin');
  run.protect(passphraseFiles([passin], host));
  const forKeys: Host = passin ? await withPassphraseSources(host, { passin }) : host;
  const parts: Part[][] = [];
  for (const path of options.all('files')) {
    const file = run.file(path, 'The file');
    run.protect([{ path: file.path, what: 'is being converted' }]);
    parts.push(
      await partsOf(file, {
        opensKeys,
        hasPassphrase: options.has('passin'),
        keyPassphrase: name => async failures => {
          if (name !== file.path && !passin && options.has('passin'))
            throw new Refusal(
              'A key in it has a passphrase of its own. Give that with --key-passin, or choose another with --entry.',
            );
          return forKeys.passphrase({ path: name, failures });
        },
        warn: warning => run.warn(warning),
        progress: host.progress,
        remember: host.remember,
      }),
    );
  }
  if (parts.length === 0)
    throw new Refusal('No file is named. Write "pkiw convert FILE --to FORMAT --out FILE".');
  const holdings = await holdingsOf(
    only === 'public-keys' ? parts.flat().map(publicIfLocked) : parts.flat(),
    { opensKeys, entry: options.get('entry')?.text },
  );
  if (!only) return holdings;
  const selected = await SELECTIONS[only](holdings);
  if (listingOf(selected).length > 0) return selected;
  throw new Refusal(
    `There are no ${only.replace('-', ' ')} here, only ${tally(listingOf(holdings))}. Give another file.`,
  );
}

/** No private key goes without one unless the user has said so. */
async function passphraseFor({ options, host }: ConvertRun, writer: Writer, hasKeys: boolean) {
  const { title, keyEncryption, isStore, shortestPassphrase = 4 } = writer;
  const isWaived = options.has('no-passphrase') || options.get('passout')?.text === 'pass:';
  const isGiven = options.has('passout') && options.get('passout')?.text !== 'pass:';
  if (isWaived && isGiven)
    throw new Refusal('--passout and --no-passphrase contradict each other. Leave out one.');
  if (keyEncryption === 'impossible' && hasKeys && !isWaived)
    throw new Refusal(
      `${title} cannot encrypt a private key. Give --no-passphrase${isGiven ? ' in place of --passout' : ''} to write it unencrypted${writer === jwk ? ', or --only public-keys' : ''}.`,
    );
  if (keyEncryption === 'needed' && isWaived)
    throw new Refusal(`${title} needs a passphrase here. Give one with --passout.`);
  const isWanted = isStore ? keyEncryption !== undefined || isGiven : hasKeys;
  if (isWaived || !isWanted) return undefined;
  const passphrase = await host.newPassphrase(isStore ? 'the store' : 'the key', shortestPassphrase);
  if (passphrase === '')
    throw new Refusal('The new passphrase is empty. Give one, or give --no-passphrase if you want none.');
  if (shortestPassphrase > 4 && passphrase.length < shortestPassphrase)
    throw new Refusal(
      `keytool takes no passphrase of under ${String(shortestPassphrase)} characters. Give a longer one.`,
    );
  return passphrase;
}

/** Whether a private key will be among what is written. */
function writesKeys(writer: Writer, { privateKeys, certificates }: Holdings): boolean {
  return privateKeys.length > 0 && !(writer === der && certificates.length > 0);
}

function nothingFits(writer: Writer, holdings: Holdings): Refusal {
  if (writer === jks && holdings.privateKeys.length > 0) return new Refusal(explainNoIdentity(holdings));
  return new Refusal(
    `${writer.title} holds only ${writer.holds}, and here there is ${tally(listingOf(holdings)) || 'nothing'}. ${wayOut('otherFormat')}`,
  );
}

/** What goes into each file. */
function shares(
  { options }: ConvertRun,
  program: Program | undefined,
  holdings: Holdings,
): [Excerpt, Holdings][] {
  const [out, keyOut] = [options.get('out'), options.get('key-out')];
  if (!out) throw new Refusal('No file to write is named. Give --out FILE, or --out - for standard output.');
  if (options.has('json') && [out, keyOut].some(path => path?.text === '-'))
    throw new Refusal('--json needs standard output for itself. Write to a file.');
  if (!keyOut) return [[out, holdings]];
  if (holdings.privateKeys.length === 0)
    throw new Refusal(`There is no private key for --key-out. ${wayOut('addFile')}`);
  const keys = holdings.privateKeys.map(key => ({ ...key, chain: [] }));
  const certificates = program
    ? holdings.certificates
    : [...holdings.privateKeys.flatMap(({ chain }) => chain), ...holdings.certificates];
  return [
    [out, { ...holdings, privateKeys: [], certificates }],
    [keyOut, { ...NOTHING, privateKeys: keys }],
  ];
}

async function save(run: ConvertRun, path: Excerpt, { bytes, privateKeys = [] }: Written): Promise<void> {
  const output = await run.output(path);
  const before = output.file?.before;
  if (before && holdsKey(before) && !run.options.has('force'))
    throw new Refusal(
      `${quote(path.text)} holds a private key or a store, which would be lost. ${wayOut('force')}`,
    );
  output.write(bytes, { secret: privateKeys.length > 0 });
}

export const convert = defineOperation<ConvertOption>(CONVERT_OPTIONS, async run => {
  const { options, host } = run;
  const { writer, program } = targetOf(run);
  const basics = { now: host.now(), random: host.random, warn: (message: string) => run.warn(message) };
  const read = await readHoldings(run, writer);
  const { holdings, spare, reason } = program
    ? await fitFor(program, read, basics)
    : { holdings: read, spare: [], reason: `${writer.title} holds only ${writer.holds}` };
  const outputs = shares(run, program, holdings);
  const passphrase = await passphraseFor(run, writer, writesKeys(writer, holdings));
  const files: (Holdings & { readonly path: string })[] = [];
  for (const [path, share] of outputs) {
    const settings: Settings = {
      ...basics,
      passphrase,
      name: options.get('name')?.text,
      asDer:
        options.has('der') ||
        ([pkcs7, pkcs8].includes(writer) && hasSuffix(path.text, ['der', 'p7c', 'pk8'])),
      isTraditional: options.has('traditional'),
      isLegacy: options.has('legacy'),
      isSet: /jwks(\.json)?$/i.test(path.text),
    };
    const written = await writer.write(share, settings);
    if (!written) throw nothingFits(writer, share);
    await save(run, path, written);
    files.push({ ...NOTHING, ...written, path: path.text });
  }

  const kept: Holdings = {
    privateKeys: files.flatMap(({ privateKeys }) => privateKeys),
    publicKeys: files.flatMap(({ publicKeys }) => publicKeys),
    certificates: files.flatMap(({ certificates }) => certificates),
    others: files.flatMap(({ others }) => others),
  };
  const isEncrypted = passphrase !== undefined;
  if (!isEncrypted && options.has('passout') && kept.privateKeys.length === 0)
    run.warn('--passout does nothing here, as no private key is written.');
  const warnings = run.warnings.map(({ message }) => message);
  const lost = [
    ...lostObjects(read, { ...kept, certificates: [...kept.certificates, ...spare] }, reason),
    // What a program is given is meant to be bare, but Windows goes by a store's attributes.
    ...lostLabels(kept, writer).filter(({ code }) => !program || (code === 'attributes' && writer.isStore)),
  ];
  run.warn(...lost.map(({ message }) => message));
  const [out = '', keyOut = out] = files.map(({ path }) => path);
  const conversion: Conversion = {
    files: files.map(file => ({
      path: file.path,
      encrypted: isEncrypted && (writer.isStore === true || file.privateKeys.length > 0),
      objects: listingOf(file),
    })),
    lost,
    warnings,
    usage: program?.usage({ out, keyOut, isEncrypted }),
  };
  if (options.has('json')) run.stdout.write(encodeText(JSON.stringify(conversion)));
  run.report(describeConversion(conversion));
});

/** A line for each file, and then how to use them. */
function describeConversion({ files, usage }: Conversion): string {
  const lines = files.map(({ path, encrypted, objects }) => {
    const hasKey = objects.some(({ kind }) => kind === 'private-key');
    const protection = encrypted ? ', with a passphrase' : hasKey ? ', not encrypted' : '';
    return `${path === '-' ? 'Standard output' : visible(path)}: ${describeListed(objects)}${protection}\n`;
  });
  return lines.join('') + (usage === undefined ? '' : `\n${usage.replace(/[^\n]+/g, visible)}`);
}

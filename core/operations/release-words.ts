import { type Release, type Releases, since, until } from '../base/release';
import { isTokenUri } from '../base/tokens';

const DATES = 'not_before not_after';

/** The options of ours that only some releases have. */
export const VARYING_OPTIONS: readonly (readonly [Releases, Readonly<Record<string, string>>])[] = [
  [
    since('3.0'),
    {
      req: 'CA CAkey copy_extensions noenc section vfyopt',
      x509: 'copy_extensions dateopt key new subj vfyopt',
      ca: 'certform crl_lastupdate crl_nextupdate dateopt inform section vfyopt',
      crl: 'dateopt',
      pkcs12: 'iter legacy noenc passcerts untrusted',
      pkey: 'ec_conv_form ec_param_enc',
      rsa: 'traditional',
      genpkey: 'config quiet',
      genrsa: 'traditional verbose',
      ecparam: 'check_named',
      verify: 'no-CAstore vfyopt',
      spkac: 'digest',
      dhparam: '3',
      cms: 'cades cert... no-CAstore originator wrap',
      smime: 'no-CAstore',
      ocsp: 'no-CAstore no_proxy passin proxy rcid',
      pkeyutl: 'config digest rawin',
    },
  ],
  [
    since('3.5'),
    {
      req: `cipher ${DATES} quiet x509v1`,
      x509: `${DATES} set_issuer set_subject`,
      ca: `${DATES} quiet`,
      pkcs7: 'quiet',
      pkcs8: 'saltlen',
      pkcs12: 'jdktrust macsaltlen pbmac1_pbkdf2 pbmac1_pbkdf2_md',
      genpkey: 'outpubkey rand verbose writerand',
      genrsa: 'quiet',
      dhparam: 'quiet verbose',
      cms: 'digest no_signing_time',
    },
  ],
  [until('3.5'), { ca: 'msie_hack' }],
];

/** The values that came with 3.5, under their options. */
const LATER_VALUES: Readonly<Record<string, RegExp>> = {
  '-algorithm': /^(ml-?(dsa|kem)|slh-dsa)/i,
  '-newkey': /^(ml-?(dsa|kem)|slh-dsa)/i,
  '-purpose': /^codesign$/,
  '-verify_name': /^code_sign$/,
};

/** How 1.1.1 says the same. It has every old cipher built in, and copies no extension. */
const OLD_WORDS: Readonly<Record<string, readonly string[]>> = {
  'req -noenc': ['-nodes'],
  'pkcs12 -noenc': ['-nodes'],
  'pkcs12 -legacy': [],
  'x509 -key': ['-signkey'],
};

/** The options that name an object's file, each with the one that tells 1.1.1 its form. With none, it must be PEM. */
const OLD_INPUTS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  req: { in: 'inform', key: 'keyform' },
  x509: { in: 'inform', key: 'keyform', force_pubkey: 'keyform', CA: 'CAform', CAkey: 'CAkeyform' },
  ca: { keyfile: 'keyform', in: '', infiles: '', ss_cert: '', cert: '', revoke: '', valid: '' },
  crl: { in: 'inform', key: 'keyform', CAfile: '' },
  pkcs12: { inkey: '', certfile: '', CAfile: '' },
  crl2pkcs7: { in: 'inform', certfile: '' },
  ...Object.fromEntries('pkey rsa ec dsa pkcs7 pkcs8'.split(' ').map(command => [command, { in: 'inform' }])),
};

/** 3.0 needs to be told only of a request's form. */
const REQUEST_INPUT = { in: 'inform' };

function inputsOf(
  release: Release,
  command: string,
  words: readonly string[],
): Readonly<Record<string, string>> {
  const signsRequest = command === 'x509' && words.includes('-req');
  if (release !== '1.1.1') return signsRequest || command === 'req' || command === 'ca' ? REQUEST_INPUT : {};
  const isOnlyPem = signsRequest || (command === 'pkcs12' && words.includes('-export'));
  return { ...OLD_INPUTS[command], ...(isOnlyPem && { in: '' }) };
}

/** How the file that a word names is written. Undefined when there is no such file. */
type FormOf = (word: string) => Promise<'PEM' | 'DER' | 'other' | undefined>;

/** The words that tell a release the form of each file that it does not recognise. Undefined if it cannot be told. */
async function formWords(release: Release, command: string, words: readonly string[], formOf: FormOf) {
  const inputs = inputsOf(release, command, words);
  const forms = new Map<string, string>();
  let option = '';
  for (const word of words) {
    if (word.startsWith('-')) option = word.slice(1);
    const told =
      command === 'verify' && release === '1.1.1' ? '' : inputs[option === 'signkey' ? 'key' : option];
    const form = word.startsWith('-') || told === undefined ? undefined : await formOf(word);
    if (told === undefined || !form) continue;
    if (form === 'other' || (form === 'DER' && told === '') || (forms.get(told) ?? form) !== form)
      return undefined;
    forms.set(told, form);
  }
  return [...forms].flatMap(([told, form]) =>
    form === 'DER' && !words.includes(`-${told}`) ? [`-${told}`, form] : [],
  );
}

/** As `wordsFor`, with a look at the files that the line reads. */
export async function wordsForFiles(release: Release | undefined, line: readonly string[], formOf: FormOf) {
  const words = wordsFor(release, line);
  const [program, command = '', ...given] = words;
  if (!release || since('3.5').includes(release) || program !== 'openssl') return words;
  const more = await formWords(release, command, given, formOf);
  return more ? [program, command, ...more, ...given] : ['pkiw', ...line.slice(1)];
}

function inOldWords(command: string, words: readonly string[]): string[] {
  const isIdle = (place: number) =>
    /^-provider(-path)?$/.test(words[place] ?? '') ||
    (words[place] === '-copy_extensions' && words[place + 1] === 'none');
  const spelt = words
    .filter((_, place) => !isIdle(place) && !isIdle(place - 1))
    .flatMap(word => OLD_WORDS[`${command} ${word}`] ?? word);
  // It makes up no serial unless it may keep it in a file.
  const lacksSerial =
    command === 'x509' &&
    words.includes('-CA') &&
    !words.some(word => /^-(set_serial|CA(create)?serial)$/.test(word));
  return lacksSerial ? [...spelt, '-CAcreateserial'] : spelt;
}

/** What `release` needs to reach a token: libp11's engine, or from 3.5 on the pkcs11 provider. */
export function withTokenWords(release: Release | undefined, line: readonly string[]): readonly string[] {
  const [program, command = '', ...words] = line;
  if (program !== 'openssl' || words.includes('-engine') || words.includes('pkcs11')) return line;
  const isNamedBy = (option: string) =>
    words.includes(option) && isTokenUri(words[words.indexOf(option) + 1] ?? '');
  const forms = [
    ...(command === 'x509' && isNamedBy('-CAkey') ? ['-CAkeyform'] : []),
    ...(command !== 'x509' || isNamedBy('-key') || isNamedBy('-signkey') ? ['-keyform'] : []),
  ];
  const added =
    release && since('3.5').includes(release)
      ? ['-provider', 'pkcs11', '-provider', 'default']
      : ['-engine', 'pkcs11', ...forms.flatMap(option => [option, 'engine'])];
  return [program, command, ...added, ...words];
}

/** A command line as `release` takes it. It becomes pkiw's where that release has no way to say it. */
export function wordsFor(release: Release | undefined, line: readonly string[]): readonly string[] {
  const [program, command = '', ...given] = line;
  if (!release || program !== 'openssl') return line;
  const words = release === '1.1.1' ? inOldWords(command, given) : given;
  const lacking = VARYING_OPTIONS.filter(([releases]) => !releases.includes(release)).flatMap(
    ([, options]) => options[command]?.split(' ').map(name => `-${name}`) ?? [],
  );
  // It puts no extension into a request that it makes from a certificate.
  if (release === '1.1.1' && words.includes('-x509toreq')) lacking.push('-extfile');
  if (release === '4.0') lacking.push('-engine', '-engine_impl');
  const isTooNew = (word: string, place: number) =>
    !since('3.5').includes(release) &&
    word.startsWith('-') &&
    LATER_VALUES[word]?.test(words[place + 1] ?? '') === true;
  return words.some((word, place) => lacking.includes(word) || isTooNew(word, place))
    ? ['pkiw', command, ...given]
    : [program, command, ...words];
}

import { Refusal } from '../../base/problem';
import { listOf } from '../../base/wording';
import { defineOperation, type Operation } from '../operation';
import type { OptionTable } from '../options';
import { PATH_OPTIONS } from '../shared/verification';
import { CMS_OPTIONS, type Command, type MessageRun, type OptionName, SMIME_OPTIONS } from './options';
import { convert, unwrap, unwrapWithDigest, wrap, wrapWithDigest } from './plain';
import { verify } from './verify';

type Work = (run: MessageRun, command: Command) => Promise<void>;

interface Action {
  /** The options that it heeds, besides those that every action does. */
  readonly takes: readonly OptionName[];
  /** OpenSSL's exit status when it fails. A file that cannot be read gives 2, and a wrong option 1. */
  readonly status: 3 | 4;
  readonly work: Work;
}

const ALWAYS: readonly OptionName[] = [
  'in',
  'inform',
  'out',
  'outform',
  'binary',
  'crlfeol',
  'keyform',
  'noindef',
  'rand',
  'writerand',
  'engine',
  'provider',
  'provider-path',
];
const MAIL = ['to', 'from', 'subject'] as const;
const CREATING = [...MAIL, 'stream', 'text', 'asciicrlf'] as const;
const SIGNING = [
  'signer',
  'inkey',
  'passin',
  'keyopt',
  'md',
  'certfile',
  'nodetach',
  'nocerts',
  'noattr',
  'nosmimecap',
  'no_signing_time',
  'keyid',
  'cades',
] as const;
const TRUSTING = ['nochain', ...(Object.keys(PATH_OPTIONS) as (keyof typeof PATH_OPTIONS)[])] as const;
const SKIPPING = ['nointern', 'noverify', 'nosigs', 'no_content_verify', 'no_attr_verify'] as const;
const SECRETS = ['pwri_password', 'secretkey', 'secretkeyid'] as const;
const WRAPS = ['wrap', 'aes128-wrap', 'aes192-wrap', 'aes256-wrap', 'des3-wrap'] as const;

const withKeys =
  (name: keyof typeof import('./with-keys').WORKS): Work =>
  async (run, command) =>
    (await import('./with-keys')).WORKS[name](run, command);

const ACTIONS = {
  sign: {
    takes: [...CREATING, ...SIGNING, 'econtent_type', 'digest'],
    status: 3,
    work: withKeys('sign'),
  },
  resign: {
    takes: [...MAIL, ...SIGNING, 'content', 'certsout'],
    status: 3,
    work: withKeys('resign'),
  },
  verify: {
    takes: [
      ...TRUSTING,
      ...SKIPPING,
      'content',
      'certfile',
      'signer',
      'certsout',
      'text',
      'asciicrlf',
      'cades',
      'verify_retcode',
    ],
    status: 4,
    work: verify,
  },
  encrypt: {
    takes: [...CREATING, ...SECRETS, ...WRAPS, 'recip', 'cert...', 'cipher', 'keyopt', 'keyid'],
    status: 3,
    work: withKeys('encrypt'),
  },
  decrypt: {
    takes: [...SECRETS, 'recip', 'inkey', 'passin', 'originator', 'text'],
    status: 4,
    work: withKeys('decrypt'),
  },
  cmsout: {
    takes: [...MAIL, 'print', 'noout', 'certsout'],
    status: 4,
    work: convert,
  },
  pk7out: { takes: [], status: 4, work: convert },
  data_create: { takes: CREATING, status: 3, work: wrap },
  data_out: { takes: ['text'], status: 4, work: unwrap },
  digest_create: { takes: [...CREATING, 'md'], status: 3, work: wrapWithDigest },
  digest_verify: { takes: ['text'], status: 4, work: unwrapWithDigest },
  EncryptedData_encrypt: {
    takes: [...CREATING, 'secretkey', 'cipher'],
    status: 3,
    work: withKeys('encryptDirectly'),
  },
  EncryptedData_decrypt: {
    takes: ['secretkey', 'text'],
    status: 4,
    work: withKeys('decrypt'),
  },
} satisfies Partial<Record<OptionName, Action>>;

/** Each with the options of which it needs one. */
const NEEDS: Partial<Record<OptionName, readonly OptionName[]>> = {
  sign: ['signer'],
  resign: ['signer'],
  encrypt: ['recip', 'cert...', 'pwri_password', 'secretkey'],
  decrypt: ['inkey', 'recip', 'pwri_password', 'secretkey'],
  EncryptedData_encrypt: ['secretkey'],
  EncryptedData_decrypt: ['secretkey'],
};

const CLASHES: readonly (readonly [OptionName, ...OptionName[]])[] = [
  ['cades', 'noattr', 'noverify', 'nosigs', 'no_attr_verify'],
  ['digest', 'nodetach', 'stream'],
];

const NAMES = Object.keys(ACTIONS) as (keyof typeof ACTIONS)[];
const flags = (names: readonly string[]) =>
  listOf(
    names.map(name => (name === 'cert...' ? "a certificate's file" : `-${name}`)),
    'or',
  );

/** Refuses options that cannot go together, and warns of those that do nothing. */
function chooseAction(run: MessageRun, table: object): Action {
  const { options } = run;
  const known = (names: readonly OptionName[]) => names.filter(name => name in table);
  const name = options.last(...NAMES);
  if (!name) throw new Refusal(`Say what is to be done, with ${flags(known(NAMES).slice(0, 6))}.`);
  const needed = NEEDS[name];
  if (needed && !options.has(...needed)) throw new Refusal(`-${name} needs ${flags(known(needed))}. Add it.`);
  for (const [one, ...others] of CLASHES) {
    const other = options.has(one) && options.last(...others);
    if (other) throw new Refusal(`-${one} excludes -${other}. Remove one.`);
  }
  const action: Action = ACTIONS[name];
  const unused = options.given
    .map(([given]) => given)
    .filter(given => ![name, ...ALWAYS, ...action.takes].includes(given));
  if (unused.includes('cert...'))
    throw new Refusal(`With -${name}, every file belongs to an option. Name the input with -in.`);
  if (name === 'encrypt' && options.has('originator'))
    throw new Refusal(
      '-originator is refused with -encrypt. ECDH uses a new key for each message, which is safer. Remove it.',
    );
  run.unused(unused, `with -${name}`);
  return action;
}

function define(command: Command, table: object): Operation {
  return defineOperation(table as OptionTable<OptionName>, async run => {
    const { status, work } = chooseAction(run, table);
    run.failureStatus = status;
    try {
      await work(run, command);
    } catch (error) {
      if (error instanceof Refusal)
        error.exitStatus ??= ['unreadable-file', 'malformed-object'].includes(error.code) ? 2 : status;
      throw error;
    }
  });
}

export const cms = define('cms', CMS_OPTIONS);
export const smime = define('smime', SMIME_OPTIONS);

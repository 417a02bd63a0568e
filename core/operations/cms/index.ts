import { Refusal } from '../../base/problem';
import { listOf } from '../../base/wording';
import { defineOperation, type Operation } from '../operation';
import type { OptionTable } from '../options';
import {
  CMS_OPTIONS,
  type Command,
  type MessageRun,
  type OptionName,
  PATH_NAMES,
  SMIME_OPTIONS,
} from './options';

interface Action {
  /** The options that it heeds, besides those that every action does. */
  readonly takes: readonly OptionName[];
  /** OpenSSL's exit status when it fails. A file that cannot be read gives 2, and a wrong option 1. */
  readonly status: 3 | 4;
  readonly load: () => Promise<(run: MessageRun, command: Command) => Promise<void>>;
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
const TRUSTING = [
  'CAfile',
  'CApath',
  'no-CAfile',
  'no-CApath',
  'no-CAstore',
  'nochain',
  ...PATH_NAMES,
] as const;
const SKIPPING = ['nointern', 'noverify', 'nosigs', 'no_content_verify', 'no_attr_verify'] as const;
const SECRETS = ['pwri_password', 'secretkey', 'secretkeyid'] as const;
const WRAPS = ['wrap', 'aes128-wrap', 'aes192-wrap', 'aes256-wrap', 'des3-wrap'] as const;

const signing = () => import('./sign');
const envelopes = () => import('./envelopes');
const plain = () => import('./plain');

const ACTIONS = {
  sign: {
    takes: [...CREATING, ...SIGNING, 'econtent_type', 'digest'],
    status: 3,
    load: async () => (await signing()).sign,
  },
  resign: {
    takes: [...MAIL, ...SIGNING, 'content', 'certsout'],
    status: 3,
    load: async () => (await signing()).resign,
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
    load: async () => (await import('./verify')).verify,
  },
  encrypt: {
    takes: [...CREATING, ...SECRETS, ...WRAPS, 'recip', 'cert...', 'cipher', 'keyopt', 'keyid'],
    status: 3,
    load: async () => (await envelopes()).encrypt,
  },
  decrypt: {
    takes: [...SECRETS, 'recip', 'inkey', 'passin', 'originator', 'text'],
    status: 4,
    load: async () => (await envelopes()).decrypt,
  },
  cmsout: {
    takes: [...MAIL, 'print', 'noout', 'certsout'],
    status: 4,
    load: async () => (await plain()).convert,
  },
  pk7out: { takes: [], status: 4, load: async () => (await plain()).convert },
  data_create: { takes: CREATING, status: 3, load: async () => (await plain()).wrap },
  data_out: { takes: ['text'], status: 4, load: async () => (await plain()).unwrap },
  digest_create: { takes: [...CREATING, 'md'], status: 3, load: async () => (await plain()).wrapWithDigest },
  digest_verify: { takes: ['text'], status: 4, load: async () => (await plain()).unwrapWithDigest },
  EncryptedData_encrypt: {
    takes: [...CREATING, 'secretkey', 'cipher'],
    status: 3,
    load: async () => (await envelopes()).encryptDirectly,
  },
  EncryptedData_decrypt: {
    takes: ['secretkey', 'text'],
    status: 4,
    load: async () => (await envelopes()).decrypt,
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
    const { status, load } = chooseAction(run, table);
    run.failureStatus = status;
    try {
      await (
        await load()
      )(run, command);
    } catch (error) {
      if (error instanceof Refusal)
        error.exitStatus ??= ['unreadable-file', 'malformed-object'].includes(error.code) ? 2 : status;
      throw error;
    }
  });
}

export const cms = define('cms', CMS_OPTIONS);
export const smime = define('smime', SMIME_OPTIONS);

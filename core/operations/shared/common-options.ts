import { findCipher } from '../../crypto/ciphers';
import { digestNamed } from '../../crypto/digests';
import { standardOids } from '../../der/oids';

// The options that several operations have.

const NO_ENGINES = {
  refused: true,
  help: 'Engines cannot make keys here. Make the key on its token, and name it by a pkcs11: URI.',
};
const NO_PROVIDERS = {
  refused: true,
  help: 'There are no providers to choose: every algorithm is built in, the old ones too. Remove it.',
};
const NO_STORES = { refused: true, help: 'Stores are not supported. Use -CAfile or -CApath.' };

export const PLUMBING = {
  engine: {
    value: 'NAME',
    choices: ['pkcs11'],
    help: 'Not needed: a key on a token is named by a pkcs11: URI.',
  },
  keygen_engine: NO_ENGINES,
  provider: {
    value: 'NAME',
    choices: ['default', 'legacy', 'base', 'pkcs11'],
    help: 'Not needed: the algorithms of default and legacy are built in, and so are pkcs11: URIs.',
  },
  'provider-path': { value: 'FOLDER', help: 'Not needed: no provider is loaded from a file.' },
  propquery: NO_PROVIDERS,
} as const;

export const RANDOM = {
  rand: { value: 'FILES', help: "Not needed: the system's generator is used." },
  writerand: { value: 'FILE', help: 'Write 1,024 random bytes there.' },
} as const;

export const TRUST = {
  CAfile: { value: 'FILE', help: 'A file of CA certificates.' },
  CApath: { value: 'FOLDER', help: 'A folder of CA certificates, linked by rehash.' },
  'no-CAfile': { help: 'Do not read the file that SSL_CERT_FILE names.' },
  'no-CApath': { help: 'Do not read the folder that SSL_CERT_DIR names.' },
  CAstore: NO_STORES,
  'no-CAstore': NO_STORES,
} as const;

const SOURCES = 'pass:TEXT, env:NAME, file:PATH, fd:NUMBER or stdin';

export const PASSIN = { value: 'SOURCE', secret: true, help: `The passphrase of what is read: ${SOURCES}.` };
export const PASSOUT = {
  value: 'SOURCE',
  secret: true,
  help: `The passphrase for what is written: ${SOURCES}.`,
};
export const OUT = { value: 'FILE', help: 'Where to write, instead of standard output.' };
export const OUTFORM = { value: 'PEM|DER', help: 'The format to write. The default is PEM.' };
export const INFORM = { value: 'PEM|DER', help: 'Not needed: the format is detected from the content.' };
export const ANY_FORM = { ...INFORM, value: 'PEM|DER|P12' };
export const KEYFORM = { ...INFORM, value: 'PEM|DER|P12|ENGINE' };
export const NAMEOPT = { value: 'LIST', help: 'How names are printed, such as RFC2253 or oneline,-esc_msb.' };
export const DATEOPT = { value: 'FORM', help: 'How dates are printed: rfc_822 or iso_8601.' };
export const SIGOPT = {
  value: 'NAME:VALUE',
  help: 'For RSA: rsa_padding_mode:pss, rsa_pss_saltlen:N or rsa_mgf1_md:DIGEST.',
};
export const VFYOPT = {
  value: 'NAME:VALUE',
  help: 'Not needed: a signature states its own settings.',
};
export const SUBJ = {
  value: 'NAME',
  help: 'The subject, as /O=Example/CN=example.com. "+" joins two fields into one part.',
};
export const PKEYOPT = {
  value: 'NAME:VALUE',
  help: 'A setting for the new key, such as rsa_keygen_bits:3072 or ec_paramgen_curve:P-256.',
};
export const MULTIVALUE = { help: 'Not needed: "+" always joins fields in -subj.' };

export const DATES = {
  not_before: { value: 'DATE', help: 'When it starts: YYYYMMDDHHMMSSZ or "today".' },
  not_after: { value: 'DATE', help: 'When it expires. It overrides -days.' },
} as const;

export function input(what: string) {
  return { value: 'FILE', help: `${what}, instead of standard input.` };
}

export function digestOption(use: string) {
  return {
    value: 'DIGEST',
    help: `The digest ${use}, such as -sha256.`,
    spelledAs: (word: string) => digestNamed(word) !== undefined,
  };
}

/** It takes the ciphers that are not supported too, so that they are refused as that. */
export const CIPHER = {
  value: 'CIPHER',
  help: 'Encrypt the key, such as with -aes256 or -des3.',
  spelledAs: (word: string) =>
    findCipher(word) !== undefined ||
    /^(aes|camellia|aria|idea|seed|sm4|bf|blowfish|cast)/.test(word) ||
    standardOids().find(word)?.startsWith('2.16.840.1.101.3.4.1') === true,
};

/** Those of pkey, rsa, ec and dsa. */
export const KEY_OPTIONS = {
  in: input('The key'),
  inform: ANY_FORM,
  passin: PASSIN,
  pubin: { help: 'It is a public key.' },
  out: OUT,
  outform: OUTFORM,
  pubout: { help: 'Write only the public key.' },
  cipher: CIPHER,
  passout: PASSOUT,
  noout: { help: 'Do not write the key.' },
  text: { help: 'Print its numbers.' },
} as const;

const NO_PVK = { refused: true, help: "Microsoft's PVK format is not supported. Use PEM, DER or PKCS#12." };

export const PVK = { 'pvk-strong': NO_PVK, 'pvk-weak': NO_PVK, 'pvk-none': NO_PVK } as const;

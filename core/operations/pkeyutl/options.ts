import { listOf, quote } from '../../base/wording';
import type { Excerpt } from '../../conf/excerpt';
import type { Run } from '../run';
import { input, KEYFORM, OUT, PASSIN, PLUMBING, RANDOM } from '../shared/common-options';

const NO_KDF = { refused: true, help: 'Key derivation functions are not supported. Use "openssl kdf".' };

export const PKEYUTL_OPTIONS = {
  sign: { help: 'Sign the input, which is a digest unless -rawin is given. This is the default.' },
  verify: { help: 'Verify the signature in -sigfile.' },
  verifyrecover: { help: 'Write what an RSA signature holds.' },
  encrypt: { help: 'Encrypt a few bytes with an RSA key.' },
  decrypt: { help: 'Decrypt them.' },
  derive: { help: 'Write the secret that the key shares with -peerkey.' },
  in: input('The data'),
  rawin: { help: 'The input is the message itself. EdDSA and ML-DSA always take that.' },
  digest: { value: 'NAME', help: 'The digest for the message, if not SHA-256. It implies -rawin.' },
  rev: { help: 'Reverse the bytes of the input, as CryptoAPI needs.' },
  sigfile: { value: 'FILE', help: 'The signature to verify.' },
  inkey: { value: 'FILE', help: 'The key. For -sign it may be on a token.' },
  pubin: { help: 'It is a public key.' },
  certin: { help: 'It is a certificate.' },
  keyform: KEYFORM,
  passin: PASSIN,
  peerkey: { value: 'FILE', help: "The other side's public key." },
  peerform: KEYFORM,
  pkeyopt: {
    value: 'NAME:VALUE',
    help: 'digest, rsa_padding_mode, rsa_pss_saltlen, rsa_mgf1_md, rsa_oaep_md, rsa_oaep_label or dh_pad.',
  },
  out: OUT,
  hexdump: { help: 'Print the result in hex.' },
  asn1parse: { help: 'List the result as ASN.1.' },
  config: { value: 'FILE', help: "A config that names a token's module." },
  pkeyopt_passin: NO_KDF,
  kdf: NO_KDF,
  kdflen: NO_KDF,
  engine_impl: { refused: true, help: 'The algorithms are built in. Remove it.' },
  ...RANDOM,
  ...PLUMBING,
} as const;

export type PkeyutlRun = Run<keyof typeof PKEYUTL_OPTIONS>;

/** The last value of each -pkeyopt. Any other than `names` is refused. */
export function settingsOf<Name extends string>(
  { options }: PkeyutlRun,
  names: readonly Name[],
): Partial<Record<Name, Excerpt>> {
  const settings: Partial<Record<Name, Excerpt>> = {};
  for (const setting of options.all('pkeyopt')) {
    const [written, value] = setting.cut(':');
    const name = names.find(known => known === written.text);
    if (!name || !value)
      throw setting.refusal(
        `${quote(written.text)} is not supported for this key and operation. ${names.length > 0 ? `Use ${listOf(names, 'or')}, as NAME:VALUE` : 'Remove it'}.`,
      );
    settings[name] = value;
  }
  return settings;
}

export function paddingOf<Mode extends string>(
  written: Excerpt | undefined,
  modes: readonly Mode[],
): Mode | undefined {
  const mode = modes.find(known => known === written?.text);
  if (mode !== undefined || !written) return mode;
  throw written.refusal(
    `The padding ${quote(written.text)} is not supported here. Use ${listOf(modes, 'or')}.`,
  );
}

import { concat, fromHex, toHex } from '../base/bytes';
import { Refusal } from '../base/problem';
import { encodeText } from '../base/text';
import { parseDigest } from '../ca/values';
import { Excerpt } from '../conf/excerpt';
import type { ObjectFile } from '../containers/object-file';
import { type Digest, digestOfPieces, type Pieces, sha256 } from '../crypto/digests';
import { KeyOid } from '../crypto/public-key';
import { defineOperation } from './operation';
import type { Run } from './run';
import { digestOption, KEYFORM, OUT, PASSIN, PLUMBING, RANDOM, SIGOPT } from './shared/common-options';
import { formalName } from './shared/printing';

const OPTIONS = {
  files: { value: 'FILE...', operand: true, help: 'What to hash, instead of standard input.' },
  digest: digestOption('to use, if not SHA-256'),
  out: OUT,
  hex: { help: 'Print it in hex, with a label. This is the default, unless it is a signature.' },
  binary: { help: 'Write its bytes.' },
  c: { help: 'Put colons in the hex.' },
  r: { help: 'Print it as sha256sum does.' },
  sign: { value: 'FILE', help: 'Sign with this private key, which may be on a token.' },
  verify: { value: 'FILE', help: 'Verify a signature with this public key.' },
  prverify: { value: 'FILE', help: 'Verify a signature with the public half of this private key.' },
  signature: { value: 'FILE', help: 'The signature to verify.' },
  sigopt: SIGOPT,
  keyform: KEYFORM,
  passin: PASSIN,
  hmac: { value: 'KEY', secret: true, shownAs: 'KEY', help: 'Make an HMAC with this text as its key.' },
  mac: { value: 'NAME', choices: ['HMAC', 'hmac'], help: 'HMAC, with its key in -macopt.' },
  macopt: {
    value: 'NAME:VALUE',
    secret: true,
    shownAs: 'NAME:VALUE',
    help: 'key:TEXT, hexkey:HEX or digest:NAME.',
  },
  'fips-fingerprint': { refused: true, help: "It is for OpenSSL's own FIPS module. Use -hmac with a key." },
  xoflen: { refused: true, help: 'SHAKE is not supported. Use OpenSSL for it.' },
  list: { refused: true, help: 'The digests are MD5, SHA-1, SHA-2, SHA-3 and RIPEMD-160, as in -sha256.' },
  debug: { refused: true, aliases: ['d'], help: "It traces OpenSSL's own reading. Remove it." },
  engine_impl: { refused: true, help: 'Digests are built in. Remove it.' },
  ...RANDOM,
  ...PLUMBING,
} as const;

type DgstRun = Run<keyof typeof OPTIONS>;

/** A digest, a MAC or a signature. */
interface Maker {
  /** OpenSSL's name for the kind of key. */
  readonly key?: string;
  readonly label: string;
  readonly of: (file: ObjectFile) => Promise<Uint8Array>;
}

export const dgst = defineOperation(OPTIONS, async run => {
  const { options } = run;
  const [use, other] = options.inOrder(['sign', 'verify', 'prverify', 'hmac', 'mac']);
  if (use && other) throw new Refusal(`-${use} and -${other} exclude each other. Remove one.`);
  const paths = options.has('files') ? options.all('files') : [undefined];
  const hasKey = options.has('sign', 'verify', 'prverify');
  if (hasKey && paths.length > 1) throw new Refusal(`-${use ?? ''} takes one file. Run it once for each.`);
  if (!hasKey) run.unused(['sigopt', 'passin', 'keyform'], 'without -sign or -verify');
  if (use !== 'mac') run.unused(['macopt'], 'without -mac');
  if (use === 'verify' || use === 'prverify') return verifyFile(run, use, run.file(paths[0], 'The file'));
  // A script that lost its -verify must not get the status of a signature that is good.
  if (options.has('signature'))
    throw new Refusal('-signature needs the key to check it with. Give -verify or -prverify.');

  const maker = use === 'sign' ? await signing(run) : use ? keyed(run) : plain(run);
  const out = await run.output(options.get('out'));
  const layout = options.last('c', 'r');
  const isBinary = (options.last('hex', 'binary') ?? (use === 'sign' ? 'binary' : 'hex')) === 'binary';
  for (const path of paths) {
    const result = await maker.of(run.file(path, 'The file'));
    const name = !path || path.text === '-' ? 'stdin' : path.text;
    const label = [path && maker.key, maker.label].filter(Boolean).join('-');
    const hex = toHex(result, layout === 'c' ? ':' : '').toLowerCase();
    const escaped = name.replaceAll('\n', '\\n');
    const line =
      layout === 'r' ? `${escaped === name ? '' : '\\'}${hex} *${escaped}\n` : `${label}(${name})= ${hex}\n`;
    out.write(isBinary ? result : encodeText(line));
  }
});

function plain({ options }: DgstRun): Maker {
  const chosen = options.get('digest');
  const digest = chosen ? parseDigest(chosen) : sha256;
  return {
    label: chosen ? formalName(chosen) : 'SHA256',
    of: async file => (await digestOfPieces(digest, file.pieces())).hash,
  };
}

/** RFC 2104 */
async function hmacOfPieces(digest: Digest, key: Uint8Array, pieces: Pieces): Promise<Uint8Array> {
  const block = new Uint8Array(digest.blockLength);
  block.set(key.length > block.length ? digest.hash(key) : key);
  const inner = digest.start();
  inner.update(block.map(byte => byte ^ 0x36));
  for await (const piece of pieces) inner.update(piece);
  return digest.hash(concat([block.map(byte => byte ^ 0x5c), inner.digest()]));
}

function keyed({ options }: DgstRun): Maker {
  const text = options.get('hmac')?.text;
  let key = text === undefined ? undefined : encodeText(text);
  let chosen = options.get('digest');
  for (const setting of options.has('mac') ? options.all('macopt') : []) {
    const [, name, value = ''] = /^(key|hexkey|digest):(.*)$/s.exec(setting.text) ?? [];
    if (name === 'digest') chosen ??= Excerpt.ofOption('macopt', value);
    else key = name === 'key' ? encodeText(value) : name && value !== '' ? fromHex(value) : undefined;
    // The value is not repeated, as it may be the key.
    if (name !== 'digest' && !key)
      throw setting.refusal(
        'This is not a setting. Write key:TEXT, hexkey: and pairs of hex digits, or digest:NAME.',
      );
  }
  if (!key) throw new Refusal('-mac needs a key. Give -macopt key:TEXT or -macopt hexkey:HEX.');
  const [secret, digest] = [key, chosen ? parseDigest(chosen) : sha256];
  return {
    key: 'HMAC',
    label: chosen ? formalName(chosen) : 'SHA256',
    of: file => hmacOfPieces(digest, secret, file.pieces()),
  };
}

async function signing(run: DgstRun): Promise<Maker> {
  const { options } = run;
  const { messageIn, refuseDigestFor } = await import('./shared/plain-signatures');
  const { signerFor } = await import('./shared/signing');
  const key = await run.file(options.get('sign'), 'The key').signingKey();
  const { details, algorithm } = key.publicKey;
  refuseDigestFor(key.publicKey, options.get('digest'));
  const signer = signerFor(run, key, options.get('digest'), options.all('sigopt'));
  const kind = details.type === 'fixed' ? details.scheme.name : details.type;
  const name = algorithm.oid === KeyOid.rsaPss ? 'RSA-PSS' : kind.toUpperCase();
  return {
    ...(signer.digest ? { key: name, label: formalName(new Excerpt(signer.digest.name)) } : { label: name }),
    of: async file => signer.sign(await messageIn(file, signer.digest)),
  };
}

async function verifyFile(run: DgstRun, use: 'verify' | 'prverify', file: ObjectFile): Promise<void> {
  const { options } = run;
  if (!options.has('signature'))
    throw new Refusal(`-${use} needs the signature. Give its file with -signature.`);
  const { isValidPlain, messageIn, refuseDigestFor } = await import('./shared/plain-signatures');
  const { usualDigestOf } = await import('../crypto/plain-signature');
  const keyFile = run.file(options.get(use), 'The key');
  const key = use === 'verify' ? await keyFile.publicKey() : (await keyFile.signingKey()).publicKey;
  const chosen = options.get('digest');
  refuseDigestFor(key, chosen);
  const digest = chosen ? parseDigest(chosen) : usualDigestOf(key);
  const value = await run.file(options.get('signature'), 'The signature').bytes();
  run.ok = await isValidPlain(key, digest, options.all('sigopt'), {
    message: await messageIn(file, digest),
    value,
  });
  (await run.output(options.get('out'))).write(run.ok ? 'Verified OK\n' : 'Verification failure\n');
  if (!run.ok)
    run.host.tell(
      'The file or the signature was changed, or the key, the digest or the padding is not the one that signed.\n',
    );
}

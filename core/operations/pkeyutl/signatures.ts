import { bitLength, concat, sameBytes } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { parseDigest } from '../../ca/values';
import type { ObjectFile } from '../../containers/object-file';
import { type Digest, digestLength, type Message, sha256 } from '../../crypto/digests';
import { boundsOf, digestInfo } from '../../crypto/keys/rsa-padding';
import { rsaPublicBlock, rsaSecretBlock } from '../../crypto/keys/transport';
import { isPlaceholder, placeholderFits } from '../../crypto/placeholder';
import { usualDigestOf } from '../../crypto/plain-signature';
import { KeyOid, type PublicKey } from '../../crypto/public-key';
import { encodingOf } from '../../der/cursor';
import { isValidPlain, messageIn, refuseDigestFor } from '../shared/plain-signatures';
import { signerFor } from '../shared/signing';
import { paddingOf, type PkeyutlRun, settingsOf } from './options';

const LONGEST_HASH = 64;

export async function inputOf(run: PkeyutlRun): Promise<Uint8Array> {
  const bytes = await run.file(run.options.get('in'), 'The input').bytes();
  return run.options.has('rev') ? Uint8Array.from(bytes).reverse() : bytes;
}

export const modulusBytes = ({ details }: PublicKey) =>
  details.type === 'rsa' ? Math.ceil(bitLength(details.modulus) / 8) : 0;

/** How the options have this key sign. */
function schemeOf(run: PkeyutlRun, key: PublicKey) {
  const { options } = run;
  const { type } = key.details;
  const settings = settingsOf(
    run,
    type === 'fixed'
      ? []
      : type === 'rsa'
        ? ['digest', 'rsa_padding_mode', 'rsa_pss_saltlen', 'rsa_mgf1_md']
        : ['digest'],
  );
  const word = options.get('digest') ?? settings.digest;
  refuseDigestFor(key, word);
  const isRaw = options.has('rawin', 'digest') || type === 'fixed';
  if (isRaw && options.has('rev'))
    throw new Refusal('-rev is for a digest, and not for a whole message. Remove it.');
  const digest = word ? parseDigest(word) : isRaw ? usualDigestOf(key) : boundsOf(key)?.digest;
  const padding = paddingOf(settings.rsa_padding_mode, digest ? ['pkcs1', 'pss'] : ['pkcs1', 'pss', 'none']);
  const isPss = padding === 'pss' || key.algorithm.oid === KeyOid.rsaPss;
  if (!digest && (isPss || (settings.rsa_pss_saltlen ?? settings.rsa_mgf1_md)))
    throw new Refusal(
      'PSS must know the digest. Give -pkeyopt digest:sha256, or -rawin with the message itself.',
    );
  const sigopts = options.all('pkeyopt').filter(({ text }) => !text.startsWith('digest:'));
  // With no digest named, RSA signs the input as it is.
  return { word, digest, isRaw, sigopts, padding, isBare: type === 'rsa' && !digest };
}

async function hashIn(run: PkeyutlRun, digest: Digest | undefined): Promise<Uint8Array> {
  const hash = await inputOf(run);
  if (digest ? hash.length === digestLength(digest) : hash.length <= LONGEST_HASH) return hash;
  throw new Refusal(
    `The input has ${String(hash.length)} bytes, so it is not a ${digest ? `${digest.name} ` : ''}digest. For a whole message, give -rawin.`,
  );
}

async function messageOf(run: PkeyutlRun, { digest, isRaw }: ReturnType<typeof schemeOf>): Promise<Message> {
  if (isRaw) return messageIn(run.file(run.options.get('in'), 'The input'), digest);
  // ECDSA and DSA take a hash of any length, whatever made it.
  return { digest: digest ?? sha256, hash: await hashIn(run, digest) };
}

export async function sign(run: PkeyutlRun, keyFile: ObjectFile): Promise<Uint8Array> {
  const { host } = run;
  const readable = keyFile.isOnToken ? undefined : await keyFile.privateKey();
  const key = readable ?? (await keyFile.signingKey());
  const scheme = schemeOf(run, key.publicKey);
  if (!scheme.isBare)
    return signerFor(run, key, scheme.word, scheme.sigopts).sign(await messageOf(run, scheme));
  if (!readable) throw new Refusal('A token must know the digest. Give -pkeyopt digest:sha256, or -rawin.');
  const message = await hashIn(run, undefined);
  const room = modulusBytes(key.publicKey) - message.length;
  if (scheme.padding === 'none' ? room !== 0 : room < 11)
    throw new Refusal(
      'The input does not fit the RSA key with this padding. Use rsa_padding_mode:pkcs1 and a larger key.',
    );
  const padding =
    room === 0 ? [] : [Uint8Array.of(0, 1), new Uint8Array(room - 3).fill(0xff), Uint8Array.of(0)];
  const signBlock = async () => {
    const signature = await rsaSecretBlock(readable, concat([...padding, message]), host.random);
    if (signature) return signature;
    throw new Refusal("The input is larger than the key's modulus, or the key is damaged. Check both.");
  };
  return (
    host.signing?.({ publicKey: encodingOf(key.publicKey.element), message, sign: signBlock }) ?? signBlock()
  );
}

/** What a PKCS#1 v1.5 signature holds (RFC 8017 9.2), or with no padding its whole block. */
async function opened(key: PublicKey, signature: Uint8Array, padding: string | undefined) {
  const block = await rsaPublicBlock(key, signature);
  if (!block || padding === 'none') return block;
  const end = block.findIndex((byte, place) => place >= 2 && byte !== 0xff);
  return block[0] === 0 && block[1] === 1 && end >= 10 && block[end] === 0
    ? block.subarray(end + 1)
    : undefined;
}

export async function isValid(run: PkeyutlRun, key: PublicKey): Promise<boolean> {
  const scheme = schemeOf(run, key);
  const value = await run.file(run.options.get('sigfile'), 'The signature').bytes();
  if (!scheme.isBare)
    return isValidPlain(key, scheme.digest, scheme.sigopts, { message: await messageOf(run, scheme), value });
  const message = await hashIn(run, undefined);
  if (isPlaceholder(value)) return placeholderFits(value, key, message);
  const held = await opened(key, value, scheme.padding);
  return held !== undefined && sameBytes(held, message);
}

export async function recover(run: PkeyutlRun, key: PublicKey): Promise<Uint8Array> {
  const { digest, padding, isRaw } = schemeOf(run, key);
  if (key.algorithm.oid !== KeyOid.rsa || padding === 'pss' || isRaw)
    throw new Refusal(
      'Only an RSA signature by PKCS#1 v1.5 holds what was signed, and that is a digest. Use -verify.',
    );
  const held = await opened(key, await inputOf(run), padding);
  const hash = digest && held?.subarray(-digestLength(digest));
  if (held && !digest) return held;
  if (held && digest && hash && sameBytes(digestInfo(digest, { digest, hash }), held)) return hash;
  throw new Refusal('The input is not a signature by this key, with this padding and digest. Check the key.');
}

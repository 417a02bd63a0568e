import { quote } from '../../base/wording';
import type { Excerpt } from '../../conf/excerpt';
import type { ObjectFile } from '../../containers/object-file';
import { type Digest, digestOfPieces, type Message } from '../../crypto/digests';
import { verifyPlain } from '../../crypto/plain-signature';
import { describeKey, type PublicKey } from '../../crypto/public-key';
import { isValidOrRefuse } from '../../crypto/verdict';
import { parseSignatureOptions } from './signing';

// What `dgst` and `pkeyutl` share.

/** A file is read as a stream, unless the key's algorithm needs all of it at once. */
export const messageIn = (file: ObjectFile, digest: Digest | undefined): Promise<Message> =>
  digest ? digestOfPieces(digest, file.pieces()) : file.bytes();

export function refuseDigestFor(key: PublicKey, digest: Excerpt | undefined): void {
  if (digest && key.details.type === 'fixed')
    throw digest.refusal(`${describeKey(key)} has its digest built in. Remove ${quote(digest.text)}.`);
}

export async function isValidPlain(
  key: PublicKey,
  digest: Digest | undefined,
  settings: readonly Excerpt[],
  signed: { readonly message: Message; readonly value: Uint8Array },
): Promise<boolean> {
  const { saltLength, ...others } = parseSignatureOptions(settings);
  const salt = settings.findLast(({ text }) => text.startsWith('rsa_pss_saltlen:'));
  const isAny = saltLength === undefined || /:(auto|-2)$/.test(salt?.text ?? '');
  const choice = { ...others, digest, ...(!isAny && { saltLength }) };
  const verdict = await verifyPlain(key, choice, signed.message, signed.value);
  return isValidOrRefuse(verdict, 'the data', 'Ask for one made with an RSA, P-256 or Ed25519 key.');
}

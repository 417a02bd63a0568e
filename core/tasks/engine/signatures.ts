import { concat, toHex } from '../../base/bytes';
import type { SignatureRequest } from '../../base/host';
import { Refusal } from '../../base/problem';
import { sha256 } from '../../crypto/digests';
import type { Random } from '../../crypto/keys/key';
import { makePlaceholder } from '../../crypto/placeholder';

/** Each names a key and the very bytes that it is to sign. */
export type Previewed = Set<string>;

// The key is DER, which says where it ends.
const idOf = ({ publicKey, message }: SignatureRequest) => toHex(sha256.hash(concat([publicKey, message])));

/** For a preview: it asks no key for a signature, and notes what would be signed. */
export function withPlaceholders(previewed: Previewed, random: Random) {
  return (request: SignatureRequest): Promise<Uint8Array> => {
    previewed.add(idOf(request));
    return Promise.resolve(makePlaceholder(request.publicKey, request.message, random));
  };
}

/** For a commit: each key signs what the preview had for it, and nothing else. */
export function onlyPreviewed(previewed: Previewed) {
  return (request: SignatureRequest): Promise<Uint8Array> =>
    previewed.has(idOf(request))
      ? request.sign()
      : Promise.reject(
          new Refusal(
            'What would be signed is not what was shown, so nothing was written. Check the plan again.',
          ),
        );
}

import { concat } from '../base/bytes';
import { MEGABYTE } from '../base/host';
import { readAlgorithm } from '../crypto/algorithm';
import { digestOfPieces } from '../crypto/digests';
import type { Signer } from '../crypto/keys/key';
import type { Signature } from '../crypto/verify';
import { type Element, encodingOf, readSequence } from '../der/cursor';
import { Tag } from '../der/tags';
import { readBitString } from '../der/values';
import * as der from '../der/write';

export interface Signed {
  readonly element: Element;
  readonly signature: Signature & { readonly element: Element };
}

/** The frame that certificates, requests and CRLs share: a body, an algorithm and a signature over the body. */
export function readSigned<Body extends object>(
  element: Element,
  what: string,
  readBody: (body: Element) => Body,
): Body & Signed {
  return readSequence(element, what, cursor => {
    const signed = cursor.next(Tag.sequence, `the body of ${what}`);
    const body = readBody(signed);
    const algorithm = readAlgorithm(cursor.any('the signature algorithm'));
    const bits = cursor.next(Tag.bitString, 'the signature');
    const signature = { element: bits, algorithm, message: encodingOf(signed), value: readBitString(bits) };
    // A spread with more after it is slow, and gives each object a shape of its own, which slows all that read it.
    return Object.assign(body, { element, signature });
  });
}

export async function signBody(body: Uint8Array, signer: Signer): Promise<Uint8Array> {
  return der.sequence(body, signer.algorithm, der.bitString(await signer.sign(body)));
}

/** As `signBody`, for a body that may be too long to be worth joining. */
export async function signParts(body: readonly Uint8Array[], signer: Signer): Promise<Uint8Array[]> {
  const isLong = body.some(({ length }) => length > MEGABYTE);
  const message = signer.digest && isLong ? await digestOfPieces(signer.digest, body) : concat(body);
  return der.sequenceParts([...body, signer.algorithm, der.bitString(await signer.sign(message))]);
}

/** With the last bit of its signature flipped, for testing verifiers. */
export function withBadSignature({ element }: Signed): Uint8Array {
  const bytes = Uint8Array.from(encodingOf(element));
  bytes[bytes.length - 1] = (bytes.at(-1) ?? 0) ^ 1;
  return bytes;
}

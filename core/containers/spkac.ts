import { fromBase64 } from '../base/bytes';
import { asRefusal } from '../base/problem';
import { encodeText } from '../base/text';
import type { Excerpt } from '../conf/excerpt';
import { type PublicKey, readPublicKey } from '../crypto/public-key';
import { contentOf, encodingOf, readElement, readSequence } from '../der/cursor';
import { Tag } from '../der/tags';
import * as der from '../der/write';
import { readSigned, type Signed } from '../x509/signed';

/** Netscape's signed public key and challenge: a request with no name. */
interface Spkac extends Signed {
  readonly publicKey: PublicKey;
  readonly challenge: Uint8Array;
}

export function readSpkac(bytes: Uint8Array): Spkac {
  return readSigned(readElement(bytes), 'an SPKAC', body =>
    readSequence(body, "an SPKAC's body", cursor => ({
      publicKey: readPublicKey(cursor.any('the public key')),
      challenge: contentOf(cursor.next(Tag.ia5String, 'the challenge')),
    })),
  );
}

export function parseSpkac(base64: Excerpt): Spkac {
  try {
    return readSpkac(fromBase64(base64.text));
  } catch (error) {
    throw base64.refusal(
      `This SPKAC cannot be read. ${asRefusal(error).message} It must be base64 on one line.`,
    );
  }
}

export function encodeSpkacBody(publicKey: PublicKey, challenge: string): Uint8Array {
  return der.sequence(encodingOf(publicKey.element), der.element(Tag.ia5String, encodeText(challenge)));
}

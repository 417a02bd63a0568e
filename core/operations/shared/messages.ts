import { quote } from '../../base/wording';
import { signingPair } from '../../ca/protection';
import type { Excerpt } from '../../conf/excerpt';
import type { ObjectFile } from '../../containers/object-file';
import { isSameKey } from '../../crypto/same-key';
import type { ObjectKind } from '../../der/kinds';
import type { Run } from '../run';

// What `ocsp` and `ts` share.

/** A message as it was read, and its DER. */
export function readMessage<Message>(
  file: ObjectFile,
  kind: ObjectKind,
  read: (bytes: Uint8Array) => Message,
) {
  return file.first(kind, ({ der }) => ({ bytes: der, message: read(der) }));
}

/** The certificate that signs a message, and the key that must belong to it. */
export async function loadSigningPair(
  run: Pick<Run, 'file' | 'protect'>,
  certificatePath: Excerpt,
  keyPath: Excerpt,
) {
  const certificateFile = run.file(certificatePath, "The signer's certificate");
  const keyFile = run.file(keyPath, "The signer's key");
  const certificate = await certificateFile.certificate();
  const key = await keyFile.signingKey(certificate.publicKey);
  run.protect(signingPair(certificateFile.path, keyFile.path, key.publicKey));
  if (isSameKey(key.publicKey, certificate.publicKey))
    return { certificate, key, isOnToken: keyFile.isOnToken };
  throw keyFile.refusal(
    `does not belong to the certificate ${quote(certificatePath.text)}. Name the key that the certificate was made for.`,
  );
}

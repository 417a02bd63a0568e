// RFC 4055 4.1
import { OctetString } from 'asn1js';
import { AlgorithmIdentifier, RSAESOAEPParams } from 'pkijs';
import { type Digest, digestNamed, sha1 } from '../../crypto/digests';
import type { Oaep } from '../../crypto/keys/transport';
import { MGF1 } from '../../crypto/signature-schemes';
import * as der from '../../der/write';
import { bytesOf, identifierOf } from './bridge';

export const RSA_OAEP = '1.2.840.113549.1.1.7';
const LABEL = '1.2.840.113549.1.1.9';

/** Gives the AlgorithmIdentifier. */
export function encodeOaep({ digest, maskDigest, label }: Oaep): Uint8Array {
  const named = ({ oid }: Digest) => der.sequence(der.oid(oid), der.nothing());
  const parameters = new RSAESOAEPParams({
    ...(digest !== sha1 && { hashAlgorithm: identifierOf(named(digest)) }),
    ...(maskDigest !== sha1 && {
      maskGenAlgorithm: identifierOf(der.sequence(der.oid(MGF1), named(maskDigest))),
    }),
    ...(label && { pSourceAlgorithm: identifierOf(der.sequence(der.oid(LABEL), der.octetString(label))) }),
  });
  return der.sequence(der.oid(RSA_OAEP), bytesOf(parameters));
}

/** Undefined when it names a digest or a mask that is not known. */
export function readOaep({ algorithmParams }: AlgorithmIdentifier): Oaep | undefined {
  const { hashAlgorithm, maskGenAlgorithm, pSourceAlgorithm } = new RSAESOAEPParams({
    schema: algorithmParams as unknown,
  });
  const digest = digestNamed(hashAlgorithm.algorithmId);
  const maskDigest = digestNamed(
    new AlgorithmIdentifier({ schema: maskGenAlgorithm.algorithmParams as unknown }).algorithmId,
  );
  const source: unknown = pSourceAlgorithm.algorithmParams;
  // Where there is no label, pkijs has the SHA-1 hash of the empty one in its place.
  const isStated = !pSourceAlgorithm.isEqual(RSAESOAEPParams.defaultValues('pSourceAlgorithm'));
  const label = isStated && source instanceof OctetString ? source.valueBlock.valueHexView : undefined;
  return digest && maskDigest && maskGenAlgorithm.algorithmId === MGF1
    ? { digest, maskDigest, label }
    : undefined;
}

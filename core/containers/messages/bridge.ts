// Between our bytes and the objects of pkijs, which builds and opens the parts of a message that are not its content.
import { type AsnType, fromBER, Integer, OctetString } from 'asn1js';
import { AlgorithmIdentifier, IssuerAndSerialNumber, RelativeDistinguishedNames } from 'pkijs';
import { Refusal } from '../../base/problem';
import { type Algorithm, readAlgorithm } from '../../crypto/algorithm';
import { contentOf, encodingOf, Malformed, readElement } from '../../der/cursor';
import type { Certificate } from '../../x509/certificate';
import { subjectKeyIdentifier } from '../../x509/extensions/subject-key-identifier';
import { findValue } from '../../x509/extensions/type';

export function schemaOf(bytes: Uint8Array): AsnType {
  const { offset, result } = fromBER(bytes);
  if (offset < 0) throw new Malformed(0, 'a part of the message is not valid BER');
  return result;
}

export const bytesOf = (object: { toSchema(): Pick<AsnType, 'toBER'> }) =>
  new Uint8Array(object.toSchema().toBER());

export const octets = (bytes: Uint8Array) => new OctetString({ valueHex: bytes });

export const identifierOf = (algorithm: Uint8Array) =>
  new AlgorithmIdentifier({ schema: schemaOf(algorithm) });

export const algorithmOf = (identifier: AlgorithmIdentifier): Algorithm =>
  readAlgorithm(readElement(bytesOf(identifier)));

/** pkijs gets the name encoded, as it would lose the grouping of one that it built. */
export function issuerAndSerialOf({ issuer, serialElement }: Certificate): IssuerAndSerialNumber {
  const name = new RelativeDistinguishedNames();
  name.valueBeforeDecode = Uint8Array.from(encodingOf(issuer.element)).buffer;
  return new IssuerAndSerialNumber({
    issuer: name,
    serialNumber: new Integer({ valueHex: contentOf(serialElement) }),
  });
}

export function keyIdOf({ extensions }: Certificate): Uint8Array {
  const keyId = findValue(extensions, subjectKeyIdentifier);
  if (keyId) return keyId;
  throw new Refusal('The certificate has no subject key identifier to be named by. Remove -keyid.');
}

import { type Element, encodingOf, expectTag, itemsOf, Malformed, unwrap } from '../der/cursor';
import { displayOids } from '../der/display-oids';
import { Tag } from '../der/tags';
import { readUnsigned } from '../der/values';
import { readAlgorithm } from './algorithm';
import { fixedSchemeOf } from './fixed-schemes';
import { dhKey } from './keys/dh';
import { readDhGroup } from './keys/dh-group';
import { dsaKey, readTraditionalDsa } from './keys/dsa';
import { readEcKey } from './keys/ec';
import { readFixedKey } from './keys/fixed';
import { type PrivateKey, UnsupportedKey } from './keys/key';
import { rsaKey } from './keys/rsa';
import { KeyOid, readDsaGroup } from './public-key';

/** PKCS#8 (RFC 5958), PKCS#1, SEC1 or SSLeay's DSA form, told apart by their values. */
export async function readPrivateKey(element: Element): Promise<PrivateKey> {
  const [version, second, third, ...others] = itemsOf(element, 'a private key');
  if (version?.tag !== Tag.integer || !second)
    throw new Malformed(element.start, 'a private key should start with its version');
  if (second.tag === Tag.octetString) return readEcKey(element, undefined);
  if (second.tag === Tag.integer) return others.length === 3 ? readTraditionalDsa(element) : rsaKey(element);

  const { oid, parameters } = readAlgorithm(second);
  const scheme = fixedSchemeOf(oid);
  if (!scheme && !Object.values<string>(KeyOid).includes(oid))
    throw new UnsupportedKey(displayOids().short(oid));
  const field = expectTag(third ?? second, Tag.octetString, 'the key');
  if (scheme) return readFixedKey(scheme, field);
  const inner = unwrap(field);
  if (oid === KeyOid.rsa) return rsaKey(inner);
  if (oid === KeyOid.rsaPss) return rsaKey(inner, encodingOf(second));
  if (oid === KeyOid.ec) return readEcKey(inner, parameters);
  if (oid === KeyOid.dsa) return dsaKey(readDsaGroup(parameters ?? second), readUnsigned(inner));
  return dhKey(readDhGroup(parameters ?? second, oid === KeyOid.dhx), readUnsigned(inner));
}

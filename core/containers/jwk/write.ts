import { fromBigInt, toBase64, toBase64Url } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { encodeText } from '../../base/text';
import { sha256 } from '../../crypto/digests';
import type { PrivateKey } from '../../crypto/keys/key';
import { describeKey, KeyOid, type PublicKey } from '../../crypto/public-key';
import { isSameKey } from '../../crypto/same-key';
import { encodingOf } from '../../der/cursor';
import { readCertificate } from '../../x509/certificate';
import type { KeyDraft, NewKey } from '../formats/format';
import { isPrivate, publicHalf, secretBytes, uncompressedPoint } from '../key-numbers';
import { AKP_ALGORITHMS, type Jwk, JWK_CURVES, OKP_CURVES, thumbprintOf } from './key';

/** For each member, the name that OpenSSL prints. */
const RSA_SECRETS = {
  d: 'privateExponent',
  p: 'prime1',
  q: 'prime2',
  dp: 'exponent1',
  dq: 'exponent2',
  qi: 'coefficient',
};

async function publicMembers(key: PublicKey): Promise<Jwk> {
  const { details, algorithm, bits } = key;
  if (details.type === 'rsa' && algorithm.oid === KeyOid.rsa)
    return {
      kty: 'RSA',
      n: toBase64Url(fromBigInt(details.modulus)),
      e: toBase64Url(fromBigInt(details.exponent)),
    };
  const name =
    details.type === 'ec'
      ? (details.curve.nist ?? details.curve.name ?? '')
      : details.type === 'fixed'
        ? details.scheme.name
        : '';
  if (details.type === 'ec' && JWK_CURVES.includes(name)) {
    const point = (await uncompressedPoint(details.curve, bits)).subarray(1);
    const half = point.length / 2;
    return {
      kty: 'EC',
      crv: name,
      x: toBase64Url(point.subarray(0, half)),
      y: toBase64Url(point.subarray(half)),
    };
  }
  if (OKP_CURVES.includes(name)) return { kty: 'OKP', crv: name, x: toBase64Url(bits) };
  if (AKP_ALGORITHMS.includes(name)) return { kty: 'AKP', alg: name, pub: toBase64Url(bits) };
  throw new Refusal(
    `JWK has no form for this key, which is ${describeKey(key)}. It holds RSA, EC on P-256, P-384, P-521 or secp256k1, Ed25519, Ed448, X25519, X448 and ML-DSA.`,
  );
}

function privateMembers(key: PrivateKey, { kty }: Jwk): Jwk {
  const names: Record<string, string> =
    kty === 'RSA' ? RSA_SECRETS : kty === 'AKP' ? { priv: 'seed' } : { d: 'priv' };
  return Object.fromEntries(
    Object.entries(names).map(([member, name]) => [member, toBase64Url(secretBytes(key, name))]),
  );
}

async function jwkOf({ key, name, certificates = [], members: more }: NewKey): Promise<Jwk> {
  const members = await publicMembers(publicHalf(key));
  // Read, so that OpenSSL's trust settings are left behind.
  const chain = certificates.map(bytes => readCertificate(bytes));
  const [own] = chain;
  if (own && !isSameKey(own.publicKey, publicHalf(key)))
    throw new Refusal(
      "The first certificate is not this key's, as a JWK needs it to be. Put the key's own first.",
    );
  return {
    kty: members.kty,
    kid: name ?? thumbprintOf(members),
    ...more,
    ...members,
    ...(isPrivate(key) && privateMembers(key, members)),
    ...(own && {
      x5c: chain.map(({ element }) => toBase64(encodingOf(element))),
      'x5t#S256': toBase64Url(sha256.hash(encodingOf(own.element))),
    }),
  };
}

/** One key as a JWK, and any other number as a JWK Set. A key with no name has its thumbprint for a `kid`. */
export async function writeJwk({ keys, passphrase }: KeyDraft): Promise<Uint8Array> {
  if (passphrase)
    throw new Refusal('A JWK cannot be encrypted here. Use PKCS#8, or write it with no passphrase.');
  const all = await Promise.all(keys.map(jwkOf));
  return encodeText(`${JSON.stringify(all.length === 1 ? all[0] : { keys: all }, undefined, 2)}\n`);
}

import { sameBytes, toBase64Url, toHex } from '../../base/bytes';
import { attempt, Refusal } from '../../base/problem';
import { listOf, quote } from '../../base/wording';
import { sha1, sha256 } from '../../crypto/digests';
import { makePublicKey } from '../../crypto/public-key';
import { isSameKey } from '../../crypto/same-key';
import { readCertificate } from '../../x509/certificate';
import type { Remark } from '../formats/format';
import type { KeyParts } from '../key-numbers';
import { decodeDigits, type Jwk } from './key';

// What is wrong with a JSON Web Key that can be read.

export const PRIVATE_IN_SET: Remark = {
  severity: 'warning',
  code: 'secret-in-key-set',
  message:
    'This key set holds private parts. A set is usually published, and then anyone can sign with this key. Publish only public keys, and replace this one if it was ever served.',
};

/** RFC 7517 4.5 lets keys share an ID if their types differ. */
export function repeatedKid(jwk: Jwk, earlier: readonly Jwk[]): Remark {
  const isTwin = earlier.some(
    other => other.kty === jwk.kty && (other.use === jwk.use || !other.use || !jwk.use),
  );
  const effect = isTwin
    ? 'so a verifier may pick the wrong key or refuse the token'
    : 'and only its type or use tells them apart';
  return {
    severity: isTwin ? 'warning' : 'info',
    code: 'repeated-kid',
    message: `An earlier key of this set also has the "kid" ${quote(String(jwk.kid))}, ${effect}. Give each key its own.`,
  };
}

/** RFC 7517 4.7 to 4.9 */
export function certificateRemarks(
  jwk: Jwk,
  { algorithm, bits }: KeyParts,
  first: Uint8Array | undefined,
): Remark[] {
  const certificate = first && attempt(() => readCertificate(first));
  const isOther =
    certificate &&
    !(certificate instanceof Refusal) &&
    !isSameKey(certificate.publicKey, makePublicKey(algorithm, bits));
  const mismatch: Remark = {
    severity: 'error',
    code: 'key-mismatch',
    message: `The first certificate in "x5c" is for another key, so verifiers that use it and those that use the key disagree. Put this key's own certificate first.`,
  };
  const thumbprints = Object.entries({ x5t: sha1, 'x5t#S256': sha256 }).flatMap(
    ([name, digest]): Remark[] => {
      const value = jwk[name];
      const expected = digest.hash(first ?? new Uint8Array());
      const stated = decodeDigits(value);
      if (
        value === undefined ||
        (stated && (first ? sameBytes(stated, expected) : stated.length === expected.length))
      )
        return [];
      const isHex = typeof value === 'string' && value.replaceAll(':', '').toUpperCase() === toHex(expected);
      const message = first
        ? `"${name}" is ${isHex ? 'hex, and not base64url' : 'not the thumbprint of the first certificate in "x5c"'}. It should be "${toBase64Url(expected)}".`
        : `"${name}" is not a ${digest.name.toUpperCase()} digest in base64url. Work it out again from the key's certificate.`;
      return [{ severity: 'error', code: 'wrong-thumbprint', message }];
    },
  );
  return [...(isOther ? [mismatch] : []), ...thumbprints];
}

const NUMBERS = ['n', 'e', 'x', 'y', 'd', 'p', 'q', 'dp', 'dq', 'qi', 'pub', 'priv'];
const COORDINATES = new Map([
  ['P-256', 32],
  ['secp256k1', 32],
  ['P-384', 48],
  ['P-521', 66],
]);
/** The keys that each algorithm takes, as the type and the curve. RFC 7518 3.1 and 4.1, RFC 8037 3 and RFC 8812 3.2. */
const ALGORITHMS: readonly (readonly [RegExp, RegExp])[] = [
  [/^([RP]S\d+|RSA.*)$/, /^RSA/],
  [/^ES256$/, /P-256/],
  [/^ES256K$/, /secp256k1/],
  [/^ES384$/, /P-384/],
  [/^ES512$/, /P-521/],
  [/^(EdDSA|Ed25519|Ed448)$/, /^OKP Ed/],
  [/^ECDH-ES/, /^(EC|OKP X)/],
  [/^(HS\d+|A\d+(GCM)?KW|dir)$/, /^oct/],
];

/** What we read past, and stricter libraries refuse. */
export function memberRemarks(jwk: Jwk): Remark[] {
  const { kty, crv, alg } = jwk;
  const length = kty === 'EC' ? COORDINATES.get(String(crv)) : undefined;
  const present = NUMBERS.filter(name => typeof jwk[name] === 'string');
  const bytesOf = (name: string) => decodeDigits(jwk[name]) ?? [];
  const about = (names: readonly string[], fault: string) =>
    names.length > 0 && `${listOf(names.map(quote), 'and')} ${names.length > 1 ? 'are' : 'is'} ${fault}`;
  const kind = [kty, kty === 'RSA' ? '' : crv].join(' ').trim();
  const isUnfit =
    typeof alg === 'string' && ALGORITHMS.some(([name, keys]) => name.test(alg) && !keys.test(kind));
  return [
    about(
      present.filter(name => /[+/=]/.test(String(jwk[name]))),
      'in plain base64, which strict libraries refuse. Write "-" for "+" and "_" for "/", and leave out "=".',
    ),
    about(
      present.filter(name => kty === 'RSA' && bytesOf(name)[0] === 0),
      'written with a zero byte in front, which changes the thumbprint and which strict libraries refuse. Leave it out.',
    ),
    about(
      present.filter(name => length !== undefined && bytesOf(name).length !== length),
      `not ${String(length)} bytes long, which strict libraries refuse. Pad with zeros in front to that length.`,
    ),
    kty === 'RSA' &&
      jwk.d !== undefined &&
      about(
        ['p', 'q', 'dp', 'dq', 'qi'].filter(name => jwk[name] === undefined),
        'missing, so Node and browsers refuse this key. Copy it as JWK to get it whole.',
      ),
    isUnfit &&
      `"alg" is ${quote(alg)}, which does not work with a key of the type ${kind}. Correct it or leave it out.`,
  ].flatMap(message => (message ? { severity: 'warning', code: 'jwk-member', message } : []));
}

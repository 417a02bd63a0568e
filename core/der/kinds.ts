import { toHex } from '../base/bytes';
import { contentOf } from './cursor';
import { isConstructed, type Piece, piecesIn } from './lenient';
import { constructedTag, Tag } from './tags';

/** Public, as `kind` in `pkiw inspect --json`. */
export const KIND_NAMES = {
  certificate: 'certificate',
  'attribute-certificate': 'attribute certificate',
  'certificate-pair': 'pair of cross-certificates',
  request: 'certificate request',
  spkac: 'signed public key and challenge',
  crl: 'certificate revocation list',
  'private-key': 'private key',
  'public-key': 'public key',
  'ssh-certificate': 'certificate for SSH',
  parameters: 'set of key parameters',
  pkcs7: 'PKCS#7 container',
  pkcs12: 'PKCS#12 container',
  jks: 'Java keystore (JKS)',
  jceks: 'Java keystore (JCEKS)',
  'netscape-sequence': 'Netscape certificate sequence',
  'ocsp-request': 'revocation query (OCSP)',
  'ocsp-response': 'revocation answer (OCSP)',
  'timestamp-request': 'time-stamp request',
  'timestamp-response': 'time-stamp response',
  unknown: 'block of other data',
} as const;

export type ObjectKind = keyof typeof KIND_NAMES;

const LETTERS = new Map<number, string>([
  [Tag.integer, 'i'],
  [Tag.bitString, 'b'],
  [Tag.octetString, 'o'],
  [Tag.null, 'n'],
  [Tag.oid, 'd'],
  [Tag.enumerated, 'e'],
  [Tag.ia5String, 'a'],
  [Tag.sequence, 'S'],
  [Tag.utcTime, 't'],
  [Tag.generalizedTime, 't'],
  ...[0, 1, 2].map(number => [constructedTag(number), String(number)] as const),
]);

/** A SEQUENCE's values as letters, each constructed one with its own in angle brackets. */
function shapeOf(piece: Piece): string {
  const letter = ({ tag }: Piece) => LETTERS.get(tag) ?? '?';
  const inner = (child: Piece) =>
    isConstructed(child) ? `<${piecesIn(child, 12).map(letter).join('')}>` : '';
  return piece.tag === Tag.sequence
    ? piecesIn(piece, 12)
        .map(child => letter(child) + inner(child))
        .join('')
    : '';
}

/** PKCS#8, SEC1, and PKCS#1 or SSLeay's DSA form. */
const PLAIN_KEY = /^(iS<d.?>o|io(0<.>)?(1<b>)?$|i{6})/;

/** Most match on how a structure starts, so that one that is cut short is still known. */
const KINDS_BY_SHAPE: readonly (readonly [RegExp, ObjectKind])[] = [
  [/^S<(0iS|iSSSS)/, 'certificate'],
  [/^S<iS[0S]Si/, 'attribute-certificate'],
  [/^S<iSS0?>S<d/, 'request'],
  [/^S<i?SSt/, 'crl'],
  [/^S<Sa>S<d/, 'spkac'],
  [/^S<dS>o$/, 'private-key'],
  [/^S<d.?>b$/, 'public-key'],
  [/^d0/, 'pkcs7'],
  [/^iS<d0>(S<So|$)/, 'pkcs12'],
  [/^iS<d.>S<oob?>oi/, 'parameters'],
  [/^[01]<S>(1<S>)?$/, 'certificate-pair'],
  [/^(S<0?1?S2?>)(0<S>)?$/, 'ocsp-request'],
  [/^e(0<S>)?$/, 'ocsp-response'],
  [/^iS<So>/, 'timestamp-request'],
  [/^S<iS?b?>(S<d0>)?$/, 'timestamp-response'],
];

const NETSCAPE_SEQUENCE = '6086480186F8420205';
/** How JKS encrypts a key. It has no parameters, so such a key has the shape of a digest. */
const JKS_KEY = '2B060104012A02110101';
/** No signature's numbers are this long, and no key's or group's are shorter. */
const SHORTEST_MODULUS = 32;

export function kindOfDer(piece: Piece): ObjectKind {
  const shape = shapeOf(piece);
  const [first, second] = piecesIn(piece, 2).map(contentOf);
  if (shape.startsWith('d0') && first?.length === 9 && toHex(first) === NETSCAPE_SEQUENCE)
    return 'netscape-sequence';
  if (isPlainKey(piece, shape)) return 'private-key';
  if (/^S<dn?>o$/.test(shape) && first && toHex(first.subarray(2, 12)) === JKS_KEY) return 'private-key';
  if (/^ii(i{0,2}(S<bi>)?)$/.test(shape) && first && second && first.length > SHORTEST_MODULUS) {
    // RSA's exponent is odd and never 5, while Diffie-Hellman's generator is 2, 5 or long.
    if (shape !== 'ii' || (second.length === 1 && second[0] !== 3 && second[0] !== 17)) return 'parameters';
    return second.length <= 8 ? 'public-key' : first.length > 67 ? 'parameters' : 'unknown';
  }
  const kind = KINDS_BY_SHAPE.find(([pattern]) => pattern.test(shape))?.[1] ?? 'unknown';
  const isFrail = kind === 'ocsp-request' || kind === 'timestamp-response' || kind === 'certificate-pair';
  return isFrail && piece.fault ? 'unknown' : kind;
}

/** Whether it is a private key that is not encrypted, or what is left of one. */
export function isPlainKey(piece: Piece, shape = shapeOf(piece)): boolean {
  const { bytes, contentStart, fault } = piece;
  const hasVersion = bytes[contentStart + 1] === 1 && (bytes[contentStart + 2] ?? 2) <= 1;
  return hasVersion && (PLAIN_KEY.test(shape) || (fault !== undefined && /^i[io]/.test(shape)));
}

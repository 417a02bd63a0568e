/* eslint-disable no-control-regex -- These are the bytes that binary formats start with. */
// Other programs use many of our suffixes: .key is also Keynote's and Rails's, .req pip's, and .tst a test script's.
import { toLatin1 } from '../../base/bytes';
import { piecesIn, readPiece } from '../../der/lenient';
import { Tag } from '../../der/tags';
import { explainForeign, isUnrelated } from './foreign';
import type { Item } from './format';
import type { Contents } from './index';
import { ALL_SUFFIXES, hasSuffix } from './suffixes';

const ONLY_OURS = ['crt', 'cer', 'pem', 'csr', 'p7b', 'p12', 'pfx', 'jks'];
const HEAD = 65_536;

/** By its name it must hold an object, so there is something to say if it holds none. */
export const promisesObjects = (file: string) => hasSuffix(file, [...ONLY_OURS, 'crl']);

/** What is left of DER, of a Java keystore, or of one of our texts, when too little is left to read. */
const REMAINS = [
  /^\x30(\x80|\x81.|\x82..|\x83...)[\x02\x06\x30]|^\x30[\x80-\x83].{0,3}$|^(\xfe\xed){2}|^(\xce){4}/s,
  /(BEGIN|END) (?!PGP)[A-Z\d ]{0,30}(PRIVATE KEY|PUBLIC KEY|CERTIFICATE|CRL|PKCS ?#?7|CMS|PARAMETERS)/,
  /^\W*(MI[GHI][\w+/]{20}|LS0tLS1CRUdJTi|PuTTY-User-Key|(ssh|ecdsa)-\S+ AAAA)|"kty"/,
];

/** What a script saves when a CRL's server does not give it one. */
const FAILED_DOWNLOAD = /^\s*$|\b([45]0\d|not found|denied|forbidden|error|moved|unavailable)\b/i;

function isSoundSequence(der: Uint8Array): boolean {
  const piece = readPiece(der);
  return piece.tag === Tag.sequence && !piece.fault && piecesIn(piece, 100).every(({ fault }) => !fault);
}

/**
 * Whether a file with one of the viewer's suffixes is another program's. One of ours that is damaged is not, and neither
 * is what stands in its place, such as a vault or a server's error page.
 */
export function isOfAnotherProgram(
  file: string,
  bytes: Uint8Array,
  { format, items, unreadFrom }: Pick<Contents, 'format' | 'items'> & { unreadFrom?: number | undefined },
): boolean {
  if (!hasSuffix(file, ALL_SUFFIXES) || hasSuffix(file, ONLY_OURS)) return false;
  const start = bytes.subarray(0, HEAD);
  const text = () =>
    toLatin1(start)
      .replaceAll('\0', '')
      .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, '');
  // A licence in signed XML carries its vendor's certificate.
  if (format === 'base64' && items.every(({ kind }) => kind === 'certificate') && /^\s*</.test(text()))
    return true;
  const isObject = ({ kind, keyText, der }: Item) =>
    kind !== 'unknown' ||
    keyText !== undefined ||
    (unreadFrom === undefined && isSoundSequence(der)) ||
    (format === 'der' && hasSuffix(file, ['der', 'ber']));
  if (items.some(isObject)) return false;
  if (isUnrelated(text(), start)) return true;
  if (explainForeign(text(), start) !== undefined) return false;
  if (REMAINS.some(sign => sign.test(text()) || sign.test(toLatin1(start)))) return false;
  return !(promisesObjects(file) && FAILED_DOWNLOAD.test(text().slice(0, 400)));
}

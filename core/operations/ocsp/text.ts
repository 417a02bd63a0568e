import { numberToHex, toHex, toLatin1 } from '../../base/bytes';
import { attempt, Refusal } from '../../base/problem';
import { includedIn } from '../../checks/ocsp';
import {
  type BasicResponse,
  type CertificateId,
  OCSP_NONCE,
  type OcspAnswer,
  type OcspRequest,
  type readOcspResponse,
} from '../../containers/ocsp';
import { contentOf, encodingOf, unwrap } from '../../der/cursor';
import type { OidNames } from '../../der/oids';
import { pemBytes } from '../../der/pem';
import { readTime } from '../../der/time';
import { readInteger } from '../../der/values';
import type { Extension } from '../../x509/extension';
import { certificateText } from '../../x509/text/certificate';
import { timeText } from '../../x509/text/forms';
import { onelineName, standaloneName } from '../../x509/text/names';
import { extensionText, signatureText } from '../../x509/text/parts';
import { plainStyle } from '../../x509/text/style';

// Requests and responses as `openssl ocsp` prints them. Each character is one byte.

const ARCHIVE_CUTOFF = '1.3.6.1.5.5.7.48.1.6';

const OUTCOMES = [
  'successful',
  'malformedrequest',
  'internalerror',
  'trylater',
  '',
  'sigrequired',
  'unauthorized',
];
const REASONS = [
  ...[
    'unspecified',
    'keyCompromise',
    'cACompromise',
    'affiliationChanged',
    'superseded',
    'cessationOfOperation',
  ],
  ...['certificateHold', '', 'removeFromCRL', 'privilegeWithdrawn', 'aACompromise'],
];

export const outcomeText = (status: number) => OUTCOMES[status] || '(UNKNOWN)';

const reasonOf = ({ revoked }: OcspAnswer) => revoked?.reason && Number(readInteger(revoked.reason));
const reasonText = (code: number) => REASONS[code] || '(UNKNOWN)';

/** Long values go on in the next line. */
const wrapped = (hex: string) => hex.replace(/[\dA-F]{70}(?!$)/g, '$&\\\n') || '0';

function idText(
  { digest, nameHash, keyHash, serial }: CertificateId,
  indent: number,
  oids: OidNames,
): string {
  return [
    'Certificate ID:',
    `  Hash Algorithm: ${oids.long(digest.oid)}`,
    `  Issuer Name Hash: ${wrapped(toHex(nameHash))}`,
    `  Issuer Key Hash: ${wrapped(toHex(keyHash))}`,
    `  Serial Number: ${wrapped(numberToHex(serial))}`,
  ]
    .map(line => `${' '.repeat(indent)}${line}\n`)
    .join('');
}

/** The extensions that only these messages have (RFC 6960 4.4). */
function ownValue({ oid, value }: Extension): string | undefined {
  if (oid === OCSP_NONCE) return wrapped(toHex(contentOf(value)));
  const cutoff = oid === ARCHIVE_CUTOFF && attempt(() => readTime(unwrap(value)));
  return cutoff && !(cutoff instanceof Refusal) ? timeText(cutoff) : undefined;
}

function listText(title: string, extensions: readonly Extension[], indent: number, oids: OidNames): string {
  const texts = extensions.map(extension => {
    const usual = extensionText(extension, indent + 4, plainStyle(oids));
    const own = ownValue(extension);
    return own === undefined
      ? usual
      : `${usual.slice(0, usual.indexOf('\n'))}\n${' '.repeat(indent + 8)}${own}\n`;
  });
  return texts.length > 0 ? `${' '.repeat(indent)}${title}:\n${texts.join('')}` : '';
}

function sealText(seal: Pick<BasicResponse, 'signature' | 'certificates'>, oids: OidNames): string {
  const style = plainStyle(oids);
  const certificates = includedIn(seal).map(
    one => certificateText(one, style) + toLatin1(pemBytes('CERTIFICATE', encodingOf(one.element))),
  );
  return signatureText(seal.signature, style) + certificates.join('');
}

export function requestText({ requestor, questions, extensions, seal }: OcspRequest, oids: OidNames): string {
  return [
    'OCSP Request Data:\n    Version: 1 (0x0)\n',
    requestor ? `    Requestor Name: ${standaloneName(requestor, oids)}\n` : '',
    '    Requestor List:\n',
    ...questions.map(
      question =>
        idText(question.id, 8, oids) + listText('Request Single Extensions', question.extensions, 8, oids),
    ),
    listText('Request Extensions', extensions, 4, oids),
    seal ? sealText(seal, oids) : '',
  ].join('');
}

function answerText(answer: OcspAnswer, oids: OidNames): string {
  const { id, status, revoked, thisUpdate, nextUpdate, extensions } = answer;
  const reason = reasonOf(answer);
  return [
    idText(id, 4, oids),
    `    Cert Status: ${status}\n`,
    revoked ? `    Revocation Time: ${timeText(revoked.time)}\n` : '',
    reason === undefined ? '' : `    Revocation Reason: ${reasonText(reason)} (0x${reason.toString(16)})\n`,
    `    This Update: ${timeText(thisUpdate)}\n`,
    nextUpdate ? `    Next Update: ${timeText(nextUpdate)}\n` : '',
    listText('Response Single Extensions', extensions, 8, oids),
    '\n',
  ].join('');
}

export function responseText(
  { status, type, basic }: ReturnType<typeof readOcspResponse>,
  oids: OidNames,
): string {
  const head = `OCSP Response Data:\n    OCSP Response Status: ${outcomeText(status)} (0x${status.toString(16)})\n`;
  if (type === undefined) return head;
  if (!basic) return `${head}    Response Type: ${oids.long(type)} (unknown response type)\n`;
  const { responder } = basic;
  return [
    `${head}    Response Type: ${oids.long(type)}\n    Version: 1 (0x0)\n`,
    `    Responder Id: ${responder instanceof Uint8Array ? wrapped(toHex(responder)) : onelineName(responder, oids)}\n`,
    `    Produced At: ${timeText(basic.producedAt)}\n    Responses:\n`,
    ...basic.answers.map(answer => answerText(answer, oids)),
    listText('Response Extensions', basic.extensions, 4, oids),
    sealText(basic, oids),
  ].join('');
}

/** What follows a certificate's name. */
export function statusText(answer: OcspAnswer): string {
  const { status, thisUpdate, nextUpdate, revoked } = answer;
  const reason = reasonOf(answer);
  return [
    `${status}\n\tThis Update: ${timeText(thisUpdate)}\n`,
    nextUpdate ? `\tNext Update: ${timeText(nextUpdate)}\n` : '',
    reason === undefined ? '' : `\tReason: ${reasonText(reason)}\n`,
    revoked ? `\tRevocation Time: ${timeText(revoked.time)}\n` : '',
  ].join('');
}

import { fromBigInt, toHex } from '../../base/bytes';
import { attempt, Refusal } from '../../base/problem';
import { contentOf, type Element, unwrap } from '../../der/cursor';
import type { OidNames } from '../../der/oids';
import { readBitString } from '../../der/values';
import type { Certificate } from '../certificate';
import type { Extension } from '../extension';
import { extensionType } from '../extensions';
import { dotted, hexRows, timeText } from './forms';
import { publicKeyText, signatureParametersText, signatureValueText } from './keys';
import { compatName } from './names';

/** The description that `openssl ca` writes above a certificate's PEM. Each character is one byte. */
export function certificateText(certificate: Certificate, oids: OidNames): string {
  const { version, algorithm, publicKey, signature, extensions } = certificate;
  const known = version >= 1n && version <= 3n;
  const uniqueId = (label: string, id: Element | undefined) =>
    id ? `        ${label} Unique ID: ${hexRows(readBitString(id), 12, 18)}` : '';
  return [
    'Certificate:\n    Data:\n',
    `        Version: ${known ? `${String(version)} (0x${String(version - 1n)})` : `Unknown (${String(version - 1n)})`}\n`,
    `        Serial Number:${serialText(certificate.serial)}\n`,
    `        Signature Algorithm: ${oids.long(algorithm.oid)}${signatureParametersText(algorithm)}`,
    `        Issuer: ${compatName(certificate.issuer, oids)}\n`,
    '        Validity\n',
    `            Not Before: ${timeText(certificate.notBefore)}\n`,
    `            Not After : ${timeText(certificate.notAfter)}\n`,
    `        Subject: ${compatName(certificate.subject, oids)}\n`,
    '        Subject Public Key Info:\n',
    `            Public Key Algorithm: ${oids.long(publicKey.algorithm.oid)}\n`,
    publicKeyText(publicKey, 16),
    uniqueId('Issuer', certificate.issuerUniqueId),
    uniqueId('Subject', certificate.subjectUniqueId),
    extensions.length > 0 ? '        X509v3 extensions:\n' : '',
    ...extensions.map(extension => extensionText(extension, 12, oids)),
    `    Signature Algorithm: ${oids.long(signature.algorithm.oid)}\n`,
    `    Signature Value:${signatureParametersText(signature.algorithm)}`,
    signatureValueText(signature),
  ].join('');
}

function serialText(serial: bigint): string {
  const [sign, magnitude] = serial < 0n ? ['-', -serial] : ['', serial];
  // OpenSSL uses -1 for "too large", so -1 itself is printed like a large number.
  if (BigInt.asIntN(64, serial) === serial && serial !== -1n) {
    return ` ${String(serial)} (${sign}0x${magnitude.toString(16)})`;
  }
  return `\n            ${sign && ' (Negative)'}${toHex(fromBigInt(serial), ':').toLowerCase()}`;
}

function extensionText({ oid, critical, value }: Extension, indent: number, oids: OidNames): string {
  const margin = ' '.repeat(indent + 4);
  const text = attempt(() => extensionType(oid)?.text(unwrap(value), { margin, oids }));
  const body = text === undefined || text instanceof Refusal ? margin + dotted(contentOf(value)) : text;
  return `${' '.repeat(indent)}${oids.long(oid)}: ${critical ? 'critical' : ''}\n${body}\n`;
}

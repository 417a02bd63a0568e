import { fromBigInt, toHex, toLatin1 } from '../../base/bytes';
import type { Element } from '../../der/cursor';
import { readBitString } from '../../der/values';
import type { Certificate, CertificateBody } from '../certificate';
import type { Trust } from '../trust';
import { hexRows, timeText } from './forms';
import { signatureParametersText } from './keys';
import { labelledName } from './name-style';
import { extensionsText, signatureText, subjectKeyText } from './parts';
import type { PrintStyle } from './style';

/** `openssl x509 -text`. Each character is one byte. */
export function certificateText(
  certificate: Certificate | CertificateBody,
  style: PrintStyle,
  trust?: Trust,
): string {
  const { version, algorithm, notBefore, notAfter } = certificate;
  const { layout, names, oids } = style;
  const known = version >= 1n && version <= 3n;
  const uniqueId = (label: string, id: Element | undefined) =>
    id && `        ${label} Unique ID: ${hexRows(readBitString(id), 12, 18)}`;
  return [
    !layout.no_header && 'Certificate:\n    Data:\n',
    !layout.no_version &&
      `        Version: ${known ? `${String(version)} (0x${String(version - 1n)})` : `Unknown (${String(version - 1n)})`}\n`,
    !layout.no_serial && `        Serial Number:${serialText(certificate.serial)}\n`,
    !layout.no_signame &&
      `        Signature Algorithm: ${oids.long(algorithm.oid)}${signatureParametersText(algorithm, oids.release)}`,
    !layout.no_issuer && `        Issuer:${labelledName(certificate.issuer, names, oids)}\n`,
    !layout.no_validity &&
      `        Validity\n            Not Before: ${timeText(notBefore)}\n            Not After : ${timeText(notAfter)}\n`,
    !layout.no_subject && `        Subject:${labelledName(certificate.subject, names, oids)}\n`,
    !layout.no_pubkey && subjectKeyText(certificate.publicKey, style),
    uniqueId('Issuer', certificate.issuerUniqueId),
    uniqueId('Subject', certificate.subjectUniqueId),
    !layout.no_extensions && extensionsText('X509v3 extensions', certificate.extensions, style),
    !layout.no_sigdump && 'signature' in certificate && signatureText(certificate.signature, style),
    !layout.no_aux && trust && trustText(trust, style),
  ]
    .filter(Boolean)
    .join('');
}

function serialText(serial: bigint): string {
  const [sign, magnitude] = serial < 0n ? ['-', -serial] : ['', serial];
  // OpenSSL uses -1 for "too large", so -1 itself is printed like a large number.
  if (BigInt.asIntN(64, serial) === serial && serial !== -1n)
    return ` ${String(serial)} (${sign}0x${magnitude.toString(16)})`;
  return `\n            ${sign && ' (Negative)'}${toHex(fromBigInt(serial), ':').toLowerCase()}`;
}

function trustText({ trusted, rejected, alias, keyId }: Trust, { oids }: PrintStyle): string {
  const uses = (title: string, list: readonly string[] | undefined) =>
    list ? `${title} Uses:\n  ${list.map(oid => oids.long(oid)).join(', ')}\n` : `No ${title} Uses.\n`;
  return (
    uses('Trusted', trusted) +
    uses('Rejected', rejected) +
    (alias ? `Alias: ${toLatin1(alias)}\n` : '') +
    (keyId ? `Key Id: ${toHex(keyId, ':')}\n` : '')
  );
}

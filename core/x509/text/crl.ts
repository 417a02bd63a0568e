import { numberToHex } from '../../base/bytes';
import { type Crl, entriesOf } from '../crl';
import { timeText } from './forms';
import { signatureParametersText } from './keys';
import { nameText } from './name-style';
import { extensionsText, signatureText } from './parts';
import type { PrintStyle } from './style';

/** `openssl crl -text`. Each character is one byte. */
export function crlText(crl: Crl, style: PrintStyle, listed = entriesOf(crl)): string {
  const { version, signature, nextUpdate } = crl;
  const indent = style.oids.release === '4.0' ? 4 : 8;
  const margin = ' '.repeat(indent);
  const entries = Array.from(
    listed,
    ({ serial, date, extensions }) =>
      `    Serial Number: ${numberToHex(serial)}\n        Revocation Date: ${timeText(date)}\n${extensionsText('CRL entry extensions', extensions, style)}`,
  );
  return [
    'Certificate Revocation List (CRL):\n',
    `${margin}Version ${version === 1n || version === 2n ? `${String(version)} (0x${String(version - 1n)})` : `unknown (${String(version - 1n)})`}\n`,
    `${margin}Signature Algorithm: ${style.oids.long(signature.algorithm.oid)}${signatureParametersText(signature.algorithm, style.oids.release)}`,
    `${margin}Issuer: ${nameText(crl.issuer, style.names, style.oids)}\n`,
    `${margin}Last Update: ${timeText(crl.thisUpdate)}\n`,
    `${margin}Next Update: ${nextUpdate ? timeText(nextUpdate) : 'NONE'}\n`,
    extensionsText('CRL extensions', crl.extensions, style, indent),
    entries.length > 0 ? `Revoked Certificates:\n${entries.join('')}` : 'No Revoked Certificates.\n',
    signatureText(signature, style),
  ].join('');
}

import { toHex } from '../base/bytes';
import { visible } from '../base/wording';
import { sha256 } from '../crypto/digests';
import { encodingOf } from '../der/cursor';
import { formatDay } from '../der/time';
import { readCertificate } from '../x509/certificate';
import type { Entry } from './entry';

/** One line, with no chain built and no signature checked. */
export function lineOf({ heading: { kind, title, description }, item, der, depth, state }: Entry): string {
  const certificate = kind === 'certificate' && !state ? readCertificate(der) : undefined;
  const end = formatDay(certificate?.notAfter.date);
  const parts = [
    `${title} (${description})`,
    item.isTrusted && 'trusted entry',
    state,
    end && `until ${end}`,
    certificate && `SHA-256 ${toHex(sha256.hash(encodingOf(certificate.element)), ':')}`,
  ];
  const alias = item.alias ? `${item.alias}: ` : '';
  return `${'  '.repeat(depth)}${visible(alias + parts.filter(Boolean).join(', '))}\n`;
}

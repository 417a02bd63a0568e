import { attempt, Refusal } from '../../base/problem';
import { isAmong } from '../../conf/items';
import type { PublicKey } from '../../crypto/public-key';
import type { Signature } from '../../crypto/verify';
import { contentOf, unwrap } from '../../der/cursor';
import { hexDump, listAsn1 } from '../../der/dump';
import type { Extension } from '../extension';
import { extensionType } from '../extensions';
import { dotted } from './forms';
import { publicKeyText, signatureParametersText, signatureValueText } from './keys';
import type { PrintStyle } from './style';

// The parts that the texts of certificates, requests and CRLs share.

export function subjectKeyText(key: PublicKey, { oids }: PrintStyle): string {
  return `        Subject Public Key Info:\n            Public Key Algorithm: ${oids.long(key.algorithm.oid)}\n${publicKeyText(key, 16, undefined, oids.release)}`;
}

export function signatureText(signature: Signature, { oids }: PrintStyle): string {
  const { algorithm } = signature;
  const { release } = oids;
  const parameters = signatureParametersText(algorithm, release);
  const between =
    release === '1.1.1' ? parameters.replace(/.\n$/, '$&\n') : `\n    Signature Value:${parameters}`;
  return `    Signature Algorithm: ${oids.long(algorithm.oid)}${between}${signatureValueText(signature, release)}`;
}

export function extensionText(extension: Extension, indent: number, style: PrintStyle): string {
  const title = `${' '.repeat(indent)}${style.oids.long(extension.oid)}: ${extension.critical ? 'critical' : ''}`;
  return `${title}\n${extensionBody(extension, indent + 4, style)}\n`;
}

/** Nothing when there are none. */
export function extensionsText(
  title: string,
  extensions: readonly Extension[],
  style: PrintStyle,
  indent = 8,
): string {
  return extensions.length > 0
    ? `${' '.repeat(indent)}${title}:\n${extensions.map(extension => extensionText(extension, indent + 4, style)).join('')}`
    : '';
}

/** Name constraints, policies, the authority's key identifier and the two of access: 1.1.1 ends their last line too. */
const ENDED_BY_OLD = /^(2\.5\.29\.(30|32|35)|1\.3\.6\.1\.5\.5\.7\.1\.(1|11))$/;

function extensionBody({ oid, value }: Extension, indent: number, { oids, layout }: PrintStyle): string {
  const margin = ' '.repeat(indent);
  const known = extensionType(oid);
  const type = isAmong(known?.releases, oids) ? known : undefined;
  const text = attempt(() => type?.text?.(unwrap(value), { margin, oids }));
  if (typeof text === 'string')
    return oids.release === '1.1.1' && ENDED_BY_OLD.test(oid) ? text.replace(/\n?$/, '\n') : text;
  const raw = margin + dotted(contentOf(value));
  if (layout.unknown === 'ext_error') return margin + (type?.text ? '<Parse Error>' : '<Not Supported>');
  if (layout.unknown === 'ext_dump') return hexDump(contentOf(value), indent) || raw;
  if (layout.unknown === 'ext_default') return raw;
  const listing = listAsn1(contentOf(value), { indented: true, dump: Infinity, oids });
  return listing.text + (listing.fault instanceof Refusal ? raw : '');
}

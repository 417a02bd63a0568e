import { bitLength, numberToHex } from '../../base/bytes';
import { attempt, Refusal } from '../../base/problem';
import type { Algorithm } from '../../crypto/algorithm';
import { curveOf } from '../../crypto/curves';
import { KeyOid, type PublicKey } from '../../crypto/public-key';
import { readPssParameters, schemeOf } from '../../crypto/signature-schemes';
import type { Signature } from '../../crypto/verify';
import { itemsOf, readElement } from '../../der/cursor';
import { standardOids } from '../../der/oids';
import { readUnsigned } from '../../der/values';
import { hexRows, numberRows } from './forms';

const indented = (indent: number, lines: readonly string[]) =>
  lines.map(line => `${' '.repeat(indent)}${line}\n`).join('');

export function publicKeyText({ algorithm, bits, details }: PublicKey, indent: number): string {
  const size = (length: number) => indented(indent, [`Public-Key: (${String(length)} bit)`]);
  const point = indented(indent, ['pub:']) + hexRows(bits, indent + 4, 15);
  switch (details.type) {
    case 'rsa':
      return (
        size(bitLength(details.modulus)) +
        numberRows('Modulus:', details.modulus, indent) +
        numberRows('Exponent:', details.exponent, indent) +
        (algorithm.oid === KeyOid.rsaPss ? restrictionsText(algorithm, indent) : '')
      );
    case 'ec': {
      const curve = curveOf(details.curve);
      const named = details.curve ? [`ASN1 OID: ${standardOids().short(details.curve)}`] : [];
      const nist = curve?.nist ? [`NIST CURVE: ${curve.nist}`] : [];
      return (curve ? size(curve.bits) : '') + point + indented(indent, [...named, ...nist]);
    }
    case 'dsa': {
      if (!details.group) break;
      const { p, q, g } = details.group;
      const numbers = Object.entries({ 'pub: ': details.y, 'P:   ': p, 'Q:   ': q, 'G:   ': g });
      return size(bitLength(p)) + numbers.map(([label, value]) => numberRows(label, value, indent)).join('');
    }
    case 'modern':
      return indented(indent, [`${details.curve.name.toUpperCase()} Public-Key:`]) + point;
    case 'other':
      break;
  }
  return indented(indent - 4, ['Unable to load Public Key']);
}

function restrictionsText({ parameters }: Algorithm, indent: number): string {
  const pss = parameters && attempt(() => readPssParameters(parameters));
  if (!pss || pss instanceof Refusal) return indented(indent, ['No PSS parameter restrictions']);
  const digest = (oid: string | undefined) =>
    oid
      ? standardOids()
          .short(oid)
          .replace(/^SHA(?=\d{3})/, 'SHA2-')
      : 'SHA1 (default)';
  return (
    indented(indent, ['PSS parameter restrictions:']) +
    indented(indent + 2, [
      `Hash Algorithm: ${digest(pss.hash)}`,
      `Mask Algorithm: MGF1 with ${digest(pss.mask?.hash)}`,
      `Minimum Salt Length: ${pss.saltLength === undefined ? '20 (default)' : String(pss.saltLength)}`,
      'Trailer Field: 0x1 (default)',
    ])
  );
}

/** What follows the name of a signature algorithm, up to the end of its last line. */
export function signatureParametersText({ oid, parameters }: Algorithm): string {
  if (oid !== KeyOid.rsaPss) return '\n';
  const pss = parameters && attempt(() => readPssParameters(parameters));
  if (!pss || pss instanceof Refusal) return indented(8, ['(INVALID PSS PARAMETERS)']);
  const name = (digest: string | undefined) => (digest ? standardOids().long(digest) : 'INVALID');
  const hex = (value: bigint | undefined, otherwise: string) =>
    value === undefined ? otherwise : numberToHex(value);
  return indented(8, [
    '',
    `Hash Algorithm: ${pss.hash ? name(pss.hash) : 'sha1 (default)'}`,
    `Mask Algorithm: ${pss.mask ? `${name(pss.mask.oid)} with ${name(pss.mask.hash)}` : 'mgf1 with sha1 (default)'}`,
    ` Salt Length: 0x${hex(pss.saltLength, '14 (default)')}`,
    `Trailer Field: 0x${hex(pss.trailer, '01 (default)')}`,
  ]);
}

export function signatureValueText({ algorithm, value }: Signature): string {
  const isDsa = schemeOf(algorithm.oid)?.family === 'dsa';
  const pair = isDsa && attempt(() => itemsOf(readElement(value), 'a DSA signature').map(readUnsigned));
  const [r, s] = Array.isArray(pair) ? pair : [];
  return r === undefined || s === undefined
    ? hexRows(value, 8, 18)
    : numberRows('r:   ', r, 8) + numberRows('s:   ', s, 8);
}

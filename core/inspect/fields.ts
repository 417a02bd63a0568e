import { bitLength, fromBigInt, toBase64, toHex } from '../base/bytes';
import type { Field } from '../base/field';
import { attempt, Refusal } from '../base/problem';
import { count, visible } from '../base/wording';
import type { Algorithm } from '../crypto/algorithm';
import { sha1, sha256 } from '../crypto/digests';
import { describeCurve, describeKey, type PublicKey } from '../crypto/public-key';
import { contentOf, encodingOf, rangeOf, unwrap } from '../der/cursor';
import { describeOid, standardOids } from '../der/oids';
import { outline } from '../der/outline';
import { Tag } from '../der/tags';
import type { Extension } from '../x509/extension';
import { extensionType } from '../x509/extensions';
import { subjectAltName } from '../x509/extensions/subject-alt-name';
import { findValue } from '../x509/extensions/type';
import { generalNameField } from '../x509/general-name';
import { describeName, type Name, nameFields } from '../x509/name';
import type { Signed } from '../x509/signed';

// The groups of fields that certificates and requests share.

/** The one door through which text from a file reaches a viewer. */
export function shown(fields: readonly Field[]): Field[] {
  return fields.map(({ label, value, note, children, ...rest }) => ({
    label: visible(label),
    ...(value !== undefined && { value: visible(value) }),
    ...(note !== undefined && { note: visible(note) }),
    ...rest,
    ...(children?.length && { children: shown(children) }),
  }));
}

export function hexField(label: string, bytes: Uint8Array): Field {
  return { label, value: toHex(bytes, ':'), code: true };
}

export function nameSummary(label: string, name: Name): Field {
  return name.rdns.length > 0 ? { label, value: describeName(name) } : { label, note: 'empty' };
}

export function nameSection(label: string, name: Name): Field {
  return { label, range: rangeOf(name.element), children: nameFields(name) };
}

export function namesSummary(extensions: readonly Extension[]): Field {
  const names = findValue(extensions, subjectAltName);
  if (!names) {
    const broken = extensions.some(({ oid }) => oid === subjectAltName.oid);
    return { label: 'Names', note: broken ? 'its subjectAltName cannot be read' : 'no alternative names' };
  }
  const listed = names.map(name => {
    const { label, value } = generalNameField(name);
    // A name with a comma or a space in it must not pass for two.
    const text = /[,\s]/.test(value) ? `"${value.replace(/["\\]/g, '\\$&')}"` : value;
    return name.type === 'DNS' ? text : `${label} ${text}`;
  });
  return {
    label: 'Names',
    value: listed.join(', '),
    ...(names.length > 5 && { note: count(names.length, 'name') }),
  };
}

export function algorithmField(label: string, { oid, parameters, element }: Algorithm): Field {
  const children =
    parameters && parameters.tag !== Tag.null ? [{ ...outline(parameters), label: 'Parameters' }] : [];
  return { label, value: describeOid(oid), range: rangeOf(element), children };
}

function keyFields({ details, bits }: PublicKey): Field[] {
  const number = (label: string, value: bigint) => ({
    ...hexField(label, fromBigInt(value)),
    note: `${String(bitLength(value))} bits`,
  });
  switch (details.type) {
    case 'rsa':
      return [number('Modulus', details.modulus), { label: 'Exponent', value: String(details.exponent) }];
    case 'ec':
      return [{ label: 'Curve', value: describeCurve(details.curve) }, hexField('Point', bits)];
    case 'dsa':
      return [number('Public value', details.y)];
    case 'fixed':
      return [hexField('Key', bits)];
    case 'other':
      return [{ ...hexField('Key', bits), ...(details.fault && { note: details.fault.message }) }];
  }
}

export function keySummary(key: PublicKey): Field {
  return { label: 'Key', value: describeKey(key) };
}

export function keySection(key: PublicKey): Field {
  const pin = { label: 'SHA-256 pin', value: toBase64(sha256.hash(encodingOf(key.element))), code: true };
  return {
    label: 'Public key',
    range: rangeOf(key.element),
    children: [algorithmField('Algorithm', key.algorithm), ...keyFields(key), pin],
  };
}

export function extensionTitle(oid: string): string {
  return extensionType(oid)?.title ?? standardOids().long(oid);
}

/** What an extension of a known type holds, or why it cannot be read. */
export function decodeExtension({ oid, value }: Extension) {
  const type = extensionType(oid);
  return type && attempt(() => type.view(unwrap(value)));
}

function extensionField(extension: Extension): Field {
  const { oid, critical, element, value } = extension;
  const field = { label: extensionTitle(oid), ...(critical && { critical }), range: rangeOf(element) };
  const decoded = decodeExtension(extension);
  if (decoded && !(decoded instanceof Refusal)) return { ...field, ...decoded };
  const tree = attempt(() => outline(unwrap(value)));
  const raw = tree instanceof Refusal ? hexField('Bytes', contentOf(value)) : tree;
  return { ...field, note: decoded ? `Malformed. ${decoded.message}` : 'shown as ASN.1', children: [raw] };
}

export function extensionsSection(label: string, extensions: readonly Extension[]): Field[] {
  return extensions.length > 0 ? [{ label, children: extensions.map(extensionField) }] : [];
}

export function signatureSection({ signature }: Signed): Field {
  const value = { ...hexField('Value', signature.value), range: rangeOf(signature.element) };
  return { label: 'Signature', children: [algorithmField('Algorithm', signature.algorithm), value] };
}

export function fingerprintsSection({ element }: Signed): Field {
  const der = encodingOf(element);
  return {
    label: 'Fingerprints',
    children: [hexField('SHA-256', sha256.hash(der)), hexField('SHA-1', sha1.hash(der))],
  };
}

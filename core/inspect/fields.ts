import { bitLength, fromBigInt, toBase64, toHex } from '../base/bytes';
import type { Field } from '../base/field';
import { attempt, Refusal } from '../base/problem';
import { count, visible } from '../base/wording';
import type { Algorithm } from '../crypto/algorithm';
import { UnsupportedCurve } from '../crypto/curves';
import { sha1, sha256 } from '../crypto/digests';
import { standardGroupOf, type DhGroup } from '../crypto/keys/dh-group';
import { isPlaceholder } from '../crypto/placeholder';
import { describeCurve, describeKey, type PublicKey } from '../crypto/public-key';
import { contentOf, encodingOf, Malformed, rangeOf, unwrap } from '../der/cursor';
import { describeOid, displayOids } from '../der/display-oids';
import { outline } from '../der/outline';
import { Tag } from '../der/tags';
import { formatTime, type Time } from '../der/time';
import type { Extension } from '../x509/extension';
import { extensionType } from '../x509/extensions';
import { subjectAltName } from '../x509/extensions/subject-alt-name';
import { findValue } from '../x509/extensions/type';
import { generalNameField } from '../x509/general-name';
import { describeName, type Name, nameFields } from '../x509/name';
import type { Signed } from '../x509/signed';
import type { FileProblem } from './model';

// The fields, and groups of them, that many kinds of object share.

const MOST_BYTES_SHOWN = 65536;
const TEXT_KEYS = new Set(['label', 'value', 'note', 'children']);

/** The one door through which text from a file reaches a viewer. */
export function shown(fields: readonly Field[]): Field[] {
  return fields.map(given => {
    const { label, value, note, children } = given;
    const field: Record<string, unknown> & { label: string } = { label: visible(label) };
    if (value !== undefined) field.value = visible(value);
    if (note !== undefined) field.note = visible(note);
    // A rest pattern takes ten times as long.
    for (const key in given) if (!TEXT_KEYS.has(key)) field[key] = given[key as keyof Field];
    if (children?.length) field.children = shown(children);
    return field;
  });
}

export function hexField(label: string, bytes: Uint8Array): Field {
  return bytes.length > MOST_BYTES_SHOWN
    ? { label, note: count(bytes.length, 'byte') }
    : { label, value: toHex(bytes, ':'), code: true };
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

export function numberField(label: string, value: bigint): Field {
  return Object.assign(hexField(label, fromBigInt(value)), { note: `${String(bitLength(value))} bits` });
}

export function timeField(label: string, time: Time): Field {
  return { label, value: formatTime(time), range: rangeOf(time.element) };
}

export function standardGroupFields(group: DhGroup): Field[] {
  const standard = standardGroupOf(group);
  return standard ? [{ label: 'Standard group', value: standard.name, note: standard.source }] : [];
}

function keyFields({ details, bits }: PublicKey): Field[] {
  switch (details.type) {
    case 'rsa':
      return [
        numberField('Modulus', details.modulus),
        { label: 'Exponent', value: String(details.exponent) },
      ];
    case 'ec':
      return [{ label: 'Curve', value: describeCurve(details.curve) }, hexField('Point', bits)];
    case 'dsa':
      return [numberField('Public value', details.y)];
    case 'dh':
      return [...standardGroupFields(details.group), numberField('Public value', details.y)];
    case 'fixed':
      return [hexField('Key', bits)];
    case 'other':
      return [
        {
          ...hexField('Key', bits),
          ...(details.fault && {
            note: details.fault instanceof UnsupportedCurve ? details.fault.reason : details.fault.message,
          }),
        },
      ];
  }
}

export function keySummary(key: PublicKey): Field {
  return { label: 'Key', value: describeKey(key) };
}

export function pinField(key: PublicKey): Field {
  return { label: 'SHA-256 pin', value: toBase64(sha256.hash(encodingOf(key.element))), code: true };
}

/** Without `ranges` for a key that was put together here, whose offsets are in no file. */
export function keySection(key: PublicKey, { ranges = true } = {}): Field {
  const algorithm = ranges
    ? algorithmField('Algorithm', key.algorithm)
    : { label: 'Algorithm', value: describeOid(key.algorithm.oid) };
  return {
    label: 'Public key',
    ...(ranges && { range: rangeOf(key.element) }),
    children: [algorithm, ...keyFields(key), pinField(key)],
  };
}

function extensionTitle(oid: string): string {
  return extensionType(oid)?.title ?? displayOids().long(oid);
}

/** What an extension of a known type holds, or why it cannot be read. */
function decodeExtension({ oid, value }: Extension) {
  const type = extensionType(oid);
  return type && attempt(() => type.view(unwrap(value)));
}

function extensionField(extension: Extension): Field {
  const { oid, critical, element, value } = extension;
  const label = extensionTitle(oid);
  const range = rangeOf(element);
  const field = critical ? { label, critical, range } : { label, range };
  const decoded = decodeExtension(extension);
  if (decoded && !(decoded instanceof Refusal)) return Object.assign(field, decoded);
  const tree = attempt(() => outline(unwrap(value)));
  const raw = tree instanceof Refusal ? hexField('Bytes', contentOf(value)) : tree;
  return { ...field, note: decoded ? `Malformed. ${decoded.message}` : 'shown as ASN.1', children: [raw] };
}

export function extensionsSection(label: string, extensions: readonly Extension[]): Field[] {
  return extensions.length > 0 ? [{ label, children: extensions.map(extensionField) }] : [];
}

export function signatureSection({ signature }: Signed): Field {
  const value = isPlaceholder(signature.value)
    ? { label: 'Value', value: 'Not signed yet' }
    : Object.assign(hexField('Value', signature.value), { range: rangeOf(signature.element) });
  return { label: 'Signature', children: [algorithmField('Algorithm', signature.algorithm), value] };
}

export function fingerprintsSection({ element, signature }: Signed): Field {
  if (isPlaceholder(signature.value))
    return { label: 'Fingerprints', children: [{ label: 'SHA-256', value: 'Known once it is signed' }] };
  const der = encodingOf(element);
  return {
    label: 'Fingerprints',
    children: [hexField('SHA-256', sha256.hash(der)), hexField('SHA-1', sha1.hash(der))],
  };
}

export function extensionFaults(extensions: readonly Extension[]): FileProblem[] {
  return extensions.flatMap(extension => {
    const fault = decodeExtension(extension);
    if (!(fault instanceof Refusal)) return [];
    const message = `The extension "${extensionTitle(extension.oid)}" is malformed. ${fault.message} Ask for it to be made again.`;
    return [
      {
        severity: 'error',
        code: 'malformed-object',
        message,
        ...(fault instanceof Malformed && { offset: fault.offset }),
      } as const,
    ];
  });
}

/** A field's value and all that is under it, on one line. */
export const flatText = ({ value, children = [] }: Field): string =>
  [value, ...children.map(child => `${child.label}: ${flatText(child)}`)].filter(Boolean).join(', ');

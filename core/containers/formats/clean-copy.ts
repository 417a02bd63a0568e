import { extname } from '../../base/paths';
import { Refusal } from '../../base/problem';
import { encodeText } from '../../base/text';
import { readPiece } from '../../der/lenient';
import { explainForeignBlock } from './foreign';
import { hasNoDer, type Item, type NewObject } from './format';
import { type Contents, FORMATS, sniff } from './index';
import { labelsFor } from './labels';
import { commentedOut, DER_SUFFIXES, PKCS12_SUFFIXES, TEXT_SUFFIXES } from './leniency';
import { hasSuffix } from './suffixes';

interface CleanCopy {
  readonly bytes: Uint8Array;
  /** With its dot: the file's own, if that fits. */
  readonly suffix: string;
  readonly isText: boolean;
}

const PEM_SUFFIXES = [...Object.keys(FORMATS.pem.suffixes), 'p7b', 'pub'];

const isCiphertext = ({ block }: Item) => block?.headers.has('DEK-Info') === true;

/** A block may hold several objects in a row, or bytes after its one. */
function partsOf(item: Item): readonly Item[] {
  const { kind, der, block } = item;
  if (hasNoDer(item))
    throw new Refusal(`A key in this file cannot be copied as PEM, as only its own format holds it.`);
  if (
    item.fault ||
    explainForeignBlock(item) ||
    (kind !== 'unknown' && !isCiphertext(item) && readPiece(der).fault)
  )
    throw new Refusal(
      'A part of this file is damaged or is no PKI object, and a copy would lose it. Mend or remove that part first.',
    );
  const isWhole =
    kind === 'unknown' ||
    isCiphertext(item) ||
    block?.label === 'TRUSTED CERTIFICATE' ||
    readPiece(der).end === der.length;
  return isWhole ? [item] : sniff(der).items;
}

function labelled(item: Item): NewObject | undefined {
  const { kind, der, block } = item;
  const labels = labelsFor(item);
  // Without its settings, a certificate that is rejected would come to be trusted.
  const hasTrust = kind === 'certificate' && readPiece(der).end < der.length;
  const label = hasTrust
    ? 'TRUSTED CERTIFICATE'
    : (labels.find(own => own === block?.label) ?? labels[0] ?? block?.label);
  return label === undefined || kind === 'pkcs12' ? undefined : { label, der, headers: block?.headers };
}

/** The objects of a file, byte for byte and in their order, saved as every program reads them. Nothing is decrypted. */
export function cleanCopyOf(contents: Contents, name: string): CleanCopy {
  const { format, items } = contents;
  if ((format !== 'openssh' && format !== 'putty') || items.some(({ fault }) => fault))
    return copyForOpenSsl(contents, name);
  const text = items.map(({ keyText, isOfKey }) => (isOfKey ? '' : keyText?.text)).join('');
  return { bytes: encodeText(text), suffix: extname(name), isText: true };
}

/** Likewise, but an SSH key too becomes PEM. */
export function copyForOpenSsl(
  contents: Contents,
  name: string,
  leftOut = commentedOut(contents),
): CleanCopy {
  const isOfPuttyKey = ({ kind, isOfKey }: Item) => isOfKey === true && kind === 'ssh-certificate';
  const items = contents.items.filter(item => !leftOut.has(item) && !isOfPuttyKey(item)).flatMap(partsOf);
  const [first, second] = items;
  if (!first) throw new Refusal('This file holds no PKI object, so there is nothing to copy.');
  const objects = items.flatMap(item => labelled(item) ?? []);
  const suffixOf = (fitting: readonly string[], usual: string) =>
    hasSuffix(name, fitting) ? extname(name) : usual;
  const binarySuffixes =
    contents.format === 'der'
      ? [...DER_SUFFIXES, ...PEM_SUFFIXES.filter(suffix => !TEXT_SUFFIXES.includes(suffix))]
      : DER_SUFFIXES;
  if (!second && !isCiphertext(first) && (objects.length === 0 || hasSuffix(name, binarySuffixes))) {
    const suffix =
      first.kind === 'pkcs12' ? suffixOf(PKCS12_SUFFIXES, '.p12') : suffixOf(binarySuffixes, '.der');
    return { bytes: first.der, suffix, isText: false };
  }
  if (objects.length < items.length)
    throw new Refusal(
      'These objects cannot share a file, as one of them is only read as binary. Export each on its own.',
    );
  return { bytes: FORMATS.pem.write(objects), suffix: suffixOf(PEM_SUFFIXES, '.pem'), isText: true };
}

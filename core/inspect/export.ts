import { encodeText } from '../base/text';
import { FORMATS } from '../containers/formats';
import { hasNoDer } from '../containers/formats/format';
import { isPlainKey, type ObjectKind } from '../der/kinds';
import { readPiece } from '../der/lenient';
import { describeObject, describeRevoked } from './describe';
import { type Entry, inspectEntry } from './entry';
import { type OpenedFile, problemsOf } from './file';
import { type KeyForm, keyFormsOf } from './key-forms';

/** `original` is the text of an object that has no DER. */
export type ExportForm = 'pem' | 'der' | 'hex' | 'json' | 'original';

const MOST_COMPARED = 2000;

/** An encrypted key stays encrypted, though it was opened for viewing. A key of a store is given as it is shown. */
function storedBytes({ heading, item, der }: Entry): Uint8Array {
  return heading.kind === 'private-key' && !item.sealed ? item.der : der;
}

export interface ExportFacts {
  readonly kind: ObjectKind;
  readonly title: string;
  readonly size: number;
  readonly forms: readonly ExportForm[];
  readonly keyForms: readonly KeyForm[];
  /** Its bytes hold a key that is not encrypted. */
  readonly isSecret: boolean;
}

export function exportFacts(entry: Entry): ExportFacts {
  const { heading, item, label, secrets } = entry;
  const named = { kind: heading.kind, title: heading.title, keyForms: keyFormsOf(entry) };
  if (hasNoDer(item)) {
    const { text = '', isSecret = false } = item.keyText ?? {};
    return { ...named, size: text.length, forms: ['original', 'json'], isSecret };
  }
  const bytes = storedBytes(entry);
  // The bytes of a key that is encrypted the old way are of no use without their PEM headers.
  const needsPem = item.block?.headers.has('DEK-Info') === true;
  return {
    ...named,
    size: bytes.length,
    forms: [...(label ? (['pem'] as const) : []), ...(needsPem ? [] : (['der', 'hex'] as const)), 'json'],
    isSecret:
      heading.kind === 'private-key'
        ? isPlainKey(readPiece(bytes))
        : heading.kind !== 'request' && Boolean(secrets?.length),
  };
}

/** JSON has what `pkiw inspect --json` has, and no private value. */
export async function exported(entry: Entry, form: ExportForm): Promise<Uint8Array> {
  if (form === 'json') return encodeText(`${JSON.stringify(await inspectEntry(entry), undefined, 2)}\n`);
  if (form === 'original' || hasNoDer(entry.item)) return encodeText(entry.item.keyText?.text ?? '');
  return FORMATS[form].write([
    { label: entry.label ?? '', der: storedBytes(entry), headers: entry.item.block?.headers },
  ]);
}

/** A field on each line, for a diff. What depends on today's date is left out. `parts` has the text of each object. */
export async function comparable(file: OpenedFile): Promise<{ text: string; parts: string[] }> {
  const parts: string[] = [];
  for (const entry of file.entries.slice(0, MOST_COMPARED)) {
    const { kind, title, description, summary, sections } = await inspectEntry(entry);
    const revoked = entry.revoked?.().page('', 0, MOST_COMPARED);
    parts.push(
      describeObject({ kind, title, description, summary, sections }, { aligned: false }) +
        (revoked?.total ? describeRevoked(revoked) : ''),
    );
  }
  const left = file.entries.length > MOST_COMPARED ? ['Only the first 2,000 objects are compared.\n'] : [];
  const problems = problemsOf(file).map(({ message }) => `${message}\n`);
  return { text: [...parts, ...left, ...problems].join('\n'), parts };
}

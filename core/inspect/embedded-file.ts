import { toLatin1 } from '../base/bytes';
import { MEGABYTE } from '../base/host';
import { decodeText, decodeUtf16 } from '../base/text';
import type { Item } from '../containers/formats/format';
import { isIndexed } from '../containers/formats/suffixes';
import { mayEmbed } from './embedded-names';
import type { Entry } from './entry';
import { openFile } from './file';
import type { FileProblem } from './model';

// A whole file of YAML, JSON or the like, as the index and the checks read it. Its values have nothing to do with each
// other, so nothing is said of their order or of how they are written.

export const LARGEST_EMBEDDING = 16 * MEGABYTE;

/** PEM, PEM in base64 at each of its three alignments, DER in base64, and a JSON Web Key. */
const MARK = /-----BEGIN |LS0tLS1CRUdJTi|0tLS0tQkVHSU4g|tLS0tLUJFR0lOI|(?<![\w+/])MII[\w+/]{40}|"kty"/;
const COMMENT = /^\s*(#|;|\/\/)/;
/** Between two blocks: a quote, a tag, or the start of a block scalar. */
const VALUE_BOUNDARY = /^[^#\r\n]*(["'<]|[|>][-+\d]*\s*(#.*)?$)/m;
const LONGEST_GAP = 4096;

/** Whether a file is of another kind. `jwks.json` is one of ours, and so is DER under any name. */
export const isEmbedding = (path: string, bytes?: Uint8Array) =>
  mayEmbed(path) && !isIndexed(path) && !(bytes?.[0] === 0x30 && (bytes[1] ?? 0) >= 0x80);

/** A quick look, which spares most such files any reading. */
function hasEmbedded(bytes: Uint8Array): boolean {
  return bytes.length <= LARGEST_EMBEDDING && MARK.test(decodeUtf16(bytes) ?? toLatin1(bytes));
}

interface EmbeddedFile {
  /** Numbered as the viewer numbers them. What is damaged, and so likely a template, or is commented out is off. */
  readonly entries: readonly Entry[];
  /** For each entry, the index of the first entry of its value, such as a chain. */
  readonly values: readonly number[];
  /** The damage that is not that of a template or an example. */
  readonly problems: readonly FileProblem[];
}

function isInComment(text: string, start: number): boolean {
  const before = text.slice(Math.max(0, start - 200), start);
  const lineStart = before.lastIndexOf('\n') + 1;
  return (lineStart > 0 || start <= 200) && COMMENT.test(before.slice(lineStart));
}

/** An example is short or has dots in it, and a template has marks. This has only base64 between its two lines. */
function isMeantWhole(text: string, { start, block }: Item): boolean {
  if (start === undefined || !block || isInComment(text, start)) return false;
  const written = text.slice(start, block.end).replace(/\\[rn]|\s/g, '');
  return /^-----BEGIN[A-Z\d]+-----M[A-Za-z\d+/=]{256,}-----END/.test(written);
}

function isSameValue(text: string, earlier: Item, { start, block }: Item): boolean {
  if (start === undefined || start === earlier.start) return true;
  const end = earlier.block?.end;
  if (!block || end === undefined || start < end || start - end > LONGEST_GAP) return false;
  const isPlain = text[start] === '-' && text[end - 1] === '-';
  return isPlain && !VALUE_BOUNDARY.test(text.slice(end, start));
}

export async function openEmbedded(
  bytes: Uint8Array,
  now: Date,
  passphrases: readonly string[] | false = false,
): Promise<EmbeddedFile> {
  if (!hasEmbedded(bytes)) return { entries: [], values: [], problems: [] };
  const text = decodeUtf16(bytes) ?? decodeText(bytes);
  const entries: Entry[] = [];
  const values: number[] = [];
  let previous: { item: Item; value: number } | undefined;
  const opened = await openFile(bytes, { now, passphrases });
  const damagedAt = new Set<number | undefined>();
  for (const [index, entry] of opened.entries.entries()) {
    const { item, parent, heading } = entry;
    const isOff =
      parent === undefined
        ? (heading.kind === 'unknown' && !item.keyText) ||
          item.fault !== undefined ||
          isInComment(text, item.start ?? 0)
        : entries[parent]?.isOff;
    if (isOff && isMeantWhole(text, item)) damagedAt.add(entry.line());
    entries.push(isOff ? { ...entry, isOff } : entry);
    if (parent === undefined)
      previous = { item, value: previous && isSameValue(text, previous.item, item) ? previous.value : index };
    values.push(previous?.value ?? index);
  }
  const problems = opened.problems
    .filter(({ code, line }) => code === 'malformed-object' && damagedAt.has(line))
    .map(problem => ({ ...problem, severity: 'warning' as const }));
  return { entries, values, problems };
}

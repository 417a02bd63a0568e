import type { Span } from '../base/location';
import { encodeText } from '../base/text';
import { count } from '../base/wording';
import { base64Runs } from '../containers/formats/base64';
import { keyTextsIn } from '../containers/formats/key-texts';
import { isSshBlock } from '../containers/ssh/items';
import { marginAt, readPemBlocks } from '../der/pem';
import { describeFields } from './describe';
import { type Entry, inspectEntry } from './entry';
import { openFile } from './file';
import type { Heading } from './model';
import { worstOf } from './worst';

const MOST_FOUND = 500;

/** An object that stands in the text of another kind of file. */
export interface Embedded extends Span {
  readonly heading: Heading;
  /** How many objects the span holds. */
  readonly total: number;
  /** It is a JWK Set, and each of its keys has a span of its own too. */
  readonly isSet?: boolean;
}

/** The text from which a span is read. It starts early enough to show whether the lines are commented out. */
export function excerptOf(text: string, { start, end }: Span): Uint8Array {
  const margin = marginAt(text, start);
  return encodeText((/^[-–—]/.test(text.charAt(start)) ? margin : '') + text.slice(start, end));
}

/** A set comes before its keys, which lie inside it. */
function keySpansIn(text: string): (Span & { readonly isSet?: boolean })[] {
  const keys = keyTextsIn(text)
    .flatMap(({ keyText, isOfKey }) => (isOfKey ? [] : (keyText ?? [])))
    .slice(0, MOST_FOUND);
  const sets = new Set(keys.flatMap(({ set }) => set ?? []));
  return [...[...sets].map(({ start, end }) => ({ start, end, isSet: true })), ...keys];
}

function headingOfSet(entries: readonly Entry[]): Heading {
  const keys = entries.filter(({ item }) => item.keyText).map(({ heading }) => heading);
  const status = worstOf(keys.map(({ status: own }) => own && { status: own }))?.status;
  return {
    kind: 'public-key',
    title: count(keys.length, 'key'),
    description: 'JWK Set',
    ...(status && { status }),
  };
}

/** Nothing is decrypted, and what is damaged is passed over: it is more likely a template than a mistake. */
export async function findEmbedded(text: string, now: Date): Promise<Embedded[]> {
  const blocks = readPemBlocks(text).slice(0, MOST_FOUND);
  const isFree = ({ start }: Span) =>
    !blocks.some(block => block.start <= start && start < block.end && !block.fault);
  const runs = base64Runs(text).filter(isFree);
  const spans: ReturnType<typeof keySpansIn> = [
    ...blocks.filter(block => !block.fault && !isSshBlock(block)),
    ...runs,
    ...keySpansIn(text),
  ];
  const found: Embedded[] = [];
  for (const { start, end, isSet } of spans.slice(0, MOST_FOUND)) {
    const { entries } = await openFile(excerptOf(text, { start, end }), { now, passphrases: false });
    const [first] = entries;
    if (first && isSet) found.push({ start, end, heading: headingOfSet(entries), total: 1, isSet });
    else if (first && (first.heading.kind !== 'unknown' || first.item.keyText))
      found.push({ start, end, heading: first.heading, total: entries.length });
  }
  return found.sort((a, b) => a.start - b.start);
}

/** The summary of the first object in `bytes`, as lines of text. */
export async function summaryOf(bytes: Uint8Array, now: Date): Promise<string> {
  const [entry] = (await openFile(bytes, { now, passphrases: false })).entries;
  return entry ? describeFields((await inspectEntry(entry)).summary, '').replace(/^(.{200}).+/gm, '$1…') : '';
}

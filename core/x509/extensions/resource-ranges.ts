import { quote } from '../../base/wording';
import type { Excerpt } from '../../conf/excerpt';

// What RFC 3779's addresses and AS numbers have in common.

export interface ResourceRange {
  readonly low: bigint;
  readonly high: bigint;
  readonly written: Excerpt;
}

/** In order, with neighbours joined (RFC 3779 2.2.3.6 and 3.2.3.4). Undefined for "inherit". */
export function canonicalRanges(
  values: readonly Excerpt[],
  parse: (value: Excerpt) => Omit<ResourceRange, 'written'>,
): ResourceRange[] | undefined {
  const inherit = values.find(({ text }) => text === 'inherit');
  if (inherit && values.some(({ text }) => text !== 'inherit'))
    throw inherit.refusal('"inherit" cannot go with a list of the same kind. Keep one or the other.');
  if (inherit) return undefined;
  const joined: ResourceRange[] = [];
  for (const range of values
    .map(written => ({ ...parse(written), written }))
    .sort((a, b) => Number(a.low - b.low))) {
    const last = joined.at(-1);
    if (range.low > range.high)
      throw range.written.refusal(`${quote(range.written.text)} ends before it starts. Swap its ends.`);
    if (last && range.low <= last.high)
      throw range.written.refusal(
        `${quote(range.written.text)} overlaps ${quote(last.written.text)}. Merge them.`,
      );
    if (last && range.low === last.high + 1n) joined[joined.length - 1] = { ...last, high: range.high };
    else joined.push(range);
  }
  return joined;
}

/** A title and "inherit" or a list, as OpenSSL prints them. */
export function resourceLines(
  title: string,
  ranges: readonly string[] | undefined,
  margin: string,
  inheritInline: boolean,
): string {
  if (!ranges && inheritInline) return `${margin}${title}: inherit\n`;
  return `${margin}${title}:\n${(ranges ?? ['inherit']).map(range => `${margin}  ${range}\n`).join('')}`;
}

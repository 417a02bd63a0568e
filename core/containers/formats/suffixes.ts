import type { ObjectKind } from '../../der/kinds';
import { FORMATS } from './index';

// Every list of suffixes is a view of the table of formats. `scripts/manifest.ts` writes those of package.json.

const ROWS = Object.values(FORMATS).flatMap(({ suffixes, isBinary = false }) =>
  Object.entries(suffixes).map(([suffix, kinds]) => ({ suffix, kinds, isBinary })),
);

const suffixesWhere = (fits: (row: (typeof ROWS)[number]) => boolean) =>
  ROWS.filter(fits).map(({ suffix }) => suffix);

/** The viewer opens these. */
export const ALL_SUFFIXES = suffixesWhere(() => true);
export const BINARY_SUFFIXES = suffixesWhere(({ isBinary }) => isBinary);
/** The workspace's index reads these. */
export const INDEXED_SUFFIXES = suffixesWhere(({ kinds }) => kinds.length > 0);

/** Those of the files that may hold one of these kinds. */
export function suffixesFor(...wanted: ObjectKind[]): string[] {
  return suffixesWhere(({ kinds }) => kinds.some(kind => wanted.includes(kind)));
}

/** Those that stand for this kind and no other. */
export function suffixesOnlyFor(wanted: ObjectKind): string[] {
  return suffixesWhere(({ kinds }) => kinds.length === 1 && kinds[0] === wanted);
}

export function hasSuffix(path: string, suffixes: readonly string[]): boolean {
  const dot = path.lastIndexOf('.');
  return dot >= 0 && suffixes.includes(path.slice(dot + 1).toLowerCase());
}

export const isIndexed = (path: string) => hasSuffix(path, INDEXED_SUFFIXES);

// The rarer suffixes are left on, as "tst" or "ber" is more often a part of a host's name.
const ENDING = new RegExp(`(?<=.)(\\.(${INDEXED_SUFFIXES.join('|')}|txt))+$`, 'i');

/** A file's name, less its folder and the suffixes that say what it holds. */
export function stemOf(path: string): string {
  return path.replace(/^.*[/\\]/, '').replace(ENDING, '');
}

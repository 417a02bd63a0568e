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

const NAMES = Object.values(FORMATS).flatMap(({ names = {}, isBinary = false }) =>
  Object.entries(names).map(([name, kinds]) => ({ name, kinds, isBinary })),
);

/** Globs for the files that are known by their whole names. */
export const VIEWER_NAMES = NAMES.filter(({ isBinary }) => isBinary).map(({ name }) => name);
export const INDEXED_NAMES = NAMES.filter(({ kinds }) => kinds.length > 0).map(({ name }) => name);

/** The source of a regular expression for a path that ends in one of those names. */
export function patternOfNames(names: readonly string[]): string {
  const patterns = names.map(name => name.replaceAll('.', '\\.').replaceAll('*', '[^/\\\\]*'));
  return `(^|[/\\\\])(${patterns.join('|')})$`;
}

const ANY_NAME = new RegExp(patternOfNames(NAMES.map(({ name }) => name)), 'i');
const INDEXED_NAME = new RegExp(patternOfNames(INDEXED_NAMES), 'i');

/** Whether its suffix or its whole name is in the table. */
export const hasPkiName = (path: string) => hasSuffix(path, ALL_SUFFIXES) || ANY_NAME.test(path);
export const isIndexed = (path: string) => hasSuffix(path, INDEXED_SUFFIXES) || INDEXED_NAME.test(path);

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

// The rarer suffixes are left on, as "tst" or "ber" is more often a part of a host's name.
const ENDING = new RegExp(`(?<=.)(\\.(${INDEXED_SUFFIXES.join('|')}|txt))+$`, 'i');

/** A file's name, less its folder and the suffixes that say what it holds. */
export function stemOf(path: string): string {
  return path.replace(/^.*[/\\]/, '').replace(ENDING, '');
}

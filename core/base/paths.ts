import { ignoresCase, isAbsolute, isWindows, relative, resolve, sep } from '#paths';

export {
  basename,
  delimiter,
  dirname,
  extname,
  isAbsolute,
  isWindows,
  join,
  relative,
  resolve,
  sep,
} from '#paths';

/** The file that `path` names from `directory`. A ".." is left to the file system, which follows links first. */
export function pathFrom(directory: string, path: string): string {
  if (isWindows && path === '/dev/null') return resolve(directory, 'NUL');
  if (isWindows || !/(^|\/)\.\.(\/|$)/.test(path)) return resolve(directory, path);
  return isAbsolute(path) ? path : `${directory}/${path}`;
}

/** Whether what is written there is thrown away. The path may be as it was typed, or as `pathFrom` gives it. */
export const isNullDevice = (path: string) =>
  path === '/dev/null' || (isWindows && /(^|[\\/])nul:?$/i.test(path));

/**
 * For a table of paths. VS Code spells a drive "c:" where a config says "C:", and Windows and macOS take a name in any case.
 * Before a file is replaced, `identity` is asked instead, which also knows of links.
 */
export function pathKey(path: string): string {
  return ignoresCase ? path.normalize().toLowerCase().replaceAll('/', sep) : path;
}

export function isSamePath(one: string | undefined, other: string | undefined): boolean {
  return one !== undefined && other !== undefined && pathKey(one) === pathKey(other);
}

/** For what `relative` gives. */
export const leadsOut = (route: string) =>
  isAbsolute(route) || route === '..' || route.startsWith(`..${sep}`);

export function isWithin(folder: string, path: string): boolean {
  return !leadsOut(relative(folder, path));
}

/** One harmless part of a path, on any system, from text that may come from anywhere. */
export function safeFileName(text: string, fallback: string): string {
  const name = text
    .replace(/^\*/, 'wildcard')
    .replace(/[^\p{L}\p{N}.-]+/gu, '_')
    .slice(0, 80)
    .replace(/^[._-]+|[._]+$/g, '');
  return name.replace(/^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i, '_$1') || fallback;
}

/** OpenSSL takes `file:PATH` and `file:///PATH` for a path. */
export const withoutFileScheme = (text: string) => text.replace(/^file:(\/\/(?=\/))?/, '');

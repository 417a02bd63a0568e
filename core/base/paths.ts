import { isAbsolute, relative, resolve, sep } from 'node:path';

/** The file that `path` names from `directory`. A ".." is left to the file system, which follows links first. */
export function pathFrom(directory: string, path: string): string {
  if (sep !== '/' || !path.split('/').includes('..')) return resolve(directory, path);
  return isAbsolute(path) ? path : `${directory}/${path}`;
}

export function isWithin(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return !isAbsolute(route) && route.split(sep)[0] !== '..';
}

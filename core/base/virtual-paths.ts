// The engine knows files by their paths. One that is on no disk has a path whose first part names its file system:
// vscode-vfs://github/team/pki/ca.cnf is /vscode-vfs:github/team/pki/ca.cnf.
import { isWindows, isWithin, resolve } from './paths';

/** The parts of a URI. */
interface Address {
  readonly scheme: string;
  readonly authority: string;
  readonly path: string;
}

/** Windows puts a drive before it. */
const VIRTUAL = /^(?:[a-z]:)?\/([a-z][a-z\d+.-]+):([^/]*)(.*)/is;

export function virtualPath({ scheme, authority, path }: Address): string {
  return resolve(`/${scheme}:${authority.toLowerCase().replace(/[%/\\]/g, encodeURIComponent)}/${path}`);
}

/** Undefined for a path of the disk. */
export function addressOf(path: string): Address | undefined {
  const [, scheme, authority = '', rest] = VIRTUAL.exec(isWindows ? path.replaceAll('\\', '/') : path) ?? [];
  if (scheme === undefined) return undefined;
  return { scheme, authority: authority.replace(/%(25|2F|5C)/g, decodeURIComponent), path: rest || '/' };
}

/** For a URI, with no "..". Some file systems name the repository in a query, so that is taken from the file's own folder. */
export function addressAmong(
  folders: readonly (Address & { readonly query: string })[],
  path: string,
): (Address & { readonly query: string }) | undefined {
  const address = isVirtual(path) ? (addressOf(resolve(path)) ?? addressOf(path)) : undefined;
  if (!address) return undefined;
  const alike = folders.filter(({ scheme }) => scheme === address.scheme);
  const [own] = alike
    .filter(folder => isWithin(virtualPath(folder), path))
    .sort((a, b) => b.path.length - a.path.length);
  return {
    ...address,
    authority: own?.authority ?? address.authority,
    query: (own ?? alike[0])?.query ?? '',
  };
}

export const isVirtual = (path: string) => addressOf(path) !== undefined;

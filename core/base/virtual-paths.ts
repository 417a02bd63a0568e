// The engine knows files by their paths. One that is on no disk has a path whose first part names its file system:
// vscode-vfs://github/team/pki/ca.cnf is /vscode-vfs:github/team/pki/ca.cnf.
import { isWindows, resolve } from './paths';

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

export const isVirtual = (path: string) => addressOf(path) !== undefined;

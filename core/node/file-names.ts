// Which file a path names.
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { isWindows, pathKey } from '../base/paths';
import { cannot, codeOf } from './file-errors';

const MOST_LINKS = 40;

export function statOf(path: string): fs.Stats | undefined {
  try {
    return fs.statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/**
 * The name under which a device or a pipe is opened, and undefined for any other path. Node gives Windows each path in
 * a form that turns off names such as NUL, and so would make a file of that name.
 */
export function deviceAt(path: string): string | undefined {
  // These may lead to a plain file, which a shell has open and which must not be replaced.
  if (!isWindows) return /^\/dev\/(fd\/|std)/.test(path) ? path : undefined;
  if (/^\\\\[.?]\\pipe\\/i.test(path)) return path;
  const [, name] = /(?:^|[\\/])(nul|con)(?::|\\)?$/i.exec(path) ?? [];
  return name && `\\\\.\\${name.toUpperCase()}`;
}

/** Node can make such a file, but Explorer, OpenSSL and most other programs could then neither open nor remove it. */
export function requireUsableName(path: string): void {
  if (!isWindows) return;
  const name = basename(path);
  if (/^(con|prn|aux|nul|(com|lpt)[1-9¹²³]|conin\$|conout\$) *(\.|$)/i.test(name))
    throw cannot('write', path, 'Windows keeps that name for a device. Choose another');
  if (/[<>:"|?*]|[. ]$/.test(name))
    throw cannot(
      'write',
      path,
      'a name on Windows cannot hold any of < > : " | ? *, nor end in a dot or a space. Choose another',
    );
}

/**
 * The system's own way fails on Windows' RAM disks and encrypted volumes, and turns a mapped drive into a UNC path,
 * which VS Code blocks. Node's way only follows links, but takes ".." before them, as only Windows does.
 */
function followLinks(path: string): string {
  try {
    return isWindows ? fs.realpathSync(path) : fs.realpathSync.native(path);
  } catch (error) {
    if (codeOf(error) === 'ELOOP' || !statOf(path)) throw error;
    return resolve(path);
  }
}

/** Nothing has that name, not even a link that leads nowhere. It is so for most outputs, and takes one call to tell. */
function isFree(path: string): boolean {
  try {
    return !fs.lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return false;
  }
}

/** A link may lead to a file that is not there yet. */
export function realPath(path: string, links = 0): string {
  if (isFree(path)) return join(followLinks(dirname(path)), basename(path));
  if (statOf(path) || links > MOST_LINKS) return followLinks(path);
  const folder = followLinks(dirname(path));
  return fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()
    ? realPath(resolve(folder, fs.readlinkSync(path)), links + 1)
    : join(folder, basename(path));
}

export function identityOf(path: string): string {
  let real = resolve(path);
  if (real === path && dirname(path) !== path && isFree(path))
    return `${identityOf(dirname(path))}/${pathKey(basename(path))}`;
  try {
    const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
    // Some network and cloud drives do not number their files.
    if (stats && stats.ino !== 0n) return `${String(stats.dev)}:${String(stats.ino)}`;
    real = realPath(path);
    if (stats) return pathKey(real);
  } catch {
    // Its folder is not there either.
  }
  return dirname(real) === real ? pathKey(real) : `${identityOf(dirname(real))}/${pathKey(basename(real))}`;
}

/** Whether a file is mounted by itself, as into a container. */
export function isMountPoint(path: string): boolean {
  const escaped = path.replace(/[ \t\n\\]/g, mark => `\\${mark.charCodeAt(0).toString(8).padStart(3, '0')}`);
  try {
    const mounts = fs.readFileSync('/proc/self/mountinfo', 'utf8').split('\n');
    return mounts.some(line => line.split(' ')[4] === escaped);
  } catch {
    return false;
  }
}

// `#paths` in a browser, where a path is that of a URI on every system. There is no working directory but the root.

export const sep = '/';
export const delimiter = ':';
export const isWindows = false;
export const ignoresCase = false;

export const isAbsolute = (path: string): boolean => path.startsWith('/');

/** Without empty parts, "." and each ".." that can be taken. */
function partsOf(path: string): string[] {
  const parts: string[] = [];
  for (const part of path.split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part === '..' ? !isAbsolute(path) : part !== '' && part !== '.') parts.push(part);
  }
  return parts;
}

export function join(...paths: string[]): string {
  const path = paths.filter(Boolean).join('/');
  const inner = partsOf(path).join('/');
  if (inner === '' && isAbsolute(path)) return '/';
  return (isAbsolute(path) ? '/' : '') + (inner || '.') + (path.endsWith('/') ? '/' : '');
}

export function resolve(...paths: string[]): string {
  const counting = paths.slice(Math.max(paths.findLastIndex(isAbsolute), 0));
  return `/${partsOf(`/${counting.join('/')}`).join('/')}`;
}

export function relative(from: string, to: string): string {
  const [start = [], end = []] = [from, to].map(path => partsOf(resolve(path)));
  let shared = 0;
  while (shared < start.length && start[shared] === end[shared]) shared++;
  return [...start.slice(shared).fill('..'), ...end.slice(shared)].join('/');
}

function withoutLastSlashes(path: string): string {
  let end = path.length;
  while (path[end - 1] === '/') end--;
  return path.slice(0, end);
}

export function dirname(path: string): string {
  const slash = withoutLastSlashes(path).lastIndexOf('/');
  return slash > 0 ? path.slice(0, slash) : isAbsolute(path) ? '/' : '.';
}

export function basename(path: string, suffix = ''): string {
  const whole = withoutLastSlashes(path);
  const name = whole.slice(whole.lastIndexOf('/') + 1);
  return name !== suffix && name.endsWith(suffix) ? name.slice(0, name.length - suffix.length) : name;
}

export function extname(path: string): string {
  const name = basename(path);
  const dot = name.lastIndexOf('.');
  return dot > 0 && name !== '..' ? name.slice(dot) : '';
}

const LONGEST_ADDRESS = 1000;

/** Undefined unless it is plain HTTP. What stands before an "@" is no host, though it may be made to look like one. */
export function httpAddress(text: string, base?: URL, allowsTls = false): URL | undefined {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  const isPlain =
    (url?.protocol === 'http:' || (allowsTls && url?.protocol === 'https:')) &&
    url.username + url.password === '';
  return isPlain && url.href.length <= LONGEST_ADDRESS ? url : undefined;
}

// The names that no public host can have. A development CA is limited to them.
import { Refusal } from '../../base/problem';
import { listOf, quote } from '../../base/wording';
import { isMistypedAddress, parseIpAddress } from '../../x509/ip-address';
import type { TypedName } from './names';

/** RFC 6761, RFC 6762, RFC 8375, and ICANN's domain for private use. */
const DOMAINS = ['localhost', 'test', 'local', 'internal', 'home.arpa'];
/** Loopback, RFC 1918, RFC 6598 (which VPNs use), RFC 4193 and link-local. */
const RANGES = [
  ['127.0.0.0', 8],
  ['10.0.0.0', 8],
  ['172.16.0.0', 12],
  ['192.168.0.0', 16],
  ['100.64.0.0', 10],
  ['169.254.0.0', 16],
  ['::1', 128],
  ['fc00::', 7],
  ['fe80::', 10],
] as const;

/** A constraint binds only names of its own type, so mail and URIs get a domain that cannot exist. */
export const LOCAL_SUBTREES = [
  ...DOMAINS,
  ...RANGES.map(range => range.join('/')),
  'email:invalid',
  'URI:invalid',
];

const bitsOf = (address: Uint8Array = new Uint8Array()) =>
  Array.from(address, byte => byte.toString(2).padStart(8, '0')).join('');

function isPrivate(address: string): boolean {
  const bits = bitsOf(parseIpAddress(address));
  return RANGES.some(([start, size]) => {
    const network = bitsOf(parseIpAddress(start));
    return network.length === bits.length && bits.startsWith(network.slice(0, size));
  });
}

const WHY =
  'The development CA is limited to local names and private addresses, so that its key can never pass for a real site.';

export function requireLocal({ type, value }: TypedName): void {
  const name = quote(value);
  if (type === 'IP') {
    if (!bitsOf(parseIpAddress(value)).includes('1'))
      throw new Refusal(
        `${name} is an address to listen on, and no client connects to it. Use 127.0.0.1 or ::1.`,
      );
    if (isPrivate(value)) return;
    throw new Refusal(`${name} is a public address. ${WHY} Use one such as 127.0.0.1 or 192.168.1.10.`);
  }
  if (type !== 'DNS')
    throw new Refusal(`${name} is no host. Write only the host, as in localhost or app.test.`);
  if (isMistypedAddress(value)) throw new Refusal(`${name} is not an IP address. Correct it.`);
  const host = value.toLowerCase();
  if (DOMAINS.some(domain => host === `*.${domain}`))
    throw new Refusal(`Browsers take no wildcard as wide as ${name}. Write ${value.replace('*', '*.app')}.`);
  if (DOMAINS.some(domain => host === domain || host.endsWith(`.${domain}`))) return;
  const endings = listOf(
    DOMAINS.map(domain => `.${domain}`),
    'or',
  );
  throw new Refusal(
    `${name} is ${host.includes('.') ? 'a public name, or may become one' : 'in no local domain'}. ${WHY} Use a name that ends in ${endings}, such as ${host.replace(/(?<!^\*)\.[^.]*$/, '')}.test.`,
  );
}

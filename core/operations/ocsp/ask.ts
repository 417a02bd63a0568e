import { variableIn } from '../../base/environment';
import { httpAddress } from '../../base/http-address';
import type { Network } from '../../base/network';
import { Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import type { OcspRun } from './options';

const USUAL_SECONDS = 30;
const MOST_MEGABYTES = 1;

const withScheme = (text: string) => (text.includes('://') ? text : `http://${text}`);

export function networkOf({ host }: OcspRun): Network {
  if (host.network) return host.network;
  throw new Refusal(
    'Commands that are run here do not use the network. Run this one as "pkiw ocsp" in a terminal.',
  );
}

/** -url, or -host with -path. */
export function addressOf({ options }: OcspRun): URL | undefined {
  const option = options.last('url', 'host');
  const written = option && options.get(option);
  if (!written) return undefined;
  const url = httpAddress(withScheme(written.text), undefined, true);
  // It is not repeated, as it may hold a password.
  if (!url)
    throw written.refusal(
      'This is not a plain address. Write it as http://ocsp.example.com:2560/, with no user name.',
    );
  const path = options.get('path')?.text;
  return path === undefined ? url : new URL(url.origin + path.replace(/^\/?/, '/'));
}

function proxyFor({ options, host }: OcspRun, url: URL): URL | undefined {
  const inherited = (name: string) =>
    variableIn(host.environment, name) ?? variableIn(host.environment, name.toUpperCase());
  const written = options.get('proxy')?.text ?? inherited(`${url.protocol.slice(0, -1)}_proxy`);
  const direct = (options.get('no_proxy')?.text ?? inherited('no_proxy') ?? '').toLowerCase().split(/[\s,]+/);
  if (!written || direct.includes(url.hostname.replace(/^\[|\]$/g, ''))) return undefined;
  const proxy = url.protocol === 'http:' && httpAddress(withScheme(written));
  if (proxy) return proxy;
  throw new Refusal(
    `Only an http:// responder can be asked through a proxy, and only through a plain one with no password. To ask directly, give -no_proxy ${url.hostname}.`,
  );
}

function headersOf({ options }: OcspRun): Record<string, string> {
  return Object.fromEntries(
    options.all('header').map(header => {
      const [, name, value = ''] = /^([\w!#$%&'*+.^`|~-]+)=([\t -~]*)$/.exec(header.text) ?? [];
      if (name === undefined)
        throw header.refusal('This is not a header. Write it as Host=ocsp.example.com.');
      return [name.toLowerCase(), value.trim()];
    }),
  );
}

/** What the responder at `url` sends back. */
export function ask(run: OcspRun, url: URL, request: Uint8Array): Promise<Uint8Array> {
  const port = run.options.get('port');
  const address = new URL(url);
  if (port && !(/^\d+$/.test(port.text) && Number(port.text) < 65536))
    throw port.refusal(`${quote(port.text)} is not a port. Give a number up to 65535.`);
  if (port && url.port === '') address.port = port.text;
  else run.unused(['port'], 'when the address has a port');
  return networkOf(run).fetch({
    address: address.href,
    body: { type: 'application/ocsp-request', bytes: request },
    headers: headersOf(run),
    proxy: proxyFor(run, address),
    allowsTls: true,
    megabytes: MOST_MEGABYTES,
    seconds: Math.min(run.options.number('timeout') ?? USUAL_SECONDS, 86_400),
  });
}

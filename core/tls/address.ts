import { Refusal } from '../base/problem';
import { parseIpAddress } from '../x509/ip-address';
import type { Server, Starttls } from './model';

type Service = readonly [port: number, starttls?: Starttls];

const SCHEMES: Readonly<Record<string, Service>> = {
  https: [443],
  wss: [443],
  smtp: [25, 'smtp'],
  submission: [587, 'smtp'],
  smtps: [465],
  imap: [143, 'imap'],
  imaps: [993],
  pop3: [110, 'pop3'],
  pop3s: [995],
  ftp: [21, 'ftp'],
  ftps: [990],
  ldap: [389, 'ldap'],
  ldaps: [636],
  xmpp: [5222, 'xmpp'],
  postgres: [5432, 'postgres'],
  postgresql: [5432, 'postgres'],
  mysql: [3306, 'mysql'],
  mariadb: [3306, 'mysql'],
  amqps: [5671],
  mqtts: [8883],
  rediss: [6379],
};

const SERVICES: readonly Service[] = [
  ...Object.values(SCHEMES),
  [2525, 'smtp'],
  [3268, 'ldap'],
  [5269, 'xmpp-server'],
];

const starttlsOn = (port: number) => SERVICES.find(([usual]) => usual === port)?.[1];

export interface Address {
  readonly host: string;
  readonly port: number;
  /** The URL's scheme, if it is one that says whether there is STARTTLS. */
  readonly service: Service | undefined;
}

/** A host, `host:port` or a URL. No message repeats it, as a URL may hold a password. */
export function readAddress(text: string): Address {
  const [, scheme = '', rest = ''] = /^(?:(?:jdbc:)?([a-z][a-z\d+.-]*):\/\/)?(.*)$/is.exec(text.trim()) ?? [];
  const written = parseIpAddress(rest)?.length === 16 ? `[${rest}]` : rest;
  // Only the schemes of the web have their hosts put into ASCII, and only the others keep port 443.
  const [url, web] = [`tls://${written}`, `https://${written}`].map(address =>
    URL.canParse(address) ? new URL(address) : undefined,
  );
  if (!url?.hostname || !web || url.port === '0')
    throw new Refusal('This is not a host. Write one as www.example.com, 192.0.2.1:8443 or a URL.');
  const service = Object.hasOwn(SCHEMES, scheme.toLowerCase()) ? SCHEMES[scheme.toLowerCase()] : undefined;
  return {
    host: web.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port) || (service?.[0] ?? 443),
    service,
  };
}

/** OpenSSL takes a service's name for a port, as in `example.com:imaps`. */
export const withPortNumber = (address: string) =>
  address.replace(/(?<=:)[a-z\d]+$/, name =>
    Object.hasOwn(SCHEMES, name) ? String(SCHEMES[name]?.[0]) : name,
  );

/** The scheme decides, or else the port. */
export const guessStarttls = ({ service, port }: Address) => (service ? service[1] : starttlsOn(port));

/** A name as SNI and certificates have it: in ASCII, with no dot at its end. */
export function readServerName(text: string): string {
  if (parseIpAddress(text)) return text;
  if (/[\s/:@?#\\]/.test(text) || text.length > 253 || !URL.canParse(`https://${text}`))
    throw new Refusal('This is not a server name. Write one as www.example.com, with no port.');
  return new URL(`https://${text}`).hostname.replace(/\.$/, '');
}

/** RFC 6066 3: an address is not sent as a name. */
export const usualName = (host: string) => (parseIpAddress(host) ? '' : host.replace(/\.$/, ''));

/** What the certificate must be for. */
export const expectedName = ({ name, host }: Server) => (name || host).replace(/\.$/, '');

export const hostAndPort = ({ host, port }: Pick<Server, 'host' | 'port'>) =>
  `${host.includes(':') ? `[${host}]` : host}:${String(port)}`;

/** A server that is given only protocols that it lacks may refuse the handshake (RFC 7301 3.2). */
export function usualAlpn({ port, starttls }: Server): string[] {
  const isOther = starttls !== undefined || (port !== 443 && SERVICES.some(([usual]) => usual === port));
  return isOther ? [] : ['h2', 'http/1.1'];
}

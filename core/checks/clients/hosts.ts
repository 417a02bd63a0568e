// Which clients take a certificate for a host. They differ most where RFC 6125 once left them a choice.
import { listOf, quote } from '../../base/wording';
import { parseIpAddress } from '../../x509/ip-address';
import { AttributeOid, attributesOf, attributeText } from '../../x509/name';
import { generalNameField } from '../../x509/general-name';
import { matchesAddress } from '../identity';
import { hostInSubject } from '../lint/target';
import type { LintTarget } from '../lint/rule';
import type { Clients, Flaw, Link } from './rule';

const MOST_NAMES = 20;

type Refusal = readonly [Flaw, Clients];

const dnsNames = ({ altNames }: LintTarget) =>
  altNames.flatMap(name => (name.type === 'DNS' ? name.text.toLowerCase() : []));
const has = ({ altNames }: LintTarget, wanted: string) => altNames.some(({ type }) => type === wanted);

const badWildcard = (pattern: string, clients: Clients): Refusal => [
  {
    code: 'bad-wildcard',
    message: `Not every client takes a wildcard such as ${quote(pattern)}`,
    fix: 'Write it as *.example.com, or list the host',
  },
  clients,
];

function fitsLabel(pattern: string, label: string): boolean {
  const [start = '', end, ...more] = pattern.split('*');
  if (end === undefined) return pattern === label;
  return (
    more.length === 0 &&
    label.length >= start.length + end.length &&
    label.startsWith(start) &&
    label.endsWith(end)
  );
}

/** Undefined when no client takes it for the host, and empty when all do. */
function objectionsTo(pattern: string, host: string): Refusal[] | undefined {
  if (pattern === host) return [];
  if (pattern === `${host}.`) {
    const message = `The name ${quote(pattern)} ends in a dot`;
    return [[{ code: 'dns-name-syntax', message, fix: 'Write it without' }, 'all -chromium -curl -node']];
  }
  const parts = pattern.split('.');
  const labels = host.split('.');
  const [first = '', ...rest] = parts;
  if (
    parts.length < 2 ||
    parts.length !== labels.length ||
    !parts.every((part, place) => fitsLabel(part, labels[place] ?? ''))
  )
    return undefined;
  if (rest.some(part => part.includes('*'))) return [badWildcard(pattern, 'all -java')];
  if (rest.length < 2) return [badWildcard(pattern, first === '*' ? 'all -go -java' : 'all -java')];
  if (first === '*') {
    const message = `Not every client lets ${quote(pattern)} stand for a host with an underscore`;
    return labels[0]?.includes('_')
      ? [[{ code: 'dns-name-underscore', message, fix: 'List the host itself' }, 'openssl python']]
      : [];
  }
  const others = first.endsWith('*') ? '-openssl -nss' : first.startsWith('*') ? '-openssl -gnutls' : '';
  return [badWildcard(pattern, `all -java -node ${others}`)];
}

function bestOf(patterns: readonly string[], host: string): Refusal[] | undefined {
  const found = patterns.map(pattern => objectionsTo(pattern, host));
  return found.find(objections => objections?.length === 0) ?? found.find(Boolean);
}

function wrongHost({ altNames }: LintTarget, host: string, isAddress: boolean): Refusal {
  const names = altNames.slice(0, 5).map(name => generalNameField(name).value);
  const own =
    names.length > 0 ? `, but for ${listOf(altNames.length > 5 ? [...names, 'more'] : names, 'and')}` : '';
  return [
    {
      code: isAddress ? 'address' : 'host',
      message: `It is not for ${isAddress ? 'the IP address ' : ''}${quote(host)}${own}`,
      fix: `Issue it with "${isAddress ? 'IP' : 'DNS'}:${host}" in its subjectAltName`,
    },
    'all',
  ];
}

const onlyCommonName = (name: string, clients: Clients): Refusal => [
  {
    code: 'server-without-names',
    message: 'Its host is only in the common name, which many clients no longer read',
    fix: `Issue it with "subjectAltName = ${name}"`,
  },
  `${clients} apple`,
];

export function hostRefusals({ certificate, target }: Link, asked: string): Refusal[] {
  const host = asked.toLowerCase().replace(/\.$/, '');
  const address = parseIpAddress(host);
  const [commonName = '', ...earlier] = attributesOf(certificate.subject, AttributeOid.commonName)
    .map(attribute => attributeText(attribute).toLowerCase())
    .reverse();
  if (address) {
    if (matchesAddress(certificate, address)) return [];
    if (commonName !== host || has(target, 'IP')) return [wrongHost(target, host, true)];
    return [onlyCommonName(`IP:${host}`, has(target, 'DNS') ? 'all -nss' : 'all -nss -curl')];
  }
  const objections = bestOf(has(target, 'DNS') ? dnsNames(target) : [commonName], host);
  if (!objections)
    return !has(target, 'DNS') && earlier.includes(host)
      ? [onlyCommonName(`DNS:${host}`, 'all -openssl -python -node')]
      : [wrongHost(target, host, false)];
  const strict = has(target, 'IP') ? 'curl gnutls' : has(target, 'URI') || earlier.length > 0 ? 'gnutls' : '';
  const underscore: Refusal = [
    {
      code: 'dns-name-underscore',
      message: `The host ${quote(host)} has an underscore`,
      fix: 'Use a hyphen',
    },
    'java',
  ];
  return [
    ...(has(target, 'DNS')
      ? []
      : [onlyCommonName(`DNS:${commonName}`, `chromium firefox go rustls ${strict}`)]),
    ...objections,
    ...(host.includes('_') ? [underscore] : []),
  ];
}

/** For a certificate that no host was asked for: the first of its names that all clients take, or else its first. */
export function likelyHost(link: Link): string | undefined {
  const { altNames, subject } = link.target;
  const listed = altNames.flatMap(name =>
    name.type === 'DNS' || name.type === 'IP' ? generalNameField(name).value : [],
  );
  const hosts = (listed.length > 0 ? listed.slice(0, MOST_NAMES) : [hostInSubject(subject) ?? []].flat())
    .map(name => name.replaceAll('*', 'www').replace(/\.$/, ''))
    .filter(name => /^[\w.-]+$/.test(name) || parseIpAddress(name));
  return hosts.find(host => hostRefusals(link, host).length === 0) ?? hosts[0];
}

export const NO_HOST: Refusal = [
  {
    code: 'server-without-names',
    message: 'It lists no host that a client could ask for',
    fix: 'Issue it with "subjectAltName = DNS:…", with only the host: no scheme, port or space',
  },
  'all? chromium firefox go rustls apple',
];

import { Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import { identityOf } from '../../containers/identity';
import { readAddress, usualName, withPortNumber } from '../../tls/address';
import { type Identity, type Server, STARTTLS_PROTOCOLS, TLS_VERSIONS, USUAL_SECONDS } from '../../tls/model';
import type { Options } from '../options';
import type { Run } from '../run';
import { ANY_FORM, PASSIN } from '../shared/common-options';
import { VERIFY_OPTIONS } from '../verify';

const NOT_SUPPORTED = { refused: true, help: 'It is not supported. Use OpenSSL for this.' };
const NO_PROXY = { refused: true, help: 'No proxy can be used. Connect directly, or use OpenSSL.' };
const VERSION = { value: 'VERSION', choices: TLS_VERSIONS };

const ONLY_IN_VERIFY = [
  'file',
  'trusted',
  'untrusted',
  'CRLfile',
  'show_chain',
  'vfyopt',
  'verbose',
] as const;
const VERIFYING = Object.fromEntries(
  Object.entries(VERIFY_OPTIONS).filter(([name]) => !ONLY_IN_VERIFY.some(other => other === name)),
) as Omit<typeof VERIFY_OPTIONS, (typeof ONLY_IN_VERIFY)[number]>;

export const S_CLIENT_OPTIONS = {
  connect: { value: 'HOST:PORT', help: 'The server. The default is localhost:4433.' },
  target: { value: 'HOST:PORT', operand: true, help: 'The same as -connect.' },
  host: { value: 'HOST', help: 'The host, in place of -connect.' },
  port: { value: 'PORT', help: 'The port, in place of -connect.' },
  4: { help: 'Use only IPv4.' },
  6: { help: 'Use only IPv6.' },
  servername: { value: 'NAME', help: 'The name to ask for (SNI), if it is not the host.' },
  noservername: { help: 'Ask for no name.' },
  starttls: {
    value: 'PROTOCOL',
    choices: STARTTLS_PROTOCOLS,
    help: `Start without TLS: ${STARTTLS_PROTOCOLS.join(', ')}.`,
  },
  name: { value: 'NAME', aliases: ['xmpphost'], help: "For -starttls: XMPP's domain, or the name in EHLO." },
  showcerts: { help: 'Print every certificate that the server sends.' },
  status: { help: 'Print the stapled OCSP response.' },
  alpn: { value: 'LIST', help: 'The protocols to offer, such as h2,http/1.1.' },
  cert: { value: 'FILE', help: 'A client certificate.' },
  cert_chain: { value: 'FILE', help: 'Its intermediates.' },
  key: { value: 'FILE', help: 'Its key, if that is in another file.' },
  certform: ANY_FORM,
  keyform: ANY_FORM,
  pass: PASSIN,
  tls1: { help: 'Use only TLS 1.0.' },
  tls1_1: { help: 'Use only TLS 1.1.' },
  tls1_2: { help: 'Use only TLS 1.2.' },
  tls1_3: { help: 'Use only TLS 1.3.' },
  no_tls1_3: { help: 'Use at most TLS 1.2.' },
  min_protocol: { ...VERSION, help: 'The oldest version to use, such as TLSv1.2.' },
  max_protocol: { ...VERSION, help: 'The newest version to use.' },
  cipher: { value: 'LIST', help: 'The ciphers to offer before TLS 1.3.' },
  groups: { value: 'LIST', aliases: ['curves'], help: 'The groups to offer, such as X25519:P-256.' },
  verify: { value: 'DEPTH', help: 'The most intermediate CAs that the chain may have.' },
  verify_return_error: { help: 'Fail if the chain is not trusted.' },
  verify_quiet: { help: 'List only the errors of verifying.' },
  CRL: { value: 'FILE', help: 'CRLs, for -crl_check.' },
  brief: { help: 'Print only a summary, to standard error.' },
  quiet: { help: 'Print only what the server sends. It implies -ign_eof.' },
  ign_eof: { help: 'Stay connected when the input ends.' },
  no_ign_eof: { help: 'Hang up when the input ends.' },
  crlf: { help: 'Send each line of the input with CR and LF.' },
  nocommands: { help: 'Do not take a line "Q" for the end of the input.' },
  prexit: { help: 'Not needed: what is known is always printed.' },
  legacy_server_connect: { help: 'Accept a server that lacks secure renegotiation.' },
  proxy: NO_PROXY,
  ...Object.fromEntries(
    'unix bind dtls dtls1 dtls1_2 reconnect sess_in sess_out debug msg trace state tlsextdebug keylogfile psk ciphersuites sigalgs'
      .split(' ')
      .map(name => [name, NOT_SUPPORTED]),
  ),
  ...VERIFYING,
} as const;

export type SClientOption = `${keyof typeof S_CLIENT_OPTIONS}`;

const ONLY = { tls1: 'TLSv1', tls1_1: 'TLSv1.1', tls1_2: 'TLSv1.2', tls1_3: 'TLSv1.3' } as const;

/** As in OpenSSL, STARTTLS is not guessed, and a host with no port is asked on 4433. */
export function serverIn(options: Options<SClientOption>): Server {
  const text = (name: SClientOption) => options.get(name)?.text;
  if (options.all('target').length + Number(options.has('connect')) > 1)
    throw new Refusal('s_client takes one server. Write -connect HOST:PORT.');
  if (options.has('servername') && options.has('noservername'))
    throw new Refusal('-servername and -noservername exclude each other. Remove one.');
  const written = withPortNumber(text('connect') ?? text('target') ?? text('host') ?? 'localhost');
  const address = readAddress(written.replace(/^:/, 'localhost:'));
  const port =
    /:\d+$|:\/\//.test(written) && written !== address.host ? address.port : (options.number('port') ?? 4433);
  if (port > 65_535) throw new Refusal('-port is at most 65535. Check it.');
  const versions = options.inOrder(['tls1', 'tls1_1', 'tls1_2', 'tls1_3']);
  if (versions.length > 1) throw new Refusal(`-${versions.join(' and -')} exclude each other. Give one.`);
  const only = versions[0] && ONLY[versions[0]];
  const version = (name: SClientOption) => TLS_VERSIONS.find(known => known === text(name));
  const greetingName = text('name');
  if (greetingName !== undefined && !/^[!-~]+$/.test(greetingName))
    throw new Refusal(`-name cannot be ${quote(greetingName)}. Give a host name.`);
  return {
    host: address.host,
    port,
    name: options.has('noservername') ? '' : (text('servername') ?? usualName(address.host)),
    starttls: STARTTLS_PROTOCOLS.find(known => known === text('starttls')),
    greetingName,
    alpn: text('alpn')?.split(',').filter(Boolean) ?? [],
    minVersion: only ?? version('min_protocol'),
    maxVersion: only ?? (options.has('no_tls1_3') ? 'TLSv1.2' : version('max_protocol')),
    ciphers: text('cipher'),
    groups: text('groups'),
    family: options.has('4') ? 4 : options.has('6') ? 6 : undefined,
    seconds: USUAL_SECONDS,
  };
}

export async function identityIn(run: Run<SClientOption>): Promise<Identity | undefined> {
  const { options } = run;
  const path = options.get('cert');
  if (!path) {
    run.unused(['key', 'cert_chain'], 'without -cert');
    return undefined;
  }
  const more = options.get('cert_chain');
  const certificates = [
    ...(await run.file(path, 'The client certificate').certificates()),
    ...(more ? await run.file(more, "The client certificate's chain").certificates() : []),
  ];
  return identityOf(certificates, run.file(options.get('key') ?? path, 'The key'));
}

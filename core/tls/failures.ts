import { fromLatin1 } from '../base/bytes';
import { decodeText } from '../base/text';
import { count, quote, visible } from '../base/wording';
import { usualName } from './address';
import type { Failure, Server } from './model';
import { ALERTS, STARTTLS_TITLES } from './names';
import type { NoTls } from './starttls';
import type { Transcript } from './transcript';

// Why a connection failed, in words.

/** What stopped it. An error has the runtime's code. */
export type Stop =
  | { readonly kind: 'time' | 'closed' | 'flood' | 'not-tls' }
  | { readonly kind: 'error'; readonly code: string };

const failure = (
  stage: Failure['stage'],
  code: Failure['code'],
  label: string,
  message: string,
): Failure => ({
  stage,
  code,
  label,
  message,
});

const within = ({ seconds }: Server) => `in ${count(seconds, 'second')}`;

export function lookupFailure(server: Server, stop: Stop): Failure {
  const host = quote(server.host);
  if (stop.kind === 'error' && /^(ENOTFOUND|ENODATA|EAI_NONAME)$/.test(stop.code))
    return failure(
      'lookup',
      'no-such-name',
      'No such name',
      `${host} has no address. Check its spelling, and the VPN if it is an internal name.`,
    );
  return stop.kind === 'time'
    ? failure(
        'lookup',
        'timed-out',
        'Timed out',
        `The name ${host} was not found ${within(server)}. Check the network and its DNS.`,
      )
    : failure(
        'lookup',
        'no-such-name',
        'Name not found',
        `The name ${host} could not be looked up. Check its spelling, the network and its DNS.`,
      );
}

export function connectFailure(server: Server, stop: Stop): Failure {
  const port = `port ${String(server.port)} of ${quote(server.host)}`;
  if (stop.kind === 'time')
    return failure(
      'connect',
      'timed-out',
      'Timed out',
      `No connection to ${port} was made ${within(server)}. The host may be down, or a firewall may drop the connection. No proxy is used.`,
    );
  const code = stop.kind === 'error' ? stop.code : 'closed';
  return code === 'ECONNREFUSED'
    ? failure(
        'connect',
        'refused',
        'Connection refused',
        `Nothing listens on ${port}. Check the port, and that the server is running.`,
      )
    : failure(
        'connect',
        'unreachable',
        'Unreachable',
        `This machine cannot reach ${port} (${visible(code)}). Check the network, the VPN and the firewall.`,
      );
}

const GREETINGS: readonly (readonly [start: RegExp, advice: string])[] = [
  [/^220[^\n]*FTP/i, 'That is FTP. Use STARTTLS for ftp.'],
  [/^220[ -]/, 'That is SMTP, or perhaps FTP. Use STARTTLS for smtp.'],
  [/^\* (OK|PREAUTH)/, 'That is IMAP. Use STARTTLS for imap.'],
  [/^\+OK/, 'That is POP3. Use STARTTLS for pop3.'],
  [/^HTTP\/|^\s*<(!doctype )?html/i, 'That is plain HTTP. Use the HTTPS port, or turn TLS on for this one.'],
  [/^SSH-/, 'That is SSH, which does not use TLS. Check the port.'],
  [/^(<\?xml|<stream:)/, 'That looks like XMPP. Use STARTTLS for xmpp.'],
  [/^..\0\0\n\d/s, 'That is MySQL. Use STARTTLS for mysql.'],
  [/^E.*FATAL/s, 'That looks like PostgreSQL. Use STARTTLS for postgres.'],
  [/^0.*1\.3\.6\.1\.4\.1\.1466/s, 'That is LDAP. Use STARTTLS for ldap.'],
];

const AT_ONCE = 'If this port starts with TLS at once, use no STARTTLS.';

/** `text` has one character for each byte. */
const firstLine = (text: string) =>
  quote(decodeText(fromLatin1(text.trim().split(/\r?\n/)[0]?.slice(0, 120) ?? '')));

function describeGreeting(text: string, otherwise: string): string {
  const [, advice = otherwise] = GREETINGS.find(([start]) => start.test(text)) ?? [];
  return `It sent ${/^[ -~]{3}/.test(text) ? firstLine(text) : 'binary data'}. ${advice}`;
}

export function starttlsFailure(server: Server, stop: Stop | NoTls): Failure {
  const protocol = STARTTLS_TITLES[server.starttls ?? 'smtp'];
  const failed = (code: Failure['code'], label: string, message: string) =>
    failure('starttls', code, label, message);
  if ('answer' in stop) {
    if (stop.isOther)
      return failed(
        'other-protocol',
        'Another protocol',
        `The server does not speak ${protocol}. ${describeGreeting(stop.answer, AT_ONCE)}`,
      );
    const said = stop.answer ? ` It said ${firstLine(stop.answer)}.` : '';
    return failed(
      'no-starttls',
      'TLS not offered',
      `The ${protocol} server does not go on to TLS.${said} Turn TLS on in its config, and see in its log whether it can read its certificate and key.`,
    );
  }
  if (stop.kind === 'time')
    return failed(
      'timed-out',
      'Timed out',
      `The server did not answer as ${protocol} does ${within(server)}. ${AT_ONCE}`,
    );
  return stop.kind === 'flood'
    ? failed(
        'too-large',
        'Too much data',
        `The server sent far more than a greeting of ${protocol}. Check the port.`,
      )
    : failed(
        'closed',
        'Closed early',
        `The server closed the connection before it had agreed to TLS in ${protocol}. ${AT_ONCE}`,
      );
}

const NO_COMMON = 'No common protocol';

const ALERT_CAUSES: Readonly<Record<number, string>> = {
  40: 'It shares no cipher, group or signature algorithm with this client, or has no certificate for the server name. Check the name, and its settings.',
  70: 'It takes none of the versions of TLS that were offered. Check which it has turned on.',
  71: 'It wants stronger ciphers than were offered. Check its settings.',
  80: 'It often means that the server has no certificate for the server name, or cannot use its key. Check the name, and its log.',
  112: 'It has no site of that server name. Check the name.',
  120: 'It speaks none of the protocols that were offered by ALPN. Offer another, or none.',
};

/** What servers answer to a name that they have no site for. */
const NAME_ALERTS = [40, 80, 112];

const CLIENT_CAUSES: Readonly<Record<number, string>> = {
  43: 'It is not fit for this. Check that its purposes include clientAuth.',
  44: 'The server has it as revoked. Get a new one.',
  45: 'It has expired, or is not yet valid. Renew it.',
  48: 'The server does not trust its CA, or lacks an intermediate. Use one from a CA that it asks for, with its chain.',
};

const describeAlert = (alert: number) => `alert ${String(alert)}${ALERTS[alert] ? `, ${ALERTS[alert]}` : ''}`;

/** The server asked for a client certificate, and ended the connection on our answer. */
export function clientFailure(alert: Transcript['alert'], hasOffered: boolean): Failure {
  const number = typeof alert === 'number' && alert !== 0 ? alert : undefined;
  const how = number === undefined ? 'closed the connection' : `sent ${describeAlert(number)},`;
  const cause =
    CLIENT_CAUSES[number ?? 0] ?? "Check its CA, its dates and its purposes, and the server's log.";
  const found = hasOffered
    ? failure(
        'client-certificate',
        'client-certificate-refused',
        'Client certificate refused',
        `The server ${how} when it got the client certificate. ${cause}`,
      )
    : failure(
        'client-certificate',
        'client-certificate-required',
        'Client certificate required',
        `The server asked for a client certificate, and ${how} when it got none. Connect with one.`,
      );
  return { ...found, ...(number !== undefined && { alert: number }) };
}

const failed = (code: Failure['code'], label: string, message: string) =>
  failure('handshake', code, label, message);

/** The server answers a hello that offers more than the runtime's TLS does. */
export const UNSUPPORTED = failed(
  'unsupported',
  'Not checked',
  "This runtime's TLS lacks the server's kind of key, as browsers may. Its chain was read, but no handshake was completed. Try pkiw on Node.",
);

const NO_ANSWER = 'If it is PostgreSQL, LDAP or another that starts without TLS, use STARTTLS for that.';

function errorFailure(code: string, { protocol }: Transcript['handshake']): Failure {
  if (/UNSUPPORTED_PROTOCOL|WRONG_SSL_VERSION|VERSION_TOO_LOW/.test(code) || protocol === 'SSLv3')
    return failed(
      'no-common-protocol',
      NO_COMMON,
      `The server chose ${protocol ?? 'a version'}, which was not offered. Turn on TLS 1.2 or 1.3 in it.`,
    );
  if (/BAD_SIGNATURE|FIRST_OCTET|PADDING|BAD_ECC_CERT|WRONG_SIGNATURE/.test(code))
    return failed(
      'broken',
      'Handshake failed',
      "The server's signature does not fit its certificate. Check that it has that certificate's key, and that its own certificate comes first.",
    );
  return failed(
    'broken',
    'Handshake failed',
    `What the server sent cannot be used (${visible(code)}). See its log, and whether something on the way changes the connection.`,
  );
}

/** `start` is the first of what the server sent, and `lacking` a key exchange that the runtime could not offer. */
export function handshakeFailure(
  server: Server,
  stop: Stop,
  transcript: Transcript,
  start: string,
  lacking?: string,
): Failure {
  const { alert, fault, handshake } = transcript;
  if (stop.kind === 'not-tls')
    return failed(
      'not-tls',
      'Not TLS',
      `The server does not answer with TLS on port ${String(server.port)}. ${describeGreeting(start, 'Check the port, or use STARTTLS.')}`,
    );
  if (
    fault === 'too-large' ||
    stop.kind === 'flood' ||
    (stop.kind === 'error' && stop.code.includes('EXCESSIVE'))
  )
    return failed(
      'too-large',
      'Too much data',
      'The server sent a chain or a handshake of over 100 KB, which clients refuse. Have it send only its own certificate and its issuers.',
    );
  if (typeof alert === 'number' && alert !== 0) {
    const isNameless = NAME_ALERTS.includes(alert) && usualName(server.name) === '';
    const naming = isNameless ? ' No server name (SNI) was sent, so give one.' : '';
    const ours =
      alert === 40 && lacking ? ` It may take only ${lacking}, which this runtime's TLS lacks.` : '';
    const message = `The server ended the handshake with ${describeAlert(alert)}. ${ALERT_CAUSES[alert] ?? 'Its log should say why.'}${naming}${ours}`;
    return {
      ...(alert === 70
        ? failed('no-common-protocol', NO_COMMON, message)
        : failed('alert', 'Handshake refused', message)),
      alert,
    };
  }
  const isFirst = server.starttls === undefined;
  if (stop.kind === 'time')
    return failed(
      'timed-out',
      'Timed out',
      start === ''
        ? `The server took the connection, but did not answer ${within(server)}. ${isFirst ? `${NO_ANSWER} Otherwise it` : 'It'} may be stuck or overloaded.`
        : `The server began the handshake, but did not finish it ${within(server)}. It may be overloaded, or large packets may be lost on the way.`,
    );
  if (stop.kind === 'error') return errorFailure(stop.code, handshake);
  return failed(
    'closed',
    'Closed early',
    start === ''
      ? `The server closed the connection without an answer. ${isFirst ? `${NO_ANSWER} Otherwise its` : 'Its'} log should say why.`
      : 'The server closed the connection in the middle of the handshake. Its log should say why.',
  );
}

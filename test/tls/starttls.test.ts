import { expect, test } from 'vitest';
import {
  gistOf,
  opensslOn,
  reportOn,
  serverFiles,
  servePlain,
  serveScript,
  serveTls,
} from '../support/connections';

const { folder } = serverFiles();

const stream = features =>
  `<?xml version='1.0'?><stream:stream xmlns:stream='http://etherx.jabber.org/streams' version='1.0'><stream:features>${features}</stream:features>`;
const XMPP_TLS = "xmlns='urn:ietf:params:xml:ns:xmpp-tls'";
const xmpp = namespace => [
  new RegExp(`xmlns='jabber:${namespace}' to='[^']+' version='1.0'>`),
  stream(`<starttls ${XMPP_TLS}><required/></starttls>`),
  /<starttls [^>]*\/>/,
  `<proceed ${XMPP_TLS}/>`,
];
const mysql = capabilities => {
  const body = `\n8.0.36\0\x01\0\0\0abcdefgh\0${capabilities}\x21\x02\0\xff\xc1\x15${'\0'.repeat(10)}ijklmnopqrst\0`;
  return `${String.fromCharCode(body.length)}\0\0\0${body}`;
};
const LDAP_REQUEST = /^0.{6}..1\.3\.6\.1\.4\.1\.1466\.20037$/s;
const SSL_REQUEST = /^.{4}.\xd2.\/$/s;
const mail = hello => [
  '220-mail\r\n220 ready\r\n',
  hello,
  '250-mail\r\n250-STARTTLS\r\n250 8BITMIME\r\n',
  /^STARTTLS\r\n/,
];

test.each([
  ['smtp', [...mail(/^EHLO \S+\r\n/), '220 go on\r\n']],
  ['lmtp', [...mail(/^LHLO \S+\r\n/), '220 go on\r\n']],
  [
    'imap',
    [
      '* OK ready\r\n',
      /CAPABILITY\r\n/,
      '* CAPABILITY IMAP4rev1 STARTTLS\r\n. OK\r\n',
      /STARTTLS\r\n/,
      '. OK\r\n',
    ],
  ],
  ['pop3', ['+OK ready\r\n', /^STLS\r\n/, '+OK\r\n']],
  ['ftp', ['220-Welcome\r\n to the\r\n220-archive\r\n220 ready\r\n', /^AUTH TLS\r\n/, '234 go on\r\n']],
  // Active Directory writes each length in four bytes.
  ['ldap', [LDAP_REQUEST, '0\x84\0\0\0\x10\x02\x01\x01\x78\x84\0\0\0\x07\n\x01\0\x04\0\x04\0']],
  ['xmpp', xmpp('client')],
  ['xmpp-server', xmpp('server')],
  ['postgres', [SSL_REQUEST, 'S']],
  ['mysql', [mysql('\xff\xff'), /^ \0\0..[\x8a\xae].{30}$/s]],
])('a scripted %s server gives us what it gives openssl', async (starttls, steps) => {
  const port = await serveScript(folder, steps);
  const theirs = await opensslOn(folder, port, `-starttls ${starttls}`);
  expect(theirs.accepted).toBe(true);
  expect(gistOf(await reportOn(folder, port, { starttls }))).toEqual(theirs);
});

test.each([
  ['smtp', [...mail(/\n/), '454 TLS not available\r\n'], 'no-starttls', '"454 TLS not available"'],
  ['smtp', ['554 go \x1b[31maway\r\n'], 'no-starttls', '"554 go <U+001B>[31maway"'],
  ['imap', ['* OK\r\n', /\n/, '. OK\r\n', /\n/, '. BAD no TLS\r\n'], 'no-starttls', 'BAD no TLS'],
  ['pop3', ['+OK\r\n', /\n/, '-ERR no\r\n'], 'no-starttls', '-ERR no'],
  ['ftp', ['220 ready\r\n', /\n/, '530 Log in\r\n'], 'no-starttls', '530 Log in'],
  ['ldap', [LDAP_REQUEST, '0\x0e\x02\x01\x01\x78\x09\n\x01\x02\x04\0\x04\x02no'], 'no-starttls', '"no"'],
  ['xmpp', [/>/, stream('')], 'no-starttls', 'XMPP server'],
  [
    'xmpp',
    [/>/, '<stream:stream><stream:error><host-unknown/></stream:error>'],
    'no-starttls',
    'host-unknown',
  ],
  ['postgres', [SSL_REQUEST, 'N'], 'no-starttls', 'PostgreSQL server does not go on to TLS'],
  ['mysql', [mysql('\xff\xf7')], 'no-starttls', 'MySQL server'],
  ['mysql', ['\x0e\0\0\0\xffj\x04Not allowed'], 'no-starttls', '"Not allowed"'],
  ['smtp', ['* OK ready\r\n'], 'other-protocol', 'That is IMAP'],
  ['mysql', ['SSH-2.0-OpenSSH\r\n'], 'other-protocol', 'That is SSH'],
])('%s with %j is %s', async (starttls, steps, code, message) => {
  expect((await reportOn(folder, await serveScript(folder, steps), { starttls })).failure).toMatchObject({
    stage: 'starttls',
    code,
    message: expect.stringContaining(message),
  });
});

test('a greeting that never comes, or never ends, is given up', async () => {
  const silent = await reportOn(folder, await serveTls(folder), { starttls: 'smtp', seconds: 0.5 });
  expect(silent.failure.code).toBe('timed-out');
  const endless = await servePlain(socket => socket.write('220-more\r\n'.repeat(50_000)));
  expect((await reportOn(folder, endless, { starttls: 'smtp' })).failure.code).toBe('too-large');
});

import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, symlinkSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { DEBIAN_SERVERS, serverProgram } from '../../scripts/hosts/servers';
import { checkFolder, serverFiles } from '../support/deployments';
import { Folder } from '../support/folder';

// Debian's servers run each set-up on loopback, and curl asks for each name. That must fail exactly when we say so.

const made = serverFiles();
const WWW = 'www.example.test';
const API = 'api.example.test';
const FILES = {
  ...made,
  'cas.pem': made.cas,
  'all.crl': made['root.crl'] + made['upper.crl'] + made['issuing.crl'],
  'short.chain': made['www.crt'] + made['issuing.crt'],
  'reversed.chain': made.cas + made['www.crt'],
  'shuffled.chain': made['www.crt'] + made['upper.crt'] + made['issuing.crt'],
  'rooted.chain': made['www.chain'] + made['root.crt'],
  'windows.chain': `\ufeff${made['www.chain'].replaceAll('\n', '\r\n')}`,
  'wide.chain': Buffer.from(`\ufeff${made['www.chain']}`, 'utf16le'),
  'glued.chain': made['www.crt'].trimEnd() + made.cas,
  'indented.chain': made['www.chain'].replace(/^/gm, '  '),
  'empty.chain': '',
  pass: 'secret\n',
};

const MODULES = ['mpm_event', 'authz_core', 'ssl'].map(
  name => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`,
);

/** In a config, PORT and DIR stand for its port and its folder. */
const PROGRAMS = {
  nginx: {
    file: 'nginx.conf',
    command: [serverProgram('nginx'), '-e', 'stderr', '-p', 'DIR', '-c', 'DIR/nginx.conf'],
    whole: body =>
      `daemon off; master_process off; pid nginx.pid; error_log stderr;\nevents {}\nhttp {\naccess_log off;\n${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(kind => `${kind}_temp_path tmp;`).join(' ')}\n${body}\n}\n`,
    pair: (certificate, key, name) => site(name, pair(certificate, key)),
  },
  Apache: {
    file: 'httpd.conf',
    command: ['/usr/sbin/apache2', '-X', '-f', 'DIR/httpd.conf'],
    whole: body =>
      `ServerRoot DIR\n${MODULES.join('\n')}\nServerName localhost\nPidFile pid\nDefaultRuntimeDir .\nErrorLog log\nListen 127.0.0.1:PORT\n${body}\n`,
    pair: (certificate, key, name) => host(name, files(certificate, key)),
  },
  HAProxy: {
    file: 'haproxy.cfg',
    command: [serverProgram('haproxy'), '-db', '-f', 'DIR/haproxy.cfg'],
    whole: body =>
      `global\n  maxconn 20\n  nbthread 1\ndefaults\n  mode http\n  timeout client 9s\n  timeout server 9s\n  timeout connect 9s\nbackend app\n  http-request return status 200\n${body}\n`,
    pair: (certificate, _, name) => front(`crt ${certificate}`, name),
  },
};

const pair = (certificate, key) => `ssl_certificate ${certificate}; ssl_certificate_key ${key};`;
const site = (name, body = '', flags = 'ssl') =>
  `server { listen 127.0.0.1:PORT ${flags}; server_name ${name};\n${body}\n}\n`;
const files = (certificate, key) => `SSLCertificateFile ${certificate}\nSSLCertificateKeyFile ${key}\n`;
const host = (name, body = '') =>
  `<VirtualHost *:PORT>\nServerName ${name}\nSSLEngine on\n${body}\n</VirtualHost>\n`;
const front = (options, names = WWW) =>
  `frontend web\n  bind 127.0.0.1:PORT ssl ${options}\n  acl ours hdr(host) -i ${names}\n  use_backend app if ours\n`;

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  await once(server.close(), 'close');
  return String(port);
}

const isListening = port =>
  new Promise(resolve => {
    const socket = connect(Number(port), '127.0.0.1', () => resolve(Boolean(socket.destroy())));
    socket.on('error', () => resolve(false));
  });

/** Whether the server starts, and curl accepts it under every name. */
async function works(folder, [program, ...args], port, names) {
  const server = spawn(program, args, { cwd: folder.path, stdio: 'ignore', detached: true });
  const ended = once(server, 'exit');
  const isRunning = () => server.exitCode === null && server.signalCode === null;
  const curl = name =>
    new Promise(resolve => {
      const flags = `-q -sS --noproxy * --max-time 30 --cacert root.crt --capath none --crlfile all.crl --resolve ${name}:${port}:127.0.0.1`;
      execFile('curl', [...flags.split(' '), `https://${name}:${port}/`], { cwd: folder.path }, error =>
        resolve(!error),
      );
    });
  try {
    while (isRunning() && !(await isListening(port))) await setTimeout(15);
    return isRunning() && (await Promise.all(names.map(curl))).every(Boolean);
  } finally {
    server.kill('SIGKILL');
    await ended;
  }
}

/** `expected` is the code of the failure, so that neither side can fail for another reason unnoticed. */
async function compare(name, body, expected, { names = [WWW], more = {} } = {}) {
  const { file, command, whole } = PROGRAMS[name];
  const folder = new Folder({ ...FILES, ...more });
  const port = await freePort();
  const filled = text => text.replaceAll('PORT', port).replaceAll('DIR', folder.path);
  const parts = Object.entries(more).filter(([part]) => part.endsWith('.conf'));
  folder.write(
    Object.fromEntries([[file, whole(body)], ...parts].map(([part, text]) => [part, filled(text)])),
  );
  const { findings, uses } = await checkFolder(folder);
  const failures = findings.filter(({ severity, code }) => severity !== 'info' && code !== 'expiring');
  expect({
    isRead: uses.length > 0,
    codes: [...new Set(failures.map(({ code }) => code))],
    works: await works(folder, command.map(filled), port, names),
  }).toEqual({ isRead: true, codes: expected ? [expected] : [], works: !expected });
}

describe.each(Object.keys(PROGRAMS))('%s', name => {
  test.each([
    ['www.chain', 'www.key', WWW, ''],
    ['rsa.chain', 'rsa.key', WWW, ''],
    ['wild.chain', 'wild.key', API, ''],
    ['soon.chain', 'soon.key', WWW, ''],
    ['shuffled.chain', 'www.key', WWW, ''],
    ['rooted.chain', 'www.key', WWW, ''],
    ['windows.chain', 'www.key', WWW, ''],
    ['www.chain', 'api.key', WWW, 'key-mismatch'],
    ['www.chain', 'rsa.key', WWW, 'key-mismatch'],
    ['www.chain', 'locked.key', WWW, 'key-encrypted'],
    ['www.chain', 'www.key', API, 'name-not-covered'],
    ['wild.chain', 'wild.key', `a.${API}`, 'name-not-covered'],
    ['www.crt', 'www.key', WWW, 'chain-incomplete'],
    ['short.chain', 'www.key', WWW, 'chain-incomplete'],
    ['reversed.chain', 'www.key', WWW, 'chain-order'],
    ['expired.chain', 'expired.key', WWW, 'expired'],
    ['early.chain', 'early.key', WWW, 'not-yet-valid'],
    ['revoked.chain', 'revoked.key', WWW, 'revoked'],
    ['client.chain', 'client.key', WWW, 'wrong-purpose'],
    ['weak.chain', 'weak.key', WWW, 'weak-key'],
    ...[
      'www.der',
      'www.p7b',
      'www.p12',
      'wide.chain',
      'glued.chain',
      'indented.chain',
      'empty.chain',
      'api.key',
    ].map(file => [file, 'www.key', WWW, 'unusable-file']),
  ])('%s and %s for %s: %s', (certificate, key, served, expected) =>
    compare(name, PROGRAMS[name].pair(certificate, key, served), expected, {
      names: [served],
      more: name === 'HAProxy' ? { [`${certificate}.key`]: FILES[key] } : {},
    }),
  );
});

const www = pair('www.chain', 'www.key');
const both = { names: [WWW, API] };
const folderOf = (...names) => ({
  more: Object.fromEntries(names.map(name => [`certs/${name}.pem`, made[`${name}.both`]])),
  ...both,
});

test.each([
  ['nginx', 'inherits', www + site(WWW), ''],
  ['nginx', 'inherits for the wrong name', www + site(WWW) + site(API), 'name-not-covered', both],
  [
    'nginx',
    'inherits only the key',
    www + site(API, 'ssl_certificate api.chain;'),
    'key-mismatch',
    { names: [API] },
  ],
  ['nginx', 'overrides both', www + site(WWW) + site(API, pair('DIR/api.both', '"api.both"')), '', both],
  ['nginx', 'has no key', site(WWW, 'ssl_certificate www.both;'), 'key-missing'],
  ['nginx', "shares an address's ssl", site(WWW, www) + site(API, www, ''), 'name-not-covered', both],
  [
    'nginx',
    "falls back on the default server's",
    site(API, '', '') + site(WWW, www, 'ssl default_server'),
    'name-not-covered',
    both,
  ],
  [
    'nginx',
    'sorts the keys of RSA and EC',
    site(WWW, pair('rsa.chain', 'www.key') + pair('www.chain', 'rsa.key')),
    '',
  ],
  [
    'nginx',
    'offers an EC certificate for another name',
    site(WWW, pair('rsa.chain', 'rsa.key') + pair('api.chain', 'api.key')),
    'name-not-covered',
  ],
  ['nginx', 'keeps the last of one kind', site(WWW, pair('api.chain', 'api.key') + www), ''],
  ['nginx', 'has a passphrase', site(WWW, `ssl_password_file pass; ${pair('www.chain', 'locked.key')}`), ''],
  [
    'nginx',
    'takes no chain from its CAs',
    site(WWW, `${pair('www.crt', 'www.key')} ssl_trusted_certificate cas.pem;`),
    'chain-incomplete',
  ],
  [
    'nginx',
    'includes',
    'include sites/*.conf;',
    'name-not-covered',
    { ...both, more: { 'sites/a.conf': site(`${WWW} ${API}`, 'include parts/tls;'), 'parts/tls': www } },
  ],
  ['nginx', 'serves a wildcard', site('*.example.test', www), 'name-not-covered', both],
  ['Apache', 'has one file', host(WWW, 'SSLCertificateFile www.both'), ''],
  ['Apache', 'has no key', host(WWW, 'SSLCertificateFile www.chain'), 'key-missing'],
  [
    'Apache',
    'has a chain file',
    host(`https://${WWW}:443`, `${files('www.crt', 'www.key')}SSLCertificateChainFile cas.pem`),
    '',
  ],
  [
    'Apache',
    "lets a chain file replace the certificate's",
    host(WWW, `${files('www.chain', 'www.key')}SSLCertificateChainFile upper.crt`),
    'chain-incomplete',
  ],
  [
    'Apache',
    'takes a chain from its CAs',
    host(WWW, `${files('www.crt', 'www.key')}SSLCACertificateFile cas.pem`),
    '',
  ],
  ['Apache', 'inherits', files('www.chain', 'www.key') + host(WWW), ''],
  [
    'Apache',
    'overrides',
    files('www.chain', 'www.key') + host(API, files('api.chain', 'api.key')),
    '',
    { names: [API] },
  ],
  [
    'Apache',
    'has an alias',
    host(WWW, `${files('www.chain', 'www.key')}ServerAlias ${WWW} \\\n  ${API}`),
    'name-not-covered',
    both,
  ],
  [
    'Apache',
    'pairs by place',
    host(WWW, files('rsa.chain', 'www.key') + files('www.chain', 'rsa.key')),
    'key-mismatch',
  ],
  [
    'Apache',
    'includes a folder',
    'Define NAME api\nInclude sites',
    'key-mismatch',
    {
      more: {
        'sites/a.conf': `<IfModule ssl_module>\n${host(WWW, files('www.chain', '"DIR/${NAME}.key"'))}</IfModule>`,
      },
    },
  ],
  ['HAProxy', 'has one file', front('crt www.both'), ''],
  ['HAProxy', 'has no key', front('crt www.chain'), 'key-missing'],
  [
    'HAProxy',
    'drops the suffix for the key',
    `global\n  ssl-load-extra-del-ext\n  crt-base DIR/tls\n${front('crt a.crt')}`,
    '',
    { more: { 'tls/a.crt': made['www.chain'], 'tls/a.key': made['www.key'] } },
  ],
  [
    'HAProxy',
    'takes no chain from its CAs',
    front('crt a.pem ca-file cas.pem verify optional'),
    'chain-incomplete',
    { more: { 'a.pem': made['www.crt'] + made['www.key'] } },
  ],
  [
    'nginx',
    'has a default server with no certificate',
    site('a.test') + site(WWW, pair('www.chain', 'www.key')),
    'certificate-missing',
  ],
  [
    'nginx',
    'has a default server that refuses',
    site('a.test', 'ssl_reject_handshake on;') + site(WWW, pair('www.chain', 'www.key')),
    '',
  ],
  ['HAProxy', 'picks by name', front('crt api.both crt "www.both"', `${WWW} ${API}`), '', both],
  ['HAProxy', 'reads a folder', front('crt certs/', `${WWW} ${API}`), '', folderOf('www', 'api')],
  [
    'HAProxy',
    'lacks a name in a folder',
    front('crt DIR/certs', `${WWW} ${API}`),
    'name-not-covered',
    folderOf('www', 'rsa'),
  ],
  [
    'HAProxy',
    'reads a list',
    front('crt-list list'),
    '',
    { ...both, more: { list: `# sites\nwww.both\nwild.both [alpn h2] ${API} !a.test\n` } },
  ],
  [
    'HAProxy',
    'has a wrong filter in a list',
    front('crt-list list'),
    'name-not-covered',
    { ...both, more: { list: `www.both\nrsa.both [alpn http/1.1] ${API}\n` } },
  ],
])('%s %s', (name, _, body, expected, options = undefined) => compare(name, body, expected, options));

test("Debian's stock configs have no finding, with or without the certificate that they name", async () => {
  const folder = new Folder();
  const STOCK = [
    'etc',
    'usr/share/dovecot',
    'usr/share/postfix',
    'usr/share/postgresql/15/postgresql.conf.sample',
  ];
  for (const part of [...STOCK, ...['openvpn', 'mosquitto', 'haproxy'].map(name => `usr/share/doc/${name}`)])
    cpSync(join(DEBIAN_SERVERS, part), folder.at(part), { recursive: true, verbatimSymlinks: true });
  // As the packages' scripts and their READMEs do.
  cpSync(folder.at('usr/share/dovecot/conf.d'), folder.at('etc/dovecot/conf.d'), { recursive: true });
  folder.write({
    'etc/dovecot/dovecot.conf': folder.text('usr/share/dovecot/dovecot.conf'),
    'etc/postfix/main.cf': `${folder.text('usr/share/postfix/main.cf.debian')}${folder.text('usr/share/postfix/main.cf.tls')}myhostname = mail.example.test\n`,
    'etc/postgresql/postgresql.conf': `${folder.text(STOCK[3])}ssl = on\nssl_cert_file = '/etc/ssl/certs/ssl-cert-snakeoil.pem'\nssl_key_file = '/etc/ssl/private/ssl-cert-snakeoil.key'\n`,
    'etc/nginx/sites-enabled/default': folder
      .text('etc/nginx/sites-available/default')
      .replace(/# (listen .*443|include snippets\/snakeoil)/g, '$1'),
    'etc/ssl/certs/': '',
    'etc/ssl/private/': '',
  });
  symlinkSync('../sites-available/default-ssl.conf', folder.at('etc/apache2/sites-enabled/default-ssl.conf'));
  expect((await checkFolder(folder)).marks).toEqual([]);

  const [certificate, key] = ['etc/ssl/certs/ssl-cert-snakeoil.pem', 'etc/ssl/private/ssl-cert-snakeoil.key'];
  folder.openssl(
    `req -x509 -noenc -days 3650 -subj /CN=host -addext subjectAltName=DNS:host -out ${certificate} -keyout ${key}`,
  );
  folder.write({
    'etc/dovecot/private/dovecot.pem': folder.text(certificate),
    'etc/dovecot/private/dovecot.key': folder.text(key),
  });
  const { marks, uses } = await checkFolder(folder, { mappings: { '/etc': 'etc' } });
  expect(marks).toEqual([]);
  const matched = uses.filter(({ status }) => status?.label === 'Matches').map(({ program }) => program);
  expect([...new Set(matched)].sort()).toEqual(
    ['Apache', 'Dovecot', 'Postfix', 'PostgreSQL', 'nginx'].sort(),
  );
});

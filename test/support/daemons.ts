// Debian's servers, each from a config of the test's own, on loopback, until the test ends.
import { execFileSync, spawn } from 'node:child_process';
import { chmodSync, cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { opensslOf } from '../../scripts/hosts/openssl';
import { DEBIAN_SERVERS } from '../../scripts/hosts/servers';
import { words } from './folder';

const IS_ROOT = process.getuid() === 0;
const NOBODY = IS_ROOT ? { uid: 65534, gid: 65534 } : {};
const unpacked = path => join(DEBIAN_SERVERS, path);

async function freePort() {
  const server = createServer();
  await new Promise<void>(resolve => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address() as AddressInfo;
  await new Promise(resolve => server.close(resolve));
  return port;
}

const isListening = port =>
  new Promise(resolve => {
    const socket = connect(port, '127.0.0.1', () => resolve(socket.destroy()));
    socket.on('error', () => resolve(false));
  });

async function start(port, [program, ...line]: string[], options = {}) {
  const child = spawn(program, line, { detached: true, stdio: ['ignore', 'pipe', 'pipe'], ...options });
  let said = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', piece => (said += piece));
  const ended = new Promise(resolve => child.on('exit', resolve).on('error', resolve));
  onTestFinished(async () => {
    child.kill('SIGTERM');
    await ended;
  });
  while (!(await isListening(port))) {
    if (child.exitCode !== null) throw new Error(`${program} ended:\n${said}`);
    await setTimeout(50);
  }
  return () => said;
}

/** `openssl s_server` of a release. It gives the port. */
export async function startOpenssl(folder, release, line) {
  const port = await freePort();
  const all = words(`s_server -accept 127.0.0.1:${port} -www ${line}`);
  await start(port, [opensslOf(release), ...all], { cwd: folder.path, env: { OPENSSL_CONF: '/dev/null' } });
  return port;
}

/** `sites` are the directives of each server block. It gives their ports. */
export async function startNginx(folder, sites) {
  const ports = [];
  while (ports.length < sites.length) ports.push(...[await freePort()].filter(port => !ports.includes(port)));
  const servers = sites.map(
    (site, at) => `server { listen 127.0.0.1:${ports[at]} ssl http2; ssl_certificate_key www.key; ${site} }`,
  );
  const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    name => `${name}_temp_path ${name};`,
  );
  folder.write({
    'nginx.conf': `daemon off; master_process off; pid nginx.pid; events {} http { access_log off; ${[...paths, ...servers].join('\n')} }`,
  });
  await start(ports.at(-1), [
    unpacked('usr/sbin/nginx'),
    '-e',
    'stderr',
    '-p',
    folder.path,
    '-c',
    folder.at('nginx.conf'),
  ]);
  return ports;
}

export async function startHaproxy(folder, options) {
  const port = await freePort();
  folder.write({
    'haproxy.pem': folder.text('chain.pem') + folder.text('www.key'),
    'haproxy.cfg': `global\n maxconn 20\nfrontend site\n mode http\n timeout client 30s\n bind 127.0.0.1:${port} ssl crt haproxy.pem ${options}\n http-request return status 200\n`,
  });
  await start(port, [unpacked('usr/sbin/haproxy'), '-db', '-f', 'haproxy.cfg'], { cwd: folder.path });
  return port;
}

/** For a server that runs as another user, who may not be able to reach the project's folders. */
function openFolder(folder, copies) {
  const home = mkdtempSync(join(tmpdir(), 'pkiw-server-'));
  chmodSync(home, 0o755);
  for (const path of copies)
    cpSync(unpacked(path), join(home, path), {
      recursive: true,
      filter: name => !/bitcode|\/man$/.test(name),
    });
  for (const name of ['chain.pem', 'www.key'])
    writeFileSync(join(home, name), folder.bytes(name), { mode: 0o600 });
  return home;
}

export async function startPostgres(folder) {
  const home = openFolder(folder, ['usr/lib/postgresql', 'usr/share/postgresql']);
  onTestFinished(() => rmSync(home, { recursive: true, force: true }));
  if (IS_ROOT) execFileSync('chown', ['-R', '65534', home]);
  const program = name => join(home, 'usr/lib/postgresql/15/bin', name);
  const options = { cwd: home, env: { LC_ALL: 'C', TZ: 'UTC' }, ...NOBODY };
  execFileSync(program('initdb'), ['--no-sync', '-D', 'data'], { ...options, stdio: 'pipe' });
  const port = await freePort();
  const settings = `port=${port} listen_addresses=127.0.0.1 unix_socket_directories= fsync=off ssl=on ssl_cert_file=../chain.pem ssl_key_file=../www.key`;
  await start(
    port,
    [program('postgres'), '-D', 'data', ...settings.split(' ').map(one => `--${one}`)],
    options,
  );
  return port;
}

/** Its master runs only as root. */
export async function startPostfix(folder) {
  const home = openFolder(folder, ['usr/lib/postfix']);
  const asRoot = (...line) => [
    ...(IS_ROOT ? [] : ['sudo', '-n']),
    'env',
    `LD_LIBRARY_PATH=${home}/usr/lib/postfix`,
    ...line,
  ];
  const runAsRoot = script => {
    const [program, ...line] = asRoot('sh', '-ec', script);
    execFileSync(program, line, { cwd: home });
  };
  onTestFinished(() => runAsRoot('rm -r "$PWD"'));
  const port = await freePort();
  const settings = `compatibility_level=3.6 myhostname=mail.example.com mail_owner=daemon setgid_group=mail inet_protocols=ipv4
    inet_interfaces=127.0.0.1 queue_directory=${home}/queue data_directory=${home}/data meta_directory=${home}
    daemon_directory=${home}/usr/lib/postfix/sbin shlib_directory=${home}/usr/lib/postfix alias_maps= local_recipient_maps=
    import_environment=MAIL_CONFIG,LD_LIBRARY_PATH smtpd_peername_lookup=no smtpd_client_connection_count_limit=0
    smtpd_tls_security_level=may smtpd_tls_cert_file=${home}/chain.pem smtpd_tls_key_file=${home}/www.key`;
  writeFileSync(join(home, 'main.cf'), `${settings.split(/\s+/).join('\n')}\n`);
  writeFileSync(join(home, 'dynamicmaps.cf'), '');
  writeFileSync(
    join(home, 'master.cf'),
    `127.0.0.1:${port} inet n - n - - smtpd\ntlsmgr unix - - n - 1 tlsmgr\n`,
  );
  // Postfix waits for a config that has just changed to settle.
  runAsRoot(
    'mkdir -p queue/pid queue/private queue/public data; chown daemon data queue/private queue/public; touch -d "1 minute ago" *.cf',
  );
  await start(port, asRoot(`${home}/usr/lib/postfix/sbin/master`, '-d', '-c', home));
  return port;
}

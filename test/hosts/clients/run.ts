// Has each real client shake hands with servers on loopback. Each gives "ok" or its error for every server.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { createServer as createHttpServer } from 'node:http';
import { connect, isIP } from 'node:net';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { createServer } from 'node:tls';
import { clientProgram } from '../../../scripts/hosts/clients';
import { toolFolder } from '../../../scripts/hosts/conda';
import { laterNode } from '../../../scripts/later-node';
import { BROWSER_FLAGS } from '../../../scripts/vscode-server';
import { Folder } from '../../support/folder';

const source = name => resolve('test/hosts/clients', name);
const ignore = () => undefined;

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

/** It serves whatever it is given, however weak. */
export async function serve({ key, cert }) {
  const server = createServer({ key, cert, ciphers: 'DEFAULT@SECLEVEL=0', dhparam: 'auto' }, socket =>
    socket.on('error', ignore).once('data', () => socket.end('HTTP/1.1 204 OK\r\nConnection: close\r\n\r\n')),
  );
  return { port: await listen(server), close: () => server.close() };
}

function run(program, words, env = {}): Promise<{ ok: boolean; stdout: string; stderr: string }> {
  return new Promise((done, fail) => {
    const options = { env: { PATH: process.env.PATH, HOME: new Folder().path, ...env } };
    execFile(program, words, options, (error, stdout, stderr) =>
      error?.code === 'ENOENT' ? fail(error) : done({ ok: !error, stdout, stderr }),
    ).stdin.end();
  });
}

/** For a program that takes all the servers at once. */
async function allAtOnce(targets, program, words, env = {}) {
  const all = targets.map(({ port, host, root }) => `${port} ${host} ${root}`);
  const { ok, stdout, stderr } = await run(program, [...words, ...all], env);
  if (!ok)
    throw new Error(
      `${program} failed after:\n${stdout.slice(-300)} ${stdout.split('\n').length}\n${stderr}`,
    );
  return stdout.trimEnd().split('\n');
}

/** For a tool that takes only one server. */
async function oneByOne(targets, program, wordsFor) {
  const said = [];
  for (const target of targets) {
    const { ok, stdout, stderr } = await run(program, wordsFor(target));
    said.push(ok ? 'ok' : `${/^- Status.*/m.exec(stdout) ?? ''}${stderr}`);
  }
  return said;
}

const databases = new Map();

/** An NSS database that trusts every root. */
function nssDatabase(targets) {
  const roots = [...new Set(targets.map(({ root }) => root))];
  if (!databases.has(roots.join())) {
    const folder = new Folder();
    folder.run('certutil', '-N -d sql:. --empty-password');
    // One at a time, as a batch would end at the first root that NSS cannot read.
    for (const [place, root] of roots.entries()) {
      const isServer = targets.some(target => target.root === root && target.isSelfSigned);
      folder.run('certutil', [
        '-A',
        '-d',
        'sql:.',
        '-n',
        `root${place}`,
        '-t',
        isServer ? 'CP,,' : 'C,,',
        '-a',
        '-i',
        root,
      ]);
    }
    databases.set(roots.join(), folder.path);
  }
  return databases.get(roots.join());
}

/** The page fetches from each server. Its own server is also the browser's proxy, and leads nowhere but to those. */
async function inBrowser(targets, start) {
  const urls = targets.map(({ host, port }) => `https://${host}:${port}/`);
  const page = `<script type="module">
    const said = [];
    for (const url of ${JSON.stringify(urls)}) said.push(await fetch(url, { mode: 'no-cors' }).then(() => 'ok', String));
    await fetch('/said', { method: 'POST', body: JSON.stringify(said) });
  </script>`;
  const server = createHttpServer(async (request, response) => {
    if (request.url === '/said') server.emit('said', JSON.parse(await text(request)));
    response.writeHead(request.url === '/' ? 200 : 404, { 'content-type': 'text/html' }).end(page);
  });
  server.on('connect', ({ url }, socket) => {
    const target = targets.find(({ host, port }) => url === `${host}:${port}`);
    socket.on('error', ignore);
    if (!target) return socket.destroy();
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    socket
      .pipe(connect({ port: target.port, host: '127.0.0.1', noDelay: true }).on('error', ignore))
      .pipe(socket);
  });
  const home = new Folder();
  const port = await listen(server);
  const [program, ...words] = start(home, port);
  const browser = spawn(program, [...words, `http://127.0.0.1:${port}/`], {
    env: { PATH: process.env.PATH, HOME: home.path },
    stdio: 'ignore',
  });
  const ended = once(browser, 'exit');
  try {
    const early = ended.then(() => Promise.reject(new Error(`${program} ended early.`)));
    return (await Promise.race([once(server, 'said'), early]))[0];
  } finally {
    browser.kill();
    await ended;
    server.close().closeAllConnections();
  }
}

const firefoxSettings = port => ({
  'network.proxy.type': 1,
  'network.proxy.http': '127.0.0.1',
  'network.proxy.http_port': port,
  'network.proxy.ssl': '127.0.0.1',
  'network.proxy.ssl_port': port,
  'network.proxy.failover_direct': false,
  'network.proxy.allow_bypass': false,
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'security.enterprise_roots.enabled': false,
  'browser.newtabpage.enabled': false,
  'browser.aboutwelcome.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'dom.ipc.processPrelaunch.enabled': false,
});

export const REAL_CLIENTS = {
  chromium: targets =>
    inBrowser(targets, (home, port) => {
      cpSync(nssDatabase(targets), home.at('.pki/nssdb'), { recursive: true });
      const own = [`--proxy-server=127.0.0.1:${port}`, `--user-data-dir=${home.at('profile')}`];
      return [
        'chromium',
        '--headless',
        '--no-sandbox',
        '--remote-debugging-port=0',
        ...BROWSER_FLAGS,
        ...own,
      ];
    }),
  firefox: targets =>
    inBrowser(targets, (home, port) => {
      cpSync(nssDatabase(targets), home.at('profile'), { recursive: true });
      const lines = Object.entries(firefoxSettings(port)).map(
        pair => `user_pref(${JSON.stringify(pair).slice(1, -1)});\n`,
      );
      home.write({ 'profile/user.js': lines.join('') });
      return ['firefox-esr', '--headless', '--no-remote', '--profile', home.at('profile')];
    }),
  nss: targets =>
    oneByOne(targets, 'tstclnt', ({ port, host }) => [
      ...`-Q -h 127.0.0.1 -p ${port} -a ${host} -d`.split(' '),
      `sql:${nssDatabase(targets)}`,
    ]),
  openssl: targets =>
    oneByOne(targets, 'openssl', ({ port, host, root }) => [
      ...`s_client -connect 127.0.0.1:${port} -verify_return_error -auth_level 2 -no-CApath -no-CAstore`.split(
        ' ',
      ),
      ...[isIP(host) ? '-verify_ip' : '-verify_hostname', host, '-CAfile', root],
    ]),
  curl: async targets => {
    const transfers = targets.map(({ port, host, root }) => [
      ...[
        '--next',
        '-s',
        '-w',
        'ok%{errormsg}\\n',
        '--connect-to',
        '::127.0.0.1:',
        '--cacert',
        root,
        '--capath',
        '/dev/null',
      ],
      `https://${host}:${port}/`,
    ]);
    return (await run('curl', ['-q', ...transfers.flat().slice(1)])).stdout.trimEnd().split('\n');
  },
  gnutls: targets =>
    oneByOne(targets, 'gnutls-cli', ({ port, host, root }) => [
      ...[`--x509cafile=${root}`, `--verify-hostname=${host}`, `--port=${port}`, '127.0.0.1'],
    ]),
  go: async targets => {
    const program = new Folder().at('client');
    const env = { GOCACHE: join(toolFolder('clients'), 'go-cache'), GOTOOLCHAIN: 'local', CGO_ENABLED: '0' };
    const { ok, stderr } = await run(clientProgram('go'), ['build', '-o', program, source('client.go')], env);
    if (!ok) throw new Error(stderr);
    return allAtOnce(targets, program, []);
  },
  java: targets =>
    allAtOnce(targets, 'java', ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', source('Client.java')]),
  python: targets => allAtOnce(targets, clientProgram('python'), [source('client.py')]),
  node: targets => allAtOnce(targets, laterNode(), [source('client.mjs')]),
  rustls: targets =>
    allAtOnce(
      targets,
      clientProgram('deno'),
      [
        'run',
        '--no-config',
        '--no-npm',
        '--allow-read',
        '--allow-net=127.0.0.1,' + [...new Set(targets.map(({ host }) => host))].join(),
        source('client.mjs'),
      ],
      { DENO_NO_UPDATE_CHECK: '1' },
    ),
};

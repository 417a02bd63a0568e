import { spawn } from 'node:child_process';
import { connect, createServer as createPlainServer, type Socket } from 'node:net';
import { createSecureContext, createServer, TLSSocket } from 'node:tls';
import { onTestFinished } from 'vitest';
import { connectTo } from '../../core/node/tls';
import { Catalog } from '../../core/workspace/catalog';
import { judgeConnection } from '../../core/workspace/connection/judge';
import { CLI, words } from './folder';
import { hierarchy } from './hierarchy';
import { RUNTIME_ENVIRONMENT } from './runtime';

export const NAME = 'www.example.com';

/** The usual hierarchy, with a client's certificate. `issue` makes more. */
export function serverFiles() {
  const folder = hierarchy();
  const issue = (name, more, subject = NAME) =>
    folder.openssl(
      `req -config make.cnf -x509 -key www.key -out ${name}.crt -subj /CN=${subject} -CA issuing.crt -CAkey issuing.key -days 90 ${more}`,
    );
  folder.openssl('genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out client.key');
  issue('client', '-key client.key -addext extendedKeyUsage=clientAuth', 'alice');
  const pem = names =>
    words(names)
      .map(name => folder.text(`${name}.crt`))
      .join('');
  folder.write({ 'chain.pem': pem('www issuing'), 'client.pem': pem('client issuing') });
  return { folder, issue, pem };
}

/** On loopback, until the test ends. It gives the port. */
export async function listen(server) {
  const sockets = new Set<Socket>();
  server.on('connection', socket => sockets.add(socket.on('error', () => socket.destroy())));
  await new Promise(resolve => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return server.address().port;
}

const quietly = socket => socket.on('error', () => socket.destroy()).resume();

export const servePlain = answer => listen(createPlainServer(answer));

export const serveTls = (folder, options = {}, answer = quietly) =>
  listen(createServer({ cert: folder.text('chain.pem'), key: folder.text('www.key'), ...options }, answer));

/** Each step is text to send, or a pattern to wait for. After the last, TLS starts. */
export function serveScript(folder, steps) {
  const secureContext = createSecureContext({ cert: folder.text('chain.pem'), key: folder.text('www.key') });
  return servePlain(async socket => {
    for (const step of steps) {
      if (typeof step === 'string') socket.write(step, 'latin1');
      // A byte at a time, as MySQL's client sends its hello straight after its request.
      for (let heard = ''; step instanceof RegExp && !step.test(heard);) {
        const byte = socket.read(1);
        if (byte) heard += byte.toString('latin1');
        else await new Promise(resolve => socket.once('readable', resolve));
      }
    }
    quietly(new TLSSocket(socket, { isServer: true, secureContext }));
  });
}

/** Stands before a server, and sends on what `pass` makes of each piece of its answer. */
export const relayed = (port, pass) =>
  servePlain(client => {
    const server = connect(port, '127.0.0.1').on('error', () => server.destroy());
    client.on('close', () => server.destroy()).pipe(server);
    server.on('data', piece => pass(piece, client));
  });

async function catalogOf(folder, names) {
  const catalog = new Catalog();
  for (const name of words(names)) await catalog.add(name, folder.bytes(name), new Date());
  return catalog;
}

export const surroundingsIn = async (folder, roots, workspace) => ({
  settings: await catalogOf(folder, roots),
  workspace: await catalogOf(folder, workspace),
  public: new Catalog(),
});

/** What the tab would show, in this process. */
export async function reportOn(
  folder,
  port,
  { roots = 'root.crt', workspace = '', identity = undefined, ...more } = {},
) {
  const attempt = await connectTo(
    { host: '127.0.0.1', port, name: NAME, seconds: 60, ...more },
    { identity },
  );
  const options = { now: new Date(), expiryDays: 30, pathOf: String, rootsFrom: '--ca-file' };
  return judgeConnection(attempt, await surroundingsIn(folder, roots, workspace), options);
}

/** It does not block, so that a server in this process can answer. */
export function runAside(folder, program, line, input = '') {
  const env = {
    PATH: process.env.PATH,
    OPENSSL_CONF: '/dev/null',
    SSL_CERT_FILE: '/dev/null',
    SSL_CERT_DIR: folder.path,
  };
  const child = spawn(program, words(line), { cwd: folder.path, env: { ...env, ...RUNTIME_ENVIRONMENT } });
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', piece => (printed[name] += piece));
  child.stdin.on('error', () => child.stdin.destroy()).end(input);
  return new Promise<typeof printed & { status: number }>(resolve =>
    child.on('close', status => resolve({ status, ...printed })),
  );
}

export const pkiwAside = (folder, line, input = '', runtime = process.execPath) =>
  runAside(folder, runtime, [CLI, ...words(line)], input);

export const pemsIn = text =>
  text.match(/-----BEGIN CERTIFICATE-----[^]*?-----END CERTIFICATE-----\n/g) ?? [];

/** What `openssl s_client` makes of a server. */
export async function opensslOn(folder, port, more = '') {
  const { stdout, status } = await runAside(
    folder,
    'openssl',
    `s_client -connect 127.0.0.1:${port} -servername ${NAME} -verify_hostname ${NAME} -CAfile root.crt -showcerts ${more}`,
  );
  return {
    chain: pemsIn(stdout),
    protocol: (/Protocol +: (\S+)/.exec(stdout) ?? /^New, (\S+),/m.exec(stdout))?.[1],
    cipher: /Cipher is (\S+)/.exec(stdout)?.[1],
    accepted: status === 0 && stdout.includes('Verification: OK'),
  };
}

/** The same of a report. */
export const gistOf = ({ chain, protocol, cipher, accepted }) => ({
  chain: chain.map(({ pem }) => pem),
  protocol,
  cipher,
  accepted,
});

// What Convert writes for a program, given to that program.
import { spawn } from 'node:child_process';
import { createPrivateKey, createPublicKey } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect } from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { shellText } from '../../core/tasks/engine/shell-text';
import { KUBECTL } from '../../scripts/hosts/convert-judges';
import { opensslOf } from '../../scripts/hosts/openssl';
import { serverProgram } from '../../scripts/hosts/servers';
import { converted, lossesOf } from '../support/converting';
import { CLI } from '../support/folder';
import { hierarchy } from '../support/hierarchy';
import { runOf } from '../support/releases';
import { carryOut, PASSPHRASE } from '../support/tasks';

const base = hierarchy();
const [www, issuing, root, key] = ['www.crt', 'issuing.crt', 'root.crt', 'www.key'].map(base.text);

function run(folder, program, line) {
  const { status, stdout, stderr } = folder.run(program, line, { env: { HOME: folder.path, PASSPHRASE } });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

const keytool = (folder, line) => run(folder, 'keytool', `-J-XX:TieredStopAtLevel=1 ${line}`);

/** From the form, which is given only the certificate. */
const madeFor = (folder, target, values = {}) =>
  carryOut(folder, 'convert', { target, ...values }, { subject: 'www.crt' });

/** Starts a server that listens on the folder's `socket`, and shakes hands with it as a client that has only the root. */
async function handshake(folder, program, words, options = {}) {
  const server = spawn(program, words, { cwd: folder.path });
  let said = '';
  server.stderr.on('data', data => (said += data));
  onTestFinished(() => void server.kill());
  const attempt = async () => {
    if (!existsSync(folder.at('socket'))) return said;
    const socket = connect({
      path: folder.at('socket'),
      servername: 'www.example.com',
      ca: root,
      ...options,
    });
    await once(socket, 'secureConnect');
    const agreed = { isAuthorized: socket.authorized, key: socket.getEphemeralKeyInfo() };
    socket.destroy();
    return agreed;
  };
  let agreed;
  await expect.poll(async () => (agreed = await attempt())).toMatchObject({ isAuthorized: true });
  return agreed.key;
}

function nginx(folder, lines, options = {}) {
  const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
    .map(name => `${name}_temp_path temp;`)
    .join(' ');
  folder.write({
    'nginx.conf': `daemon off; master_process off; pid pid; events {}
      http { access_log off; ${paths} server { listen unix:${folder.at('socket')} ssl; ${lines} } }`,
  });
  return handshake(
    folder,
    serverProgram('nginx'),
    ['-p', folder.path, '-c', 'nginx.conf', '-e', 'stderr'],
    options,
  );
}

const usageOf = ({ answer }) => answer.text.split('\n\n')[1];

test.each(['', 'yes'])(
  'nginx serves its files with the lines that the form gives, encrypted: %j',
  async encrypt => {
    const folder = base.copy().write({ 'FILE-WITH-THE-PASSPHRASE': `${PASSPHRASE}\n` });
    await nginx(folder, usageOf(await madeFor(folder, 'nginx', { encrypt })));
  },
);

test("nginx starts with what a tutorial's lines make, and OpenSSL 3.5 agrees on a key in that group", async () => {
  const folder = base.copy();
  await folder.pki('req -x509 -nodes -newkey rsa:2048 -keyout a.key -out a.crt -subj /CN=www.example.com');
  // The size of the tutorials takes too long to find, so the level of security is lowered for this one.
  await folder.pki('dhparam -out dhparam.pem 1024');
  const ciphers = 'DEFAULT:@SECLEVEL=1';
  const ca = folder.text('a.crt');
  const lines = `ssl_certificate a.crt; ssl_certificate_key a.key; ssl_dhparam dhparam.pem; ssl_ciphers ${ciphers};`;
  await nginx(folder.copy(), lines, { ca });
  // Not every build of the system's OpenSSL has cipher suites with Diffie-Hellman.
  const server = `s_server -unix socket -cert a.crt -key a.key -dhparam dhparam.pem -cipher ${ciphers} -www`;
  const client = { ca, ciphers: 'kDHE:@SECLEVEL=1', maxVersion: 'TLSv1.2', minDHSize: 1024 };
  expect(await handshake(folder, opensslOf('3.5'), server.split(' '), client)).toEqual({
    type: 'DH',
    size: 1024,
  });
});

test('HAProxy serves its file', async () => {
  const folder = base.copy();
  const bind = usageOf(await madeFor(folder, 'haproxy')).replace(':443', folder.at('socket'));
  folder.write({ 'haproxy.cfg': `frontend a\n  mode http\n  timeout client 5s\n  ${bind}` });
  await handshake(folder, serverProgram('haproxy'), ['-db', '-f', 'haproxy.cfg']);
});

const JAVA = `import java.net.InetAddress;
import javax.net.ssl.*;
class Both {
  public static void main(String[] words) throws Exception {
    var here = InetAddress.getLoopbackAddress();
    var server = SSLServerSocketFactory.getDefault().createServerSocket(0, 1, here);
    new Thread(() -> { try (var peer = server.accept()) { peer.getInputStream().read(); } catch (Exception e) {} }).start();
    try (var client = (SSLSocket) SSLSocketFactory.getDefault().createSocket(here, server.getLocalPort())) {
      client.startHandshake();
      System.out.print(client.getSession().getPeerPrincipal());
    }
  }
}`;

test('Java shakes hands with the keystore on one side and the truststore on the other', async () => {
  const folder = base.copy().write({ 'Both.java': JAVA });
  const flags = [];
  for (const target of ['java', 'java-truststore'])
    flags.push(
      ...usageOf(await madeFor(folder, target))
        .trim()
        .split(' '),
    );
  const words = [
    ...flags.map(flag => flag.replace('PASSPHRASE', PASSPHRASE)),
    '-XX:TieredStopAtLevel=1',
    'Both.java',
  ];
  expect(run(folder, 'java', words)).toBe('CN=www.example.com');
});

test("keytool's store goes to PKCS#12 and back with its aliases, chains and trust", async () => {
  const folder = base.copy();
  const store = '-keystore a.jks -storetype JKS -storepass secret';
  keytool(folder, `-genkeypair ${store} -keypass own-secret -alias first -keyalg EC -dname CN=first`);
  keytool(folder, `-genkeypair ${store} -keypass secret -alias second -keyalg Ed25519 -dname CN=second`);
  keytool(folder, `-importcert ${store} -noprompt -alias my-root -file root.crt`);
  const line = 'a.jks --passin pass:secret --to pkcs12 --passout pass:secret --out a.p12';
  expect(await converted(folder, line)).toContain('--key-passin');
  expect(await lossesOf(folder, `${line} --key-passin pass:own-secret`)).toEqual(['3 date']);
  expect(
    await lossesOf(folder, 'a.p12 --passin pass:secret --to jks --passout pass:secret --out b.jks'),
  ).toEqual([]);
  const entries = name =>
    keytool(folder, `-list -keystore ${name} -storepass secret`)
      .match(/^\S+, .*\n.*/gm)
      .map(entry => entry.replace(/, .*\d{4},/, ''))
      .sort();
  const original = entries('a.jks');
  expect(original).toHaveLength(3);
  expect([entries('a.p12'), entries('b.jks')]).toEqual([original, original]);
  expect((await converted(folder, 'a.jks --to pkcs7 --out a.p7b')).warnings).toEqual([
    expect.stringContaining('integrity was not checked'),
  ]);
});

test.each([
  ['windows', 'www.pfx', /MAC: sha256[^]*AES-256-CBC[^]*AES-256-CBC/],
  ['legacy', 'www-legacy.p12', /MAC: sha1[^]*3-KeyTripleDES[^]*3-KeyTripleDES/],
])('the file for %s has its ciphers, and OpenSSL 1.1.1 and NSS open it', async (target, name, ciphers) => {
  const folder = base.copy().write({ 'nss/': '' });
  await madeFor(folder, target);
  const { stdout, stderr } = runOf(
    '1.1.1',
    folder,
    `pkcs12 -info -nodes -passin env:PASSPHRASE -in ${name}`,
    { PASSPHRASE },
  );
  expect(stderr).toMatch(ciphers);
  expect(stdout.match(/-----BEGIN[^]*?END.*\n/g)).toEqual([www, issuing, root, key]);
  run(folder, 'certutil', '-N -d sql:nss --empty-password');
  run(folder, 'pk12util', ['-i', name, '-d', 'sql:nss', '-W', PASSPHRASE]);
  expect(run(folder, 'certutil', '-L -d sql:nss')).toMatch(/www.example.com +u,u,u/);
});

test('kubectl reads the secret, and the logged command makes the same', async () => {
  const folder = base.copy();
  const copy = folder.copy();
  const { staged } = await madeFor(folder, 'kubernetes');
  const read = JSON.parse(run(folder, KUBECTL, 'label --local -f www-secret.yaml a=b -o json'));
  expect(read).toMatchObject({
    kind: 'Secret',
    type: 'kubernetes.io/tls',
    metadata: { name: 'www.example.com-tls' },
    data: { 'tls.crt': btoa(www + issuing), 'tls.key': btoa(key), 'ca.crt': btoa(root) },
  });
  const commands = shellText(staged.steps, folder.path, 'posix').replaceAll(folder.path, copy.path);
  run(copy, 'sh', ['-ec', `pkiw() { '${process.execPath}' '${CLI}' "$@"; }\n${commands}`]);
  expect(copy.contents()).toEqual(folder.contents());
});

test.each(['ed25519', 'ecdsa', 'rsa -b 2048'])(
  "ssh-keygen's %s key goes through PKCS#8 and JWK, and back",
  async type => {
    const folder = base.copy();
    run(folder, 'ssh-keygen', `-q -t ${type} -a 1 -N secret -C me@here -f id`);
    expect(await lossesOf(folder, 'id --passin pass:secret --to pkcs8 --no-passphrase --out a.key')).toEqual([
      '1 alias',
    ]);
    expect(await lossesOf(folder, 'id --passin pass:secret --to jwk --no-passphrase --out a.jwk')).toEqual(
      [],
    );
    const jwk = createPrivateKey({ key: JSON.parse(folder.text('a.jwk')), format: 'jwk' });
    expect(createPublicKey(jwk).export({ type: 'spki', format: 'pem' })).toBe(
      runOf('3.5', folder, 'pkey -in a.key -pubout').stdout,
    );
    expect(await lossesOf(folder, 'a.jwk --to openssh --passout pass:other --out back')).toEqual([]);
    expect(run(folder, 'ssh-keygen', '-y -P other -f back')).toBe(folder.text('id.pub'));

    expect(await lossesOf(folder, 'id --to openssh --only public-keys --name me@here --out c.pub')).toEqual(
      [],
    );
    expect(folder.text('c.pub')).toBe(folder.text('id.pub'));

    run(folder, 'ssh-keygen', '-q -s back -P other -I name id.pub');
    folder.write({ authorized_keys: `command="true" ${folder.text('id.pub')}` });
    expect(await lossesOf(folder, 'authorized_keys --to openssh --out a.pub')).toEqual(['1 restrictions']);
    expect(await lossesOf(folder, 'id-cert.pub --to openssh --out b.pub')).toEqual(['1 ssh-certificate']);
    expect([folder.text('a.pub'), folder.text('b.pub')]).toEqual([
      folder.text('id.pub'),
      folder.text('id.pub'),
    ]);
  },
);

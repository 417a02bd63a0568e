import { X509Certificate } from 'node:crypto';
import { createServer } from 'node:tls';
import { expect, test } from 'vitest';
import { identityOf } from '../../core/containers/identity';
import { clientChoices } from '../../core/workspace/connection/client-certificates';
import { Excerpt } from '../../core/conf/excerpt';
import { ObjectFile } from '../../core/containers/object-file';
import type { CommandStep } from '../../core/tasks/engine/script';
import { connectTo } from '../../core/node/tls';
import { parseOptions } from '../../core/operations/options';
import { S_CLIENT_OPTIONS, serverIn } from '../../core/operations/s-client/options';
import {
  gistOf,
  listen,
  NAME,
  opensslOn,
  reportOn,
  serverFiles,
  serveTls,
  surroundingsIn,
} from '../support/connections';
import { sessionIn } from '../support/session';

const ofLength = length => expect.toSatisfy(list => list.length === length);
const { folder, issue, pem } = serverFiles();
const SAN = `-addext subjectAltName=DNS:${NAME}`;
issue('other', '-addext subjectAltName=DNS:other.example');
issue('for-clients', `${SAN} -addext extendedKeyUsage=clientAuth`);
issue('renewed', `${SAN} -days 200`);
issue('brief', `${SAN} -days 3`);
issue('stapling', `${SAN} -addext tlsfeature=status_request`);
folder.openssl('x509 -x509toreq -in issuing.crt -key issuing.key -copy_extensions copy -out lapsed.csr');
folder.openssl(
  'x509 -req -in lapsed.csr -copy_extensions copy -CA root.crt -CAkey root.key -days -1 -out lapsed.crt',
);
folder.openssl(
  `req -config make.cnf -x509 -key www.key -out self-ca.crt -days 90 -subj /CN=${NAME} -addext basicConstraints=critical,CA:TRUE`,
);
folder.openssl(`req -config make.cnf -x509 -key www.key -out self.crt -days 90 -subj /CN=${NAME} ${SAN}`);

const VERSIONS = ['TLSv1.2', 'TLSv1.3'] as const;

test.each([
  ['www issuing', 'Trusted', 'signed-by-next issuer-not-included'],
  ['www issuing root', 'Trusted', 'signed-by-next signed-by-next root'],
  ['www root issuing', 'Untidy chain', 'out-of-order root out-of-order'],
  ['www other issuing issuing', 'Untidy chain', 'signed-by-other extra issuer-not-included repeated'],
  ['www lapsed issuing', 'Untidy chain', 'signed-by-other extra issuer-not-included'],
  ['www', 'Issuer not found', 'issuer-not-included'],
  ['www root', 'Issuer not found', 'issuer-missing root'],
  ['other issuing', 'Wrong host', 'signed-by-next issuer-not-included'],
  ['for-clients issuing', 'Not valid', 'signed-by-next issuer-not-included'],
  ['brief issuing', 'Expires soon', 'signed-by-next issuer-not-included'],
  ['stapling issuing', 'No stapled OCSP', 'signed-by-next issuer-not-included'],
  ['self', 'Not trusted', 'root'],
])('a server that sends %s is "%s", and is accepted if openssl does', async (names, label, links) => {
  for (const maxVersion of VERSIONS) {
    const port = await serveTls(folder, { cert: pem(names), maxVersion });
    const report = await reportOn(folder, port);
    expect(gistOf(report)).toEqual(await opensslOn(folder, port));
    expect(gistOf(report).chain.join('')).toBe(pem(names));
    expect([report.verdict.label, report.chain.map(({ link }) => link.code).join(' ')]).toEqual([
      label,
      links,
    ]);
  }
});

test('what is in the workspace explains a server, and never makes it accepted', async () => {
  const alone = await serveTls(folder, { cert: pem('www') });
  expect(await reportOn(folder, alone, { workspace: 'issuing.crt' })).toMatchObject({
    accepted: false,
    verdict: { label: 'Chain incomplete' },
    missing: [{ title: 'Issuing CA', file: 'issuing.crt' }],
  });
  expect(await reportOn(folder, await serveTls(folder), { roots: '', workspace: 'root.crt' })).toMatchObject({
    accepted: false,
    verdict: { label: 'Not trusted' },
  });
  const own = await serveTls(folder, { cert: pem('self') });
  expect((await reportOn(folder, own, { roots: 'self.crt' })).accepted).toBe(true);
});

test("a CA's renewed certificate in the workspace does not stand in for the expired one that is sent", async () => {
  const port = await serveTls(folder, { cert: pem('www lapsed') });
  const { accepted, verdict, clients } = await reportOn(folder, port, { workspace: 'issuing.crt' });
  expect([accepted, (await opensslOn(folder, port)).accepted]).toEqual([false, false]);
  expect(verdict.detail).toContain('does not send the right certificate of "Issuing CA"');
  expect(clients.summary).toMatch(/^Refused by all. The CA "Issuing CA": It has expired/);
});

test('an intermediate that is trusted need not be sent, but that is not green', async () => {
  folder.write({ 'bundle.pem': pem('root issuing') });
  const port = await serveTls(folder, { cert: pem('www') });
  expect(await reportOn(folder, port, { roots: 'bundle.pem' })).toMatchObject({
    accepted: (await opensslOn(folder, port, '-CAfile bundle.pem')).accepted,
    verdict: { level: 'warning', label: 'Chain incomplete' },
  });
});

test('a server with what req -x509 writes is not green, as browsers refuse it', async () => {
  const port = await serveTls(folder, { cert: pem('self-ca') });
  expect(await reportOn(folder, port, { roots: 'self-ca.crt' })).toMatchObject({
    accepted: true,
    verdict: { level: 'warning', label: 'No host names' },
  });
});

test.each([
  ['ECDHE-ECDSA-AES128-SHA', 'warning'],
  ['ECDHE-ECDSA-AES128-CCM', 'bad'],
  ['ECDHE-ECDSA-AES128-CCM:ECDHE-ECDSA-AES128-GCM-SHA256', 'good'],
])('a server with the ciphers %s is %s', async (ciphers, level) => {
  const port = await serveTls(folder, { maxVersion: 'TLSv1.2', ciphers, honorCipherOrder: true });
  const { accepted, cipher, verdict, clients } = await reportOn(folder, port);
  expect([cipher, verdict.level, clients?.level]).toEqual([
    ciphers.split(':')[0],
    level,
    level === 'good' ? 'good' : undefined,
  ]);
  expect(accepted).toBe((await opensslOn(folder, port)).accepted);
});

test.each([
  ['www', 'other.crt chain.pem www.crt', /^This is www.crt\.$/],
  ['www', 'www.crt renewed.crt', /^This is an older one than renewed.crt: was the server reloaded\?$/],
  ['renewed', 'www.crt', /newer one than www.crt/],
  ['www', 'other.crt client.crt issuing.crt', /^$/],
])('%s is looked for among %s', async (name, workspace, message) => {
  const report = await reportOn(folder, await serveTls(folder, { cert: pem(`${name} issuing`) }), {
    workspace,
  });
  expect(report.workspace?.message ?? '').toMatch(message);
});

test.each([
  [{ ciphers: 'TLS_CHACHA20_POLY1305_SHA256', ecdhCurve: 'X25519' }, { keyExchange: 'X25519' }],
  // The client has sent no share for this group, so it is asked for another hello.
  [{ ciphers: 'TLS_AES_128_GCM_SHA256', ecdhCurve: 'P-521' }, { keyExchange: 'P-521' }],
  [
    { maxVersion: 'TLSv1.2', ecdhCurve: 'P-256', ALPNProtocols: ['h2'] },
    { keyExchange: 'P-256', alpn: 'h2' },
  ],
  [{ ALPNProtocols: ['http/1.1'] }, { alpn: 'http/1.1' }],
  [{ ALPNProtocols: ['mqtt'] }, { alpn: undefined }],
])('the details of %j are read', async (options, expected) => {
  const port = await serveTls(folder, options);
  const report = await reportOn(folder, port);
  expect(report).toMatchObject({ ...expected, clientCertificate: { requested: false } });
  expect(gistOf(report)).toEqual(await opensslOn(folder, port));
});

test('a server with only TLS 1.0 is shown, and refused as by openssl', async () => {
  const port = await serveTls(folder, {
    minVersion: 'TLSv1',
    maxVersion: 'TLSv1',
    ciphers: 'ALL:@SECLEVEL=0',
  });
  const report = await reportOn(folder, port);
  expect(report).toMatchObject({ protocol: 'TLSv1', verdict: { label: 'Old protocol' }, clients: undefined });
  expect([report.accepted, (await opensslOn(folder, port)).accepted]).toEqual([false, false]);
});

function response(name, more) {
  folder.openssl(
    `ocsp -index index.txt -CA issuing.crt -rsigner issuing.crt -rkey issuing.key -issuer issuing.crt -cert ${name}.crt -no_nonce -respout staple.der -ndays 1 ${more}`,
  );
  return folder.bytes('staple.der');
}
for (const action of ['-revoke renewed.crt', '-valid www.crt'])
  folder.openssl(`ca -config make.cnf ${action}`);

test.each([
  ['www', 'www', '', 'good', 'Trusted'],
  ['renewed', 'renewed', '', 'revoked', 'Revoked'],
  ['renewed', 'www', '', 'unusable', 'Stapled OCSP not usable'],
  ['www', 'www', '-noverify -badsig', 'unusable', 'Stapled OCSP not usable'],
])('%s with the response for %s %s is %s', async (name, about, more, state, label) => {
  const stapled = response(about, more || '-noverify');
  for (const maxVersion of VERSIONS) {
    const server = createServer({ cert: pem(`${name} issuing`), key: folder.text('www.key'), maxVersion });
    const port = await listen(server.on('OCSPRequest', (_, __, done) => done(null, stapled)));
    expect(await reportOn(folder, port)).toMatchObject({
      ocsp: { state },
      verdict: { label },
      accepted: state !== 'revoked',
    });
  }
});

const fileOf = name => new ObjectFile(new Excerpt(name), 'The key', folder.host());
const identityFrom = async (certificate, key) =>
  identityOf(await fileOf(certificate).certificates(), fileOf(key));

test.each(VERSIONS)(
  'in %s a client certificate is asked for, missed, refused and taken',
  async maxVersion => {
    const options = { maxVersion, requestCert: true, ca: [pem('root')] };
    const port = await serveTls(folder, options, socket => socket.end('hello'));
    expect(await reportOn(folder, port)).toMatchObject({
      accepted: false,
      failure: { code: 'client-certificate-required' },
      clientCertificate: { requested: true, authorities: ['CN=Root CA'] },
      chain: ofLength(2),
    });
    const alone = await identityFrom('client.crt', 'client.key');
    expect((await reportOn(folder, port, { identity: alone })).failure.code).toBe(
      'client-certificate-refused',
    );
    const identity = await identityFrom('client.pem', 'client.key');
    expect(await reportOn(folder, port, { identity })).toMatchObject({
      accepted: true,
      verdict: { level: 'good' },
    });
    const lenient = await serveTls(folder, { ...options, rejectUnauthorized: false }, socket => socket.end());
    expect(await reportOn(folder, lenient)).toMatchObject({
      accepted: true,
      verdict: { label: 'Client certificate asked for' },
    });
  },
);

test("the workspace's client certificates are offered with their keys and intermediates", async () => {
  const port = await serveTls(folder, { requestCert: true, ca: [pem('root')] });
  const { handshake } = await connectTo({ host: '127.0.0.1', port, name: '', seconds: 60 });
  const files =
    'self.crt www.crt www.key client.pem client.crt client.key issuing.crt issuing.key root.crt root.key';
  const choices = await clientChoices(
    handshake.authorities,
    await surroundingsIn(folder, '', files),
    new Date(),
  );
  expect(choices.map(({ title, keyFile, isAskedFor }) => [title, keyFile, isAskedFor])).toEqual([
    ['alice', 'client.key', true],
    [NAME, 'www.key', false],
  ]);
  expect(choices[0].certificates.map(der => String(new X509Certificate(der))).join('')).toBe(
    pem('client issuing'),
  );
  await expect(identityFrom('client.crt', 'www.key')).rejects.toThrow("is not the client certificate's");
});

test("s_client takes a service's name for a port", () => {
  const options = parseOptions('s_client', S_CLIENT_OPTIONS, ['-connect', '[::1]:imaps']);
  expect(serverIn(options)).toMatchObject({ host: '::1', port: 993 });
});

test.each([
  [{ host: 'Bücher.example.' }, '-connect xn--bcher-kva.example.:443 -servername xn--bcher-kva.example'],
  [{ host: 'https://mail.example:25/a?b' }, '-connect mail.example:25 -servername mail.example'],
  [{ host: 'mail.example:587' }, '-connect mail.example:587 -servername mail.example -starttls smtp'],
  [{ host: 'mail.example', port: '143', name: '' }, '-connect mail.example:143 -noservername -starttls imap'],
  [{ host: 'postgresql://me:secret@[::1]:6432/db' }, '-connect [::1]:6432 -noservername -starttls postgres'],
  [{ host: 'jdbc:mysql://192.0.2.1/db' }, '-connect 192.0.2.1:3306 -noservername -starttls mysql'],
  [{ host: 'ldaps://dc.example' }, '-connect dc.example:636 -servername dc.example'],
  [{ host: '2001:db8::25', starttls: 'xmpp' }, '-connect [2001:db8::25]:443 -noservername -starttls xmpp'],
])('the form reads %j', async (values, line) => {
  const { plan } = await (await sessionIn(folder, 'fetchCertificates')).draft(values);
  expect((plan.script.steps[0] as CommandStep).words.join(' ')).toBe(`openssl s_client -showcerts ${line}`);
  expect(plan.intent.connects.starttls).toBe(/-starttls (\w+)/.exec(line)?.[1]);
});

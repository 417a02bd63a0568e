// Real servers beside `openssl s_client`, from Node and from Bun.
import { expect, test } from 'vitest';
import { BUN } from '../../scripts/hosts/bun';
import { laterNode } from '../../scripts/later-node';
import {
  gistOf,
  NAME,
  opensslOn,
  pemsIn,
  pkiwAside,
  relayed,
  reportOn,
  serverFiles,
  servePlain,
  serveTls,
} from '../support/connections';
import { startHaproxy, startNginx, startOpenssl, startPostfix, startPostgres } from '../support/daemons';

const { folder, pem } = serverFiles();
folder.write({ 'muddled.pem': pem('www root old issuing issuing') });
folder.openssl('ca -config make.cnf -valid www.crt');
folder.openssl(
  'ocsp -index index.txt -CA issuing.crt -rsigner issuing.crt -rkey issuing.key -issuer issuing.crt -cert www.crt -noverify -respout staple.der -ndays 1',
);
folder.openssl('pkcs12 -export -in client.pem -inkey client.key -passout pass:secret -out client.p12');

const RUNTIMES = [process.execPath, BUN];

async function connectOn(runtime, port, more = '') {
  const line = `connect 127.0.0.1:${port} --name ${NAME} --ca-file root.crt --timeout 120 --json ${more}`;
  const { stdout, stderr, status } = await pkiwAside(folder, line, '', runtime);
  expect(stderr).toBe('');
  const report = JSON.parse(stdout);
  expect(status).toBe(report.accepted ? 0 : 1);
  return report;
}

/** BoringSSL offers the ciphers in another order. */
async function expectAgreement(port, starttls = undefined) {
  const theirs = await opensslOn(folder, port, starttls ? `-starttls ${starttls}` : '');
  const ours = await reportOn(folder, port, { starttls });
  const onBun = await connectOn(BUN, port, starttls ? `--starttls ${starttls}` : '');
  expect(gistOf(ours)).toEqual(theirs);
  expect(gistOf(onBun)).toEqual({ ...theirs, cipher: onBun.cipher });
  expect([onBun.verdict.label, onBun.ocsp, onBun.unavailable]).toEqual([ours.verdict.label, ours.ocsp, []]);
  return ours;
}

test('nginx', async () => {
  const [usual, older, muddled, alone, asking] = await startNginx(folder, [
    'ssl_certificate chain.pem; ssl_protocols TLSv1.3; ssl_stapling on; ssl_stapling_file staple.der;',
    'ssl_certificate muddled.pem; ssl_protocols TLSv1.2;',
    'ssl_certificate muddled.pem; ssl_protocols TLSv1.3;',
    'ssl_certificate www.crt; ssl_protocols TLSv1.3;',
    'ssl_certificate chain.pem; ssl_protocols TLSv1.3; ssl_verify_client on; ssl_client_certificate root.crt;',
  ]);
  expect(await expectAgreement(usual)).toMatchObject({ accepted: true, alpn: 'h2', ocsp: { state: 'good' } });
  for (const port of [older, muddled])
    expect(gistOf(await expectAgreement(port)).chain.join('')).toBe(folder.text('muddled.pem'));
  expect((await expectAgreement(alone)).accepted).toBe(false);
  expect((await expectAgreement(asking)).verdict.label).toBe('Client certificate asked for');
  const { stdout } = await pkiwAside(folder, `s_client -connect 127.0.0.1:${muddled} -showcerts`, '', BUN);
  expect(pemsIn(stdout).join('')).toBe(folder.text('muddled.pem'));
});

folder.openssl(
  `req -config make.cnf -x509 -newkey rsa:2048 -noenc -keyout rsa.key -out rsa.crt -subj /CN=${NAME} -CA issuing.crt -CAkey issuing.key -days 90 -addext subjectAltName=DNS:${NAME}`,
);
const WITH_RSA = '-cert rsa.crt -key rsa.key -cert_chain issuing.crt';
const DHE = '-tls1_2 -cipher DHE-RSA-AES128-GCM-SHA256';

test.each([
  ['-tls1_2 -sigalgs RSA+SHA1', 'bad'],
  ['-tls1_2 -serverpref -sigalgs RSA+SHA1:RSA+SHA256', 'good'],
  ['-tls1_2 -cipher CAMELLIA128-SHA', 'bad'],
  ['-tls1_2 -cipher AES128-GCM-SHA256', 'warning'],
  ['-tls1_2 -serverpref -cipher AES128-SHA:ECDHE-RSA-AES128-GCM-SHA256', 'good'],
])('a server with %s is %s, and accepted if openssl does', async (line, level) => {
  const port = await startOpenssl(folder, '1.1.1', `${WITH_RSA} ${line}`);
  const { accepted } = await opensslOn(folder, port, '-auth_level 2');
  expect(await reportOn(folder, port)).toMatchObject({ accepted, verdict: { level } });
  // Bun cannot leave SHA-1 out of its offer.
  expect((await connectOn(BUN, port)).accepted).toBe(accepted && !line.includes('RSA+SHA1'));
});

test('DHE is read with the size of its group, and Bun says that it has none', async () => {
  const [strong, weak] = ['ffdhe2048', 'modp_1536'].map(group => {
    folder.openssl(`genpkey -genparam -algorithm DH -pkeyopt group:${group} -out ${group}.pem`);
    return `${WITH_RSA} ${DHE} -dhparam ${group}.pem`;
  });
  const port = await startOpenssl(folder, '1.1.1', strong);
  expect(await reportOn(folder, port)).toMatchObject({
    accepted: true,
    keyExchange: 'DH, 2048 bits',
    verdict: { level: 'warning', label: 'Unusual algorithms' },
  });
  expect((await connectOn(BUN, port)).failure.message).toContain('only DHE');
  expect(await reportOn(folder, await startOpenssl(folder, '1.1.1', weak))).toMatchObject({
    accepted: false,
    keyExchange: 'DH, 1536 bits',
    verdict: { label: 'Weak key exchange' },
  });
});

test.each([
  ['X25519MLKEM768:X25519', 'good'],
  ['X25519MLKEM768', 'warning'],
])('a server with the groups %s is %s', async (groups, level) => {
  const port = await startOpenssl(folder, '3.5', `${WITH_RSA} -groups ${groups}`);
  expect(await connectOn(laterNode(), port)).toMatchObject({
    keyExchange: 'X25519MLKEM768',
    verdict: { level },
  });
});

test('PostgreSQL', async () => {
  const port = await startPostgres(folder);
  expect((await expectAgreement(port, 'postgres')).accepted).toBe(true);
  expect((await reportOn(folder, port)).failure.message).toMatch(/PostgreSQL.*STARTTLS/);
});

test('Postfix', async () => {
  const port = await startPostfix(folder);
  expect((await expectAgreement(port, 'smtp')).accepted).toBe(true);
  expect((await reportOn(folder, port)).failure.message).toMatch(/"220 mail.example.com .*STARTTLS for smtp/);
});

test('HAProxy with strict-sni, asked by its address, is said to lack a name', async () => {
  const port = await startHaproxy(folder, 'strict-sni');
  expect((await reportOn(folder, port, { name: '' })).failure.message).toContain('No server name');
  expect((await reportOn(folder, port)).accepted).toBe(true);
});

test.each(['TLSv1.2', 'TLSv1.3'])('HAProxy wants a client certificate, in %s', async version => {
  const port = await startHaproxy(folder, `ssl-max-ver ${version} ca-file root.crt verify required`);
  // It waits for the server's last word.
  expect((await opensslOn(folder, port, '-ign_eof')).accepted).toBe(false);
  for (const runtime of RUNTIMES) {
    expect(await connectOn(runtime, port)).toMatchObject({
      protocol: version,
      verdict: { label: 'Client certificate required' },
      clientCertificate: { requested: true, authorities: ['CN=Root CA'] },
    });
    const alone = await connectOn(runtime, port, '--cert client.crt --key client.key');
    expect(alone.failure.code).toBe('client-certificate-refused');
    const whole = await connectOn(runtime, port, '--cert client.p12 --passin pass:secret');
    expect(whole.verdict).toMatchObject({ level: 'good' });
  }
});

test.each(['TLSv1.2', 'TLSv1.3'])(
  'on Bun a handshake of %s that is changed on the way is not accepted',
  async maxVersion => {
    const port = await relayed(await serveTls(folder, { maxVersion }), (piece, client) => {
      piece[piece.length - 10] ^= 1;
      client.end(piece);
    });
    expect(await connectOn(BUN, port)).toMatchObject({ accepted: false, failure: { stage: 'handshake' } });
  },
);

test('on Bun a failure is named too, and so is a key that BoringSSL does not take', async () => {
  const mail = await servePlain(socket => socket.resume().write('220 mail.example ready\r\n'));
  expect((await connectOn(BUN, mail)).failure.code).toBe('not-tls');
  const refusing = await servePlain(socket =>
    socket.once('data', () => socket.end('\x15\x03\x03\0\x02\x02\x70', 'latin1')),
  );
  expect((await connectOn(BUN, refusing)).failure.alert).toBe(112);
  folder.openssl(
    `req -config make.cnf -x509 -newkey ed25519 -noenc -keyout ed.key -out ed.crt -subj /CN=${NAME}`,
  );
  const edwards = await connectOn(
    BUN,
    await serveTls(folder, { cert: pem('ed'), key: folder.text('ed.key') }),
  );
  expect([edwards.failure.code, gistOf(edwards).chain]).toEqual(['unsupported', [pem('ed')]]);
});

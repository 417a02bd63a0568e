import { createServer } from 'node:tls';
import { expect, test } from 'vitest';
import { listen, NAME, pkiwAside, runAside, serverFiles, servePlain, serveTls } from '../support/connections';

const { folder, issue, pem } = serverFiles();
issue('for-clients', '-addext extendedKeyUsage=clientAuth');
folder.openssl('x509 -req -in www.csr -CA issuing.crt -CAkey issuing.key -days -1 -out expired.crt');
folder.openssl(`req -config make.cnf -x509 -key www.key -out self.crt -subj /CN=${NAME}`);
folder.openssl('ca -config make.cnf -valid www.crt');
folder.openssl(
  'ocsp -index index.txt -CA issuing.crt -rsigner issuing.crt -rkey issuing.key -resp_no_certs -issuer issuing.crt -cert www.crt -noverify -respout staple.der -ndays 1',
);

const SOUGHT =
  /^(CONNECTED|Certificate chain| *\d s:| {3}[iav]:|-----|[\w+/=]{60,}$|subject=|issuer=|Acceptable|CN = |No client|Verification|New,|ALPN|No ALPN|Server (public|cert|Temp)|OCSP response| +(Cert Status|Serial Number|This Update|OCSP Response Status|Responder Id))/;
const soughtIn = ({ stdout, stderr, status }) => ({
  status,
  lines: stdout.split('\n').filter(line => SOUGHT.test(line)),
  code: /Verify return code: .*/.exec(stdout)?.[0],
  errors: stderr.match(/^verify error:.*/gm),
});

test.each([
  ['www issuing', '-CAfile root.crt -verify_return_error -status -alpn h2,http/1.1', {}],
  [
    'www root issuing',
    '-showcerts -tls1_2 -servername a.example',
    { requestCert: true, rejectUnauthorized: false, ca: [pem('root')] },
  ],
  ['www', '-CAfile root.crt', {}],
  ['www issuing', '-verify_hostname other.example', {}],
  ['expired issuing', '-CAfile root.crt', {}],
  ['expired', '-tls1_3', {}],
  ['for-clients issuing', '-CAfile root.crt', {}],
  ['self', '-noservername', {}],
])('s_client on %s with %s prints what openssl does', async (names, options, more) => {
  const server = createServer(
    { cert: pem(names), key: folder.text('www.key'), ALPNProtocols: ['h2'], ecdhCurve: 'X25519', ...more },
    socket => socket.resume(),
  );
  const port = await listen(
    server.on('OCSPRequest', (_, __, done) => done(null, folder.bytes('staple.der'))),
  );
  const line = `s_client -connect 127.0.0.1:${port} ${options}`;
  expect(soughtIn(await pkiwAside(folder, line))).toEqual(soughtIn(await runAside(folder, 'openssl', line)));
});

test('s_client feeds x509, passes data both ways, and sends none to a server that is not trusted', async () => {
  const heard = [];
  const answer = socket =>
    socket
      .on('error', () => socket.destroy())
      .on('data', piece => {
        heard.push(String(piece));
        socket.end(`hello ${socket.getPeerCertificate().subject.CN} at ${socket.servername}`);
      });
  const port = await serveTls(
    folder,
    { requestCert: true, ca: [pem('root')], maxVersion: 'TLSv1.2' },
    answer,
  );
  const line = `s_client -connect 127.0.0.1:${port} -servername a.example -cert client.crt -key client.key -cert_chain issuing.crt`;
  const doubted = await pkiwAside(folder, `${line} -verify_return_error`, 'secret\n');
  expect([doubted.status, heard]).toEqual([1, []]);
  expect(await folder.pki('x509 -noout -dates', { input: doubted.stdout })).toBe(
    folder.openssl('x509 -noout -dates -in www.crt'),
  );
  expect(await pkiwAside(folder, `${line} -quiet -crlf`, 'hi\n')).toMatchObject({
    status: 0,
    stdout: 'hello alice at a.example',
  });
  expect(heard).toEqual(['hi\r\n']);
});

test('connect leads with its verdict, and its status follows that', async () => {
  const server = `127.0.0.1:${await serveTls(folder)}`;
  const good = await pkiwAside(
    folder,
    `connect https://${server}/a --name ${NAME} --ca-file root.crt --with www.crt`,
  );
  expect(good.status).toBe(0);
  expect(good.stdout).toMatch(
    /^127.0.0.1:\d+: Trusted: .*\nThis is www.crt.\n[^]*TLSv1.3[^]*2\. Issuing CA[^]*\nClients: /,
  );
  const wrong = await pkiwAside(folder, `connect ${server} --ca-file root.crt --json`);
  expect([wrong.status, JSON.parse(wrong.stdout).name]).toEqual([
    1,
    { expected: '127.0.0.1', matches: false },
  ]);
  const silent = await pkiwAside(
    folder,
    `connect 127.0.0.1:${await servePlain(socket => socket.resume())} --timeout 0.3`,
  );
  expect([silent.status, silent.stdout]).toEqual([1, expect.stringContaining('Timed out')]);
});

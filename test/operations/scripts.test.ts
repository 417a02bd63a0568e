import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { opensslFile } from '../../scripts/reference-openssl';
import { OPERATIONS } from '../../core/operations';
import { asOperation } from '../../core/operations/other-commands';
import { referencePages } from '../../scripts/reference';
import { filesIn } from '../support/data';
import { CLI, Folder } from '../support/folder';

test("OpenSSL's own CA.pl runs on pkiw, with the built-in config", () => {
  const folder = new Folder();
  const run = (option, answers, more = '') => {
    const env = { OPENSSL: `${process.execPath} ${CLI}`, OPENSSL_CONFIG: more };
    const { status, stdout, stderr } = folder.run('perl', `'${opensslFile('misc/CA.pl')}' ${option}`, {
      env,
      input: `${answers.join('\n')}\n`,
    });
    expect(status, stdout + stderr).toBe(0);
  };
  const fields = name => ['', '', '', '', '', name, '', '', ''];
  // -newca runs two commands, and the first would read the answers of both.
  const subject = '/C=AU/ST=Some-State/O=Internet Widgits Pty Ltd/CN=ca';
  run(`-newca -extra-req '-subj "${subject}" -passout pass:secret'`, [''], '-passin pass:secret');
  run('-newreq', ['leafpass', 'leafpass', ...fields('leaf')]);
  run('-sign', ['secret', 'y', 'y']);
  expect(folder.openssl('verify -CAfile demoCA/cacert.pem newcert.pem')).toBe('newcert.pem: OK\n');
  run('-pkcs12', ['leafpass', 'bundle', 'bundle']);
  expect(folder.openssl('pkcs12 -in newcert.p12 -passin pass:bundle -nodes')).toMatch(
    /My Certificate[^]*CN = ca[^]*PRIVATE KEY/,
  );
  run('-revoke newcert.pem keyCompromise', ['secret']);
  run('-crl', ['secret']);
  expect(
    folder.tryOpenssl('verify -crl_check -CRLfile demoCA/crl/crl.pem -CAfile demoCA/cacert.pem newcert.pem')
      .stderr,
  ).toContain('certificate revoked');
});

test("easy-rsa's own script runs on pkiw", () => {
  const folder = new Folder();
  const env = { EASYRSA_OPENSSL: CLI };
  for (const line of [
    'init-pki',
    '--passout=pass:secret build-ca',
    'build-server-full vpn nopass',
    '--use-algo=ec build-client-full one nopass',
    '--passout=pass:locked set-ec-pass one',
    'revoke one',
    'gen-crl',
    '--keysize=512 gen-dh',
  ]) {
    const words = `--batch --passin=pass:secret ${line}`;
    const { status, stdout, stderr } = folder.run('/usr/share/easy-rsa/easyrsa', words, { env });
    expect(status, stdout + stderr).toBe(0);
  }
  const verify = more =>
    folder.tryOpenssl(`verify -CAfile pki/ca.crt -crl_check -CRLfile pki/crl.pem ${more}`);
  expect(verify('-purpose sslserver pki/issued/vpn.crt').status).toBe(0);
  const [revoked] = filesIn(folder.at('pki/revoked/certs_by_serial'));
  expect(verify(revoked).stderr).toContain('certificate revoked');
  expect(folder.tryOpenssl('dhparam -in pki/dh.pem -check -noout').stderr).toContain('appear to be ok');
});

test('version names PKI Workbench, and OpenSSL first only where that is asked for', () => {
  const own = `PKI Workbench ${JSON.parse(readFileSync('package.json', 'utf8')).version}\n`;
  const folder = new Folder();
  for (const line of ['version', '--version'])
    expect(folder.pkiw(line, { env: { EASYRSA_OPENSSL: CLI } }).stdout).toBe(own);
  expect(folder.pkiw('version -v').stdout).toBe(`OpenSSL 3.0.0 compatible: ${own}`);
});

test('a CA from the days of SSLeay runs, once it is told of the section that it lacks', () => {
  const folder = new Folder({
    'ssleay.cnf': readFileSync('fixtures/ssleay.cnf'),
    'newcerts/': '',
    'private/': '',
    serial: '01\n',
    'index.txt': '',
  });
  const env = { OPENSSL_CONF: 'ssleay.cnf' };
  const answering = name => ({ env, input: `\n\n\n\n\n${name}\n` });
  expect(
    folder.pkiw(
      'req -new -x509 -days 400 -nodes -keyout private/CAkey.pem -out private/CAcert.pem',
      answering('ca'),
    ).stderr,
  ).toContain('RSA 512 bits');
  folder.pkiw('req -new -nodes -keyout newreq.pem -out newreq.pem', answering('server'));
  const sign = () => folder.pkiw('ca -batch -out newcert.pem -infiles newreq.pem', { env });
  expect(sign()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^ssleay.cnf:15: error: There is no section "x509v3_extensions"/m),
  });
  folder.write({ 'ssleay.cnf': `${folder.text('ssleay.cnf')}[x509v3_extensions]\nnsCertType = server\n` });
  expect(sign()).toMatchObject({ status: 0, stderr: expect.stringContaining('md5') });
  expect(folder.openssl('verify -auth_level 0 -CAfile private/CAcert.pem newcert.pem')).toBe(
    'newcert.pem: OK\n',
  );
});

test.each(Object.keys(OPERATIONS))(
  'every option that "openssl %s -help" lists is in the table',
  async name => {
    const { options } = await OPERATIONS[name].load();
    const known = Object.entries(options).flatMap(([option, { aliases = [], spelledAs }]) =>
      spelledAs ? ['*'] : [option, ...aliases],
    );
    const listed = Array.from(
      new Folder().tryOpenssl(`${name} -help`).stderr.matchAll(/^ -(\S+)/gm),
      ([, option]) => option,
    );
    expect(listed.length).toBeGreaterThan(5);
    expect(listed.filter(option => !['help', 'h', ...known].includes(option))).toEqual([]);
  },
);

test.each([
  'x509 -engine gost',
  'req -provider tpm2',
  'crl -CAstore file:a',
  'pkey -inform ENGINE',
  'pkey -in pkcs11:token=a',
])('%s is refused by name', async line => {
  expect((await new Folder().engine(line)).refusal.message).toMatch(
    /(-engine "gost"|-provider "tpm2") is not supported|-CAstore is refused|cannot be "ENGINE"|"pkcs11:token=a", is on a token/,
  );
});

test.each([
  ['ca -infiles a.csr -passin pass:secret', '-passin comes after -infiles'],
  ['x509 -noout', 'the input is empty'],
  ['genpkey -algorithm ED25519 -config missing', '"missing", does not exist'],
])('%s says what is wrong', async (line, message) => {
  const folder = new Folder();
  expect(folder.tryOpenssl(line, { input: '\n' }).status).toBe(1);
  expect((await folder.engine(line, { input: '\n' })).said).toContain(message);
});

test('a cipher that can do nothing is named as it was typed', async () => {
  const folder = new Folder();
  const input = folder.openssl('genpkey -algorithm ED25519');
  expect((await folder.engine('pkey -pubout -aes256', { input })).said).toContain('-aes256 does nothing');
});

test("each of OpenSSL's commands runs, or is refused as one of them", () => {
  const listed = new Folder()
    .tryOpenssl('help')
    .stderr.split('Standard commands')[1]
    .split('Message Digest')[0];
  const others = listed.match(/\S+/g).filter(name => !(name in OPERATIONS) && !/^(help|version)$/.test(name));
  expect(others).toContain('dsaparam');
  for (const name of others) expect(() => asOperation(name, []), name).toThrow(`"${name}" is not supported`);
});

test('the reference page is what the option tables give', async () => {
  for (const [path, text] of await referencePages()) expect(readFileSync(path, 'utf8')).toBe(text);
});

test('at a terminal a passphrase is asked for unseen, and escape codes are shown as text', () => {
  const folder = new Folder();
  folder.openssl([
    'req',
    '-x509',
    '-newkey',
    'ed25519',
    '-passout',
    'pass:hunter2',
    '-keyout',
    'a.key',
    '-subj',
    '/CN=a',
    '-addext',
    'nsComment=\x1b[2J',
    '-out',
    'a.pem',
  ]);
  const atTerminal = line =>
    folder.run('python3', [
      `${process.cwd()}/test/support/terminal.py`,
      'hunter2',
      process.execPath,
      CLI,
      ...line.split(' '),
    ]).stdout;
  const screen = atTerminal('pkey -in a.key -pubout');
  expect(screen).toMatch(/Passphrase for a.key: [^]*BEGIN PUBLIC KEY/);
  expect(screen).not.toContain('hunter2');
  expect(atTerminal('x509 -in a.pem -noout -ext nsComment')).toContain('<U+001B>[2J');
});

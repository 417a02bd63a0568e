// A CA whose key is on a token: SoftHSM2, in a folder of the test's own.
import { chmodSync, existsSync } from 'node:fs';
import { beforeAll, expect, test, vi } from 'vitest';
import { shellText } from '../../core/tasks/engine/shell-text';
import { Folder } from '../support/folder';
import { listening, runBeside } from '../support/responders';
import { carryOut, draftOf, sessionIn } from '../support/tasks';
import { tryVerb, verb } from '../support/verbs';

const MODULE = '/usr/lib/softhsm/libsofthsm2.so';
const PIN = 'pin 4711';
const home = new Folder({ 'tokens/': '' });
const env = {
  SOFTHSM2_CONF: home.at('softhsm2.conf'),
  PKCS11_MODULE_PATH: MODULE,
  PATH: `${home.at('bin')}:${process.env.PATH}`,
  PIN,
};
const RSA = 'pkcs11:token=My%20CA;id=%01;type=private';
const EC = 'pkcs11:token=My%20CA;id=%02;type=private';

/** The arguments of each run of pkcs11-tool since the last call. */
function calls() {
  const lines = home.text('calls').split('\n').filter(Boolean);
  home.write({ calls: '' });
  return lines;
}
const logins = () => calls().filter(line => line.includes('--login'));

beforeAll(() => {
  home.write({
    'softhsm2.conf': `directories.tokendir = ${home.at('tokens')}\nlog.level = ERROR\n`,
    'bin/pkcs11-tool': `#!/bin/sh\necho "$@" >> '${home.at('calls')}'\nexec /usr/bin/pkcs11-tool "$@"\n`,
  });
  chmodSync(home.at('bin/pkcs11-tool'), 0o755);
  const must = (program, line) => expect(home.run(program, line, { env }).status, line).toBe(0);
  for (const token of ['My CA', 'Other'])
    must('softhsm2-util', `--init-token --free --label '${token}' --pin '${PIN}' --so-pin 12345678`);
  for (const [token, type, label, id] of [
    ['My CA', 'rsa:2048', 'rsa key', '01'],
    ['My CA', 'EC:secp384r1', 'ec key', '02'],
    ['Other', 'EC:secp384r1', 'ec key', '02'],
  ])
    must(
      'pkcs11-tool',
      `--module ${MODULE} --token-label '${token}' -l --pin env:PIN --keypairgen --key-type ${type} --label '${label}' --id ${id}`,
    );
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
});

/** A CA that the form made, and a request for it. */
async function authorityOn(uri) {
  const folder = new Folder();
  await carryOut(folder, 'newCa', {
    algorithm: 'token',
    'token-key': uri,
    folder: '.',
    [`passphrase:${uri}`]: PIN,
  });
  folder.openssl(
    'req -new -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -keyout www.key -subj /CN=www.test -addext subjectAltName=DNS:www.test -out www.csr',
  );
  calls();
  return folder;
}
const SIGN = 'ca -config openssl.cnf -batch -in www.csr -out www.crt';
const withKey = (folder, value) =>
  folder.write({
    'openssl.cnf': folder.text('openssl.cnf').replace(/^private_key.*/m, `private_key = "${value}"`),
  });

test.each([
  ['RSA', RSA, ''],
  ['RSA with PSS', RSA, '-md sha384 -sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen:digest'],
  ['ECDSA', EC, ''],
])('%s: the CA signs and revokes, and openssl agrees', async (_, uri, options) => {
  const folder = await authorityOn(uri);
  expect(existsSync(folder.at('private'))).toBe(false);
  const pkiw = line => {
    const { status, stderr } = folder.pkiw(`${line} -passin env:PIN`, { env });
    expect(status, stderr).toBe(0);
  };
  pkiw(`${SIGN} ${options}`);
  expect(folder.openssl('verify -x509_strict -check_ss_sig -CAfile ca.crt www.crt')).toContain('OK');
  pkiw('ca -config openssl.cnf -revoke www.crt');
  pkiw(`ca -config openssl.cnf -gencrl -out ca.crl ${options}`);
  expect(folder.tryOpenssl('verify -CAfile ca.crt -crl_check -CRLfile ca.crl www.crt').stderr).toContain(
    'certificate revoked',
  );
  expect(calls().join('\n')).not.toContain(PIN);
  expect(folder.pkiw('ca -config openssl.cnf -check', { env })).toMatchObject({
    status: 0,
    stderr: expect.not.stringContaining('not checked'),
  });
  expect(logins()).toEqual([]);
});

test('a form lists the keys, leaves the token alone until its button, and logs a line that openssl runs', async () => {
  const listing = await draftOf(await sessionIn(new Folder(), 'newCa'), { algorithm: 'token' });
  expect(
    listing.fields
      .find(({ id }) => id === 'token-key')
      .choices.map(({ label }) => label)
      .sort(),
  ).toEqual(['ec key · EC · My CA', 'ec key · EC · Other', 'rsa key · RSA · My CA']);
  expect(logins()).toEqual([]);

  const folder = await authorityOn(EC);
  const copy = folder.copy();
  const session = await sessionIn(folder, 'signRequest', { subject: 'www.csr' });
  const draft = await draftOf(session, { [`passphrase:${EC}`]: PIN });
  expect(draft.plan.previews).toHaveLength(1);
  expect(calls()).toEqual([]);
  const { written } = await session.commit(draft);
  expect(folder.openssl('verify -CAfile ca.crt www.crt')).toContain('OK');

  const commands = shellText(written.staged.steps, folder.path, 'posix').replaceAll(folder.path, copy.path);
  expect(commands).not.toContain(PIN);
  const answering = 'openssl() { name=$1; shift; command openssl "$name" -passin env:PIN "$@"; }\n';
  const { status, stderr } = copy.run('sh', ['-ec', answering + commands], { env });
  expect(status, commands + stderr).toBe(0);
  expect(copy.openssl('verify -CAfile ca.crt www.crt')).toContain('OK');
});

test('a wrong PIN is sent once, however often the button is pressed, and nothing is written', async () => {
  const folder = await authorityOn(EC);
  const before = folder.contents();
  const session = await sessionIn(folder, 'signRequest', { subject: 'www.csr' });
  const draft = await session.draft({ [`passphrase:${EC}`]: 'wrong one' });
  await expect(session.commit(draft)).rejects.toThrow('The PIN of the token "My CA" is wrong');
  await expect(session.commit(draft)).rejects.toThrow('it was not sent again');
  expect(logins()).toHaveLength(1);

  const { stderr } = folder.pkiw(
    'ca -config openssl.cnf -batch -passin pass:wrong -infiles www.csr www.csr',
    { env },
  );
  expect(stderr).toContain('is wrong');
  expect(logins()).toHaveLength(1);
  expect(folder.contents()).toEqual(before);
});

test('-key and -CAkey take a URI, with the options that tutorials give', () => {
  const folder = new Folder({ pin: `${PIN}\r\n` });
  const uri = 'pkcs11:token=My%20CA;object=rsa%20key';
  for (const line of [
    `req -x509 -new -engine pkcs11 -keyform engine -key ${uri};pin-value=pin%204711 -subj /CN=Root -out ca.crt`,
    `req -new -provider pkcs11 -key pkcs11:token=Other?pin-source=file:pin&module-path=${MODULE} -subj /CN=b -out b.csr`,
    `x509 -req -in b.csr -CA ca.crt -CAkeyform engine -CAkey ${uri} -passin env:PIN -out b.crt`,
  ]) {
    const { status, stderr } = folder.pkiw(line, { env });
    expect(status, stderr).toBe(0);
  }
  expect(folder.openssl('verify -check_ss_sig -CAfile ca.crt b.crt')).toContain('OK');
});

test('what goes wrong is named, with no PIN in it, and nothing is written', async () => {
  const folder = await authorityOn(EC);
  for (const [uri, message, more] of [
    ['pkcs11:token=Other;id=%02', 'does not belong'],
    ['pkcs11:token=My%20CA;id=%01', 'does not belong'],
    ['pkcs11:id=%02', 'fits several tokens'],
    ['pkcs11:token=My%20CA', 'fits several keys'],
    ['pkcs11:token=My%20CA;object=gone', /no such key, only .*"ec key"/],
    ['pkcs11:token=Gone', /not found, only .*Plug it in/],
    ['pkcs11:tokn=a;pin-value=pin%204711', /"tokn" is not an attribute.*"token"/],
    [EC, "needs OpenSC's pkcs11-tool", { PATH: '' }],
    [EC, 'cannot be loaded', { PKCS11_MODULE_PATH: folder.at('ca.crt') }],
  ]) {
    const before = withKey(folder, uri).contents();
    const { status, stderr } = folder.pkiw(`${SIGN} -passin env:PIN`, { env: { ...env, ...more } });
    expect(stderr, uri).toMatch(message);
    expect(stderr).not.toContain('4711');
    expect([status, folder.contents()]).toEqual([1, before]);
  }
});

test('a module that a config names is loaded only after a yes', async () => {
  const folder = (await authorityOn(EC)).write({ 'module.so': new Folder().run('cat', MODULE).bytes });
  const module = folder.at('module.so');
  const plain = folder.text('openssl.cnf');
  for (const config of [
    `${plain}\n[pkcs11_section]\nengine_id = pkcs11\nMODULE_PATH = ${module}\n`,
    withKey(folder, `${EC}?module-path=${module}`).text('openssl.cnf'),
  ]) {
    folder.write({ 'openssl.cnf': config });
    expect(folder.pkiw(`${SIGN} -passin env:PIN`, { env }).stderr).toContain('which is a program');
    const session = await sessionIn(folder, 'signRequest', { subject: 'www.csr' });
    const pin = (await session.draft({})).fields.find(({ label }) => label.startsWith('PIN of'));
    const unticked = await session.draft({ [pin.id]: PIN });
    expect(unticked.refusal.message).toContain('once you allow that');
    expect(calls()).toEqual([]);
    await session.commit(await session.draft({ [pin.id]: PIN, [`module:${module}`]: 'yes' }));
    expect(calls().filter(line => !line.includes(module))).toEqual([]);
    expect(folder.openssl('verify -CAfile ca.crt www.crt')).toContain('OK');
  }
});

test('a CA rolls over from one key on the token to another, and both sign their CRLs', async () => {
  const folder = await authorityOn(RSA);
  const pins = { [`passphrase:${RSA}`]: PIN, [`passphrase:${EC}`]: PIN };
  await carryOut(folder, 'rollOver', { algorithm: 'token', 'token-key': EC, ...pins });
  await carryOut(folder, 'signRequest', pins, { subject: 'www.csr' });
  await carryOut(folder, 'publishCa', { 'new-crl': 'yes', ...pins });
  folder.write({ 'crls.pem': folder.text('ca.crl') + folder.text('ca-key1.crl') });
  expect(
    folder.openssl(
      'verify -crl_check_all -CRLfile crls.pem -CAfile ca-key1.crt -untrusted ca-key2-by-key1.crt www.crt',
    ),
  ).toContain('OK');
  const [, advised] = /^# +openssl (.*-gencrl.*)/m.exec(folder.text('openssl.cnf'));
  expect(folder.run('openssl', `${advised} -passin env:PIN`, { env }).status).toBe(0);
  expect(Object.values(folder.contents()).join()).not.toMatch(/PRIVATE KEY[^]*PRIVATE KEY[^]*PRIVATE KEY/);
});

test("an intermediate's key on the token makes a request, takes its reply, and is adopted", async () => {
  const folder = await authorityOn(RSA);
  const pins = { [`passphrase:${RSA}`]: PIN, [`passphrase:${EC}`]: PIN };
  await carryOut(folder, 'newCa', { kind: 'request', algorithm: 'token', 'token-key': EC, ...pins });
  await carryOut(folder, 'signRequest', { output: 'reply.crt', ...pins }, { subject: 'issuing-ca/ca.csr' });
  await verb(folder, 'import-reply reply.crt', { env });
  expect(folder.openssl('verify -CAfile ca.crt issuing-ca/ca.crt')).toContain('OK');
  const other = new Folder({ 'sub.crt': folder.text('reply.crt') });
  await carryOut(other, 'adoptCa', { key: EC, ...pins });
  await carryOut(other, 'generateCrl', pins);
  expect(other.tryOpenssl('crl -noout -in issuing-ca/ca.crl -CAfile sub.crt').stderr).toContain('verify OK');
});

test('a token signs a list and its renewal, and a wrong PIN is sent once for all of them', async () => {
  const folder = await authorityOn(EC);
  const pin = { [`passphrase:${EC}`]: PIN };
  await carryOut(folder, 'issueFromList', { list: 'a.test\nb.test', days: '5', rounds: '1', ...pin });
  calls();
  const session = await sessionIn(folder, 'renewExpiring');
  const draft = await draftOf(session, { [`passphrase:${EC}`]: 'not for many' });
  expect(logins()).toEqual([]);
  await expect(session.commit(draft)).rejects.toThrow('is wrong');
  expect(logins()).toHaveLength(1);
  await carryOut(folder, 'renewExpiring', pin);
  expect(folder.openssl('verify -CAfile ca.crt renewed/a.test.crt renewed/b.test.crt')).toMatch(/OK\n.*OK\n/);
});

test.each([
  ['RSA', RSA, '-noattr -keyopt rsa_padding_mode:pss'],
  ['ECDSA', EC, '-cades'],
])('%s: a file is signed with the key on the token', async (_, uri, options) => {
  const folder = await authorityOn(uri);
  await folder.pki(
    `cms -sign -binary -in www.csr -signer ca.crt -inkey '${uri}' -passin env:PIN ${options} -outform DER -out www.p7s`,
    { env },
  );
  expect(
    folder.openssl(
      'cms -verify -binary -inform DER -in www.p7s -content www.csr -CAfile ca.crt -purpose any',
    ),
  ).toBe(folder.text('www.csr'));
});

test.each([
  ['RSA', RSA],
  ['ECDSA', EC],
])('%s: the CA answers OCSP, to a file and to several clients at once, and signs a file', async (_, uri) => {
  const folder = await authorityOn(uri);
  await folder.pki(`${SIGN} -passin env:PIN`, { env });
  const answering = `-index index.txt -CA ca.crt -rsigner ca.crt -rkey ${uri} -passin env:PIN`;
  const asking = 'ocsp -issuer ca.crt -cert www.crt';
  await folder.pki(`${asking} -no_nonce ${answering} -respout www.ors`, { env });
  expect(folder.openssl(`${asking} -no_nonce -respin www.ors`)).toContain('www.crt: good');

  const { url, ended } = await listening(folder, `ocsp ${answering} -port 0 -nrequest 3`, {
    environment: env,
  });
  for (const result of await Promise.all([1, 2, 3].map(() => runBeside(folder, `${asking} -url ${url}`))))
    expect(result).toMatchObject({ status: 0, stdout: expect.stringContaining('www.crt: good') });
  await ended;

  await folder.pki(`dgst -sign ${uri} -passin env:PIN -out www.sig www.crt`, { env });
  folder.openssl('x509 -in ca.crt -noout -pubkey -out ca.pub');
  expect(folder.openssl('dgst -verify ca.pub -signature www.sig www.crt')).toBe('Verified OK\n');
});

test('the verbs take the PIN from the last --passin, log in only to sign, and try a wrong one once', () => {
  const folder = new Folder();
  const pkiw = line => folder.pkiw(line, { env });
  expect(pkiw(`new-ca ca --token-key ${EC} --passin env:PIN`).status).toBe(0);
  calls();
  expect(pkiw('issue a.test').stderr).toContain('needs its PIN');
  expect(pkiw('issue a.test --passin env:PIN --dry-run').status).toBe(0);
  expect(logins()).toEqual([]);
  expect(pkiw('issue a.test --passin env:PIN --passin pass:wrong').status).toBe(1);
  expect(logins()).toHaveLength(1);
  expect(pkiw('issue a.test --passin env:PIN').status).toBe(0);
  expect(folder.openssl('verify -CAfile ca/ca.crt a.test.crt')).toContain('OK');
});

test('match takes a key on a token, and needs no PIN', async () => {
  const folder = await authorityOn(RSA);
  const match = uri => folder.pkiw(['match', 'ca.crt', uri, '--json'], { env });
  const own = match(`${RSA}?pin-value=4711x`);
  expect(own.stderr).toBe('');
  expect([own.status, JSON.parse(own.stdout).status.label]).toEqual([0, 'They match']);
  expect(own.stdout + own.stderr).not.toContain('4711x');
  const other = match(EC);
  expect([other.status, JSON.parse(other.stdout).status.label]).toEqual([1, 'They do not match']);
  expect(logins()).toEqual([]);
});

test("a new CA starts with a key that no CA has, and is refused another's", async () => {
  const folder = await authorityOn(RSA);
  const session = await sessionIn(folder, 'newCa');
  const { fields } = await session.draft({ kind: 'intermediate', algorithm: 'token' });
  const { initial, choices } = fields.find(({ id }) => id === 'token-key');
  expect([initial, choices.at(-1).label]).toEqual([EC, 'rsa key · RSA · My CA · in use by Root CA']);
  expect(fields.filter(({ kind }) => kind === 'password').map(({ label }) => label)).toEqual([
    'PIN of the token "My CA"',
  ]);
  for (const line of ['new-ca sub --parent .', 'roll-over'])
    expect(
      (
        await tryVerb(folder, `${line} --token-key 'pkcs11:token=My%20CA;object=rsa%20key' --dry-run`, {
          env,
        })
      ).said,
    ).toContain('is already a key of "Root CA"');
});

test("a verb sends a token no file's passphrase, guesses no key, and rolls over with one PIN", async () => {
  const folder = await authorityOn(RSA);
  folder.openssl('pkey -in www.key -aes256 -passout pass:for-a-file -out locked.key');
  const issue = 'issue a.test --key locked.key --passin pass:for-a-file';
  expect((await tryVerb(folder, issue, { env })).said).toContain('it was not sent to the token');
  expect((await tryVerb(folder, 'roll-over --algorithm token', { env })).said).toContain('several keys');
  expect(await verb(folder, 'issue b.test --dry-run', { env })).toContain('b.test.crt');
  expect(logins()).toEqual([]);
  await verb(folder, `roll-over --token-key '${EC}' --passin env:PIN`, { env });
  await verb(folder, `${issue} --passin env:PIN`, { env });
  expect(folder.openssl('verify -CAfile ca-key1.crt -untrusted a.test-chain.pem a.test.crt')).toContain('OK');
  expect(folder.pkiw(`pkey -pubout -in ${EC}`, { env }).stdout).toBe(
    folder.openssl('x509 -in ca.crt -noout -pubkey'),
  );
  const matched = await verb(folder, `match ca.crt '${EC};pin-value=4711'`, { env });
  expect(matched).toMatch(/match/i);
  expect(matched).not.toContain('4711');
});
